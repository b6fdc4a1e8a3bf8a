// The one-dimensional operators of the nodal basis on [0, 1].
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>

#include <array>

namespace aderz4::detail {

template <class Real>
struct NodalBasis {
  int points;
  Row<Real> nodes;
  Row<Real> weights;
  Table<Real> derivative;  ///< φ_j′(x_i)
  /// What integrating by parts adds to it: lift[0][i] φ_j(0) − lift[1][i] φ_j(1)
  Table<Real> weak_less_strong;
  std::array<Row<Real>, 2> trace;  ///< φ_j(0) and φ_j(1)
  std::array<Row<Real>, 2> lift;   ///< φ_j(0) / w_j and φ_j(1) / w_j, with `extra_lift`
};

/// From N = 6 on, a face's terms act on the Legendre mode N − 1 with a fifth more than their
/// weight. That damps the short waves which ADER-DG would amplify, and keeps the order and all
/// sums. This is what it adds to the lift from the face at `end`, at the point x.
constexpr Wide extra_lift(int degree, Wide end, Wide x) {
  const int mode = degree - 1;
  return degree < 6 ? 0
                    : Wide(2 * mode + 1) / 5 * (end == 0 && mode % 2 == 1 ? -1 : 1) *
                          legendre(mode, 2 * x - 1).value;
}

template <class Real>
constexpr NodalBasis<Real> make_nodal_basis(int degree) {
  const auto& [points, nodes, weights] = gauss_legendre[degree + 1];
  const auto derivative = lagrange_derivatives(points, nodes);
  const auto at_lower = lagrange_values(points, nodes, Wide{0});
  const auto at_upper = lagrange_values(points, nodes, Wide{1});
  Table<Wide> weak_less_strong{};
  Row<Wide> lift_lower{};
  Row<Wide> lift_upper{};
  for (int i = 0; i < points; ++i) {
    lift_lower[i] = at_lower[i] / weights[i] + extra_lift(degree, 0, nodes[i]);
    lift_upper[i] = at_upper[i] / weights[i] + extra_lift(degree, 1, nodes[i]);
    for (int j = 0; j < points; ++j) {
      weak_less_strong[i][j] = lift_lower[i] * at_lower[j] - lift_upper[i] * at_upper[j];
    }
  }
  return {.points = points,
          .nodes = rounded<Real>(nodes),
          .weights = rounded<Real>(weights),
          .derivative = rounded<Real>(derivative),
          .weak_less_strong = rounded<Real>(weak_less_strong),
          .trace = {rounded<Real>(at_lower), rounded<Real>(at_upper)},
          .lift = {rounded<Real>(lift_lower), rounded<Real>(lift_upper)}};
}

template <class Real, int Degree>
inline constexpr NodalBasis<Real> nodal_basis = make_nodal_basis<Real>(Degree);

}  // namespace aderz4::detail
