#include "fft.h"

#include <utility>

namespace dibit {
namespace {

inline ComplexVec TimesMinusJ(ComplexVec z) { return {z.im, -z.re}; }

// Transforms of four and of eight points, in registers.
inline void Butterfly(ComplexVec (&x)[4]) {
  const ComplexVec even_sum = x[0] + x[2], even_difference = x[0] - x[2];
  const ComplexVec odd_sum = x[1] + x[3], odd_difference = TimesMinusJ(x[1] - x[3]);
  x[0] = even_sum + odd_sum;
  x[1] = even_difference + odd_difference;
  x[2] = even_sum - odd_sum;
  x[3] = even_difference - odd_difference;
}

inline void Butterfly(ComplexVec (&x)[8]) {
  constexpr float kHalfRoot2 = 0.70710678f;
  const auto rotate_minus_45 = [](ComplexVec z) {
    return ComplexVec{(z.re + z.im) * kHalfRoot2, (z.im - z.re) * kHalfRoot2};
  };
  ComplexVec even[] = {x[0], x[2], x[4], x[6]}, odd[] = {x[1], x[3], x[5], x[7]};
  Butterfly(even);
  Butterfly(odd);
  const ComplexVec twiddled[] = {odd[0], rotate_minus_45(odd[1]), TimesMinusJ(odd[2]),
                                 TimesMinusJ(rotate_minus_45(odd[3]))};
  for (int n = 0; n < 4; ++n) x[n] = even[n] + twiddled[n], x[n + 4] = even[n] - twiddled[n];
}

}  // namespace

Fft::Fft(int size) : size_(size), roots_(size), twiddles_(size), scratch_(size) {
  for (int n = 0; n < size; ++n) {
    roots_.re[n] = std::cos(kTwoPi * n / size);
    roots_.im[n] = -std::sin(kTwoPi * n / size);
  }
  for (int n = 0; n < size; ++n) {
    twiddles_.re[n] = roots_.re[n / kLanes * (n % kLanes)];
    twiddles_.im[n] = roots_.im[n / kLanes * (n % kLanes)];
  }
}

void Fft::Forward(SplitComplex& data) {
  int length = size_ / kLanes;
  for (; length > 8; length /= 4) {
    Radix4(data, length, size_ / length);
    std::swap(data, scratch_);
  }
  length == 8 ? LastPass<8>(data) : LastPass<4>(data);
  CombineBranches(scratch_, data);
}

void Fft::Inverse(SplitComplex& data) {
  std::swap(data.re, data.im);
  Forward(data);
  std::swap(data.re, data.im);
}

// One pass over `stride` interleaved transforms of `length` points.
void Fft::Radix4(const SplitComplex& in, int length, int stride) {
  const float* __restrict in_re = in.re.data(), * __restrict in_im = in.im.data();
  float* __restrict out_re = scratch_.re.data(), * __restrict out_im = scratch_.im.data();
  const float *root_re = roots_.re.data(), *root_im = roots_.im.data();
  const size_t quarter = size_ / 4, step = size_ / length;
  const auto load = [&](size_t at) { return ComplexVec{Load(in_re + at), Load(in_im + at)}; };
  const auto store = [&](size_t at, ComplexVec value) { Store(out_re + at, value.re), Store(out_im + at, value.im); };
  const auto root = [&](size_t n) { return ComplexVec{Splat(root_re[n * step]), Splat(root_im[n * step])}; };

  for (size_t point = 0; point < size_t(length / 4); ++point) {
    const ComplexVec w1 = root(point), w2 = root(2 * point), w3 = root(3 * point);
    for (size_t offset = 0; offset < size_t(stride); offset += kLanes) {
      const size_t from = point * stride + offset, to = 4 * point * stride + offset;
      ComplexVec x[] = {load(from), load(from + quarter), load(from + 2 * quarter), load(from + 3 * quarter)};
      Butterfly(x);
      store(to, x[0]);
      store(to + stride, x[1] * w1);
      store(to + 2 * stride, x[2] * w2);
      store(to + 3 * stride, x[3] * w3);
    }
  }
}

// Transforms of `Length` points need no twiddle factors.
template <int Length>
void Fft::LastPass(const SplitComplex& in) {
  const float* __restrict in_re = in.re.data(), * __restrict in_im = in.im.data();
  float* __restrict out_re = scratch_.re.data(), * __restrict out_im = scratch_.im.data();
  const size_t stride = size_ / Length;
  for (size_t offset = 0; offset < stride; offset += kLanes) {
    ComplexVec x[Length];
    for (size_t n = 0, at = offset; n < Length; ++n, at += stride) x[n] = {Load(in_re + at), Load(in_im + at)};
    Butterfly(x);
    for (size_t n = 0, at = offset; n < Length; ++n, at += stride) {
      Store(out_re + at, x[n].re), Store(out_im + at, x[n].im);
    }
  }
}

// Each lane holds the FFT of one branch. Applies the twiddle factors, then transforms across the lanes.
void Fft::CombineBranches(const SplitComplex& in, SplitComplex& out) const {
  const float* __restrict in_re = in.re.data(), * __restrict in_im = in.im.data();
  float* __restrict out_re = out.re.data(), * __restrict out_im = out.im.data();
  const float *twiddle_re = twiddles_.re.data(), *twiddle_im = twiddles_.im.data();
  const size_t branch = size_ / kLanes;
  for (size_t bin = 0; bin < branch; bin += kLanes) {
    Vec re[kLanes], im[kLanes];
    for (size_t row = 0, at = bin * kLanes; row < kLanes; ++row, at += kLanes) {
      const ComplexVec value =
          ComplexVec{Load(in_re + at), Load(in_im + at)} * ComplexVec{Load(twiddle_re + at), Load(twiddle_im + at)};
      re[row] = value.re, im[row] = value.im;
    }
    Transpose(re);
    Transpose(im);
    ComplexVec x[kLanes];
    for (int row = 0; row < kLanes; ++row) x[row] = {re[row], im[row]};
    Butterfly(x);
    for (size_t row = 0, at = bin; row < kLanes; ++row, at += branch) {
      Store(out_re + at, x[row].re), Store(out_im + at, x[row].im);
    }
  }
}

}  // namespace dibit
