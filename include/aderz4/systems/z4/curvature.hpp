// The geometry of a slice in first-order variables. Each curvature term comes in two parts: one
// that is algebraic in the state, and a principal one that is linear in its derivatives.
// Suffixes show index positions: u is up, d is down.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/z4/variables.hpp>

namespace aderz4::detail {

template <class T>
struct Geometry {
  T alpha;
  T inverse_determinant;
  SymmetricTensor<T> gamma_uu;
};

template <class T>
ADERZ4_INLINE Geometry<T> geometry(Z4View<const T> u) {
  const auto gamma = u.gamma();
  const T inverse_determinant = 1 / determinant(gamma);
  return {exp(u.ln_alpha()), inverse_determinant,
          symmetric_of([&](int i, int j) { return cofactor(gamma, i, j) * inverse_determinant; })};
}

/// C_ijl = D_ijl − D_lij for i ≠ l. It is antisymmetric in i and l, so nine differences serve.
template <class T>
ADERZ4_INLINE T curl(Z4View<const T> u, int i, int j, int l) {
  return i < l ? u.D(i, j, l) - u.D(l, i, j) : -(u.D(l, i, j) - u.D(i, j, l));
}

/// γ^kl C_ijl
template <class T>
ADERZ4_INLINE T raised_curl(const SymmetricTensor<T>& gamma_uu, Z4View<const T> u, int i, int j,
                            int k) {
  return gamma_uu(k, next(i)) * curl(u, i, j, next(i)) +
         gamma_uu(k, next(i, 2)) * curl(u, i, j, next(i, 2));
}

/// The principal part of R_ij + 2 D_(i Z_j), with ∂_k D_lij symmetrised in k and l:
/// γ^kl (∂_k C_(ij)l − ∂_(i C_j)kl) + 2 ∂_(i Z_j). Without `WithZ`, that of R_ij alone.
template <bool WithZ, class T, int Count>
ADERZ4_INLINE SymmetricTensor<T> ricci_principal(const SymmetricTensor<T>& gamma_uu,
                                                 Z4Gradient<T, Count> grad) {
  const auto ricci = matrix_of([&](int i, int j) {
    return grad.sum([&](int k, auto du) { return raised_curl(gamma_uu, du, i, j, k); }) +
           grad.along(i, [&](auto du) {
             const T traced = sum([&](int k) { return raised_curl(gamma_uu, du, j, k, k); });
             return WithZ ? 2 * du.Z(j) - traced : -traced;
           });
  });
  return symmetric_of(
      [&](int i, int j) { return i == j ? ricci(i, i) : (ricci(i, j) + ricci(j, i)) / 2; });
}

/// The principal part of M_i: γ^jk (∂_k K_ij − ∂_i K_jk).
template <class T, int Count>
ADERZ4_INLINE T momentum_principal(const SymmetricTensor<T>& gamma_uu, Z4Gradient<T, Count> grad,
                                   int i) {
  return grad.sum([&](int k, auto du) {
    return sum([&](int j) { return gamma_uu(j, k) * du.K(i, j); });
  }) + grad.along(i, [&](auto du) { return -contract(gamma_uu, du.K()); });
}

/// The algebraic parts of the curvature.
template <class T>
struct Curvature {
  Vector<T> christoffel_u;       ///< Γ^i = γ^jk Γ^i_jk
  SymmetricTensor<T> quadratic;  ///< Q_ij, with which R_ij = principal + Q_ij − Γ^l Γ_lij
  SymmetricTensor<T> K_squared;  ///< K_il K^l_j
  T trace_K;
  Vector<T> K_dot_D;   ///< K^jk D_ijk
  T hamiltonian;       ///< of R + K² − K_ij K^ij
  Vector<T> momentum;  ///< of D_j K^j_i − D_i K
};

template <class T>
ADERZ4_INLINE Curvature<T> curvature(Z4View<const T> u, const Geometry<T>& g) {
  const auto D_dud = vector_of([&](int k) { return product(g.gamma_uu, u.D(k)); });
  const auto christoffel_d = vector_of(
      [&](int i) { return 2 * sum([&](int k) { return D_dud[k](k, i); }) - trace(D_dud[i]); });
  const auto christoffel_u = contract(g.gamma_uu, christoffel_d);

  const auto K_ud = product(g.gamma_uu, u.K());
  const T trace_K = trace(K_ud);
  const auto K_dot_D = vector_of([&](int i) { return trace_of_product(D_dud[i], K_ud); });

  // Q_ij = 2 D_i^kl D_jkl − Γ^k_li Γ^l_kj. With Γ_kli = D_ikl + C_lik, the cross terms cancel and
  // Q_ij = D_i^kl D_jkl + 2 γ_ab w_i^a w_j^b / γ, where w_i^a = ½ ε^akl C_kil.
  const auto w_du = vector_of(
      [&](int i) { return vector_of([&](int a) { return curl(u, next(a), i, next(a, 2)); }); });
  const auto w_dd = vector_of([&](int i) { return contract(u.gamma(), w_du[i]); });
  const auto quadratic = symmetric_of([&](int i, int j) {
    return trace_of_product(D_dud[i], D_dud[j]) + 2 * g.inverse_determinant * dot(w_du[i], w_dd[j]);
  });

  const auto K_christoffel = contract(u.K(), christoffel_u);
  return {.christoffel_u = christoffel_u,
          .quadratic = quadratic,
          .K_squared = symmetric_of(
              [&](int i, int j) { return sum([&](int l) { return u.K(i, l) * K_ud(l, j); }); }),
          .trace_K = trace_K,
          .K_dot_D = K_dot_D,
          .hamiltonian = contract(g.gamma_uu, quadratic) - dot(christoffel_u, christoffel_d) +
                         trace_K * trace_K - trace_of_product(K_ud, K_ud),
          .momentum = vector_of([&](int i) { return K_dot_D[i] - K_christoffel[i]; })};
}

}  // namespace aderz4::detail
