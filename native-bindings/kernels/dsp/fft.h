#pragma once

#include "complex.h"

namespace dibit {

// A power-of-two FFT of at least 64 points. Each SIMD lane runs a Stockham FFT on one polyphase branch of the input; a
// transpose and one short FFT across the branches complete it (Bailey's four-step algorithm).
class Fft {
 public:
  explicit Fft(int size);

  // In place, but the buffers of `data` may be swapped for others of the same size, so pointers into it go stale.
  void Forward(SplitComplex& data);
  // Not normalised.
  void Inverse(SplitComplex& data);

 private:
  // These two write to scratch_.
  void Radix4(const SplitComplex& in, int length, int stride);
  template <int Length>
  void LastPass(const SplitComplex& in);
  void CombineBranches(const SplitComplex& in, SplitComplex& out) const;

  int size_;
  SplitComplex roots_;     // e^(-2πj·n/size)
  SplitComplex twiddles_;  // applied between the per-branch and the cross-branch FFT
  SplitComplex scratch_;
};

}  // namespace dibit
