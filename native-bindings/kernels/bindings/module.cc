// src/native/kernels.ts documents what is exported here.
#include "arguments.h"
#include "short_codes.h"
#include "tap.h"
#include "vocoder.h"

namespace {

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  dibit::ExportReceiver(env, exports);
  dibit::ExportChannelTap(env, exports);
  dibit::ExportTransmitter(env, exports);
  dibit::ExportShortCodes(env, exports);
  dibit::ExportDecoders(env, exports);
  dibit::ExportVocoder(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(kernels, Init)
