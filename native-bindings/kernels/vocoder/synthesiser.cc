#include "synthesiser.h"

#include "enhancement.h"
#include "pcm.h"

namespace dibit::vocoder {
namespace {

// 2^x within 4e-6, for x limited to ±30.
Vec Exp2(Vec x) {
  x = Min(Max(x, Splat(-30)), Splat(30));
  const IntVec biased = __builtin_convertvector(x + 127.5f, IntVec);
  const Vec f = (x - __builtin_convertvector(biased - 127, Vec)) * kLn2;
  return Vec(biased << 23) * (1 + f * (1 + f * (0.5f + f * (1.f / 6 + f * (1.f / 24 + f * (1.f / 120))))));
}

Model ModelOf(const Speech& speech, const Envelope& envelope) {
  Model model{float(kTwoPi * speech.fundamental), envelope.harmonics};
  // Gives an unvoiced band the same power as a voiced harmonic of the same level.
  const float unvoiced_scale = 0.2046f / std::sqrt(model.omega);
  for (int n = 0; n < kMaxHarmonics; ++n) {
    const int voiced =
        (speech.voicing << std::min(int(16 * (n + 1) * speech.fundamental), 8) >> 7) & (n < model.harmonics);
    model.voiced[n] = voiced;
    model.magnitudes[n] = voiced ? 1 : n < model.harmonics ? unvoiced_scale : 0;
  }
  for (int n = 0; n < model.harmonics; n += kLanes) {
    Store(&model.magnitudes[n], Load(&model.magnitudes[n]) * Exp2(Load(&envelope.levels[n])));
  }
  return model;
}

}  // namespace

void Synthesiser::UpdateModel(const Frame& frame) {
  if (frame.tone) model_.magnitudes.fill(0);
  if (!frame.speech) return;
  const Envelope envelope = DecodeEnvelope(frame.speech->residual, predictor_);
  if (!frame.speech->silence) predictor_ = envelope;
  model_ = ModelOf(*frame.speech, envelope);
}

void Synthesiser::Synthesise(const Frame& frame, int16_t* samples) {
  UpdateModel(frame);
  Model model = model_;
  Scale(model.magnitudes, frame.gain);
  EnhanceFormants(model);
  smoothing_.Apply(model, frame.errors);
  Samples mix{};
  unvoiced_.AddTo(mix, model, noise_);
  voiced_.AddTo(mix, model, noise_);
  if (frame.tone) AddTone(mix, *frame.tone);
  noise_.Advance();
  for (int n = 0; n < kFrameSamples; n += kLanes) StorePcm(samples + n, Load(&mix[n]));
}

void Synthesiser::AddTone(Samples& output, const Tone& tone) {
  for (size_t n = 0; n < tone.size(); ++n) {
    const auto [amplitude, omega] = tone[n];
    if (amplitude == 0) continue;
    AddChirp(output, {amplitude, amplitude, float(tone_phases_[n]), omega, 0});
    tone_phases_[n] = std::fmod(tone_phases_[n] + double(omega) * kFrameSamples, kTwoPi);
  }
}

}  // namespace dibit::vocoder
