#include "vocoder.h"

#include "../vocoder/decoder.h"
#include "../vocoder/pcm.h"
#include "short_codes.h"

namespace dibit {
namespace {

using namespace vocoder;

// The layouts of src/native/vocoder.ts.
constexpr size_t kResidualLength = 28, kEstimateLength = 5 + kResidualLength, kPitchLength = 2 + kBlocks;

// Reads consecutive numbers, and checks the range of each.
class Unpacker {
 public:
  Unpacker(Napi::Value array, size_t length) : env_(array.Env()), next_(ArrayOf<double>(array, length).data) {}

  // Empty if the fundamental is zero.
  std::optional<std::pair<Speech, Uncertainty>> ReadEstimate() {
    if (*next_ == 0) return next_ += kEstimateLength, std::nullopt;
    const double fundamental = ReadFundamental();
    const bool silence = ReadFlag();
    const int voicing = Read(0, 255, "the voicing is out of range");
    const float variance = Read(0, 1000, "the variance is out of range");
    const float unknown = Read(0, 1, "the unknown share is out of range");
    return std::pair{Speech{silence, fundamental, voicing, ReadResidual()}, Uncertainty{variance, unknown}};
  }

  Quantisers::Pitch ReadPitch() {
    if (*next_ == 0) return next_ += kPitchLength, Quantisers::Pitch{};
    const double fundamental = ReadFundamental();
    const bool silence = ReadFlag();
    return {silence, fundamental, ReadBlockLengths()};
  }

  std::vector<float> ReadLevels(size_t count) {
    std::vector<float> levels(count);
    for (float& level : levels) level = ReadLevel();
    return levels;
  }

  Residual ReadResidual() {
    Residual residual;
    residual.block_lengths = ReadBlockLengths();
    residual.gain_step = ReadLevel();
    for (float& value : residual.averages) value = ReadLevel();
    for (auto& block : residual.details) {
      for (float& value : block) value = ReadLevel();
    }
    return residual;
  }

 private:
  double Read(double min, double max, const char* message) {
    Require(*next_ >= min && *next_ <= max, env_, message);
    return *next_++;
  }

  std::array<int, kBlocks> ReadBlockLengths() {
    std::array<int, kBlocks> lengths;
    int harmonics = 0;
    for (int& length : lengths) harmonics += length = Read(0, kMaxBlockLength, "a block is too long");
    Require(harmonics >= 1 && harmonics <= kMaxHarmonics, env_, "the number of harmonics is out of range");
    return lengths;
  }

  double ReadFundamental() { return Read(0.002, 0.1, "the fundamental is out of range"); }
  bool ReadFlag() { return Read(0, 1, "a flag is out of range"); }
  float ReadLevel() { return Read(-16, 16, "a level is out of range"); }

  Napi::Env env_;
  const double* next_;
};

class QuantisersBinding : public Napi::ObjectWrap<QuantisersBinding> {
 public:
  static constexpr napi_type_tag kTag = {0x6469626974207175, 0x616e740000000001};

  explicit QuantisersBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info), quantisers(std::make_shared<Quantisers>(Read(info[0].As<Napi::Object>()))) {
    Value().TypeTag(&kTag);
  }

  const std::shared_ptr<const Quantisers> quantisers;

 private:
  static Quantisers Read(Napi::Object tables) {
    constexpr size_t kMaxFieldBits = 9;
    Quantisers read;
    for (uint32_t field = 0; field < Quantisers::kFields; ++field)
      read.layout[field] = PositionsOf(tables.Get("layout").As<Napi::Object>().Get(field), kMaxFieldBits, kSpeechBits);
    const auto size_of = [&](int field) { return size_t{1} << read.layout[field].size(); };
    const auto levels = [](Napi::Value table, size_t count) { return Unpacker(table, count).ReadLevels(count); };

    read.pitches.resize(size_of(Quantisers::kPitch));
    Unpacker pitches(tables.Get("pitches"), kPitchLength * read.pitches.size());
    for (Quantisers::Pitch& pitch : read.pitches) pitch = pitches.ReadPitch();
    const Span<uint8_t> voicings = ArrayOf<uint8_t>(tables.Get("voicings"), size_of(Quantisers::kVoicing));
    read.voicings.assign(voicings.data, voicings.data + voicings.size);
    read.gain_steps = levels(tables.Get("gainSteps"), size_of(Quantisers::kGain));
    for (uint32_t shape = 0; shape < Quantisers::kShapes; ++shape) {
      read.shapes[shape] = levels(tables.Get("shapes").As<Napi::Object>().Get(shape),
                                  Quantisers::kShapeWidths[shape] * size_of(Quantisers::kFirstShape + shape));
    }
    return read;
  }
};

class DecoderBinding : public Napi::ObjectWrap<DecoderBinding> {
 public:
  explicit DecoderBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        code_(VoiceFrameCodeOf(info[0])),
        quantisers_(BindingOf<QuantisersBinding>(info[1], "not a Quantisers").quantisers),
        decoder_(info[2].As<Napi::Boolean>()) {}

