#pragma once

#include "model.h"

namespace dibit::vocoder {

// A sine whose amplitude and frequency change linearly over a frame.
struct Chirp {
  // The amplitude at the first sample, and at the sample after the last.
  float from, to;
  // The angle is phase + step·n + curve·n².
  float phase, step, curve;
};

void AddChirp(Samples& output, Chirp chirp);

// Steady sines at multiples of a fundamental. Their phases are those at sample 0.
struct HarmonicSeries {
  float omega;
  PerHarmonic amplitudes, phases;
};

// The samples before a frame's centre, then those from it on.
using BothSides = std::array<float, 2 * kPaddedHalfSpan>;

BothSides Evaluate(const HarmonicSeries& series);

}  // namespace dibit::vocoder
