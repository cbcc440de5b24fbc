#include "baseband.h"

namespace dibit {
namespace {

constexpr int kTuneTaps = 32, kTunePhases = 32;

}  // namespace

void Baseband::Tune(double time, double frequency, int count, SymbolSamples& out) {
  static const AlignedFloats delays = FractionalDelayTaps(kTunePhases, kTuneTaps, 4300 / kRate, 5);
  const double early = 4 * time - 1, whole = std::floor(early);
  const float* taps = &delays[kTuneTaps * std::lround((early - whole) * kTunePhases)];
  const int rows = (count + kTuneTaps / 4 + 2 * kLanes) / kLanes * kLanes;
  const auto [from_re, from_im] = Read(int64_t(whole) - kTuneTaps / 2 + 1, 4 * count + kTuneTaps);

  // Split into four polyphase branches and mix, so that the filter's loads are contiguous.
  alignas(64) float re[4][SymbolSamples::kBufferSize + 16], im[4][SymbolSamples::kBufferSize + 16];
  for (int row = 0; row < rows; ++row) {
    for (int branch = 0; branch < 4; ++branch) {
      re[branch][row] = from_re[4 * row + branch];
      im[branch][row] = from_im[4 * row + branch];
    }
  }
  const float radians_per_sample = -kTwoPi * (frequency + centre_hertz_) / kRate;
  const ComplexVec advance = Phasor(Splat(4 * kLanes * radians_per_sample));
  ComplexVec oscillators[4];
  for (int branch = 0; branch < 4; ++branch)
    oscillators[branch] = Phasor((4 * LaneIndices() + float(branch)) * radians_per_sample);
  for (int row = 0; row < rows; row += kLanes) {
    for (int branch = 0; branch < 4; ++branch) {
      const ComplexVec mixed = ComplexVec{Load(re[branch] + row), Load(im[branch] + row)} * oscillators[branch];
      Store(re[branch] + row, mixed.re);
      Store(im[branch] + row, mixed.im);
      oscillators[branch] = oscillators[branch] * advance;
    }
  }

  out.count = count;
  for (int symbol = 0; symbol < count; symbol += kLanes) {
    ComplexVec before[2] = {}, after[2] = {};  // Two sums halve the chain of dependent additions.
#pragma GCC unroll 34
    for (int n = 0; n < kTuneTaps + 2; ++n) {
      const ComplexVec x{Load(re[n % 4] + symbol + n / 4), Load(im[n % 4] + symbol + n / 4)};
      if (n < kTuneTaps) before[n % 2] = before[n % 2] + x * Splat(taps[n]);
      if (n >= 2) after[n % 2] = after[n % 2] + x * Splat(taps[n - 2]);
    }
    Store(out.early, symbol, before[0] + before[1]);
    Store(out.late, symbol, after[0] + after[1]);
  }
}

}  // namespace dibit
