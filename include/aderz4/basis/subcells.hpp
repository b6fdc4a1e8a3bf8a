// Between a polynomial of degree N and its means on 2N + 1 equal subcells of [0, 1].
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/lagrange.hpp>
#include <aderz4/basis/tensor_product.hpp>

#include <algorithm>
#include <array>

namespace aderz4::detail {

constexpr int subcell_count(int degree) { return 2 * degree + 1; }

/// The subcell, among `per_edge`, that holds a point of [0, 1].
template <class Real>
int subcell_at(const Real& fraction, int per_edge) {
  return std::clamp(static_cast<int>(fraction * per_edge), 0, per_edge - 1);
}

struct FinerSubcell {
  int child = 0;
  int subcell = 0;
};

/// When a cell splits, so does each of its subcells. This is where piece `within` of one lies.
template <int Dim>
constexpr FinerSubcell finer_subcell(int subcell, int within, int per_edge, int factor) {
  FinerSubcell found;
  for (int d = Dim - 1; d >= 0; --d) {
    const int index = index_along(d, subcell, per_edge) * factor + index_along(d, within, factor);
    found = {found.child * factor + index / per_edge, found.subcell * per_edge + index % per_edge};
  }
  return found;
}

/// The tables of any degree fit in these.
template <class Real>
struct SubcellOperators {
  /// P: the mean of φ_j on subcell i.
  std::array<Row<Real>, subcell_count(max_degree)> projection{};
  /// (PᵀP)⁻¹Pᵀ, the least-squares fit. Its residual is orthogonal to constants, so it conserves.
  std::array<std::array<Real, subcell_count(max_degree)>, max_degree + 1> reconstruction{};
};

template <int N>
constexpr SubcellOperators<Wide> wide_subcell_operators() {
  constexpr int per_edge = subcell_count(N);
  const Quadrature& rule = gauss_legendre[N + 1];
  SubcellOperators<Wide> result;
  auto& [P, R] = result;
  Table<Wide> normal{};
  for (int i = 0; i < per_edge; ++i) {
    const auto from = lagrange_integrals(N + 1, rule.nodes, static_cast<Wide>(i) / per_edge);
    const auto to = lagrange_integrals(N + 1, rule.nodes, static_cast<Wide>(i + 1) / per_edge);
    for (int j = 0; j <= N; ++j) {
      R[j][i] = P[i][j] = per_edge * (to[j] - from[j]);
    }
    for (int k = 0; k < (N + 1) * (N + 1); ++k) {
      normal[k / (N + 1)][k % (N + 1)] += P[i][k / (N + 1)] * P[i][k % (N + 1)];
    }
  }
  // Gauss–Jordan elimination; PᵀP is positive definite, so it needs no pivoting.
  for (int pivot = 0; pivot <= N; ++pivot) {
    for (int step = 0; step <= N; ++step) {
      const int row = (pivot + step) % (N + 1);
      const Wide factor = step == 0 ? 1 - 1 / normal[pivot][pivot] : normal[row][pivot];
      for (int j = 0; j <= N; ++j) {
        normal[row][j] -= factor * normal[pivot][j];
      }
      for (int i = 0; i < per_edge; ++i) {
        R[row][i] -= factor * R[pivot][i];
      }
    }
  }
  return result;
}

template <class Real, int N>
inline constexpr SubcellOperators<Real> subcell_operators = [] {
  const auto wide = wide_subcell_operators<N>();
  SubcellOperators<Real> result;
  for (int i = 0; i < subcell_count(N); ++i) {
    for (int j = 0; j <= N; ++j) {
      result.projection[i][j] = static_cast<Real>(wide.projection[i][j]);
      result.reconstruction[j][i] = static_cast<Real>(wide.reconstruction[j][i]);
    }
  }
  return result;
}();

}  // namespace aderz4::detail
