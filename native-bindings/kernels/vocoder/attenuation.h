#pragma once

#include <algorithm>
#include <cmath>

#include "envelope.h"

namespace dibit::vocoder {

// How unsure a frame is that was estimated from soft bits. Zero for hard bits.
struct Uncertainty {
  float gain_step_variance;
  // From 0 to 1: how little the bits have told.
  float unknown;
};

// Turns a frame down by how unsure it is, because a wrong frame does most harm when it is loud.
class Attenuation {
 public:
  // The factor for the frame's magnitudes. `predicts` is set if the next frame's gain is predicted from this one's.
  float GainFor(Uncertainty uncertainty, int repeats, bool predicts) {
    const float variance = uncertainty.gain_step_variance + kGainPrediction * kGainPrediction * gain_variance_;
    if (predicts) gain_variance_ = FlushToZero(variance);
    unknown_frames_ = uncertainty.unknown * (unknown_frames_ + 1);
    const float attenuation = kPerDeviation * std::sqrt(variance) +
                              kPerUnknownFrame * std::max(0.f, unknown_frames_ - kBridgedFrames) + kPerRepeat * repeats;
    return attenuation < 0.01f ? 1 : std::exp2(-attenuation);
  }

 private:
  // Attenuations are in log2 units, of 6 dB each.
  // For each standard deviation of the frame's gain.
  static constexpr float kPerDeviation = 0.2f;
  // For each frame in a row of which nothing was heard, after the first few, which the prior bridges.
  static constexpr float kPerUnknownFrame = 0.25f, kBridgedFrames = 3;
  static constexpr float kPerRepeat = 0.5f;

  float gain_variance_ = 0, unknown_frames_ = 0;
};

}  // namespace dibit::vocoder
