// The interface of a tuner driver. Vendor libraries are loaded at run time, so the build needs none of their headers.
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

// JavaScript turns it into a DibitError.
struct TunerError : std::runtime_error {
  TunerError(const char* code, const std::string& message) : std::runtime_error(message), code(code) {}
  const char* code;
};

struct TransmitSettings {
  double frequency = 0;
  std::optional<double> gain;  // dB. Unset means the minimum.
  bool amp = false;
  std::string antenna;
};

struct Settings {
  uint32_t index = 0;
  std::string selector;  // A serial number or SoapySDR arguments. If empty, `index` is used.
  double center = 0;
  double rate = 0;
  std::optional<double> bandwidth;  // Hz, for SoapySDR. Unset means a filter that passes the whole band.
  std::optional<double> gain;       // dB. Unset means a middling one.
  bool agc = false;                 // Overrides `gain`, if the device has an AGC.
  double ppm = 0;
  bool bias_tee = false;
  bool amp = false;
  std::string antenna;
  std::optional<TransmitSettings> transmit;  // Unset means receive only.
};

// Receives a tuner's samples. Thread-safe.
class Sink {
 public:
  // `lost` counts the samples known to be missing before these.
  virtual void Deliver(const void* samples, size_t bytes, uint64_t lost) noexcept = 0;
  virtual TransmitQueue& TxQueue() = 0;

 protected:
  ~Sink() = default;
};

// What a device turned out to be when it opened.
struct Description {
  double rate = 0;
  std::string serial;
  std::vector<double> gains;   // dB, ascending. Never empty.
  std::optional<double> gain;  // Unset under AGC.
};

inline double MiddleGain(const std::vector<double>& gains) { return gains[gains.size() / 2]; }

// A device that streams to its sink from construction to destruction.
class Tuner {
 public:
  virtual ~Tuner() = default;
  virtual Description Describe() const = 0;
  // Blocks for some milliseconds. Throws a TunerError if the stream has failed.
  virtual void Poll() = 0;
  // These two are called on another thread than Poll. They may block, and throw a TunerError.
  virtual void SetCenter(double hertz) = 0;
  virtual void SetGain(double decibels) = 0;
};

struct DeviceInfo {
  std::string name, serial, arguments;
};

using Libraries = std::vector<std::string>;

struct Driver {
  size_t sample_bytes;
  // May throw after adding to `found`, if the list is incomplete. `filter` holds SoapySDR arguments.
  void (*list)(const Libraries&, const std::string& filter, std::vector<DeviceInfo>& found);
  std::unique_ptr<Tuner> (*open)(const Libraries&, const Settings&, Sink&);
};

template <typename Kind>
std::unique_ptr<Tuner> Make(const Libraries& libraries, const Settings& settings, Sink& sink) {
  return std::make_unique<Kind>(libraries, settings, sink);
}

namespace rtlsdr {
extern const Driver kDriver;
}
namespace hackrf {
extern const Driver kDriver;
}
namespace soapy {
extern const Driver kDriver;
}

// The duration of one transfer, which is most of the latency from antenna to receiver.
constexpr double kTransferSeconds = 0.005;

}  // namespace dibit
