#pragma once

#include <cstdint>
#include <vector>

#include "decision.h"

namespace dibit {

// Exact soft decoding of a code of up to 24 bits, by trying every word.
class Codebook {
 public:
  static constexpr int kMaxLength = 24;

  struct Ranking {
    int best, second;
    Decision decision;
  };

  // The first bit sent is a word's most significant.
  Codebook(std::vector<uint32_t> words, int length) : words_(std::move(words)), length_(length) {}

  Ranking Decode(const float* soft) const;

  int length() const { return length_; }

 private:
  std::vector<uint32_t> words_;
  int length_;
};

}  // namespace dibit
