#include "codebook.h"

#include <cmath>

namespace dibit {

Codebook::Ranking Codebook::Decode(const float* soft) const {
  // The discrepancy of every pattern of errors, an octet at a time.
  float costs[3][256];
  uint32_t hard = 0;
  for (auto& octet : costs) octet[0] = 0;
  for (int bit = 0; bit < length_; ++bit) {
    const float value = soft[length_ - 1 - bit];
    hard |= uint32_t{value < 0} << bit;
    float* octet = costs[bit / 8];
    const int known = 1 << bit % 8;
    for (int n = 0; n < known; ++n) octet[known + n] = octet[n] + std::abs(value);
  }

  Ranking ranking{0, 0, {INFINITY, INFINITY}};
  Decision& least = ranking.decision;
  const uint32_t mask = (uint32_t{1} << length_) - 1;
  for (int index = 0; index < int(words_.size()); ++index) {
    const uint32_t errors = (words_[index] ^ hard) & mask;
    const float cost = costs[0][errors & 255] + costs[1][errors >> 8 & 255] + costs[2][errors >> 16];
    if (cost >= least.runner_up) continue;
    if (cost < least.discrepancy) {
      ranking = {index, ranking.best, {cost, least.discrepancy}};
    } else {
      ranking.second = index;
      least.runner_up = cost;
    }
  }
  return ranking;
}

}  // namespace dibit
