// How a star turns, and the enthalpy that balances it. Lengths are in its equatorial radius.
#pragma once

#include <aderz4/core/roots.hpp>

#include <cmath>

namespace aderz4::detail {

/// The metric on one circle around the axis: ds² = −N² dt² + R² (dφ − ω dt)².
struct Circle {
  double nu;     ///< ln N
  double omega;  ///< ω
  double lever;  ///< R/N, so that a fluid's speed is U = lever (Ω − ω)
};

/// The law j = A² (Ω_c − Ω) for j = uᵗ u_φ, of Komatsu, Eriguchi and Hachisu (1989). It has the
/// first integral ln h + ν − ln W − j²/2A² = `level`.
struct RotationLaw {
  double slack = 0;  ///< 1/A², which is 0 for a rigid star
  double level = 0;
  double central_omega = 0;

  /// Sets Ω_c so that h is 1 on this circle.
  void end_at(const Circle& equator) {
    const auto ln_h = [&](double U) { return log_enthalpy(equator, U); };
    const double U = ln_h(0) < 0 ? root_between(0.0, fastest, ln_h) : 0;
    central_omega = equator.omega + U / equator.lever + slack * momentum(equator, U);
  }

  /// U. It is 1 or more where a rigid star would outrun light.
  double speed(const Circle& at) const {
    const double rigid = at.lever * (central_omega - at.omega);
    if (slack == 0 || rigid <= 0) {
      return rigid;
    }
    const auto excess = [&](double U) { return U + slack * at.lever * momentum(at, U) - rigid; };
    return excess(fastest) > 0 ? root_between(0.0, fastest, excess) : 1;
  }

  /// Ω − ω, which is finite on the axis too.
  double relative_omega(const Circle& at, double U) const {
    return central_omega - at.omega - slack * momentum(at, U);
  }

  /// ln h, which is not positive where there is no matter.
  double log_enthalpy(const Circle& at, double U) const {
    return U < 1 ? level - at.nu - std::log1p(-U * U) / 2 + slack * std::pow(momentum(at, U), 2) / 2
                 : 0;
  }

 private:
  static constexpr double fastest = 1 - 1e-9;

  /// j
  static double momentum(const Circle& at, double U) { return at.lever * U / (1 - U * U); }
};

}  // namespace aderz4::detail
