#pragma once

#include "codebook.h"

namespace dibit {

// Maximum-likelihood decoding of a systematic code of up to 24 bits, whose message is in the highest bits.
class ShortCode {
 public:
  // Padded to whole vectors.
  using Soft = std::array<float, Codebook::kMaxLength>;

  struct Decoded {
    // With a margin of kDecisiveMargin or more, `second` may be `best` again, and the margin a lower bound.
    int best, second;
    float discrepancy;
    // The second's discrepancy minus the best's.
    float margin;
  };

  // In nats. No user of these codes tells larger margins apart.
  static constexpr float kDecisiveMargin = 12;

  // As for Codebook.
  ShortCode(std::vector<uint32_t> codewords, int length);

  Decoded Decode(const Soft& soft) const;

  uint32_t Encode(int message) const { return codebook_.codeword(message); }
  int MessageOf(uint32_t word) const { return word >> parity_bits_; }
  // Zero for a codeword.
  uint32_t Syndrome(uint32_t word) const { return word ^ Encode(MessageOf(word)); }

  int length() const { return codebook_.length(); }
  int parity_bits() const { return parity_bits_; }

 private:
  Codebook codebook_;
  int parity_bits_, distance_;
};

}  // namespace dibit
