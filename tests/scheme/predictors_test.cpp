#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/scheme/predictors.hpp>

#include <Eigen/LU>
#include <vector>

#include "support/catch.hpp"

using namespace aderz4;
using namespace aderz4::detail;

TEST_CASE("the fixed-point weights solve the paper's weak form in time") {
  const int degree = GENERATE(range(1, max_degree + 1));
  const auto basis = make_nodal_basis<double>(degree);
  // K_ij = φ_i(1) φ_j(1) − ∫ φ_i′ φ_j, and K q = φ(0) u + M R with M = diag(w).
  Eigen::MatrixXd K(degree + 1, degree + 1);
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= degree; ++j) {
      K(i, j) = basis.trace[1][i] * basis.trace[1][j] - basis.weights[j] * basis.derivative[j][i];
    }
  }
  const Eigen::MatrixXd inverse = K.inverse();
  const Sweep sweep = FixedPointPredictor::sweep(degree, 1);
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= degree; ++j) {
      CHECK_NEAR(sweep.weights[i][j + 1], inverse(i, j) * basis.weights[j], 1e-13);
    }
  }
}

TEMPLATE_TEST_CASE("a predictor's states are right to order N + 1", "", GradedPredictor,
                   FixedPointPredictor) {
  const int degree = GENERATE(range(1, max_degree + 1));
  // u′ = u² from u = 1, whose solution is 1/(1 − t).
  const auto error = [&](int steps) {
    const Wide dt = Wide{1} / steps;
    std::vector<Wide> states;
    for (int k = 0; k < TestType::sweep_count(degree); ++k) {
      const Sweep sweep = TestType::sweep(degree, k);
      std::vector<Wide> following(sweep.states);
      for (int i = 0; i < sweep.states; ++i) {
        following[i] = 1 + dt * sweep.weights[i][0];
        for (std::size_t j = 0; j < states.size(); ++j) {
          following[i] += dt * sweep.weights[i][j + 1] * states[j] * states[j];
        }
      }
      states = following;
    }
    const Wide t = dt * gauss_legendre[states.size()].nodes[states.size() - 1];
    return std::abs(static_cast<double>(states.back() - 1 / (1 - t)));
  };
  CHECK(observed_order(error, 800, 1600) > degree + 0.9);
}
