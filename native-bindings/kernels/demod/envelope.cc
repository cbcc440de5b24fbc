#include "envelope.h"

#include <algorithm>

#include "slicer.h"

namespace dibit {
namespace {

constexpr int kReach = 12;
// The detector's max-log metrics are a little too sure of themselves.
constexpr float kCaution = 0.85f;

}  // namespace

Powers MeasurePowers(const SymbolSamples& samples) {
  const int count = (samples.count - 2 * kMargin - 1) / kLanes * kLanes;
  Vec sum{};
  for (int n = kMargin; n < kMargin + count; n += kLanes) {
    sum += Load(samples.early, n).Power() + Load(samples.late, n).Power();
  }
  const float mean = Sum(sum) / (2 * count);
  if (!(mean > 1e-20f)) return {0, 0};

  Vec squares{};
  for (int n = kMargin; n < kMargin + count; n += kLanes) {
    for (const Split* half : {&samples.early, &samples.late}) {
      const Vec change = (Load(*half, n + 1).Power() - Load(*half, n).Power()) / mean;
      squares += change * change;
    }
  }
  // The jitter is 2·carrier·noise + noise².
  const float jitter = std::clamp(Sum(squares) / (4 * count), 1e-4f, 1.f);
  const float carrier = mean * std::sqrt(1 - jitter);
  return {carrier, mean - carrier};
}

void Weigh(const SymbolSamples& samples, float noise, SymbolSamples& weighed) {
  static const Floats window = [] {
    Floats taps;
    for (int n = -kReach; n <= kReach; ++n)
      taps.push_back(float(kReach + 1 - std::abs(n)) / (kReach + 1) / (kReach + 1));
    return taps;
  }();
  const int count = weighed.count = samples.count;
  alignas(64) float room[SymbolSamples::kRoom + 2 * kReach] = {};
  float* power = room + kReach;
  for (int n = 0; n < count; n += kLanes) {
    Store(power + n, (Load(samples.early, n).Power() + Load(samples.late, n).Power()) / (2 * noise));
  }
  for (int n = 0; n < kReach; ++n) power[-1 - n] = power[n], power[count + n] = power[count - 1 - n];

  // Neighbouring samples share noise, so each tells less than an independent one would.
  const float gain = kCaution * 2 * Channel::kNoiseBandwidth / (2 * kSymbolRate) / std::sqrt(noise);
  for (int n = 0; n < count; n += kLanes) {
    const Vec weight = gain * Sqrt(Max(Filter(room + n, window.data(), 2 * kReach + 1) - 1, Splat(0.2f)));
    const ComplexVec early = Load(samples.early, n), late = Load(samples.late, n);
    Store(weighed.early, n, {early.re * weight, early.im * weight});
    Store(weighed.late, n, {late.re * weight, late.im * weight});
  }
}

}  // namespace dibit
