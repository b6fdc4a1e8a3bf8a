// A stationary star that turns about the z axis, in full general relativity. See docs/stars.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/solutions/rotating_star/structure.hpp>
#include <aderz4/systems/fluid/variables.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <array>
#include <cmath>
#include <memory>
#include <string>

namespace aderz4 {

/// How fast a star turns, and by which law.
struct StarRotation {
  double axis_ratio = 1;  ///< the polar over the equatorial radius, in the coordinates
  /// The equatorial radius over A in the law uᵗ u_φ = A² (Ω_c − Ω). A rigid star has 0.
  double differential = 0;
};

/// Centred on the origin, in vacuum, and in quasi-isotropic coordinates. Its metric is good to
/// about 1e-6. Copies share their tables.
template <concepts::Barotropic<long double> Eos = Polytrope>
class RotatingStar {
  using Structure = detail::RotatingStructure<Eos>;
  using Field = detail::Meridian::Field;

 public:
  static constexpr bool is_stationary = true;

  /// Throws InvalidInput for a star that sheds mass, is acausal or is not found.
  RotatingStar(const Eos& eos, double central_density, const StarRotation& rotation) : eos_(eos) {
    const auto [ratio, differential] = rotation;
    detail::require("axis_ratio", ratio, 0 < ratio && ratio <= 1, "above 0 and at most 1");
    detail::require("differential", differential, differential >= 0, "at least 0");
    const std::string name =
        detail::message("the star with rho_c = ", central_density, " and axis_ratio = ", ratio);
    const auto tables = std::make_shared<Tables>();
    Structure structure(tables->grid, eos, central_density, differential * differential);
    if (const double change = structure.converge(ratio, 1e-11, 600); !(change <= 1e-11)) {
      throw InvalidInput(
          detail::message(name, " is not found: the last step of the search changed it by ", change,
                          "; it is likely beyond mass shedding, so raise axis_ratio"));
    }
    measure(tables->grid, structure);
    if (equatorial_omega_ > kepler_omega_) {
      throw InvalidInput(
          detail::message(name, " sheds mass: its equator turns at Omega = ", equatorial_omega_,
                          ", but a free orbit there at ", kepler_omega_, "; raise axis_ratio"));
    }
    detail::require_matter(eos, peak_density_, name);
    const Field sine = tables->grid.field_of([](double, double theta) { return std::sin(theta); });
    const auto series = [&](const Field& f) { return tables->grid.series(f); };
    tables->series = {series(structure.nu), series(structure.G), series(structure.omega),
                      series(structure.q / (sine * sine))};
    tables_ = tables;
  }

  /// The gravitational mass.
  double mass() const { return mass_; }
  double rest_mass() const { return rest_mass_; }
  double angular_momentum() const { return angular_momentum_; }
  /// T/|W|, the energy of rotation over that of gravity.
  double kinetic_share() const { return kinetic_share_; }
  /// The highest ρ, which a strongly differential rotation moves off the centre.
  double peak_density() const { return peak_density_; }
  /// Ω on the axis.
  double omega() const { return law_.central_omega / radius_; }
  double equatorial_omega() const { return equatorial_omega_; }
  /// Ω of a free orbit at the equator.
  double kepler_omega() const { return kepler_omega_; }
  /// The equator's radius in the coordinates.
  double coordinate_radius() const { return radius_; }
  /// The equator's length over 2π.
  double circumferential_radius() const { return circumferential_radius_; }

  /// γ_ij = A² δ_ij + (B² − A²) e_i e_j, with e as the unit vector around the axis.
  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& /*t*/) const {
    using std::exp;
    const Place<T> at = place_of(x);
    const T alpha = exp(at.nu);
    const T B = at.G / alpha;
    const T q = at.q_over_sine_squared * at.sine_squared;
    const T A_squared = B * B * exp(2 * q);
    // This is (B² − A²)/sin²θ. The series of (e^2q − 1)/q has no 0/0 on the axis.
    T growth(1);
    for (int n = 16; n > 1; --n) {
      growth = 1 + 2 * q * growth / n;
    }
    const T stretch = -2 * B * B * at.q_over_sine_squared * growth;
    const T drag = at.omega / constant<T>(radius_);
    return {alpha, {drag * x[1], -drag * x[0], T(0)}, detail::symmetric_of([&](int i, int j) -> T {
              return (i == j ? A_squared : T(0)) + stretch * at.around[i] * at.around[j];
            })};
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& point, Real /*t*/) const {
    const auto x = detail::vector_of([&](int i) { return static_cast<double>(point[i]); });
    if (detail::dot(x, x) >= radius_ * radius_) {
      return {};
    }
    const Place<double> at = place_of(x);
    const detail::Circle circle{at.nu, at.omega,
                                at.G * std::exp(-2 * at.nu) * std::hypot(x[0], x[1]) / radius_};
    const double U = law_.speed(circle);
    const double ln_h = law_.log_enthalpy(circle, U);
    if (ln_h <= 0) {
      return {};
    }
    const double rho = eos_.density_at(ln_h);
    const double rate = law_.relative_omega(circle, U) * std::exp(-at.nu) / radius_;
    return detail::converted<Real, double>(
        {rho, {-rate * x[1], rate * x[0], 0}, eos_.pressure(rho)});
  }

