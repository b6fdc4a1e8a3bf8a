// Between the polynomial of a DG cell and its subcell means. With an equilibrium, only the
// deviation is projected or fitted; the equilibrium has its exact nodal values and means.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/equilibrium_cache.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace aderz4::detail {

/// A thread's workspace.
template <class System, int Dim, class Batch>
class SubcellFit {
  using Real = aderz4::RealOf<Batch>;
  using State = StateOf<System, Real>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  static constexpr int count = variable_count<System>;

 public:
  SubcellFit(const Element<Real>& element, EquilibriumCache<System, Dim, Batch>& equilibrium)
      : equilibrium_(equilibrium), maps_(element) {}

  /// Provides a cell's means at the start of its step, from the `polynomial` that it had then.
  void project(SubcellInspector<System, Dim, Batch>& inspector, Fields& fields, int cell,
               const Real* polynomial) {
    const std::size_t size = fields.store().grid(cell).subcells_per_cell() * count;
    Real* means = fields.store().subcells().provide_start(cell, size);
    if (const Real* balanced = equilibrium_.means(fields, cell)) {
      std::copy_n(balanced, size, means);
      deviation_.resize(fields.store().cell_size());
      std::transform(polynomial, polynomial + deviation_.size(), equilibrium_.values(cell),
                     deviation_.begin(), std::minus{});
      polynomial = deviation_.data();
    }
    inspector.add_means(polynomial, means);
  }

  /// Makes these means a cell's solution, and fits its polynomial to them.
  void store(Fields& fields, int cell, std::span<const Real> means) {
    const Real* balanced = equilibrium_.means(fields, cell);
    const auto& fit = maps_.fit(Dim, [&](int subcell) {
      State deviation = read_mean<System>(means.data(), subcell);
      for (int v = 0; v < count && balanced != nullptr; ++v) {
        deviation[v] -= balanced[subcell * count + v];
      }
      return deviation;
    });
    const int padded_nodes = fields.store().element().padded_nodes;
    const Real* at_nodes = equilibrium_.values(cell);
    Real* values = fields.store().values(cell);
    for (const int v : VariableSets<System>::evolved) {
      for (int node = 0; node < std::ssize(fit); ++node) {
        const int k = v * padded_nodes + node;
        values[k] = (at_nodes != nullptr ? at_nodes[k] : 0) + fit[node][v];
      }
    }
    fields.store().set_means(cell, means);
  }

 private:
  EquilibriumCache<System, Dim, Batch>& equilibrium_;
  SubcellMaps<State> maps_;
  std::vector<Real> deviation_;
};

}  // namespace aderz4::detail
