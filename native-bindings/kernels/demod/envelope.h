// What the amplitude of a constant-envelope signal tells, whatever it carries.
#pragma once

#include "../dsp/channel.h"

namespace dibit {

struct Powers {
  float carrier, noise;
};

// From the mean of the power and its jitter from symbol to symbol, which fading is too slow to add to. This is the
// M2M4 estimator (Pauluzzi and Beaulieu, 2000) on differences. It leaves out the margins.
Powers MeasurePowers(const SymbolSamples& samples);

// Scales each sample by 2·(the amplitude round it)/noise, so that correlations become log-likelihoods.
void Weigh(const SymbolSamples& samples, float noise, SymbolSamples& weighed);

}  // namespace dibit
