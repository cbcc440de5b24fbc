#include "likelihood.h"

namespace dibit {

float HardDecisionCost(const float* soft, int count) {
  Vec sum{}, rest = Splat(INFINITY);
  int n = 0;
  for (; n + kLanes <= count; n += kLanes) sum += HardDecisionCost(Load(soft + n));
  if (n == count) return Sum(sum);
  for (int lane = 0; n < count; ++n, ++lane) rest[lane] = soft[n];
  return Sum(sum + HardDecisionCost(rest));
}

Fit FitOf(const float* soft, const uint8_t* word, int count) {
  using OctetVec = uint8_t __attribute__((vector_size(kLanes)));
  Vec discrepancies{}, errors{};
  int n = 0;
  for (; n + kLanes <= count; n += kLanes) {
    OctetVec bits;
    std::memcpy(&bits, word + n, sizeof bits);
    const Vec disagreement = __builtin_convertvector(bits, IntVec) != 0 ? Load(soft + n) : -Load(soft + n);
    discrepancies += Max(disagreement, Vec{});
    errors += disagreement > 0 ? Splat(1) : Vec{};
  }
  Fit fit{Sum(discrepancies), int(Sum(errors))};
  for (; n < count; ++n) {
    const float disagreement = word[n] ? soft[n] : -soft[n];
    fit.discrepancy += Max(disagreement, 0.f);
    fit.errors += disagreement > 0;
  }
  return fit;
}

}  // namespace dibit
