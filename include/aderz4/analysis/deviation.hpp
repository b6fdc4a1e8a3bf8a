// The distance between two discrete solutions, such as a state and its equilibrium.
#pragma once

#include <aderz4/analysis/norms.hpp>
#include <aderz4/solver/fields.hpp>

#include <concepts>
#include <vector>

namespace aderz4 {
namespace detail {

/// The norms over the nodes of what `differences(cell, values)` leaves in `values`, which are 0.
template <int Dim, class Real>
Norms difference_norms(const CellStore<Dim, Real>& store, const CellStore<Dim, Real>& reference,
                       FunctionRef<void(int, std::vector<double>&)> differences) {
  require_same_nodes(store, reference);
  return norms_over_cells<1>(store, [&](int cell, auto& sums) {
    const auto volumes = point_volumes(store, cell, store.element().points());
    std::vector<double> values(volumes.size());
    differences(cell, values);
    for (std::size_t node = 0; node < values.size(); ++node) {
      sums[0].add(values[node], volumes[node]);
    }
  })[0];
}

}  // namespace detail

/// The norms of quantity(u) − quantity(reference) at the nodes.
template <class System, int Dim, class Real, std::invocable<const StateOf<System, Real>&> Quantity>
Norms deviation(const Fields<System, Dim, Real>& fields, const Fields<System, Dim, Real>& reference,
                const Quantity& quantity) {
  detail::require_readable<System, Quantity>();
  return detail::difference_norms(
      fields.store(), reference.store(), [&](int cell, std::vector<double>& values) {
        for (int node = 0; node < std::ssize(values); ++node) {
          values[node] = static_cast<double>(quantity(fields.state(cell, node)) -
                                             quantity(reference.state(cell, node)));
        }
      });
}

/// The norms of the difference in the variable with this name.
template <class System, int Dim, class Real>
Norms deviation(const Fields<System, Dim, Real>& fields, const Fields<System, Dim, Real>& reference,
                std::string_view variable) {
  return deviation(fields, reference, detail::variable_named<System>(variable));
}

/// The norms of the largest |u − reference| among the variables of each node.
template <class System, int Dim, class Real>
Norms deviation(const Fields<System, Dim, Real>& fields,
                const Fields<System, Dim, Real>& reference) {
  return detail::difference_norms(
      fields.store(), reference.store(), [&](int cell, std::vector<double>& largest) {
        for (int v = 0; v < variable_count<System>; ++v) {
          const Real* u = fields.store().values(cell, v);
          const Real* e = reference.store().values(cell, v);
          for (std::size_t node = 0; node < largest.size(); ++node) {
            largest[node] =
                detail::max_or_nan(largest[node], std::abs(static_cast<double>(u[node] - e[node])));
          }
        }
      });
}

}  // namespace aderz4
