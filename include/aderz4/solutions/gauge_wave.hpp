#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <cmath>

namespace aderz4 {

/// Flat space in wavy coordinates: ds² = H (−dt² + dn²) + transverse, where n runs along the wave
/// vector k and H = 1 − A sin 2π(k·x − |k| t). It solves Z4 with harmonic slicing and a frozen
/// shift.
struct GaugeWave {
  double amplitude = 0.1;               ///< A, with |A| < 1
  Vector<double> wave_vector{1, 0, 0};  ///< k, in wavelengths per unit length
  Vector<double> shift{0, 0, 0};        ///< a constant β, which replaces x by x + βt

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    using std::sin, std::sqrt;
    using Real = RealOf<T>;
    const auto k = detail::vector_of([&](int i) { return static_cast<Real>(wave_vector[i]); });
    const auto beta = detail::vector_of([&](int i) { return constant<T>(shift[i]); });
    const Real k_squared = detail::dot(k, k);
    if (k_squared == 0) {
      throw InvalidInput(detail::message("wave_vector = ", wave_vector, ": must not be zero"));
    }
    detail::require("amplitude", amplitude, std::abs(amplitude) < 1,
                    "between -1 and 1, or the metric is not positive definite");

    const T cycles =
        detail::sum([&](int i) -> T { return k[i] * (x[i] + beta[i] * t); }) - sqrt(k_squared) * t;
    const T H = 1 - constant<Real>(amplitude) * sin(2 * pi<Real>() * cycles);
    return {sqrt(H), beta, detail::symmetric_of([&](int i, int j) -> T {
              return (i == j ? 1 : 0) + (H - 1) * (k[i] * k[j] / k_squared);
            })};
  }
};

}  // namespace aderz4
