// All that a stepper keeps of an equilibrium. See docs/well-balancing.md.
#pragma once

#include <aderz4/core/assert.hpp>
#include <aderz4/scheme/equilibrium_terms.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/scheme/outside_states.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <span>
#include <vector>

namespace aderz4::detail {

/// It holds the equilibrium's nodal values, its means, its traces on the boundary, and the terms of
/// a DG step on it. Only a patch's tape lives elsewhere, since it comes and goes with its patch.
/// Without an equilibrium, every answer is empty. Calls for different cells may run at once.
template <class System, int Dim, class Batch>
class EquilibriumCache {
  using Real = aderz4::RealOf<Batch>;
  using State = StateOf<System, Real>;

 public:
  /// The terms of a DG step, which the kernels record and then subtract.
  EquilibriumStore<System, Batch> terms;

  EquilibriumCache(const Equilibrium<System, Real>* equilibrium, const Topology<Dim>& topology)
      : equilibrium_(equilibrium), means_(equilibrium != nullptr ? topology.cells().size() : 0) {}

  /// The equilibrium itself, or null.
  const Equilibrium<System, Real>* solution() const { return equilibrium_; }

  /// Whether the DG kernels are in the step that records their terms.
  bool is_recording() const { return is_recording_; }

  /// Calls `step`, which takes a DG step of no length on the equilibrium.
  void record(const Topology<Dim>& topology, FunctionRef<void()> step) {
    boundary_.resize(topology.faces().size());
    is_recording_ = true;
    step();
    is_recording_ = false;
  }

  /// Records the traces on a face of the boundary.
  void record(const BoundaryFace<System, Dim, Batch>& face) {
    ADERZ4_ASSERT(is_recording_, "face ", face.index());
    for (int node = 0; node < power(face.basis.points, Dim - 1); ++node) {
      const auto point = face.describe(node);
      boundary_[face.index()].push_back(
          {equilibrium_->at(point.position), point.inside, point.inside_mean});
    }
  }

  std::span<const EquilibriumAtNode<State>> on_boundary(int face) const {
    if (equilibrium_ == nullptr) {
      return {};
    }
    ADERZ4_ASSERT(!boundary_[face].empty(), "face ", face, " was not recorded");
    return boundary_[face];
  }

  /// Copies the values of a store that holds the equilibrium.
  void keep_values(const CellStore<Dim, Real>& store) {
    cell_size_ = store.cell_size();
    values_.assign(store.values(0), store.values(store.cell_count()));
    for (int cell = 0; cell < store.cell_count() && !store.has_polynomials(); ++cell) {
      means_[cell] = values(cell);
    }
    sampled_.resize(means_.size() - (store.has_polynomials() ? 0 : store.cell_count()));
  }

  /// A cell's values as a store has them, or null if they are not kept.
  const Real* values(int cell) const {
    return values_.empty() ? nullptr : &values_[cell * cell_size_];
  }

  /// The block of means of a cell or a ghost, or null. It is sampled when it is first needed.
  const Real* means(const Fields<System, Dim, Real>& fields, int cell) {
    if (equilibrium_ == nullptr) {
      return nullptr;
    }
    if (means_[cell] == nullptr) {
      std::vector<Real>& block = sampled_[cell - (means_.size() - sampled_.size())];
      block = sampled_means(fields.system(), fields.store(),
                            SolutionRef<System, Real>(*equilibrium_), cell, Real(0));
      means_[cell] = block.data();
    }
    return means_[cell];
  }

  /// The means that have been asked for so far.
  const MeansByCell<Real>& known_means() const { return means_; }

 private:
  const Equilibrium<System, Real>* equilibrium_;
  bool is_recording_ = false;
  std::size_t cell_size_ = 0;
  std::vector<Real> values_;
  MeansByCell<Real> means_;
  std::vector<std::vector<Real>> sampled_;  // of the last cells: those whose values are no means
  std::vector<std::vector<EquilibriumAtNode<State>>> boundary_;  // by face
};

}  // namespace aderz4::detail
