// What the two halves of a level's step share: the one for polynomials, and the one for means.
#pragma once

#include <aderz4/scheme/finite_volumes/halo.hpp>
#include <aderz4/scheme/level_faces.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/equilibrium_cache.hpp>
#include <aderz4/solver/level_step.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/solver/stepper.hpp>

#include <memory>
#include <span>

namespace aderz4::detail {

/// Looks at each DG cell while that is in the cache. `thread` is the number of the caller.
template <class System, int Dim, class Batch>
class CellWatcher : public Interface {
  using Chunks = std::span<const StateOf<System, Batch>>;
  using Fields = aderz4::Fields<System, Dim, aderz4::RealOf<Batch>>;

 public:
  /// The cell is about to be predicted.
  virtual void start_cell(int thread, Fields& fields, int cell) = 0;
  /// The cell meets these states beyond the boundary.
  virtual void meet_boundary(int cell, Side side, Chunks outside) = 0;
  /// The cell holds its candidate, and has taken these face terms, side after side.
  virtual void finish_cell(int thread, const Fields& fields, int cell, Chunks terms,
                           bool is_finite) = 0;
};

template <class System, int Dim, class Batch>
struct StepContext {
  const Setup<System, Dim, aderz4::RealOf<Batch>>& setup;
  EquilibriumCache<System, Dim, Batch> equilibrium;
  LevelFaces<System, Dim, Batch> between;
  RepairLists repairs;                                 ///< a list for each thread
  CellWatcher<System, Dim, Batch>* watcher = nullptr;  ///< the limiter's, if there is one
};

/// Steps the cells that hold means: all finite volumes, or the cells that DG has left troubled.
/// All its calls are pure: where nothing derives from it, g++ would call a default that it has not
/// compiled.
template <class System, int Dim, class Batch>
class MeansStepper : public Interface {
  using Real = aderz4::RealOf<Batch>;
  using Fields = aderz4::Fields<System, Dim, Real>;

 public:
  /// What the DG step must tell of its cells, or null.
  virtual CellWatcher<System, Dim, Batch>* watcher() = 0;
  /// Asks anew which cells must take means.
  virtual void choose_limited(const Fields& fields, const CellChoice<Fields>& choice) = 0;

  /// Gives means to the cells of initial data whose polynomial will not do.
  virtual void adopt(Fields& fields, const SolutionRef<System, Real>& solution) = 0;
  /// As in Stepper.
  virtual void complete_splits(Fields& fields, const Tree<Dim>& before) = 0;
  /// The first half of a level's step, before the finer levels take theirs.
  virtual void begin_step(Fields& fields, const LevelStep<Real>& step) = 0;
  /// The second half, which leaves every cell of the level at the step's end.
  virtual void end_step(Fields& fields, const LevelStep<Real>& step) = 0;
};

template <class System, int Dim, class Batch>
class PolynomialStepper;

/// One degree of DG as a value.
template <class System, int Dim, class Batch>
struct DGKernels {
  using Real = aderz4::RealOf<Batch>;

  Element<Real> element = element_of<Real, 0>(1, 1);
  SubcellProjection<System, Batch> project = nullptr;
  double prediction_cost = 0;  ///< as in Sharing
  double (*bytes_needed)(const ProblemSize& size) = nullptr;
  std::unique_ptr<PolynomialStepper<System, Dim, Batch>> (*make)(
      const Fields<System, Dim, Real>& fields, StepContext<System, Dim, Batch>& context) = nullptr;
};

template <class System, int Dim, class Batch>
struct Kernels;

/// One kind of MeansStepper as a value.
template <class System, int Dim, class Batch>
struct MeansKind {
  double (*bytes_needed)(const ProblemSize& size, int order) = nullptr;
  std::unique_ptr<MeansStepper<System, Dim, Batch>> (*make)(
      const Fields<System, Dim, aderz4::RealOf<Batch>>& fields,
      StepContext<System, Dim, Batch>& context,
      const Kernels<System, Dim, Batch>& kernels) = nullptr;
};

/// All that a solver's policies choose. Finite volumes have no `dg`, and unlimited DG has only
/// that.
template <class System, int Dim, class Batch>
struct Kernels {
  DGKernels<System, Dim, Batch> dg{};
  MeansKind<System, Dim, Batch> means{};
  PatchKernels<System, Dim, Batch> patches{};

  /// What a partition must give the patches. A halo that crosses to a coarser level reads the
  /// stencils of that level's means.
  Sharing patch_sharing(const Refinement<Dim>& refinement) const {
    const int per_edge = dg.element.subcells_per_edge();
    const int depth = halo_depth(patches.order);
    if (refinement.finest_level() == 0) {
      return {.reach = divide_rounding_up(depth, per_edge)};
    }
    const int coarse =
        divide_rounding_up(depth, refinement.factor) + patches.splitter_for(per_edge).radius();
    return {.reach = divide_rounding_up((coarse + 1) * refinement.factor - 1, per_edge),
            .margin = divide_rounding_up(coarse, per_edge)};
  }

  /// What the halos of a level read.
  auto surroundings(const Fields<System, Dim, aderz4::RealOf<Batch>>& fields,
                    const StepContext<System, Dim, Batch>& context, int level) const {
    const int per_edge = dg.element.subcells_per_edge();
    return typename Halo<System, Dim, aderz4::RealOf<Batch>>::Surroundings{
        fields.system(),           {fields.topology(), per_edge, level},
        context.setup.boundaries,  context.equilibrium.solution(),
        halo_depth(patches.order), patches.splitter_for(per_edge)};
  }
};

template <template <class, int, class> class Kind, class System, int Dim, class Batch>
MeansKind<System, Dim, Batch> means_kind() {
  return {&Kind<System, Dim, Batch>::bytes_needed,
          [](const auto& fields, auto& context,
             const auto& kernels) -> std::unique_ptr<MeansStepper<System, Dim, Batch>> {
            return std::make_unique<Kind<System, Dim, Batch>>(fields, context, kernels);
          }};
}

}  // namespace aderz4::detail
