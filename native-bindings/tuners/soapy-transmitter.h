// The transmit stream of a SoapySDR device. Each burst is stamped with its time on the clock of the received samples.
#pragma once

#include <atomic>
#include <thread>

#include "soapy-api.h"
#include "tuner.h"

namespace dibit::soapy {

class Transmitter {
 public:
  // Refuses a device that cannot transmit at a given time while it receives.
  Transmitter(const Api&, const Libraries&, Device*, const Settings&, double rate, TransmitQueue&);
  ~Transmitter();

  // Some modules take no new stream once another is active, so this comes when both are set up.
  void Start();
  // Received sample number `sample` was taken at `nanoseconds`.
  void Anchor(int64_t sample, long long nanoseconds);
  // Throws a Fault once the stream has broken.
  void Check() const;

 private:
  void Tune(const Settings&) const;
  void Run();
  void Send(TransmitQueue::Segment&);
  void EndBurst();
  void ReadStatus();

  const Api& api_;
  const TransmitApi transmit_;
  Device* const device_;
  const double rate_;
  TransmitQueue& queue_;
  Stream* stream_ = nullptr;
  bool in_burst_ = false;
  std::atomic<bool> stopping_{false};
  std::atomic<int> failure_{0};
  std::mutex mutex_;  // Guards the anchor.
  std::atomic<int64_t> anchor_sample_{0};
  long long anchor_time_ = 0;
  std::thread thread_;
};

Fault Untimed(const std::string& reason);

}  // namespace dibit::soapy
