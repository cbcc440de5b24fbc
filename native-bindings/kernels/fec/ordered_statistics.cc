#include "ordered_statistics.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

namespace dibit {
namespace {

using Word = OrderedStatistics::Word;

// Early rejection: a candidate is not scored if it differs in more than about 1/kProbeDivisor of the kProbeBits most
// reliable non-pivot bits.
constexpr int kProbeBits = 48, kProbeDivisor = 4;

Word HardDecisions(const float* soft, int length) {
  Word word;
  for (int limb = 0; 64 * limb < length; ++limb) {
    uint64_t bits = 0;
    for (int n = std::min(64, length - 64 * limb) - 1; n >= 0; --n) bits = bits << 1 | (soft[64 * limb + n] < 0);
    word.limbs[limb] = bits;
  }
  return word;
}

std::vector<int> MostReliableFirst(const float* soft, int length) {
  // Non-negative floats sort like their bit patterns. The low eight bits are replaced by the position.
  std::vector<int> keys(length);
  std::memcpy(keys.data(), soft, length * sizeof(float));
  for (int n = 0; n < length; ++n) keys[n] = (keys[n] & 0x7fffff00) | n;
  std::sort(keys.begin(), keys.end(), std::greater<>());
  for (int& key : keys) key &= 0xff;
  return keys;
}

// Tracks the two best candidates. Each is given as its error pattern against the hard decisions.
class Candidates {
 public:
  Candidates(const float* soft, int length) : soft_(soft), length_(length) {}

  void Try(const Word& errors) {
    float cost = 0;
    for (int limb = 0; 64 * limb < length_ && cost < discrepancies.runner_up; ++limb) {
      for (uint64_t rest = errors.limbs[limb]; rest; rest &= rest - 1) {
        cost += std::abs(soft_[64 * limb + __builtin_ctzll(rest)]);
      }
    }
    discrepancies.runner_up = std::min(discrepancies.runner_up, std::max(cost, discrepancies.best));
    if (cost < discrepancies.best) discrepancies.best = cost, best = errors;
  }

  // Stopping rule (Taipale and Pursley, 1991). Any other codeword differs from the best in at least `distance` bits, so
  // it must contradict some hard decisions that the best agrees with. Returns true if even the least reliable of those
  // cost `margin` more than the best's discrepancy.
  bool ProveBest(int distance, float margin) {
    int needed = distance;
    for (const uint64_t limb : best.limbs) needed -= __builtin_popcountll(limb);
    if (needed <= 0) return false;
    const float enough = (discrepancies.best + margin) / needed;
    float weak[OrderedStatistics::kMaxLength];
    int count = 0;
    for (int n = 0; n < length_; ++n) {
      if (std::abs(soft_[n]) < 2 * enough && !best[n]) weak[count++] = std::abs(soft_[n]);
    }
    const int taken = std::min(count, needed);
    std::nth_element(weak, weak + taken, weak + count);
    const float bound = std::accumulate(weak, weak + taken, 2 * enough * (needed - taken));
    if (bound < discrepancies.best + margin) return false;
    discrepancies.runner_up = bound;
    return true;
  }

  Discrepancies discrepancies{INFINITY, INFINITY};
  Word best;

 private:
  const float* soft_;
  int length_;
};

// Tries every combination of `flips` rows among the first `width`. `pivot_cost` is the part of the discrepancy that
// lies in the pivots, which rules most candidates out before they are built.
struct Search {
  const std::vector<Word>& rows;
  const std::vector<uint64_t>& probes;
  // What flipping each row adds to `pivot_cost`.
  const std::vector<float>& flip_costs;
  int tolerance;
  float stop_margin;
  Candidates& candidates;

