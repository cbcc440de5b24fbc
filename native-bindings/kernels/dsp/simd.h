// Portable SIMD vectors: eight floats with AVX2, four with SSE2 and NEON.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <new>
#include <vector>

namespace dibit {

#ifdef __AVX2__
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif

using Vec = float __attribute__((vector_size(4 * kLanes)));
using IntVec = int32_t __attribute__((vector_size(4 * kLanes)));
using Quad = float __attribute__((vector_size(16)));
using IntQuad = int32_t __attribute__((vector_size(16)));

constexpr double kTwoPi = 6.283185307179586;
constexpr float kPi = 3.14159265f, kLn2 = 0.69314718f;

// Aligns to 64 bytes, so that an aligned SIMD load never straddles cache lines.
template <typename T>
struct CacheAlignedAllocator {
  using value_type = T;
  CacheAlignedAllocator() = default;
  template <typename U>
  CacheAlignedAllocator(const CacheAlignedAllocator<U>&) {}
  T* allocate(size_t count) { return static_cast<T*>(::operator new (count * sizeof(T), std::align_val_t{64})); }
  void deallocate(T* values, size_t) { ::operator delete (values, std::align_val_t{64}); }
  bool operator==(const CacheAlignedAllocator&) const { return true; }
  bool operator!=(const CacheAlignedAllocator&) const { return false; }
};

using AlignedFloats = std::vector<float, CacheAlignedAllocator<float>>;

// Complex samples, with the real and imaginary parts in separate arrays.
struct SplitComplex {
  explicit SplitComplex(size_t count = 0) : re(count), im(count) {}
  AlignedFloats re, im;
};

inline Vec Load(const float* from) {
  Vec value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

inline void Store(float* to, Vec value) { std::memcpy(to, &value, sizeof value); }

inline Vec Splat(float value) { return value - Vec{}; }

// 0, 1, 2, ...
inline Vec LaneIndices() {
  Vec ramp{};
  for (int lane = 0; lane < kLanes; ++lane) ramp[lane] = lane;
  return ramp;
}

template <typename V>
V Max(V a, V b) {
  return a > b ? a : b;
}

template <typename V>
V Min(V a, V b) {
  return a < b ? a : b;
}

inline Vec Abs(Vec value) { return Max(value, -value); }

inline float Sqrt(float value) { return std::sqrt(value); }

template <typename V>
V Sqrt(V value) {
  for (size_t lane = 0; lane < sizeof value / sizeof(float); ++lane) value[lane] = std::sqrt(value[lane]);
  return value;
}

// The natural logarithm of a positive value, within 0.006.
inline Vec Log(Vec value) {
  const IntVec bits = IntVec(value);
  const Vec fraction = __builtin_convertvector(bits & 0x7fffff, Vec) * 0x1p-23f;
  const Vec exponent = __builtin_convertvector((bits >> 23) - 127, Vec);
  return 0.693147f * (exponent + fraction + 0.3466f * fraction * (1 - fraction));
}

// e^value within 0.02%, for values from -87 to 0.
inline Vec Exp(Vec value) {
  const Vec exponent = value * 1.442695f + 127;
  const IntVec whole = __builtin_convertvector(exponent, IntVec);
  const Vec x = exponent - __builtin_convertvector(whole, Vec);
  return Vec(whole << 23) * (1 + x * (0.695502f + x * (0.226270f + x * 0.078024f)));
}

inline float Sum(Vec value) {
  Quad quads[kLanes / 4], sum{};
  std::memcpy(quads, &value, sizeof value);
  for (const Quad quad : quads) sum += quad;
  return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

inline float MaxLane(Vec value) {
  Quad quads[kLanes / 4];
  std::memcpy(quads, &value, sizeof value);
  const Quad max = Max(quads[0], quads[kLanes / 4 - 1]);
  return Max(Max(max[0], max[2]), Max(max[1], max[3]));
}

inline float Dot(const float* a, const float* b, int count) {
  Vec sums[4] = {};  // Several sums shorten the chain of dependent additions.
  int n = 0;
  for (; n + 4 * kLanes <= count; n += 4 * kLanes) {
    for (int k = 0; k < 4; ++k) sums[k] += Load(a + n + k * kLanes) * Load(b + n + k * kLanes);
  }
  for (; n + kLanes <= count; n += kLanes) sums[0] += Load(a + n) * Load(b + n);
  float sum = Sum((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; n < count; ++n) sum += a[n] * b[n];
  return sum;
}

// kLanes consecutive outputs of an FIR filter: lane k is the sum of taps[n]·in[n + k].
inline Vec Filter(const float* in, const float* taps, int count) {
  Vec even{}, odd{};  // Two sums halve the chain of dependent additions.
  for (int n = 0; n + 1 < count; n += 2) {
    even += Load(in + n) * taps[n];
    odd += Load(in + n + 1) * taps[n + 1];
  }
  if (count % 2) even += Load(in + count - 1) * taps[count - 1];
  return even + odd;
}

#ifdef __clang__
#define DIBIT_SHUFFLE(Mask, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define DIBIT_SHUFFLE(Mask, a, b, ...) __builtin_shuffle(a, b, Mask{__VA_ARGS__})
#endif

inline void Transpose(Quad (&rows)[4]) {
  for (int round = 0; round < 2; ++round) {
    const Quad a = rows[0], b = rows[1], c = rows[2], d = rows[3];
    rows[0] = DIBIT_SHUFFLE(IntQuad, a, c, 0, 4, 1, 5);
    rows[1] = DIBIT_SHUFFLE(IntQuad, a, c, 2, 6, 3, 7);
    rows[2] = DIBIT_SHUFFLE(IntQuad, b, d, 0, 4, 1, 5);
    rows[3] = DIBIT_SHUFFLE(IntQuad, b, d, 2, 6, 3, 7);
  }
}

#ifdef __AVX2__
inline void Transpose(Vec (&rows)[8]) {
  Vec pairs[8], quads[8];
  for (int n = 0; n < 8; n += 2) {
    pairs[n] = DIBIT_SHUFFLE(IntVec, rows[n], rows[n + 1], 0, 8, 1, 9, 4, 12, 5, 13);
    pairs[n + 1] = DIBIT_SHUFFLE(IntVec, rows[n], rows[n + 1], 2, 10, 3, 11, 6, 14, 7, 15);
  }
  for (int n = 0; n < 8; n += 2) {
    const int from = (n & 4) + (n & 2) / 2;
    quads[n] = DIBIT_SHUFFLE(IntVec, pairs[from], pairs[from + 2], 0, 1, 8, 9, 4, 5, 12, 13);
    quads[n + 1] = DIBIT_SHUFFLE(IntVec, pairs[from], pairs[from + 2], 2, 3, 10, 11, 6, 7, 14, 15);
  }
  for (int n = 0; n < 4; ++n) {
    rows[n] = DIBIT_SHUFFLE(IntVec, quads[n], quads[n + 4], 0, 1, 2, 3, 8, 9, 10, 11);
    rows[n + 4] = DIBIT_SHUFFLE(IntVec, quads[n], quads[n + 4], 4, 5, 6, 7, 12, 13, 14, 15);
  }
}
#endif

// In each group of four lanes: the sums of a's two pairs, then those of b's.
inline Vec PairSums(Vec a, Vec b) {
#ifdef __AVX2__
  return DIBIT_SHUFFLE(IntVec, a, b, 0, 2, 8, 10, 4, 6, 12, 14) +
         DIBIT_SHUFFLE(IntVec, a, b, 1, 3, 9, 11, 5, 7, 13, 15);
#else
  return DIBIT_SHUFFLE(IntVec, a, b, 0, 2, 4, 6) + DIBIT_SHUFFLE(IntVec, a, b, 1, 3, 5, 7);
#endif
}

// Lane n of the result is the sum of all lanes of rows[n].
inline Vec HorizontalSums(const Vec (&rows)[kLanes]) {
  const Vec low = PairSums(PairSums(rows[0], rows[1]), PairSums(rows[2], rows[3]));
#ifdef __AVX2__
  const Vec high = PairSums(PairSums(rows[4], rows[5]), PairSums(rows[6], rows[7]));
  return DIBIT_SHUFFLE(IntVec, low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
         DIBIT_SHUFFLE(IntVec, low, high, 4, 5, 6, 7, 12, 13, 14, 15);
#else
  return low;
#endif
}

}  // namespace dibit
