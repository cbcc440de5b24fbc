#include "channel.h"

#include <algorithm>
#include <utility>

namespace dibit {
namespace {

constexpr int kBins = FilterBank::kChannelBins, kBlock = kBins / 4 * 3;
constexpr double kRate = 4 * kSymbolRate;
constexpr int kResamplerTaps = 16, kResamplerPhases = 256;
constexpr int kTuneTaps = 32, kTunePhases = 32;
constexpr double kPowerWidth = 7500;
constexpr int kKept = 2048, kCapacity = 4096;

// The bank's filter for a channel. Its impulse response must fit the blocks' overlap.
class Response {
 public:
  explicit Response(double rate) : rate_(rate) {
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

void MoveToFront(Split& samples, size_t from, size_t count) {
  std::copy_n(&samples.re[from], count, samples.re.begin());
  std::copy_n(&samples.im[from], count, samples.im.begin());
}

// The lane sums of `rows`, as one vector.
Vec Sums(Vec (&rows)[kLanes]) {
  Transpose(rows);
  for (int half = kLanes / 2; half > 0; half /= 2) {
    for (int row = 0; row < half; ++row) rows[row] += rows[row + half];
  }
  return rows[0];
}

}  // namespace

Channel::Channel(std::shared_ptr<const FilterBank> bank, double offset)
    : bank_(std::move(bank)), response_(kBins), converted_(kResamplerTaps + kBlock), kept_(kCapacity) {
  const int size = bank_->size();
  const double bin_width = bank_->rate() / size;
  step_ = bin_width * kBins / kRate;
  // A shift by a multiple of four bins turns whole cycles in a hop, so blocks join without a phase correction.
  const int centre = 4 * std::lround(offset / bin_width / 4);
  first_bin_ = centre - kBins / 2;
  residual_ = offset - centre * bin_width;
  const Response response(bin_width * kBins);
  for (int n = 0; n < kBins; ++n) {
    if (first_bin_ + n < -size / 2 || first_bin_ + n >= size / 2) continue;
    response_[n] = response((first_bin_ + n) * bin_width - offset) / size;
  }
}

void Channel::Tune(double time, double frequency, int count, SymbolSamples& out) {
  static const Floats delays = FractionalDelays(kTunePhases, kTuneTaps, 4300 / kRate, 5);
  const double early = 4 * time - 1, whole = std::floor(early);
  const float* taps = &delays[kTuneTaps * std::lround((early - whole) * kTunePhases)];
  const int rows = (count + kTuneTaps / 4 + 2 * kLanes) / kLanes * kLanes;
  const size_t start = Reach(int64_t(whole) - kTuneTaps / 2 + 1, 4 * count + kTuneTaps);

  // Mixed and dealt out by their place in the symbol, so that the filter's loads are contiguous.
  alignas(64) float re[4][SymbolSamples::kRoom + 16], im[4][SymbolSamples::kRoom + 16];
  const float *from_re = &kept_.re[start], *from_im = &kept_.im[start];
  for (int row = 0; row < rows; ++row) {
    for (int place = 0; place < 4; ++place) {
      re[place][row] = from_re[4 * row + place];
      im[place][row] = from_im[4 * row + place];
    }
  }
  const float turn = -kTwoPi * (frequency + residual_) / kRate;
  const ComplexVec advance = Phasor(Splat(4 * kLanes * turn));
  ComplexVec oscillators[4];
  for (int place = 0; place < 4; ++place) oscillators[place] = Phasor((4 * Ramp() + float(place)) * turn);
  for (int row = 0; row < rows; row += kLanes) {
    for (int place = 0; place < 4; ++place) {
      const ComplexVec mixed = ComplexVec{Load(re[place] + row), Load(im[place] + row)} * oscillators[place];
      Store(re[place] + row, mixed.re);
      Store(im[place] + row, mixed.im);
      oscillators[place] = oscillators[place] * advance;
    }
  }

  out.count = count;
  for (int symbol = 0; symbol < count; symbol += kLanes) {
    ComplexVec before{}, after{};
#pragma GCC unroll 34
    for (int n = 0; n < kTuneTaps + 2; ++n) {
      const ComplexVec x{Load(re[n % 4] + symbol + n / 4), Load(im[n % 4] + symbol + n / 4)};
      if (n < kTuneTaps) before.re += x.re * taps[n], before.im += x.im * taps[n];
      if (n >= 2) after.re += x.re * taps[n - 2], after.im += x.im * taps[n - 2];
    }
    Store(out.early, symbol, before);
    Store(out.late, symbol, after);
  }
}

float Channel::Power(double time, int count) const {
  const int bins = std::lround(kPowerWidth / bank_->rate() * bank_->size() / 8) * 8;
  const int64_t first = std::floor(4 * time * step_ / kBlock), last = std::floor(4 * (time + count) * step_ / kBlock);
  float sum = 0;
  for (int64_t block = first; block <= last; ++block) {
    if (const Split* spectrum = bank_->Spectrum(block))
      sum += bank_->Power(*spectrum, first_bin_ + (kBins - bins) / 2, bins);
  }
  return sum / (last - first + 1);
}

// Makes the kept samples from `first` on, and returns where they lie in kept_. What the bank lacks is silence.
size_t Channel::Reach(int64_t first, int count) {
  if (first < kept_from_ || first > kept_to_ + kKept / 4) {
    next_block_ = std::floor((first * step_ - kResamplerTaps / 2) / kBlock);
    kept_from_ = kept_to_ = first;
  }
  while (kept_to_ < first + count) {
    if (kept_to_ - kept_from_ > kCapacity - 2 * kBins) {
      MoveToFront(kept_, kept_to_ - kept_from_ - kKept, kKept);
      kept_from_ = kept_to_ - kKept;
    }
    Convert(bank_->Spectrum(next_block_++));
    Resample();
  }
  return first - kept_from_;
}

void Channel::Convert(const Split* spectrum) {
  static thread_local Fft fft(kBins);
  static thread_local Split shared_bins(kBins);
  Split& bins = shared_bins;
  const int size = bank_->size();
  for (int n = 0; n < kBins; n += kLanes) {
    ComplexVec value{};
    const int from = (first_bin_ + n) & (size - 1);
    if (spectrum && from + kLanes <= size) {
      value = Load(*spectrum, from);
    } else if (spectrum) {
      for (int lane = 0; lane < kLanes; ++lane) {
        value.re[lane] = spectrum->re[(from + lane) % size];
        value.im[lane] = spectrum->im[(from + lane) % size];
      }
    }
    const Vec gain = Load(&response_[n]);
    Store(bins, n ^ kBins / 2, {value.re * gain, value.im * gain});
  }
  fft.Inverse(bins);
  MoveToFront(converted_, kBlock, kResamplerTaps);
  std::copy_n(&bins.re[kBins / 8], kBlock, &converted_.re[kResamplerTaps]);
  std::copy_n(&bins.im[kBins / 8], kBlock, &converted_.im[kResamplerTaps]);
}

void Channel::Resample() {
  static const Floats delays = FractionalDelays(kResamplerPhases, kResamplerTaps, 0.5, 6);
  // Where the next sample's first tap lies in converted_, in 32.32 fixed point.
  const double start = kept_to_ * step_ - double((next_block_ - 1) * kBlock) + kResamplerTaps / 2 + 1;
  const int64_t step = step_ * 0x1p32, end = (int64_t{kBlock + 1} << 32) - 1;
  int64_t position = std::max(start, 0.0) * 0x1p32;
  if (position > end) return;
  const int count = (end - position) / step + 1;
  const float *table = delays.data(), *in_re = converted_.re.data(), *in_im = converted_.im.data();

  for (int n = 0; n < count; n += kLanes) {
    Vec re[kLanes] = {}, im[kLanes] = {};
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane, position = std::min(position + step, end)) {
      const int64_t phase = ((position & 0xffffffff) * kResamplerPhases + 0x80000000) >> 32;
      for (int tap = 0; tap < kResamplerTaps; tap += kLanes) {
        const Vec taps = Load(table + phase * kResamplerTaps + tap);
        re[lane] += taps * Load(in_re + (position >> 32) + tap);
        im[lane] += taps * Load(in_im + (position >> 32) + tap);
      }
    }
    Store(kept_, kept_to_ - kept_from_ + n, {Sums(re), Sums(im)});
  }
  kept_to_ += count;
}

}  // namespace dibit
