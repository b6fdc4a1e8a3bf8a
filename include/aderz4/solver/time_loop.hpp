// What the two solvers share: their construction, and the loop over steps.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/memory.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/riemann_solvers.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/memory_need.hpp>
#include <aderz4/solver/observers.hpp>
#include <aderz4/solver/settings.hpp>
#include <aderz4/solver/time_step.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <algorithm>
#include <limits>
#include <utility>

namespace aderz4 {
namespace concepts {

template <int Dim>
concept DimensionFrom1To3 = (1 <= Dim && Dim <= 3);

/// A floating-point type, or Scalar of one.
template <class T>
concept Number = std::numeric_limits<typename detail::NumberTraits<T>::Real>::has_quiet_NaN;

template <class System, int Dim, class Riemann, class Number>
concept SolverPolicies = DimensionFrom1To3<Dim> &&
    EquilibriumHasSolversPrecision<System, typename detail::NumberTraits<Number>::Real> &&
    concepts::System<detail::Unwrapped<System>, detail::BatchOf<Number>> &&
    RiemannSolver<Riemann, detail::Unwrapped<System>, detail::BatchOf<Number>>;

}  // namespace concepts

namespace detail {

/// `Solver` derives from this, and is what observers get.
template <class Solver, class System, class Stepper>
class TimeLoop : public Stepper::Solution {
  using Equations = Unwrapped<System>;
  static constexpr int Dim = Stepper::Solution::dimension;

 public:
  /// These two know only the equations, so they are the same with and without WellBalanced.
  using Fields = typename Stepper::Solution;
  using Boundaries = aderz4::Boundaries<Equations, Dim, typename Fields::Real>;
  using Real = typename Fields::Real;
  using Time = typename Fields::Time;

  /// The state starts as the equilibrium of a WellBalanced system, and otherwise as zero: call
  /// `initialize`, or write the fields.
  TimeLoop(const System& system, const Mesh<Dim>& mesh, const Boundaries& boundaries,
           const SolverSettings& settings = {})
      : Fields(system, topology_if_it_fits(mesh, boundaries, settings), Stepper::Shape::basis,
               Stepper::Shape::padded_nodes, thread_count(settings.threads)),
        settings_(settings),
        stepper_(base(), boundaries, equilibrium_of(system), settings) {}

  /// An estimate of such a solver's peak memory, in bytes.
  static double memory_needed(const Mesh<Dim>& mesh, const Boundaries& boundaries,
                              const SolverSettings& settings = {}) {
    return memory_need<Stepper, Dim>(mesh, BoundariesAccess::periodic<Dim>(boundaries),
                                     !std::same_as<System, Equations>, validated(settings));
  }

  /// That of Fields. A limiter also takes the means of the solution where its polynomial fails.
  template <concepts::Solution<Equations, Real> Solution>
  void initialize(const Solution& solution, Time time = 0) {
    Fields::initialize(solution, time);
    stepper_.adopt(base(), solution);
  }

  double cfl() const { return settings_.cfl.value_or(default_cfl(this->degree())); }

  /// cfl · 2/((N+1)(N+2)) / max Σ_d |λ_d|/h_d for the current state, or max_time_step if less.
  Time stable_time_step() const {
    FieldsAccess::require_steppable(base());
    const auto rate = static_cast<Time>(crossing_rate<typename Stepper::Batch>(base()));
    if (rate == 0 && !settings_.max_time_step) {
      throw InvalidInput("every wave speed is 0, so nothing limits the step: set max_time_step");
    }
    const Time limit = settings_.max_time_step.value_or(std::numeric_limits<double>::max());
    const int N = this->degree();
    const Time reach = cfl() * 2 / ((N + 1) * (N + 2));
    return reach < limit * rate ? reach / rate : limit;
  }

  /// Takes one stable step.
  void step() { step_towards(std::numeric_limits<double>::max()); }

  /// Takes one stable step, cut short if it would pass `end`.
  void step_towards(Time end) {
    require("end time", static_cast<double>(end), end > this->time(), "after the current time");
    // The step is the difference of two representable times, so no round-off gathers in the time.
    const Time dt = stable_time_step();
    Time next = std::min(this->time() + dt, end);
    if (same_time(static_cast<double>(next), static_cast<double>(end))) {
      next = end;
    }
    if (next == this->time()) {
      throw Error(message("the step has shrunk to ", dt, " at t = ", this->time(),
                          ", and no longer advances the time"));
    }
    FieldsAccess::take_step(base(), next, [&] { stepper_.advance(base(), next); });
  }

  /// Steps to exactly `end`. The observers see the state after each step, and the initial data.
  template <concepts::Observer<Solver>... Observers>
  void advance_to(Time end, Observers&&... observers) {
    if (!(end >= this->time()) || !std::isfinite(static_cast<double>(end))) {
      throw InvalidInput(
          message("end time = ", end, ": must be finite, and not before t = ", this->time()));
    }
    FieldsAccess::require_steppable(base());
    const auto notify_all = [&] {
      bool proceed = true;
      ((proceed =
            notify(observers, static_cast<const Solver&>(*this)) == Control::proceed && proceed),
       ...);
      return proceed;
    };
    bool proceed = this->steps() > 0 || notify_all();
    while (proceed && this->time() < end) {
      [[maybe_unused]] const auto now = static_cast<double>(this->time());
      const Time due = std::min<Time>({end, next_time(observers, now)...});
      const bool ends_run = same_time(static_cast<double>(end), static_cast<double>(due));
      step_towards(ends_run ? end : due);
      proceed = notify_all();
    }
  }

 private:
  static Topology<Dim> topology_if_it_fits(const Mesh<Dim>& mesh, const Boundaries& boundaries,
                                           const SolverSettings& settings) {
    require_memory(
        message("mesh.cells = ", mesh.cells, " at degree ", Stepper::Shape::basis.points - 1),
        memory_needed(mesh, boundaries, settings), settings.memory_limit);
    return {mesh, BoundariesAccess::periodic<Dim>(boundaries)};
  }

  static const Equilibrium<Equations, Real>* equilibrium_of(const System& system) {
    if constexpr (std::same_as<System, Equations>) {
      return nullptr;
    } else {
      return &system.equilibrium();
    }
  }

  Fields& base() { return *this; }
  const Fields& base() const { return *this; }

  SolverSettings settings_;
  Stepper stepper_;
};

}  // namespace detail
}  // namespace aderz4
