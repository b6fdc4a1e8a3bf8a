#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <cmath>

namespace aderz4 {

/// A plane gravitational wave: ds² = −dt² + dx² + (1 + b) dy² + (1 − b) dz², b = ε sin 2π(x − t).
/// It solves the Einstein equations to first order in ε.
struct LinearWave {
  double amplitude = 1e-8;  ///< ε

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    using std::sin;
    const T b = constant<T>(amplitude) * sin(2 * pi<T>() * (x[0] - t));
    return {T(1), {T(0), T(0), T(0)}, SymmetricTensor<T>::diagonal(T(1), 1 + b, 1 - b)};
  }
};

}  // namespace aderz4
