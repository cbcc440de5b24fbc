#include "slicer.h"

#include <algorithm>

namespace dibit {
namespace {

constexpr int kTaps = 2 * kMargin;

// The root raised cosine at two samples a symbol, for the values at the symbols and those between them.
struct MatchedFilter {
  float at[kTaps + 1], between[kTaps];

  // `lift` undoes the droop of a discriminator that averages over half a symbol.
  MatchedFilter(double lift, double gain) {
    const auto tap = [&](double t) {
      const double curvature = FrequencyPulse(t - 0.5) - 2 * FrequencyPulse(t) + FrequencyPulse(t + 0.5);
      return FrequencyPulse(t) - lift * curvature;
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
  const Vec size = Abs(value) > 2 ? Splat(3) : Splat(1);
  return value < 0 ? -size : size;
}

// An outlier is a click of the discriminator, and must not drag the estimates with it.
Vec Limited(Vec error) { return Max(Min(error, Splat(1.5f)), Splat(-1.5f)); }

}  // namespace

void Discriminate(const SymbolSamples& samples, float* hertz) {
  static const MatchedFilter filter(0.05, kSymbolRate / kPi);
  alignas(64) float within[SymbolSamples::kRoom] = {}, between[SymbolSamples::kRoom] = {};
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

Sliced Slice(const float* hertz, int count, float deviation, float* soft) {
  constexpr int kPad = 8;
  alignas(64) float level_room[SymbolSamples::kRoom + 2 * kPad] = {}, error_room[SymbolSamples::kRoom + 2 * kPad] = {};
  float *levels = level_room + kPad, *squared_errors = error_room + kPad;
  const auto inside = [&](int n, Vec value) { return Ramp() < float(count - n) ? value : Vec{}; };

  // Level and offset by least squares on the decisions.
  float unit = kHertzPerLevel * deviation, offset = 0;
  for (int round = 0; round < 2; ++round) {
    Vec level_sum{}, energy{}, error_sum{}, product{};
    for (int n = 0; n < count; n += kLanes) {
      const Vec value = (Load(hertz + n) - offset) / unit, level = inside(n, NearestLevel(value));
      const Vec error = inside(n, Limited(value - level));
      Store(levels + n, level);
      level_sum += level, energy += level * level, error_sum += error, product += error * level;
    }
    const float mean = Sum(level_sum) / count;
    const float gain = (Sum(product) - mean * Sum(error_sum)) / (Sum(energy) - mean * Sum(level_sum) + 20);
    offset += unit * (Sum(error_sum) / count - gain * mean);
    unit *= 1 + std::clamp(gain, -0.2f, 0.2f);
  }

  // Timing from the errors' likeness to the slope of the raised cosine (Mueller and Müller).
  constexpr float kSlope[] = {-0.24f, 0.43f, -0.96f, 0, 0.96f, -0.43f, 0.24f};
  Vec squares{}, likeness{}, slope_energy{};
  for (int n = 0; n < count; n += kLanes) {
    const Vec error = inside(n, Limited((Load(hertz + n) - offset) / unit - Load(levels + n)));
    const Vec slope = Filter(levels + n - 3, kSlope, 7);
    Store(squared_errors + n, error * error);
    squares += error * error, likeness += error * slope, slope_energy += slope * slope;
  }
  const Sliced sliced{{-Sum(likeness) / (Sum(slope_energy) + 20), offset, float(unit / kHertzPerLevel - deviation)},
                      std::sqrt(Sum(squares) / count)};

  // The noise round each symbol weighs its bits, so that a fade counts for little.
  constexpr float kNearby[] = {0.04f, 0.06f, 0.08f, 0.1f, 0.12f, 0.1f, 0.12f, 0.1f, 0.08f, 0.06f, 0.04f};
  alignas(64) float signs[SymbolSamples::kRoom], sizes[SymbolSamples::kRoom];
  for (int n = 0; n < count; n += kLanes) {
    const Vec variance = Filter(squared_errors + n - 5, kNearby, 11) * 0.7f + 0.6f * sliced.spread * sliced.spread;
    const Vec weight = 2 / (variance + 0.04f);
    const Vec value = Max(Min((Load(hertz + n) - offset) / unit, Splat(3)), Splat(-3));
    Store(signs + n, Tempered(weight * value));
    Store(sizes + n, Tempered(weight * (2 - Abs(value))));
  }
  for (int n = 0; n < count; ++n) soft[2 * n] = signs[n], soft[2 * n + 1] = sizes[n];
  return sliced;
}

}  // namespace dibit
