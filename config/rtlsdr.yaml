# One RTL-SDR dongle and one repeater. Put in your own frequency, then: dibit run config/rtlsdr.yaml
sources:
  - type: rtlsdr
    gain: auto # or dB; lower it if the log reports clipping
    ppm: 0 # the dongle's frequency error; a carrier up to 4 kHz off is found without it
    channels:
      - name: town
        frequency: 439.4125 MHz
