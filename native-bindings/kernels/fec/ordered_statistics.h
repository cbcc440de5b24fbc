#pragma once

#include <cstdint>
#include <vector>

#include "discrepancies.h"

namespace dibit {

// Ordered statistics decoding (Fossorier and Lin, 1995) of a binary linear code or a coset of one. The most reliable
// independent bits determine a first codeword; the search then flips up to `order` of those bits.
class OrderedStatistics {
 public:
  static constexpr int kMaxLength = 256, kMaxOrder = 2;

  // Arrays hold one bit per element. `rows` is the generator matrix, `offset` is XORed onto every codeword, and
  // `distance` is the minimum distance or a lower bound on it. A lead over the runner-up is exact only up to
  // `stop_margin`.
  OrderedStatistics(const uint8_t* rows, int dimension, const uint8_t* offset, int length, int distance,
                    float stop_margin);

  // Candidates are scored against `soft`. `guide` gives the reliability order and the initial hard decisions; pass
  // `soft` itself or an improved estimate.
  Discrepancies Decode(const float* soft, const float* guide, int order, uint8_t* bits) const;

  int length() const { return length_; }

  struct Word {
    uint64_t limbs[kMaxLength / 64] = {};

    bool operator[](int bit) const { return limbs[bit / 64] >> bit % 64 & 1; }
    void Add(int bit, bool value) { limbs[bit / 64] ^= uint64_t{value} << bit % 64; }
    void Add(const Word& other, bool wanted = true) {
      for (int n = 0; n < kMaxLength / 64; ++n) limbs[n] ^= other.limbs[n] & -uint64_t{wanted};
    }
  };

 private:
  // A generator matrix in reduced form: each pivot column has a 1 in its own row only.
  struct Basis {
    std::vector<Word> rows;
    std::vector<int> pivots, non_pivots;
  };

  Basis RowReduce(std::vector<Word> rows, const std::vector<int>& preference) const;
  Word Encode(const Basis& basis, const Word& decisions) const;

  int length_, distance_;
  // The search stops once every other codeword is provably less likely by this margin, in nats.
  float stop_margin_;
  Word offset_;
  Basis basis_;
};

}  // namespace dibit
