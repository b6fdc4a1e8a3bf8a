// The one stepper: level by level, for cells that hold polynomials, means, or both.
#pragma once

#include <aderz4/solver/equilibrium_check.hpp>
#include <aderz4/solver/polynomial_stepper.hpp>
#include <aderz4/solver/step_context.hpp>
#include <aderz4/solver/stepper.hpp>
#include <aderz4/solver/time_step.hpp>

#include <memory>

namespace aderz4::detail {

template <class System, int Dim, class Batch>
class LevelStepper final : public Stepper<System, Dim, aderz4::RealOf<Batch>> {
  using Real = aderz4::RealOf<Batch>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Step = LevelStep<Real>;

 public:
  /// With an equilibrium, the fields are set to it.
  LevelStepper(Fields& fields, const Setup<System, Dim, Real>& setup,
               const Kernels<System, Dim, Batch>& kernels)
      : context_{setup,
                 {setup.equilibrium_or_null(), fields.topology()},
                 {fields.topology(), kernels.dg.element.points(), kernels.dg.element.times,
                  fields.has_limiter()},
                 RepairLists(fields.threads())},
        polynomials_(kernels.dg.make != nullptr ? kernels.dg.make(fields, context_) : nullptr),
        means_(kernels.means.make != nullptr ? kernels.means.make(fields, context_, kernels)
                                             : nullptr) {
    if (setup.equilibrium) {
      record(fields, *setup.equilibrium);
    }
    context_.watcher = means_ ? means_->watcher() : nullptr;
  }

  void adopt(Fields& fields, const SolutionRef<System, Real>& solution) override {
    if (means_) {
      means_->adopt(fields, solution);
    }
  }

  Real crossing_rate(const Fields& fields) const override {
    return detail::crossing_rate<Batch>(fields);
  }

  Vector<double> fastest_point(const Fields& fields) const override {
    return detail::fastest_point<Batch>(fields);
  }

  void choose_limited(const Fields& fields, const CellChoice<Fields>& choice) override {
    if (means_) {
      means_->choose_limited(fields, choice);
    }
  }

  bool begin_step(Fields& fields, const Step& step, StepTally& tally) override {
    if (polynomials_) {
      tally.timed(StepTally::polynomials, [&] { polynomials_->begin_step(fields, step); });
    }
    if (steps_means()) {
      tally.timed(StepTally::means, [&] { means_->begin_step(fields, step); });
    }
    return step.level + 1 < fields.topology().level_count();
  }

  void end_step(Fields& fields, const Step& step, StepTally& tally) override {
    if (polynomials_ && step.level + 1 < fields.topology().level_count()) {
      tally.timed(StepTally::polynomials, [&] { polynomials_->end_step(fields, step); });
    }
    if (steps_means()) {
      tally.timed(StepTally::means, [&] { means_->end_step(fields, step); });
    } else if (!means_) {
      polynomials_->require_finite_step(fields, step);
    }
    if constexpr (Repairable<System, Real>) {
      fields.store().log(context_.repairs, step.end);
    }
  }

  void succeed(const Fields& fields, Stepper<System, Dim, Real>& former) override {
    if (polynomials_) {
      polynomials_->succeed(fields, *static_cast<LevelStepper&>(former).polynomials_);
    }
  }

  void complete_splits(Fields& fields, const Tree<Dim>& before) override {
    means_->complete_splits(fields, before);
  }

 private:
  bool steps_means() const { return means_ && !context_.equilibrium.is_recording(); }

  /// Takes a step of no length on the equilibrium, in which each DG term is recorded. Patches
  /// record theirs when they are first used.
  void record(Fields& fields, const Equilibrium<System, Real>& equilibrium) {
    set_initial_data(fields.system(), fields.store(), SolutionRef<System, Real>(equilibrium), 0);
    check_equilibrium<Batch>(fields, equilibrium);
    if (polynomials_) {
      context_.equilibrium.record(fields.topology(), [&] {
        const Step all{fields.time(), fields.time(), fields.topology().factor(),
                       fields.topology().level_count()};
        StepTally unused;
        all.take([&](const Step& step) { return begin_step(fields, step, unused); },
                 [&](const Step& step) { end_step(fields, step, unused); });
      });
      polynomials_->release_scratch();
    }
    if (means_ || damps_modes(context_.setup.settings)) {
      context_.equilibrium.keep_values(fields.store());
    }
  }

  StepContext<System, Dim, Batch> context_;
  std::unique_ptr<PolynomialStepper<System, Dim, Batch>> polynomials_;  // null for finite volumes
  std::unique_ptr<MeansStepper<System, Dim, Batch>> means_;             // null for unlimited DG
};

/// The Method whose steppers are LevelSteppers.
template <class System, int Dim, class Batch>
class LevelMethod final : public Method<System, Dim, aderz4::RealOf<Batch>> {
  using Real = aderz4::RealOf<Batch>;

 public:
  explicit LevelMethod(const Kernels<System, Dim, Batch>& kernels) : kernels_(kernels) {}

  Element<Real> element() const override { return kernels_.dg.element; }
  bool has_limiter() const override { return has_polynomials() && has_means(); }

  /// A subcell costs as much as 2 nodes with TVD, and 7 with ADER-WENO. See docs/performance.md.
  Sharing sharing(const SolverSettings& settings, const Mesh<Dim>& mesh) const override {
    Sharing sharing = has_means() ? kernels_.patch_sharing(mesh.refinement) : Sharing{};
    sharing.prediction_cost = kernels_.dg.prediction_cost;
    if (has_limiter()) {
      sharing.limited_cost = (kernels_.patches.order == 2 ? 2.0 : 7.0) *
                             power(element().subcells_per_edge(), Dim) /
                             power(element().points(), Dim);
      sharing.is_always_limited = settings.limiter.always_on;
    }
    return sharing;
  }

  /// The patches of troubled cells cannot be foreseen.
  double bytes_needed(const ProblemSize& size, const SolverSettings& settings) const override {
    const bool keeps_equilibrium = size.is_balanced && (has_means() || damps_modes(settings));
    return (has_polynomials() ? kernels_.dg.bytes_needed(size) : 0) +
           (has_means() ? kernels_.means.bytes_needed(size, kernels_.patches.order) : 0) +
           (keeps_equilibrium ? size.state_bytes : 0);
  }

  std::unique_ptr<Stepper<System, Dim, Real>> make_stepper(
      Fields<System, Dim, Real>& fields, const Setup<System, Dim, Real>& setup) const override {
    return std::make_unique<LevelStepper<System, Dim, Batch>>(fields, setup, kernels_);
  }

 private:
  bool has_polynomials() const { return kernels_.dg.make != nullptr; }
  bool has_means() const { return kernels_.means.make != nullptr; }

  Kernels<System, Dim, Batch> kernels_;
};

template <class System, int Dim, class Batch>
std::shared_ptr<const Method<System, Dim, aderz4::RealOf<Batch>>> method_of(
    const Kernels<System, Dim, Batch>& kernels) {
  return std::make_shared<LevelMethod<System, Dim, Batch>>(kernels);
}

}  // namespace aderz4::detail
