// The FEC of a 72-bit vocoder frame (TIA-102.BABA-1): the Golay codewords c0 (24 bits) and c1 (23), and 25 unprotected
// bits. c1 is scrambled by c0's message. In that order they fill four columns of 18 bits, which are sent by rows.
#pragma once

#include "short_code.h"

namespace dibit {

class VoiceFrameCode {
 public:
  static constexpr int kBits = 72, kOctets = kBits / 8;
  static constexpr int kC0Bits = 24, kC1Bits = 23, kMessageBits = 12, kMessages = 1 << kMessageBits;
  static constexpr int kUnprotectedBits = kBits - kC0Bits - kC1Bits;

  struct Content {
    // The vocoder's 49 bits, the first in bit 48.
    uint64_t bits;
    // Bits corrected. A count of 4 in c0 means uncorrectable.
    int c0_errors, c1_errors;
  };

  // As Reliability in src/dmr/fec/likelihood.ts.
  struct Reliability {
    float evidence, margin;
    int errors;
  };

  VoiceFrameCode(ShortCode c0, ShortCode c1);

  // Hard-decision decoding.
  Content Decode(const uint8_t* frame) const;

  // Writes the most likely frame, given its LLRs.
  Reliability Correct(const float* soft, uint8_t* frame) const;

  // What is XORed onto c1, by c0's message.
  const std::array<uint32_t, kMessages>& masks() const { return masks_; }

 private:
  struct Codewords {
    uint32_t c0, c1;
    float discrepancy, margin;
  };

  int DecodeGolay(uint32_t word) const;
  Codewords Search(const float* soft) const;
  Codewords SearchC1(const float* soft, int u0, float c0_discrepancy) const;

  ShortCode c0_, c1_;
  std::array<uint32_t, kMessages> masks_{};
  // Golay(23,12) is a perfect code: each syndrome has exactly one pattern of up to three errors.
  std::array<uint32_t, 1 << (kC1Bits - kMessageBits)> errors_by_syndrome_{};
};

}  // namespace dibit
