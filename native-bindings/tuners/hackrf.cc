// The HackRF driver. libhackrf streams on its own thread, in fixed transfers of 256 kB.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <mutex>
#include <thread>

#include "errors.h"
#include "hackrf-api.h"
#include "hackrf-transmission.h"

namespace dibit::hackrf {
namespace {

constexpr char kDeviceName[] = "HackRF";
constexpr int kStreaming = 1, kBusy = -6;
// In dB. The HackRF has no AGC, so the default is a mid-range gain.
constexpr double kDefaultGain = 40;
constexpr int kMaxGain = 102, kGainStep = 2;
constexpr double kUnderrunTimeoutSeconds = 0.5;
constexpr std::chrono::seconds kStallTimeout{2};

// libhackrf keeps its USB context and last error in unguarded globals, which all workers share.
std::mutex library_mutex;

using ListHandle = std::unique_ptr<DeviceList, void (*)(DeviceList*)>;

ListHandle Enumerate(const Api& api, std::vector<DeviceInfo>& found) {
  // Without hot-plug events, as in a container, only a new USB context sees a replugged device. The library keeps the
  // old one while any HackRF is open.
  api.exit();
  // hackrf_init fails if there is no USB bus, as in a container.
  ListHandle list(api.init() == 0 ? api.device_list() : nullptr, api.device_list_free);
  for (int n = 0; list && n < list->count; n++) {
    found.push_back({api.usb_board_id_name(list->board_ids[n]), list->serials[n] ? list->serials[n] : "", ""});
  }
  return list;
}

// The serial number is empty if the user has no permission to open the device.
bool AnyUnreadable(const std::vector<DeviceInfo>& found) {
  return std::any_of(found.begin(), found.end(), [](const DeviceInfo& each) { return each.serial.empty(); });
}

class HackRf final : public Tuner {
 public:
  HackRf(const Libraries& libraries, const Settings& settings, Sink& sink)
      : api_(libraries), settings_(settings), sink_(sink) {
    if (settings.transmit) transmit_.emplace(libraries);
    Open(settings);
    SetRate();
    Receive();
  }

  ~HackRf() override {
    if (transmission_)
      transmit_->stop_tx(device_.get());
    else
      api_.stop_rx(device_.get());
  }

  Description Describe() const override {
    std::vector<double> gains;
    for (int gain = 0; gain <= kMaxGain; gain += kGainStep) gains.push_back(gain);
    return {Rate(), serial_, gains, Gain()};
  }

  // While it transmits, these two only record the value, and Receive applies it.
  void SetCenter(double hertz) override {
    const std::lock_guard lock(mode_mutex_);
    settings_.center = hertz;
    if (!transmission_) Tune(hertz);
  }

  void SetGain(double decibels) override {
    const std::lock_guard lock(mode_mutex_);
    settings_.gain = decibels;
    if (!transmission_) ApplyGain();
  }