  void Decode(const Napi::CallbackInfo& info) {
    const Span<uint8_t> frames = ArrayOf<uint8_t>(info[0]);
    const size_t count = frames.size / VoiceFrameCode::kOctets;
    int16_t* samples = ArrayOf<int16_t>(info[1], count * kFrameSamples).data;
    std::optional<Unpacker> estimates;
    if (!info[2].IsUndefined()) estimates.emplace(info[2], count * kEstimateLength);
    for (size_t n = 0; n < count; ++n, samples += kFrameSamples) {
      if (const auto estimate = estimates ? estimates->ReadEstimate() : std::nullopt) {
        decoder_.Decode(estimate->first, estimate->second, samples);
      } else {
        decoder_.Decode(code_->Decode(frames.data + n * VoiceFrameCode::kOctets), *quantisers_, samples);
      }
    }
  }

  Napi::Value LatestIndices(const Napi::CallbackInfo& info) {
    uint16_t* to = ArrayOf<uint16_t>(info[0], Quantisers::kFields).data;
    const auto& indices = decoder_.indices();
    if (indices) std::copy(indices->begin(), indices->end(), to);
    return Napi::Boolean::New(info.Env(), indices.has_value());
  }

 private:
  const std::shared_ptr<const VoiceFrameCode> code_;
  const std::shared_ptr<const Quantisers> quantisers_;
  Decoder decoder_;
};

Napi::Value DecodeEnvelopeBinding(const Napi::CallbackInfo& info) {
  const Span<float> levels = ArrayOf<float>(info[2], 1);
  Require(levels.size <= kMaxHarmonics, info.Env(), "the number of harmonics is out of range");
  Envelope previous{float(NumberInRange(info[1], -64, 64)), int(levels.size)};
  std::copy_n(levels.data, levels.size, previous.levels.begin());
  const Envelope envelope = DecodeEnvelope(Unpacker(info[0], kResidualLength).ReadResidual(), previous);
  std::copy_n(envelope.levels.begin(), envelope.harmonics, ArrayOf<float>(info[3], envelope.harmonics).data);
  return Napi::Number::New(info.Env(), envelope.gain);
}

Napi::Value MeasureLevelBinding(const Napi::CallbackInfo& info) {
  const Span<int16_t> samples = ArrayOf<int16_t>(info[0]);
  const Level level = MeasureLevel(samples.data, samples.size / kFrameSamples, NumberInRange(info[1], 0, 1e12));
  Napi::Object result = Napi::Object::New(info.Env());
  result["peak"] = level.peak;
  result["energy"] = level.energy;
  result["frames"] = level.frames;
  return result;
}

void AmplifyBinding(const Napi::CallbackInfo& info) {
  const Span<int16_t> samples = ArrayOf<int16_t>(info[0]);
  Amplify(samples.data, samples.size / kFrameSamples, NumberInRange(info[1], 0, 1e6));
}

}  // namespace

void ExportVocoder(Napi::Env env, Napi::Object exports) {
  exports["Quantisers"] = QuantisersBinding::DefineClass(env, "Quantisers", {});
  exports["SpeechDecoder"] =
      DecoderBinding::DefineClass(env, "SpeechDecoder",
                                  {DecoderBinding::InstanceMethod("decode", &DecoderBinding::Decode),
                                   DecoderBinding::InstanceMethod("latestIndices", &DecoderBinding::LatestIndices)});
  exports["decodeEnvelope"] = Napi::Function::New(env, DecodeEnvelopeBinding);
  exports["measureLevel"] = Napi::Function::New(env, MeasureLevelBinding);
  exports["amplify"] = Napi::Function::New(env, AmplifyBinding);
}

}  // namespace dibit
