#include "../fec/likelihood.h"
#include "../fec/ordered_statistics.h"
#include "../fec/product_decoder.h"
#include "arguments.h"

namespace dibit {
namespace {

class WordFitterBinding : public Napi::ObjectWrap<WordFitterBinding> {
 public:
  explicit WordFitterBinding(const Napi::CallbackInfo& info) : ObjectWrap(info), results_(Value(), 1 + 2 * kMaxWords) {}

  void Fit(const Napi::CallbackInfo& info) {
    const size_t offset = NumberInRange(info[1], 0, 1e6), length = NumberInRange(info[2], 1, 1e6);
    const float* soft = ArrayOf<float>(info[0], offset + length).data + offset;
    const Span<uint8_t> words = ArrayOf<uint8_t>(info[3]);
    Require(words.size <= kMaxWords * length, info.Env(), "there are too many words");
    results_.Set({HardDecisionCost(soft, length)});
    for (size_t n = 0; (n + 1) * length <= words.size; ++n) {
      const auto [discrepancy, errors] = FitOf(soft, words.data + n * length, length);
      results_.Set({discrepancy, double(errors)}, 1 + 2 * n);
    }
  }

 private:
  static constexpr size_t kMaxWords = 16;

  Results results_;
};

class OrderedStatisticsBinding : public Napi::ObjectWrap<OrderedStatisticsBinding> {
 public:
  explicit OrderedStatisticsBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info), decoder_(Create(info)), results_(Value(), 2) {}

  void Decode(const Napi::CallbackInfo& info) {
    const int length = decoder_.length();
    const Discrepancies discrepancies = decoder_.Decode(
        ArrayOf<float>(info[0], length).data, ArrayOf<float>(info[1], length).data,
        NumberInRange(info[2], 0, OrderedStatistics::kMaxOrder), ArrayOf<uint8_t>(info[3], length).data);
    results_.Set({discrepancies.best, discrepancies.runner_up});
  }

 private:
  static OrderedStatistics Create(const Napi::CallbackInfo& info) {
    const Span<uint8_t> rows = ArrayOf<uint8_t>(info[0]), offset = ArrayOf<uint8_t>(info[1], 1);
    Require(offset.size <= OrderedStatistics::kMaxLength && rows.size % offset.size == 0, info.Env(),
            "the rows must be as long as the offset, and that at most 256 bits");
    return OrderedStatistics(rows.data, rows.size / offset.size, offset.data, offset.size,
                             NumberInRange(info[2], 1, offset.size), NumberInRange(info[3], 0, 1000));
  }

  OrderedStatistics decoder_;
  Results results_;
};

class ProductDecoderBinding : public Napi::ObjectWrap<ProductDecoderBinding> {
 public:
  explicit ProductDecoderBinding(const Napi::CallbackInfo& info) : ObjectWrap(info), decoder_(Create(info)) {}

  void Decode(const Napi::CallbackInfo& info) {
    decoder_.Decode(ArrayOf<float>(info[0], decoder_.length()).data, NumberInRange(info[1], 1, 100),
                    ArrayOf<float>(info[2], decoder_.length()).data);
  }

 private:
  static ProductDecoder Create(const Napi::CallbackInfo& info) {
    const auto list = info[0].As<Napi::Array>();
    const int length = NumberInRange(info[1], 1, 4096);
    std::vector<ProductDecoder::Component> components(list.Length());
    for (uint32_t index = 0; index < components.size(); ++index) {
      const auto item = list.Get(index).As<Napi::Object>();
      const auto positions = item.Get("positions").As<Napi::Array>(), checks = item.Get("checks").As<Napi::Array>();
      const uint32_t count = positions.Length();
      Require(count <= ProductDecoder::kMaxComponentLength, info.Env(), "a component is too long");
      for (uint32_t n = 0; n < count; ++n) {
        components[index].positions.push_back(NumberInRange(positions.Get(n), 0, length - 1));
        components[index].checks.push_back(NumberInRange(checks.Get(n), 0, (1 << ProductDecoder::kMaxChecks) - 1));
      }
    }
    return ProductDecoder(std::move(components), length);
  }

  ProductDecoder decoder_;
};

template <typename Binding>
void ExportDecoder(Napi::Object exports, const char* name) {
  exports[name] = Binding::DefineClass(exports.Env(), name, {Binding::InstanceMethod("decode", &Binding::Decode)});
}

}  // namespace

void ExportDecoders(Napi::Env env, Napi::Object exports) {
  exports["WordFitter"] = WordFitterBinding::DefineClass(
      env, "WordFitter", {WordFitterBinding::InstanceMethod("fit", &WordFitterBinding::Fit)});
  ExportDecoder<OrderedStatisticsBinding>(exports, "OrderedStatistics");
  ExportDecoder<ProductDecoderBinding>(exports, "ProductDecoder");
}

}  // namespace dibit
