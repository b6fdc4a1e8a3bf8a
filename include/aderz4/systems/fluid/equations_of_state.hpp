// Equations of state, in the rest-mass density ρ, the pressure p and the energy density
// e = ρ(1 + ε), which includes the rest mass.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>

#include <cmath>
#include <concepts>

namespace aderz4 {
namespace concepts {

/// `validate` throws InvalidInput for bad parameters. The others are only called with ρ > 0.
template <class E, class T = double>
concept EquationOfState = requires(const E eos, const T rho, const T e, const T p) {
  eos.validate();
  { eos.pressure(rho, e) } -> std::same_as<T>;
  { eos.energy_density(rho, p) } -> std::same_as<T>;
  { eos.sound_speed_squared(rho, p) } -> std::same_as<T>;
};

/// One whose pressure follows from the density alone, and so from the enthalpy h = (e + p)/ρ.
template <class E, class T = double>
concept Barotropic = EquationOfState<E, T> && requires(const E eos, const T rho, const T ln_h) {
  { eos.pressure(rho) } -> std::same_as<T>;
  { eos.density_at(ln_h) } -> std::same_as<T>;
};

/// One that depends on the first scalar that the fluid carries, such as Yₑ.
template <class E, class T = double>
concept HasComposition = requires(const E eos, const T fraction) {
  eos.validate();
  { eos.at_fraction(fraction) } -> EquationOfState<T>;
};

/// What a fluid with so many scalars can be made of.
template <class E, int Scalars>
concept FluidMatter = EquationOfState<E> ||(HasComposition<E>&& Scalars > 0);

}  // namespace concepts

/// What an optional `respond(rho, e)` gives, where the two share most of their cost.
template <class T>
struct Response {
  T p;
  T sound_speed_squared;
};

namespace detail {

/// The pressure, which is at least 0, and the speed of sound.
template <class Eos, class T>
ADERZ4_INLINE Response<T> response_of(const Eos& eos, const T& rho, const T& e) {
  if constexpr (requires { eos.respond(rho, e); }) {
    const Response<T> both = eos.respond(rho, e);
    return {max(both.p, T(0)), both.sound_speed_squared};
  } else {
    const T p = max(eos.pressure(rho, e), T(0));
    return {p, eos.sound_speed_squared(rho, p)};
  }
}

/// The least energy that this rest mass can have. Where ε may be negative, an optional
/// `least_energy()` gives the least e/ρ.
template <class Eos, class T>
ADERZ4_INLINE T least_energy_of([[maybe_unused]] const Eos& eos, const T& mass) {
  if constexpr (requires { eos.least_energy(); }) {
    return constant<T>(eos.least_energy()) * mass;
  } else {
    return mass;
  }
}

}  // namespace detail

/// p = (Γ − 1) ρ ε
struct IdealGas {
  double gamma = 5.0 / 3;

  void validate() const {
    detail::require("gamma", gamma, 1 < gamma && gamma <= 2,
                    "above 1 and at most 2, or sound outruns light");
  }

  template <class T>
  ADERZ4_INLINE T pressure(const T& rho, const T& e) const {
    return constant<T>(gamma - 1) * (e - rho);
  }

  template <class T>
  ADERZ4_INLINE T energy_density(const T& rho, const T& p) const {
    return rho + p / constant<T>(gamma - 1);
  }

  /// Γp/(e + p)
  template <class T>
  ADERZ4_INLINE T sound_speed_squared(const T& rho, const T& p) const {
    const T stiffness = constant<T>(gamma) * p;
    return constant<T>(gamma - 1) * stiffness / (constant<T>(gamma - 1) * rho + stiffness);
  }
};

/// p = K ρ^Γ: the ideal gas at one entropy. Shocks do not heat it.
struct Polytrope {
  double K = 100;
  double gamma = 2;

  void validate() const {
    detail::require("K", K, K > 0, "positive");
    IdealGas{gamma}.validate();
  }

  template <class T>
  ADERZ4_INLINE T pressure(const T& rho) const {
    using std::pow;
    return constant<T>(K) * pow(rho, constant<T>(gamma));
  }

  template <class T>
  ADERZ4_INLINE T pressure(const T& rho, const T& /*e*/) const {
    return pressure(rho);
  }

  template <class T>
  ADERZ4_INLINE T energy_density(const T& rho, const T& p) const {
    return IdealGas{gamma}.energy_density(rho, p);
  }

  template <class T>
  ADERZ4_INLINE T sound_speed_squared(const T& rho, const T& p) const {
    return IdealGas{gamma}.sound_speed_squared(rho, p);
  }

  /// The inverse of h = 1 + Γ/(Γ − 1) K ρ^(Γ−1).
  template <class T>
  T density_at(const T& ln_h) const {
    using std::expm1, std::pow;
    const T index = 1 / constant<T>(gamma - 1);
    return pow(expm1(ln_h) / (index * constant<T>(gamma) * constant<T>(K)), index);
  }
};

}  // namespace aderz4
