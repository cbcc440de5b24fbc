#include "waveform_fit.h"

#include <algorithm>

#include "slicer.h"

namespace dibit {
namespace {

constexpr int kReach = 5, kTaps = 2 * kReach + 1;
// The share of its past that the phase reference keeps at each sample.
constexpr float kMemory = 0.88f;

// At the early and the late sample: the phase less the turns of symbols that are past, and its slope.
struct Pulses {
  float phase[2][kTaps], slope[2][kTaps];

  Pulses() {
    for (int half = 0; half < 2; ++half) {
      for (int tap = 0; tap < kTaps; ++tap) {
        const double time = kReach - tap + half / 2.0 - 0.25;
        phase[half][tap] = kRadiansPerLevel * (PhasePulse(time) - (tap < kReach));
        slope[half][tap] = kRadiansPerLevel * FrequencyPulse(time);
      }
    }
  }
};

// For each sample: what is left of it once the modulation is removed (re, im), then the phase and its slope.
void Demodulate(const SymbolSamples& samples, const float* levels, float deviation, Quad* out) {
  static const Pulses pulses;
  alignas(64) float padded[SymbolSamples::kRoom + kTaps] = {}, past[SymbolSamples::kRoom] = {};
  std::copy_n(levels, samples.count, padded + kReach);
  for (int n = 0; n < samples.count; ++n) past[n + 1] = past[n] + float(kRadiansPerLevel) * levels[n];

  for (int n = 0; n < samples.count; n += kLanes) {
    for (int half = 0; half < 2; ++half) {
      const Vec phase = Load(past + n) + Filter(padded + n, pulses.phase[half], kTaps);
      const Vec slope = deviation * Filter(padded + n, pulses.slope[half], kTaps);
      const ComplexVec rest = Load(half ? samples.late : samples.early, n) * Phasor(-deviation * phase);
      for (int lane = 0; lane < kLanes; ++lane) {
        out[2 * (n + lane) + half] = Quad{rest.re[lane], rest.im[lane], phase[lane], slope[lane]};
      }
    }
  }
}

}  // namespace

Correction FitWaveform(const SymbolSamples& samples, const float* levels, float deviation) {
  Quad values[2 * SymbolSamples::kRoom], before[2 * SymbolSamples::kRoom];
  Demodulate(samples, levels, deviation, values);
  const int first = 2 * kMargin, last = 2 * (samples.count - kMargin) - 1;

  // Running means from each side give every sample a reference that its own noise is no part of.
  before[first] = values[first];
  for (int n = first; n < last; ++n) before[n + 1] = kMemory * before[n] + (1 - kMemory) * values[n];
  Quad after = values[last], gradient{}, curvature = Quad{} + 1e-9f;
  Complex<float> turn{};
  for (int n = last; n >= first; --n) {
    const Quad around = (before[n] + after) / 2, detail = values[n] - around;
    const float error = values[n][1] * around[0] - values[n][0] * around[1];
    gradient += error * detail;
    curvature += (around[0] * around[0] + around[1] * around[1]) * detail * detail;
    turn = turn + Complex<float>{after[0], after[1]} * Complex<float>{before[n][0], -before[n][1]};
    after = kMemory * after + (1 - kMemory) * values[n];
  }
  const float symbols_apart = 1 / (1 - kMemory);  // the two means' centres of gravity
  const Quad step = gradient / curvature;
  return {-step[3], float(std::atan2(turn.im, turn.re) / symbols_apart * kSymbolRate / kTwoPi), step[2]};
}

}  // namespace dibit
