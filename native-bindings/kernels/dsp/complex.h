// Complex SIMD vectors, with fast conversions to and from phase angles.
#pragma once

#include "simd.h"

namespace dibit {

template <typename V>
struct Complex {
  V re, im;

  Complex operator+(Complex other) const { return {re + other.re, im + other.im}; }
  Complex operator-(Complex other) const { return {re - other.re, im - other.im}; }
  Complex operator*(Complex other) const { return {re * other.re - im * other.im, re * other.im + im * other.re}; }
  Complex operator*(V scale) const { return {re * scale, im * scale}; }
  Complex Conjugate() const { return {re, -im}; }
  V Power() const { return re * re + im * im; }
};

using ComplexVec = Complex<Vec>;

// a·b + sum, as four fused operations.
inline ComplexVec MultiplyAdd(ComplexVec a, ComplexVec b, ComplexVec sum) {
  return {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

inline ComplexVec Load(const SplitComplex& from, size_t at) { return {Load(&from.re[at]), Load(&from.im[at])}; }

inline void Store(SplitComplex& to, size_t at, ComplexVec value) {
  Store(&to.re[at], value.re);
  Store(&to.im[at], value.im);
}

// e^(j·angle), within 1e-5.
inline ComplexVec Phasor(Vec angle) {
  const Vec turns = angle * float(1 / kTwoPi);
  const Vec rounding = turns < 0 ? Splat(-0.5f) : Splat(0.5f);
  const Vec whole = __builtin_convertvector(__builtin_convertvector(turns + rounding, IntVec), Vec);
  // Taylor series for half the angle, then the double-angle formulas.
  const Vec x = (turns - whole) * kPi, xx = x * x;
  const Vec sine = x * (1 + xx * (-1.f / 6 + xx * (1.f / 120 + xx * (-1.f / 5040 + xx * (1.f / 362880)))));
  const Vec cosine = 1 + xx * (-0.5f + xx * (1.f / 24 + xx * (-1.f / 720 + xx * (1.f / 40320 - xx * (1.f / 3628800)))));
  return {cosine * cosine - sine * sine, 2 * sine * cosine};
}

// atan2, within 2e-5 rad. The polynomial is Abramowitz and Stegun's 4.4.47.
inline Vec Angle(ComplexVec z) {
  const Vec x = Abs(z.re), y = Abs(z.im);
  const Vec t = Min(x, y) / Max(Max(x, y), Splat(1e-30f)), tt = t * t;
  Vec angle = t * (0.999866f + tt * (-0.3302995f + tt * (0.180141f + tt * (-0.085133f + tt * 0.0208351f))));
  angle = y > x ? kPi / 2 - angle : angle;
  angle = z.re < 0 ? kPi - angle : angle;
  return z.im < 0 ? -angle : angle;
}

}  // namespace dibit
