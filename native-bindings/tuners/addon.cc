// The JavaScript bindings of the tuner drivers. Their types are in src/native/tuners.ts.
#include <dlfcn.h>
#include <napi.h>

#include "errors.h"
#include "session.h"

namespace dibit {
namespace {

using Napi::CallbackInfo;
using Napi::Value;

void Require(bool condition, Napi::Env env, const std::string& message) {
  if (!condition) throw Napi::TypeError::New(env, message);
}

std::string ToString(Value value, const std::string& name) {
  Require(value.IsString(), value.Env(), name + " must be a string");
  return value.As<Napi::String>();
}

bool ToBoolean(Value value, const std::string& name) {
  Require(value.IsBoolean(), value.Env(), name + " must be a boolean");
  return value.As<Napi::Boolean>();
}

// The bounds only keep the drivers' integer conversions safe. Each device has its own limits.
double ToNumber(Value value, const std::string& name, double low, double high) {
  const std::string message = name + " must be a number from " + FormatNumber(low) + " to " + FormatNumber(high);
  Require(value.IsNumber(), value.Env(), message);
  const double number = value.As<Napi::Number>();
  Require(number >= low && number <= high, value.Env(), message);
  return number;
}

double ToHertz(Value value, const std::string& name) { return ToNumber(value, name, 0, 1e12); }
double ToGain(Value value) { return ToNumber(value, "gain", -1000, 1000); }

const Driver& ToDriver(Value value) {
  const std::string name = ToString(value, "driver");
  if (name == "rtlsdr") return rtlsdr::kDriver;
  if (name == "hackrf") return hackrf::kDriver;
  Require(name == "soapy", value.Env(), "driver must be rtlsdr, hackrf or soapy");
  return soapy::kDriver;
}

Libraries ToLibraries(Value value) {
  Require(value.IsArray(), value.Env(), "libraries must be an array");
  const auto array = value.As<Napi::Array>();
  Libraries libraries;
  for (uint32_t n = 0; n < array.Length(); n++) libraries.push_back(ToString(array.Get(n), "each library"));
  return libraries;
}

TransmitSettings ToTransmitSettings(Value value) {
  Require(value.IsObject(), value.Env(), "transmit must be an object");
  const auto object = value.As<Napi::Object>();
  TransmitSettings settings;
  settings.frequency = ToHertz(object.Get("frequency"), "frequency");
  if (const Value gain = object.Get("gain"); !gain.IsNull()) settings.gain = ToGain(gain);
  settings.amp = ToBoolean(object.Get("amp"), "amp");
  settings.antenna = ToString(object.Get("antenna"), "antenna");
  return settings;
}

Settings ToSettings(Value value) {
  Require(value.IsObject(), value.Env(), "settings must be an object");
  const auto object = value.As<Napi::Object>();
  const Value device = object.Get("device"), gain = object.Get("gain");
  Settings settings;
  if (device.IsString()) {
    settings.selector = ToString(device, "device");
  } else {
    settings.index = ToNumber(device, "device", 0, UINT32_MAX);
  }
  settings.center = ToHertz(object.Get("center"), "center");
  settings.rate = ToNumber(object.Get("rate"), "rate", 1, 1e9);
  if (!gain.IsNull()) settings.gain = ToGain(gain);
  settings.agc = ToBoolean(object.Get("agc"), "agc");
  if (const Value bandwidth = object.Get("bandwidth"); !bandwidth.IsUndefined())
    settings.bandwidth = ToHertz(bandwidth, "bandwidth");
  settings.ppm = ToNumber(object.Get("ppm"), "ppm", -1e4, 1e4);
  settings.bias_tee = ToBoolean(object.Get("biasTee"), "biasTee");
  settings.amp = ToBoolean(object.Get("amp"), "amp");
  settings.antenna = ToString(object.Get("antenna"), "antenna");
  if (const Value transmit = object.Get("transmit"); !transmit.IsUndefined())
    settings.transmit = ToTransmitSettings(transmit);
  return settings;
}

Value FromError(Napi::Env env, const std::optional<TunerError>& failure) {
  if (!failure) return env.Null();
  auto object = Napi::Object::New(env);
  object["code"] = failure->code;
  object["message"] = failure->what();
  return object;
}

Value List(const CallbackInfo& info) {
  std::vector<DeviceInfo> found;
  std::optional<TunerError> failure;
  try {
    const std::string filter = info[2].IsString() ? info[2].As<Napi::String>().Utf8Value() : "";
    ToDriver(info[0]).list(ToLibraries(info[1]), filter, found);
  } catch (const TunerError& error) {
    failure = error;
  }
  auto tuners = Napi::Array::New(info.Env());
  for (const DeviceInfo& each : found) {
    auto tuner = Napi::Object::New(info.Env());
    tuner["name"] = each.name;
    tuner["serial"] = each.serial;
    tuner["arguments"] = each.arguments;
    tuners.Set(tuners.Length(), tuner);
  }
  auto result = Napi::Object::New(info.Env());
  result["tuners"] = tuners;
  result["error"] = FromError(info.Env(), failure);
  return result;
}

Value Status(Session& session, Napi::Env env) {
  const Session::Status status = session.GetStatus();
  auto result = Napi::Object::New(env);
  result["queued"] = static_cast<double>(status.queued);
  result["ended"] = status.ended;
  result["error"] = FromError(env, status.failure);
  result["late"] = static_cast<double>(session.TxQueue().LateCount());
  return result;
}

Value Describe(Session& session, Napi::Env env) {
  const std::optional<Description> description = session.GetDescription();
  if (!description) return env.Null();
  auto gains = Napi::Array::New(env);
  for (const double gain : description->gains) gains.Set(gains.Length(), gain);
  auto result = Napi::Object::New(env);
  result["rate"] = description->rate;
  result["serial"] = description->serial;
  result["gains"] = gains;
  result["gain"] = description->gain ? Napi::Number::New(env, *description->gain) : env.Null();
  return result;
}

Value Read(Session& session, Value value) {
  const bool octets = value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == napi_uint8_array;
  Require(octets, value.Env(), "into must be a Uint8Array");
  auto into = value.As<Napi::Uint8Array>();
  const SampleQueue::ReadResult read = session.Read(into.Data(), into.ElementLength());
  auto result = Napi::Object::New(value.Env());
  result["bytes"] = static_cast<double>(read.bytes);
  result["lost"] = static_cast<double>(read.lost);
  return result;
}

void Write(Session& session, const CallbackInfo& info) {
  const bool floats = info[1].IsTypedArray() && info[1].As<Napi::TypedArray>().TypedArrayType() == napi_float32_array;
  Require(floats, info.Env(), "iq must be a Float32Array");
  auto iq = info[1].As<Napi::Float32Array>();
  const auto at = static_cast<int64_t>(ToNumber(info[0], "at", 0, 1e18));
  session.TxQueue().Push({at, {iq.Data(), iq.Data() + iq.ElementLength()}, ToBoolean(info[2], "last"), false});
}

Value Open(const CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const Driver& driver = ToDriver(info[0]);
  const Libraries libraries = ToLibraries(info[1]);
  const Settings settings = ToSettings(info[2]);
  Require(info[3].IsFunction(), env, "wake must be a function");
  const auto session = Session::Start(driver, libraries, settings, info[3].As<Napi::Function>());
  auto tuner = Napi::Object::New(env);
  const auto method = [&](const char* name, auto body) { tuner[name] = Napi::Function::New(env, body); };
  using Call = const CallbackInfo&;
  method("status", [session](Call call) { return Status(*session, call.Env()); });
  method("describe", [session](Call call) { return Describe(*session, call.Env()); });
  method("read", [session](Call call) { return Read(*session, call[0]); });
  method("setCenter", [session](Call call) { session->GetCommands().SetCenter(ToHertz(call[0], "center")); });
  method("setGain", [session](Call call) { session->GetCommands().SetGain(ToGain(call[0])); });
  method("setTransmitFrequency",
         [session](Call call) { session->TxQueue().SetFrequency(ToHertz(call[0], "frequency")); });
  method("write", [session](Call call) { Write(*session, call); });
  method("unkey", [session](Call) { session->TxQueue().Push({0, {}, true, true}); });
  method("stop", [session](Call) { session->Stop(); });
  return tuner;
}

// Node unloads an addon when the last worker using it exits, but a session's thread may still be running its code.
void PreventUnload() {
  Dl_info self;
  if (dladdr(&rtlsdr::kDriver, &self)) dlopen(self.dli_fname, RTLD_NOW | RTLD_NODELETE);
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  PreventUnload();
  exports["list"] = Napi::Function::New(env, List);
  exports["open"] = Napi::Function::New(env, Open);
  return exports;
}

}  // namespace

NODE_API_MODULE(tuners, Init)

}  // namespace dibit
