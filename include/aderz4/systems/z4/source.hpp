// The algebraic source S(u) of Z4, but for the Gamma driver's.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/stress_energy.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/parameters.hpp>
#include <aderz4/systems/z4/variables.hpp>

namespace aderz4::detail {

/// The sources of ln α and A_k, which follow from the slicing condition and its gradient.
template <class Slicing, class T>
ADERZ4_INLINE void set_lapse_source(const Z4Parameters& p, Z4View<const T> u, const Geometry<T>& g,
                                    const Curvature<T>& curv, Z4View<T> rate) {
  const T f = Slicing::f(g.alpha);
  const T drive = curv.trace_K - u.K0() - constant<T>(2 * p.c) * u.Theta();
  const T decay = Slicing::df_dln_alpha(g.alpha) * drive + constant<T>(p.reduction_damping);
  rate.ln_alpha() = -f * drive;
  for_each_index([&](int k) {
    rate.A(k) =
        sum([&](int l) { return u.B(k, l) * u.A(l); }) + 2 * f * curv.K_dot_D[k] - decay * u.A(k);
  });
}

/// m_ik B_j^k + m_jk B_i^k: the algebraic part of the Lie derivative along the shift.
template <class T>
ADERZ4_INLINE T stretch(Z4View<const T> u, const SymmetricTensor<T>& m, int i, int j) {
  return plus_transpose(
      i, j, [&](int a, int b) { return sum([&](int k) { return m(a, k) * u.B(b, k); }); });
}

/// The sources of γ_ij and D_kij, which follow from (∂_t − L_β) γ_ij = −2α K_ij and its gradient.
template <class T>
ADERZ4_INLINE void set_metric_source(const Z4Parameters& p, Z4View<const T> u, const Geometry<T>& g,
                                     Z4View<T> rate) {
  for_each_pair([&](int i, int j) {
    rate.gamma(i, j) = stretch(u, u.gamma(), i, j) - 2 * g.alpha * u.K(i, j);
  });
  for_each_index([&](int k) {
    for_each_pair([&](int i, int j) {
      rate.D(k, i, j) =
          stretch(u, u.D(k), i, j) + sum([&](int l) { return u.B(k, l) * u.D(l, i, j); }) -
          g.alpha * u.A(k) * u.K(i, j) - constant<T>(p.reduction_damping) * u.D(k, i, j);
    });
  });
}

/// The vacuum sources of K_ij, Θ and Z_i: the Einstein equations.
template <class T>
ADERZ4_INLINE void set_einstein_source(const Z4Parameters& p, Z4View<const T> u,
                                       const Geometry<T>& g, const Curvature<T>& curv,
                                       Z4View<T> rate) {
  const auto A_u = contract(g.gamma_uu, u.A());
  const auto Z_u = contract(g.gamma_uu, u.Z());

  // R_ij, D_i D_j α and D_(i Z_j) each hold Γ_lij times a vector; v^l is their sum.
  const auto v = vector_of([&](int l) { return A_u[l] - 2 * Z_u[l] - curv.christoffel_u[l]; });
  const auto D_v = vector_of([&](int k) { return contract(u.D(k), v); });
  for_each_pair([&](int i, int j) {
    const T christoffel_v = D_v[i][j] + D_v[j][i] - sum([&](int l) { return v[l] * u.D(l, i, j); });
    rate.K(i, j) =
        stretch(u, u.K(), i, j) +
        g.alpha * (curv.quadratic(i, j) + christoffel_v - u.A(i) * u.A(j) -
                   2 * curv.K_squared(i, j) + (curv.trace_K - 2 * u.Theta()) * u.K(i, j) -
                   constant<T>(p.kappa1 + p.kappa2) * u.Theta() * u.gamma(i, j));
  });

  // e² multiplies the whole of H/2 + D_k Z^k.
  const T e = constant<T>(p.e);
  rate.Theta() =
      g.alpha * (e * e * (curv.hamiltonian / 2 - dot(curv.christoffel_u, u.Z())) - dot(Z_u, u.A()) -
                 (curv.trace_K + constant<T>(2 * p.kappa1 + p.kappa2)) * u.Theta());

  const auto K_Z = contract(u.K(), Z_u);
  for_each_index([&](int i) {
    rate.Z(i) = sum([&](int k) { return u.B(i, k) * u.Z(k); }) +
                g.alpha * (curv.momentum[i] - 2 * K_Z[i] - u.Theta() * u.A(i) -
                           constant<T>(p.kappa1) * u.Z(i));
  });
}

template <class T>
ADERZ4_INLINE void add_matter_source(const Z4Parameters& p, Z4View<const T> u, const Geometry<T>& g,
                                     const StressEnergy<T>& matter, Z4View<T> rate) {
  const T coupling = 8 * pi<T>() * g.alpha;
  const T e = constant<T>(p.e);
  const T half_trace = (contract(g.gamma_uu, matter.stress) - matter.energy) / 2;
  for_each_pair([&](int i, int j) {
    rate.K(i, j) -= coupling * (matter.stress(i, j) - half_trace * u.gamma(i, j));
  });
  rate.Theta() -= coupling * e * e * matter.energy;
  for_each_index([&](int i) { rate.Z(i) -= coupling * matter.momentum[i]; });
}

template <class Slicing, class T, class Matter>
ADERZ4_INLINE void set_source(const Z4Parameters& p, Z4View<const T> u, const Geometry<T>& g,
                              const Matter& matter, Z4View<T> rate) {
  const auto curv = curvature(u, g);
  set_lapse_source<Slicing>(p, u, g, curv, rate);
  set_einstein_source(p, u, g, curv, rate);
  set_metric_source(p, u, g, rate);
  if constexpr (!std::same_as<Matter, Vacuum>) {
    add_matter_source(p, u, g, matter, rate);
  }
}

}  // namespace aderz4::detail
