// The equations of a static, spherical star, in isotropic coordinates.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/ode.hpp>
#include <aderz4/core/roots.hpp>

#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <utility>

namespace aderz4::detail {

/// ln h, with h = (e + p)/ρ.
template <class Eos, class Real>
Real log_enthalpy_at(const Eos& eos, Real rho) {
  const Real p = eos.pressure(rho);
  return std::log1p((eos.energy_density(rho, p) - rho + p) / rho);
}

struct StellarIndex {
  static constexpr int psi = 0;
  static constexpr int psi_slope = 1;
  static constexpr int nu = 2;
  static constexpr int nu_slope = 3;
  static constexpr int rest_mass = 4;
};

/// With γ_ij = ψ⁴ δ_ij and ν = ln α, from ψ = 1 and ν = 0 at the centre:
///   ψ″ + 2ψ′/r = −2π ψ⁵ e,   ν″ + 2ν′/r = 4π ψ⁴ (e + 3p) − ν′ (ν′ + 2ψ′/ψ),   ln h = ln h_c − ν.
template <class Eos>
class StellarStructure : public StellarIndex {
 public:
  using Real = long double;
  using State = std::array<Real, 5>;

  StellarStructure(const Eos& eos, Real central_density,
                   Real tolerance = 16 * std::numeric_limits<Real>::epsilon())
      : eos_(eos), tolerance_(tolerance), central_ln_h_(log_enthalpy_at(eos, central_density)) {
    const Real p = eos.pressure(central_density);
    scale_ = std::sqrt(central_ln_h_ / (eos.energy_density(central_density, p) + 3 * p));
  }

  Real central_ln_h() const { return central_ln_h_; }

  /// At the centre, 2f′/r tends to 2f″.
  void operator()(const State& y, State& slope, Real r) const {
    const Real rho = y[nu] < central_ln_h_ ? eos_.density_at(central_ln_h_ - y[nu]) : 0;
    const Real p = rho > 0 ? eos_.pressure(rho) : 0;
    const Real e = rho > 0 ? eos_.energy_density(rho, p) : 0;
    const Real volume = 4 * pi<Real>() * std::pow(y[psi], 4);
    const auto second = [&](Real laplacian, Real first) {
      return r > 0 ? laplacian - 2 * first / r : laplacian / 3;
    };
    const Real drag = y[nu_slope] * (y[nu_slope] + 2 * y[psi_slope] / y[psi]);
    slope = {y[psi_slope], second(-volume * y[psi] * e / 2, y[psi_slope]), y[nu_slope],
             second(volume * (e + 3 * p) - drag, y[nu_slope]),
             volume * y[psi] * y[psi] * r * r * rho};
  }

  State integrated(State y, Real from, Real to) const {
    return to > from
               ? integrate_adaptively(
                     *this, y, from, to,
                     tolerance_ * min<Real>(central_ln_h_, 1) / max<Real>(scale_, 1), tolerance_)
               : y;
  }

  /// The radius at which ln h is 0, if there is one.
  std::optional<Real> surface() const {
    State y{1};
    for (Real r = 0; r < 1e4 * scale_;) {
      const Real further = r + (r + scale_) / 16;
      const State there = integrated(y, r, further);
      if (there[nu] >= central_ln_h_) {
        return root_between(r, further,
                            [&](Real to) { return integrated(y, r, to)[nu] - central_ln_h_; });
      }
      y = there;
      r = further;
    }
    return std::nullopt;
  }

 private:
  Eos eos_;
  Real tolerance_;
  Real central_ln_h_;
  Real scale_;
};

/// Outside a star, ψ = a + b/r. In the coordinate a² r, that is Schwarzschild's 1 + M/2r.
struct StellarExterior {
  StellarExterior(const std::array<long double, 5>& y, long double surface)
      : a(y[StellarIndex::psi] + surface * y[StellarIndex::psi_slope]),
        b(-surface * surface * y[StellarIndex::psi_slope]),
        mass(static_cast<double>(2 * a * b)),
        isotropic_radius(static_cast<double>(a * a * surface)) {}

  long double a;
  long double b;
  double mass;
  double isotropic_radius;
};

inline double areal_radius(double mass, double isotropic_radius) {
  return isotropic_radius * std::pow(1 + mass / (2 * isotropic_radius), 2);
}

/// A density up to `highest` at which sound outruns light, and its speed there.
template <class Eos>
std::optional<std::pair<double, double>> acausal_density(const Eos& eos, double highest) {
  for (int k = 0; k < 2000; ++k) {
    const double rho = highest * std::exp(-0.003 * k);
    if (const double squared = eos.sound_speed_squared(rho, eos.pressure(rho)); squared > 1) {
      return {{rho, std::sqrt(squared)}};
    }
  }
  return std::nullopt;
}

/// Refuses the star of that name if its matter is not known, or is acausal, up to that density.
template <class Eos>
void require_matter(const Eos& eos, double highest, const std::string& star) {
  if constexpr (requires { eos.require_density(highest); }) {
    eos.require_density(highest);
  }
  if (const auto found = acausal_density(eos, highest)) {
    throw InvalidInput(message(star, " is acausal: at rho = ", found->first, ", sound has ",
                               found->second, " times the speed of light"));
  }
}

}  // namespace aderz4::detail
