// Michel's transonic accretion of an ideal gas on a Schwarzschild hole.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/roots.hpp>
#include <aderz4/solutions/kerr_schild.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>
#include <aderz4/systems/fluid/variables.hpp>

#include <cmath>
#include <limits>

namespace aderz4 {

/// In Kerr–Schild coordinates (r, θ, φ), and in double precision. With u = −u^r, both ρ u r² and
/// h² (1 − 2M/r + u²) are the same at every radius.
class Michel {
 public:
  struct Parameters {
    double mass = 1;
    double critical_radius = 5;  ///< where the flow turns supersonic
    double critical_density = 1.006e-7;
    double gamma = 5.0 / 3;
  };

  static constexpr bool is_stationary = true;

  Michel() : Michel(Parameters{}) {}

  explicit Michel(const Parameters& parameters)
      : p_(parameters),
        hole_{.mass = p_.mass},
        u_c_(std::sqrt(p_.mass / (2 * p_.critical_radius))) {
    detail::validate_hole(p_.mass, 0);
    IdealGas{p_.gamma}.validate();
    detail::require("critical_density", p_.critical_density, p_.critical_density > 0, "positive");
    const double closest = p_.mass * (3 * p_.gamma - 2) / (2 * (p_.gamma - 1));
    detail::require("critical_radius", p_.critical_radius, p_.critical_radius > closest,
                    detail::message("above ", closest, ", or no gas is hot enough").c_str());
    const double c2 = u_c_ * u_c_ / (1 - 3 * u_c_ * u_c_);
    temperature_c_ = c2 * (p_.gamma - 1) / (p_.gamma * (p_.gamma - 1 - c2));
    detail::require("critical_radius", p_.critical_radius, bernoulli(p_.critical_radius, u_c_) > 1,
                    "smaller for this gamma, or the gas cannot have come from infinity");
  }

  /// The rest mass that falls in per unit time.
  double accretion_rate() const {
    return 4 * pi<double>() * p_.critical_radius * p_.critical_radius * p_.critical_density * u_c_;
  }

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    return hole_.metric(x, t);
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real /*t*/) const {
    const auto r = static_cast<double>(x[0]);
    detail::require("r", r, r > 0, "positive");
    const double u = infall(r);
    const double z = 2 * p_.mass / r;
    const double u_t = (1 + (1 + z) * u * u) / (std::sqrt(1 - z + u * u) + z * u);  // upper index
    const double v = std::sqrt(1 + z) * (z / (1 + z) - u / u_t);  // (β + u^r/u^t)/α
    const double rho = p_.critical_density * compression(r, u);
    return detail::converted<Real, double>({rho, {v, 0, 0}, rho * temperature(r, u)});
  }

  auto why_singular(const Box<3>& region) const { return hole_.why_singular(region); }

 private:
  /// ρ/ρ_c
  double compression(double r, double u) const {
    return u_c_ / u * (p_.critical_radius / r) * (p_.critical_radius / r);
  }

  /// p/ρ
  double temperature(double r, double u) const {
    return temperature_c_ * std::pow(compression(r, u), p_.gamma - 1);
  }

  double bernoulli(double r, double u) const {
    const double h = 1 + p_.gamma / (p_.gamma - 1) * temperature(r, u);
    return h * h * (1 - 2 * p_.mass / r + u * u);
  }

  /// Outside the horizon, Bernoulli's function has its minimum at the speed of sound, between the
  /// subsonic and the supersonic root.
  double infall(double r) const {
    const double at_critical = bernoulli(p_.critical_radius, u_c_);
    const auto excess = [&](double u) { return bernoulli(r, u) - at_critical; };
    if (r <= 2 * p_.mass) {
      return detail::positive_root(1, 1, excess);
    }
    const double sonic = detail::positive_root(u_c_, 1, [&](double u) {
      return u * u - IdealGas{p_.gamma}.sound_speed_squared(1.0, temperature(r, u)) *
                         (1 - 2 * p_.mass / r + u * u);
    });
    // At the critical point the two roots meet, and round-off hides their signs.
    return excess(sonic) > -4 * std::numeric_limits<double>::epsilon() * at_critical
               ? sonic
               : detail::positive_root(sonic, r < p_.critical_radius ? 1 : -1, excess);
  }

  Parameters p_;
  SpheroidalKerrSchild hole_;
  double u_c_;
  double temperature_c_ = 0;
};

}  // namespace aderz4
