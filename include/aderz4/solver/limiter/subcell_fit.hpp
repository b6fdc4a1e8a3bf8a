// Between the polynomial of a DG cell and its subcell means. With an equilibrium, only the
// deviation is projected or fitted; the equilibrium has its exact nodal values and means.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/scheme/finite_volumes/rings.hpp>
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
  using Sets = VariableSets<System>;
  using Fields = aderz4::Fields<System, Dim, Real>;

 public:
  SubcellFit(const Element<Real>& element, EquilibriumCache<System, Dim, Batch>& equilibrium)
      : equilibrium_(equilibrium), maps_(element, element) {}

  /// Sets the means of a polynomial in a cell.
  void project(SubcellInspector<System, Dim, Batch>& inspector, const Fields& fields, int cell,
               const Real* polynomial, Real* means) {
    const Real* balanced = equilibrium_.means(fields, cell);
    const Real* values = polynomial;
    if (balanced != nullptr) {
      deviation_.resize(fields.store().cell_size());
      std::transform(polynomial, polynomial + deviation_.size(), equilibrium_.values(cell),
                     deviation_.begin(), std::minus{});
      values = deviation_.data();
    }
    inspector.set_means(values, balanced, means);
    if constexpr (HasRingMass<System>) {
      const Real factor =
          mass_of_means(fields, cell, means).factor_for(mass_of_nodes(fields, cell, polynomial));
      for (int subcell = 0; subcell < subcells(fields); ++subcell) {
        Mass::scale(factor, means + subcell * Sets::count);
      }
    }
  }

  /// Makes these means a cell's solution, and fits some variables of its polynomial to them: all
  /// that evolve, or those with a flux. The `means` get other values in exchange.
  template <const auto& Variables>
  void store(Fields& fields, int cell, std::vector<Real>& means) {
    const Real* balanced = equilibrium_.means(fields, cell);
    auto& maps = std::get<(Variables.size() == Sets::evolved.size() ? 0 : 1)>(maps_);
    const auto& fit = maps.fit(Dim, [&](int subcell) {
      std::array<Real, Variables.size()> deviation;
      for (std::size_t k = 0; k < Variables.size(); ++k) {
        const int place = subcell * Sets::count + Variables[k];
        deviation[k] = means[place] - (balanced != nullptr ? balanced[place] : 0);
      }
      return deviation;
    });
    const int padded_nodes = fields.store().element().padded_nodes;
    const Real* at_nodes = equilibrium_.values(cell);
    Real* values = fields.store().values(cell);
    for (std::size_t k = 0; k < Variables.size(); ++k) {
      for (int node = 0; node < std::ssize(fit); ++node) {
        const int place = Variables[k] * padded_nodes + node;
        values[place] = (at_nodes != nullptr ? at_nodes[place] : 0) + fit[node][k];
      }
    }
    if constexpr (HasRingMass<System>) {
      const Real factor =
          mass_of_nodes(fields, cell, values).factor_for(mass_of_means(fields, cell, means.data()));
      for (int node = 0; node < std::ssize(fit); ++node) {
        Mass::scale(factor, values + node, padded_nodes);
      }
    }
    fields.store().subcells().take(cell, means, {values, fields.store().cell_size()});
  }

 private:
  using Mass = RingMass<System, Real>;

  static int subcells(const Fields& fields) {
    return power(fields.store().element().subcells_per_edge(), Dim);
  }

  Mass mass_of_nodes(const Fields& fields, int cell, const Real* values) const {
    const NodalBasis<Real>& basis = fields.store().basis();
    const Real* balanced = equilibrium_.values(cell);
    Mass mass;
    for (int node = 0; node < fields.store().nodes_per_cell(); ++node) {
      mass.add(basis.weights[node % basis.points] * basis.weights[node / basis.points],
               values + node, balanced != nullptr ? balanced + node : nullptr,
               fields.store().element().padded_nodes);
    }
    return mass;
  }

  Mass mass_of_means(const Fields& fields, int cell, const Real* means) const {
    const Real* balanced = equilibrium_.means(fields, cell);
    const int count = subcells(fields);
    Mass mass;
    for (int first = 0; first < count * Sets::count; first += Sets::count) {
      mass.add(1 / Real(count), means + first, balanced != nullptr ? balanced + first : nullptr);
    }
    return mass;
  }

  template <const auto& Variables>
  using MapsOf = SubcellMaps<std::array<Real, Variables.size()>>;

  EquilibriumCache<System, Dim, Batch>& equilibrium_;
  std::pair<MapsOf<Sets::evolved>, MapsOf<Sets::with_flux>> maps_;
  std::vector<Real> deviation_;
};

}  // namespace aderz4::detail
