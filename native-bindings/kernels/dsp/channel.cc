#include "channel.h"

#include <algorithm>
#include <utility>

namespace dibit {
namespace {

constexpr int kBins = FilterBank::kChannelBins, kBlock = kBins / 4 * 3;
constexpr int kResamplerTaps = 16, kResamplerPhases = 256;
// From this ratio on, the images lie so far from the channel that half as many taps suppress them as well.
constexpr double kMinStepForHalfTaps = 1.85;
// The resampler's ratio is at most 2.5, and it computes whole vectors.
constexpr int kPadding = 3 * kLanes;
constexpr double kPowerWidth = 7500;
constexpr int kHistorySamples = 2048, kCapacity = 8192;
constexpr size_t kMaxSpurs = 3;
// A tone that is closer than this to a known spur is what its canceller has left.
constexpr double kMinSpurSpacing = 40;  // Hz
constexpr double kMinReportedSpurSeconds = 0.5;

// The channel filter. Its impulse response must fit within the overlap of the blocks.
class FrequencyResponse {
 public:
  explicit FrequencyResponse(double rate) : rate_(rate) {
    for (int n = 0; n <= kBins / 8; ++n) taps_[n] = Lowpass(n, 9500 / rate, kBins / 8, 5.7);
  }

  // A sum of cosines, by Clenshaw's recurrence.
  double operator()(double hertz) const {
    const double cosine = std::cos(kTwoPi * hertz / rate_);
    double sum = 0, before = 0;
    for (int n = kBins / 8; n > 0; --n) before = std::exchange(sum, 2 * taps_[n] + 2 * cosine * sum - before);
    return taps_[0] + cosine * sum - before;
  }

