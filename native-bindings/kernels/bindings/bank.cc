#include "bank.h"

#include "../dsp/channel.h"

namespace dibit {
namespace {

class FilterBankBinding : public Napi::ObjectWrap<FilterBankBinding> {
 public:
  static constexpr napi_type_tag kTag = {0x6469626974206261, 0x6e6b000000000001};

  explicit FilterBankBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        bank(std::make_shared<FilterBank>(NumberInRange(info[0], 8000, 64e6), info[1].As<Napi::Boolean>(),
                                          NumberInRange(info[2], 0, 2), NumberInRange(info[3], 0, 1e10),
                                          info[4].IsUndefined() || info[4].As<Napi::Boolean>())),
        results_(Value(), 1) {
    Value().TypeTag(&kTag);
    Value()["cells"] = bank->cells();
  }

  Napi::Value Write(const Napi::CallbackInfo& info) {
    switch (info[0].As<Napi::TypedArray>().TypedArrayType()) {
      case napi_uint8_array:
        return WriteAs<uint8_t>(info);
      case napi_int8_array:
        return WriteAs<int8_t>(info);
      case napi_int16_array:
        return WriteAs<int16_t>(info);
      default:
        return WriteAs<float>(info);
    }
  }

  Napi::Value WriteSilence(const Napi::CallbackInfo& info) {
    const double count = std::floor(NumberInRange(info[0], 1, 1e15));
    return WriteBlocks(info[1], count, [&](double done) { return bank->WriteSilence(count - done); });
  }

  void Meter(const Napi::CallbackInfo& info) { bank->Meter(info[0].As<Napi::Boolean>()); }

  Napi::Value TakePowers(const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), bank->TakePowers(ArrayOf<float>(info[0], bank->cells()).data));
  }

  Napi::Value TakeClipping(const Napi::CallbackInfo& info) {
    return Napi::Number::New(info.Env(), bank->TakeClipping());
  }

  const std::shared_ptr<FilterBank> bank;

 private:
  template <typename Type>
  Napi::Value WriteAs(const Napi::CallbackInfo& info) {
    const Span<Type> values = ArrayOf<Type>(info[0]);
    const size_t width = bank->real() ? 1 : 2, samples = values.size / width, from = NumberInRange(info[1], 0, samples);
    const auto write = [&](size_t done) {
      return bank->Write(values.data + width * (from + done), samples - from - done);
    };
    return WriteBlocks(info[2], samples - from, write);
  }

  // Writes blocks until all `count` samples are consumed or ReadyTime() passes `limit`.
  template <typename Writer>
  Napi::Value WriteBlocks(Napi::Value limit, double count, Writer write) {
    // At most one second of signal per call, so that no argument can block the thread for long.
    const double until = std::min(TimeOf(limit), ReadyTime() + kSymbolRate);
    double done = 0;
    while (done < count && ReadyTime() <= until) done += write(done);
    results_.Set({ReadyTime()});
    return Napi::Number::New(limit.Env(), done);
  }

  // The symbol time up to which channels can be demodulated.
  double ReadyTime() const { return bank->blocks() * bank->hop() / bank->rate() * kSymbolRate - Channel::kLookAhead; }

  Results results_;
};

}  // namespace

std::shared_ptr<FilterBank> BankOf(Napi::Value value) {
  return BindingOf<FilterBankBinding>(value, "not a FilterBank").bank;
}

void ExportFilterBank(Napi::Env env, Napi::Object exports) {
  using Bank = FilterBankBinding;
  exports["FilterBank"] = Bank::DefineClass(
      env, "FilterBank",
      {Bank::InstanceMethod("write", &Bank::Write), Bank::InstanceMethod("writeSilence", &Bank::WriteSilence),
       Bank::InstanceMethod("meter", &Bank::Meter), Bank::InstanceMethod("takePowers", &Bank::TakePowers),
       Bank::InstanceMethod("takeClipping", &Bank::TakeClipping)});
}

}  // namespace dibit
