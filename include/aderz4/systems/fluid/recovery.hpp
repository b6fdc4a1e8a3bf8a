// From conserved to primitive variables, down to true vacuum. See docs/matter.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>
#include <aderz4/systems/fluid/ideal_gas_speed.hpp>
#include <aderz4/systems/fluid/variables.hpp>

#include <array>
#include <concepts>
#include <limits>

namespace aderz4 {

/// What takes the place of an atmosphere. With y = ρhW², the velocity is S y/(y² + f(y) ε), where
/// the cubic f falls from 1 at y = 0 to 0 at y₀.
struct VacuumFilter {
  double floor;      ///< at or below this D, matter is at rest and has no pressure
  double threshold;  ///< y₀
  double epsilon;    ///< ε

  /// For a problem whose typical density is this.
  static VacuumFilter for_density(double density) {
    detail::require("density", density, density > 0, "positive");
    const double threshold = 1e-8 * density;
    return {1e-14 * density, threshold, threshold * threshold / 2};
  }

  /// As printed in the paper. It brakes all matter that is thinner than 1e-4.
  static constexpr VacuumFilter of_paper() { return {1e-14, 1e-4, 5e-9}; }

  void validate() const {
    detail::require("filter.floor", floor, floor > 0, "positive");
    detail::require("filter.threshold", threshold, threshold >= floor, "at least filter.floor");
    detail::require("filter.epsilon", epsilon, epsilon >= 0, "at least 0");
  }
};

/// The first two are successes. No repair changes D.
enum class RecoveryStatus {
  ok,
  vacuum,                 ///< D is within the floor of 0
  negative_pressure,      ///< |S| < E < √(D² + S²): E is raised to that
  momentum_above_energy,  ///< |S| ≥ E: E becomes at least D, and |S| is cut to √(E² − D²)
  negative_energy,        ///< E = D and S = 0
  negative_density,       ///< it counts as vacuum
  not_finite,             ///< E = D and S = 0; vacuum if D itself is not finite
  no_convergence          ///< the equation of state gave no root
};

constexpr const char* name_of(RecoveryStatus status) {
  constexpr std::array names{"ok",
                             "vacuum",
                             "negative_pressure",
                             "momentum_above_energy",
                             "negative_energy",
                             "negative_density",
                             "not_finite",
                             "no_convergence"};
  return names[static_cast<int>(status)];
}

template <class T>
struct Recovery {
  Primitive<T> primitive;
  Conserved<T> repaired;  ///< what was given, if that was physical
  T mobility;             ///< the share of the velocity that the filter leaves
  T code;                 ///< the status, as a number so that each lane has its own

