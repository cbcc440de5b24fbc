// What every driver offers. The drivers' libraries are loaded at run time and their headers are not needed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "transmit-queue.h"

namespace dibit {

// Becomes a DibitError.
struct Fault : std::runtime_error {
  Fault(const char* code, const std::string& message) : std::runtime_error(message), code(code) {}
  const char* code;
};

struct TransmitSettings {
  double frequency = 0;
  std::optional<double> gain;  // dB; none is the lowest.
  bool amp = false;
  std::string antenna;
};

struct Settings {
  uint32_t index = 0;
  std::string selector;  // A serial number or SoapySDR arguments. If empty, the index counts.
  double center = 0;
  double rate = 0;
  std::optional<double> gain;  // dB; none is automatic.
  double ppm = 0;
  bool bias_tee = false;
  bool amp = false;
  std::string antenna;
  std::optional<TransmitSettings> transmit;  // Without it, nothing is ever sent.
};

// Takes samples from any thread.
class Sink {
 public:
  // `lost` counts the samples known to be missing before these.
  virtual void Deliver(const void* samples, size_t bytes, uint64_t lost) noexcept = 0;
  virtual TransmitQueue& Outgoing() = 0;

 protected:
  ~Sink() = default;
};

// A device that streams to its sink from construction to destruction.
class Tuner {
 public:
  virtual ~Tuner() = default;
  virtual double Rate() const = 0;
  // Works or waits for some milliseconds. Throws a Fault once the stream has broken.
  virtual void Pump() = 0;
};

struct Found {
  std::string name, serial, arguments;
};

using Libraries = std::vector<std::string>;

struct Driver {
  size_t sample_bytes;
  // May throw after adding to `found`, if the list is incomplete.
  void (*list)(const Libraries&, std::vector<Found>& found);
  std::unique_ptr<Tuner> (*open)(const Libraries&, const Settings&, Sink&);
};

template <typename Kind>
std::unique_ptr<Tuner> Make(const Libraries& libraries, const Settings& settings, Sink& sink) {
  return std::make_unique<Kind>(libraries, settings, sink);
}

extern const Driver kRtlSdr, kHackRf, kSoapy;

// A transfer's length, and so most of the delay between antenna and receiver.
constexpr double kTransferSeconds = 0.005;

}  // namespace dibit
