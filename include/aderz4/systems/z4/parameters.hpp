// The constants of a Z4 system.
#pragma once

#include <aderz4/core/errors.hpp>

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
