// What selects one Z4 system: its constants, its gauge, and the matter that sources it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/tensor.hpp>

#include <concepts>

namespace aderz4 {

struct Z4Parameters {
  double kappa1 = 0;             ///< κ1, which damps Θ and Z_i
  double kappa2 = 0;             ///< κ2, which damps Θ
  double e = 1;                  ///< the cleaning speed
  double c = 0;                  ///< the weight of Θ in the slicing condition
  double mu = 0.2;               ///< μ, the weight of the ordering constraint in ∂_t B
  double eta = 0;                ///< η, which damps the Gamma driver
  double reduction_damping = 0;  ///< γ₂, which drives A_k to ∂_k ln α and D_kij to ½ ∂_k γ_ij
};

// A slicing is the function f = α g(α) in (∂_t − β^k ∂_k) ln α = −f (K − K0 − 2cΘ).

/// Harmonic slicing, g = 1.
struct Harmonic {
  template <class T>
  ADERZ4_INLINE static T f(const T& alpha) {
    return alpha;
  }
  template <class T>
  ADERZ4_INLINE static T df_dln_alpha(const T& alpha) {
    return alpha;
  }
};

/// 1+log slicing, g = 2/α.
struct OnePlusLog {
  template <class T>
  ADERZ4_INLINE static T f(const T& /*alpha*/) {
    return T(2);
  }
  template <class T>
  ADERZ4_INLINE static T df_dln_alpha(const T& /*alpha*/) {
    return T(0);
  }
};

/// The shift keeps its initial values.
struct FrozenShift {};

/// ∂_t β^i = ¾ b^i and ∂_t b^i = ∂_t Γ̂^i − η b^i.
struct GammaDriver {};

/// The stress-energy tensor as the Eulerian observer sees it, without a factor √γ.
template <class T>
struct StressEnergy {
  T energy;                   ///< E
  Vector<T> momentum;         ///< S_i
  SymmetricTensor<T> stress;  ///< S_ij
};

/// In place of StressEnergy: no matter, at no cost.
struct Vacuum {};

namespace concepts {

template <class S>
concept Slicing = requires(double alpha) {
  { S::f(alpha) } -> std::same_as<double>;
  { S::df_dln_alpha(alpha) } -> std::same_as<double>;
};

template <class S>
concept Shift = std::same_as<S, FrozenShift> || std::same_as<S, GammaDriver>;

template <class M, class T>
concept Matter = std::same_as<M, Vacuum> || std::same_as<M, StressEnergy<T>>;

}  // namespace concepts

namespace detail {

inline void validate(const Z4Parameters& p) {
  require("z4.kappa1", p.kappa1, p.kappa1 >= 0, "at least 0");
  require("z4.kappa2", p.kappa2, 2 * p.kappa1 + p.kappa2 >= 0,
          "at least -2 kappa1, or Theta grows");
  require("z4.e", p.e, p.e > 0, "positive");
  require("z4.c", p.c);
  require("z4.mu", p.mu, p.mu >= 0, "at least 0");
  require("z4.eta", p.eta, p.eta >= 0, "at least 0");
  require("z4.reduction_damping", p.reduction_damping, p.reduction_damping >= 0, "at least 0");
}

}  // namespace detail
}  // namespace aderz4
