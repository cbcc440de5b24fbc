#include "sync_search.h"

#include <algorithm>

namespace dibit {
namespace {

// Three tunings cover ±4 kHz while each keeps the neighbouring channels out.
constexpr double kBands[] = {0, -2700, 2700};
constexpr float kLeastDifferential = 0.13f;
constexpr double kLeastCoherent = 0.25;

double PhaseAt(const Pattern& levels, double time) {
  double sum = 0;
  for (int n = 0; n < kPatternSymbols; ++n) sum += levels[n] * PhasePulse(time - n);
  return kRadiansPerLevel * sum;
}

}  // namespace

SyncSearch::SyncSearch(const std::vector<Pattern>& patterns) {
  for (const Pattern& levels : patterns) {
    Template shape;
    float mean = 0, energy = 0;
    for (int n = 0; n < kPatternSymbols; ++n) {
      shape.early[n] = PhaseAt(levels, n - 0.25);
      shape.late[n] = PhaseAt(levels, n + 0.25);
      shape.within[n] = std::sin(shape.late[n] - shape.early[n]);
      shape.between[n] = n + 1 < kPatternSymbols ? std::sin(PhaseAt(levels, n + 0.75) - shape.late[n]) : 0;
      mean += (shape.within[n] + shape.between[n]) / (2 * kPatternSymbols);
      energy += shape.within[n] * shape.within[n] + shape.between[n] * shape.between[n];
    }
    for (Pattern* steps : {&shape.within, &shape.between}) {
      for (float& step : *steps) step = (step - mean) / std::sqrt(energy);
    }
    templates_.push_back(shape);
  }
}

std::vector<Match> SyncSearch::Find(Channel& channel, double time, int count) {
  std::vector<Match> nominated, found;
  for (const double band : kBands) Nominate(channel, time, count, band, nominated);
  for (Match& match : nominated) {
    if (!Refine(channel, match)) continue;
    match.deviation = std::abs(match.deviation);
    found.push_back(match);
  }
  return found;
}

void SyncSearch::Nominate(Channel& channel, double time, int count, double band, std::vector<Match>& best) {
  const int symbols = count + kPatternSymbols + 2;
  channel.Tune(time, band, symbols, samples_);
  const float power = Dot(samples_.early.re.data(), samples_.early.re.data(), symbols) / symbols;
  if (power < 1e-20f) return;

  // The steps in phase within each symbol and on to the next.
  alignas(64) float re[2][SymbolSamples::kRoom] = {}, im[2][SymbolSamples::kRoom] = {};
  alignas(64) float energy[SymbolSamples::kRoom] = {};
  for (int n = 0; n + 1 < symbols; n += kLanes) {
    const ComplexVec late = Load(samples_.late, n);
    const ComplexVec steps[2] = {late * Load(samples_.early, n).Conjugate(),
                                 Load(samples_.early, n + 1) * late.Conjugate()};
    Vec sum{};
    for (int half = 0; half < 2; ++half) {
      const ComplexVec step{steps[half].re / power, steps[half].im / power};
      Store(re[half] + n, step.re);
      Store(im[half] + n, step.im);
      sum += step.Power();
    }
    Store(energy + n, sum);
  }

  for (int n = 0; n < count; n += kLanes) {
    Vec total = Splat(1e-12f);
    for (int k = 0; k < kPatternSymbols; ++k) total += Load(energy + n + k);
    for (int pattern = 0; pattern < int(templates_.size()); ++pattern) {
      const float *within = templates_[pattern].within.data(), *between = templates_[pattern].between.data();
      for (int half = 0; half < 2; ++half) {
        const auto correlate = [&](const auto& steps) {
          return Filter(steps[half] + n, within, kPatternSymbols) +
                 Filter(steps[1 - half] + n + half, between, kPatternSymbols);
        };
        const ComplexVec sum{correlate(re), correlate(im)};
        const Vec score = sum.Power() / total;
        for (int lane = 0; lane < std::min(kLanes, count - n); ++lane) {
          if (score[lane] < kLeastDifferential) continue;
          // The sum is ±j times the carrier's own step, which is less than a quarter turn within a band.
          const double sign = sum.im[lane] > 0 ? 1 : -1;
          const double frequency = band + std::atan2(-sign * sum.re[lane], sign * sum.im[lane]) * kSymbolRate / kPi;
          KeepBest(best, {pattern, time + n + lane + half / 2.0, frequency, sign, 1, score[lane]});
        }
      }
    }
  }
}

// Scans the frequency, then climbs in each parameter in turn. A negative deviation stands for the negative pattern.
bool SyncSearch::Refine(Channel& channel, Match& match) {
  match.score = Score(channel, match);
  double best_shift = 0;
  for (double shift = -900; shift <= 900; shift += 100) {
    const double score = Correlate(match, shift);
    if (score > match.score) match.score = score, best_shift = shift;
  }
  if (match.score < kLeastCoherent) return false;
  match.frequency += best_shift;

  for (int round = 0; round < 2; ++round) {
    for (const auto& [parameter, step] :
         {std::pair{&Match::frequency, 50.0}, {&Match::time, 0.25}, {&Match::deviation, 0.1}}) {
      Match below = match, above = match;
      below.*parameter -= step;
      above.*parameter += step;
      match.*parameter += step * Peak(Score(channel, below), Score(channel, match), Score(channel, above));
    }
  }
  match.score = Score(channel, match);
  return true;
}

double SyncSearch::Score(Channel& channel, const Match& match) {
  channel.Tune(match.time, match.frequency, kPatternSymbols, samples_);
  return Correlate(match, 0);
}

double SyncSearch::Correlate(const Match& match, double shift) const {
  const Template& shape = templates_[match.pattern];
  const float deviation = match.deviation, turn = kTwoPi * shift / kSymbolRate;
  ComplexVec sum{};
  Vec energy{};
  for (int n = 0; n < kPatternSymbols; n += kLanes) {
    const ComplexVec early = Load(samples_.early, n), late = Load(samples_.late, n);
    const Vec drift = (Ramp() + float(n)) * turn;
    sum = sum + early * Phasor(-deviation * Load(&shape.early[n]) - drift) +
          late * Phasor(-deviation * Load(&shape.late[n]) - drift - turn / 2);
    energy += early.Power() + late.Power();
  }
  return Complex<double>{Sum(sum.re), Sum(sum.im)}.Power() / (2 * kPatternSymbols * (Sum(energy) + 1e-30));
}

}  // namespace dibit