  RecoveryStatus status(int lane = 0) const {
    return static_cast<RecoveryStatus>(static_cast<int>(detail::lane_of(code, lane)));
  }
};

namespace detail {

template <class T>
ADERZ4_INLINE T epsilons(int count) {
  return T(count * std::numeric_limits<aderz4::RealOf<T>>::epsilon());
}

template <class T>
ADERZ4_INLINE T code_of(RecoveryStatus status) {
  return constant<T>(static_cast<int>(status));
}

/// D ≥ 0 and E² ≥ D² + S², but for round-off and the floor. A barotropic fluid ignores E. Here and
/// in a repair, D counts with the least energy that it can have.
template <class Eos, class T>
ADERZ4_INLINE auto is_physical(const Eos& eos, const T& given_D, const T& S_squared, const T& E,
                               const T& floor) {
  const T D = least_energy_of(eos, given_D);
  const auto has_mass = given_D >= -floor && is_finite(T(D + S_squared + E));
  if constexpr (concepts::Barotropic<Eos, T>) {
    return has_mass;
  } else {
    const T allowed = E + epsilons<T>(256) * E + 2 * floor;
    return has_mass && allowed >= T(0) && allowed * allowed >= D * D + S_squared;
  }
}

/// The part of the recovery that knows no directions.
template <class T>
struct ScalarRecovery {
  T rho;
  T p;
  T E;
  T kept_momentum;  ///< the share of S that the repair leaves
  T v_over_S;
  T mobility;
  T code;
};

/// The repair of a state, which is then at rest and without pressure.
template <class Eos, class T>
ADERZ4_INLINE ScalarRecovery<T> repair_scalars(const Eos& eos, const T& D, const T& S_squared,
                                               const T& E, const T& floor) {
  using enum RecoveryStatus;
  const T zero(0);
  const T mass = select(is_finite(D) && D > zero, D, zero);
  const auto is_matter = mass > floor;
  const auto physical = is_physical(eos, D, S_squared, E, floor);
  ScalarRecovery<T> r{.rho = mass,
                      .p = zero,
                      .E = select(is_matter, E, mass),
                      .kept_momentum = select(is_matter, T(1), zero),
                      .v_over_S = zero,
                      .mobility = zero,
                      .code = select(is_matter, code_of<T>(ok), code_of<T>(vacuum))};
  if (all(physical)) {
    return r;
  }
  const auto finite = is_finite(T(D + S_squared + E));
  const auto too_fast = S_squared >= E * E || E <= zero;
  const T least = least_energy_of(eos, mass);
  const auto can_move = is_matter && finite && (E > least || !too_fast);
  const T energy = select(too_fast, E, sqrt(least * least + S_squared));
  const T kept = select(too_fast, sqrt((E - least) * (E + least) / S_squared), T(1));
  T cause = select(too_fast, code_of<T>(momentum_above_energy), code_of<T>(negative_pressure));
  cause = select(E < zero, code_of<T>(negative_energy), cause);
  cause = select(D < -floor, code_of<T>(negative_density), cause);
  r.E = select(physical, r.E, select(can_move, energy, least));
  r.kept_momentum = select(physical, r.kept_momentum, select(can_move, kept, zero));
  r.code = select(physical, r.code, select(finite, cause, code_of<T>(not_finite)));
  return r;
}

/// y²/(y² + f(y) ε)
template <class T>
ADERZ4_INLINE T filter_factor(const VacuumFilter& filter, const T& y) {
  const T r = min(T(y * constant<T>(1 / filter.threshold)), T(1));
  if (all(r == T(1))) {
    return r;
  }
  const T f = (1 - r) * (1 - r) * (1 + 2 * r);
  return r * r / (r * r + f * constant<T>(filter.epsilon / filter.threshold / filter.threshold));
}

/// Completes the lanes of a repaired state that `are_open`. It solves v y(v) = |S| with
/// y = E + p(ρ, e), ρ = D √(1 − v²) and e = E − |S| v. The root lies between 0 and the speed of
/// dust. A lane stops once it has converged, so that no lane's result depends on the others.
template <class Eos, class T>
ADERZ4_INLINE void solve_in_bracket(const Eos& eos, const VacuumFilter& filter, const T& S_squared,
                                    const auto& are_open, ScalarRecovery<T>& r) {
  constexpr bool barotropic = concepts::Barotropic<Eos, T>;
  constexpr int newton_steps = 24;
  constexpr int most_steps = newton_steps + 2 * std::numeric_limits<aderz4::RealOf<T>>::digits;
  const T zero(0);
  const T D = select(are_open, r.rho, T(1));
  const T E = select(are_open, max(r.E, least_energy_of(eos, r.rho)), T(1));
  const T S = select(r.kept_momentum > zero, r.kept_momentum * sqrt(S_squared), zero);

  T low = zero;
  T high = min(T(S / (barotropic ? sqrt(D * D + S * S) : E)), T(1 - epsilons<T>(16)));
  T v = high;
  T rho = D;
  T p = zero;
  T y = E;
  auto searching = are_open;
  for (int step = 0; step < most_steps && any(searching); ++step) {
    const T inverse_W_squared = (1 - v) * (1 + v);
    rho = D * sqrt(inverse_W_squared);
    const Response<T> response = response_of(eos, rho, T(E - S * v));
    p = response.p;
    y = barotropic ? T((eos.energy_density(rho, p) + p) / inverse_W_squared) : T(E + p);
    const T residual = v * y - S;
    const T slope = y * (1 - v * v * response.sound_speed_squared);  // exact at the root
    const T newton = v - residual * (barotropic ? inverse_W_squared : T(1)) / slope;
    high = select(residual > zero, v, high);
    low = select(residual < zero, v, low);
    const T resolution = epsilons<T>(2) * v;
    searching = searching && !(abs(residual) <= resolution * y || abs(newton - v) <= resolution ||
                               high - low <= resolution);
    const T middle = (low + high) / 2;
    const T next = step < newton_steps ? newton : middle;
    v = select(searching, select(low < next && next < high, next, middle), v);
  }
  const auto solved = are_open && !searching;
  r.rho = select(solved, rho, r.rho);
  r.p = select(solved, p, r.p);
  r.mobility = select(solved, filter_factor(filter, y), r.mobility);
  // v/|S| is 1/y, but keeps v below 1 where y has lost digits.
  const auto moves = v > zero;
  const T inverse_y = select(moves, v, T(1)) / select(moves, S, y);
  r.v_over_S = select(solved, r.kept_momentum * r.mobility * inverse_y, r.v_over_S);
  r.code = select(searching, code_of<T>(RecoveryStatus::no_convergence), r.code);
  if constexpr (barotropic) {
    r.E = select(solved, 1 / inverse_y - p, r.E);
  }
}

/// Completes those lanes that `are_open` and not very fast, and gives the lanes that are left.
template <class T>
ADERZ4_INLINE auto solve_ideal_gas(const IdealGas& gas, const VacuumFilter& filter,
                                   const T& S_squared, const auto& are_open, ScalarRecovery<T>& r) {
  const T zero(0);
  const T D = select(are_open, r.rho, T(1));
  const T E = select(are_open, max(r.E, r.rho), T(1));
  const T kept =
      select(r.kept_momentum > zero, T(r.kept_momentum * r.kept_momentum * S_squared), zero);
  const IdealGasSpeed<T> speed = ideal_gas_speed(gas, D, kept, E);
  const auto solved = are_open && speed.is_found;
  r.rho = select(solved, T(D * speed.inverse_W), r.rho);
  r.p = select(solved, max(gas.pressure(r.rho, T(E - kept * speed.v_over_S)), zero), zero);
  r.mobility = select(solved, filter_factor(filter, T(E + r.p)), zero);
  r.v_over_S = select(solved, T(r.kept_momentum * r.mobility * speed.v_over_S), zero);
  return are_open && !solved;
}

template <class Eos, class T>
ADERZ4_KERNEL ScalarRecovery<T> recover_scalars(const Eos& eos, const VacuumFilter& filter,
                                                const T& D, const T& S_squared, const T& E) {
  const T floor = constant<T>(filter.floor);
  ScalarRecovery<T> r = repair_scalars(eos, D, S_squared, E, floor);
  auto are_open = r.rho > floor;
  if constexpr (std::same_as<Eos, IdealGas>) {
    if (any(are_open)) {
      are_open = solve_ideal_gas(eos, filter, S_squared, are_open, r);
    }
  }
  if (any(are_open)) {
    solve_in_bracket(eos, filter, S_squared, are_open, r);
  }
  return r;
}

/// `S_u` is γ^ij S_j.
template <class Eos, class T>
ADERZ4_INLINE Recovery<T> recover_raised(const Eos& eos, const VacuumFilter& filter,
                                         const Conserved<T>& c, const Vector<T>& S_u) {
  const auto r = recover_scalars(eos, filter, c.D, dot(c.S, S_u), c.E);
  const auto moves = r.kept_momentum > T(0);
  const auto v = vector_of([&](int i) { return select(moves, r.v_over_S * S_u[i], T(0)); });
  const auto S = vector_of([&](int i) { return select(moves, r.kept_momentum * c.S[i], T(0)); });
  return {{r.rho, v, r.p}, {c.D, S, r.E}, r.mobility, r.code};
}

}  // namespace detail

/// The primitives of a state, or of its repair. They are always finite and physical.
template <class T, concepts::EquationOfState<T> Eos>
Recovery<T> recover(const Eos& eos, const VacuumFilter& filter, const Conserved<T>& conserved,
                    const SymmetricTensor<T>& inverse_metric = SymmetricTensor<T>::identity()) {
  return detail::recover_raised(eos, filter, conserved,
                                detail::contract(inverse_metric, conserved.S));
}

}  // namespace aderz4
