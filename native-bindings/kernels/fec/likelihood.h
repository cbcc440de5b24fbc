// How well soft bits fit a word. All measures are in nats.
#pragma once

#include "../dsp/simd.h"

namespace dibit {

// -ln of the probability that the hard decision on an LLR is correct, which is ln(1 + e^-|LLR|). The polynomial is
// Abramowitz and Stegun's 4.1.43.
inline Vec HardDecisionCost(Vec soft) {
  const Vec x = Exp(-Min(Abs(soft), Splat(30)));
  return x * (0.99949556f + x * (-0.49190896f + x * (0.28947478f + x * (-0.13606275f + x * 0.03215845f))));
}

// The sum over `count` LLRs.
float HardDecisionCost(const float* soft, int count);

struct Fit {
  // The sum of |LLR| over the bits where the word differs from the hard decisions, and their number.
  float discrepancy;
  int errors;
};

// `word` has one bit per element.
Fit FitOf(const float* soft, const uint8_t* word, int count);

// The hard decisions on up to 24 LLRs, the first in the highest bit. Reads whole vectors.
inline uint32_t HardWord(const float* soft, int count) {
  IntVec weights = (1 << 23) >> __builtin_convertvector(LaneIndices(), IntVec), bits{};
  for (int n = 0; n < count; n += kLanes, weights >>= kLanes) bits |= (Load(soft + n) < 0) & weights;
  uint32_t word = 0;
  for (int lane = 0; lane < kLanes; ++lane) word += bits[lane];
  return word >> (24 - count);
}

}  // namespace dibit
