// Norms of a system's constraints.
#pragma once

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

/// The norms of the constraints, in the order of System::constraint_names. They are evaluated at
/// the nodes, with the derivatives of each cell's own polynomial.
template <class System, int Dim, class Real>
requires concepts::HasConstraints<System, Real, Dim>
auto constraint_norms(const Fields<System, Dim, Real>& fields) {
  using namespace detail;
  constexpr std::size_t count = System::constraint_names.size();
  const auto& topology = FieldsAccess::topology(fields);
  const NodalBasis<Real>& basis = FieldsAccess::basis(fields);
  return norms_over_cells<count>(fields.threads(), fields.cell_count(), [&](int cell, auto& sums) {
    const auto states = FieldsAccess::cell_states(fields, cell);
    std::vector<GradientOf<System, Real, Dim>> gradients(states.size());
    for (int d = 0; d < Dim; ++d) {
      const auto slopes = apply_to_lines(basis.derivative, basis.points, basis.points,
                                         power(basis.points, d), states);
      const Real inverse_width = 1 / topology.template width<Real>(cell, d);
      for (int node = 0; node < fields.nodes_per_cell(); ++node) {
        for (int v = 0; v < variable_count<System>; ++v) {
          gradients[node][d][v] = inverse_width * slopes[node][v];
        }
      }
    }
    for (int node = 0; node < fields.nodes_per_cell(); ++node) {
      const auto values = fields.system().constraints(states[node], gradients[node]);
      const double volume = point_volume(topology, cell, node, basis.points);
      for (std::size_t k = 0; k < count; ++k) {
        sums[k].add(static_cast<double>(values[k]), volume);
      }
    }
  });
}

}  // namespace aderz4
