// The equations of a rotating star, and the iteration that solves them.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/solutions/rotating_star/meridian.hpp>
#include <aderz4/solutions/rotating_star/rotation_law.hpp>
#include <aderz4/solutions/tov_star.hpp>

#include <algorithm>
#include <cmath>
#include <complex>

namespace aderz4::detail {

/// In ds² = −N² dt² + A² (dr² + r² dθ²) + B² r² sin²θ (dφ − ω dt)², with ν = ln N, G = NB,
/// R = B r sin θ and Δ_d as Laplace's operator in d dimensions (Bonazzola et al. 1993):
///   Δ₃ν = 4π A² (E + S) + (R/N)² ∇ω·∇ω/2 − ∇ν·∇ln G,
///   Δ₄G = 16π A² G p,
///   Δ₅ω = −16π A² (E + p)(Ω − ω) + ∇ω·∇(4ν − 3 ln G).
/// Lengths are in the equatorial radius, which each step scales to keep the axis ratio.
template <class Eos>
class RotatingStructure {
 public:
  using Field = Meridian::Field;

  /// The fluid at all points.
  struct Matter {
    Field rho, p, e, U, relative_omega;
  };

  /// It starts from the star at rest. `slack` is that of the rotation law.
  RotatingStructure(const Meridian& grid, const Eos& eos, double central_density, double slack)
      : grid_(grid), eos_(eos), central_ln_h_(log_enthalpy_at(eos, central_density)) {
    const TovStar<Eos> star(eos, central_density);
    radius = star.isotropic_radius();
    const auto at = [&](double r) { return star.template metric<double>({radius * r, 0, 0}, 0); };
    nu = grid.field_of([&](double r, double) { return std::log(at(r).lapse); });
    G = grid.field_of([&](double r, double) { return at(r).lapse * sqrt(at(r).spatial(0, 0)); });
    omega = q = Field(grid.size());
    law.slack = slack;
    law.level = central_ln_h_ + value_at(nu, 0, 1);
  }

  /// Flattens the star to this ratio of its axes. The result is the last change of the fields.
  double converge(double axis_ratio, double tolerance, int most_steps) {
    const MeridianPoisson in_three(grid_, 3);
    const MeridianPoisson in_four(grid_, 4);
    const MeridianPoisson in_five(grid_, 5);
    double change = 1;
    for (int step = 0; step < most_steps && change > tolerance; ++step) {
      const double ratio = std::max(axis_ratio, 1 - 0.02 * step);
      const Field before = nu + omega;
      const Sources now = sources();
      nu += relaxation * (in_three(now.nu) - nu);
      G += relaxation * (1.0 + in_four(now.G) - G);
      omega += relaxation * (in_five(now.omega) - omega);
      fit_to(ratio);
      q = oblateness();
      const double moved = Field(std::abs(nu + omega - before)).sum() / std::abs(nu.sum());
      change = ratio == axis_ratio || !std::isfinite(moved) ? moved : 1;
    }
    return change;
  }

  Matter matter() const {
    const Field none(grid_.size());
    Matter m{none, none, none, none, none};
    const Field levers = lever();
    for (int k = 0; r_[k] < 1; ++k) {
      const Circle at{nu[k], omega[k], levers[k]};
      const double U = law.speed(at);
      if (const double ln_h = law.log_enthalpy(at, U); ln_h > 0) {
        m.rho[k] = eos_.density_at(ln_h);
        m.p[k] = eos_.pressure(m.rho[k]);
        m.e[k] = eos_.energy_density(m.rho[k], m.p[k]);
        m.U[k] = U;
        m.relative_omega[k] = law.relative_omega(at, U);
      }
    }
    return m;
  }

  /// R/N
  Field lever() const { return G * std::exp(-2.0 * nu) * r_ * sine_; }
  Field B() const { return G * std::exp(-nu); }
  Field A_squared() const { return G * G * std::exp(2.0 * (q - nu)); }

  Circle equator() const {
    const double at = value_at(nu, 1, -1);
    return {at, value_at(omega, 1, -1), value_at(G, 1, -1) * std::exp(-2 * at)};
  }

