# Each file in units/ includes the sources of one folder. Parsing their headers once halves the time of a build.
{
  "variables": {
    # DIBIT_WERROR=1 makes warnings errors, as in CI. A user's newer compiler must not fail the install over one.
    "werror": "<!(node -p \"process.env.DIBIT_WERROR ? '-Werror' : '-Wno-error'\")",
  },
  "target_defaults": {
    "include_dirs": ["<!(node -p \"path.dirname(require.resolve('node-addon-api'))\")"],
    "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_ADDON_API_CPP_EXCEPTIONS_ALL"],
    "cflags_cc!": ["-fno-exceptions"],
    "cflags_cc": ["-Wall", "-Wextra", "-fvisibility=hidden", "<(werror)"],
    "xcode_settings": {"GCC_ENABLE_CPP_EXCEPTIONS": "YES", "MACOSX_DEPLOYMENT_TARGET": "11.0"},
  },
  "targets": [{"target_name": "cpu", "sources": ["cpu.cc"]}],
  "includes": ["kernels/kernels.gypi", "tuners/tuners.gypi"],
}
