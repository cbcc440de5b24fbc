#include "short_codes.h"

#include "../fec/likelihood.h"

namespace dibit {
namespace {

std::vector<uint32_t> LinearCodeOf(Napi::Value value) {
  const Span<uint32_t> array = ArrayOf<uint32_t>(value);
  std::vector<uint32_t> words(array.data, array.data + array.size);
  Require(Codebook::IsLinear(words), value.Env(), "the words must be a linear code of 8 to 4096 words");
  return words;
}

ShortCode ShortCodeOf(Napi::Value value, int length) {
  std::vector<uint32_t> words = LinearCodeOf(value);
  const int parity_bits = length - __builtin_ctz(words.size());
  for (uint32_t message = 0; message < words.size(); ++message)
    Require(parity_bits >= 0 && words[message] >> parity_bits == message, value.Env(), "the code must be systematic");
  return ShortCode(std::move(words), length);
}

class CodebookBinding : public Napi::ObjectWrap<CodebookBinding> {
 public:
  explicit CodebookBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        codebook_(LinearCodeOf(info[0]), NumberInRange(info[1], 1, Codebook::kMaxLength)),
        results_(Value(), 4) {}

  void Decode(const Napi::CallbackInfo& info) {
    const auto [best, second, discrepancies] = codebook_.Decode(ArrayOf<float>(info[0], codebook_.length()).data);
    results_.Set({discrepancies.best, discrepancies.runner_up, double(best), double(second)});
  }

  void Weigh(const Napi::CallbackInfo& info) {
    const Span<float> rows = ArrayOf<float>(info[1]), columns = ArrayOf<float>(info[2], Codebook::kMinSize);
    const size_t size = codebook_.size();
    Require(rows.size * columns.size == size, info.Env(), "the rows and columns must hold each codeword once");
    float* weights = ArrayOf<float>(info[3], size + rows.size + columns.size).data;
    results_.Set({codebook_.Weigh(ArrayOf<float>(info[0], codebook_.length()).data, columns.size,
                                  {rows.data, columns.data}, weights, {weights + size, weights + size + rows.size})});
  }

 private:
  Codebook codebook_;
  Results results_;
};

class FieldDecoderBinding : public Napi::ObjectWrap<FieldDecoderBinding> {
 public:
  explicit FieldDecoderBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        positions_(PositionsOf(info[1], Codebook::kMaxLength)),
        code_(ShortCodeOf(info[0], positions_.size())),
        span_(*std::max_element(positions_.begin(), positions_.end()) + 1),
        results_(Value(), 7) {}

  void Decode(const Napi::CallbackInfo& info) {
    const float* bits = ArrayOf<float>(info[0], span_).data;
    ShortCode::Soft soft;
    soft.fill(INFINITY);
    for (size_t n = 0; n < positions_.size(); ++n) soft[n] = bits[positions_[n]];
    if (!info[1].IsUndefined()) {
      const Span<float> priors = ArrayOf<float>(info[1]);
      for (size_t n = 0; n < std::min(priors.size, soft.size()); ++n) soft[n] += priors.data[n];
    }
    const auto [best, second, discrepancy, margin] = code_.Decode(soft);
    const float evidence = code_.parity_bits() * kLn2 - discrepancy - HardDecisionCost(soft.data(), soft.size());
    results_.Set(
        {double(best), double(second), discrepancy, margin, evidence, ErrorsOf(best, soft), ErrorsOf(second, soft)});
  }

 private:
  // An erased bit is no error.
  double ErrorsOf(int message, const ShortCode::Soft& soft) const {
    int errors = 0;
    for (uint32_t rest = code_.Encode(message) ^ HardWord(soft.data(), code_.length()); rest; rest &= rest - 1)
      errors += soft[code_.length() - 1 - __builtin_ctz(rest)] != 0;
    return errors;
  }

  std::vector<uint16_t> positions_;
  ShortCode code_;
  size_t span_;
  Results results_;
};

class VoiceFrameCodeBinding : public Napi::ObjectWrap<VoiceFrameCodeBinding> {
 public:
  static constexpr napi_type_tag kTag = {0x646962697420766f, 0x6963650000000001};

  explicit VoiceFrameCodeBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        code(std::make_shared<VoiceFrameCode>(GolayOf(info[0], VoiceFrameCode::kC0Bits),
                                              GolayOf(info[1], VoiceFrameCode::kC1Bits))),
        results_(Value(), 3 * kBurstFrames) {
    Value().TypeTag(&kTag);
    auto masks = Napi::Uint32Array::New(info.Env(), code->masks().size());
    std::copy(code->masks().begin(), code->masks().end(), masks.Data());
    Value()["masks"] = masks;
  }

  void Decode(const Napi::CallbackInfo& info) {
    const auto [bits, c0_errors, c1_errors] = code->Decode(ArrayOf<uint8_t>(info[0], VoiceFrameCode::kOctets).data);
    results_.Set({double(bits), double(c0_errors), double(c1_errors)});
  }

  void Correct(const Napi::CallbackInfo& info) {
    constexpr int kHalf = kBurstFrames * VoiceFrameCode::kBits / 2;
    const Span<float> burst = ArrayOf<float>(info[0], 2 * kHalf);
    uint8_t* frames = ArrayOf<uint8_t>(info[1], kBurstFrames * VoiceFrameCode::kOctets).data;
    float soft[2 * kHalf];
    std::copy_n(burst.data, kHalf, soft);
    std::copy_n(burst.data + burst.size - kHalf, kHalf, soft + kHalf);
    for (int n = 0; n < kBurstFrames; ++n) {
      const auto [evidence, margin, errors] =
          code->Correct(soft + n * VoiceFrameCode::kBits, frames + n * VoiceFrameCode::kOctets);
      results_.Set({evidence, margin, double(errors)}, 3 * n);
    }
  }

  const std::shared_ptr<const VoiceFrameCode> code;

 private:
  static constexpr int kBurstFrames = 3;

  static ShortCode GolayOf(Napi::Value words, int length) {
    ArrayOf<uint32_t>(words, VoiceFrameCode::kMessages);
    return ShortCodeOf(words, length);
  }

  Results results_;
};

}  // namespace

std::shared_ptr<const VoiceFrameCode> VoiceFrameCodeOf(Napi::Value value) {
  return BindingOf<VoiceFrameCodeBinding>(value, "not a VoiceFrameCode").code;
}

void ExportShortCodes(Napi::Env env, Napi::Object exports) {
  exports["Codebook"] =
      CodebookBinding::DefineClass(env, "Codebook",
                                   {CodebookBinding::InstanceMethod("decode", &CodebookBinding::Decode),
                                    CodebookBinding::InstanceMethod("weigh", &CodebookBinding::Weigh)});
  exports["FieldDecoder"] = FieldDecoderBinding::DefineClass(
      env, "FieldDecoder", {FieldDecoderBinding::InstanceMethod("decode", &FieldDecoderBinding::Decode)});
  using Voice = VoiceFrameCodeBinding;
  exports["VoiceFrameCode"] = Voice::DefineClass(
      env, "VoiceFrameCode",
      {Voice::InstanceMethod("decode", &Voice::Decode), Voice::InstanceMethod("correct", &Voice::Correct)});
}

}  // namespace dibit
