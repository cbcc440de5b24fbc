#include "sequence_detector.h"

#include <algorithm>
#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "decisions.h"

namespace dibit {
namespace {

// A Quad's four lanes are indexed by the current symbol; arrays of Quads by the previous and the next symbol.
using ComplexQuad = Complex<Quad>;
using Branches = Quad[4][4];
// A Vec holds the Quads of this many values of the next symbol.
constexpr int kQuads = kLanes / 4;

Vec Repeat(Quad quad) {
#ifdef __AVX2__
  return _mm256_set_m128(quad, quad);
#else
  return quad;
#endif
}

// Fills each Quad of a Vec with one lane of `quad`, from `first` on.
Vec Broadcast(Quad quad, int first) {
  const auto lane = [&](int n) { return Quad{quad[n], quad[n], quad[n], quad[n]}; };
#ifdef __AVX2__
  return _mm256_set_m128(lane(first + 1), lane(first));
#else
  return lane(first);
#endif
}

ComplexVec Repeat(ComplexQuad quad) { return {Repeat(quad.re), Repeat(quad.im)}; }

constexpr int kOlderSymbols = 5, kHistories = 1 << 2 * kOlderSymbols;
constexpr double kSampleTimes[2] = {-0.25, 0.25};

// Residual intersymbol interference: how far the phase pulses of older symbols are from their final value, for each
// sample and symbol history.
struct ResidualIsi {
  float phase[kHistories][2] = {};

  ResidualIsi() {
    for (int sample = 0; sample < 2; ++sample) {
      for (int history = 0; history < kHistories; ++history) {
        for (int age = 0; age < kOlderSymbols; ++age) {
          const double residual = PhasePulse(kSampleTimes[sample] + 2 + age) - 1;
          phase[history][sample] += kRadiansPerLevel * kLevels[history >> 2 * age & 3] * residual;
        }
      }
    }
  }
};

// The conjugate waveform of each branch, and the rotation of the phase reference when a symbol leaves the state.
struct Waveforms {
  ComplexVec branch[4][4 / kQuads][2];
  ComplexVec rotation[4];

  Waveforms(float deviation, float memory) {
    const double unit = kRadiansPerLevel * deviation;
    const auto phasor = [](double angle) { return Complex<float>{std::cos(float(angle)), std::sin(float(angle))}; };
    for (int sample = 0; sample < 2; ++sample) {
      Complex<float> part[3][4];
      for (int n = 0; n < 12; ++n) {
        part[n / 4][n % 4] = phasor(-unit * kLevels[n % 4] * PhasePulse(kSampleTimes[sample] + 1 - n / 4));
      }
      for (int n = 0; n < 64; ++n) {
        const int previous = n / 16, current = n / 4 % 4, next = n % 4;
        const Complex<float> value = part[0][previous] * part[1][current] * part[2][next];
        ComplexVec& lanes = branch[previous][next / kQuads][sample];
        lanes.re[next % kQuads * 4 + current] = value.re;
        lanes.im[next % kQuads * 4 + current] = value.im;
      }
    }
    for (int previous = 0; previous < 4; ++previous) {
      const Complex<float> step = phasor(unit * kLevels[previous]);
      rotation[previous] = {Splat(memory * step.re), Splat(memory * step.im)};
    }
  }
};

struct Survivors {
  Quad metric[4] = {}, re[4] = {}, im[4] = {};
  Quad history[4] = {};  // Two bits per symbol, newest lowest. Floats hold them exactly and can share Transpose.
};

// The residual phases of four histories, for the early and the late sample.
std::pair<Quad, Quad> PhasesOf(const ResidualIsi& isi, IntQuad histories, float deviation) {
  using Pairs = double __attribute__((vector_size(16)));
  double pairs[4];
  for (int n = 0; n < 4; ++n) std::memcpy(&pairs[n], isi.phase[histories[n]], sizeof(double));
  const Quad low = Quad(Pairs{pairs[0], pairs[1]}), high = Quad(Pairs{pairs[2], pairs[3]});
  return {deviation * DIBIT_SHUFFLE(IntQuad, low, high, 0, 2, 4, 6),
          deviation * DIBIT_SHUFFLE(IntQuad, low, high, 1, 3, 5, 7)};
}

// A symbol's two samples as each survivor sees them, without the ISI of its own history.
struct CorrectedSamples {
  ComplexQuad early[4], late[4];

