// A solver of any degree and scheme: its initial data, its steps and its regrids.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/function_ref.hpp>
#include <aderz4/mesh/marks.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/observers.hpp>
#include <aderz4/solver/planning.hpp>
#include <aderz4/solver/regrid/transfer.hpp>
#include <aderz4/solver/stepper.hpp>
#include <aderz4/solver/time_loop.hpp>

#include <algorithm>
#include <functional>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace aderz4 {
namespace concepts {

/// Callable as criterion(fields, cell) for one Mark, or as criterion(fields) for all of them.
template <class C, class Fields>
concept Criterion = (std::is_invocable_r_v<Mark, const C&, const Fields&, int> ||
                     std::is_invocable_r_v<std::vector<Mark>, const C&, const Fields&>);

}  // namespace concepts

/// The base of AderDGSolver and AderFVSolver, which add nothing to it but the way to make one. So
/// it can hold either, of any degree, limiter and Riemann solver, with or without WellBalanced.
template <class System, int Dim, class RealType = double>
class AnySolver : public Fields<System, Dim, RealType> {
 public:
  using Real = RealType;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Boundaries = aderz4::Boundaries<System, Dim, Real>;
  using Time = typename Fields::Time;

  AnySolver(const AnySolver& other);
  AnySolver(AnySolver&&) noexcept(std::is_nothrow_move_constructible_v<System>) = default;
  ~AnySolver() override;

  AnySolver& operator=(AnySolver other) requires std::is_copy_assignable_v<System> {
    Fields::move_from(std::move(other));
    scheme_ = std::move(other.scheme_);  // NOLINT(bugprone-use-after-move): only its base has moved
    regrids_ = std::move(other.regrids_);
    always_on_ = std::move(other.always_on_);
    return *this;
  }

  /// Moves each cell by at most one level, and tells whether any has moved. The ranks then share
  /// the cells out anew. If that fails, the mesh and the state stay as they were.
  template <concepts::Criterion<Fields> Criterion>
  bool regrid(const Criterion& criterion) {
    return regrid_by<>([&](const Fields& fields) { return marks_of(fields, criterion); }, 0);
  }

  /// From now on, regrids before each step that follows a multiple of `steps` steps.
  template <concepts::Criterion<Fields> Criterion>
  void regrid_every(int steps, Criterion criterion) {
    require_levels();
    detail::require("the steps between regrids", steps, steps > 0, "positive");
    regrids_ = {steps, 0, [criterion = std::move(criterion)](AnySolver& solver, int fixed_levels) {
                  return solver.regrid_by<>(
                      [&](const Fields& fields) { return marks_of(fields, criterion); },
                      fixed_levels);
                }};
  }

  /// From now on, regrids before each step of a level, in place of `regrid_every`. The coarser
  /// levels that are then in the middle of a step keep their cells until it ends.
  template <concepts::Criterion<Fields> Criterion>
  void regrid_before_steps_of(int level, Criterion criterion) {
    detail::require("the level whose steps a regrid precedes", level,
                    0 <= level && level <= this->mesh().refinement.finest_level(),
                    "from 0 to refinement.max_level");
    if (level > 0 && (this->has_limiter() || this->degree() == 0)) {
      throw InvalidInput("regrids within a step need DG without a limiter: use regrid_every");
    }
    regrid_every(1, std::move(criterion));
    regrids_.level = level;
  }

  /// From now on, the limiter also takes the cells for which `choice(fields, cell)` holds, troubled
  /// or not. It is asked for the initial data and before each step, from several threads at once.
  void always_on(std::function<bool(const Fields&, int cell)> choice) {
    if (!this->has_limiter()) {
      throw InvalidInput("always_on needs a solver with a SubcellLimiter");
    }
    always_on_ = std::move(choice);
  }

  /// The share of the stability limit that a step takes.
  double cfl() const { return settings().cfl.value_or(default_cfl(this->degree())); }

  /// cfl · 2/((N+1)(N+2)) / max Σ_d |λ_d|/h_d for the current state, or max_time_step if less.
  /// It is the step of level 0. If a system's `fastest_rate` needs a shorter one, it is that of the
  /// first level that is short enough, which the coarser levels share.
  Time stable_time_step() const { return plan_step().length; }