  void Poll() override {
    if (transmission_) return AwaitFlush();
    if (auto first = sink_.TxQueue().Pop(std::chrono::milliseconds(20))) {
      if (!first->ends_transmission) Transmit(std::move(*first));
    } else if (const int state = api_.is_streaming(device_.get()); state != kStreaming) {
      // libhackrf does not report a failed transfer; the callbacks just stop.
      throw StreamLost(kDeviceName, api_.error_name(state));
    }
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

  double Rate() const { return settings_.rate; }
  double Gain() const { return settings_.gain.value_or(kDefaultGain); }

  void Check(int result, const std::string& setting) const {
    if (result < 0) throw SettingRejected(kDeviceName, setting, api_.error_name(result));
  }

  void Open(const Settings& settings) {
    const std::lock_guard lock(library_mutex);
    std::vector<DeviceInfo> found;
    const ListHandle list = Enumerate(api_, found);
    size_t index = settings.index;
    if (const std::string& suffix = settings.selector; !suffix.empty()) {
      const auto matches = [&](const DeviceInfo& each) {
        return each.serial.size() >= suffix.size() && each.serial.substr(each.serial.size() - suffix.size()) == suffix;
      };
      index = std::find_if(found.begin(), found.end(), matches) - found.begin();
      if (index == found.size() && AnyUnreadable(found)) throw NotPermitted(kDeviceName);
    }
    if (index >= found.size()) throw NotFound(kDeviceName, settings, found);

    Device* device = nullptr;
    if (const int result = api_.device_list_open(list.get(), index, &device); result < 0) {
      // All USB errors have the same code, so check libusb's message.
      const std::string reason = api_.error_name(result);
      if (reason.find("Access denied") != std::string::npos) throw NotPermitted(kDeviceName);
      if (result == kBusy || reason.find("busy") != std::string::npos) throw Busy(kDeviceName);
      throw OpenFailed(kDeviceName, reason);
    }
    device_.reset(device);
    serial_ = found[index].serial;
  }

  // libhackrf has no ppm setting. One crystal drives both clocks, so correct both frequency and sample rate.
  double Corrected(double hertz) const { return std::round(hertz * (1 - settings_.ppm / 1e6)); }

  void SetRate() const {
    Check(api_.set_sample_rate(device_.get(), Corrected(Rate())), "the rate " + FormatNumber(Rate()));
    // Setting the rate also sets the filter to 75% of it, which would attenuate the outer channels.
    Check(api_.set_filter(device_.get(), api_.compute_filter(0.9 * Rate())), "its baseband filter");
  }

  void Tune(double hertz) const {
    Check(api_.set_freq(device_.get(), Corrected(hertz)), "to tune to " + FormatNumber(hertz) + " Hz");
  }

  void SetFrontEnd(bool amp, bool bias_tee) const {
    Check(api_.set_amp_enable(device_.get(), amp), "its amplifier");
    Check(api_.set_antenna_enable(device_.get(), bias_tee), "its bias tee");
  }

  void Deliver(const void* samples, size_t bytes) {
    delivered_ += bytes / 2;
    sink_.Deliver(samples, bytes, 0);
  }

  void Receive() {
    Tune(settings_.center);
    ApplyGain();
    SetFrontEnd(settings_.amp, settings_.bias_tee);
    const auto deliver = [](Transfer* transfer) {
      static_cast<HackRf*>(transfer->rx_context)->Deliver(transfer->buffer, std::max(0, transfer->valid_length));
      return 0;
    };
    Check(api_.start_rx(device_.get(), deliver, this), "to receive");
  }

  // The HackRF cannot receive while it transmits. Deliver zeros instead, to keep the sample clock running.
  int Fill(Transfer& transfer) {
    if (filled_) return -1;
    const int bytes = transfer.valid_length = transfer.buffer_length;
    filled_ = !transmission_->Fill(reinterpret_cast<int8_t*>(transfer.buffer), bytes / 2);
    silence_.resize(bytes);
    Deliver(silence_.data(), bytes);
    return 0;
  }

  void Transmit(TransmitQueue::Segment first) {
    const std::lock_guard lock(mode_mutex_);
    TransmitSettings& wanted = *settings_.transmit;
    wanted.frequency = sink_.TxQueue().TakeFrequency().value_or(wanted.frequency);
    Check(api_.stop_rx(device_.get()), "to stop receiving");
    Tune(wanted.frequency);
    Check(transmit_->set_txvga_gain(device_.get(), std::clamp(std::lround(wanted.gain.value_or(0)), 0L, 47L)),
          "its transmit gain");
    // The bias tee powers a receive LNA, which must be off while we transmit into its output.
    SetFrontEnd(wanted.amp, false);
    filled_ = flushed_ = false;
    progress_ = {delivered_, std::chrono::steady_clock::now()};
    const auto flushed = [](void* self, int) { static_cast<HackRf*>(self)->flushed_ = true; };
    Check(transmit_->enable_tx_flush(device_.get(), flushed, this), "to transmit");
    transmission_.emplace(sink_.TxQueue(), std::move(first), delivered_, kUnderrunTimeoutSeconds * Rate());
    const auto fill = [](Transfer* transfer) { return static_cast<HackRf*>(transfer->tx_context)->Fill(*transfer); };
    Check(transmit_->start_tx(device_.get(), fill, this), "to transmit");
  }

  // hackrf_is_streaming is already false while the last transfers are sent, so detect a lost device by a timeout.
  void AwaitFlush() {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    const auto now = std::chrono::steady_clock::now();
    if (progress_.first != delivered_) progress_ = {delivered_, now};
    if (now - progress_.second > kStallTimeout) throw StreamLost(kDeviceName, "while transmitting");
    if (!flushed_) return;
    const std::lock_guard lock(mode_mutex_);
    Check(transmit_->stop_tx(device_.get()), "to stop transmitting");
    transmission_.reset();
    Receive();
  }

  // Splits the gain about equally between the LNA (0 to 40 dB in steps of 8) and the VGA (0 to 62 dB in steps of 2).
  void ApplyGain() const {
    const double gain = Gain();
    const long lna = std::clamp(8 * std::lround(gain / 16), 0L, 40L);
    const long vga = std::clamp(2 * std::lround((gain - lna) / 2), 0L, 62L);
    Check(api_.set_lna_gain(device_.get(), lna), "its LNA gain");
    Check(api_.set_vga_gain(device_.get(), vga), "its VGA gain");
  }

  const Api api_;
  // Guards the settings that change, and the switch between receiving and transmitting.
  std::mutex mode_mutex_;
  Settings settings_;
  std::string serial_;
  Sink& sink_;
  std::optional<TransmitApi> transmit_;
  std::optional<HackRfTransmission> transmission_;
  std::vector<uint8_t> silence_;
  std::atomic<int64_t> delivered_{0};
  std::atomic<bool> filled_{false}, flushed_{false};
  std::pair<int64_t, std::chrono::steady_clock::time_point> progress_;
  std::unique_ptr<Device, Release> device_{nullptr, {&api_}};
};

void List(const Libraries& libraries, const std::string& /*filter*/, std::vector<DeviceInfo>& found) {
  const std::lock_guard lock(library_mutex);
  Enumerate(Api(libraries), found);
  if (AnyUnreadable(found)) throw NotPermitted(kDeviceName);
}

}  // namespace

const Driver kDriver{2, List, Make<HackRf>};

}  // namespace dibit::hackrf
