{
  "variables": {
    "kernel_sources": [
      "units/bindings.cc",
      "units/dsp.cc",
      "units/fec.cc",
      "units/vocoder.cc",
      # These have private names in common, so they cannot share a unit.
      "kernels/demod/audio_search.cc",
      "kernels/demod/coherent_detector.cc",
      "kernels/demod/envelope.cc",
      "kernels/demod/equaliser.cc",
      "kernels/demod/multipath_fit.cc",
      "kernels/demod/residue.cc",
      "kernels/demod/ripple.cc",
      "kernels/demod/sequence_detector.cc",
      "kernels/demod/slicer.cc",
      "kernels/demod/spur_search.cc",
      "kernels/demod/sync_search.cc",
      "kernels/demod/waveform_fit.cc",
    ],
    "kernel_flags": ["-O3", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=fast"],
    "avx2_flags": ["-mavx2", "-mfma", "-mbmi", "-mpopcnt"],
  },
  "targets": [
    {
      "target_name": "kernels",
      "sources": ["<@(kernel_sources)"],
      "cflags_cc": ["<@(kernel_flags)"],
      "xcode_settings": {"OTHER_CPLUSPLUSFLAGS": ["<@(kernel_flags)"]},
    },
  ],
  "conditions": [
    # An AVX2 build of the same sources. src/native/kernels.ts loads it if the CPU supports it.
    ["target_arch=='x64'", {
      "targets": [
        {
          "target_name": "kernels_avx2",
          "sources": ["<@(kernel_sources)"],
          "cflags_cc": ["<@(kernel_flags)", "<@(avx2_flags)"],
          "xcode_settings": {"OTHER_CPLUSPLUSFLAGS": ["<@(kernel_flags)", "<@(avx2_flags)"]},
        },
      ],
    }],
  ],
}
