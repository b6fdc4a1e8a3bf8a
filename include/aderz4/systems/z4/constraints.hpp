// The constraints of Z4.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/spacetime/stress_energy.hpp>
#include <aderz4/systems/z4/curvature.hpp>
#include <aderz4/systems/z4/parameters.hpp>
#include <aderz4/systems/z4/variables.hpp>

#include <array>

namespace aderz4::detail {

inline constexpr std::array z4_constraint_names{"H",           "M1",          "M2",         "M3",
                                                "reduction_A", "reduction_B", "reduction_D"};

/// H, M_i, and the Euclidean lengths of A_k − ∂_k ln α, B_k^i − ∂_k β^i and D_kij − ½ ∂_k γ_ij.
template <class T, int Count, class Matter>
ADERZ4_INLINE auto z4_constraints(Z4View<const T> u, Z4Gradient<T, Count> grad,
                                  const Matter& matter) {
  const auto g = geometry(u);
  const auto curv = curvature(u, g);
  T hamiltonian =
      curv.hamiltonian + contract(g.gamma_uu, ricci_principal</*WithZ=*/false>(g.gamma_uu, grad));
  auto momentum =
      vector_of([&](int i) { return curv.momentum[i] + momentum_principal(g.gamma_uu, grad, i); });
  if constexpr (!std::same_as<Matter, Vacuum>) {
    hamiltonian -= 16 * pi<T>() * matter.energy;
    for_each_index([&](int i) { momentum[i] -= 8 * pi<T>() * matter.momentum[i]; });
  }

  // (u[auxiliary] − factor ∂_k u[field])²
  const auto squared_gap = [&](int auxiliary, int k, int field, double factor) {
    const T gap = u.values[auxiliary] -
                  grad.along(k, [&](auto du) { return constant<T>(factor) * du.values[field]; });
    return gap * gap;
  };
  using I = Z4Index;
  const T gap_A = sum([&](int k) { return squared_gap(I::A(k), k, I::ln_alpha, 1); });
  const T gap_B = sum2([&](int k, int i) { return squared_gap(I::B(k, i), k, I::beta(i), 1); });
  const T gap_D = sum([&](int k) {
    return sum_symmetric(
        [&](int i, int j) { return squared_gap(I::D(k, i, j), k, I::gamma(i, j), 0.5); });
  });
  return std::array<T, z4_constraint_names.size()>{
      hamiltonian, momentum[0], momentum[1], momentum[2], sqrt(gap_A), sqrt(gap_B), sqrt(gap_D)};
}

}  // namespace aderz4::detail
