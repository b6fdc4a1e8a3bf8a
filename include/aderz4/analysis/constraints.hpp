// Norms of a system's constraints.
#pragma once

#include <aderz4/analysis/deviation.hpp>
#include <aderz4/analysis/norms.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/solver/fields.hpp>

#include <array>
#include <vector>

namespace aderz4 {
namespace concepts {

template <class S, class Real, int Dim>
concept HasConstraints = requires(const S system, const StateOf<S, Real> u,
                                  const GradientOf<S, Real, Dim> gradient) {
  S::constraint_names.size();
  system.constraints(u, gradient)[0];
};

}  // namespace concepts

namespace detail {

/// ∂u/∂ξ at each node: of the cell's own polynomial, or for a finite volume the difference between
/// its neighbours.
template <class System, int Dim, class Real>
auto cell_slopes(const Fields<System, Dim, Real>& fields, int cell, int d) {
  const NodalBasis<Real>& basis = FieldsAccess::basis(fields);
  auto states = FieldsAccess::cell_states(fields, cell);
  if (fields.degree() > 0) {
    return apply_to_lines(basis.derivative, basis.points, basis.points, power(basis.points, d),
                          states);
  }
  int span = 0;
  states.resize(2, states[0]);
  for (const int upper : {0, 1}) {
    if (const int other = FieldsAccess::topology(fields).across(cell, 2 * d + upper);
        other != no_cell) {
      states[upper] = fields.state(other, 0);
      ++span;
    }
  }
  const Real weight = Real(1) / static_cast<Real>(max(span, 1));
  return apply_to_lines(Table<Real>{Row<Real>{-weight, weight}}, 1, 2, 1, states);
}

/// The constraints at each node. Equal states give equal bits.
template <class System, int Dim, class Real>
ADERZ4_ONE_COPY auto cell_constraints(const Fields<System, Dim, Real>& fields, int cell) {
  const auto states = FieldsAccess::cell_states(fields, cell);
  std::vector<GradientOf<System, Real, Dim>> gradients(states.size());
  for (int d = 0; d < Dim; ++d) {
    const auto slopes = cell_slopes(fields, cell, d);
    const Real inverse_width = 1 / FieldsAccess::topology(fields).template width<Real>(cell, d);
    for (int node = 0; node < fields.nodes_per_cell(); ++node) {
      for (int v = 0; v < variable_count<System>; ++v) {
        gradients[node][d][v] = inverse_width * slopes[node][v];
      }
    }
  }
  std::vector<decltype(fields.system().constraints(states[0], gradients[0]))> values(states.size());
  for (int node = 0; node < fields.nodes_per_cell(); ++node) {
    values[node] = fields.system().constraints(states[node], gradients[node]);
  }
  return values;
}

template <class System, int Dim, class Real>
auto constraint_norms(const Fields<System, Dim, Real>& fields,
                      const Fields<System, Dim, Real>* reference) {
  constexpr std::size_t count = System::constraint_names.size();
  return norms_over_cells<count>(fields.threads(), fields.cell_count(), [&](int cell, auto& sums) {
    const auto values = cell_constraints(fields, cell);
    const auto offsets =
        reference != nullptr ? cell_constraints(*reference, cell) : decltype(values)(values.size());
    for (int node = 0; node < fields.nodes_per_cell(); ++node) {
      const double volume =
          point_volume(FieldsAccess::topology(fields), cell, node, fields.degree() + 1);
      for (std::size_t k = 0; k < count; ++k) {
        sums[k].add(static_cast<double>(values[node][k] - offsets[node][k]), volume);
      }
    }
  });
}

}  // namespace detail

/// The norms of the constraints at the nodes, in the order of System::constraint_names.
template <class System, int Dim, class Real>
requires concepts::HasConstraints<System, Real, Dim>
auto constraint_norms(const Fields<System, Dim, Real>& fields) {
  return detail::constraint_norms<System, Dim, Real>(fields, nullptr);
}

/// The norms of C(fields) − C(reference). Against the initial state, this leaves out the truncation
/// error of the constraints themselves.
template <class System, int Dim, class Real>
requires concepts::HasConstraints<System, Real, Dim>
auto constraint_norms(const Fields<System, Dim, Real>& fields,
                      const Fields<System, Dim, Real>& reference) {
  detail::require_same_nodes(fields, reference);
  return detail::constraint_norms(fields, &reference);
}

}  // namespace aderz4