  /// Ω of a free orbit at the equator, where ν′ + U (R/N) ω′ = U² (ln R)′.
  double kepler_omega() const {
    const Circle at = equator();
    const double pull = tangent_at(nu, 1, -1).along_r;
    const double drag = at.lever * tangent_at(omega, 1, -1).along_r;
    const double widening = 1 + tangent_at(std::log(G), 1, -1).along_r - pull;
    return at.omega + (drag + sqrt(drag * drag + 4 * widening * pull)) / (2 * widening * at.lever);
  }

  Field nu, G, omega;
  Field q;  ///< ln(A/B)
  RotationLaw law;
  double radius = 0;

 private:
  static constexpr double relaxation = 0.7;

  struct Sources {
    Field nu, G, omega;
  };

  /// r ∂_r and ∂_θ of a field.
  struct Slopes {
    Field radial, angular;
  };

  Slopes slopes(const Field& f) const { return {grid_.radial_slope(f), grid_.angular_slope(f)}; }

  Meridian::Tangent tangent_at(const Field& f, double r, double cosine) const {
    return grid_.tangents(std::array{grid_.series(f)}, r, cosine)[0];
  }

  double value_at(const Field& f, double r, double cosine) const {
    return tangent_at(f, r, cosine).value;
  }

  Sources sources() const {
    const auto dot = [&](const Slopes& a, const Slopes& b) -> Field {
      return (a.radial * b.radial + a.angular * b.angular) / (r_ * r_);
    };
    const Slopes of_nu = slopes(nu);
    const Slopes of_ln_G = slopes(std::log(G));
    const Slopes of_omega = slopes(omega);
    const Matter m = matter();
    const Field inertia = (m.e + m.p) / (1.0 - m.U * m.U);
    const Field coupling = 4 * pi<double>() * radius * radius * A_squared();
    return {coupling * (inertia * (1.0 + m.U * m.U) + 2.0 * m.p) +
                lever() * lever() * dot(of_omega, of_omega) / 2.0 - dot(of_nu, of_ln_G),
            4.0 * coupling * G * m.p,
            -4.0 * coupling * inertia * m.relative_omega + 4.0 * dot(of_omega, of_nu) -
                3.0 * dot(of_omega, of_ln_G)};
  }

  /// Scales the star so that h is 1 at its pole, and turns it so that h is 1 at its equator.
  void fit_to(double axis_ratio) {
    const double factor = central_ln_h_ / (value_at(nu, axis_ratio, 1) - value_at(nu, 0, 1));
    nu *= factor;
    G = 1.0 + factor * (G - 1.0);
    radius *= sqrt(factor);
    law.level = central_ln_h_ + value_at(nu, 0, 1);
    if (axis_ratio < 1 && std::isfinite(radius)) {
      law.end_at(equator());
    }
  }

  /// q from the axis on, where it is 0. With ∂ = r ∂_r − i ∂_θ and g = ∂G/G, the stress in the
  /// meridian is isotropic if 2 (g + 1 − i cot θ) ∂q = ∂²G/G − 2g (1 + g) + 2 (∂ν)² − (R ∂ω/N)²/2.
  Field oblateness() const {
    using Complex = std::complex<double>;
    const Slopes of_nu = slopes(nu);
    const Slopes of_omega = slopes(omega);
    const Slopes of_G = slopes(G);
    const Slopes of_slope = slopes(of_G.radial);
    const Field bend = grid_.angular_bend(G);
    const Field levers = lever();
    Field slope(grid_.size());
    for (int k = 0; k < grid_.size(); ++k) {
      const auto d = [k](const Slopes& f) { return Complex(f.radial[k], -f.angular[k]); };
      const Complex g = d(of_G) / G[k];
      const Complex second(of_slope.radial[k] - bend[k], -2 * of_slope.angular[k]);
      const Complex twist = levers[k] * d(of_omega);
      const Complex rest =
          second / G[k] - 2.0 * g * (1.0 + g) + 2.0 * d(of_nu) * d(of_nu) - twist * twist / 2.0;
      const Complex axis(1, -1 / std::tan(Meridian::angle(k % Meridian::angles)));
      slope[k] = -(rest / (2.0 * (g + axis))).imag();
    }
    return grid_.angular_integral(slope);
  }

  const Meridian& grid_;
  Eos eos_;
  double central_ln_h_;
  Field r_ = grid_.field_of([](double r, double) { return r; });
  Field sine_ = grid_.field_of([](double, double theta) { return std::sin(theta); });
};

}  // namespace aderz4::detail
