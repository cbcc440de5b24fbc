// The SoapySDR driver, for Airspy, SDRplay, LimeSDR, Pluto and others. Reads channel 0 as floats.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "errors.h"
#include "soapy-gain.h"
#include "soapy-transmitter.h"

namespace dibit::soapy {
namespace {

constexpr long kReadTimeoutMicroseconds = 100'000;
constexpr double kMaxOverflowSeconds = 60;
// The share of the sample rate that the analogue filter must pass.
constexpr double kMinPassband = 0.9;
constexpr size_t kSampleBytes = 2 * sizeof(float);

// Modules use different keys for the bias tee.
constexpr const char* kBiasTeeKeys[] = {"biastee", "biasT_ctrl", "bias_tx", "biastee_rx"};

// SoapySDR returns the same handle if a device is opened twice, and two sources would then retune each other.
class DevicesInUse {
 public:
  bool Acquire(Device* device) {
    const std::lock_guard lock(mutex_);
    return devices_.insert(device).second;
  }

  void Release(Device* device) {
    const std::lock_guard lock(mutex_);
    devices_.erase(device);
  }

 private:
  std::mutex mutex_;
  std::set<Device*> devices_;
};

// Never destroyed, since a session may still be running when the process exits.
DevicesInUse& devices_in_use = *new DevicesInUse;

bool Contains(const std::string& text, const char* part) { return text.find(part) != std::string::npos; }

std::vector<DeviceInfo> Enumerate(const Api& api, const std::string& filter) {
  std::vector<DeviceInfo> found;
  size_t count = 0;
  Kwargs* list = api.enumerate(filter.c_str(), &count);
  for (size_t n = 0; list && n < count; n++) {
    const auto get = [&](const char* key) -> std::string {
      const char* value = api.kwargs_get(&list[n], key);
      return value ? value : "";
    };
    const std::string driver = get("driver"), serial = get("serial"), label = get("label");
    // Debian installs a module that offers every sound card as a tuner.
    if (driver == "audio" && !Contains(filter, "audio")) continue;
    found.push_back(
        {label.empty() ? driver : label, serial, "driver=" + driver + (serial.empty() ? "" : ",serial=" + serial)});
  }
  if (list) api.clear_kwargs_list(list, count);
  return found;
}

class Soapy final : public Tuner {
 public:
  Soapy(const Libraries& libraries, const Settings& settings, Sink& sink) : api_(libraries), sink_(sink) {
    Open(settings.selector);
    if (!settings.antenna.empty()) SetAntenna(settings.antenna);
    SetRate(settings.rate);
    SetBandwidth(settings.bandwidth);
    SetCorrection(settings.ppm);
    SetCenter(settings.center);
    InitialiseGain(settings);
    SetBiasTee(settings.bias_tee);
    if (settings.transmit)
      transmitter_.emplace(api_, libraries, handles_.device, settings, rate_, sink.TxQueue(), settings_mutex_);
    buffer_.resize(2 * std::lround(std::ceil(rate_ * kTransferSeconds)));
    const size_t channel = 0;
    handles_.stream = api_.setup_stream(handles_.device, kRx, "CF32", &channel, 1, nullptr);
    if (!handles_.stream) throw OpenFailed(kDeviceName, api_.last_error());
    if (transmitter_) transmitter_->Start();
    if (const int result = api_.activate(handles_.device, handles_.stream, 0, 0, 0))
      throw OpenFailed(kDeviceName, api_.Reason(result));
  }

  Description Describe() const override { return {rate_, serial_, stages_->Steps(), gain_}; }

  void SetCenter(double hertz) override {
    const std::lock_guard lock(settings_mutex_);
    const double corrected = std::round(hertz * (1 - uncorrected_ppm_ / 1e6));
    Check(api_.set_frequency(handles_.device, kRx, 0, corrected, nullptr), "to tune to " + FormatNumber(hertz) + " Hz");
  }

  void SetGain(double decibels) override {
    const std::lock_guard lock(settings_mutex_);
    if (!gain_ && HasAgc()) Check(api_.set_gain_mode(handles_.device, kRx, 0, false), "its gain mode");
    const double low = stages_->Steps().front(), high = stages_->Steps().back();
    const std::string setting = "the gain " + FormatNumber(decibels);
    if (decibels < low || decibels > high) {
      throw SettingRejected(kDeviceName, setting, "it takes " + FormatNumber(low) + " to " + FormatNumber(high));
    }
    Check(stages_->Set(decibels), setting);
    gain_ = decibels;
  }