  /// Takes one stable step.
  void step() { step_towards(std::numeric_limits<double>::max()); }

  /// Takes one stable step, cut short if it would pass `end`.
  void step_towards(Time end);

  /// Steps to exactly `end`. The observers see the state after each step, and the initial data.
  template <concepts::Observer<AnySolver>... Observers>
  void advance_to(Time end, Observers&&... observers) {
    advance_as(*this, end, observers...);
  }

  /// @cond
  void require_finite_speeds() const override { scheme_.stepper->crossing_rate(*this); }
  std::optional<Vector<double>> fastest_point() const override {
    return scheme_.stepper->fastest_point(*this);
  }
  detail::StepTally* tally() override { return &tally_; }
  /// @endcond

  /// Takes the cells of a checkpoint, whose reader then fills them.
  void reset_cells(const detail::Tree<Dim>& tree, const detail::PlaceSet<Dim>& limited) override;

 protected:
  using Method = detail::Method<System, Dim, Real>;
  using Setup = detail::Setup<System, Dim, Real>;

  AnySolver(const System& system, const Mesh<Dim>& mesh, Setup setup,
            std::shared_ptr<const Method> method);

  /// `advance_to`, with observers that see this solver as its own type.
  template <class Solver, class... Observers>
  void advance_as(const Solver& self, Time end, Observers&... observers) {
    advance(end, {detail::HostObserver<Observers, Solver>(observers, self).address()...});
  }

  void set_to(const detail::SolutionRef<System, Real>& solution, Time time) override;
  void copy_from(const Fields& other) override;
  void move_from(Fields&& other) override { copy_from(other); }

 private:
  using Marks = std::vector<Mark>;
  using NewCells = std::function<detail::CellStore<Dim, Real>(const detail::Topology<Dim>& next)>;

  /// The stepper refers to the setup, and is made anew for each mesh.
  struct Scheme {
    std::shared_ptr<const Setup> setup;
    std::shared_ptr<const Method> method;
    std::unique_ptr<detail::Stepper<System, Dim, Real>> stepper{};
  };

  struct StepPlan {
    Time length;
    int shared_levels;
  };

  struct Regrids {
    int steps = 0;
    int level = 0;
    std::function<bool(AnySolver&, int fixed_levels)> run{};
  };

  template <class Criterion>
  static Marks marks_of(const Fields& fields, const Criterion& criterion) {
    if constexpr (std::is_invocable_v<const Criterion&, const Fields&, int>) {
      Marks marks(fields.cell_count());
      detail::parallel_for(fields.threads(), fields.cell_count(),
                           [&](int cell) { marks[cell] = criterion(fields, cell); });
      return marks;
    } else {
      return criterion(fields);
    }
  }

  const SolverSettings& settings() const { return scheme_.setup->settings; }

  void require_levels() const {
    detail::require("refinement.max_level", 0, this->mesh().refinement.finest_level() > 0,
                    "at least 1 for a regrid");
  }

  StepPlan plan_step() const;
  void take_step(const detail::LevelStep<Real>& whole);
  void adopt(const detail::SolutionRef<System, Real>& solution);
  void advance(Time end, std::initializer_list<detail::LoopObserver*> observers);
  /// A template, so that only a program that regrids compiles the transfer.
  template <class = void>
  bool regrid_by(detail::FunctionRef<Marks(const Fields&)> marks_in, int fixed_levels);
  void move_to(detail::Topology<Dim> topology, const NewCells& new_cells = {});

  Scheme scheme_;
  Regrids regrids_;
  detail::CellChoice<Fields> always_on_;
  detail::StepTally tally_;
};

template <class System, int Dim, class RealType>
AnySolver<System, Dim, RealType>::AnySolver(const System& system, const Mesh<Dim>& mesh,
                                            Setup setup, std::shared_ptr<const Method> method) try
    : Fields(system, detail::first_store(mesh, setup, *method)),
      scheme_{std::make_shared<const Setup>(setup), std::move(method)} {
  scheme_.stepper = scheme_.method->make_stepper(*this, *scheme_.setup);
  if (setup.equilibrium) {
    adopt(detail::SolutionRef<System, Real>(*setup.equilibrium));
  }
  detail::roll_call(setup.settings.communicator.transport());
} catch (...) {
  detail::share_failure(setup.settings.communicator.transport());
}

