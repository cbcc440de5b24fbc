// HackRF, through libhackrf. That library reads on a thread of its own, in transfers fixed at 256 kB.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <mutex>
#include <thread>

#include "faults.h"
#include "library.h"

namespace dibit {
namespace {

constexpr char kTitle[] = "HackRF";
constexpr int kStreaming = 1, kBusy = -6;
// There is no automatic gain; this is a middling one.
constexpr double kDefaultGain = 40;

struct Device;

// These two begin as hackrf_transfer and hackrf_device_list_t do.
struct Transfer {
  Device* device;
  uint8_t* buffer;
  int buffer_length, valid_length;
  void* context;
};

struct DeviceList {
  char** serials;
  int *board_ids, *usb_indices;
  int count;
};

struct Api : Library {
  using Library::Library;
  int (*init)() = Find("hackrf_init");
  const char* (*error_name)(int) = Find("hackrf_error_name");
  const char* (*usb_board_id_name)(int) = Find("hackrf_usb_board_id_name");
  DeviceList* (*device_list)() = Find("hackrf_device_list");
  void (*device_list_free)(DeviceList*) = Find("hackrf_device_list_free");
  int (*device_list_open)(DeviceList*, int, Device**) = Find("hackrf_device_list_open");
  int (*close)(Device*) = Find("hackrf_close");
  int (*set_sample_rate)(Device*, double) = Find("hackrf_set_sample_rate");
  uint32_t (*compute_filter)(uint32_t) = Find("hackrf_compute_baseband_filter_bw");
  int (*set_filter)(Device*, uint32_t) = Find("hackrf_set_baseband_filter_bandwidth");
  int (*set_freq)(Device*, uint64_t) = Find("hackrf_set_freq");
  int (*set_lna_gain)(Device*, uint32_t) = Find("hackrf_set_lna_gain");
  int (*set_vga_gain)(Device*, uint32_t) = Find("hackrf_set_vga_gain");
  int (*set_amp_enable)(Device*, uint8_t) = Find("hackrf_set_amp_enable");
  int (*set_antenna_enable)(Device*, uint8_t) = Find("hackrf_set_antenna_enable");
  int (*start_rx)(Device*, int (*)(Transfer*), void*) = Find("hackrf_start_rx");
  int (*stop_rx)(Device*) = Find("hackrf_stop_rx");
  int (*is_streaming)(Device*) = Find("hackrf_is_streaming");
};

// The library keeps one USB context and its last error in unguarded globals, for all workers.
std::mutex library_mutex;

using ListHandle = std::unique_ptr<DeviceList, void (*)(DeviceList*)>;

ListHandle Enumerate(const Api& api, std::vector<Found>& found) {
  // It fails to start where there is no USB bus, as in a container.
  ListHandle list(api.init() == 0 ? api.device_list() : nullptr, api.device_list_free);
  for (int n = 0; list && n < list->count; n++) {
    found.push_back({api.usb_board_id_name(list->board_ids[n]), list->serials[n] ? list->serials[n] : "", ""});
  }
  return list;
}

// The serial number of a device that may not be opened cannot be read.
bool AnyUnreadable(const std::vector<Found>& found) {
  return std::any_of(found.begin(), found.end(), [](const Found& each) { return each.serial.empty(); });
}

class HackRf final : public Tuner {
 public:
  HackRf(const Libraries& libraries, const Settings& settings, Sink& sink) : api_(libraries), rate_(settings.rate) {
    Open(settings);
    Tune(settings);
    SetGain(settings.gain.value_or(kDefaultGain));
    Check(api_.set_amp_enable(device_.get(), settings.amp), "its amplifier");
    Check(api_.set_antenna_enable(device_.get(), settings.bias_tee), "its bias tee");
    const auto deliver = [](Transfer* transfer) {
      static_cast<Sink*>(transfer->context)->Deliver(transfer->buffer, std::max(0, transfer->valid_length), 0);
      return 0;
    };
    Check(api_.start_rx(device_.get(), deliver, &sink), "to receive");
  }

  ~HackRf() override { api_.stop_rx(device_.get()); }

  double Rate() const override { return rate_; }

  // A failed transfer only ends the callbacks.
  void Pump() override {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    const int state = api_.is_streaming(device_.get());
    if (state != kStreaming) throw Lost(kTitle, api_.error_name(state));
  }

 private:
  struct Release {
    const Api* api;
    void operator()(Device* device) const {
      api->set_antenna_enable(device, 0);
      const std::lock_guard lock(library_mutex);
      api->close(device);
    }
  };

  void Check(int result, const std::string& setting) const {
    if (result < 0) throw Refused(kTitle, setting, api_.error_name(result));
  }

  void Open(const Settings& settings) {
    const std::lock_guard lock(library_mutex);
    std::vector<Found> found;
    const ListHandle list = Enumerate(api_, found);
    size_t index = settings.index;
    if (const std::string& end = settings.selector; !end.empty()) {
      const auto matches = [&](const Found& each) {
        return each.serial.size() >= end.size() && each.serial.substr(each.serial.size() - end.size()) == end;
      };
      index = std::find_if(found.begin(), found.end(), matches) - found.begin();
      if (index == found.size() && AnyUnreadable(found)) throw NotPermitted(kTitle);
    }
    if (index >= found.size()) throw NotFound(kTitle, settings, found);

    Device* device = nullptr;
    if (const int result = api_.device_list_open(list.get(), index, &device); result < 0) {
      // All USB errors share one number; only libusb's words tell them apart.
      const std::string reason = api_.error_name(result);
      if (reason.find("Access denied") != std::string::npos) throw NotPermitted(kTitle);
      if (result == kBusy || reason.find("busy") != std::string::npos) throw Busy(kTitle);
      throw OpenFailed(kTitle, reason);
    }
    device_.reset(device);
  }

  void Tune(const Settings& settings) const {
    // There is no call for ppm, and one crystal drives both clocks.
    const double scale = 1 - settings.ppm / 1e6;
    Check(api_.set_sample_rate(device_.get(), std::round(rate_ * scale)), "the rate " + Figure(rate_));
    // Setting the rate narrows the filter to 75% of it, which would dull the outer channels.
    Check(api_.set_filter(device_.get(), api_.compute_filter(0.9 * rate_)), "its baseband filter");
    Check(api_.set_freq(device_.get(), settings.center * scale + 0.5), "to tune to " + Figure(settings.center) + " Hz");
  }

  // Shared about equally by the LNA (to 40 dB in eights) and the VGA (to 62 dB in twos).
  void SetGain(double gain) const {
    const long lna = std::clamp(8 * std::lround(gain / 16), 0L, 40L);
    const long vga = std::clamp(2 * std::lround((gain - lna) / 2), 0L, 62L);
    Check(api_.set_lna_gain(device_.get(), lna), "its LNA gain");
    Check(api_.set_vga_gain(device_.get(), vga), "its VGA gain");
  }

  const Api api_;
  const double rate_;
  std::unique_ptr<Device, Release> device_{nullptr, {&api_}};
};

void List(const Libraries& libraries, std::vector<Found>& found) {
  const std::lock_guard lock(library_mutex);
  Enumerate(Api(libraries), found);
  if (AnyUnreadable(found)) throw NotPermitted(kTitle);
}

}  // namespace

const Driver kHackRf{2, List, Make<HackRf>};

}  // namespace dibit
