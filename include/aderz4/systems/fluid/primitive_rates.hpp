// The Euler equations in the primitives ρ, u_i = W v_i and p, which need no recovery.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/fluid/variables.hpp>

namespace aderz4::detail {

/// A fluid at one point, with the gradients of its primitives.
template <class T>
struct FluidGradients {
  const Primitive<T>& w;
  Vector<T> u;  ///< u_i
  T enthalpy;   ///< ρh
  T sound_speed_squared;
  T mobility;    ///< the vacuum filter's factor on the forces
  Matrix<T> du;  ///< ∂_k u_j as (k, j)
  Vector<T> dp;
};

/// The rates along the flow, d/dt = ∂_t + (α v^k − β^k) ∂_k.
template <class T>
struct ComovingRates {
  T rho;
  Vector<T> u;
  T p;
};

/// With the expansion θ = ∇_μ u^μ and the proper time τ, dρ/dτ = −ρθ and dp/dτ = −ρhc²θ. Along a
/// geodesic, du_i/dt = W (α v^j v^k D_ijk − ∂_i α) + u_k ∂_i β^k, and the pressure adds
/// u_i c²θ − ∂_i p/ρh to du_i/dτ. Together they give
/// (1 − v²c²) θ = (γ^jk − v^j v^k)(∇_k u_j − W K_jk) − v^k ∂_k p/ρhW.
template <class Adm, class T>
ADERZ4_INLINE ComovingRates<T> comoving_rates(const Adm& adm, const FluidGradients<T>& f) {
  const Vector<T>& v = f.w.v;
  const T W = sqrt(1 + dot(f.u, adm.raise(f.u)));
  const T inverse_W = 1 / W;
  const T softness = f.mobility / f.enthalpy;
  const auto across =
      symmetric_of([&](int j, int k) -> T { return adm.inverse_metric()(j, k) - v[j] * v[k]; });
  T expansion = sum2([&](int k, int j) { return across(j, k) * f.du(k, j); }) -
                softness * inverse_W * dot(v, f.dp);
  Vector<T> fall{};
  if constexpr (!Adm::is_flat) {
    const auto pair = symmetric_of([&](int j, int k) -> T { return v[j] * v[k]; });
    const Vector<SymmetricTensor<T>> D =
        vector_of([&](int k) { return adm.half_metric_gradient(k); });
    const T turning = sum([&](int k) {
      return 2 * dot(Vector<T>{across(k, 0), across(k, 1), across(k, 2)}, contract(D[k], v)) -
             v[k] * contract(across, D[k]);
    });
    expansion -= W * (turning + contract(across, adm.extrinsic_curvature()));
    for (int i = 0; i < 3; ++i) {
      fall[i] = f.mobility * (W * adm.lapse() * (contract(pair, D[i]) - adm.acceleration(i)) +
                              sum([&](int k) { return f.u[k] * adm.shift_gradient(i, k); }));
    }
  }
  const T& c2 = f.sound_speed_squared;
  const T dilation = adm.lapse() * inverse_W;
  const T swelling = dilation * expansion / (1 - c2 * dot(v, f.u) * inverse_W);
  return {-f.w.rho * swelling, vector_of([&](int i) -> T {
            return fall[i] + f.u[i] * c2 * swelling - dilation * softness * f.dp[i];
          }),
          -f.enthalpy * c2 * swelling};
}

}  // namespace aderz4::detail
