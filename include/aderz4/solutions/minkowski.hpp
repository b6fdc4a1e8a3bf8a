// Flat space.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <cmath>
#include <optional>
#include <string>

namespace aderz4 {
namespace detail {

/// Why coordinates (r, θ, φ) fail in a region, if they do.
inline std::optional<std::string> why_not_polar(const Box<3>& region) {
  if (region.lower[0] <= 0) {
    return message("it reaches r = ", region.lower[0], ", but the metric is singular at r = 0");
  }
  if (region.lower[1] <= 0 || region.upper[1] >= pi<double>()) {
    return "it reaches the polar axis, where the coordinates are singular; keep 0 < theta < pi";
  }
  return std::nullopt;
}

}  // namespace detail

/// In Cartesian coordinates.
struct Minkowski {
  static constexpr bool is_stationary = true;

  template <class T>
  Metric<T> metric(const Vector<T>& /*x*/, const T& /*t*/) const {
    return {T(1), {T(0), T(0), T(0)}, SymmetricTensor<T>::identity()};
  }
};

/// In spherical coordinates (r, θ, φ).
struct SphericalMinkowski {
  static constexpr bool is_stationary = true;

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& /*t*/) const {
    using std::sin;
    const T from_axis = x[0] * sin(x[1]);
    return {T(1),
            {T(0), T(0), T(0)},
            SymmetricTensor<T>::diagonal(T(1), x[0] * x[0], from_axis * from_axis)};
  }

  static std::optional<std::string> why_singular(const Box<3>& region) {
    return detail::why_not_polar(region);
  }
};

}  // namespace aderz4