template <class System, int Dim, class RealType>
AnySolver<System, Dim, RealType>::AnySolver(const AnySolver& other)
    : Fields(other),
      scheme_{other.scheme_.setup, other.scheme_.method},
      regrids_(other.regrids_),
      always_on_(other.always_on_) {
  scheme_.stepper = scheme_.method->make_stepper(*this, *scheme_.setup);
  this->store() = other.store();
}

template <class System, int Dim, class RealType>
AnySolver<System, Dim, RealType>::~AnySolver() = default;

template <class System, int Dim, class RealType>
auto AnySolver<System, Dim, RealType>::plan_step() const -> StepPlan {
  detail::require_steppable<System, Dim, Real>(*this);
  auto rate = static_cast<Time>(scheme_.stepper->crossing_rate(*this));
  const double source_rate = detail::fastest_rate_of(this->system());
  detail::require("the system's fastest_rate", source_rate, source_rate >= 0, "at least 0");
  if (rate == 0 && source_rate == 0 && !settings().max_time_step) {
    throw InvalidInput("every wave speed is 0, so nothing limits the step: set max_time_step");
  }
  const int N = this->degree();
  const Time reach = cfl() * 2 / ((N + 1) * (N + 2));
  int shared = 0;
  for (; reach * source_rate > rate && shared + 1 < this->topology().level_count(); ++shared) {
    rate *= this->topology().factor();
  }
  const Time limit = std::min(settings().max_time_step.value_or(std::numeric_limits<double>::max()),
                              1 / std::max(source_rate, std::numeric_limits<double>::min()));
  return {reach < limit * rate ? reach / rate : limit, shared};
}

template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::step_towards(Time end) {
  detail::require("end time", static_cast<double>(end), end > this->time(),
                  "after the current time");
  if (regrids_.run && this->steps() > 0 && this->steps() % regrids_.steps == 0) {
    tally_.timed(detail::StepTally::regrids, [&] { regrids_.run(*this, 0); });
  }
  // The step is the difference of two representable times, so no round-off gathers in the time.
  StepPlan plan{};
  tally_.timed(detail::StepTally::bound, [&] { plan = plan_step(); });
  const Time dt = plan.length;
  Time next = std::min(this->time() + dt, end);
  if (detail::same_time(static_cast<double>(next), static_cast<double>(end))) {
    next = end;
  }
  if (next == this->time()) {
    detail::fail<Error>("the step has shrunk to ", dt, " at t = ", this->time(),
                        ", and no longer advances the time");
  }
  // Where levels share the step, one that is cut short is also short enough for finer ones.
  int shared = plan.shared_levels;
  const int factor = this->topology().factor();
  for (Time finer = dt / factor;
       shared > 0 && shared + 1 < this->topology().level_count() && next - this->time() <= finer;
       finer /= factor) {
    ++shared;
  }
  this->communicator().together([&] { scheme_.stepper->choose_limited(*this, always_on_); });
  this->store().take_step(next, static_cast<double>(dt), shared, [&] {
    take_step({this->time(), next, factor, shared});
  });
}

template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::take_step(const detail::LevelStep<Real>& whole) {
  const auto begin = [&](const detail::LevelStep<Real>& step) {
    if (step.substep > 0 && step.level <= regrids_.level) {
      this->store().pause_at(step.start);
      tally_.timed(detail::StepTally::regrids, [&] { regrids_.run(*this, step.level); });
    }
    tally_.count(step.level, this->topology().level_size(step.level));
    return scheme_.stepper->begin_step(*this, step, tally_);
  };
  whole.take(begin, [&](const auto& step) { scheme_.stepper->end_step(*this, step, tally_); });
}

template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::adopt(const detail::SolutionRef<System, Real>& solution) {
  scheme_.stepper->choose_limited(*this, always_on_);
  scheme_.stepper->adopt(*this, solution);
}