 private:
  struct Tables {
    detail::Meridian grid;
    std::array<Field, 4> series;  ///< of ν, G, ω and q/sin²θ
  };

  template <class T>
  struct Place {
    T nu, G, omega, q_over_sine_squared, sine_squared;
    Vector<T> around;  ///< e sin θ
  };

  /// The tables' tangents carry a dual number's derivative. The centre has no direction.
  template <class T>
  Place<T> place_of(const Vector<T>& x) const {
    using std::sqrt;
    const auto plain = [](const T& v) { return static_cast<double>(static_cast<RealOf<T>>(v)); };
    const T squared = detail::dot(x, x);
    const bool is_centre = plain(squared) < 1e-14 * radius_ * radius_;
    const T inverse = is_centre ? T(0) : T(1 / sqrt(squared));
    const Vector<T> around{-x[1] * inverse, x[0] * inverse, T(0)};
    const T sine_squared = detail::dot(around, around);
    const T r = squared * inverse / constant<T>(radius_);
    const T cosine = 1 - 2 * sine_squared;
    const auto tangents = tables_->grid.tangents(tables_->series, plain(r), plain(cosine));
    const auto read = [&](int k) -> T {
      return constant<T>(tangents[k].value) +
             constant<T>(tangents[k].along_r) * (r - static_cast<RealOf<T>>(r)) +
             constant<T>(tangents[k].along_cosine) * (cosine - static_cast<RealOf<T>>(cosine));
    };
    return {read(0), read(1), read(2), read(3), sine_squared, around};
  }

  /// Komar's integrals: M = ∫ (N (E + S) + 2ω S_φ) dV and J = ∫ S_φ dV.
  void measure(const detail::Meridian& grid, const Structure& star) {
    law_ = star.law;
    radius_ = star.radius;
    const auto integral = [&](const Field& f) {
      return std::pow(radius_, 3) * grid.volume_integral(f * star.A_squared() * star.B());
    };
    const auto m = star.matter();
    const Field N = std::exp(star.nu);
    const Field W = 1.0 / std::sqrt(1.0 - m.U * m.U);
    const Field inertia = (m.e + m.p) * W * W;
    const Field spin = inertia * m.U * star.lever() * N;
    mass_ = integral(N * (inertia * (1.0 + m.U * m.U) + 2.0 * m.p) + 2.0 * star.omega * spin);
    peak_density_ = m.rho.max();
    rest_mass_ = integral(m.rho * W);
    angular_momentum_ = radius_ * integral(spin);
    const double kinetic = integral((star.omega + m.relative_omega) * spin) / 2;
    kinetic_share_ = kinetic / (integral(m.e * W) + kinetic - mass_);

    const detail::Circle edge = star.equator();
    circumferential_radius_ = radius_ * edge.lever * std::exp(edge.nu);
    equatorial_omega_ = (edge.omega + law_.relative_omega(edge, law_.speed(edge))) / radius_;
    kepler_omega_ = star.kepler_omega() / radius_;
  }

  Eos eos_;
  std::shared_ptr<const Tables> tables_;
  detail::RotationLaw law_;
  double radius_ = 0;
  double circumferential_radius_ = 0;
  double mass_ = 0;
  double rest_mass_ = 0;
  double peak_density_ = 0;
  double angular_momentum_ = 0;
  double kinetic_share_ = 0;
  double equatorial_omega_ = 0;
  double kepler_omega_ = 0;
};

}  // namespace aderz4
