#pragma once

#include "pulse.h"

namespace dibit {

// The continuous-phase waveform of a run of symbols (clause 10.2.2), sampled at any rate and in any order.
// Symbol n is centred on time n.
class Modulator {
 public:
  // `envelope` has the amplitude at each symbol; beyond both ends it is zero.
  Modulator(std::vector<float> levels, std::vector<float> envelope);

  // Adds `count` interleaved IQ samples to `out`, `step` symbols apart from `time` on and `frequency` Hz up.
  void AddTo(float* out, size_t count, double time, double step, double frequency) const;

 private:
  double Phase(int64_t point) const;
  float Amplitude(int64_t symbol) const;

  std::vector<float> levels_, envelope_;
  std::vector<double> totals_;  // of the levels before each symbol
};

}  // namespace dibit
