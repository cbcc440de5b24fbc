#pragma once

namespace dibit {

// A word's discrepancy is the sum of |soft bit| over the places where it differs from the hard decisions. The least
// discrepancy is the greatest likelihood.
struct Decision {
  float discrepancy;
  // Of the second best word found, or a lower bound for all other words.
  float runner_up;
};

}  // namespace dibit
