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

}  // namespace concepts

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
