// The finite-volume solver, on the limiter's kernels. See docs/limiter.md.
#pragma once

#include <aderz4/scheme/finite_volumes/patch_kernel.hpp>
#include <aderz4/scheme/finite_volumes/reconstructions.hpp>
#include <aderz4/scheme/riemann_solvers.hpp>
#include <aderz4/solver/level_stepper.hpp>
#include <aderz4/solver/policies.hpp>
#include <aderz4/solver/volumes/volume_stepper.hpp>

namespace aderz4 {

/// Evolves the means of the mesh's cells. Its fields have degree 0, and one node in each cell.
/// Its other calls are those of AnySolver and Fields.
template <class System, concepts::FiniteVolumeScheme Scheme, int Dim, class RiemannSolver = HLL,
          concepts::Number Number = double>
requires concepts::SolverPolicies<System, Dim, RiemannSolver, Number>
class AderFVSolver : public AnySolver<detail::Unwrapped<System>, Dim, detail::RealIn<Number>> {
  using Base = AnySolver<detail::Unwrapped<System>, Dim, detail::RealIn<Number>>;
  using Equations = detail::Unwrapped<System>;
  using Batch = detail::BatchOf<Number>;
  static_assert(detail::optional_members_fit<Equations, Dim, Batch>());

 public:
  /// The state starts as the equilibrium of a WellBalanced system, and otherwise as zero: call
  /// `initialize`, or write the fields.
  AderFVSolver(const System& system, const Mesh<Dim>& mesh,
               const typename Base::Boundaries& boundaries, const SolverSettings& settings = {})
      : Base(system, mesh,
             {detail::with_axis(boundaries, mesh),
              detail::equilibrium_of<typename Base::Real>(system), settings},
             method()) {}

  /// An estimate of such a solver's peak memory on each rank, in bytes.
  static double memory_needed(const Mesh<Dim>& mesh, const typename Base::Boundaries& boundaries,
                              const SolverSettings& settings = {}) {
    return detail::memory_needed(mesh, boundaries, settings, *method(),
                                 !std::same_as<System, Equations>);
  }

  /// Steps to exactly `end`. The observers see the state after each step, and the initial data.
  template <concepts::Observer<AderFVSolver>... Observers>
  void advance_to(typename Base::Time end, Observers&&... observers) {
    this->advance_as(*this, end, observers...);
  }

 private:
  static auto method() {
    return detail::method_of<Equations, Dim, Batch>(
        {.means = detail::volume_kind<Equations, Dim, Batch>(),
         .patches = detail::patch_kernels<Equations, Dim, Batch, Scheme, RiemannSolver>()});
  }
};

}  // namespace aderz4
