// The equations of β^i, B_k^i and b^i under the Gamma driver.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/parameters.hpp>
#include <aderz4/systems/z4/variables.hpp>

namespace aderz4::detail {

/// m^jk Γ_ijk = m^jk (2 D_jki − D_ijk)
template <class T>
ADERZ4_INLINE T contract_christoffel(const SymmetricTensor<T>& m, Z4View<const T> u, int i) {
  return 2 * sum2([&](int j, int k) { return m(j, k) * u.D(j, k, i); }) - contract(m, u.D(i));
}

// ∂_t Γ̂^i follows from Γ̂^i = γ^il (γ^jk Γ_ljk + 2 Z_l) by the chain rule, in two parts.

/// Adds the part that comes from the rates of D and Z, which must be complete. It is linear in
/// them, so it serves the source, the principal part or their sum.
template <class T>
ADERZ4_INLINE void add_connection_rate(const Geometry<T>& g, Z4View<T> rate) {
  const Z4View<const T> dt{rate.values};
  const auto dt_connection_u = contract(
      g.gamma_uu,
      vector_of([&](int l) { return contract_christoffel(g.gamma_uu, dt, l) + 2 * dt.Z(l); }));
  for_each_index([&](int i) { rate.b(i) += dt_connection_u[i]; });
}

/// The sources of β^i and b^i, with the part that comes from ∂_t γ^ij. That part is algebraic: it
/// is the source of γ_ij, which `rate` must hold, plus 2 β^k D_kij.
template <class T>
ADERZ4_INLINE void set_driver_source(const Z4Parameters& p, Z4View<const T> u, const Geometry<T>& g,
                                     Z4View<T> rate) {
  const auto dt_gamma_ud =
      product(g.gamma_uu, symmetric_of([&](int i, int j) {
                return rate.gamma(i, j) + 2 * sum([&](int k) { return u.beta(k) * u.D(k, i, j); });
              }));
  const auto dt_gamma_uu = symmetric_of([&](int j, int k) {
    return -sum([&](int l) { return dt_gamma_ud(j, l) * g.gamma_uu(l, k); });
  });
  const auto connection_d =
      vector_of([&](int l) { return contract_christoffel(g.gamma_uu, u, l) + 2 * u.Z(l); });
  const auto from_outer = contract(dt_gamma_uu, connection_d);
  const auto from_inner = contract(
      g.gamma_uu, vector_of([&](int l) { return contract_christoffel(dt_gamma_uu, u, l); }));
  for_each_index([&](int i) {
    rate.beta(i) = constant<T>(0.75) * u.b(i);
    rate.b(i) = from_outer[i] + from_inner[i] - constant<T>(p.eta) * u.b(i);
  });
}

/// γ^nl ∂_d D_kjn, for one l
template <class T, int Count>
ADERZ4_INLINE T raised_dD(const Geometry<T>& g, Z4Gradient<T, Count> grad, int d, int k, int j,
                          int l) {
  return grad.along(
      d, [&](auto du) { return sum([&](int n) { return g.gamma_uu(n, l) * du.D(k, j, n); }); });
}

/// ∂_t B_k^i = ¾ ∂_k b^i − α² μ γ^ij γ^nl (∂_k D_ljn − ∂_l D_kjn), where the terms l = k cancel.
template <class T, int Count>
ADERZ4_INLINE void set_driver_principal(const Z4Parameters& p, const Geometry<T>& g,
                                        Z4Gradient<T, Count> grad, Z4View<T> rate) {
  const T weight = constant<T>(p.mu) * g.alpha * g.alpha;
  for_each_index([&](int k) {
    const int l = next(k);
    const int m = next(k, 2);
    const auto ordering_u =
        contract(g.gamma_uu, vector_of([&](int j) {
                   return (raised_dD(g, grad, k, l, j, l) + raised_dD(g, grad, k, m, j, m)) -
                          (raised_dD(g, grad, l, k, j, l) + raised_dD(g, grad, m, k, j, m));
                 }));
    for_each_index([&](int i) {
      rate.B(k, i) = grad.along(k, [&](auto du) { return constant<T>(0.75) * du.b(i); }) -
                     weight * ordering_u[i];
    });
  });
}

}  // namespace aderz4::detail
