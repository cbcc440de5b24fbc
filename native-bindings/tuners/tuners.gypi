{
  "targets": [
    {
      "target_name": "tuners",
      "sources": ["../units/tuners.cc"],
      # The drivers mostly wait and copy. More would only double the time to compile them.
      "cflags_cc": ["-O1"],
      "defines": ["NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
      "conditions": [["OS=='linux'", {"libraries": ["-ldl"]}]],
    },
  ],
}
