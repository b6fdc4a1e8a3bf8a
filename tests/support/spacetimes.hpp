// Exact vacuum solutions that exercise the shift.
#pragma once

#include <aderz4/solutions/gauge_wave.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <cmath>

/// The shifted gauge wave of Babiuc et al. (2008): ds² = η + H (dt − dn)², H = A sin 2π(k·x −
/// |k|t). Its slicing is harmonic, and its shift travels with the wave.
struct ShiftedGaugeWave {
  double amplitude;
  aderz4::Vector<double> k;

  double wavenumber() const { return std::hypot(k[0], k[1], k[2]); }

  template <class T>
  aderz4::Metric<T> metric(const aderz4::Vector<T>& x, const T& t) const {
    using namespace aderz4;
    const double length = wavenumber();
    const T H =
        amplitude * sin(2 * pi<T>() * (k[0] * x[0] + k[1] * x[1] + k[2] * x[2] - length * t));
    return {1 / sqrt(1 + H),
            detail::vector_of([&](int i) -> T { return -k[i] / length * H / (1 + H); }),
            detail::symmetric_of([&](int i, int j) -> T {
              return (i == j ? 1 : 0) + k[i] * k[j] / (length * length) * H;
            })};
  }
};

/// A gauge wave in the coordinates x with X^i = x^i + ε sin(2π x^{i+1})/2π + v^i t, where i + 1 is
/// cyclic in the first `dimension` directions. The shift J⁻¹v varies in space but not in time, so a
/// frozen shift evolves this exactly, with B and ∂B not zero.
struct WarpedGaugeWave {
  aderz4::GaugeWave wave;
  aderz4::Vector<double> velocity;
  double warp;
  int dimension;

  template <class T>
  aderz4::Metric<T> metric(const aderz4::Vector<T>& x, const T& t) const {
    using namespace aderz4;
    using namespace aderz4::detail;
    const auto along = [&](int i) { return (i + 1) % dimension; };
    const auto J = matrix_of([&](int i, int j) -> T {
      return (i == j ? 1 : 0) + (j == along(i) ? warp : 0.0) * cos(2 * pi<T>() * x[j]);
    });
    const auto X = vector_of([&](int i) -> T {
      return x[i] + warp * sin(2 * pi<T>() * x[along(i)]) / (2 * pi<T>()) + velocity[i] * t;
    });
    const Metric<T> base = wave.metric(X, t);
    const auto gamma = symmetric_of([&](int i, int j) -> T {
      return sum2([&](int a, int b) -> T { return J(a, i) * J(b, j) * base.spatial(a, b); });
    });
    const auto beta_d = vector_of([&](int i) -> T {
      return sum2([&](int a, int b) -> T { return J(a, i) * base.spatial(a, b) * velocity[b]; });
    });
    const T det = determinant(gamma);
    const auto gamma_uu =
        symmetric_of([&](int i, int j) -> T { return cofactor(gamma, i, j) / det; });
    return {base.lapse, contract(gamma_uu, beta_d), gamma};
  }
};