  CorrectedSamples(const Survivors& survivors, const SymbolSamples& samples, int symbol, float deviation) {
    static const ResidualIsi isi;
    const auto cancel = [&](const SplitComplex& from, Quad x) {
      return ComplexQuad{from.re[symbol] - Quad{}, from.im[symbol] - Quad{}} * ComplexQuad{1 - 0.5f * x * x, -x};
    };
    std::pair<Quad, Quad> phases[4];
    for (int n = 0; n < 4; ++n)
      phases[n] = PhasesOf(isi, __builtin_convertvector(survivors.history[n], IntQuad), deviation);
    for (int n = 0; n < 4; ++n) {
      early[n] = cancel(samples.early, phases[n].first);
      late[n] = cancel(samples.late, phases[n].second);
    }
  }
};

// Each stage is done for all branches before the next begins, so that the CPU can overlap their long latencies.
Survivors Extend(const Survivors& from, const CorrectedSamples& samples, const Waveforms& waveforms, Quad next_priors,
                 Branches& branch_metrics) {
  constexpr int kVecs = 4 / kQuads;
  Quad magnitudes[4];
  for (int n = 0; n < 4; ++n) magnitudes[n] = Sqrt(ComplexQuad{from.re[n], from.im[n]}.Power());

  ComplexVec sums[4][kVecs];
#pragma GCC unroll 4
  for (int previous = 0; previous < 4; ++previous) {
    const ComplexVec reference = Repeat(ComplexQuad{from.re[previous], from.im[previous]});
    const ComplexVec early = Repeat(samples.early[previous]), late = Repeat(samples.late[previous]);
#pragma GCC unroll 4
    for (int next = 0; next < kVecs; ++next) {
      const ComplexVec* waveform = waveforms.branch[previous][next];
      sums[previous][next] = MultiplyAdd(late, waveform[1], MultiplyAdd(early, waveform[0], reference));
    }
  }
  Vec lengths[4][kVecs];
#pragma GCC unroll 16
  for (int n = 0; n < 4 * kVecs; ++n) lengths[n / kVecs][n % kVecs] = Sqrt(sums[n / kVecs][n % kVecs].Power());

  Vec metrics[kVecs] = {}, re[kVecs] = {}, im[kVecs] = {}, histories[kVecs] = {};
#pragma GCC unroll 4
  for (int previous = 0; previous < 4; ++previous) {
    const IntQuad older = __builtin_convertvector(from.history[previous], IntQuad);
    const Vec magnitude = Repeat(magnitudes[previous]), before = Repeat(from.metric[previous]);
    const Vec history = Repeat(__builtin_convertvector((older << 2 | previous) & (kHistories - 1), Quad));
#pragma GCC unroll 4
    for (int next = 0; next < kVecs; ++next) {
      const Vec branch = lengths[previous][next] + (Broadcast(next_priors, next * kQuads) - magnitude);
      std::memcpy(&branch_metrics[previous][next * kQuads], &branch, sizeof branch);
      const Vec metric = before + branch;
      const ComplexVec rotated = sums[previous][next] * waveforms.rotation[previous];
      const IntVec wins = previous == 0 ? IntVec{} - 1 : metric > metrics[next];
      metrics[next] = previous == 0 ? metric : Max(metric, metrics[next]);
      re[next] = wins ? rotated.re : re[next];
      im[next] = wins ? rotated.im : im[next];
      histories[next] = wins ? history : histories[next];
    }
  }
  Survivors to;
  std::memcpy(to.metric, metrics, sizeof metrics);
  std::memcpy(to.re, re, sizeof re);
  std::memcpy(to.im, im, sizeof im);
  std::memcpy(to.history, histories, sizeof histories);
  // The current symbol becomes the previous, and the next the current.
  for (auto* rows : {&to.metric, &to.re, &to.im, &to.history}) Transpose(*rows);
  return to;
}

}  // namespace

void DetectSequence(const SymbolSamples& samples, float deviation, float memory, const float* priors, float* levels,
                    float* soft) {
  const Waveforms waveforms(deviation, memory);
  const auto inside = [&](int symbol) { return symbol >= kMargin && symbol < samples.count - kMargin; };
  Quad forward[kMaxSymbols][4];
  Branches branch_metrics[kMaxSymbols];

  Survivors survivors;
  for (int symbol = 0; symbol < samples.count; ++symbol) {
    std::copy_n(survivors.metric, 4, forward[symbol]);
    const Quad next_priors = priors && inside(symbol + 1) ? SymbolPriors(priors + 2 * (symbol + 1 - kMargin)) : Quad{};
    const CorrectedSamples corrected(survivors, samples, symbol, deviation);
    survivors = Extend(survivors, corrected, waveforms, next_priors, branch_metrics[symbol]);
  }

  Quad backward[4] = {};
  Decisions decisions;
  for (int symbol = samples.count - 1; symbol >= 0; --symbol) {
    Transpose(backward);
    const Quad ahead[4] = {backward[0], backward[1], backward[2], backward[3]};
    Quad best = Quad{} - 1e30f;
    for (int previous = 0; previous < 4; ++previous) {
      const Quad* metrics = branch_metrics[symbol][previous];
      backward[previous] =
          Max(Max(metrics[0] + ahead[0], metrics[1] + ahead[1]), Max(metrics[2] + ahead[2], metrics[3] + ahead[3]));
      best = Max(best, forward[symbol][previous] + backward[previous]);
    }
    decisions.Set(symbol, BitsOf(best));
  }
  decisions.Write(samples.count, 1, priors, levels, soft);
}

}  // namespace dibit
