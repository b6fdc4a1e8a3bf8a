// A cell's polynomial degree as a value, for all that is not compiled for each degree.
#pragma once

#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/basis/subcells.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/unroll.hpp>

#include <vector>

namespace aderz4::detail {

/// Finite volumes have the degree 0: one node, and one subcell.
template <class Real>
struct Element {
  const NodalBasis<Real>* basis;
  const SubcellOperators<Real>* subcells;
  int padded_nodes;  ///< the values of one variable in a stored cell, in whole batches
  int times;         ///< the nodes in time on a face

  int points() const { return basis->points; }
  int degree() const { return points() - 1; }
  int subcells_per_edge() const { return subcell_count(degree()); }
};

template <class Real, int N>
constexpr Element<Real> element_of(int padded_nodes, int times) {
  return {&nodal_basis<Real, N>, &subcell_operators<Real, N>, padded_nodes, times};
}

/// Maps between means and nodal values, in a cell or on a face. It keeps its memory from call to
/// call, and each result lasts until the next.
template <class Values>
class SubcellMaps {
  using Real = typename Values::value_type;

 public:
  explicit SubcellMaps(const Element<Real>& element) : element_(element) {}

  /// The nodal values that fit the means `mean_of(subcell)`.
  std::vector<Values>& fit(int directions, const auto& mean_of) {
    return apply(element_.subcells->reconstruction, element_.points(), element_.subcells_per_edge(),
                 directions, mean_of);
  }

  /// The means of the polynomial through `value_at(node)`.
  std::vector<Values>& project(int directions, const auto& value_at) {
    return apply(element_.subcells->projection, element_.subcells_per_edge(), element_.points(),
                 directions, value_at);
  }

  /// `fit` on a face. If its weight rises by the share `flare` along its first direction, the
  /// weighted sum is kept.
  std::vector<Values>& fit_face(int directions, Real flare, const auto& mean_of) {
    fit(directions, mean_of);
    return flare == 0 ? values_ : shift(flare, mean_of, [&](int node) { return values_[node]; });
  }

  /// `project` on such a face.
  std::vector<Values>& project_face(int directions, Real flare, const auto& value_at) {
    project(directions, value_at);
    return flare == 0 ? values_
                      : shift(
                            -flare, [&](int k) { return values_[k]; }, value_at);
  }

 private:
  /// Adds a multiple of the amount by which the first moment of some means exceeds that of a
  /// polynomial, along a line.
  std::vector<Values>& shift(Real factor, const auto& mean_of, const auto& value_at) {
    Values excess{};
    const auto add = [](Real weight, const Values& term, Values& total) {
      for (std::size_t v = 0; v < total.size(); ++v) {
        total[v] += weight * term[v];
      }
    };
    const auto count = static_cast<Real>(element_.subcells_per_edge());
    for (int k = 0; k < element_.subcells_per_edge(); ++k) {
      add((static_cast<Real>(k) + Real(0.5)) / count / count, mean_of(k), excess);
    }
    for (int node = 0; node < element_.points(); ++node) {
      add(-element_.basis->weights[node] * element_.basis->nodes[node], value_at(node), excess);
    }
    for (Values& value : values_) {
      add(factor, excess, value);
    }
    return values_;
  }

  std::vector<Values>& apply(const auto& matrix, int rows, int columns, int directions,
                             const auto& input) {
    const std::size_t most = power(element_.subcells_per_edge(), directions);
    values_.reserve(most);
    spare_.reserve(most);
    values_.resize(power(columns, directions));
    for (std::size_t k = 0; k < values_.size(); ++k) {
      values_[k] = input(static_cast<int>(k));
    }
    for (int d = 0; d < directions; ++d) {
      apply_to_lines(matrix, rows, columns, power(rows, d), values_, spare_);
      values_.swap(spare_);
    }
    return values_;
  }

  Element<Real> element_;
  std::vector<Values> values_;
  std::vector<Values> spare_;
};

}  // namespace aderz4::detail
