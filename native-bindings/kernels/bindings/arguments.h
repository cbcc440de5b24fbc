// Validates the arguments of a call from JavaScript. An invalid one throws before it reaches a kernel.
#pragma once

#include <napi.h>

#include <string>
#include <vector>

namespace dibit {

template <typename T>
struct Span {
  T* data;
  size_t size;
};

template <typename T>
constexpr napi_typedarray_type kArrayType = napi_float32_array;
template <>
inline constexpr napi_typedarray_type kArrayType<double> = napi_float64_array;
template <>
inline constexpr napi_typedarray_type kArrayType<uint8_t> = napi_uint8_array;
template <>
inline constexpr napi_typedarray_type kArrayType<int8_t> = napi_int8_array;
template <>
inline constexpr napi_typedarray_type kArrayType<int16_t> = napi_int16_array;
template <>
inline constexpr napi_typedarray_type kArrayType<uint16_t> = napi_uint16_array;
template <>
inline constexpr napi_typedarray_type kArrayType<uint32_t> = napi_uint32_array;

inline void Require(bool condition, Napi::Env env, const char* message) {
  if (!condition) throw Napi::RangeError::New(env, message);
}

inline double NumberInRange(Napi::Value value, double min, double max) {
  const double number = value.As<Napi::Number>().DoubleValue();
  if (number >= min && number <= max) return number;
  throw Napi::RangeError::New(
      value.Env(), std::to_string(number) + " is outside " + std::to_string(min) + " to " + std::to_string(max));
}

template <typename T>
Span<T> ArrayOf(Napi::Value value, size_t min_size = 0) {
  napi_typedarray_type type;
  size_t size;
  void* data;
  const napi_status status = napi_get_typedarray_info(value.Env(), value, &type, &size, &data, nullptr, nullptr);
  if (status != napi_ok || type != kArrayType<T>) throw Napi::TypeError::New(value.Env(), "wrong type of array");
  Require(size >= min_size, value.Env(), "the array is too short");
  return {static_cast<T*>(data), size};
}

// A copy of a Uint16Array of 1 to `max_size` bit positions, each below `end`.
inline std::vector<uint16_t> PositionsOf(Napi::Value value, size_t max_size, int end = 1 << 16) {
  const Span<uint16_t> array = ArrayOf<uint16_t>(value, 1);
  Require(array.size <= max_size, value.Env(), "the array is too long");
  for (size_t n = 0; n < array.size; ++n) Require(array.data[n] < end, value.Env(), "a position is out of range");
  return {array.data, array.data + array.size};
}

// The binding behind an object that carries its `kTag`.
template <typename Binding>
Binding& BindingOf(Napi::Value value, const char* otherwise) {
  if (!value.IsObject() || !value.As<Napi::Object>().CheckTypeTag(&Binding::kTag))
    throw Napi::TypeError::New(value.Env(), otherwise);
  return *Binding::Unwrap(value.As<Napi::Object>());
}

// The `results` Float64Array of a binding, reused by every call. It is much cheaper than returning a new object.
class Results {
 public:
  Results(Napi::Object owner, size_t count) {
    auto array = Napi::Float64Array::New(owner.Env(), count);
    owner.DefineProperty(Napi::PropertyDescriptor::Value("results", array));
    values_ = array.Data();
  }

  void Set(std::initializer_list<double> values, size_t first = 0) {
    std::copy(values.begin(), values.end(), values_ + first);
  }

 private:
  double* values_;
};

void ExportReceiver(Napi::Env env, Napi::Object exports);
void ExportTransmitter(Napi::Env env, Napi::Object exports);
void ExportDecoders(Napi::Env env, Napi::Object exports);

}  // namespace dibit
