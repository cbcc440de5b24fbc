#include "coherent_detector.h"

#include <algorithm>

#include "decisions.h"

namespace dibit {
namespace {

constexpr int kPhases = 32, kVectors = kPhases / kLanes;
constexpr double kRadiansPerPhase = kTwoPi / kPhases;
// Tails are cancelled for this many symbols on either side.
constexpr int kHalfSpan = 5, kTaps = 2 * kHalfSpan + 2;
// No probability falls below this, so that no product is denormal and a click cannot rule out the right path.
constexpr float kMinProbability = 1e-10f, kMinLogLikelihood = -23;

// A value for each phase, repeated so that any rotation can be loaded.
struct Circle {
  float values[2 * kPhases];

  void Set(int vector, Vec value) {
    Store(values + vector * kLanes, value), Store(values + kPhases + vector * kLanes, value);
  }
  Vec From(int phase) const { return Load(values + (phase & (kPhases - 1))); }
  // After one step of a random walk, which moves to each neighbour with the probability `spread`.
  Vec Spread(int phase, float spread) const {
    return (1 - 2 * spread) * From(phase) + spread * (From(phase - 1) + From(phase + 1));
  }
};

// Step n of the trellis covers the two samples between symbol n, the current one, and the next. A state's phase
// includes the current symbol's whole advance.
struct Step {
  Vec likelihoods[4][4][kVectors];  // by current and next symbol; they include the next one's prior
  Vec forward[4][kVectors];
};

// The time of each of a step's samples.
constexpr double kSampleTimes[2] = {0.25, 0.75};

// Rotates each step's samples, so that all that is left is the trellis's own model of the phase. In that model, symbol
// s advances the phase by `advance`·s.
void CancelTails(const SymbolSamples& samples, const float* levels, float unit, int advance, SplitComplex (&out)[2]) {
  alignas(64) float padded[SymbolSamples::kBufferSize + kTaps] = {}, offsets[SymbolSamples::kBufferSize] = {};
  std::copy_n(levels, samples.count, padded + kHalfSpan);
  for (int n = 0; n < samples.count; ++n)
    offsets[n + 1] = offsets[n] + unit * levels[n] - float(advance * kRadiansPerPhase) * (levels[n] + 3) / 2;
  for (int half = 0; half < 2; ++half) {
    float tails[kTaps] = {};
    for (int tap = 0; tap < kTaps; ++tap) {
      const int age = kHalfSpan - tap;
      if (age > 0 || age < -1) tails[tap] = unit * (PhasePulse(kSampleTimes[half] + age) - (age > 0));
    }
    for (int n = 0; n < samples.count; n += kLanes) {
      const ComplexVec sample = half ? Load(samples.early, n + 1) : Load(samples.late, n);
      Store(out[half], n, sample * Phasor(-Load(offsets + n) - Filter(padded + n, tails, kTaps)));
    }
  }
}

void ComputeLikelihoods(const SplitComplex (&samples)[2], int steps, float unit, int advance, const Quad* priors,
                        Step* out) {
  Complex<Quad> waveforms[4][2];  // conjugated; by current symbol and sample, with the next symbol in the lanes
  for (int n = 0; n < 32; ++n) {
    const int current = n / 8, half = n / 4 % 2, next = n % 4;
    const double time = kSampleTimes[half];
    const double phase = unit * (kLevels[current] * PhasePulse(time) + kLevels[next] * PhasePulse(time - 1)) -
                         advance * current * kRadiansPerPhase;
    waveforms[current][half].re[next] = std::cos(phase), waveforms[current][half].im[next] = -std::sin(phase);
  }
  ComplexVec phases[kVectors];
  for (int vector = 0; vector < kVectors; ++vector)
    phases[vector] = Phasor(float(kRadiansPerPhase) * (LaneIndices() + float(vector * kLanes)));

  for (int n = 0; n < steps; ++n) {
    const auto sample = [&](int half) {
      return Complex<Quad>{Quad{} + samples[half].re[n], Quad{} + samples[half].im[n]};
    };
    const Quad prior = priors[n + 1];
    const Quad bias =
        prior - std::max({prior[0], prior[1], prior[2], prior[3]}) - Sqrt(sample(0).Power()) - Sqrt(sample(1).Power());
    for (int current = 0; current < 4; ++current) {
      const Complex<Quad> sums = sample(0) * waveforms[current][0] + sample(1) * waveforms[current][1];
      for (int next = 0; next < 4; ++next) {
        for (int vector = 0; vector < kVectors; ++vector) {
          const Vec metric = sums.re[next] * phases[vector].re + sums.im[next] * phases[vector].im + bias[next];
          out[n].likelihoods[current][next][vector] = Exp(Max(metric, Splat(kMinLogLikelihood)));
        }
      }
    }
  }
}

void RunForward(Step* steps, int count, int advance, float spread) {
  for (auto& phases : steps[0].forward) std::fill_n(phases, kVectors, Splat(1));
  for (int n = 0; n < count; ++n) {
    const Step& step = steps[n];
    Circle sums[4];
    Vec total{};
    for (int next = 0; next < 4; ++next) {
      for (int vector = 0; vector < kVectors; ++vector) {
        Vec sum{};
        for (int current = 0; current < 4; ++current)
          sum += step.forward[current][vector] * step.likelihoods[current][next][vector];
        sums[next].Set(vector, sum);
        total += sum;
      }
    }
    const float scale = 1 / Sum(total);
    for (int next = 0; next < 4; ++next) {
      for (int vector = 0; vector < kVectors; ++vector)
        steps[n + 1].forward[next][vector] =
            scale * sums[next].Spread(vector * kLanes - advance * next, spread) + kMinProbability;
    }
  }
}

// Writes the probabilities of each symbol's four values, unnormalised.
void RunBackward(const Step* steps, int count, int advance, float spread, Quad* posteriors) {
  Circle backward[4];
  for (Circle& circle : backward) std::fill_n(circle.values, 2 * kPhases, 1);
  float scale = 1;
  for (int n = count - 1; n >= 0; --n) {
    const Step& step = steps[n];
    Vec ahead[4][kVectors], total{};
    for (int next = 0; next < 4; ++next) {
      for (int vector = 0; vector < kVectors; ++vector)
        ahead[next][vector] = scale * backward[next].Spread(vector * kLanes + advance * next, spread) + kMinProbability;
    }
    for (int current = 0; current < 4; ++current) {
      Vec posterior{};
      for (int vector = 0; vector < kVectors; ++vector) {
        Vec sum{};
        for (int next = 0; next < 4; ++next) sum += ahead[next][vector] * step.likelihoods[current][next][vector];
        backward[current].Set(vector, sum);
        total += sum, posterior += sum * step.forward[current][vector];
      }
      posteriors[n][current] = Sum(posterior);
    }
    scale = 1 / Sum(total);
  }
}

}  // namespace

void DetectCoherently(const SymbolSamples& samples, float deviation, float wander, const float* priors, float* levels,
                      float* soft) {
  static thread_local std::vector<Step> steps(kMaxSymbols);
  static thread_local SplitComplex rotated[2] = {SplitComplex(SymbolSamples::kBufferSize),
                                                 SplitComplex(SymbolSamples::kBufferSize)};
  const float unit = kRadiansPerLevel * deviation, spread = 0.5f * std::pow(wander / kRadiansPerPhase, 2);
  const int advance = std::lround(2 * unit / kRadiansPerPhase), count = samples.count - 1;
  const SymbolMetrics symbol_priors = PriorMetrics(priors, samples.count);
  Quad posteriors[kMaxSymbols];

  CancelTails(samples, levels, unit, advance, rotated);
  ComputeLikelihoods(rotated, count, unit, advance, symbol_priors.data(), steps.data());
  RunForward(steps.data(), count, advance, spread);
  RunBackward(steps.data(), count, advance, spread, posteriors);

  Decisions decisions;
  for (int symbol = 0; symbol < count; ++symbol) {
    const Quad p = posteriors[symbol];
    decisions.Set(symbol, Quad{std::log((p[2] + p[3]) / (p[0] + p[1])), std::log((p[1] + p[2]) / (p[0] + p[3]))});
  }
  // The trellis has no step for the last symbol, which keeps its level.
  decisions.Set(count, Quad{levels[count], 2 - std::abs(levels[count])});
  decisions.Write(samples.count, 1, priors, levels, soft);
}

}  // namespace dibit
