// The quantisers of TIA-102.BABA-1. Their tables are in src/vocoder, where the encoder uses them too.
#pragma once

#include <vector>

#include "envelope.h"

namespace dibit::vocoder {

constexpr int kSpeechBits = 49;

// The value of the bits at `positions`, counted from the first of a frame's 49.
template <typename Positions>
int ReadField(uint64_t bits, const Positions& positions) {
  int value = 0;
  for (const int position : positions) value = value << 1 | (bits >> (kSpeechBits - 1 - position) & 1);
  return value;
}

// What a voice or silence frame says.
struct Speech {
  // A silence frame carries background noise, and is no predictor for the next frame.
  bool silence;
  // In cycles per sample.
  double fundamental;
  // One bit for each 500 Hz band, the lowest in bit 7, set if it is voiced.
  int voicing;
  Residual residual;
};

struct Quantisers {
  static constexpr int kShapes = 2 + kBlocks;
  static constexpr std::array<int, kShapes> kShapeWidths = {3, 4, 4, 4, 4, 4};

  enum Field { kPitch, kVoicing, kGain, kFirstShape, kFields = kFirstShape + kShapes };
  using Indices = std::array<int, kFields>;

  struct Pitch {
    bool silence;
    // Zero for an index that marks an erasure or a tone.
    double fundamental;
    std::array<int, kBlocks> block_lengths;
  };

  Indices ReadIndices(uint64_t bits) const;
  Speech Dequantise(const Indices& indices) const;

  // Each field's bit positions, the most significant first.
  std::array<std::vector<uint16_t>, kFields> layout;
  // Each has an entry for every value of its field.
  std::vector<Pitch> pitches;
  std::vector<uint8_t> voicings;
  std::vector<float> gain_steps;
  std::array<std::vector<float>, kShapes> shapes;
};

}  // namespace dibit::vocoder
