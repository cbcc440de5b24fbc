#include "equaliser.h"

#include <algorithm>

#include "decisions.h"
#include "multipath.h"

namespace dibit {
namespace {

// A state is the newest symbols, two bits each, newest lowest.
constexpr int kStates = 16, kVectors = kStates / kLanes;
// Symbols whose phase pulses have not settled. The waveform depends on these and on the branch's symbol.
constexpr int kRecentSymbols = 7;
constexpr int kPoints = kEchoTaps + 1;
// The branch's symbol is this many symbols after the one that the pair of samples follows.
constexpr int kLead = 2;
// A pass has its full weight after this many symbols.
constexpr float kLearningSymbols = 20;
// Soft bits are divided by the better pass's mean error, but by no less than this: the model is never exact.
constexpr float kMinMeanError = 0.5f;
constexpr float kLlrScale = 0.7f;

// The log-likelihood of each of the four values of each symbol.

// One survivor in each lane.
struct Survivors {
  Vec metric, errors;
  Vec settled_phase, recent_levels[kRecentSymbols];
  MultipathEstimate multipath;

  void CopyLane(int lane, const Survivors& from, int from_lane) {
    for (size_t field = 0; field < sizeof *this; field += sizeof(Vec)) {
      std::memcpy(reinterpret_cast<char*>(this) + field + sizeof(float) * lane,
                  reinterpret_cast<const char*>(&from) + field + sizeof(float) * from_lane, sizeof(float));
    }
  }
};

class Trellis {
 public:
  explicit Trellis(float deviation) : model_(Splat(kOuterTapPower)), unit_(kRadiansPerLevel * deviation) {
    for (int point = 0; point < kPoints; ++point) {
      const double time = (point - kEchoTaps / 2) / 2.0 + 0.25 - kLead;
      for (int age = 0; age < kRecentSymbols; ++age) pulse_[point][age] = unit_ * PhasePulse(time + 1 + age);
      for (int symbol = 0; symbol < 4; ++symbol)
        branch_[symbol][point] = Phasor(Splat(unit_ * kLevels[symbol] * PhasePulse(time)));
    }
  }

  // One pass over the samples. `priors` and the result are indexed by symbol.
  SymbolMetrics Detect(const SamplePairs& samples, const SymbolMetrics& priors) {
    for (Survivors& each : survivors_) each = Survivors(), each.multipath = MultipathEstimate(model_);
    // The first steps only fill the states with symbols.
    for (int symbol = 0; symbol < kLead; ++symbol) Extend(symbol, nullptr, priors[symbol]);
    for (int n = 0; n < samples.count; ++n) Extend(n + kLead, &samples.pairs[n], priors[n + kLead]);
    return TraceBack(samples.count + kLead);
  }

  // The best survivor's errors, where 1 is what the model expects.
  float MeanError(int count) const {
    int best = 0;
    for (int state = 0; state < kStates; ++state) {
      if (survivors_[state / kLanes].metric[state % kLanes] > survivors_[best / kLanes].metric[best % kLanes])
        best = state;
    }
    return survivors_[best / kLanes].errors[best % kLanes] / (2 * count);
  }

 private:
  void Extend(int step, const Complex<float> (*pair)[2], Quad priors) {
    Survivors candidates[4][kVectors];
    for (int vector = 0; vector < kVectors; ++vector) {
      const Survivors& from = survivors_[vector];
      Store(&forward_[step][vector * kLanes], from.metric);
      ComplexVec past[kPoints];
      for (int point = 0; point < kPoints; ++point) {
        Vec phase = from.settled_phase;
        for (int age = 0; age < kRecentSymbols; ++age) phase += from.recent_levels[age] * pulse_[point][age];
        past[point] = Phasor(phase);
      }
      for (int symbol = 0; symbol < 4; ++symbol) {
        Survivors& to = candidates[symbol][vector];
        ComplexVec waveform[kPoints];
        for (int point = 0; point < kPoints; ++point) waveform[point] = past[point] * branch_[symbol][point];
        to.multipath = from.multipath;
        to.errors = from.errors;
        const Vec metric = priors[symbol] - (pair ? to.multipath.Update(model_, *pair, waveform, to.errors) : Vec{});
        Store(&branch_metrics_[step][symbol][vector * kLanes], metric);
        to.metric = from.metric + metric;
        to.settled_phase = from.settled_phase + unit_ * from.recent_levels[kRecentSymbols - 1];
        to.recent_levels[0] = Splat(kLevels[symbol]);
        for (int age = 1; age < kRecentSymbols; ++age) to.recent_levels[age] = from.recent_levels[age - 1];
      }
    }
    for (int state = 0; state < kStates; ++state) {
      const Survivors* rivals = candidates[state % 4];
      const auto metric = [&](int from) { return rivals[from / kLanes].metric[from % kLanes]; };
      int best = state / 4;
      for (int from = best + kStates / 4; from < kStates; from += kStates / 4)
        best = metric(from) > metric(best) ? from : best;
      survivors_[state / kLanes].CopyLane(state % kLanes, rivals[best / kLanes], best % kLanes);
    }
  }

