#include "sync_search.h"

#include <algorithm>

namespace dibit {
namespace {

// In Hz. Three bands cover ±4 kHz, each narrow enough to reject the adjacent channels.
constexpr double kBandCentres[] = {0, -2700, 2700};
constexpr double kMaxFrequency = 4000;
constexpr float kMinDifferentialScore = 0.13f;
constexpr double kMinCoherentScore = 0.25;
// A candidate with this differential score is tried with an echo too, and must then reach the second score.
constexpr double kMinDifferentialEchoScore = 0.3, kMinEchoScore = 0.75;
// The echo must explain this much more of the power.
constexpr double kMinEchoGain = 0.12;

double PhaseAt(const SyncPattern& levels, double time) {
  double sum = 0;
  for (int n = 0; n < kPatternSymbols; ++n) sum += levels[n] * PhasePulse(time - n);
  return kRadiansPerLevel * sum;
}

// Phase differences: early to late within a symbol, and late to the next symbol's early.
struct PhaseSteps {
  alignas(64) float re[2][SymbolSamples::kBufferSize] = {}, im[2][SymbolSamples::kBufferSize] = {};

  ComplexVec At(int half, int symbol) const { return {Load(re[half] + symbol), Load(im[half] + symbol)}; }
};

// Correlates with a pattern that starts at each of kLanes symbols from `first`, and with one half a symbol later.
std::array<ComplexVec, 2> CorrelateSteps(const PhaseSteps& steps, int first, const SyncPattern& within,
                                         const SyncPattern& between) {
  ComplexVec sums[2][2] = {}, even = steps.At(0, first);
  for (int n = 0; n < kPatternSymbols; ++n) {
    const ComplexVec odd = steps.At(1, first + n);
    sums[0][0] = sums[0][0] + even * Splat(within[n]);
    sums[0][1] = sums[0][1] + odd * Splat(between[n]);
    even = steps.At(0, first + n + 1);
    sums[1][0] = sums[1][0] + odd * Splat(within[n]);
    sums[1][1] = sums[1][1] + even * Splat(between[n]);
  }
  return {sums[0][0] + sums[0][1], sums[1][0] + sums[1][1]};
}

}  // namespace

SyncSearch::SyncSearch(const std::vector<SyncPattern>& patterns) {
  for (const SyncPattern& levels : patterns) {
    Template reference;
    float mean = 0, energy = 0;
    for (int n = 0; n < kPatternSymbols; ++n) {
      reference.early[n] = PhaseAt(levels, n - 0.25);
      reference.late[n] = PhaseAt(levels, n + 0.25);
      reference.within[n] = std::sin(reference.late[n] - reference.early[n]);
      reference.between[n] = n + 1 < kPatternSymbols ? std::sin(PhaseAt(levels, n + 0.75) - reference.late[n]) : 0;
      mean += (reference.within[n] + reference.between[n]) / (2 * kPatternSymbols);
      energy += reference.within[n] * reference.within[n] + reference.between[n] * reference.between[n];
    }
    for (SyncPattern* steps : {&reference.within, &reference.between}) {
      for (float& step : *steps) step = (step - mean) / std::sqrt(energy);
    }
    float slope_mean = 0, slope_power = 0;
    for (int n = 0; n < 2 * kPatternSymbols; ++n) {
      const float slope = PhaseAt(levels, n / 2.0) - PhaseAt(levels, n / 2.0 - 0.5);
      (n % 2 ? reference.late_slope : reference.early_slope)[n / 2] = slope;
      slope_mean += slope / (2 * kPatternSymbols), slope_power += slope * slope / (2 * kPatternSymbols);
    }
    for (SyncPattern* slopes : {&reference.early_slope, &reference.late_slope}) {
      for (float& slope : *slopes) slope = (slope - slope_mean) / std::sqrt(slope_power - slope_mean * slope_mean);
    }
    templates_.push_back(reference);
  }
}

std::vector<SyncMatch> SyncSearch::Find(Baseband& channel, double time, int count) {
  std::vector<SyncMatch> candidates, found;
  for (const double band : kBandCentres) FindCandidates(channel, time, count, band, candidates);
  for (const SyncMatch& candidate : candidates) {
    SyncMatch match = candidate;
    const bool found_alone = Refine(channel, match, kMinCoherentScore);
    if (!ImproveWithEcho(channel, candidate, match) && !found_alone) continue;
    match.deviation = std::abs(match.deviation);
    found.push_back(match);
  }
  return found;
}

void SyncSearch::FindCandidates(Baseband& channel, double time, int count, double band, std::vector<SyncMatch>& best) {
  const int symbols = count + kPatternSymbols + 2;
  channel.Tune(time, band, symbols, samples_);
  const float power = Dot(samples_.early.re.data(), samples_.early.re.data(), symbols) / symbols;
  if (power < 1e-20f) return;

  PhaseSteps steps;
  alignas(64) float energy[SymbolSamples::kBufferSize] = {};
  for (int n = 0; n + 1 < symbols; n += kLanes) {
    const ComplexVec late = Load(samples_.late, n);
    const ComplexVec products[2] = {late * Load(samples_.early, n).Conjugate(),
                                    Load(samples_.early, n + 1) * late.Conjugate()};
    Vec sum{};
    for (int half = 0; half < 2; ++half) {
      const ComplexVec step = products[half] * Splat(1 / power);
      Store(steps.re[half] + n, step.re);
      Store(steps.im[half] + n, step.im);
      sum += step.Power();
    }
    Store(energy + n, sum);
  }

  for (int n = 0; n < count; n += kLanes) {
    Vec total = Splat(1e-12f);
    for (int k = 0; k < kPatternSymbols; ++k) total += Load(energy + n + k);
    for (int pattern = 0; pattern < int(templates_.size()); ++pattern) {
      const auto sums = CorrelateSteps(steps, n, templates_[pattern].within, templates_[pattern].between);
      for (int half = 0; half < 2; ++half) {
        const ComplexVec sum = sums[half];
        const Vec score = sum.Power() / total;
        if (MaxLane(score) < kMinDifferentialScore) continue;
        for (int lane = 0; lane < std::min(kLanes, count - n); ++lane) {
          if (score[lane] < kMinDifferentialScore) continue;
          // The sum is ±j times the phase step of the frequency offset, which is under 90° within a band.
          const double sign = sum.im[lane] > 0 ? 1 : -1;
          const double frequency = band + std::atan2(-sign * sum.re[lane], sign * sum.im[lane]) * kSymbolRate / kPi;
          KeepBest(best, {pattern, time + n + lane + half / 2.0, frequency, sign, 1, score[lane]});
        }
      }
    }
  }
}

// Replaces `match` if the candidate fits much better with an echo.
bool SyncSearch::ImproveWithEcho(Baseband& channel, const SyncMatch& candidate, SyncMatch& match) {
  const double needed = std::max(kMinEchoScore, match.score + kMinEchoGain);
  if (candidate.score < kMinDifferentialEchoScore || needed > 1) return false;
  // Two paths that cancel at the centre leave the outer bands the best candidates. There the phase step is ambiguous
  // by half a turn, which is the inverted pattern 4.8 kHz away.
  SyncMatch alias = candidate;
  alias.frequency -= std::copysign(kSymbolRate, candidate.frequency), alias.deviation = -candidate.deviation;
  for (SyncMatch trial : {candidate, alias}) {
    trial.echoes = true;
    if (std::abs(trial.frequency) > kMaxFrequency) continue;
    if (Refine(channel, trial, kMinEchoScore - kMinEchoGain) && trial.score >= needed) return match = trial, true;
  }
  return false;
}

// A coarse frequency search, then parabolic refinement of each parameter in turn. A negative deviation means the
// inverted pattern.
bool SyncSearch::Refine(Baseband& channel, SyncMatch& match, double min_score) {
  match.score = Score(channel, match);
  double best_shift = 0;
  for (double shift = -900; shift <= 900; shift += 100) {
    const double score = Correlate(match, shift);
    if (score > match.score) match.score = score, best_shift = shift;
  }
  if (match.score < min_score) return false;
  match.frequency += best_shift;

  for (int pass = 0; pass < 2; ++pass) {
    for (const auto& [parameter, step] :
         {std::pair{&SyncMatch::frequency, 50.0}, {&SyncMatch::time, 0.25}, {&SyncMatch::deviation, 0.1}}) {
      SyncMatch below = match, above = match;
      below.*parameter -= step;
      above.*parameter += step;
      match.*parameter += step * ParabolicPeak(Score(channel, below), Score(channel, match), Score(channel, above));
    }
  }
  match.score = Score(channel, match);
  return true;
}

double SyncSearch::Score(Baseband& channel, const SyncMatch& match) {
  channel.Tune(match.time, match.frequency, kPatternSymbols, samples_);
  return Correlate(match, 0);
}

// A short echo adds a multiple of the waveform's derivative. When two paths cancel, little else is left.
double SyncSearch::Correlate(const SyncMatch& match, double shift) const {
  const Template& reference = templates_[match.pattern];
  const float deviation = match.deviation, radians_per_symbol = kTwoPi * shift / kSymbolRate;
  ComplexVec sum{}, echo{};
  Vec energy{};
  for (int n = 0; n < kPatternSymbols; n += kLanes) {
    const Vec drift = (LaneIndices() + float(n)) * radians_per_symbol;
    const ComplexVec early = Load(samples_.early, n) * Phasor(-deviation * Load(&reference.early[n]) - drift);
    const ComplexVec late =
        Load(samples_.late, n) * Phasor(-deviation * Load(&reference.late[n]) - drift - radians_per_symbol / 2);
    sum = sum + early + late;
    if (match.echoes) echo = echo + early * Load(&reference.early_slope[n]) + late * Load(&reference.late_slope[n]);
    energy += early.Power() + late.Power();
  }
  const auto power = [](ComplexVec lanes) { return Complex<double>{Sum(lanes.re), Sum(lanes.im)}.Power(); };
  return (power(sum) + (match.echoes ? power(echo) : 0)) / (2 * kPatternSymbols * (Sum(energy) + 1e-30));
}

}  // namespace dibit
