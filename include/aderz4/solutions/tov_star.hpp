// The static, spherical star of Tolman, Oppenheimer and Volkoff, in isotropic coordinates.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/solutions/stellar_structure.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>
#include <aderz4/systems/fluid/variables.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <boost/math/interpolators/quintic_hermite.hpp>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

namespace aderz4 {
namespace detail {

/// An even function of r with two continuous derivatives, as a spline in s = r².
class RadialProfile {
  using Column = std::vector<long double>;

 public:
  void add(long double r, long double value, long double first, long double second) {
    s_.push_back(r * r);
    value_.push_back(value);
    slope_.push_back(r > 0 ? first / (2 * r) : second / 2);
    bend_.push_back(r > 0 ? (second - first / r) / (4 * r * r) : 0);
  }

  auto spline() && {
    bend_[0] = bend_[1];
    return boost::math::interpolators::quintic_hermite<Column>(std::move(s_), std::move(value_),
                                                               std::move(slope_), std::move(bend_));
  }

 private:
  Column s_;
  Column value_;
  Column slope_;
  Column bend_;
};

}  // namespace detail

/// Centred on the origin, in vacuum, and to about the round-off of double. Its metric has exact
/// first derivatives.
template <concepts::Barotropic<long double> Eos = Polytrope>
class TovStar {
  using Structure = detail::StellarStructure<Eos>;
  using Spline = boost::math::interpolators::quintic_hermite<std::vector<long double>>;

 public:
  static constexpr bool is_stationary = true;

  TovStar(const Eos& eos, double central_density) : eos_(eos) {
    eos.validate();
    detail::require("rho_c", central_density, central_density > 0, "positive");
    detail::require_matter(eos, central_density,
                           detail::message("the star with rho_c = ", central_density));
    const Structure structure(eos, central_density);
    const auto surface = structure.surface();
    if (!surface) {
      throw InvalidInput(detail::message("the star with rho_c = ", central_density,
                                         " has no surface: its equation of state is too soft"));
    }
    tabulate(structure, *surface);
  }

  /// The gravitational mass.
  double mass() const { return mass_; }
  double rest_mass() const { return rest_mass_; }
  /// In the coordinates.
  double isotropic_radius() const { return radius_; }
  double areal_radius() const { return detail::areal_radius(mass_, radius_); }

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& /*t*/) const {
    using std::exp, std::sqrt;
    const T s = detail::dot(x, x);
    T psi = T(1);
    T alpha = T(1);
    if (is_inside(plain(s))) {
      psi = read(*psi_, s) / constant<T>(psi_at_infinity_);
      alpha = constant<T>(central_lapse_) * exp(read(*nu_, s));
    } else {
      psi = 1 + constant<T>(mass_ / 2) / sqrt(s);
      alpha = (2 - psi) / psi;
    }
    const T psi4 = psi * psi * psi * psi;
    return {alpha, {T(0), T(0), T(0)}, SymmetricTensor<T>::diagonal(psi4, psi4, psi4)};
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real /*t*/) const {
    const long double s = plain(detail::dot(x, x));
    const long double ln_h = is_inside(s) ? central_ln_h_ - (*nu_)(s * stretch_squared_) : 0;
    if (ln_h <= 0) {
      return {};
    }
    const double rho = eos_.density_at(static_cast<double>(ln_h));
    return detail::converted<Real, double>({rho, {}, eos_.pressure(rho)});
  }

 private:
  /// The nodes crowd towards the surface, where ρ is not smooth.
  void tabulate(const Structure& structure, long double surface) {
    using I = detail::StellarIndex;
    constexpr int intervals = 1500;
    detail::RadialProfile of_psi;
    detail::RadialProfile of_nu;
    typename Structure::State y{1};
    long double r = 0;
    for (int i = 0; i <= intervals; ++i) {
      const long double next = surface * std::sin(pi<long double>() / 2 * i / intervals);
      y = structure.integrated(y, std::exchange(r, next), next);
      typename Structure::State slope;
      structure(y, slope, r);
      of_psi.add(r, y[I::psi], y[I::psi_slope], slope[I::psi_slope]);
      of_nu.add(r, y[I::nu], y[I::nu_slope], slope[I::nu_slope]);
    }
    psi_ = std::move(of_psi).spline();
    nu_ = std::move(of_nu).spline();

    const auto [a, b, total_mass, radius] = detail::StellarExterior(y, r);
    psi_at_infinity_ = static_cast<double>(a);
    stretch_squared_ = 1 / (a * a * a * a);
    surface_squared_ = r * r;
    central_ln_h_ = structure.central_ln_h();
    central_lapse_ = static_cast<double>((a - b / r) / y[I::psi] * std::exp(-y[I::nu]));
    mass_ = total_mass;
    radius_ = radius;
    rest_mass_ = static_cast<double>(y[I::rest_mass]);
  }

  bool is_inside(long double s) const { return s * stretch_squared_ < surface_squared_; }

  template <class T>
  static long double plain(const T& value) {
    return static_cast<long double>(static_cast<RealOf<T>>(value));
  }

  /// The tangent at s, which carries a dual number's derivative.
  template <class T>
  T read(const Spline& spline, const T& s) const {
    const long double at = plain(s) * stretch_squared_;
    return static_cast<RealOf<T>>(spline(at)) +
           static_cast<RealOf<T>>(spline.prime(at) * stretch_squared_) *
               (s - static_cast<RealOf<T>>(s));
  }

  Eos eos_;
  std::optional<Spline> psi_;  // in the square of the structure's own radius
  std::optional<Spline> nu_;
  long double stretch_squared_ = 0;
  long double surface_squared_ = 0;
  long double central_ln_h_ = 0;
  double psi_at_infinity_ = 0;
  double central_lapse_ = 0;
  double mass_ = 0;
  double radius_ = 0;
  double rest_mass_ = 0;
};

}  // namespace aderz4
