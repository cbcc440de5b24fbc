#include "../demod/audio_search.h"
#include "../demod/coherent_detector.h"
#include "../demod/envelope.h"
#include "../demod/equaliser.h"
#include "../demod/multipath_fit.h"
#include "../demod/residue.h"
#include "../demod/ripple.h"
#include "../demod/sequence_detector.h"
#include "../demod/slicer.h"
#include "../demod/spur_search.h"
#include "../demod/sync_search.h"
#include "../demod/waveform_fit.h"
#include "bank.h"

namespace dibit {
namespace {

class DemodulatorBinding : public Napi::ObjectWrap<DemodulatorBinding> {
 public:
  explicit DemodulatorBinding(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        channel_(BankOf(info[0]), NumberInRange(info[1], -32e6, 32e6)),
        patterns_(PatternsOf(info[2])),
        search_(patterns_),
        results_(Value(), 8) {}

  Napi::Value Search(const Napi::CallbackInfo& info) {
    const double time = TimeOf(info[0]);
    const int count = NumberInRange(info[1], 1, kMaxSymbols - kPatternSymbols - 2 * kMargin);
    auto found = Napi::Array::New(info.Env());
    for (const SyncMatch& match : channel_.real() ? FindInAudio(channel_, patterns_, time, count)
                                                  : search_.Find(BasebandOf(info[2]), time, count)) {
      auto item = Napi::Object::New(info.Env());
      item["pattern"] = match.pattern;
      item["time"] = match.time;
      item["frequency"] = match.frequency;
      item["deviation"] = match.deviation;
      item["scale"] = match.scale;
      item["score"] = match.score;
      item["echoes"] = match.echoes;
      found[found.Length()] = item;
    }
    return found;
  }

  void MeasurePower(const Napi::CallbackInfo& info) {
    results_.Set({channel_.Power(TimeOf(info[0]), NumberInRange(info[1], 1, 1e4))});
  }

  void CancelSpur(const Napi::CallbackInfo& info) {
    static thread_local SymbolSamples samples;
    const double time = TimeOf(info[0]), frequency = NumberInRange(info[1], -1e9, 1e9);
    channel_.Tune(time, frequency, kSpurSearchSymbols, samples);
    if (const auto found = FindSpur(samples)) channel_.CancelSpur(time, frequency + *found);
  }

  void MeasureInterference(const Napi::CallbackInfo& info) {
    const Channel::Spur spur = channel_.StrongestSpur();
    results_.Set({channel_.BlankedBefore(TimeOf(info[0])), spur.frequency, spur.power});
  }

  void Tune(const Napi::CallbackInfo& info) {
    const double time = TimeOf(info[0]) - kMargin, frequency = NumberInRange(info[2], -1e9, 1e9);
    const int count = int(NumberInRange(info[1], kPatternSymbols, kMaxSymbols - 2 * kMargin)) + 2 * kMargin;
    if (channel_.real()) {
      channel_.Tune(time + 0.25, 0, count, samples_);
      FilterAudio(samples_, frequency, NumberInRange(info[3], 1e-30, 1e30), hertz_.data());
    } else {
      BasebandOf(info[4]).Tune(time, frequency, count, samples_);
      Discriminate(samples_, hertz_.data());
      const PowerEstimate powers = EstimatePowers(samples_);
      results_.Set({powers.carrier, powers.noise, Channel::kNoiseBandwidth, PowerOfWeakerEnd(samples_)});
    }
  }

  void Slice(const Napi::CallbackInfo& info) {
    const auto [correction, rms_error, outer_share] =
        dibit::Slice(hertz_.data(), TunedSymbols(info.Env()), NumberInRange(info[0], 0.1, 10), SoftBitsOf(info[1]));
    results_.Set({correction.time, correction.frequency, correction.deviation, rms_error, outer_share});
  }

  void DetectSequence(const Napi::CallbackInfo& info) { Detect(info, dibit::DetectSequence, 1, kMaxLogScale); }

  void DetectCoherently(const Napi::CallbackInfo& info) { Detect(info, dibit::DetectCoherently, 0.15, 1); }

  void ClassifyRipple(const Napi::CallbackInfo& info) {
    TunedSymbols(info.Env());
    const RippleShape shape = dibit::ClassifyRipple(samples_, hertz_.data());
    results_.Set({shape.frequency_share, shape.kurtosis, shape.unevenness});
  }

  void Equalise(const Napi::CallbackInfo& info) {
    const float deviation = NumberInRange(info[0], 0.1, 10);
    float *priors = info[1].IsNull() ? nullptr : SoftBitsOf(info[1]), *soft = SoftBitsOf(info[2]);
    dibit::Equalise(samples_, deviation, priors, levels_, soft);
    const auto [correction, noise, evidence, moments] = FitMultipath(samples_, levels_, deviation);
    results_.Set({correction.time, correction.frequency, correction.deviation, noise, evidence, moments[0], moments[1],
                  moments[2]});
  }

  void Subtract(const Napi::CallbackInfo& info) {
    TunedSymbols(info.Env());
    residue().Subtract(levels_, samples_.count, info[3].As<Napi::Boolean>(), TimeOf(info[0]) - kMargin,
                       NumberInRange(info[1], -1e9, 1e9), NumberInRange(info[2], 0.1, 10));
  }

 private:
  // The two detectors differ in the meaning and the range of their third argument.
  void Detect(const Napi::CallbackInfo& info, decltype(&dibit::DetectSequence) detector, double max_setting,
              float scale) {
    static thread_local SymbolSamples weighted;
    const float deviation = NumberInRange(info[0], 0.1, 10);
    float *priors = info[3].IsNull() ? nullptr : SoftBitsOf(info[3]), *soft = SoftBitsOf(info[4]);
    WeightSamples(samples_, NumberInRange(info[1], 1e-30, 1e30), scale, weighted);
    detector(weighted, deviation, NumberInRange(info[2], 0, max_setting), priors, levels_, soft);
    const Correction correction = FitWaveform(samples_, levels_, deviation);
    results_.Set({correction.time, correction.frequency, correction.deviation});
  }

  // Most channels never need one.
  Residue& residue() { return residue_ ? *residue_ : residue_.emplace(channel_); }

  Baseband& BasebandOf(Napi::Value masked) {
    if (masked.As<Napi::Boolean>()) return residue();
    return channel_;
  }

  static std::vector<SyncPattern> PatternsOf(Napi::Value value) {
    const Span<float> levels = ArrayOf<float>(value, kPatternSymbols);
    std::vector<SyncPattern> patterns(levels.size / kPatternSymbols);
    std::memcpy(patterns.data(), levels.data, patterns.size() * sizeof(SyncPattern));
    return patterns;
  }

  int TunedSymbols(Napi::Env env) const {
    Require(samples_.count > 0, env, "tune must come first");
    return samples_.count - 2 * kMargin;
  }

  float* SoftBitsOf(Napi::Value value) const { return ArrayOf<float>(value, 2 * TunedSymbols(value.Env())).data; }

  Channel channel_;
  std::optional<Residue> residue_;
  std::vector<SyncPattern> patterns_;
  SyncSearch search_;
  SymbolSamples samples_;
  AlignedFloats hertz_ = AlignedFloats(SymbolSamples::kBufferSize);
  float levels_[kMaxSymbols] = {};  // as last detected
  Results results_;
};

}  // namespace

void ExportReceiver(Napi::Env env, Napi::Object exports) {
  ExportFilterBank(env, exports);
  using Demod = DemodulatorBinding;
  exports["Demodulator"] =
      Demod::DefineClass(env, "Demodulator",
                         {
                             Demod::InstanceMethod("search", &Demod::Search),
                             Demod::InstanceMethod("measurePower", &Demod::MeasurePower),
                             Demod::InstanceMethod("cancelSpur", &Demod::CancelSpur),
                             Demod::InstanceMethod("measureInterference", &Demod::MeasureInterference),
                             Demod::InstanceMethod("tune", &Demod::Tune),
                             Demod::InstanceMethod("slice", &Demod::Slice),
                             Demod::InstanceMethod("classifyRipple", &Demod::ClassifyRipple),
                             Demod::InstanceMethod("detectSequence", &Demod::DetectSequence),
                             Demod::InstanceMethod("detectCoherently", &Demod::DetectCoherently),
                             Demod::InstanceMethod("equalise", &Demod::Equalise),
                             Demod::InstanceMethod("subtract", &Demod::Subtract),
                         });
}

}  // namespace dibit
