# A HackRF as a simplex hotspot on a Homebrew network. It needs an amateur licence, an id of your own, and a token in
# DIBIT_TOKEN; read docs/how-to/networks.md first. Enter your master and frequency, then set enabled.
sources:
  - type: hackrf
    # ppm: 12.5 # key your radio once; if the crystal is off, the log gives the number to put here
    channels:
      - name: hotspot
        frequency: 438.8 MHz

transmit:
  enabled: false # until then, the network's calls are only played and logged
  frequencies: [438.8 MHz]
  stations:
    - channel: hotspot
      id: 2345678 # the station's own radio id, for dibit send; calls from the network keep their talker's
      colourCode: 1 # as in your radio
      gain: 0 # 0 to 47 dB

networks:
  - type: homebrew
    name: club
    channel: hotspot
    host: 127.0.0.1
    port: 62031
    password: change-me
    id: 234567801 # your DMR id, and two digits for this hotspot
    callsign: N0CALL
    rules: # leave these out to pass everything
      - { talkgroups: [9, 2350-2359], private: true }
      - { talkgroups: [91], direction: from-network } # listen only
