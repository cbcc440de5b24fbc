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
      # MQTT_PASSWORD: ${MQTT_PASSWORD} # and so on, for each !env in the YAML file
    ports:
      - 127.0.0.1:8480:8480 # remove the address to serve other machines
    volumes:
      - ${DIBIT_CONFIG:-./dibit.yaml}:/etc/dibit/dibit.yaml:ro
      - data:/data # the only writable volume
      # Shares the whole bus and allows all USB devices, because a replugged tuner gets a new device number.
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
