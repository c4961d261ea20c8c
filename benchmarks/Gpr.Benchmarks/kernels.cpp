// The solver's planar stress and relaxation kernels, as loops that the compiler vectorises. They exist only to be timed.
// Each is one fused loop for a Bingham law. Where the series is not enough, relaxation only counts the vertex.
#include <cmath>
#include <cstddef>

#define RESTRICT __restrict__
static inline double least(double a, double b) { return a < b ? a : b; }
static inline double most(double a, double b) { return a > b ? a : b; }

extern "C" double stress(std::ptrdiff_t count, const double *RESTRICT xx, const double *RESTRICT yy, const double *RESTRICT xy,
                         double *RESTRICT sxx, double *RESTRICT syy, double *RESTRICT sxy, const double *RESTRICT gradient, double modulus) {
  double power = 0, greatest = 0, sum = 0;
#pragma omp simd reduction(+ : power, sum) reduction(max : greatest)
  for (std::ptrdiff_t i = 0; i < count; i++) {
    double a = xx[i], b = yy[i], c = xy[i], squared = a * a + b * b + a * b + c * c;
    double determinant = -(a + b) * (a * b - c * c), first = 1.0 / 3 * (squared - determinant);
    double g = 1 + first * (1 + 1.0 / 3 * (determinant - first * first));
    sxx[i] = -modulus * (a * (g + a) + c * c), syy[i] = -modulus * (b * (g + b) + c * c), sxy[i] = -modulus * c * (g + a + b);
    power += sxx[i] * gradient[i] + syy[i] * gradient[i + count] + sxy[i] * (gradient[i + 2 * count] + gradient[i + 3 * count]);
    greatest = most(greatest, squared), sum += squared;
  }
  return power + greatest + sum;
}

extern "C" double relax(std::ptrdiff_t count, double *RESTRICT xx, double *RESTRICT yy, double *RESTRICT xy, const double *RESTRICT lastRate,
                        double *RESTRICT rate, double modulus, double step, double yield, double viscosity) {
  double unsettled = 0;
#pragma omp simd reduction(+ : unsettled)
  for (std::ptrdiff_t i = 0; i < count; i++) {
    double a = xx[i], b = yy[i], s = xy[i], t = std::sqrt(a * a + b * b + a * b + s * s), inverse = 1 / (t + 1e-100);
    double c = -1.5 * (a + b) * (a * b - s * s) * inverse * inverse * inverse, m = 1.0 / 3 - c * c;
    double guess = t - least(step * lastRate[i], t), lost = (t - guess) * inverse, across = guess - lost * guess;
    double along = 1 + guess * (c + guess * (1.0 / 3 - 2 * m * lost)), secant = modulus * (along + 0.5 * m * across * across);
    double flow = most(secant * t - yield, 0) / (viscosity + step * modulus * along), x = least((yield + viscosity * flow) / secant, t);
    unsettled += most(guess * guess * guess, std::fabs(x - guess)) * (std::fabs(c) + most(x, guess)) > 1e-6 ? 1.0 : 0.0;
    lost = (t - x) * inverse;
    double turn = lost * x * (c * x * (1 - 3 * lost) - 1) * (1 - lost), linear = 1 - lost - turn * c;
    double square = turn * inverse, shift = square * s * s - 2.0 / 3 * turn * t;
    xx[i] = a * (linear + square * a) + shift, yy[i] = b * (linear + square * b) + shift, xy[i] = s * (linear + square * (a + b)), rate[i] = flow;
  }
  return unsettled;
}
