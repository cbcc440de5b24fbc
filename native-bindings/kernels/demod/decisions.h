#pragma once

#include "slicer.h"

namespace dibit {

using SymbolMetrics = std::array<Quad, kMaxSymbols + 1>;

// The prior metrics of `count` symbols, from the LLRs of those between the margins. All are zero without `priors`.
inline SymbolMetrics PriorMetrics(const float* priors, int count) {
  SymbolMetrics metrics{};
  for (int symbol = kMargin; priors && symbol < count - kMargin; ++symbol)
    metrics[symbol] = SymbolPriors(priors + 2 * (symbol - kMargin));
  return metrics;
}

// Collects a detector's posterior LLRs, and turns them into its outputs.
class Decisions {
 public:
  // Takes the dibit's LLRs from the first two lanes.
  void Set(int symbol, Quad bits) { llrs_[2 * symbol] = bits[0], llrs_[2 * symbol + 1] = bits[1]; }

  // Writes each of `count` symbols' level, and the extrinsic LLRs, times `scale`, of those between the margins.
  void Write(int count, float scale, const float* priors, float* levels, float* soft) const {
    for (int n = 0; n < count; ++n) levels[n] = (llrs_[2 * n] < 0 ? -1 : 1) * (llrs_[2 * n + 1] < 0 ? 3 : 1);
    const int bits = 2 * (count - 2 * kMargin);
    for (int n = 0; n < bits; ++n) soft[n] = SoftLimit(scale * (llrs_[2 * kMargin + n] - (priors ? priors[n] : 0)));
  }

 private:
  float llrs_[2 * kMaxSymbols];
};

}  // namespace dibit
