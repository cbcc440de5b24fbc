#pragma once

#include "fft.h"

namespace dibit {

// The shared half of a fast-convolution filter bank (Borgerding, "Turning overlap-save into a multiband mixing,
// downsampling filter bank", 2006). It turns a source's samples into a history of spectra, from which any number of
// Channels take their bins. Blocks overlap by a quarter; block b yields the time of samples b·hop to (b + 1)·hop.
class FilterBank {
 public:
  // Bins that a channel takes. The block size is chosen so that they span 24 to 48 kHz.
  static constexpr int kChannelBins = 256;

  // Bins in a cell of a power spectrum, which makes it 750 to 1500 Hz wide.
  static constexpr int kCellBins = 8;

  // A real source has one value a sample, and keeps its DC. The clock starts with the block that `start_seconds` is in.
  FilterBank(double rate, bool real, double history_seconds, double start_seconds);

  // Each takes samples up to the end of the block, and returns how many.
  template <typename Value>
  int Write(const Value* values, size_t samples);
  int WriteSilence(double samples);

  // Null for a block that is yet to come, or has left the history.
  const Split* Spectrum(int64_t block) const;

  // The power, of a full scale of 1, that a block has in `count` bins. Bin 0 is the centre.
  float Power(const Split& spectrum, int first, int count) const;

  // While it is on, the power spectrum of each block is added up.
  void Meter(bool on);
  // Writes each cell's mean since the last call, lowest frequency first, and returns how many blocks there were.
  int TakePowers(float* means);

  // The share of values at full scale since the last call.
  double TakeClipping();

  double rate() const { return rate_; }
  bool real() const { return real_; }
  int size() const { return size_; }
  int cells() const { return size_ / kCellBins; }
  int hop() const { return size_ / 4 * 3; }
  int64_t blocks() const { return blocks_; }

 private:
  int Advance(int samples);
  void RemoveDc(Split& spectrum, float power);
  Vec BinPowers(const Split& spectrum, int first) const;
  void AddPowers(const Split& spectrum);

  double rate_;
  bool real_;
  int size_;
  Fft fft_;
  Split input_;
  int filled_;
  std::vector<Split> history_;
  int64_t blocks_;
  Complex<double> dc_{};
  double dc_weight_ = 0;
  Floats metered_;  // a sum for each bin; empty while the meter is off
  int metered_blocks_ = 0;
  double values_ = 0, clipped_ = 0;
};

}  // namespace dibit
