#include "short_code.h"

#include "likelihood.h"

namespace dibit {

ShortCode::ShortCode(std::vector<uint32_t> codewords, int length)
    : codebook_(std::move(codewords), length),
      parity_bits_(length - __builtin_ctz(codebook_.size())),
      distance_(length) {
  for (int message = 1; message < codebook_.size(); ++message)
    distance_ = Min(distance_, __builtin_popcount(Encode(message)));
}

// The search is skipped if the hard decisions are a codeword, and so reliable that no other can come near it.
ShortCode::Decoded ShortCode::Decode(const Soft& soft) const {
  if (const uint32_t word = HardWord(soft.data(), length()); Syndrome(word) == 0) {
    float weakest = INFINITY;
    for (int n = 0; n < length(); ++n) weakest = Min(weakest, std::abs(soft[n]));
    if (distance_ * weakest >= kDecisiveMargin) return {MessageOf(word), MessageOf(word), 0, distance_ * weakest};
  }
  const auto [best, second, discrepancies] = codebook_.Decode(soft.data());
  return {best, second, discrepancies.best, discrepancies.runner_up - discrepancies.best};
}

}  // namespace dibit
