#include "session.h"

#include <chrono>
#include <thread>

namespace dibit {
namespace {

constexpr double kQueueSeconds = 1;
// More than the longest latency that a station may have.
constexpr double kOutgoingSeconds = 1.5;
constexpr double kMostQueuedSamples = 20e6;
constexpr std::chrono::seconds kReleaseTime{2};

}  // namespace

Session::Session(const Driver& driver, const Settings& settings)
    : outgoing_(settings.transmit ? kOutgoingSeconds * settings.rate : 0),
      queue_(driver.sample_bytes, std::min(kQueueSeconds * settings.rate, kMostQueuedSamples)) {}

std::shared_ptr<Session> Session::Start(const Driver& driver, const Libraries& libraries, const Settings& settings,
                                        Napi::Function wake) {
  const Napi::Env env = wake.Env();
  const auto session = std::make_shared<Session>(driver, settings);
  auto owner = std::make_unique<std::shared_ptr<Session>>(session);
  const auto finalise = [](napi_env, void* data, void*) {
    const std::unique_ptr<std::shared_ptr<Session>> held(static_cast<std::shared_ptr<Session>*>(data));
    (*held)->Abandon();
  };
  // A queue of one: a wake that is already on its way serves for all that follow it.
  const napi_status status = napi_create_threadsafe_function(env, wake, nullptr, Napi::String::New(env, "tuner"), 1, 1,
                                                             owner.get(), finalise, nullptr, nullptr, &session->wake_);
  NAPI_THROW_IF_FAILED(env, status, nullptr);
  owner.release();
  try {
    std::thread([=, &driver] { session->Run(driver, libraries, settings); }).detach();
  } catch (const std::system_error& error) {
    session->End(Fault("tuner-failed", std::string("The tuner's thread did not start: ") + error.what()));
  }
  return session;
}

void Session::Run(const Driver& driver, const Libraries& libraries, const Settings& settings) {
  std::optional<Fault> fault;
  try {
    const std::unique_ptr<Tuner> tuner = driver.open(libraries, settings, *this);
    {
      const std::lock_guard lock(mutex_);
      status_.rate = tuner->Rate();
      WakeLocked();
    }
    while (!stopping_) tuner->Pump();
  } catch (const Fault& error) {
    fault = error;
  } catch (const std::exception& error) {
    fault = Fault("tuner-failed", std::string("The tuner failed: ") + error.what());
  }
  End(fault);
}

void Session::End(std::optional<Fault> fault) {
  const std::lock_guard lock(mutex_);
  status_.fault = std::move(fault);
  status_.ended = true;
  WakeLocked();
  if (wake_) napi_release_threadsafe_function(std::exchange(wake_, nullptr), napi_tsfn_release);
  ended_.notify_all();
}

// JavaScript is gone, as when a worker is terminated. Waiting lets its successor open the device.
void Session::Abandon() {
  Stop();
  std::unique_lock lock(mutex_);
  wake_ = nullptr;
  ended_.wait_for(lock, kReleaseTime, [this] { return status_.ended; });
}

void Session::WakeLocked() {
  if (wake_ && napi_call_threadsafe_function(wake_, nullptr, napi_tsfn_nonblocking) == napi_closing) wake_ = nullptr;
}

void Session::Deliver(const void* samples, size_t bytes, uint64_t lost) noexcept {
  const std::lock_guard lock(mutex_);
  queue_.Push(static_cast<const uint8_t*>(samples), bytes, lost);
  WakeLocked();
}

SampleQueue::Taken Session::Take(uint8_t* into, size_t room) {
  const std::lock_guard lock(mutex_);
  return queue_.Take(into, room);
}

Session::Status Session::GetStatus() {
  const std::lock_guard lock(mutex_);
  return status_;
}

}  // namespace dibit
