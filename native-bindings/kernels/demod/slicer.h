// The fast detector: FM discriminator, matched filter and four-level slicer.
#pragma once

#include "../dsp/channel.h"
#include "common.h"

namespace dibit {

// Extra symbols that the matched filter needs before its first output and after its last.
constexpr int kMargin = 5;

// Both write the matched filter's output in Hz for each symbol outside the margins: from IQ, and from audio.
void Discriminate(const SymbolSamples& samples, float* hertz);
void FilterAudio(const SymbolSamples& samples, double frequency, double scale, float* hertz);

struct SliceResult {
  Correction correction;
  // RMS distance from the nearest level. Levels are 2 apart.
  float rms_error;
  // The share of the symbols that are ±3.
  float outer_share;
};

// Writes two soft bits for each of `count` symbols.
SliceResult Slice(const float* hertz, int count, float deviation, float* soft);

}  // namespace dibit
