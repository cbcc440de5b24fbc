#pragma once

#include "complex.h"

namespace dibit {

// A power-of-two FFT of at least 64 points. Each lane transforms one polyphase branch of the input by Stockham's
// method; a transposition and one short transform across the branches finish it (Bailey's four steps).
class Fft {
 public:
  explicit Fft(int size);

  // In place, though the storage of `data` may be exchanged for other storage of the same size.
  void Forward(Split& data);
  // Not normalised.
  void Inverse(Split& data);

 private:
  // Each writes to scratch_.
  void Radix4(const Split& in, int length, int stride);
  void Radix2(const Split& in, int stride);
  void Join(const Split& in);

  int size_;
  Split roots_;     // e^(-2πj·n/size)
  Split twiddles_;  // between the two transforms
  Split scratch_;
};

}  // namespace dibit
