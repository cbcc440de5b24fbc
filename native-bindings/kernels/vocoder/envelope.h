// The spectral envelope: log2 magnitudes, coded as a gain and a shape, each predicted from the last voice frame.
#pragma once

#include "model.h"

namespace dibit::vocoder {

// The weights of the previous frame's gain and shape.
constexpr float kGainPrediction = 0.5f, kShapePrediction = 0.65f;

constexpr int kBlocks = 4;
constexpr int kMaxBlockLength = 17;

// What a frame says of the envelope, as values from the quantisers' tables or between them.
struct Residual {
  // The harmonics fall into consecutive blocks of these lengths.
  std::array<int, kBlocks> block_lengths;
  float gain_step;
  // The DCT of each block's mean and slope, without its first coefficient.
  std::array<float, 2 * kBlocks - 1> averages;
  // The third to sixth coefficient of each block's DCT.
  std::array<std::array<float, 4>, kBlocks> details;
};

struct Envelope {
  // mean(levels) + log2(harmonics) / 2.
  float gain = 0;
  int harmonics = 1;
  // Zero beyond `harmonics`.
  PerHarmonic levels{};
};

// The blocks must hold 1 to kMaxHarmonics harmonics.
Envelope DecodeEnvelope(const Residual& residual, const Envelope& previous);

}  // namespace dibit::vocoder
