// The ADER discontinuous Galerkin solver. See docs/solver.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/limiter.hpp>
#include <aderz4/scheme/predictors.hpp>
#include <aderz4/scheme/riemann_solvers.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/observers.hpp>
#include <aderz4/solver/settings.hpp>
#include <aderz4/solver/stepper.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <algorithm>
#include <limits>
#include <utility>

namespace aderz4 {
namespace concepts {

template <int N>
concept DegreeFrom1To7 = (1 <= N && N <= detail::max_degree);

template <int Dim>
concept DimensionFrom1To3 = (1 <= Dim && Dim <= 3);

/// A floating-point type, or Scalar of one.
template <class T>
concept Number = std::numeric_limits<typename detail::NumberTraits<T>::Real>::has_quiet_NaN;

}  // namespace concepts

/// Evolves `System` with polynomials of degree N in Dim dimensions, at order N + 1.
template <class System, int N, int Dim, class RiemannSolver = HLL,
          concepts::Limiter Limiter = NoLimiter, concepts::Number Number = double,
          concepts::Predictor Predictor = GradedPredictor>
requires concepts::DegreeFrom1To7<N> && concepts::DimensionFrom1To3<Dim> &&
    concepts::EquilibriumHasSolversPrecision<System, typename detail::NumberTraits<Number>::Real> &&
    concepts::System<detail::Unwrapped<System>, detail::BatchOf<Number>> &&
    concepts::RiemannSolver<RiemannSolver, detail::Unwrapped<System>, detail::BatchOf<Number>>
class AderDGSolver
    : public Fields<detail::Unwrapped<System>, Dim, typename detail::NumberTraits<Number>::Real> {
  using Equations = detail::Unwrapped<System>;
  using Stepper =
      detail::Stepper<Equations, N, Dim, RiemannSolver, detail::BatchOf<Number>, Predictor>;

 public:
  using Real = typename detail::NumberTraits<Number>::Real;
  /// These two know only the equations, so they are the same with and without WellBalanced.
  using Fields = aderz4::Fields<Equations, Dim, Real>;
  using Boundaries = aderz4::Boundaries<Equations, Dim, Real>;
  using Time = typename Fields::Time;

  /// The state starts as the equilibrium of a WellBalanced system, and otherwise as zero: call
  /// `initialize`, or write the fields.
  AderDGSolver(const System& system, const Mesh<Dim>& mesh, const Boundaries& boundaries,
               const SolverSettings& settings = {})
      : AderDGSolver(detail::thread_count(detail::validated(settings).threads), system, mesh,
                     boundaries, settings) {}

  double cfl() const { return settings_.cfl.value_or(default_cfl(N)); }

  /// cfl · 2/((N+1)(N+2)) / max Σ_d |λ_d|/h_d for the current state, or max_time_step if less.
  Time stable_time_step() const {
    detail::FieldsAccess::require_steppable(base());
    const auto rate = static_cast<Time>(stepper_.crossing_rate(base()));
    if (rate == 0 && !settings_.max_time_step) {
      throw InvalidInput("every wave speed is 0, so nothing limits the step: set max_time_step");
    }
    const Time limit = settings_.max_time_step.value_or(std::numeric_limits<double>::max());
    const Time reach = cfl() * 2 / ((N + 1) * (N + 2));
    return reach < limit * rate ? reach / rate : limit;
  }

  /// Takes one stable step.
  void step() { step_towards(std::numeric_limits<double>::max()); }

  /// Takes one stable step, cut short if it would pass `end`.
  void step_towards(Time end) {
    detail::require("end time", static_cast<double>(end), end > this->time(),
                    "after the current time");
    // The step is the difference of two representable times, so no round-off gathers in the time.
    const Time dt = stable_time_step();
    Time next = std::min(this->time() + dt, end);
    if (detail::same_time(static_cast<double>(next), static_cast<double>(end))) {
      next = end;
    }
    if (next == this->time()) {
      throw Error(detail::message("the step has shrunk to ", dt, " at t = ", this->time(),
                                  ", and no longer advances the time"));
    }
    detail::FieldsAccess::take_step(base(), next, [&] { stepper_.advance(base(), next); });
  }

  /// Steps to exactly `end`. The observers see the state after each step, and the initial data.
  template <concepts::Observer<AderDGSolver>... Observers>
  void advance_to(Time end, Observers&&... observers) {
    if (!(end >= this->time()) || !std::isfinite(static_cast<double>(end))) {
      throw InvalidInput(detail::message("end time = ", end,
                                         ": must be finite, and not before t = ", this->time()));
    }
    detail::FieldsAccess::require_steppable(base());
    const auto notify_all = [&] {
      bool proceed = true;
      ((proceed = detail::notify(observers, std::as_const(*this)) == Control::proceed && proceed),
       ...);
      return proceed;
    };
    bool proceed = this->steps() > 0 || notify_all();
    while (proceed && this->time() < end) {
      [[maybe_unused]] const auto now = static_cast<double>(this->time());
      const Time due = std::min<Time>({end, detail::next_time(observers, now)...});
      const bool ends_run = detail::same_time(static_cast<double>(end), static_cast<double>(due));
      step_towards(ends_run ? end : due);
      proceed = notify_all();
    }
  }

 private:
  AderDGSolver(int threads, const System& system, const Mesh<Dim>& mesh,
               const Boundaries& boundaries, const SolverSettings& settings)
      : Fields(system, {mesh, detail::BoundariesAccess::periodic<Dim>(boundaries)},
               Stepper::Shape::basis, Stepper::Shape::padded_nodes, threads),
        settings_(settings),
        stepper_(base(), boundaries, equilibrium_of(system)) {}

  static const detail::Equilibrium<Equations, Real>* equilibrium_of(const System& system) {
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

}  // namespace aderz4
