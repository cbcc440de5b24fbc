#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

namespace dibit {

// Transfers on their way to JavaScript. Bounded; what it drops, it counts. The owner locks.
class SampleQueue {
 public:
  struct Taken {
    size_t bytes = 0;
    uint64_t lost = 0;
  };

  SampleQueue(size_t sample_bytes, size_t capacity) : sample_bytes_(sample_bytes), limit_(sample_bytes * capacity) {}

  // When full, it drops its older half: one long gap costs fewer bursts than many short ones.
  void Push(const uint8_t* samples, size_t bytes, uint64_t lost) {
    bytes -= bytes % sample_bytes_;
    if (bytes == 0) return;
    if (held_ + bytes > limit_) {
      while (held_ > limit_ / 2) {
        const Transfer& oldest = transfers_.front();
        lost_ += oldest.lost + oldest.Left() / sample_bytes_;
        held_ -= oldest.Left();
        transfers_.pop_front();
      }
    }
    transfers_.push_back({{samples, samples + bytes}, 0, lost});
    held_ += bytes;
  }

  // Moves whole samples, up to the next gap.
  Taken Take(uint8_t* into, size_t room) {
    room -= room % sample_bytes_;
    size_t filled = 0;
    while (filled < room && !transfers_.empty() && (filled == 0 || transfers_.front().lost == 0)) {
      Transfer& oldest = transfers_.front();
      const size_t count = std::min(room - filled, oldest.Left());
      std::copy_n(oldest.bytes.data() + oldest.taken, count, into + filled);
      lost_ += std::exchange(oldest.lost, 0);
      oldest.taken += count;
      filled += count;
      if (oldest.Left() == 0) transfers_.pop_front();
    }
    held_ -= filled;
    return {filled, filled > 0 ? std::exchange(lost_, 0) : 0};
  }

 private:
  struct Transfer {
    std::vector<uint8_t> bytes;
    size_t taken;
    uint64_t lost;
    size_t Left() const { return bytes.size() - taken; }
  };

  const size_t sample_bytes_, limit_;
  std::deque<Transfer> transfers_;
  size_t held_ = 0;
  uint64_t lost_ = 0;  // Before the oldest transfer.
};

}  // namespace dibit
