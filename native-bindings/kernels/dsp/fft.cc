#include "fft.h"

#include <utility>

namespace dibit {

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

void Fft::Forward(Split& data) {
  const int branch = size_ / kLanes;
  Stockham(data, branch, kLanes);
  for (int bin = 0; bin < branch; bin += kLanes) {
    Vec re[kLanes], im[kLanes];
    for (int row = 0; row < kLanes; ++row) {
      const ComplexVec value = Load(data, (bin + row) * kLanes) * Load(twiddles_, (bin + row) * kLanes);
      re[row] = value.re;
      im[row] = value.im;
    }
    Transpose(re);
    Transpose(im);
    for (int row = 0; row < kLanes; ++row) Store(scratch_, row * branch + bin, {re[row], im[row]});
  }
  std::swap(data, scratch_);
  Stockham(data, kLanes, branch);
}

void Fft::Inverse(Split& data) {
  std::swap(data.re, data.im);
  Forward(data);
  std::swap(data.re, data.im);
}

// `stride` interleaved transforms of `length` points.
void Fft::Stockham(Split& data, int length, int stride) {
  for (; length > 1; length /= 4, stride *= 4) {
    length == 2 ? Radix2(data, stride) : Radix4(data, length, stride);
    std::swap(data, scratch_);
  }
}

void Fft::Radix4(const Split& in, int length, int stride) {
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
      const ComplexVec a = load(from), b = load(from + quarter);
      const ComplexVec c = load(from + 2 * quarter), d = load(from + 3 * quarter);
      const ComplexVec turned{d.im - b.im, b.re - d.re};  // j·(b - d)
      store(to, (a + c) + (b + d));
      store(to + stride, ((a - c) - turned) * w1);
      store(to + 2 * stride, ((a + c) - (b + d)) * w2);
      store(to + 3 * stride, ((a - c) + turned) * w3);
    }
  }
}

void Fft::Radix2(const Split& in, int stride) {
  for (int offset = 0; offset < stride; offset += kLanes) {
    const ComplexVec a = Load(in, offset), b = Load(in, offset + stride);
    Store(scratch_, offset, a + b);
    Store(scratch_, offset + stride, a - b);
  }
}

}  // namespace dibit
