#pragma once

#include <napi.h>

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "sample-queue.h"
#include "tuner.h"

namespace dibit {

// One tuner's life, from opening to release, on a thread of its own. That thread shares ownership and is never joined,
// so a driver that hangs cannot hold up a worker or the process.
class Session final : public Sink {
 public:
  struct Status {
    std::optional<double> rate;
    bool ended = false;
    std::optional<Fault> fault;
  };

  static std::shared_ptr<Session> Start(const Driver&, const Libraries&, const Settings&, Napi::Function wake);

  Session(const Driver&, const Settings&);
  void Deliver(const void* samples, size_t bytes, uint64_t lost) noexcept override;
  TransmitQueue& Outgoing() override { return outgoing_; }
  SampleQueue::Taken Take(uint8_t* into, size_t room);
  Status GetStatus();
  void Stop() { stopping_ = true; }

 private:
  void Run(const Driver&, const Libraries&, const Settings&);
  void End(std::optional<Fault>);
  void Abandon();
  void WakeLocked();

  std::atomic<bool> stopping_{false};
  TransmitQueue outgoing_;
  std::mutex mutex_;  // Guards all below.
  std::condition_variable ended_;
  SampleQueue queue_;
  Status status_;
  napi_threadsafe_function wake_ = nullptr;
};

}  // namespace dibit
