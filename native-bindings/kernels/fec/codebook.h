#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "../dsp/simd.h"
#include "discrepancies.h"

namespace dibit {

// Soft decoding of a linear code of up to 24 bits, by exhaustive search.
//
// The first kLanes codewords are a subcode, and each vector holds one of its cosets. A coset's metrics are combined
// from four lookups, each for six bits of its first codeword.
class Codebook {
 public:
  static constexpr int kMaxLength = 24;
  // Eight codewords fill the widest vector.
  static constexpr int kMinSize = 8, kMaxSize = 4096;

  struct Ranking {
    int best, second;
    Discrepancies discrepancies;
  };

  // A weight for each row and each column of the codewords, which are laid out row by row.
  template <typename T>
  struct Marginals {
    T *rows, *columns;
  };

  // Whether the number of words is a power of two within the limits, and each is the XOR of those at its index's bits.
  static bool IsLinear(const std::vector<uint32_t>& codewords);

  // A codeword's most significant bit is sent first.
  Codebook(std::vector<uint32_t> codewords, int length);

  // The two most likely codewords.
  Ranking Decode(const float* soft) const;

  // Writes each codeword's probability given the soft bits alone, times its row's and its column's prior, to `joint`.
  // Returns their total. `column_count` is a power of two from kMinSize up.
  float Weigh(const float* soft, int column_count, Marginals<const float> priors, float* joint,
              Marginals<float> sums) const;

  uint32_t codeword(int index) const { return codewords_[index]; }
  int length() const { return length_; }
  int size() const { return codewords_.size(); }

 private:
  static constexpr int kGroups = 4, kGroupBits = kMaxLength / kGroups;
  using Tables = Vec[kGroups][1 << kGroupBits];

  // `metrics_of(llr)` gives a bit's metrics as a 0 and as a 1.
  template <typename MetricsOf, typename Combine>
  void Tabulate(const float* soft, float identity, MetricsOf metrics_of, Combine combine, Tables& tables) const;

  float DiscrepancyOf(int index, const float* soft) const;

  std::vector<uint32_t> codewords_;
  // The first codeword of each coset, in groups of bits.
  std::vector<std::array<uint8_t, kGroups>> cosets_;
  int length_;
};

}  // namespace dibit
