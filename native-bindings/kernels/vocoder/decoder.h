// The half-rate MBE decoder of TIA-102.BABA-1, for one call: frame types, repeats and muting, then synthesis.
#pragma once

#include "../fec/voice_frame.h"
#include "attenuation.h"
#include "synthesiser.h"

namespace dibit::vocoder {

class Decoder {
 public:
  // Without `attenuates`, unsure and repeated frames keep their full level.
  explicit Decoder(bool attenuates) : attenuates_(attenuates) {}

  // Each writes `kFrameSamples` samples. An unreliable frame, an erasure and an unknown tone repeat the frame before.
  void Decode(const VoiceFrameCode::Content& content, const Quantisers& quantisers, int16_t* samples);
  // An estimate has already allowed for errors.
  void Decode(const Speech& estimate, Uncertainty uncertainty, int16_t* samples);

  // Those of the latest frame, if it was voice or silence and came as hard bits.
  const std::optional<Quantisers::Indices>& indices() const { return indices_; }

 private:
  void Synthesise(Frame& frame, int errors, Uncertainty uncertainty, int16_t* samples);

  const bool attenuates_;
  std::optional<Quantisers::Indices> indices_;
  // A running estimate of the channel's bit error rate.
  float error_rate_ = 0;
  // How many frames in a row have been repeats.
  int repeats_ = 0;
  Attenuation attenuation_;
  Synthesiser synthesiser_;
};

}  // namespace dibit::vocoder
