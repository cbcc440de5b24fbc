#include "oscillators.h"

#include <utility>

namespace dibit::vocoder {
namespace {

// cos(2π·turns) within 3e-6, in fewer operations than Phasor. The polynomial is a fit at Chebyshev nodes.
Vec Cosine(Vec turns) {
  constexpr float kRounder = 0x1.8p23f;  // A float of this size has no fraction.
  const Vec x = turns - ((turns + kRounder) - kRounder), xx = x * x;
  return 0.99999921f + xx * (-19.73898f + xx * (64.928656f + xx * (-85.2716f + xx * (58.790379f + xx * -21.070905f))));
}

// Clenshaw's recurrence magnifies an error in a cosine near ±1, so the phasor is scaled to a length of exactly 1.
ComplexVec UnitPhasor(Vec angle) {
  const ComplexVec phasor = Phasor(angle);
  return phasor * (1.5f - 0.5f * phasor.Power());
}

Vec Reversed(Vec value) {
  Vec reversed;
  for (int lane = 0; lane < kLanes; ++lane) reversed[lane] = value[kLanes - 1 - lane];
  return reversed;
}

}  // namespace

void AddChirp(Samples& output, Chirp chirp) {
  constexpr float kTurns = 1 / kTwoPi;
  const float phase = kTurns * chirp.phase, step = kTurns * chirp.step, curve = kTurns * chirp.curve;
  const float slope = (chirp.to - chirp.from) / kFrameSamples;
  Vec n = LaneIndices();
  for (int at = 0; at < kFrameSamples; at += kLanes, n += float(kLanes)) {
    Store(&output[at], Load(&output[at]) + (chirp.from + slope * n) * Cosine(phase + n * (step + n * curve)));
  }
}

// About the centre, the sum has an even part, a series of cosines, and an odd part, a series of sines. Clenshaw's
// recurrence evaluates both with one sample a lane.
BothSides Evaluate(const HarmonicSeries& series) {
  int count = kMaxHarmonics;
  while (count > 0 && series.amplitudes[count - 1] == 0) --count;
  if (count == 0) return {};

  PerHarmonic re, im;
  for (int n = 0; n < count; n += kLanes) {
    const ComplexVec phasor = Phasor(Load(&series.phases[n]));
    Store(&re[n], phasor.re * Load(&series.amplitudes[n]));
    Store(&im[n], phasor.im * Load(&series.amplitudes[n]));
  }

  BothSides output;
  // The loop stops one short of this sample, which is outside the window.
  output[0] = 0;
  float* centre = &output[kPaddedHalfSpan];
  // Each step waits for the one before, so two vectors are evaluated side by side.
  static_assert(kPaddedHalfSpan % (2 * kLanes) == 0);
  for (int at = 0; at < kPaddedHalfSpan; at += 2 * kLanes) {
    ComplexVec z[2], sums[2] = {}, earlier[2] = {};
    for (int v = 0; v < 2; ++v) z[v] = UnitPhasor((LaneIndices() + float(at + v * kLanes)) * series.omega);
    for (int n = count - 1; n >= 0; --n) {
      const ComplexVec coefficient{Splat(re[n]), Splat(im[n])};
      for (int v = 0; v < 2; ++v)
        earlier[v] = std::exchange(sums[v], coefficient - earlier[v] + sums[v] * (2 * z[v].re));
    }
    for (int v = 0, offset = at; v < 2; ++v, offset += kLanes) {
      const Vec even = sums[v].re * z[v].re - earlier[v].re, odd = sums[v].im * z[v].im;
      Store(centre + offset, even - odd);
      Store(centre - offset - (kLanes - 1), Reversed(even + odd));
    }
  }
  return output;
}

}  // namespace dibit::vocoder
