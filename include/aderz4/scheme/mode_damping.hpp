// Damps each cell's highest Legendre mode, along each direction. See docs/scheme.md.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>
#include <cmath>

namespace aderz4::detail {

/// With an equilibrium, only the deviation is damped. The mode has no mean, so this conserves.
template <class System, int Dim, class Real, class Shape>
class ModeDamping {
 public:
  explicit ModeDamping(double rate) : rate_(rate) {}

  /// `equilibrium` is the cell's, or null.
  void apply(Real dt, const Real* equilibrium, Real* values) const {
    if (rate_ == 0) {
      return;
    }
    const auto loss = static_cast<Real>(-std::expm1(-rate_ * static_cast<double>(dt)));
    for (const int v : VariableSets<System>::evolved) {
      Real* u = values + v * Shape::padded_nodes;
      const int first = v * Shape::padded_nodes;
      std::array<Real, Shape::nodes> deviation;
      for (int node = 0; node < Shape::nodes; ++node) {
        deviation[node] = equilibrium == nullptr ? u[node] : u[node] - equilibrium[first + node];
      }
      unroll<Dim>([&](int d) { damp_along(d, loss, deviation.data(), u); });
    }
  }

 private:
  static constexpr int points = Shape::points;
  static constexpr Row<Real> mode = [] {
    Row<Wide> values{};
    for (int j = 0; j < points; ++j) {
      values[j] = legendre(points - 1, 2 * gauss_legendre[points].nodes[j] - 1).value;
    }
    return rounded<Real>(values);
  }();

  /// The mode's amplitude is (2N + 1) ∫ P_N u.
  static void damp_along(int direction, Real loss, Real* deviation, Real* u) {
    const int stride = power(points, direction);
    for (int line = 0; line < Shape::face_nodes; ++line) {
      const int start = line_start(direction, line, points);
      Real amplitude = 0;
      for (int j = 0; j < points; ++j) {
        amplitude += Shape::basis.weights[j] * mode[j] * deviation[start + j * stride];
      }
      amplitude *= (2 * points - 1) * loss;
      for (int j = 0; j < points; ++j) {
        deviation[start + j * stride] -= amplitude * mode[j];
        u[start + j * stride] -= amplitude * mode[j];
      }
    }
  }

  double rate_;
};

}  // namespace aderz4::detail