template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::advance(
    Time end, std::initializer_list<detail::LoopObserver*> observers) {
  if (!(end >= this->time()) || !std::isfinite(static_cast<double>(end))) {
    detail::fail<InvalidInput>("end time = ", end,
                               ": must be finite, and not before t = ", this->time());
  }
  detail::require_steppable<System, Dim, Real>(*this);
  const auto step = [&](Time goal) {
    step_towards(goal);
    return this->time();
  };
  detail::run_time_loop<Time>(this->communicator(), this->time(), end, step, observers);
}

template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::set_to(const detail::SolutionRef<System, Real>& solution,
                                              Time time) {
  for (int level = 0;; ++level) {
    Fields::set_to(solution, time);
    this->communicator().together([&] { adopt(solution); });
    if (!regrids_.run || level == this->mesh().refinement.finest_level() ||
        !regrids_.run(*this, 0)) {
      return;
    }
  }
}

/// Takes the system, the state and the cells of a snapshot. The threads and the scheme stay.
template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::copy_from(const Fields& other) {
  other.store().require_usable();
  detail::require_assignable(other.store(), this->store());
  if (this->communicator().any(!other.topology().has_cells_of(this->topology()))) {
    move_to(other.topology());
  }
  this->set_system(other.system());
  this->store().replace(other.store().history(), [&] {
    std::copy(other.store().values(0), other.store().values(other.cell_count()),
              this->store().values(0));
    for (int cell = 0; cell < other.cell_count() && this->has_limiter(); ++cell) {
      this->store().set_means(cell, other.store().means(cell));
    }
  });
}

template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::reset_cells(const detail::Tree<Dim>& tree,
                                                   const detail::PlaceSet<Dim>& limited) {
  move_to(detail::share_out(tree, limited, scheme_.method->sharing(settings(), this->mesh()),
                            this->communicator()));
}

template <class System, int Dim, class RealType>
template <class>
bool AnySolver<System, Dim, RealType>::regrid_by(detail::FunctionRef<Marks(const Fields&)> marks_in,
                                                 int fixed_levels) {
  if (fixed_levels == 0) {
    require_levels();
    detail::require_steppable<System, Dim, Real>(*this);
  }
  bool has_moved = false;
  this->communicator().together([&] {
    const detail::Tree<Dim> tree =
        detail::regridded(this->topology(), marks_in(*this), this->communicator(), fixed_levels);
    has_moved = !tree.has_leaves_of(this->topology());
    if (has_moved) {
      move_to(detail::share_out(tree, detail::heirs_of(this->store().limited_places(), tree),
                                scheme_.method->sharing(settings(), this->mesh()),
                                this->communicator(), fixed_levels, this->topology().partition()),
              [&](const detail::Topology<Dim>& next) {
                return detail::Transfer<System, Dim, Real>(this->system(), this->store(), next,
                                                           scheme_.setup->equilibrium_or_null())
                    .run();
              });
    }
  });
  return has_moved;
}

/// Nothing changes until the new stepper and any `new_cells` are made. Only an equilibrium needs
/// values of its own for that, to be recorded on.
template <class System, int Dim, class RealType>
void AnySolver<System, Dim, RealType>::move_to(detail::Topology<Dim> topology,
                                               const NewCells& new_cells) {
  detail::require_room_to_regrid(this->store(), topology, *scheme_.setup, *scheme_.method);
  Fields plan(this->system(), {this->store().layout(), std::move(topology),
                               scheme_.setup->equilibrium.has_value()});
  auto stepper = scheme_.method->make_stepper(plan, *scheme_.setup);
  std::optional<detail::Tree<Dim>> before;
  if (new_cells && !this->store().has_polynomials()) {
    before = this->topology();
  }
  if (new_cells) {
    std::optional<detail::CellStore<Dim, Real>> added;
    this->communicator().together([&] { added = new_cells(plan.topology()); });
    this->store().take_cells(std::move(plan.store()), added.value());
  } else {
    this->store().take_cells(std::move(plan.store()));
  }
  std::swap(scheme_.stepper, stepper);
  scheme_.stepper->succeed(*this, *stepper);
  if (before) {
    this->communicator().together([&] { scheme_.stepper->complete_splits(*this, *before); });
  }
}

}  // namespace aderz4