  void Poll() override {
    if (transmitter_) transmitter_->Check();
    void* const buffers[] = {buffer_.data()};
    int flags = 0;
    long long time = 0;
    const int count = api_.read(handles_.device, handles_.stream, buffers, buffer_.size() / 2, &flags, &time,
                                kReadTimeoutMicroseconds);
    if (count > 0) {
      const std::optional<double> at = flags & kHasTime ? std::optional(time * 1e-9 * rate_) : std::nullopt;
      const uint64_t lost = std::exchange(overflowed_, false) ? LostBefore(at) : 0;
      if (transmitter_ && !at && delivered_ == 0) throw NoTimedTransmit("gives its samples no timestamps");
      if (transmitter_ && at) transmitter_->SetTimeReference(delivered_ + lost, time);
      delivered_ += lost + count;
      sink_.Deliver(buffer_.data(), count * kSampleBytes, lost);
      expected_ = at ? std::optional(*at + count) : std::nullopt;
    } else if (count == kOverflow || count == kCorruption) {
      overflowed_ = true;
    } else if (count == kTimeout || count == 0) {
      // Some modules time out immediately, so avoid a busy loop.
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    } else {
      throw StreamLost(kDeviceName, api_.Reason(count));
    }
  }

 private:
  // Releases whatever was acquired, even if Soapy's constructor throws.
  struct Handles {
    const Api& api;
    Device* device = nullptr;
    Stream* stream = nullptr;
    const char* bias_tee_key = nullptr;

    ~Handles() {
      if (stream) api.deactivate(device, stream, 0, 0);
      if (stream) api.close_stream(device, stream);
      if (bias_tee_key) api.write_setting(device, bias_tee_key, "false");
      if (device) devices_in_use.Release(device);
      if (device) api.unmake(device);
    }
  };

  void Check(int result, const std::string& setting) const {
    if (result != 0) throw SettingRejected(kDeviceName, setting, api_.Reason(result));
  }

  // Returns the samples lost in an overflow. Without plausible timestamps, assumes one transfer.
  uint64_t LostBefore(std::optional<double> at) const {
    const double gap = at && expected_ ? std::round(*at - *expected_) : -1;
    return gap >= 0 && gap < kMaxOverflowSeconds * rate_ ? gap : buffer_.size() / 2;
  }

  void Open(const std::string& arguments) {
    const std::vector<DeviceInfo> found = Enumerate(api_, arguments);
    if (found.empty()) {
      throw TunerError("tuner-not-found", "No SoapySDR device was found" +
                                              (arguments.empty() ? "" : " for " + arguments) +
                                              ". Check that it is plugged in and that its module is installed.");
    }
    // The last value of a repeated key wins, so the user's arguments go last.
    if (Device* device = api_.make((found[0].arguments + "," + arguments).c_str())) {
      if (devices_in_use.Acquire(device)) {
        handles_.device = device;
        serial_ = found[0].serial;
        return;
      }
      api_.unmake(device);
      throw Busy(kDeviceName);
    }
    const std::string reason = api_.last_error();
    if (Contains(reason, "busy") || Contains(reason, "in use")) throw Busy(kDeviceName);
    if (Contains(reason, "denied") || Contains(reason, "permission")) throw NotPermitted(kDeviceName);
    throw OpenFailed(kDeviceName, reason);
  }

  // Many modules silently ignore an unsupported setting, so antenna, rate and gain are validated here.
  void SetAntenna(const std::string& antenna) const {
    size_t count = 0;
    char** list = api_.list_antennas(handles_.device, kRx, 0, &count);
    const std::vector<std::string> names(list, list + count);
    api_.clear_strings(&list, count);
    const std::string setting = "the antenna " + antenna;
    if (std::count(names.begin(), names.end(), antenna) == 0)
      throw SettingRejected(kDeviceName, setting, "it has " + Join(names));
    Check(api_.set_antenna(handles_.device, kRx, 0, antenna.c_str()), setting);
  }

