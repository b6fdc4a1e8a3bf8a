// The derivatives of a solution in one cell.
#pragma once

#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/ghost_means.hpp>

#include <vector>

namespace aderz4::detail {

/// ∂_d u at each node: of the cell's own polynomial, or for a finite volume the difference between
/// its neighbours. `states` are the cell's.
template <class System, int Dim, class Real>
auto cell_derivatives(const NearbyMeans<System, Dim, Real>& nearby, int cell, int d,
                      const std::vector<StateOf<System, Real>>& states) {
  const Fields<System, Dim, Real>& fields = nearby.fields();
  const NodalBasis<Real>& basis = fields.store().basis();
  const Real inverse_width = 1 / fields.topology().template width<Real>(cell, d);
  Table<Real> matrix = basis.derivative;
  if (fields.store().has_polynomials()) {
    for (int k = 0; k < basis.points * basis.points; ++k) {
      matrix[k / basis.points][k % basis.points] *= inverse_width;
    }
    return apply_to_lines(matrix, basis.points, basis.points, power(basis.points, d), states);
  }
  int span = 0;
  std::vector ends(2, states[0]);
  for (const int upper : {0, 1}) {
    if (const int other = fields.topology().across(cell, 2 * d + upper); other != no_cell) {
      ends[upper] = nearby.at(other);
      ++span;
    }
  }
  const Real weight = inverse_width / static_cast<Real>(max(span, 1));
  matrix[0] = {-weight, weight};
  return apply_to_lines(matrix, 1, 2, 1, ends);
}

}  // namespace aderz4::detail
