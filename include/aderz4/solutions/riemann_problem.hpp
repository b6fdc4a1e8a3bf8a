// The exact solution of a special-relativistic shock tube with an ideal gas.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/roots.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>
#include <aderz4/systems/fluid/variables.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace aderz4 {

/// A gas that moves along x.
struct TubeState {
  double rho;
  double v;
  double p;
};

namespace detail {

/// The wave that runs leftward into a gas; the other is its mirror image. Speeds add as
/// rapidities, atanh v.
class LeftWave {
 public:
  LeftWave(const IdealGas& gas, const TubeState& ahead) : gas_(gas), ahead_(ahead) {}

  /// The state behind the wave, if its pressure is p.
  TubeState behind(double p) const {
    if (p == ahead_.p) {
      return ahead_;
    }
    return p > ahead_.p ? shocked(p) : expanded(std::pow(p / ahead_.p, 1 / gas_.gamma));
  }

  /// The speeds of its two edges, which are one for a shock.
  std::array<double, 2> edges(double p) const {
    const TubeState star = behind(p);
    // A shock this weak is a sound wave, and its jump condition is 0/0.
    if (p <= ahead_.p * (1 + 1e-8)) {
      return {characteristic(ahead_), characteristic(star)};
    }
    const auto D = [](const TubeState& s) { return s.rho / std::sqrt(1 - s.v * s.v); };
    const double speed = (D(star) * star.v - D(ahead_) * ahead_.v) / (D(star) - D(ahead_));
    return {speed, speed};
  }

  /// The state that moves at x/t = `speed`.
  TubeState at(double speed, double p) const {
    const auto [head, tail] = edges(p);
    if (speed <= head) {
      return ahead_;
    }
    const auto gap = [&](double ratio) { return characteristic(expanded(ratio)) - speed; };
    return speed >= tail || gap(0) <= 0 ? behind(p) : expanded(root_between(0.0, 1.0, gap));
  }

 private:
  double sound_speed(double rho, double p) const {
    return p > 0 ? std::sqrt(gas_.sound_speed_squared(rho, p)) : 0;
  }

  double characteristic(const TubeState& s) const {
    const double c = sound_speed(s.rho, s.p);
    return (s.v - c) / (1 - s.v * c);
  }

  /// atanh v + 2/√(Γ − 1) atanh(c/√(Γ − 1)) is constant. `ratio` is that of the densities.
  TubeState expanded(double ratio) const {
    if (ratio == 1) {
      return ahead_;
    }
    const double root = std::sqrt(gas_.gamma - 1);
    const double rho = ratio * ahead_.rho;
    const double p = ahead_.p * std::pow(ratio, gas_.gamma);
    const double gain = std::atanh(sound_speed(ahead_.rho, ahead_.p) / root) -
                        std::atanh(sound_speed(rho, p) / root);
    return {rho, std::tanh(std::atanh(ahead_.v) + 2 / root * gain), p};
  }

  /// Taub's adiabat [h²] = (h/ρ + h₀/ρ₀) [p] is a quadratic in h − 1. The relative speed is
  /// √([p][e]/((e₀ + p)(e + p₀))).
  TubeState shocked(double p) const {
    const double index = gas_.gamma / (gas_.gamma - 1);
    const double jump = p - ahead_.p;
    const double heat_ahead = index * ahead_.p / ahead_.rho;
    const double k = jump / (index * p);
    const double rest = heat_ahead * (2 + heat_ahead) + (1 + heat_ahead) * jump / ahead_.rho;
    const double heat = 2 * rest / (2 - k + std::sqrt((2 - k) * (2 - k) + 4 * (1 - k) * rest));
    const double rho = index * p / heat;
    const double e = gas_.energy_density(rho, p);
    const double e_ahead = gas_.energy_density(ahead_.rho, ahead_.p);
    const double relative =
        std::sqrt(jump / (e_ahead + p) * std::max(e - e_ahead, 0.0) / (e + ahead_.p));
    return {rho, (ahead_.v - relative) / (1 - ahead_.v * relative), p};
  }

  IdealGas gas_;
  TubeState ahead_;
};

}  // namespace detail

/// Two states that meet at x = `interface` at t = 0, in double precision. Either may be vacuum, and
/// one may open between them.
class RiemannProblem {
 public:
  RiemannProblem(const IdealGas& gas, const TubeState& left, const TubeState& right,
                 double interface = 0)
      : left_(left),
        right_(right),
        left_wave_(gas, left),
        right_wave_(gas, mirrored(right)),
        interface_(interface) {
    gas.validate();
    detail::require("interface", interface);
    validate("left", left);
    validate("right", right);
    const auto approach = [&](double p) {
      return left_wave_.behind(p).v + right_wave_.behind(p).v;
    };
    if (left.rho > 0 && right.rho > 0 && approach(0) > 0) {
      p_ = detail::positive_root(left.rho + left.p, -1, approach);
    }
    // A vacuum has no speed of its own, and takes that of the other side's edge.
    if (left.rho == 0) {
      left_wave_ = {gas, {0, right_star().v, 0}};
    }
    if (right.rho == 0) {
      right_wave_ = {gas, {0, -left_star().v, 0}};
    }
  }

  /// The states on the two sides of the contact, or at the edges of a vacuum.
  TubeState left_star() const { return left_wave_.behind(p_); }
  TubeState right_star() const { return mirrored(right_wave_.behind(p_)); }

  /// The speeds of the left wave's two edges and of the right wave's, from left to right.
  std::array<double, 4> wave_speeds() const {
    const auto left = left_wave_.edges(p_);
    const auto right = right_wave_.edges(p_);
    return {left[0], left[1], -right[1], -right[0]};
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real t) const {
    const double offset = static_cast<double>(x[0]) - interface_;
    const TubeState s = t > 0 ? at(offset / static_cast<double>(t)) : offset < 0 ? left_ : right_;
    return detail::converted<Real, double>({s.rho, {s.rho > 0 ? s.v : 0, 0, 0}, s.p});
  }

 private:
  static TubeState mirrored(const TubeState& s) { return {s.rho, -s.v, s.p}; }

  static void validate(const char* side, const TubeState& s) {
    try {
      detail::validate_primitive(s.rho, s.v, s.p);
    } catch (const InvalidInput& error) {
      throw InvalidInput(detail::message("the ", side, " state has ", error.what()));
    }
  }

  TubeState at(double speed) const {
    if (left_.rho > 0 && speed <= left_star().v) {
      return left_wave_.at(speed, p_);
    }
    if (right_.rho > 0 && (p_ > 0 || speed >= right_star().v)) {
      return mirrored(right_wave_.at(-speed, p_));
    }
    return {0, 0, 0};
  }

  TubeState left_;
  TubeState right_;
  detail::LeftWave left_wave_;
  detail::LeftWave right_wave_;
  double interface_;
  double p_ = 0;
};

}  // namespace aderz4
