#include "unvoiced.h"

#include "../dsp/fft.h"

namespace dibit::vocoder {
namespace {

constexpr int kFftSize = 256;
// The factor 2 accounts for the negative frequencies, which are zeroed: only the real part is used.
constexpr float kNoiseGain = 2 * 146.64f / kFftSize;

constexpr auto kWindow = Tabulate<2 * kPaddedHalfSpan>([](int n) { return Window(n - kPaddedHalfSpan); });

constexpr float OverlapWeight(int offset) {
  const float own = Window(offset), other = Window(kFrameSamples - offset);
  return own / (own * own + other * other);
}
constexpr HalfSpan kOverlapOut = Tabulate<kPaddedHalfSpan>(OverlapWeight);
constexpr HalfSpan kOverlapIn = Tabulate<kPaddedHalfSpan>([](int n) { return OverlapWeight(kPaddedHalfSpan - n); });

bool HasNoise(const Model& model) {
  for (int n = 0; n < model.harmonics; ++n) {
    if (!model.voiced[n] && model.magnitudes[n] > 0) return true;
  }
  return false;
}

// Gives each unvoiced harmonic's bins its magnitude, and clears all others.
void ShapeSpectrum(SplitComplex& spectrum, const Model& model) {
  const float bins_per_harmonic = model.omega * float(kFftSize / kTwoPi);
  const auto first_bin = [&](int n) { return std::min(int(std::ceil((n + 0.5f) * bins_per_harmonic)), kFftSize / 2); };
  float *re = spectrum.re.data(), *im = spectrum.im.data();
  std::array<float, kFftSize> gains{};
  for (int n = 0; n < model.harmonics; ++n) {
    if (model.voiced[n]) continue;
    const int from = first_bin(n), to = first_bin(n + 1);
    float power = 1e-6f;
    for (int bin = from; bin < to; ++bin) power += re[bin] * re[bin] + im[bin] * im[bin];
    std::fill(&gains[from], &gains[to], kNoiseGain * model.magnitudes[n] * std::sqrt((to - from) / power));
  }
  for (int bin = 0; bin < kFftSize; ++bin) re[bin] *= gains[bin], im[bin] *= gains[bin];
}

// Returns the centre of the frame's noise, which stays valid until this thread's next call.
const float* ShapedNoise(const Model& model, const Noise& noise) {
  thread_local struct {
    Fft fft{kFftSize};
    SplitComplex data{kFftSize};
  } scratch;
  auto& [fft, data] = scratch;
  std::fill(data.re.begin(), data.re.end(), 0.f);
  std::fill(data.im.begin(), data.im.end(), 0.f);
  // The shift from the standard's centre at index 0 is undone by the inverse transform.
  const float* white = noise.centre() - kPaddedHalfSpan;
  for (size_t n = 0; n < kWindow.size(); ++n) data.re[n] = kWindow[n] * white[n];
  fft.Forward(data);
  ShapeSpectrum(data, model);
  fft.Inverse(data);
  return &data.re[kPaddedHalfSpan];
}

}  // namespace

void UnvoicedSynthesiser::AddTo(Samples& output, const Model& model, const Noise& noise) {
  AddWeighted(output.data(), kOverlapOut, tail_.data());
  if (!HasNoise(model)) return tail_.fill(0);
  const float* centre = ShapedNoise(model, noise);
  AddWeighted(output.end() - kPaddedHalfSpan, kOverlapIn, centre - kPaddedHalfSpan);
  std::copy_n(centre, kPaddedHalfSpan, tail_.begin());
}

}  // namespace dibit::vocoder