  void Flip(int flips, int width, const Word& errors, uint64_t probe, float pivot_cost) const {
    for (int row = flips - 1; row < width; ++row) {
      const float cost = pivot_cost + flip_costs[row];
      const auto [best, runner_up] = candidates.discrepancies;
      if (flips == 1 && cost >= std::min(runner_up, best + stop_margin)) continue;
      if (flips == 1 && __builtin_popcountll(probe ^ probes[row]) > tolerance) continue;
      Word flipped = errors;
      flipped.Add(rows[row]);
      flips == 1 ? candidates.Try(flipped) : Flip(flips - 1, row, flipped, probe ^ probes[row], cost);
    }
  }
};

}  // namespace

OrderedStatistics::OrderedStatistics(const uint8_t* rows, int dimension, const uint8_t* offset, int length,
                                     int distance, float stop_margin)
    : length_(length), distance_(distance), stop_margin_(stop_margin) {
  std::vector<Word> words(dimension);
  for (int n = 0; n < dimension * length; ++n) words[n / length].Add(n % length, rows[n]);
  for (int n = 0; n < length; ++n) offset_.Add(n, offset[n]);
  std::vector<int> positions(length);
  std::iota(positions.begin(), positions.end(), 0);
  basis_ = RowReduce(words, positions);
}

OrderedStatistics::Basis OrderedStatistics::RowReduce(std::vector<Word> rows,
                                                      const std::vector<int>& preference) const {
  Basis basis;
  for (const int position : preference) {
    const auto next = rows.begin() + basis.pivots.size();
    const auto found = std::find_if(next, rows.end(), [&](const Word& row) { return row[position]; });
    (found == rows.end() ? basis.non_pivots : basis.pivots).push_back(position);
    if (found == rows.end()) continue;
    const Word pivot = *found;
    *found = *next;
    for (Word& row : rows) row.Add(pivot, row[position]);
    *next = pivot;
  }
  rows.resize(basis.pivots.size());
  basis.rows = std::move(rows);
  return basis;
}

// The codeword that agrees with `decisions` at the pivots.
Word OrderedStatistics::Encode(const Basis& basis, const Word& decisions) const {
  Word wanted = decisions, word = offset_;
  wanted.Add(offset_);
  for (size_t n = 0; n < basis.rows.size(); ++n) word.Add(basis.rows[n], wanted[basis.pivots[n]]);
  return word;
}

Discrepancies OrderedStatistics::Decode(const float* soft, const float* guide, int order, uint8_t* bits) const {
  const Word hard = HardDecisions(soft, length_);
  const auto errors_of = [&](Word word) { return word.Add(hard), word; };

  // Fast path: on a strong signal the hard decisions are already a codeword, so no sorting is needed.
  Candidates candidates(soft, length_);
  candidates.Try(errors_of(Encode(basis_, hard)));
  if (!candidates.ProveBest(distance_, stop_margin_)) {
    Basis basis = RowReduce(basis_.rows, MostReliableFirst(guide, length_));
    const Word guided = HardDecisions(guide, length_);
    Word first = Encode(basis, guided);
    const Word errors = errors_of(first);
    candidates = Candidates(soft, length_);
    candidates.Try(errors);

    const int probe_bits = std::min<int>(kProbeBits, basis.non_pivots.size());
    const auto probe_of = [&](const Word& word) {
      uint64_t probe = 0;
      for (int n = 0; n < probe_bits; ++n) probe = probe << 1 | word[basis.non_pivots[n]];
      return probe;
    };
    std::reverse(basis.rows.begin(), basis.rows.end());
    std::vector<uint64_t> probes(basis.rows.size());
    std::transform(basis.rows.begin(), basis.rows.end(), probes.begin(), probe_of);
    first.Add(guided);

    float pivot_cost = 0;
    std::vector<float> flip_costs;
    for (auto pivot = basis.pivots.rbegin(); pivot != basis.pivots.rend(); ++pivot) {
      const float magnitude = std::abs(soft[*pivot]);
      pivot_cost += errors[*pivot] ? magnitude : 0;
      flip_costs.push_back(errors[*pivot] ? -magnitude : magnitude);
    }

    const Search search{basis.rows, probes, flip_costs, probe_bits / kProbeDivisor + 2, stop_margin_, candidates};
    for (int flips = 1; !candidates.ProveBest(distance_, stop_margin_) && flips <= order; ++flips) {
      search.Flip(flips, probes.size(), errors, probe_of(first), pivot_cost);
    }
  }
  const Word word = errors_of(candidates.best);
  for (int n = 0; n < length_; ++n) bits[n] = word[n];
  return candidates.discrepancies;
}

}  // namespace dibit
