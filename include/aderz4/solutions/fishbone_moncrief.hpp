// The torus of Fishbone and Moncrief (1976): a fluid that circles a Kerr hole without changing it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/solutions/kerr_schild.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>
#include <aderz4/systems/fluid/variables.hpp>

#include <cmath>
#include <type_traits>

namespace aderz4 {

/// The radii are those of Boyer and Lindquist.
struct TorusParameters {
  double mass = 1;
  double spin = 0.9375;  ///< a; it is negative if the torus turns against the hole
  double inner_radius = 6;
  double centre_radius = 12;  ///< where the pressure is highest
  double peak_density = 1;
  double gamma = 4.0 / 3;
};

/// A polytrope whose l = uᵗ u_φ is the same everywhere, in vacuum, and in double precision. `Hole`
/// gives the coordinates: SpheroidalKerrSchild or KerrSchild.
template <class Hole = SpheroidalKerrSchild>
requires std::same_as<Hole, SpheroidalKerrSchild> || std::same_as<Hole, KerrSchild>
class FishboneMoncrief {
 public:
  static constexpr bool is_stationary = true;

  explicit FishboneMoncrief(const TorusParameters& parameters = {})
      : p_(parameters), hole_{p_.mass, p_.spin} {
    detail::validate_hole(p_.mass, p_.spin);
    IdealGas{p_.gamma}.validate();
    detail::require("peak_density", p_.peak_density, p_.peak_density > 0, "positive");
    detail::require("inner_radius", p_.inner_radius,
                    p_.inner_radius > p_.mass + std::sqrt(p_.mass * p_.mass - p_.spin * p_.spin),
                    "outside the horizon");
    detail::require("centre_radius", p_.centre_radius, p_.centre_radius > p_.inner_radius,
                    "beyond inner_radius");
    l_ = free_momentum(p_.centre_radius);
    edge_ = potential(p_.inner_radius, 1);
    const double peak = potential(p_.centre_radius, 1) - edge_;
    if (!(l_ > free_momentum(p_.inner_radius) && peak > 0)) {
      detail::fail<InvalidInput>("inner_radius = ", p_.inner_radius,
                                 ": the torus would spill into the hole; raise it");
    }
    detail::require("inner_radius", p_.inner_radius, edge_ > potential(1e9 * p_.mass, 1),
                    "nearer to centre_radius, or the torus has no outer edge");
    matter_ = {
        std::expm1(peak) * (p_.gamma - 1) / p_.gamma / std::pow(p_.peak_density, p_.gamma - 1),
        p_.gamma};
  }

  /// l
  double angular_momentum() const { return l_; }
  const Polytrope& matter() const { return matter_; }

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    return hole_.metric(x, t);
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& point, Real /*t*/) const {
    const auto x = detail::vector_of([&](int i) { return static_cast<double>(point[i]); });
    double r = x[0];
    double sine = std::sin(x[1]);
    Vector<double> around{0, 0, 1};
    if constexpr (std::same_as<Hole, KerrSchild>) {
      const double half = (detail::dot(x, x) - p_.spin * p_.spin) / 2;
      r = std::sqrt(half + std::hypot(half, p_.spin * x[2]));
      sine = std::hypot(x[0], x[1]) / std::hypot(r, p_.spin);
      around = {-x[1], x[0], 0};
    }
    const double ln_h = r > p_.inner_radius && sine > 0 ? potential(r, sine) - edge_ : 0;
    if (!(ln_h > 0)) {
      return {};
    }
    const Orbit orbit = orbit_at(r, sine);
    const Metric<double> g = hole_.metric(x, 0.0);
    const double rho = matter_.density_at(ln_h);
    return detail::converted<Real, double>(
        {rho,
         detail::vector_of([&](int i) { return (orbit.omega * around[i] + g.shift[i]) / g.lapse; }),
         matter_.pressure(rho)});
  }

  auto why_singular(const Box<3>& region) const { return hole_.why_singular(region); }

 private:
  struct Orbit {
    double u_t;  ///< uᵗ
    double omega;
  };

  /// In ds² = −N² dt² + R² (dφ − ω dt)², the speed U = R (Ω − ω)/N has l N/R = U/(1 − U²).
  Orbit orbit_at(double r, double sine) const {
    const double a2 = p_.spin * p_.spin;
    const double sigma = r * r + a2 * (1 - sine * sine);
    const double delta = r * r - 2 * p_.mass * r + a2;
    const double A = (r * r + a2) * (r * r + a2) - delta * a2 * sine * sine;
    const double lever = A * sine / (sigma * std::sqrt(delta));
    const double W_squared = (1 + std::hypot(1.0, 2 * l_ / lever)) / 2;
    return {std::sqrt(W_squared * A / (sigma * delta)),
            2 * p_.mass * p_.spin * r / A + l_ / (lever * lever * W_squared)};
  }

  /// ln uᵗ − l Ω, which is ln h but for a constant.
  double potential(double r, double sine) const {
    const Orbit orbit = orbit_at(r, sine);
    return std::log(orbit.u_t) - l_ * orbit.omega;
  }

  /// The l of a free orbit in the equator.
  double free_momentum(double r) const {
    const double v = std::sqrt(p_.mass / r);
    const double a = p_.spin / r;
    return r * v * (1 + a * v) * (1 - 2 * a * v + a * a) / (1 - 3 * v * v + 2 * a * v);
  }

  TorusParameters p_;
  Hole hole_;
  double l_ = 0;
  double edge_ = 0;
  Polytrope matter_;
};

}  // namespace aderz4
