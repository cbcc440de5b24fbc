#include "envelope.h"

namespace dibit::vocoder {
namespace {

constexpr int kMaxCoefficients = 8, kPaddedBlockLength = 24;

// Inverse DCT weights by length, coefficient and position. Coefficients and positions beyond the length have none.
struct Cosines {
  alignas(64) float weights[kMaxBlockLength + 1][kMaxCoefficients][kPaddedBlockLength] = {};

  Cosines() {
    for (int length = 1; length <= kMaxBlockLength; ++length) {
      for (int k = 0; k < std::min(length, kMaxCoefficients); ++k) {
        for (int n = 0; n < length; ++n)
          weights[length][k][n] = (k ? 2 : 1) * std::cos(kTwoPi * k * (n + 0.5) / (2 * length));
      }
    }
  }
};

// Writes `length` values, then zeros up to a whole number of vectors.
template <size_t Count>
void InverseDct(const std::array<float, Count>& coefficients, int length, float* values) {
  static const Cosines cosines;
  for (int n = 0; n < length; n += kLanes) {
    Vec sum{};
    for (size_t k = 0; k < Count; ++k) sum += coefficients[k] * Load(&cosines.weights[length][k][n]);
    Store(values + n, sum);
  }
}

// Returns the number of harmonics.
int WriteResidualShape(const Residual& residual, float* shape) {
  std::array<float, 2 * kBlocks> coefficients{}, pairs;
  std::copy(residual.averages.begin(), residual.averages.end(), coefficients.begin() + 1);
  InverseDct(coefficients, pairs.size(), pairs.data());
  int harmonics = 0;
  for (int block = 0; block < kBlocks; harmonics += residual.block_lengths[block++]) {
    const float first = pairs[2 * block], second = pairs[2 * block + 1];
    const auto [a, b, c, d] = residual.details[block];
    const std::array<float, 6> dct{(first + second) / 2, (first - second) / (2 * std::sqrt(2.f)), a, b, c, d};
    InverseDct(dct, residual.block_lengths[block], shape + harmonics);
  }
  return harmonics;
}

}  // namespace

Envelope DecodeEnvelope(const Residual& residual, const Envelope& previous) {
  float shape[kMaxHarmonics + kLanes];
  const int harmonics = WriteResidualShape(residual, shape);

  // The previous levels by harmonic number, with the first and the last repeated.
  float earlier[kMaxHarmonics + 2];
  std::copy(previous.levels.begin(), previous.levels.end(), earlier + 1);
  earlier[0] = earlier[1];
  earlier[previous.harmonics + 1] = earlier[previous.harmonics];
  const float step = float(previous.harmonics) / harmonics;
  float sum = 0;
  for (int n = 0; n < harmonics; ++n) {
    const float position = (n + 1) * step;
    const int k = position;
    sum += shape[n] += kShapePrediction * (earlier[k] + (position - k) * (earlier[k + 1] - earlier[k]));
  }

  Envelope envelope{residual.gain_step + kGainPrediction * previous.gain, harmonics};
  const float offset = envelope.gain - 0.5f * std::log2(float(harmonics)) - sum / harmonics;
  for (int n = 0; n < harmonics; ++n) envelope.levels[n] = shape[n] + offset;
  return envelope;
}

}  // namespace dibit::vocoder
