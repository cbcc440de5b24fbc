#include "filter_bank.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <type_traits>
#include <utility>

namespace dibit {
namespace {

constexpr double kDcSeconds = 2;
constexpr float kHannGain = 1.5f;

int BlockSize(double rate) {
  int size = 64;
  while (rate * FilterBank::kChannelBins / (2 * size) >= 24000) size *= 2;
  return size;
}

float Scaled(uint8_t value) { return (value - 127.5f) * (1 / 128.f); }
float Scaled(int8_t value) { return value * (1 / 128.f); }
float Scaled(int16_t value) { return value * (1 / 32768.f); }
// One NaN, or a value whose powers overflow, would poison a whole block.
float Scaled(float value) { return std::abs(value) < 1e5f ? value : 0; }

template <typename Value>
bool AtFullScale(Value value) {
  if constexpr (std::is_floating_point_v<Value>) {
    // Floats may pass 1 without harm. Only the rails of a converter, as programs scale them, mean clipping.
    const float size = std::abs(value);
    return (size == 1) | (size == 127 / 128.f) | (size == 127.5f / 128) | (size == 32767 / 32768.f);
  } else {
    constexpr Value highest = std::numeric_limits<Value>::max();
    return (value == highest) | (value <= (std::is_signed_v<Value> ? -highest : 0));
  }
}

}  // namespace

FilterBank::FilterBank(double rate, bool real, double history_seconds, double start_seconds)
    : rate_(rate),
      real_(real),
      size_(BlockSize(rate)),
      fft_(size_),
      input_(size_),
      filled_(size_ / 8),
      history_(2 + size_t(history_seconds * rate / hop()), Split(size_)),
      blocks_(start_seconds * rate / hop()) {}

template <typename Value>
int FilterBank::Write(const Value* __restrict values, size_t samples) {
  const int count = std::min<size_t>(samples, size_ - filled_), value_count = real_ ? count : 2 * count;
  float* __restrict re = &input_.re[filled_], * __restrict im = &input_.im[filled_];
  if (real_) {
    for (int n = 0; n < count; ++n) re[n] = Scaled(values[n]);
  } else {
    for (int n = 0; n < count; ++n) re[n] = Scaled(values[2 * n]), im[n] = Scaled(values[2 * n + 1]);
  }
  int clipped = 0;
  for (int n = 0; n < value_count; ++n) clipped += AtFullScale(values[n]);
  clipped_ += clipped;
  values_ += value_count;
  return Advance(count);
}

template int FilterBank::Write(const uint8_t*, size_t);
template int FilterBank::Write(const int8_t*, size_t);
template int FilterBank::Write(const int16_t*, size_t);
template int FilterBank::Write(const float*, size_t);

int FilterBank::WriteSilence(double samples) {
  const int count = std::min<double>(samples, size_ - filled_);
  std::fill_n(&input_.re[filled_], count, dc_.re);
  std::fill_n(&input_.im[filled_], count, dc_.im);
  return Advance(count);
}

int FilterBank::Advance(int samples) {
  filled_ += samples;
  if (filled_ < size_) return samples;

  // The transform runs in storage that is warm in the cache; the oldest spectrum's takes the next input.
  Split& spectrum = history_[blocks_++ % history_.size()];
  std::swap(spectrum, input_);
  filled_ = size_ - hop();
  std::copy_n(&spectrum.re[hop()], filled_, input_.re.begin());
  std::copy_n(&spectrum.im[hop()], filled_, input_.im.begin());
  if (real_) std::fill(input_.im.begin(), input_.im.end(), 0);

  const int some = std::min(size_, 512);
  const float *re = &spectrum.re[size_ - some], *im = &spectrum.im[size_ - some];
  const float power = (Dot(re, re, some) + Dot(im, im, some)) / some;
  fft_.Forward(spectrum);
  if (!real_) RemoveDc(spectrum, power);
  if (!metered_.empty()) AddPowers(spectrum);
  return samples;
}

// A running mean in which quiet blocks count most, so that a strong carrier at the centre leaves no trace in it.
void FilterBank::RemoveDc(Split& spectrum, float power) {
  const Complex<double> mean{spectrum.re[0] / size_, spectrum.im[0] / size_};
  const double variance = std::max(power - mean.Power(), 0.01 * power);
  if (variance > 0) {
    dc_weight_ = dc_weight_ * (1 - hop() / (kDcSeconds * rate_)) + 1 / variance;
    const double share = 1 / (variance * dc_weight_);
    dc_ = {dc_.re + share * (mean.re - dc_.re), dc_.im + share * (mean.im - dc_.im)};
  }
  spectrum.re[0] -= dc_.re * size_;
  spectrum.im[0] -= dc_.im * size_;
}

const Split* FilterBank::Spectrum(int64_t block) const {
  const bool held = block >= 0 && block < blocks_ && blocks_ - block <= int64_t(history_.size());
  return held ? &history_[block % history_.size()] : nullptr;
}

// The blocks have no window, so a strong carrier leaks far. Hann's window is three taps across the bins.
inline Vec FilterBank::BinPowers(const Split& spectrum, int first) const {
  const int at = first & (size_ - 1);
  const auto power = [](const float* bins) {
    const Vec windowed = Load(bins + 1) - 0.5f * (Load(bins) + Load(bins + 2));
    return windowed * windowed;
  };
  if (at > 0 && at + kLanes < size_) return power(&spectrum.re[at - 1]) + power(&spectrum.im[at - 1]);
  float re[kLanes + 2], im[kLanes + 2];
  for (int n = 0; n < kLanes + 2; ++n) {
    re[n] = spectrum.re[(at + n - 1) & (size_ - 1)], im[n] = spectrum.im[(at + n - 1) & (size_ - 1)];
  }
  return power(re) + power(im);
}

float FilterBank::Power(const Split& spectrum, int first, int count) const {
  Vec sum{};
  for (int bin = first; bin < first + count; bin += kLanes) sum += BinPowers(spectrum, bin);
  return Sum(sum) / (kHannGain * size_ * size_);
}

void FilterBank::Meter(bool on) {
  metered_.resize(on ? size_ : 0);
  if (!on) metered_blocks_ = 0;
}

void FilterBank::AddPowers(const Split& spectrum) {
  float* __restrict sums = metered_.data();
  for (int n = 0; n < size_; n += kLanes) Store(sums + n, Load(sums + n) + BinPowers(spectrum, n - size_ / 2));
  ++metered_blocks_;
}

int FilterBank::TakePowers(float* means) {
  if (metered_blocks_ == 0) return 0;
  const float scale = 1 / (kHannGain * size_ * size_ * metered_blocks_);
  for (int cell = 0; cell < cells(); ++cell) {
    const float* bins = &metered_[cell * kCellBins];
    means[cell] = scale * std::accumulate(bins, bins + kCellBins, 0.f);
  }
  std::fill(metered_.begin(), metered_.end(), 0);
  return std::exchange(metered_blocks_, 0);
}

double FilterBank::TakeClipping() {
  const double share = values_ > 0 ? clipped_ / values_ : 0;
  values_ = clipped_ = 0;
  return share;
}

}  // namespace dibit
