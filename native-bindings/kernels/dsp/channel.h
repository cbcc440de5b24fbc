#pragma once

#include <memory>

#include "baseband.h"
#include "filter_bank.h"
#include "spur.h"

namespace dibit {

// The per-channel stage of the filter bank. It buffers recent samples, and computes them only on demand.
class Channel final : public Baseband {
 public:
  // Tune needs the bank to hold this many symbols beyond the last one requested.
  static constexpr int kLookAhead = 8;

  Channel(std::shared_ptr<const FilterBank> bank, double offset);

  Samples Read(int64_t first, int count) override;

  // Mean power near the channel's centre, over the blocks that cover `count` symbols from `time`. It is read from the
  // bank's spectra, which is much cheaper than computing samples, unless there is a spur to leave out.
  float Power(double time, int count);

  // Starts to subtract a tone that was found at `frequency` in the symbols from `time` on.
  void CancelSpur(double time, double frequency);

  struct Spur {
    double frequency = 0, power = 0;
  };
  // The strongest tone that has been subtracted for some time. Its power is 0 if there is none.
  Spur StrongestSpur() const;

  // The time that the impulse blanker has removed, in symbols, up to `time`, which must be recent.
  double BlankedBefore(double time) const;

  bool real() const { return bank_->real(); }

 private:
  size_t FillBuffer(int64_t first, int count);
  void Prefetch(const SplitComplex* spectrum) const;
  void SelectBins(const SplitComplex& spectrum, SplitComplex& bins) const;
  void InverseTransform(const SplitComplex* spectrum);
  template <int Taps>
  void Resample();
  void SubtractSpurs(int64_t first);

  std::shared_ptr<const FilterBank> bank_;
  double step_;  // resampling ratio: baseband_ samples per buffer_ sample
  int first_bin_;
  AlignedFloats response_;
  int64_t next_block_ = 0;
  SplitComplex baseband_;  // the tail of the previous block, then the current block
  SplitComplex buffer_;
  int64_t buffer_start_ = 0, buffer_end_ = 0;
  std::vector<SpurCanceller> spurs_;
};

}  // namespace dibit
