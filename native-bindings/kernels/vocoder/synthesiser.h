#pragma once

#include "smoothing.h"
#include "tones.h"
#include "unvoiced.h"
#include "voiced.h"

namespace dibit::vocoder {

// With neither speech nor a tone, the latest model is repeated.
struct Frame {
  std::optional<Speech> speech;
  std::optional<Tone> tone;
  // The factor for the magnitudes.
  float gain = 1;
  Errors errors{};
};

// Turns one call's frames into 8 kHz speech.
class Synthesiser {
 public:
  // Writes `kFrameSamples` samples.
  void Synthesise(const Frame& frame, int16_t* samples);

 private:
  void UpdateModel(const Frame& frame);
  void AddTone(Samples& output, const Tone& tone);

  Envelope predictor_;
  // The latest frame's, before any gain or enhancement.
  Model model_;
  Smoothing smoothing_;
  Noise noise_;
  UnvoicedSynthesiser unvoiced_;
  VoicedSynthesiser voiced_;
  std::array<double, 2> tone_phases_{-kTwoPi / 4, -kTwoPi / 4};
};

}  // namespace dibit::vocoder
