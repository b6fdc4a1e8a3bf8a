// One wave of a relativistic Riemann problem, after Pons, Martí and Müller (2000).
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/roots.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>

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

/// The wave that runs leftward into a gas; the other is its mirror image. Speeds along x add as
/// rapidities, atanh v. Across the wave, h W v_y stays the same.
class LeftWave {
 public:
  LeftWave(const IdealGas& gas, const TubeState& ahead, double v_y = 0)
      : gas_(gas),
        ahead_(ahead),
        invariant_(enthalpy(ahead) * v_y / std::sqrt(1 - ahead.v * ahead.v - v_y * v_y)) {}

  /// The state behind the wave, if its pressure is p.
  TubeState behind(double p) const {
    if (p == ahead_.p) {
      return ahead_;
    }
    return p > ahead_.p ? shocked(p) : expanded(std::pow(p / ahead_.p, 1 / gas_.gamma));
  }

  /// v_y of a state that lies ahead of the wave, in it or behind it.
  double tangential(const TubeState& s) const {
    return invariant_ * std::sqrt(1 - s.v * s.v) / std::hypot(enthalpy(s), invariant_);
  }

  /// The speeds of its two edges, which are one for a shock.
  std::array<double, 2> edges(double p) const {
    const TubeState star = behind(p);
    // A shock this weak is a sound wave, and its jump condition is 0/0.
    if (p <= ahead_.p * (1 + 1e-8)) {
      return {characteristic(ahead_), characteristic(star)};
    }
    const auto D = [&](const TubeState& s) {
      return s.rho * boost_along_y(s) / std::sqrt(1 - s.v * s.v);
    };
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

  double enthalpy(const TubeState& s) const {
    return s.p > 0 ? 1 + gas_.gamma / (gas_.gamma - 1) * s.p / s.rho : 1;
  }

  /// The Lorentz factor in the frame that moves with a state along x.
  double boost_along_y(const TubeState& s) const { return std::hypot(1, invariant_ / enthalpy(s)); }

  /// In that frame, sound runs at c/√(W² (1 − c²) + c²).
  double characteristic(const TubeState& s) const {
    const double c = sound_speed(s.rho, s.p);
    const double slowed = c / std::hypot(boost_along_y(s) * std::sqrt(1 - c * c), c);
    return (s.v - slowed) / (1 - s.v * slowed);
  }

  /// With h = cosh² y and a = W v_y, the rapidity falls by 2/√(Γ − 1) √(1 + a² (1 − c²))/(1 + a²)
  /// dy. `ratio` is that of the densities.
  TubeState expanded(double ratio) const {
    if (ratio == 1) {
      return ahead_;
    }
    const double root = std::sqrt(gas_.gamma - 1);
    const double rho = ratio * ahead_.rho;
    const double p = ahead_.p * std::pow(ratio, gas_.gamma);
    const double from = std::atanh(sound_speed(rho, p) / root);
    const double length = std::atanh(sound_speed(ahead_.rho, ahead_.p) / root) - from;
    const int panels = invariant_ == 0 ? 0 : 1 + static_cast<int>(2 * length);
    const auto& rule = gauss_legendre[max_points];
    double mean = 1;
    for (int k = 0; k < panels * max_points; ++k) {
      const int panel = k / max_points;
      const double y =
          from + length / panels * (panel + static_cast<double>(rule.nodes[k % max_points]));
      const double a2 = std::pow(invariant_ / std::pow(std::cosh(y), 2), 2);
      const double slowness = std::sqrt(1 + a2 * (1 - std::pow(root * std::tanh(y), 2))) / (1 + a2);
      mean += static_cast<double>(rule.weights[k % max_points]) / panels * (slowness - 1);
    }
    return {rho, std::tanh(std::atanh(ahead_.v) + 2 / root * length * mean), p};
  }

  /// Taub's adiabat [h²] = (h/ρ + h₀/ρ₀) [p] is a quadratic in h − 1. In the frame that moves with
  /// the gas ahead along x, the gas behind has the speed √(([p]/D₀)² − [p][h/ρ])/(h₀W₀ + [p]/D₀).
  TubeState shocked(double p) const {
    const double index = gas_.gamma / (gas_.gamma - 1);
    const double jump = p - ahead_.p;
    const double heat_ahead = index * ahead_.p / ahead_.rho;
    const double k = jump / (index * p);
    const double rest = heat_ahead * (2 + heat_ahead) + (1 + heat_ahead) * jump / ahead_.rho;
    const double heat = 2 * rest / (2 - k + std::sqrt((2 - k) * (2 - k) + 4 * (1 - k) * rest));
    const double rho = index * p / heat;
    const double W = boost_along_y(ahead_);
    const double push = jump / (ahead_.rho * W);
    const double shrinkage = std::max((1 + heat_ahead) / ahead_.rho - (1 + heat) / rho, 0.0);
    const double relative =
        std::sqrt(push * push + jump * shrinkage) / ((1 + heat_ahead) * W + push);
    return {rho, (ahead_.v - relative) / (1 - ahead_.v * relative), p};
  }

  IdealGas gas_;
  TubeState ahead_;
  double invariant_;  // h W v_y
};

}  // namespace detail
}  // namespace aderz4
