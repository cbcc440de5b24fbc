# DIBIT_TOKEN=... docker compose -f docker/compose.yaml up --build
name: dibit
services:
  dibit:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    init: true
    restart: unless-stopped
    environment:
      DIBIT_TOKEN: ${DIBIT_TOKEN:?Set DIBIT_TOKEN to the secret that clients must give}
    ports:
      - 127.0.0.1:8480:8480 # drop the address to serve other machines
    volumes:
      - ${DIBIT_CONFIG:-./dibit.yaml}:/etc/dibit/dibit.yaml:ro
      - data:/data # the one place that dibit may write to
      # The whole bus and a rule for all USB devices, because a tuner that is plugged in again gets a new number.
      - /dev/bus/usb:/dev/bus/usb
    device_cgroup_rules:
      - c 189:* rw
    group_add:
      - ${DIBIT_USB_GROUP:-46} # the host's group for tuners: plugdev on Debian and Ubuntu
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]

volumes:
  data:
