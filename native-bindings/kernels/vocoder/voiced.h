#pragma once

#include "noise.h"
#include "oscillators.h"

namespace dibit::vocoder {

// Low harmonics are interpolated in amplitude and phase between frames; the rest are cross-faded.
class VoicedSynthesiser {
 public:
  void AddTo(Samples& output, const Model& model, const Noise& noise);

 private:
  // Each harmonic's phase at the centre of the frame.
  PerHarmonic Phases(const Model& model, const Noise& noise) const;
  void KeepTail(const BothSides& sum);

  HarmonicSeries previous_{Model{}.omega, {}, {}};
  decltype(Model::voiced) was_voiced_{};
  // The previous frame's sum from its centre on, without the harmonics whose bits are set in `was_interpolated_`.
  HalfSpan tail_{};
  unsigned was_interpolated_ = 0;
  // At the centre of the latest frame.
  float fundamental_phase_ = 0;
};

}  // namespace dibit::vocoder
