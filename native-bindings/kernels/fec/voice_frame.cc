#include "voice_frame.h"

#include "likelihood.h"

namespace dibit {
namespace {

using Code = VoiceFrameCode;

constexpr int kColumns = 4, kRows = Code::kBits / kColumns, kProtectedBits = Code::kC0Bits + Code::kC1Bits;
// In nats. If c0's best candidate leads by this much, c1 cannot reverse the ranking.
constexpr float kDecisiveC0Margin = 9;

// Where the kth bit is sent.
constexpr int PositionOf(int k) { return kColumns * (k % kRows) + k / kRows; }

// By position: 1 for a bit of c0 or c1.
constexpr auto kIsProtected = [] {
  std::array<float, Code::kBits> weights{};
  for (int k = 0; k < kProtectedBits; ++k) weights[PositionOf(k)] = 1;
  return weights;
}();

// Bits 0, 4, 8 and so on, side by side.
uint32_t EveryFourthBit(uint64_t bits) {
  bits &= 0x1111111111111111;
  bits = (bits | bits >> 3) & 0x0303030303030303;
  bits = (bits | bits >> 6) & 0x000f000f000f000f;
  bits = (bits | bits >> 12) & 0x000000ff000000ff;
  return (bits | bits >> 24) & 0xffff;
}

struct Received {
  // c1 is still scrambled.
  uint32_t c0, c1, unprotected;
};

Received Deinterleave(const uint8_t* frame) {
  uint64_t head = 0;
  for (int n = 0; n < 8; ++n) head = head << 8 | frame[n];
  uint32_t columns[kColumns];
  for (int column = 0, shift = kColumns - 1; column < kColumns; ++column, --shift)
    columns[column] = EveryFourthBit(head >> shift) << 2 | (frame[8] >> (shift + 3) & 2) | (frame[8] >> shift & 1);
  return {columns[0] << 6 | columns[1] >> 12, (columns[1] & 0xfff) << 11 | columns[2] >> 7,
          (columns[2] & 0x7f) << kRows | columns[3]};
}

// Flips the bits set in `errors`, whose lowest bit is the frame's `last`. Returns their number.
int FlipBits(uint8_t* frame, uint32_t errors, int last) {
  for (uint32_t rest = errors; rest; rest &= rest - 1) {
    const int position = PositionOf(last - __builtin_ctz(rest));
    frame[position / 8] ^= 0x80 >> position % 8;
  }
  return __builtin_popcount(errors);
}

}  // namespace

VoiceFrameCode::VoiceFrameCode(ShortCode c0, ShortCode c1) : c0_(std::move(c0)), c1_(std::move(c1)) {
  for (int u0 = 0; u0 < kMessages; ++u0) {
    uint16_t state = 16 * u0;
    for (int n = 0; n < kC1Bits; ++n) masks_[u0] = masks_[u0] << 1 | (state = 173 * state + 13849) >> 15;
  }
  for (int a = 0; a < kC1Bits; ++a) {
    for (int b = a; b < kC1Bits; ++b) {
      for (int c = b; c < kC1Bits; ++c) {
        const uint32_t errors = 1 << a | 1 << b | 1 << c;
        errors_by_syndrome_[c1_.Syndrome(errors)] = errors;
      }
    }
  }
}

int VoiceFrameCode::DecodeGolay(uint32_t word) const {
  return c1_.MessageOf(word ^ errors_by_syndrome_[c1_.Syndrome(word)]);
}

VoiceFrameCode::Content VoiceFrameCode::Decode(const uint8_t* frame) const {
  const auto [c0, scrambled, unprotected] = Deinterleave(frame);
  const int u0 = DecodeGolay(c0 >> 1);
  const uint32_t c1 = scrambled ^ masks_[u0];
  const int u1 = DecodeGolay(c1);
  return {uint64_t(u0 << kMessageBits | u1) << kUnprotectedBits | unprotected, __builtin_popcount(c0 ^ c0_.Encode(u0)),
          __builtin_popcount(c1 ^ c1_.Encode(u1))};
}

VoiceFrameCode::Reliability VoiceFrameCode::Correct(const float* soft, uint8_t* frame) const {
  for (int n = 0; n < kOctets; n += 3) {
    const uint32_t bits = HardWord(soft + 8 * n, 24);
    frame[n] = bits >> 16, frame[n + 1] = bits >> 8, frame[n + 2] = bits;
  }
  Vec costs{};
  for (int n = 0; n < kBits; n += kLanes) costs += HardDecisionCost(Load(soft + n)) * Load(&kIsProtected[n]);
  const float evidence = (kProtectedBits - 2 * kMessageBits) * kLn2 - Sum(costs);

  const auto [c0, c1, unprotected] = Deinterleave(frame);
  if (c0_.Syndrome(c0) == 0 && c1_.Syndrome(c1 ^ masks_[c0_.MessageOf(c0)]) == 0) return {evidence, INFINITY, 0};
  const Codewords found = Search(soft);
  const int errors = FlipBits(frame, c0 ^ found.c0, kC0Bits - 1) + FlipBits(frame, c1 ^ found.c1, kProtectedBits - 1);
  return {evidence - found.discrepancy, found.margin, errors};
}

// A wrong c0 also corrupts c1, so c1 can decide between c0's two best candidates.
VoiceFrameCode::Codewords VoiceFrameCode::Search(const float* soft) const {
  ShortCode::Soft c0;
  for (int k = 0; k < kC0Bits; ++k) c0[k] = soft[PositionOf(k)];
  const ShortCode::Decoded u0 = c0_.Decode(c0);
  const Codewords first = SearchC1(soft, u0.best, u0.discrepancy);
  if (u0.margin >= Min(kDecisiveC0Margin, first.discrepancy - u0.discrepancy)) return first;
  const Codewords second = SearchC1(soft, u0.second, u0.discrepancy + u0.margin);
  Codewords better = second.discrepancy < first.discrepancy ? second : first;
  better.margin = Min(better.margin, std::abs(second.discrepancy - first.discrepancy));
  return better;
}

VoiceFrameCode::Codewords VoiceFrameCode::SearchC1(const float* soft, int u0, float c0_discrepancy) const {
  ShortCode::Soft c1{};
  for (int k = 0; k < kC1Bits; ++k)
    c1[k] = soft[PositionOf(kC0Bits + k)] * (1 - 2 * int(masks_[u0] >> (kC1Bits - 1 - k) & 1));
  const ShortCode::Decoded u1 = c1_.Decode(c1);
  return {c0_.Encode(u0), c1_.Encode(u1.best) ^ masks_[u0], c0_discrepancy + u1.discrepancy, u1.margin};
}

}  // namespace dibit
