#include "decoder.h"

namespace dibit::vocoder {
namespace {

constexpr float kMutingErrorRate = 0.096f;
constexpr int kMaxRepeats = 3;

bool IsReliable(const VoiceFrameCode::Content& content) {
  return content.c0_errors < 2 || (content.c0_errors < 4 && content.c0_errors + content.c1_errors < 6);
}

}  // namespace

void Decoder::Decode(const VoiceFrameCode::Content& content, const Quantisers& quantisers, int16_t* samples) {
  Frame frame;
  indices_.reset();
  if (IsReliable(content) && IsToneFrame(content.bits)) {
    frame.tone = ReadTone(content.bits);
  } else if (IsReliable(content)) {
    const Quantisers::Indices indices = quantisers.ReadIndices(content.bits);
    if (quantisers.pitches[indices[Quantisers::kPitch]].fundamental > 0)
      frame.speech = quantisers.Dequantise(indices_.emplace(indices));
  }
  Synthesise(frame, content.c0_errors + content.c1_errors, {}, samples);
}

void Decoder::Decode(const Speech& estimate, Uncertainty uncertainty, int16_t* samples) {
  Frame frame{estimate, std::nullopt};
  indices_.reset();
  Synthesise(frame, 0, uncertainty, samples);
}

void Decoder::Synthesise(Frame& frame, int errors, Uncertainty uncertainty, int16_t* samples) {
  error_rate_ = FlushToZero(0.95f * error_rate_ + 0.001064f * errors);
  repeats_ = frame.speech || frame.tone ? 0 : std::min(repeats_, kMaxRepeats) + 1;
  frame.errors = {float(errors), error_rate_};
  if (attenuates_) frame.gain = attenuation_.GainFor(uncertainty, repeats_, frame.speech && !frame.speech->silence);
  if (error_rate_ > kMutingErrorRate || repeats_ > kMaxRepeats) {
    frame.gain = 0;
    if (frame.tone) frame.tone = Tone{};
  }
  synthesiser_.Synthesise(frame, samples);
}

}  // namespace dibit::vocoder
