// Loops over 16-bit speech.
#pragma once

#include "model.h"

namespace dibit::vocoder {

using ShortVec = int16_t __attribute__((vector_size(2 * kLanes)));

inline Vec LoadPcm(const int16_t* from) {
  ShortVec samples;
  std::memcpy(&samples, from, sizeof samples);
  return __builtin_convertvector(__builtin_convertvector(samples, IntVec), Vec);
}

// Rounds and saturates. The offset makes every value positive, so that truncation rounds down.
inline void StorePcm(int16_t* to, Vec samples) {
  const Vec raised = Min(Max(samples + 32768.5f, Vec{}), Splat(65535));
  const ShortVec rounded = __builtin_convertvector(__builtin_convertvector(raised, IntVec) - 32768, ShortVec);
  std::memcpy(to, &rounded, sizeof rounded);
}

struct Level {
  double peak;
  // Of the frames that are not pauses.
  double energy, frames;
};

// A frame with less than `pause_energy` is a pause.
inline Level MeasureLevel(const int16_t* samples, size_t frames, float pause_energy) {
  Level level{};
  Vec peaks{};
  for (size_t frame = 0; frame < frames; ++frame) {
    Vec squares{};
    for (int n = 0; n < kFrameSamples; n += kLanes, samples += kLanes) {
      const Vec values = LoadPcm(samples);
      squares += values * values;
      peaks = Max(peaks, Abs(values));
    }
    if (Sum(squares) >= pause_energy) level.energy += Sum(squares), ++level.frames;
  }
  level.peak = MaxLane(peaks);
  return level;
}

inline void Amplify(int16_t* samples, size_t frames, float gain) {
  for (size_t n = 0; n < frames * kFrameSamples; n += kLanes) StorePcm(samples + n, gain * LoadPcm(samples + n));
}

}  // namespace dibit::vocoder