  void SetRate(double rate) {
    size_t count = 0;
    Range* list = api_.get_rate_range(handles_.device, kRx, 0, &count);
    bool supported = count == 0;
    std::vector<std::string> ranges;
    for (size_t n = 0; n < count; n++) {
      const auto [low, high, step] = list[n];
      supported |= low - 1 < rate && rate < high + 1;
      ranges.push_back(FormatNumber(low) + (high > low ? " to " + FormatNumber(high) : ""));
    }
    api_.free(list);
    const std::string setting = "the rate " + FormatNumber(rate);
    if (!supported) throw SettingRejected(kDeviceName, setting, "it takes " + Join(ranges));
    Check(api_.set_rate(handles_.device, kRx, 0, rate), setting);
    rate_ = api_.get_rate(handles_.device, kRx, 0);
    if (!(std::abs(rate_ / rate - 1) < 0.01))
      throw SettingRejected(kDeviceName, setting, "it chose " + FormatNumber(rate_));
  }

  // Returns the narrowest filter that passes `wanted` Hz, or else the widest. 0 if the module lists none.
  double FilterFor(double wanted) const {
    size_t count = 0;
    Range* list = api_.get_bandwidth_range(handles_.device, kRx, 0, &count);
    std::set<double> filters;
    for (size_t n = 0; n < count; n++) filters.insert(std::min(std::max(wanted, list[n].minimum), list[n].maximum));
    api_.free(list);
    if (filters.empty()) return 0;
    return *filters.lower_bound(std::min(wanted, *filters.rbegin()));
  }

  // Some modules choose a filter far narrower than the rate, which would silence the outer channels.
  void SetBandwidth(std::optional<double> given) const {
    const double filter = FilterFor(given.value_or(kMinPassband * rate_));
    if (given && filter == 0) throw SettingRejected(kDeviceName, "bandwidth", "its module offers no filter");
    // A module that leaves the filter to the hardware reports 0.
    const double present = api_.get_bandwidth(handles_.device, kRx, 0);
    if (given || (present > 0 && present < filter))
      Check(api_.set_bandwidth(handles_.device, kRx, 0, filter), "the bandwidth " + FormatNumber(filter));
  }

  bool HasAgc() const { return api_.has_gain_mode(handles_.device, kRx, 0); }

  void InitialiseGain(const Settings& settings) {
    stages_.emplace(api_, handles_.device);
    if (settings.agc && HasAgc()) {
      Check(api_.set_gain_mode(handles_.device, kRx, 0, true), "its gain mode");
    } else {
      SetGain(settings.gain.value_or(MiddleGain(stages_->Steps())));
    }
  }

  // If the module has no ppm correction, correct only the frequency. The receiver tracks the sample clock's error.
  void SetCorrection(double ppm) {
    if (ppm != 0 && api_.has_correction(handles_.device, kRx, 0)) {
      Check(api_.set_correction(handles_.device, kRx, 0, ppm), "its ppm");
    } else {
      uncorrected_ppm_ = ppm;
    }
  }

  void SetBiasTee(bool on) {
    size_t count = 0;
    ArgInfo* list = api_.get_setting_info(handles_.device, &count);
    for (size_t n = 0; n < count; n++) {
      for (const char* key : kBiasTeeKeys) {
        if (std::string(list[n].key) == key) handles_.bias_tee_key = key;
      }
    }
    api_.clear_arg_info_list(list, count);
    if (handles_.bias_tee_key) {
      Check(api_.write_setting(handles_.device, handles_.bias_tee_key, on ? "true" : "false"), "its bias tee");
    } else if (on) {
      throw SettingRejected(kDeviceName, "biasTee", "its module offers none");
    }
  }

  const Api api_;
  Sink& sink_;
  Handles handles_{api_};
  std::mutex settings_mutex_;  // A module need not take settings from two threads at once.
  std::optional<Transmitter> transmitter_;
  std::optional<Gain> stages_;
  std::optional<double> gain_;  // Unset under AGC.
  std::string serial_;
  double uncorrected_ppm_ = 0;
  double rate_ = 0;
  int64_t delivered_ = 0;  // Includes lost samples.
  std::vector<float> buffer_;
  bool overflowed_ = false;
  std::optional<double> expected_;  // The next sample's expected time on the device's clock, in samples.
};

void List(const Libraries& libraries, const std::string& filter, std::vector<DeviceInfo>& found) {
  found = Enumerate(Api(libraries), filter);
}

}  // namespace

const Driver kDriver{kSampleBytes, List, Make<Soapy>};

}  // namespace dibit::soapy
