// Tone frames: single tones, DTMF, KNOX and call progress (TIA-102.BABA-1).
#pragma once

#include <optional>

#include "quantisers.h"

namespace dibit::vocoder {

struct Sine {
  // Zero for none.
  float amplitude;
  // Radians per sample.
  float omega;
};

using Tone = std::array<Sine, 2>;

inline bool IsToneFrame(uint64_t bits) { return bits >> (kSpeechBits - 6) == 0b111111; }

// Empty for an unassigned tone ID.
std::optional<Tone> ReadTone(uint64_t bits);

}  // namespace dibit::vocoder
