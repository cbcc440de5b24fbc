#pragma once

#include <memory>

#include "../fec/voice_frame.h"
#include "arguments.h"

namespace dibit {

// The code behind a VoiceFrameCode object. Throws for any other value.
std::shared_ptr<const VoiceFrameCode> VoiceFrameCodeOf(Napi::Value value);

void ExportShortCodes(Napi::Env env, Napi::Object exports);

}  // namespace dibit
