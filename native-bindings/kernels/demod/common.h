// Types and helpers shared by the detectors and the sync searches.
#pragma once

#include <array>
#include <vector>

#include "../dsp/simd.h"

namespace dibit {

// Symbols are numbered 0 to 3, from the lowest frequency to the highest.
constexpr float kLevels[4] = {-3, -1, 1, 3};

// The limit on any soft bit's magnitude. Real channels have clicks and interference that the noise model omits.
constexpr float kMaxLlr = 20;

template <typename V>
V SoftLimit(V soft) {
  return soft / Sqrt(1 + soft * soft * (1 / (kMaxLlr * kMaxLlr)));
}

// Converts the LLRs of a dibit to a metric for each of the four symbols.
inline Quad SymbolPriors(const float* bits) { return bits[0] * Quad{-1, -1, 0, 0} + bits[1] * Quad{-1, 0, 0, -1}; }

// The reverse: the LLRs of the dibit, in the first two lanes.
inline Quad BitsOf(Quad metrics) {
  return Quad{Max(metrics[2], metrics[3]) - Max(metrics[0], metrics[1]),
              Max(metrics[1], metrics[2]) - Max(metrics[0], metrics[3])};
}

// Corrections to add to the timing, frequency and deviation that the symbols were detected with.
struct Correction {
  float time = 0;       // symbols
  float frequency = 0;  // Hz
  float deviation = 0;  // fraction of nominal
};

// The symbol levels of a sync pattern. A search also finds the inverted pattern.
constexpr int kPatternSymbols = 24;
using SyncPattern = std::array<float, kPatternSymbols>;

struct SyncMatch {
  int pattern;
  double time;  // of the pattern's first symbol
  double frequency;
  double deviation;
  double scale;         // discriminator audio units per Hz
  double score;         // squared normalised correlation
  bool echoes = false;  // It matches only with an echo, which the score includes.
};

// Keeps the two best matches that are more than one symbol apart.
inline void KeepBest(std::vector<SyncMatch>& best, const SyncMatch& match) {
  for (SyncMatch& other : best) {
    if (other.time - match.time > 1 || match.time - other.time > 1) continue;
    if (match.score > other.score) other = match;
    return;
  }
  if (best.size() < 2) return best.push_back(match);
  SyncMatch& worst = best[best[1].score < best[0].score];
  if (match.score > worst.score) worst = match;
}

// Parabolic interpolation: the peak's offset from the middle of three evenly spaced values, clamped to ±1 step.
inline double ParabolicPeak(double before, double at, double after) {
  const double curvature = 2 * at - before - after, slope = (after - before) / 2;
  if (curvature > slope && curvature > -slope) return slope / curvature;
  return (slope > 0) - (slope < 0);
}

}  // namespace dibit
