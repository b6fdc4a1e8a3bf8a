// The quadrupole waves of linearised gravity (Teukolsky 1982).
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <array>
#include <cmath>

namespace aderz4 {

/// A shell that falls in from `radius` at t = 0, passes the origin, and goes out again. It solves
/// the Einstein equations to first order in its amplitude. With w = g(t + r) − g(t − r) for a
/// Gaussian g,
///   h_ij = a Q_ij + b (x_i Q_jk + x_j Q_ik) x^k + (c δ_ij + d x_i x_j) Q_kl x^k x^l,
/// where a, b, c and d are sums of r^k ∂_r^k w over r⁵, r⁷, r⁷ and r⁹.
struct TeukolskyWave {
  /// The amplitude of h_ij/Q_ij across the shell, when that starts many widths out.
  double amplitude = 1e-4;
  double radius = 20;
  double width = 3;  ///< σ of the Gaussian
  /// Q, less its trace. This one has m = ±2, and diag(−1, −1, 2) has m = 0.
  SymmetricTensor<double> quadrupole = SymmetricTensor<double>::diagonal(1, -1, 0);

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    using namespace detail;
    require("amplitude", amplitude);
    require("radius", radius, radius > 0, "positive");
    require("width", width, width > 0, "positive");
    const double trace = sum([&](int i) { return quadrupole(i, i); });
    const auto Q = symmetric_of(
        [&](int i, int j) { return constant<T>(quadrupole(i, j) - (i == j ? trace / 3 : 0)); });
    const auto y = vector_of([&](int i) -> T { return x[i] / constant<T>(width); });
    const T lag = (t - constant<T>(radius)) / constant<T>(width);
    const auto f = dot(y, y) < 1 ? near_origin(dot(y, y), lag) : far_out(dot(y, y), lag);
    const Vector<T> Qy = contract(Q, y);
    const T size = constant<T>(amplitude * 2 * radius / (3 * width));
    return {T(1), {T(0), T(0), T(0)}, symmetric_of([&](int i, int j) -> T {
              const T delta(i == j ? 1 : 0);
              return delta + size * (f[0] * Q(i, j) + f[1] * (y[i] * Qy[j] + y[j] * Qy[i]) +
                                     (f[2] * delta + f[3] * y[i] * y[j]) * dot(y, Qy));
            })};
  }

 private:
  /// Four times the weights of r^k ∂_r^k w in a, b, c and d, and their powers of 1/r² beyond 1/r⁵.
  static constexpr std::array<std::array<int, 5>, 4> weights{
      {{6, -6, 6, -4, 2}, {-30, 30, -18, 8, -2}, {-15, 15, -3, -2, 1}, {105, -105, 45, -10, 1}}};
  static constexpr std::array falloff{0, 1, 1, 2};

  /// exp(−s²/2) and its derivatives.
  template <int Count, class T>
  static std::array<T, Count> gaussian(const T& s) {
    using std::exp;
    std::array<T, Count> g{exp(-s * s / 2)};
    for (int n = 1; n < Count; ++n) {
      g[n] = -s * g[n - 1] - (n > 1 ? T((n - 1) * g[n - 2]) : T(0));
    }
    return g;
  }

  /// a, b, c and d, with lengths in widths.
  template <class T>
  static std::array<T, 4> far_out(const T& r_squared, const T& lag) {
    using std::sqrt;
    const T r = sqrt(r_squared);
    const auto in = gaussian<5>(T(lag + r));
    const auto out = gaussian<5>(T(lag - r));
    std::array<T, 4> f{};
    for (int j = 0; j < 4; ++j) {
      for (int k = 4; k >= 0; --k) {
        f[j] = f[j] * r + weights[j][k] * (k % 2 == 0 ? T(in[k] - out[k]) : T(in[k] + out[k]));
      }
      f[j] /= 4 * r;
      for (int k = 0; k < 2 + falloff[j]; ++k) {
        f[j] /= r_squared;
      }
    }
    return f;
  }

  /// The radial functions by Taylor's series of w, whose terms with negative powers of r cancel.
  template <class T>
  static std::array<T, 4> near_origin(const T& r_squared, const T& lag) {
    constexpr int highest = 41;
    const auto g = gaussian<highest + 1>(lag);
    std::array<T, 4> f{};
    for (int j = 0; j < 4; ++j) {
      for (int n = highest; n >= 5 + 2 * falloff[j]; n -= 2) {
        double weight = 0;
        for (int k = 4; k >= 0; --k) {
          weight = weight * (n - k) + weights[j][k];
        }
        f[j] = f[j] * r_squared + constant<T>(weight / (2 * std::tgamma(n + 1))) * g[n];
      }
    }
    return f;
  }
};

}  // namespace aderz4
