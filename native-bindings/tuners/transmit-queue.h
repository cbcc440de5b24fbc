#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>
#include <vector>

namespace dibit {

// Samples on their way from JavaScript to a device. They are numbered as the received ones are, losses included.
// Bounded, and safe from any thread.
class TransmitQueue {
 public:
  struct Segment {
    int64_t at = 0;
    std::vector<float> iq;
    bool ends_burst = false, ends_over = false;
    int64_t End() const { return at + int64_t(iq.size() / 2); }
  };

  explicit TransmitQueue(size_t capacity) : capacity_(capacity) {}

  // A device that takes nothing gets nothing more.
  void Push(Segment segment) {
    const std::lock_guard lock(mutex_);
    if (held_ + Cost(segment) > capacity_) {
      late_++;
      return;
    }
    held_ += Cost(segment);
    segments_.push_back(std::move(segment));
    filled_.notify_one();
  }

  std::optional<Segment> Pop(std::chrono::milliseconds patience = {}) {
    std::unique_lock lock(mutex_);
    if (segments_.empty() && patience.count() > 0) filled_.wait_for(lock, patience);
    if (segments_.empty()) return std::nullopt;
    Segment oldest = std::move(segments_.front());
    segments_.pop_front();
    held_ -= Cost(oldest);
    return oldest;
  }

  void CountLate() {
    const std::lock_guard lock(mutex_);
    late_++;
  }

  uint64_t Late() {
    const std::lock_guard lock(mutex_);
    return late_;
  }

 private:
  static size_t Cost(const Segment& segment) { return std::max<size_t>(segment.iq.size() / 2, 1); }

  const size_t capacity_;
  std::mutex mutex_;  // Guards all below.
  std::condition_variable filled_;
  std::deque<Segment> segments_;
  size_t held_ = 0;
  uint64_t late_ = 0;
};

// Of full scale; a converter is not linear at its rails.
constexpr float kTransmitLevel = 0.8f;

}  // namespace dibit
