#pragma once

#include <memory>

#include "filter_bank.h"
#include "pulse.h"

namespace dibit {

// The most symbols that any kernel takes at once.
constexpr int kMaxSymbols = 168;

// Complex samples a quarter of a symbol before and after each symbol's centre.
struct SymbolSamples {
  static constexpr int kRoom = kMaxSymbols + 2 * kLanes;  // Vector loops run past the end.
  int count = 0;
  Split early{kRoom}, late{kRoom};
};

// One carrier's half of the filter bank. It keeps the recent past, ±8 kHz wide, at four samples a symbol, and makes
// samples only when they are asked for. Time is in symbols since the source began.
class Channel {
 public:
  // Of the filter in Tune, in Hz.
  static constexpr double kNoiseBandwidth = 8060;
  // How far past its last symbol Tune needs the bank to have come, in symbols.
  static constexpr int kLookAhead = 8;

  Channel(std::shared_ptr<const FilterBank> bank, double offset);

  // Shifts `frequency` to zero, filters to ±4.3 kHz, and samples `count` symbols, of which the first is at `time`.
  void Tune(double time, double frequency, int count, SymbolSamples& out);

  // The mean power near the channel's centre, over the blocks that `count` symbols from `time` lie in. It is read from
  // the bank's spectra, and so costs far less than samples do.
  float Power(double time, int count) const;

  bool real() const { return bank_->real(); }

 private:
  size_t Reach(int64_t first, int count);
  void Convert(const Split* spectrum);
  void Resample();

  std::shared_ptr<const FilterBank> bank_;
  double step_;  // converted samples for each kept sample
  int first_bin_;
  double residual_;  // Hz from the bin at the centre to the channel
  Floats response_;
  int64_t next_block_ = 0;
  Split converted_;  // one block, behind the end of the one before
  Split kept_;
  int64_t kept_from_ = 0, kept_to_ = 0;
};

}  // namespace dibit
