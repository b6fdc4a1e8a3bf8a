#pragma once

#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/z4/spacetime.hpp>

namespace aderz4 {

/// Flat space in Cartesian coordinates.
struct Minkowski {
  template <class T>
  Metric<T> metric(const Vector<T>& /*x*/, const T& /*t*/) const {
    return {T(1), {T(0), T(0), T(0)}, SymmetricTensor<T>::identity()};
  }
};

}  // namespace aderz4
