#include "slicer.h"

#include <algorithm>

namespace dibit {
namespace {

constexpr int kTaps = 2 * kMargin;

// Root raised cosine at two samples per symbol, split into the taps on the symbols and the taps between them.
struct MatchedFilter {
  float at[kTaps + 1], between[kTaps];

  // `droop_compensation` corrects the high-frequency loss of a discriminator that averages over half a symbol.
  MatchedFilter(double droop_compensation, double gain) {
    const auto tap = [&](double t) {
      const double curvature = FrequencyPulse(t - 0.5) - 2 * FrequencyPulse(t) + FrequencyPulse(t + 0.5);
      return FrequencyPulse(t) - droop_compensation * curvature;
    };
    double area = 0;
    for (int n = -kTaps; n <= kTaps; ++n) area += tap(n / 2.0);
    for (int n = 0; n <= kTaps; ++n) at[n] = gain * tap(n - kMargin) / area;
    for (int n = 0; n < kTaps; ++n) between[n] = gain * tap(n - kMargin + 0.5) / area;
  }

  Vec operator()(const float* at_symbols, const float* between_symbols) const {
    return Filter(at_symbols, at, kTaps + 1) + Filter(between_symbols, between, kTaps);
  }
};

Vec NearestLevel(Vec value) {
  const Vec magnitude = Abs(value) > 2 ? Splat(3) : Splat(1);
  return value < 0 ? -magnitude : magnitude;
}

// Outliers are FM clicks. Clipping keeps them from biasing the estimates.
Vec ClipError(Vec error) { return Max(Min(error, Splat(1.5f)), Splat(-1.5f)); }

}  // namespace

void Discriminate(const SymbolSamples& samples, float* hertz) {
  static const MatchedFilter filter(0.05, kSymbolRate / kPi);
  alignas(64) float within[SymbolSamples::kBufferSize] = {}, between[SymbolSamples::kBufferSize] = {};
  for (int n = 0; n < samples.count; n += kLanes) {
    const ComplexVec late = Load(samples.late, n);
    Store(within + n, Angle(late * Load(samples.early, n).Conjugate()));
    Store(between + n, Angle(Load(samples.early, n + 1) * late.Conjugate()));
  }
  for (int n = 0; n < samples.count - kTaps; n += kLanes) Store(hertz + n, filter(within + n, between + n));
}

// The audio is sampled a quarter of a symbol late, which puts the early samples on the symbols.
void FilterAudio(const SymbolSamples& samples, double frequency, double scale, float* hertz) {
  static const MatchedFilter filter(0, 1);
  for (int n = 0; n < samples.count - kTaps; n += kLanes) {
    Store(hertz + n, filter(&samples.early.re[n], &samples.late.re[n]) / float(scale) - float(frequency));
  }
}

SliceResult Slice(const float* hertz, int count, float deviation, float* soft) {
  constexpr int kPad = 8;
  alignas(64) float
      padded_levels[SymbolSamples::kBufferSize + 2 * kPad] = {},
                                                     padded_errors[SymbolSamples::kBufferSize + 2 * kPad] = {};
  float *levels = padded_levels + kPad, *squared_errors = padded_errors + kPad;
  const auto inside = [&](int n, Vec value) { return LaneIndices() < float(count - n) ? value : Vec{}; };

  // Decision-directed least-squares estimate of deviation and frequency offset.
  float hertz_per_level = kHertzPerLevel * deviation, offset = 0, mean_square = 0;
  for (int pass = 0; pass < 2; ++pass) {
    Vec level_sum{}, energy{}, error_sum{}, product{};
    for (int n = 0; n < count; n += kLanes) {
      const Vec value = (Load(hertz + n) - offset) / hertz_per_level, level = inside(n, NearestLevel(value));
      const Vec error = inside(n, ClipError(value - level));
      Store(levels + n, level);
      level_sum += level, energy += level * level, error_sum += error, product += error * level;
    }
    const float mean = Sum(level_sum) / count;
    mean_square = Sum(energy) / count;
    const float gain = (Sum(product) - mean * Sum(error_sum)) / (Sum(energy) - mean * Sum(level_sum) + 20);
    offset += hertz_per_level * (Sum(error_sum) / count - gain * mean);
    hertz_per_level *= 1 + std::clamp(gain, -0.2f, 0.2f);
  }

  // Timing error: correlate the errors with the slope of the raised cosine (Mueller and Müller).
  constexpr float kSlope[] = {-0.24f, 0.43f, -0.96f, 0, 0.96f, -0.43f, 0.24f};
  Vec squares{}, correlation{}, slope_energy{};
  for (int n = 0; n < count; n += kLanes) {
    const Vec error = inside(n, ClipError((Load(hertz + n) - offset) / hertz_per_level - Load(levels + n)));
    const Vec slope = Filter(levels + n - 3, kSlope, 7);
    Store(squared_errors + n, error * error);
    squares += error * error, correlation += error * slope, slope_energy += slope * slope;
  }
  const SliceResult result{
      {-Sum(correlation) / (Sum(slope_energy) + 20), offset, float(hertz_per_level / kHertzPerLevel - deviation)},
      std::sqrt(Sum(squares) / count),
      (mean_square - 1) / 8};

  // Scale each symbol's LLRs by the local noise variance, so that bits in a fade get low confidence.
  constexpr float kVarianceWindow[] = {0.04f, 0.06f, 0.08f, 0.1f, 0.12f, 0.1f, 0.12f, 0.1f, 0.08f, 0.06f, 0.04f};
  alignas(64) float sign_bits[SymbolSamples::kBufferSize], inner_bits[SymbolSamples::kBufferSize];
  for (int n = 0; n < count; n += kLanes) {
    const Vec variance =
        Filter(squared_errors + n - 5, kVarianceWindow, 11) * 0.7f + 0.6f * result.rms_error * result.rms_error;
    const Vec weight = 2 / (variance + 0.04f);
    const Vec value = Max(Min((Load(hertz + n) - offset) / hertz_per_level, Splat(3)), Splat(-3));
    Store(sign_bits + n, SoftLimit(weight * value));
    Store(inner_bits + n, SoftLimit(weight * (2 - Abs(value))));
  }
  for (int n = 0; n < count; ++n) soft[2 * n] = sign_bits[n], soft[2 * n + 1] = inner_bits[n];
  return result;
}

}  // namespace dibit
