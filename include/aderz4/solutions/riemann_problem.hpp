// The exact solution of a special-relativistic shock tube with an ideal gas.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/roots.hpp>
#include <aderz4/solutions/riemann_problem/left_wave.hpp>
#include <aderz4/systems/fluid/variables.hpp>

#include <array>
#include <cmath>

namespace aderz4 {

/// Two states that meet at x = `interface` at t = 0, in double precision. Either may be vacuum, and
/// one may open between them. `tangential` has their v_y.
class RiemannProblem {
 public:
  RiemannProblem(const IdealGas& gas, const TubeState& left, const TubeState& right,
                 double interface = 0, const std::array<double, 2>& tangential = {})
      : left_(left),
        right_(right),
        left_wave_(gas, left, tangential[0]),
        right_wave_(gas, mirrored(right), tangential[1]),
        interface_(interface) {
    gas.validate();
    detail::require("interface", interface);
    validate("left", left, tangential[0]);
    validate("right", right, tangential[1]);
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
    star_speed_ = left_star().v;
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
    const bool is_left = t > 0 ? offset <= star_speed_ * static_cast<double>(t) : offset < 0;
    const double v_y = (is_left ? left_wave_ : right_wave_).tangential(s);
    return detail::converted<Real, double>(
        {s.rho, s.rho > 0 ? Vector<double>{s.v, v_y, 0} : Vector<double>{}, s.p});
  }

 private:
  static TubeState mirrored(const TubeState& s) { return {s.rho, -s.v, s.p}; }

  static void validate(const char* side, const TubeState& s, double v_y) {
    try {
      detail::validate_primitive(s.rho, v_y == 0 ? s.v : std::hypot(s.v, v_y), s.p);
    } catch (const InvalidInput& error) {
      throw InvalidInput(detail::message("the ", side, " state has ", error.what()));
    }
  }

  TubeState at(double speed) const {
    if (left_.rho > 0 && speed <= star_speed_) {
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
  double star_speed_ = 0;
};

}  // namespace aderz4
