// Integrals over the mesh.
#pragma once

#include <aderz4/analysis/norms.hpp>
#include <aderz4/core/ranks/exact_sum.hpp>
#include <aderz4/solver/fields.hpp>

#include <concepts>

namespace aderz4 {
namespace detail {

/// The integral of `value(cell, node)`.
template <int Dim, class Real>
double integral_over(const CellStore<Dim, Real>& store, FunctionRef<double(int, int)> value) {
  ExactSum total;
  store.communicator().together([&] {
    for (int cell = 0; cell < store.cell_count(); ++cell) {
      const auto volumes = point_volumes(store, cell, store.element().points());
      double of_cell = 0;
      for (int node = 0; node < store.nodes_per_cell(); ++node) {
        of_cell += volumes[node] * value(cell, node);
      }
      total.add(of_cell);
    }
  });
  return total.total(store.communicator());
}

template <int Dim, class Real>
double integral_of(const CellStore<Dim, Real>& store, int variable) {
  return integral_over(store, [&](int cell, int node) {
    return static_cast<double>(store.values(cell, variable)[node]);
  });
}

}  // namespace detail

/// ∫ quantity(u) dV in the coordinate volume, by the nodes' own quadrature. For a variable with
/// only a flux, this is the sum that the scheme conserves.
template <class System, int Dim, class Real, std::invocable<const StateOf<System, Real>&> Quantity>
double integral(const Fields<System, Dim, Real>& fields, const Quantity& quantity) {
  detail::require_readable<System, Quantity>();
  return detail::integral_over(fields.store(), [&](int cell, int node) {
    return static_cast<double>(quantity(fields.state(cell, node)));
  });
}

/// ∫ quantity(x, u) dV, where x is the point of space.
template <class System, int Dim, class Real,
          std::invocable<const Vector<Real>&, const StateOf<System, Real>&> Quantity>
double integral(const Fields<System, Dim, Real>& fields, const Quantity& quantity) {
  return detail::integral_over(fields.store(), [&](int cell, int node) {
    const Vector<Real> x = detail::in_space<System>(fields.position(cell, node));
    return static_cast<double>(quantity(x, fields.state(cell, node)));
  });
}

/// The integral of the variable with this name.
template <class System, int Dim, class Real>
double integral(const Fields<System, Dim, Real>& fields, std::string_view variable) {
  return integral(fields, detail::variable_named<System>(variable));
}

}  // namespace aderz4
