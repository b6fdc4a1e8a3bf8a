// The Lagrange polynomials φ_j through the first `points` of a row of nodes.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>

namespace aderz4::detail {

/// φ_j(x) for every j.
template <class Real>
constexpr Row<Real> lagrange_values(int points, const Row<Real>& nodes, Real x) {
  Row<Real> values{};
  for (int j = 0; j < points; ++j) {
    values[j] = 1;
    for (int m = 0; m < points; ++m) {
      if (m != j) {
        values[j] *= (x - nodes[m]) / (nodes[j] - nodes[m]);
      }
    }
  }
  return values;
}

/// ∫_0^x φ_j for every j.
constexpr Row<Wide> lagrange_integrals(int points, const Row<Wide>& nodes, Wide x) {
  const Quadrature& rule = gauss_legendre[(points + 1) / 2];
  Row<Wide> integrals{};
  for (int g = 0; g < rule.points; ++g) {
    const auto values = lagrange_values(points, nodes, x * rule.nodes[g]);
    for (int j = 0; j < points; ++j) {
      integrals[j] += x * rule.weights[g] * values[j];
    }
  }
  return integrals;
}

/// D_ij = φ_j′(x_i), in barycentric form. The diagonal makes each row sum to zero.
constexpr Table<Wide> lagrange_derivatives(int points, const Row<Wide>& nodes) {
  Row<Wide> products{};
  for (int j = 0; j < points; ++j) {
    products[j] = 1;
    for (int m = 0; m < points; ++m) {
      products[j] *= m == j ? 1 : nodes[j] - nodes[m];
    }
  }
  Table<Wide> derivative{};
  for (int i = 0; i < points; ++i) {
    for (int j = 0; j < points; ++j) {
      if (j != i) {
        derivative[i][j] = products[i] / (products[j] * (nodes[i] - nodes[j]));
        derivative[i][i] -= derivative[i][j];
      }
    }
  }
  return derivative;
}

}  // namespace aderz4::detail
