// The contact in a fluid's Riemann problem, after Mignone and Bodo (2005). Its speeds are those
// that the Eulerian observer measures along the unit normal of the face.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/fluid/recovery.hpp>

namespace aderz4::detail {

/// The fluid on one side of a face, with the outer wave that runs into it.
template <class T>
struct FluidAhead {
  T normal;  ///< the one component of the unit normal, 1/√γ^nn
  T v;
  T wave;  ///< λ
  T p;
  T A;  ///< λE − S
  T B;  ///< S (λ − v) − p

  /// `speed` is that of the wave in the coordinates.
  ADERZ4_INLINE FluidAhead(const auto& adm, const Recovery<T>& fluid, const T& speed, int n)
      : normal(1 / sqrt(adm.inverse_metric()(n, n))),
        v(normal * fluid.primitive.v[n]),
        wave(normal * (speed + adm.shift(n)) / adm.lapse()),
        p(fluid.primitive.p) {
    const T S = normal * adm.raise(fluid.repaired.S)[n];
    A = wave * fluid.repaired.E - S;
    B = S * (wave - v) - p;
  }

  /// The pressure behind the wave, if the contact has this speed.
  ADERZ4_INLINE T pressure_behind(const T& contact) const {
    return (A * contact - B) / (1 - wave * contact);
  }
};

/// The speed at which both sides have one pressure: the root of a quadratic that is slower than
/// light.
template <class T>
ADERZ4_INLINE T contact_speed(const FluidAhead<T>& left, const FluidAhead<T>& right) {
  const T a = left.wave * right.A - right.wave * left.A;
  const T b = (right.A - left.A) + (left.wave * right.B - right.wave * left.B);
  const T c = right.B - left.B;
  return 2 * c / (b + sqrt(b * b - 4 * a * c));
}

}  // namespace aderz4::detail
