#include "envelope.h"

#include <algorithm>

#include "slicer.h"

namespace dibit {
namespace {

constexpr int kHalfWindow = 12;
constexpr int kEndSymbols = 32;

}  // namespace

PowerEstimate EstimatePowers(const SymbolSamples& samples) {
  const int count = (samples.count - 2 * kMargin - 1) / kLanes * kLanes;
  Vec sum{};
  for (int n = kMargin; n < kMargin + count; n += kLanes) {
    sum += Load(samples.early, n).Power() + Load(samples.late, n).Power();
  }
  const float mean = Sum(sum) / (2 * count);
  if (!(mean > 1e-20f)) return {0, 0};

  Vec squares{};
  for (int n = kMargin; n < kMargin + count; n += kLanes) {
    for (const SplitComplex* half : {&samples.early, &samples.late}) {
      const Vec change = (Load(*half, n + 1).Power() - Load(*half, n).Power()) / mean;
      squares += change * change;
    }
  }
  // jitter·mean² = 2·carrier·noise + noise².
  const float jitter = std::clamp(Sum(squares) / (4 * count), 1e-4f, 1.f);
  const float carrier = mean * std::sqrt(1 - jitter);
  return {carrier, mean - carrier};
}

float PowerOfWeakerEnd(const SymbolSamples& samples) {
  const int count = std::min(kEndSymbols, samples.count - 2 * kMargin);
  const auto power_from = [&](int first) {
    const float *re = &samples.early.re[first], *im = &samples.early.im[first];
    return (Dot(re, re, count) + Dot(im, im, count)) / count;
  };
  return std::min(power_from(kMargin), power_from(samples.count - kMargin - count));
}

void WeightSamples(const SymbolSamples& samples, float noise, float scale, SymbolSamples& weighted) {
  static const AlignedFloats window = [] {
    AlignedFloats taps;
    for (int n = -kHalfWindow; n <= kHalfWindow; ++n)
      taps.push_back(float(kHalfWindow + 1 - std::abs(n)) / (kHalfWindow + 1) / (kHalfWindow + 1));
    return taps;
  }();
  const int count = weighted.count = samples.count;
  alignas(64) float padded[SymbolSamples::kBufferSize + 2 * kHalfWindow] = {};
  float* power = padded + kHalfWindow;
  for (int n = 0; n < count; n += kLanes) {
    Store(power + n, (Load(samples.early, n).Power() + Load(samples.late, n).Power()) / (2 * noise));
  }
  for (int n = 0; n < kHalfWindow; ++n) power[-1 - n] = power[n], power[count + n] = power[count - 1 - n];

  // The noise of adjacent samples is correlated, so each carries less information than an independent sample.
  const float gain = scale * 2 * Channel::kNoiseBandwidth / (2 * kSymbolRate) / std::sqrt(noise);
  for (int n = 0; n < count; n += kLanes) {
    const Vec weight = gain * Sqrt(Max(Filter(padded + n, window.data(), 2 * kHalfWindow + 1) - 1, Splat(0.2f)));
    const ComplexVec early = Load(samples.early, n), late = Load(samples.late, n);
    Store(weighted.early, n, {early.re * weight, early.im * weight});
    Store(weighted.late, n, {late.re * weight, late.im * weight});
  }
}

}  // namespace dibit
