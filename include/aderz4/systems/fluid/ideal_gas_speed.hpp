// The speed of an ideal gas, from its conserved variables, without a square root.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>

#include <limits>

namespace aderz4::detail {

template <class T>
struct IdealGasSpeed {
  T v_over_S;
  T inverse_W;
  decltype(T() < T()) is_found;  ///< false in the lanes that are too fast for this method
};

/// With v = 2t/(1 + t²), the Lorentz factor is (1 + t²)/(1 − t²), and v (E + p) = |S| is a quartic.
/// In x = 2at/|S| and σ = S²/a², with a, b = ΓE ∓ (Γ − 1) D, that is
///   x − 1 − (Γ − ½) σ x² + (b/4a) σ x³ − σ² x⁴/16 = 0.
/// Halley's method starts from the root's series in σ. Each lane stops by itself.
template <class T>
ADERZ4_INLINE IdealGasSpeed<T> ideal_gas_speed(const IdealGas& gas, const T& D, const T& S_squared,
                                               const T& E) {
  using Real = aderz4::RealOf<T>;
  constexpr int most_steps = 3;
  const T rest = constant<T>(gas.gamma - 1) * D;
  const T inverse_a = 1 / (constant<T>(gas.gamma) * E - rest);
  const T sigma = S_squared * inverse_a * inverse_a;
  const T c2 = constant<T>(0.5 - gas.gamma) * sigma;
  const T c3 = (constant<T>(0.25) + constant<T>(0.5) * rest * inverse_a) * sigma;
  const T c4 = constant<T>(-0.0625) * sigma * sigma;

  T x = 1 - (c2 + c3) * (1 - 2 * c2 - 3 * c3) - c4;
  auto searching = T(0) == T(0);
  for (int step = 0; step < most_steps && any(searching); ++step) {
    const T square = x * x;
    const T value = (x - 1) + square * (c2 + c3 * x + c4 * square);
    const T slope = (1 + 2 * c2 * x) + square * (3 * c3 + 4 * c4 * x);
    const T bend = c2 + 3 * c3 * x + 6 * c4 * square;
    const T change = value * slope / (slope * slope - value * bend);
    x = select(searching, T(x - change), x);
    // The error that is left is below change³ (bend² + c3)/slope².
    searching = searching && !(abs(change * change * change) * (bend * bend + c3) <=
                                   T(std::numeric_limits<Real>::epsilon() / 8) * slope * slope &&
                               slope > T(0));
  }
  const T t_squared = constant<T>(0.25) * sigma * x * x;
  const T scale = 1 / (1 + t_squared);
  return {x * inverse_a * scale, (1 - t_squared) * scale,
          !searching && x > T(0) && t_squared < constant<T>(0.5)};
}

}  // namespace aderz4::detail
