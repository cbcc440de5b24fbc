{
  "targets": [
    {
      "target_name": "tuners",
      "sources": ["addon.cc", "hackrf.cc", "rtlsdr.cc", "session.cc", "soapy.cc"],
      "defines": ["NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "conditions": [["OS=='linux'", {"libraries": ["-ldl"]}]],
    },
  ],
}
