#include "soapy-transmitter.h"

#include <cmath>

#include "errors.h"

namespace dibit::soapy {
namespace {

constexpr long kWriteTimeoutMicroseconds = 100'000;
// A burst is ended after this long without data, so that a stalled program cannot leave the carrier on.
constexpr std::chrono::milliseconds kUnderrunTimeout{500}, kPollInterval{20};

}  // namespace

TunerError NoTimedTransmit(const std::string& reason) {
  return TunerError("cannot-transmit",
                    "This SoapySDR device " + reason +
                        ", so it cannot keep its bursts in their slots. Use one with timed transmit, "
                        "such as a LimeSDR or USRP; a HackRF serves direct mode as type hackrf.");
}

Transmitter::Transmitter(const Api& api, const Libraries& libraries, Device* device, const Settings& settings,
                         double rate, TransmitQueue& queue, std::mutex& settings_mutex)
    : api_(api), transmit_(libraries), device_(device), rate_(rate), queue_(queue), settings_mutex_(settings_mutex) {
  if (transmit_.channel_count(device, kTx) == 0)
    throw TunerError("cannot-transmit", "This SoapySDR device only receives.");
  if (!transmit_.is_full_duplex(device, kTx, 0)) throw NoTimedTransmit("is half duplex");
  if (!transmit_.has_time(device, "")) throw NoTimedTransmit("has no timestamps");
  Configure(settings);
  const size_t channel = 0;
  stream_ = api.setup_stream(device, kTx, "CF32", &channel, 1, nullptr);
  if (!stream_) throw OpenFailed(kDeviceName, api.last_error());
}

void Transmitter::Start() {
  if (const int result = api_.activate(device_, stream_, 0, 0, 0)) throw OpenFailed(kDeviceName, api_.Reason(result));
  running_ = std::async(std::launch::async, [this] { Run(); });
}

Transmitter::~Transmitter() {
  stopping_ = true;
  if (running_.valid()) running_.wait();
  api_.deactivate(device_, stream_, 0, 0);
  api_.close_stream(device_, stream_);
}

void Transmitter::CheckSetting(int result, const std::string& setting) const {
  if (result != 0) throw SettingRejected(kDeviceName, setting, api_.Reason(result));
}

void Transmitter::Configure(const Settings& settings) {
  const auto& [frequency, gain, amp, antenna] = *settings.transmit;
  const auto [low, high, step] = api_.get_gain_range(device_, kTx, 0);
  const double decibels = gain.value_or(low);
  const std::string gain_setting = "the transmit gain " + FormatNumber(decibels);
  if (decibels < low || decibels > high)
    throw SettingRejected(kDeviceName, gain_setting, "it takes " + FormatNumber(low) + " to " + FormatNumber(high));
  CheckSetting(api_.set_gain(device_, kTx, 0, decibels), gain_setting);
  if (!antenna.empty()) CheckSetting(api_.set_antenna(device_, kTx, 0, antenna.c_str()), "the antenna " + antenna);
  const std::string rate_setting = "to transmit at the rate " + FormatNumber(rate_);
  CheckSetting(api_.set_rate(device_, kTx, 0, rate_), rate_setting);
  const double actual_rate = api_.get_rate(device_, kTx, 0);
  if (!(std::abs(actual_rate / rate_ - 1) < 1e-6))
    throw SettingRejected(kDeviceName, rate_setting, "it chose " + FormatNumber(actual_rate));

  const bool driver_corrects = settings.ppm != 0 && api_.has_correction(device_, kTx, 0);
  if (driver_corrects) CheckSetting(api_.set_correction(device_, kTx, 0, settings.ppm), "its ppm");
  uncorrected_ppm_ = driver_corrects ? 0 : settings.ppm;
  Tune(frequency);
}

void Transmitter::Tune(double frequency) const {
  const std::lock_guard lock(settings_mutex_);
  const double hertz = std::round(frequency * (1 - uncorrected_ppm_ / 1e6));
  const std::string frequency_setting = "to transmit on " + FormatNumber(frequency) + " Hz";
  CheckSetting(api_.set_frequency(device_, kTx, 0, hertz, nullptr), frequency_setting);
  // Some modules silently tune to the nearest frequency in their range, which may not be a permitted one.
  const double tuned = transmit_.get_frequency(device_, kTx, 0);
  if (!(std::abs(tuned - hertz) < 500))
    throw SettingRejected(kDeviceName, frequency_setting, "it chose " + FormatNumber(tuned));
}

void Transmitter::SetTimeReference(int64_t sample, long long nanoseconds) {
  const std::lock_guard lock(mutex_);
  reference_sample_ = sample;
  reference_time_ = nanoseconds;
}

void Transmitter::Check() {
  if (running_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) running_.get();
}

// The device holds written samples until their time, so a transmission lasts until the receiver's clock has passed it.
void Transmitter::RetuneIfIdle() {
  if (in_transmission_ || reference_sample_ < written_until_) return;
  if (const auto frequency = queue_.TakeFrequency()) Tune(*frequency);
}

void Transmitter::Run() {
  auto last_write = std::chrono::steady_clock::now();
  while (!stopping_) {
    auto segment = queue_.Pop(kPollInterval);
    RetuneIfIdle();
    if (segment) {
      Send(*segment);
      last_write = std::chrono::steady_clock::now();
    } else if (std::chrono::steady_clock::now() - last_write > kUnderrunTimeout) {
      EndBurst();
    }
    ReadStatus();
  }
  EndBurst();
}

void Transmitter::Send(TransmitQueue::Segment& segment) {
  if (segment.ends_transmission) return EndTransmission();
  in_transmission_ = true;
  written_until_ = std::max(written_until_, segment.End());
  if (segment.at < reference_sample_) {
    queue_.CountLate();
    return EndBurst();
  }
  for (float& value : segment.iq) value *= kTransmitLevel;
  for (int64_t at = segment.at; at < segment.End() && !stopping_;) {
    std::unique_lock lock(mutex_);
    const long long time = reference_time_ + std::llround((at - reference_sample_) * 1e9 / rate_);
    lock.unlock();
    const void* const buffers[] = {segment.iq.data() + 2 * (at - segment.at)};
    // A module ignores the end-of-burst flag on a partial write.
    int flags = kHasTime | (segment.ends_burst ? kEndBurst : 0);
    const int count =
        transmit_.write(device_, stream_, buffers, segment.End() - at, &flags, time, kWriteTimeoutMicroseconds);
    if (count > 0) {
      at += count;
      in_burst_ = at < segment.End() || !segment.ends_burst;
    } else if (count == 0 || count == kTimeout || count == kTimeError || count == kUnderflow) {
      queue_.CountLate();
      return EndBurst();
    } else {
      EndBurst();
      throw StreamLost(kDeviceName, std::string("while transmitting: ") + api_.error_text(count));
    }
  }
}

void Transmitter::EndTransmission() {
  EndBurst();
  in_transmission_ = false;
}

void Transmitter::EndBurst() {
  if (!in_burst_) return;
  in_burst_ = false;
  const float zero[2] = {};
  const void* const buffers[] = {zero};
  int flags = kEndBurst;
  transmit_.write(device_, stream_, buffers, 1, &flags, 0, kWriteTimeoutMicroseconds);
}

void Transmitter::ReadStatus() {
  size_t channels = 0;
  int flags = 0;
  long long time = 0;
  const int status = transmit_.read_status(device_, stream_, &channels, &flags, &time, 0);
  if (status == kTimeError || status == kUnderflow) queue_.CountLate();
}

}  // namespace dibit::soapy
