// RTL2832U dongles, through librtlsdr 0.6 or later.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <future>

#include "errors.h"
#include "library.h"

namespace dibit::rtlsdr {
namespace {

constexpr char kDeviceName[] = "RTL-SDR";
constexpr int kUsbAccess = -3, kUsbBusy = -6;
constexpr int kUnknownTuner = 0;
constexpr uint32_t kBlogV4Clock = 28'800'000;
// Transfers are short and the dongle has almost no buffer, so many are queued to ride out a pause of the host.
constexpr uint32_t kTransferCount = 64;

struct Device;

struct Api : Library {
  using Library::Library;
  using Callback = void(unsigned char*, uint32_t, void*);
  uint32_t (*get_device_count)() = Find("rtlsdr_get_device_count");
  const char* (*get_device_name)(uint32_t) = Find("rtlsdr_get_device_name");
  int (*get_device_usb_strings)(uint32_t, char*, char*, char*) = Find("rtlsdr_get_device_usb_strings");
  int (*open)(Device**, uint32_t) = Find("rtlsdr_open");
  int (*close)(Device*) = Find("rtlsdr_close");
  int (*get_xtal_freq)(Device*, uint32_t*, uint32_t*) = Find("rtlsdr_get_xtal_freq");
  int (*set_sample_rate)(Device*, uint32_t) = Find("rtlsdr_set_sample_rate");
  int (*set_freq_correction)(Device*, int) = Find("rtlsdr_set_freq_correction");
  int (*set_center_freq)(Device*, uint32_t) = Find("rtlsdr_set_center_freq");
  int (*get_tuner_type)(Device*) = Find("rtlsdr_get_tuner_type");
  int (*get_tuner_gains)(Device*, int*) = Find("rtlsdr_get_tuner_gains");
  int (*set_tuner_gain_mode)(Device*, int) = Find("rtlsdr_set_tuner_gain_mode");
  int (*set_tuner_gain)(Device*, int) = Find("rtlsdr_set_tuner_gain");
  int (*set_bias_tee)(Device*, int) = Find("rtlsdr_set_bias_tee");
  int (*reset_buffer)(Device*) = Find("rtlsdr_reset_buffer");
  int (*read_async)(Device*, Callback*, void*, uint32_t, uint32_t) = Find("rtlsdr_read_async");
  int (*cancel_async)(Device*) = Find("rtlsdr_cancel_async");
};

// Returns false if permission to read any device's USB strings was denied.
bool Enumerate(const Api& api, std::vector<DeviceInfo>& found) {
  bool permitted = true;
  for (uint32_t n = 0, count = api.get_device_count(); n < count; n++) {
    char maker[257] = "", product[257] = "", serial[257] = "";
    if (api.get_device_usb_strings(n, maker, product, serial) == kUsbAccess) permitted = false;
    found.push_back({*product ? std::string(maker) + " " + product : api.get_device_name(n), serial, ""});
  }
  return permitted;
}

// librtlsdr silently uses 256 kB if the length is not a multiple of 512, and recommends multiples of 16 kB.
uint32_t TransferBytes(double rate) {
  const double bytes = 2 * rate * kTransferSeconds;
  const uint32_t step = bytes < 16384 ? 512 : 16384;
  return step * std::max(1L, std::lround(bytes / step));
}

void Check(int result, const std::string& setting) {
  if (result < 0) throw SettingRejected(kDeviceName, setting, "error " + FormatNumber(result));
}

class RtlSdr final : public Tuner {
 public:
  RtlSdr(const Libraries& libraries, const Settings& settings, Sink& sink)
      : api_(libraries), rate_(std::round(settings.rate)) {
    Open(settings);
    Tune(settings);
    ReadGains();
    if (settings.agc) {
      Check(api_.set_tuner_gain_mode(device_.get(), 0), "its gain mode");
    } else {
      SetGain(settings.gain.value_or(MiddleGain(gains_)));
    }
    // Set it even when off, because the state persists after a program exits. Offset tuning is not touched, because one
    // fork of the library uses it to switch the bias tee.
    Check(api_.set_bias_tee(device_.get(), settings.bias_tee), "its bias tee");
    Check(api_.reset_buffer(device_.get()), "to reset its buffer");
    read_ = std::async(std::launch::async, [this, &sink] {
      const auto deliver = [](unsigned char* bytes, uint32_t count, void* to) {
        static_cast<Sink*>(to)->Deliver(bytes, count, 0);
      };
      return api_.read_async(device_.get(), deliver, &sink, kTransferCount, TransferBytes(rate_));
    });
  }

  ~RtlSdr() override {
    // A cancel is ignored until the read has started, so repeat it until it succeeds.
    while (!Finished(0) && api_.cancel_async(device_.get()) != 0) Finished(5);
    if (read_.valid()) read_.wait();
  }