 private:
  double rate_, taps_[kBins / 8 + 1];
};

void MoveToFront(SplitComplex& samples, size_t from, size_t count) {
  std::copy_n(&samples.re[from], count, samples.re.begin());
  std::copy_n(&samples.im[from], count, samples.im.begin());
}

}  // namespace

Channel::Channel(std::shared_ptr<const FilterBank> bank, double offset)
    : bank_(std::move(bank)),
      response_(kBins),
      baseband_(kResamplerTaps + kBlock + kPadding),
      buffer_(kCapacity + kMaxRead) {
  const int size = bank_->size();
  const double bin_width = bank_->rate() / size;
  step_ = bin_width * kBins / kRate;
  // A shift by a multiple of four bins is a whole number of cycles per hop, so blocks need no phase correction.
  const int centre = 4 * std::lround(offset / bin_width / 4);
  first_bin_ = centre - kBins / 2;
  centre_hertz_ = offset - centre * bin_width;
  const FrequencyResponse response(bin_width * kBins);
  for (int n = 0; n < kBins; ++n) {
    if (first_bin_ + n < -size / 2 || first_bin_ + n >= size / 2) continue;
    response_[n] = response((first_bin_ + n) * bin_width - offset) / size;
  }
}

Baseband::Samples Channel::Read(int64_t first, int count) {
  const size_t at = FillBuffer(first, count);
  return {&buffer_.re[at], &buffer_.im[at]};
}

float Channel::Power(double time, int count) {
  if (!spurs_.empty()) {
    static thread_local SymbolSamples samples;
    Tune(time, 0, std::min(count, kMaxSymbols), samples);
    const float *re = samples.early.re.data(), *im = samples.early.im.data();
    return (Dot(re, re, samples.count) + Dot(im, im, samples.count)) / samples.count;
  }
  const int bins = std::lround(kPowerWidth / bank_->rate() * bank_->size() / 8) * 8;
  const int64_t first = std::floor(4 * time * step_ / kBlock), last = std::floor(4 * (time + count) * step_ / kBlock);
  float sum = 0;
  for (int64_t block = first; block <= last; ++block) {
    if (const SplitComplex* spectrum = bank_->Spectrum(block))
      sum += bank_->Power(*spectrum, first_bin_ + (kBins - bins) / 2, bins);
  }
  return sum / (last - first + 1);
}

void Channel::CancelSpur(double time, double frequency) {
  const double hertz = frequency + centre_hertz_;
  const auto is_near = [&](const SpurCanceller& spur) { return std::abs(spur.hertz() - hertz) < kMinSpurSpacing; };
  if (spurs_.size() == kMaxSpurs || std::any_of(spurs_.begin(), spurs_.end(), is_near)) return;
  const int64_t first = 4 * time;
  const size_t at = FillBuffer(first, SpurCanceller::kAcquisitionSamples);
  spurs_.emplace_back(kRate, hertz, buffer_, at, first).Process(buffer_, at, buffer_end_ - first, first);
}

Channel::Spur Channel::StrongestSpur() const {
  Spur strongest;
  for (const SpurCanceller& spur : spurs_) {
    if (spur.age() >= kMinReportedSpurSeconds && spur.power() > strongest.power)
      strongest = {spur.hertz() - centre_hertz_, spur.power()};
  }
  return strongest;
}

double Channel::BlankedBefore(double time) const {
  return bank_->BlankedBefore(4 * time * step_ / kBlock) / bank_->rate() * kSymbolRate;
}

void Channel::SubtractSpurs(int64_t first) {
  for (SpurCanceller& spur : spurs_) spur.Process(buffer_, first - buffer_start_, buffer_end_ - first, first);
  const auto is_lost = [](const SpurCanceller& spur) { return spur.lost(); };
  spurs_.erase(std::remove_if(spurs_.begin(), spurs_.end(), is_lost), spurs_.end());
}

// Ensures that buffer_ holds `count` samples from `first` on, and returns the index of `first` in it. Blocks that the
// bank does not have read as zeros.
size_t Channel::FillBuffer(int64_t first, int count) {
  if (first < buffer_start_ || first > buffer_end_ + kHistorySamples / 4) {
    next_block_ = std::floor((first * step_ - kResamplerTaps / 2) / kBlock);
    buffer_start_ = buffer_end_ = first;
  }
  while (buffer_end_ < first + count) {
    if (buffer_end_ - buffer_start_ > kCapacity - 2 * kBins) {
      MoveToFront(buffer_, buffer_end_ - buffer_start_ - kHistorySamples, kHistorySamples);
      buffer_start_ = buffer_end_ - kHistorySamples;
    }
    const int64_t end = buffer_end_;
    InverseTransform(bank_->Spectrum(next_block_++));
    Prefetch(bank_->Spectrum(next_block_));
    step_ < kMinStepForHalfTaps ? Resample<kResamplerTaps>() : Resample<kResamplerTaps / 2>();
    SubtractSpurs(end);
  }
  return first - buffer_start_;
}

// A wide band's spectra do not fit the CPU cache, and each channel reads too little of one for the CPU to predict it.
void Channel::Prefetch(const SplitComplex* spectrum) const {
  constexpr int kBinsPerCacheLine = 16;
  for (int n = 0; spectrum && n <= kBins; n += kBinsPerCacheLine) {
    const int bin = (first_bin_ + n) & (bank_->size() - 1);
    __builtin_prefetch(&spectrum->re[bin]);
    __builtin_prefetch(&spectrum->im[bin]);
  }
}

// Writes the channel's bins, filtered, in the order that the inverse transform takes them.
void Channel::SelectBins(const SplitComplex& spectrum, SplitComplex& bins) const {
  const float* __restrict in_re = spectrum.re.data(), * __restrict in_im = spectrum.im.data();
  float* __restrict out_re = bins.re.data(), * __restrict out_im = bins.im.data();
  const float* response = response_.data();
  const int size = bank_->size(), first = first_bin_;
  for (int n = 0; n < kBins; n += kLanes) {
    const int from = (first + n) & (size - 1), to = n ^ kBins / 2;
    if (from + kLanes <= size) {
      Store(out_re + to, Load(in_re + from) * Load(response + n));
      Store(out_im + to, Load(in_im + from) * Load(response + n));
      continue;
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      out_re[to + lane] = in_re[(from + lane) & (size - 1)] * response[n + lane];
      out_im[to + lane] = in_im[(from + lane) & (size - 1)] * response[n + lane];
    }
  }
}

void Channel::InverseTransform(const SplitComplex* spectrum) {
  thread_local struct {
    Fft fft{kBins};
    SplitComplex bins{kBins};
  } scratch;
  auto& [fft, bins] = scratch;
  MoveToFront(baseband_, kBlock, kResamplerTaps);
  if (!spectrum) {
    std::fill_n(&baseband_.re[kResamplerTaps], kBlock, 0.f);
    std::fill_n(&baseband_.im[kResamplerTaps], kBlock, 0.f);
    return;
  }
  SelectBins(*spectrum, bins);
  fft.Inverse(bins);
  std::copy_n(&bins.re[kBins / 8], kBlock, &baseband_.re[kResamplerTaps]);
  std::copy_n(&bins.im[kBins / 8], kBlock, &baseband_.im[kResamplerTaps]);
}

template <int Taps>
void Channel::Resample() {
  static const AlignedFloats delays = FractionalDelayTaps(kResamplerPhases, Taps, 0.5, 6);
  // Position in baseband_ of the next output's first tap, if it had all. The loop tracks it in 32.32 fixed point.
  const double start = buffer_end_ * step_ - double((next_block_ - 1) * kBlock) + kResamplerTaps / 2 + 1;
  const int64_t step = step_ * 0x1p32, end = (int64_t{kBlock + 1} << 32) - 1;
  int64_t position = std::max(start, 0.0) * 0x1p32;
  if (position > end) return;
  const int count = (end - position) / step + 1;
  constexpr int kUnused = (kResamplerTaps - Taps) / 2;
  const float *table = delays.data(), *in_re = &baseband_.re[kUnused], *in_im = &baseband_.im[kUnused];

  // The last vector runs past the block, into the padding.
  for (int n = 0; n < count; n += kLanes) {
    Vec re[kLanes] = {}, im[kLanes] = {};
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane, position += step) {
      const int64_t phase = (uint32_t(position) / (0x80000000 / kResamplerPhases) + 1) / 2;
      for (int tap = 0; tap < Taps; tap += kLanes) {
        const Vec taps = Load(table + phase * Taps + tap);
        re[lane] += taps * Load(in_re + (position >> 32) + tap);
        im[lane] += taps * Load(in_im + (position >> 32) + tap);
      }
    }
    Store(buffer_, buffer_end_ - buffer_start_ + n, {HorizontalSums(re), HorizontalSums(im)});
  }
  buffer_end_ += count;
}

}  // namespace dibit
