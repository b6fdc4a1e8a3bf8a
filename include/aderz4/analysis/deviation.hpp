// The distance between two discrete solutions, such as a state and its equilibrium.
#pragma once

#include <aderz4/analysis/norms.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/solver/fields.hpp>

#include <concepts>

namespace aderz4 {
namespace detail {

template <class System, int Dim, class Real>
void require_same_nodes(const Fields<System, Dim, Real>& a, const Fields<System, Dim, Real>& b) {
  if (a.mesh() != b.mesh() || a.degree() != b.degree()) {
    throw InvalidInput("the reference must have the mesh and the degree of the solution");
  }
}

/// The norms of difference(u, u of the reference) over the nodes.
template <class System, int Dim, class Real, class Difference>
Norms difference_norms(const Fields<System, Dim, Real>& fields,
                       const Fields<System, Dim, Real>& reference, const Difference& difference) {
  require_same_nodes(fields, reference);
  return norms_over_cells<1>(fields.threads(), fields.cell_count(), [&](int cell, auto& sums) {
    for (int node = 0; node < fields.nodes_per_cell(); ++node) {
      sums[0].add(
          static_cast<double>(difference(fields.state(cell, node), reference.state(cell, node))),
          point_volume(FieldsAccess::topology(fields), cell, node, fields.degree() + 1));
    }
  })[0];
}

}  // namespace detail

/// The norms of quantity(u) − quantity(reference) at the nodes.
template <class System, int Dim, class Real, std::invocable<const StateOf<System, Real>&> Quantity>
Norms deviation(const Fields<System, Dim, Real>& fields, const Fields<System, Dim, Real>& reference,
                const Quantity& quantity) {
  return detail::difference_norms(
      fields, reference, [&](const auto& u, const auto& e) { return quantity(u) - quantity(e); });
}

/// The norms of the largest |u − reference| among the variables of each node.
template <class System, int Dim, class Real>
Norms deviation(const Fields<System, Dim, Real>& fields,
                const Fields<System, Dim, Real>& reference) {
  return detail::difference_norms(fields, reference, [](const auto& u, const auto& e) {
    double largest = 0;
    for (int v = 0; v < variable_count<System>; ++v) {
      largest = detail::max_or_nan(largest, std::abs(static_cast<double>(u[v] - e[v])));
    }
    return largest;
  });
}

}  // namespace aderz4
