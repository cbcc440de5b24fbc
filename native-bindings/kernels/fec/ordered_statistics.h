#pragma once

#include <cstdint>
#include <vector>

#include "decision.h"

namespace dibit {

// Ordered statistics decoding (Fossorier and Lin, 1995) of a binary linear code or a coset of one. The most reliable
// independent bits fix a first word; the search then flips up to `order` of them.
class OrderedStatistics {
 public:
  static constexpr int kMaxLength = 256, kMaxOrder = 2;

  // One bit an element. `rows` generate the code; `offset` is added to every word; `distance` may be a lower bound.
  OrderedStatistics(const uint8_t* rows, int dimension, const uint8_t* offset, int length, int distance);

  // Words are judged by `soft`. `guide` ranks the bits and gives their first decisions: it is `soft` or a refinement.
  Decision Decode(const float* soft, const float* guide, int order, uint8_t* bits) const;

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
  // Generator rows of which each is the only one with a 1 at its pivot.
  struct Basis {
    std::vector<Word> rows;
    std::vector<int> pivots, others;
  };

  Basis Reduce(std::vector<Word> rows, const std::vector<int>& preference) const;
  Word Encode(const Basis& basis, const Word& decisions) const;

  int length_, distance_;
  Word offset_;
  Basis basis_;
};

}  // namespace dibit
