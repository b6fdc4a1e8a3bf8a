// Between a polynomial on [0, 1] and those on the `factor` equal parts of that interval.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>

namespace aderz4::detail {

template <class Real>
struct ChildOperators {
  Table<Real> to_child;  ///< φ_j at the child's node x_i
  /// The child's share of the L2 projection: w_i φ_j(x_i)/(factor · w_j), at [j][i]. It conserves.
  Table<Real> to_parent;
};

template <class Real>
ChildOperators<Real> child_operators(int points, int factor, int child) {
  const Quadrature& rule = gauss_legendre[points];
  Table<Wide> to_child{};
  Table<Wide> to_parent{};
  for (int i = 0; i < points; ++i) {
    to_child[i] = lagrange_values(points, rule.nodes, (child + rule.nodes[i]) / factor);
    for (int j = 0; j < points; ++j) {
      to_parent[j][i] = rule.weights[i] * to_child[i][j] / (factor * rule.weights[j]);
    }
  }
  return {rounded<Real>(to_child), rounded<Real>(to_parent)};
}

}  // namespace aderz4::detail
