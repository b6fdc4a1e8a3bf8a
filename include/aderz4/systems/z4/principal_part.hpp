// The principal part −B^k(u) ∂_k u of Z4, but for the Gamma driver's.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/parameters.hpp>
#include <aderz4/systems/z4/variables.hpp>

namespace aderz4::detail {

/// β^k ∂_k of one variable.
template <class T, int Count>
ADERZ4_INLINE T advect(Z4View<const T> u, Z4Gradient<T, Count> grad, int variable) {
  return grad.sum([&](int k, auto du) { return u.beta(k) * du.values[variable]; });
}

template <class Slicing, class T, int Count>
ADERZ4_INLINE void add_lapse_principal(const Z4Parameters& p, Z4View<const T> u,
                                       const Geometry<T>& g, Z4Gradient<T, Count> grad,
                                       Z4View<T> rate) {
  rate.ln_alpha() += advect(u, grad, Z4Index::ln_alpha);
  for_each_index([&](int k) {
    rate.A(k) += advect(u, grad, Z4Index::A(k)) + grad.along(k, [&](auto du) {
      const T drive = contract(g.gamma_uu, du.K()) - du.K0() - constant<T>(2 * p.c) * du.Theta();
      return constant<T>(p.reduction_damping) * du.ln_alpha() - Slicing::f(g.alpha) * drive;
    });
  });
}

template <class T, int Count>
ADERZ4_INLINE void add_metric_principal(const Z4Parameters& p, Z4View<const T> u,
                                        const Geometry<T>& g, Z4Gradient<T, Count> grad,
                                        Z4View<T> rate) {
  // hessian(k, j)[i] = 2 γ_il ∂_(k B_j)^l
  const auto hessian = symmetric_of([&](int k, int j) {
    if (!grad.has(k) && !grad.has(j)) {
      return vector_of([](int /*i*/) { return constant<T>(-0.0); });
    }
    return contract(u.gamma(), vector_of([&](int l) {
                      return plus_transpose(k, j, [&](int a, int b) {
                        return grad.along(a, [&](auto du) { return du.B(b, l); });
                      });
                    }));
  });
  for_each_pair([&](int i, int j) {
    rate.gamma(i, j) += advect(u, grad, Z4Index::gamma(i, j));
    for_each_index([&](int k) {
      rate.D(k, i, j) +=
          advect(u, grad, Z4Index::D(k, i, j)) + (hessian(k, j)[i] + hessian(k, i)[j]) / 4 +
          grad.along(k, [&](auto du) {
            return constant<T>(p.reduction_damping / 2) * du.gamma(i, j) - g.alpha * du.K(i, j);
          });
    });
  });
}

template <class T, int Count>
ADERZ4_INLINE void add_einstein_principal(const Z4Parameters& p, Z4View<const T> u,
                                          const Geometry<T>& g, Z4Gradient<T, Count> grad,
                                          Z4View<T> rate) {
  const auto ricci = ricci_principal</*WithZ=*/true>(g.gamma_uu, grad);
  for_each_pair([&](int i, int j) {
    const T twice_dA = plus_transpose(
        i, j, [&](int a, int b) { return grad.along(a, [&](auto du) { return du.A(b); }); });
    rate.K(i, j) += advect(u, grad, Z4Index::K(i, j)) + g.alpha * (ricci(i, j) - twice_dA / 2);
  });

  const T e = constant<T>(p.e);
  rate.Theta() +=
      advect(u, grad, Z4Index::Theta) + g.alpha * e * e / 2 * contract(g.gamma_uu, ricci);

  for_each_index([&](int i) {
    rate.Z(i) += advect(u, grad, Z4Index::Z(i)) +
                 g.alpha * (momentum_principal(g.gamma_uu, grad, i) +
                            grad.along(i, [](auto du) { return du.Theta(); }));
  });
}

template <class Slicing, class T, int Count>
ADERZ4_INLINE void add_principal_part(const Z4Parameters& p, Z4View<const T> u,
                                      const Geometry<T>& g, Z4Gradient<T, Count> grad,
                                      Z4View<T> rate) {
  add_metric_principal(p, u, g, grad, rate);
  add_einstein_principal(p, u, g, grad, rate);
  add_lapse_principal<Slicing>(p, u, g, grad, rate);
}

}  // namespace aderz4::detail