  // A max-log backward pass over the stored metrics.
  SymbolMetrics TraceBack(int steps) const {
    SymbolMetrics result{};
    Quad backward[kStates / 4] = {};
    for (int step = steps - 1; step >= 0; --step) {
      Quad earlier[kStates / 4], best = Quad{} - 1e30f;
      for (int state = 0; state < kStates; ++state) {
        const auto& metrics = branch_metrics_[step];
        const Quad ahead = Quad{metrics[0][state], metrics[1][state], metrics[2][state], metrics[3][state]} +
                           backward[state % (kStates / 4)];
        earlier[state / 4][state % 4] = std::max({ahead[0], ahead[1], ahead[2], ahead[3]});
        best = Max(best, ahead + forward_[step][state]);
      }
      std::copy_n(earlier, kStates / 4, backward);
      result[step] = best - std::max({best[0], best[1], best[2], best[3]});
    }
    return result;
  }

  const MultipathModel model_;
  const float unit_;  // radians per level
  float pulse_[kPoints][kRecentSymbols];
  ComplexVec branch_[4][kPoints];
  Survivors survivors_[kVectors];
  float forward_[kMaxSymbols + 1][kStates], branch_metrics_[kMaxSymbols + 1][4][kStates];
};

// The conjugate of a signal that is played backwards has the same symbols in reverse order.
void Reverse(SamplePairs& samples) {
  std::reverse(samples.pairs, samples.pairs + samples.count);
  for (int n = 0; n < samples.count; ++n) {
    auto& pair = samples.pairs[n];
    std::swap(pair[0], pair[1]);
    for (Complex<float>& sample : pair) sample = sample.Conjugate();
  }
}

}  // namespace

void Equalise(const SymbolSamples& tuned, float deviation, const float* priors, float* levels, float* soft) {
  const int count = tuned.count;
  SymbolMetrics symbol_priors = PriorMetrics(priors, count);

  SamplePairs samples(tuned);
  Trellis trellis(deviation);
  const SymbolMetrics forward = trellis.Detect(samples, symbol_priors);
  const float forward_error = trellis.MeanError(samples.count);
  Reverse(samples);
  std::reverse(symbol_priors.begin(), symbol_priors.begin() + count);
  const SymbolMetrics backward = trellis.Detect(samples, symbol_priors);
  const float backward_error = trellis.MeanError(samples.count);
  const float scale = kLlrScale / std::max(std::min(forward_error, backward_error), kMinMeanError);
  // One pass may fail to learn the channel at all, so the one with the smaller errors counts for more.
  const float error_ratio = backward_error / (forward_error + 1e-30f);

  Decisions decisions;
  for (int symbol = 0; symbol < count; ++symbol) {
    const int mirrored = count - 1 - symbol;
    const float forward_weight = std::min((symbol + 1) / kLearningSymbols, 1.f) * error_ratio * error_ratio;
    const float backward_weight = std::min((mirrored + 1) / kLearningSymbols, 1.f);
    const Quad bits = (forward_weight * BitsOf(forward[symbol]) + backward_weight * BitsOf(backward[mirrored])) /
                      (forward_weight + backward_weight);
    decisions.Set(symbol, bits);
  }
  decisions.Write(count, scale, priors, levels, soft);
}

}  // namespace dibit
