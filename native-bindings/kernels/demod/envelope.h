// Estimates from the amplitude of a constant-envelope signal. They do not depend on the data.
#pragma once

#include "../dsp/channel.h"

namespace dibit {

struct PowerEstimate {
  float carrier, noise;
};

// Estimates carrier and noise power from the mean power and its change from symbol to symbol, which fading is too slow
// to affect. This is the M2M4 estimator (Pauluzzi and Beaulieu, 2000) applied to differences. The margins are excluded.
PowerEstimate EstimatePowers(const SymbolSamples& samples);

// The mean power of the first or of the last 32 symbols, whichever is less.
float PowerOfWeakerEnd(const SymbolSamples& samples);

// Scales each sample by 2·(local amplitude)/noise, so that correlations become log-likelihoods, and by `scale`.
void WeightSamples(const SymbolSamples& samples, float noise, float scale, SymbolSamples& weighted);

}  // namespace dibit
