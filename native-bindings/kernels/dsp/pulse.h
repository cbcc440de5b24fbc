// The shapes that the kernels are built from. Time is in symbols unless stated.
#pragma once

#include "simd.h"

namespace dibit {

constexpr double kSymbolRate = 4800;
constexpr double kHertzPerLevel = 648;
// A symbol of level 1 turns the phase by π·0.27.
constexpr double kRadiansPerLevel = kTwoPi * kHertzPerLevel / kSymbolRate;
// The pulse is taken as zero beyond this.
constexpr int kPulseReach = 12;

// The root raised cosine of clause 10.2.2.2, of area 1.
double FrequencyPulse(double time);

// Its running integral, which rises from 0 to 1.
double PhasePulse(double time);

// A Kaiser-windowed sinc of area 1 that ends at ±reach. `cutoff` is in cycles for each unit of `time`.
double Lowpass(double time, double cutoff, double reach, double beta);

// A lowpass as `phases` + 1 rows of `taps` values. Row p interpolates at p/phases of a sample after tap taps/2 - 1.
Floats FractionalDelays(int phases, int taps, double cutoff, double beta);

}  // namespace dibit
