// The multi-band excitation (MBE) model of TIA-102.BABA: each 20 ms frame is a set of harmonics, each either voiced (a
// sine) or unvoiced (a band of noise).
#pragma once

#include <algorithm>
#include <array>

#include "../dsp/complex.h"

namespace dibit::vocoder {

constexpr int kFrameSamples = 160;
constexpr int kMaxHarmonics = 56;
// The synthesis window reaches zero this many samples either side of a frame's centre.
constexpr int kHalfSpan = 105;
// The same, rounded up to whole vectors.
constexpr int kPaddedHalfSpan = 112;
static_assert(kFrameSamples % kLanes == 0 && kMaxHarmonics % kLanes == 0 && kPaddedHalfSpan % kLanes == 0);

// A frame's output, which runs from the previous frame's centre to its own.
using Samples = std::array<float, kFrameSamples>;
// The samples on one side of a frame's centre.
using HalfSpan = std::array<float, kPaddedHalfSpan>;
// Starts at the fundamental.
using PerHarmonic = std::array<float, kMaxHarmonics>;

struct Model {
  // The fundamental, in radians per sample.
  float omega = 0.02985f * kPi;
  int harmonics = 0;
  // Both are zero beyond `harmonics`.
  PerHarmonic magnitudes{};
  // 1 or 0. Compilers do not vectorise arithmetic on bool.
  std::array<uint8_t, kMaxHarmonics> voiced{};
};

// Keeps a decaying value from becoming denormal, which is slow.
inline float FlushToZero(float value) { return value < 1e-20f ? 0 : value; }

inline float Energy(const PerHarmonic& magnitudes) { return Dot(magnitudes.data(), magnitudes.data(), kMaxHarmonics); }

inline void Scale(PerHarmonic& magnitudes, float scale) {
  for (float& magnitude : magnitudes) magnitude *= scale;
}

// The trapezoid that cross-fades one frame into the next.
constexpr float Window(int offset) {
  return std::clamp((kHalfSpan - (offset < 0 ? -offset : offset)) / 50.f, 0.f, 1.f);
}

template <int Size, typename Function>
constexpr std::array<float, Size> Tabulate(Function function) {
  std::array<float, Size> table{};
  for (int n = 0; n < Size; ++n) table[n] = function(n);
  return table;
}

// Adds weights[n]·values[n] to each sums[n].
inline void AddWeighted(float* __restrict sums, const HalfSpan& weights, const float* __restrict values) {
  for (int n = 0; n < kPaddedHalfSpan; ++n) sums[n] += weights[n] * values[n];
}

}  // namespace dibit::vocoder
