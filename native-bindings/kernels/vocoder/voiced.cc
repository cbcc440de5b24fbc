#include "voiced.h"

#include <numeric>

namespace dibit::vocoder {
namespace {

constexpr int kInterpolatedHarmonics = 7;

constexpr HalfSpan kFadeOut = Tabulate<kPaddedHalfSpan>(Window);
constexpr HalfSpan kFadeIn = Tabulate<kPaddedHalfSpan>([](int n) { return Window(n - kPaddedHalfSpan); });

float Wrap(double angle) { return angle - kTwoPi * std::floor(angle * (1 / kTwoPi) + 0.5); }

}  // namespace

// Harmonic l has l times the fundamental's phase. The upper three quarters get jitter, the more so in a noisy frame.
PerHarmonic VoicedSynthesiser::Phases(const Model& model, const Noise& noise) const {
  const int count = model.harmonics;
  const float jitter = 1 - std::accumulate(model.voiced.begin(), model.voiced.end(), 0) / std::max(1.f, float(count));
  PerHarmonic phases;
  for (int l = 1; l <= kMaxHarmonics; ++l) phases[l - 1] = l * fundamental_phase_;
  for (int l = count / 4 + 1; l <= count; ++l) phases[l - 1] += jitter * noise.Angle(l);
  return phases;
}

void VoicedSynthesiser::AddTo(Samples& output, const Model& model, const Noise& noise) {
  const double advance = kFrameSamples * (double(previous_.omega) + model.omega) / 2;
  fundamental_phase_ = Wrap(fundamental_phase_ + advance);
  HarmonicSeries current{model.omega, {}, Phases(model, noise)};
  for (int n = 0; n < kMaxHarmonics; ++n) current.amplitudes[n] = 2 * model.magnitudes[n] * model.voiced[n];

  HarmonicSeries fading_in = current;
  const float change = current.omega - previous_.omega;
  const bool steady = std::abs(change) < 0.1f * current.omega;
  unsigned interpolated = 0;
  for (int n = 0, l = 1; steady && l <= kInterpolatedHarmonics; ++n, ++l) {
    if (!was_voiced_[n] || !model.voiced[n]) continue;
    const float phase = previous_.phases[n];
    const float step = l * previous_.omega + Wrap(current.phases[n] - phase - l * advance) / kFrameSamples;
    AddChirp(output, {previous_.amplitudes[n], current.amplitudes[n], phase, step, l * change / (2 * kFrameSamples)});
    previous_.amplitudes[n] = fading_in.amplitudes[n] = 0;
    interpolated |= 1 << n;
  }
  if (interpolated != was_interpolated_) KeepTail(Evaluate(previous_));
  AddWeighted(output.data(), kFadeOut, tail_.data());
  const BothSides sum = Evaluate(fading_in);
  AddWeighted(output.end() - kPaddedHalfSpan, kFadeIn, sum.data());

  KeepTail(sum);
  previous_ = current;
  was_voiced_ = model.voiced;
  was_interpolated_ = interpolated;
}

void VoicedSynthesiser::KeepTail(const BothSides& sum) {
  std::copy_n(&sum[kPaddedHalfSpan], kPaddedHalfSpan, tail_.begin());
}

}  // namespace dibit::vocoder
