// The seam between a solver and its scheme: a method, and the stepper that it makes for each mesh.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/core/interface.hpp>
#include <aderz4/mesh/partition.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/level_step.hpp>
#include <aderz4/solver/memory_need.hpp>
#include <aderz4/solver/settings.hpp>
#include <aderz4/solver/step_tally.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <functional>
#include <memory>
#include <optional>

namespace aderz4::detail {

/// What a solver is given beside its system and its mesh. It never changes.
template <class System, int Dim, class Real>
struct Setup {
  Boundaries<System, Dim, Real> boundaries;
  std::optional<Equilibrium<System, Real>> equilibrium;
  SolverSettings settings;

  const Equilibrium<System, Real>* equilibrium_or_null() const {
    return equilibrium ? &*equilibrium : nullptr;
  }
};

template <class Fields>
using CellChoice = std::function<bool(const Fields&, int cell)>;

/// Steps any fields that have the cells for which it was made. No result depends on what it keeps
/// from step to step.
template <class System, int Dim, class Real>
class Stepper : public Interface {
 public:
  /// Completes initial data: a limiter takes their means where their polynomial will not do.
  virtual void adopt(Fields<System, Dim, Real>& fields,
                     const SolutionRef<System, Real>& solution) = 0;

  /// The largest Σ_d |λ_d|/h_d of all ranks, with the widths of level 0.
  virtual Real crossing_rate(const Fields<System, Dim, Real>& fields) const = 0;

  /// The centre of the cell that has that rate.
  virtual Vector<double> fastest_point(const Fields<System, Dim, Real>& fields) const = 0;

  /// Asks anew which cells a limiter must take, by its settings and by `choice`, which may be
  /// empty.
  virtual void choose_limited(const Fields<System, Dim, Real>& fields,
                              const CellChoice<Fields<System, Dim, Real>>& choice) = 0;

  /// The halves of a level's step, for LevelStep::take.
  virtual bool begin_step(Fields<System, Dim, Real>& fields, const LevelStep<Real>& step,
                          StepTally& tally) = 0;
  virtual void end_step(Fields<System, Dim, Real>& fields, const LevelStep<Real>& step,
                        StepTally& tally) = 0;

  /// Takes the memory of the method's stepper for the mesh before. Without a limiter, levels that
  /// have kept their cells and are in the middle of a step can then go on with it.
  virtual void succeed(const Fields<System, Dim, Real>& fields, Stepper& former) = 0;

  /// Ends a regrid of finite volumes. The children of the cells that it has split `before` hold
  /// their parent's mean, and now get the shape that the means around give it.
  virtual void complete_splits(Fields<System, Dim, Real>& fields, const Tree<Dim>& before) = 0;
};

/// A solver's policies as a value.
template <class System, int Dim, class Real>
class Method : public Interface {
 public:
  virtual Element<Real> element() const = 0;
  virtual bool has_limiter() const = 0;
  /// What it asks of a partition among ranks.
  virtual Sharing sharing(const SolverSettings& settings, const Mesh<Dim>& mesh) const = 0;
  /// The memory of a stepper.
  virtual double bytes_needed(const ProblemSize& size, const SolverSettings& settings) const = 0;

  /// A stepper for the cells of `fields`, which it sets to any equilibrium. It refers to `setup`.
  virtual std::unique_ptr<Stepper<System, Dim, Real>> make_stepper(
      Fields<System, Dim, Real>& fields, const Setup<System, Dim, Real>& setup) const = 0;
};

}  // namespace aderz4::detail
