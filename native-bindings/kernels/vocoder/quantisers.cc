#include "quantisers.h"

namespace dibit::vocoder {

Quantisers::Indices Quantisers::ReadIndices(uint64_t bits) const {
  Indices indices;
  for (int field = 0; field < kFields; ++field) indices[field] = ReadField(bits, layout[field]);
  return indices;
}

Speech Quantisers::Dequantise(const Indices& indices) const {
  const auto copy_vector = [&](int shape, float* to) {
    std::copy_n(&shapes[shape][kShapeWidths[shape] * indices[kFirstShape + shape]], kShapeWidths[shape], to);
  };
  const Pitch& pitch = pitches[indices[kPitch]];
  Residual residual{pitch.block_lengths, gain_steps[indices[kGain]], {}, {}};
  copy_vector(0, residual.averages.data());
  copy_vector(1, residual.averages.data() + kShapeWidths[0]);
  for (int block = 0; block < kBlocks; ++block) copy_vector(2 + block, residual.details[block].data());
  return {pitch.silence, pitch.fundamental, pitch.silence ? 0 : voicings[indices[kVoicing]], residual};
}

}  // namespace dibit::vocoder