  // The actual rate is within 0.2 ppm of this, which is closer than the truncated rate that the library reports.
  Description Describe() const override { return {rate_, serial_, gains_, gain_}; }

  // The read may return 0 after an unplug, so any return means that the device is lost.
  void Poll() override {
    if (Finished(20)) throw StreamLost(kDeviceName, "its read ended with " + FormatNumber(read_.get()));
  }

  void SetCenter(double hertz) override {
    const int result = hertz < UINT32_MAX ? api_.set_center_freq(device_.get(), hertz + 0.5) : -1;
    Check(result, "to tune to " + FormatNumber(hertz) + " Hz");
  }

  // Picks the tuner chip's nearest step.
  void SetGain(double decibels) override {
    // Setting the mode drops the gain to its lowest, so it is done only once.
    if (!gain_) Check(api_.set_tuner_gain_mode(device_.get(), 1), "its gain mode");
    const auto nearer = [&](double a, double b) { return std::abs(a - decibels) < std::abs(b - decibels); };
    gain_ = *std::min_element(gains_.begin(), gains_.end(), nearer);
    Check(api_.set_tuner_gain(device_.get(), std::lround(10 * *gain_)), "its gain");
  }

 private:
  struct Release {
    const Api* api;
    void operator()(Device* device) const {
      api->set_bias_tee(device, 0);
      api->close(device);
    }
  };

  bool Finished(int ms) const {
    return !read_.valid() || read_.wait_for(std::chrono::milliseconds(ms)) == std::future_status::ready;
  }

  void Open(const Settings& settings) {
    std::vector<DeviceInfo> found;
    const bool permitted = Enumerate(api_, found);
    size_t index = settings.index;
    if (!settings.selector.empty()) {
      const auto matches = [&](const DeviceInfo& each) { return each.serial == settings.selector; };
      index = std::find_if(found.begin(), found.end(), matches) - found.begin();
      if (index == found.size() && !permitted) throw NotPermitted(kDeviceName);
    }
    if (index >= found.size()) throw NotFound(kDeviceName, settings, found);

    Device* device = nullptr;
    const int result = api_.open(&device, index);
    if (result == kUsbAccess) throw NotPermitted(kDeviceName);
    if (result == kUsbBusy)
      throw Busy(kDeviceName, " If there is none, unload the kernel's TV driver (sudo modprobe -r dvb_usb_rtl28xxu).");
    if (result < 0) throw OpenFailed(kDeviceName, "USB error " + FormatNumber(result));
    device_.reset(device);
    serial_ = found[index].serial;
    // The library opens such a dongle for direct sampling, and then accepts any frequency.
    if (api_.get_tuner_type(device) == kUnknownTuner) {
      throw TunerError("tuner-failed",
                       "librtlsdr does not recognise this RTL-SDR's tuner chip. Plug it in again, without a hub; if "
                       "that fails, install a newer librtlsdr.");
    }
    if (found[index].name == "RTLSDRBlog Blog V4") RequireBlogV4Support();
  }

  // A library without V4 support opens the device, assumes a 16 MHz tuner clock, and tunes far off frequency.
  void RequireBlogV4Support() const {
    uint32_t rtl_clock = 0, tuner_clock = 0;
    if (api_.get_xtal_freq(device_.get(), &rtl_clock, &tuner_clock) < 0 || tuner_clock == kBlogV4Clock) return;
    throw TunerError("driver-outdated",
                     "This librtlsdr would mistune an RTL-SDR Blog V4. Install release 2.0.1 or later.");
  }

  // Setting the rate or the ppm tunes again, so the frequency goes first.
  void Tune(const Settings& settings) {
    SetCenter(settings.center);
    Check(api_.set_sample_rate(device_.get(), rate_), "the rate " + FormatNumber(rate_));
    // The library returns an error if the correction is unchanged, and it starts at 0.
    if (const int ppm = std::lround(settings.ppm)) Check(api_.set_freq_correction(device_.get(), ppm), "its ppm");
  }

  void ReadGains() {
    std::vector<int> tenths(std::max(1, api_.get_tuner_gains(device_.get(), nullptr)));
    api_.get_tuner_gains(device_.get(), tenths.data());
    for (const int step : tenths) gains_.push_back(step / 10.0);
  }

  const Api api_;
  const double rate_;
  std::string serial_;
  std::vector<double> gains_;
  std::optional<double> gain_;  // Unset under AGC.
  std::unique_ptr<Device, Release> device_{nullptr, {&api_}};
  std::future<int> read_;
};

void List(const Libraries& libraries, const std::string& /*filter*/, std::vector<DeviceInfo>& found) {
  if (!Enumerate(Api(libraries), found)) throw NotPermitted(kDeviceName);
}

}  // namespace

const Driver kDriver{2, List, Make<RtlSdr>};

}  // namespace dibit::rtlsdr
