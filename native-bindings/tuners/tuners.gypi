{
  "targets": [
    {
      "target_name": "tuners",
      "sources": ["addon.cc", "hackrf.cc", "rtlsdr.cc", "session.cc", "soapy.cc", "soapy-transmitter.cc"],
      "defines": ["NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "conditions": [["OS=='linux'", {"libraries": ["-ldl"]}]],
    },
  ],
}
