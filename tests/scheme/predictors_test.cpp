#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/scheme/stage_plan.hpp>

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
  const Tableau tableau = FixedPointPredictor::tableau(degree);
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= degree; ++j) {
      CHECK_NEAR(tableau.a[degree + 2 + i][1 + j], inverse(i, j) * basis.weights[j], 1e-13);
    }
  }
}

TEMPLATE_TEST_CASE_SIG("a predictor's update and its means are right to order N + 1, or to its cap",
                       "", ((class TestType, int Cap), TestType, Cap), (RungeKuttaPredictor, 8),
                       (FixedPointPredictor, 8), (CappedPredictor<2>, 2), (CappedPredictor<5>, 5)) {
  const int degree = GENERATE(range(1, max_degree + 1));
  const int order = std::min(degree + 1, Cap);
  const Tableau tableau = TestType::tableau(degree);
  // x′ = x³y and y′ = −y² − (x y)² from (1, 1): a coupled system, unlike
  // a scalar one, tells the order conditions apart. Its solution is found by many steps of another
  // method. z′ = x y is a mean, which is also taken from the states at the nodes in time.
  using Point = std::array<Wide, 4>;
  const auto step = [](const Tableau& method, Point u, Wide dt) {
    std::vector<Point> rates;
    const auto sum = [&](const StageWeights& weights) {
      Point q = u;
      for (std::size_t k = 0; k < 4 * rates.size(); ++k) {
        q[k % 4] += dt * weights[k / 4] * rates[k / 4][k % 4];
      }
      return q;
    };
    for (int i = 0; i < method.stages; ++i) {
      const auto [x, y, z, z_at_nodes] = sum(method.a[i]);
      rates.push_back({x * x * x * y, -y * y * (1 + x * x), x * y, 0});
    }
    Point end = sum(method.b);
    for (int node = 0; node < method.times; ++node) {
      const Point q = sum(weights_at_node(method, node));
      end[3] += dt * gauss_legendre[method.times].weights[node] * q[0] * q[1];
    }
    return end;
  };
  const Tableau finest = FixedPointPredictor::tableau(max_degree);
  const auto error = [&](int steps, bool at_nodes) {
    Point exact{1, 1, 0, 0};
    for (int k = 0; k < 16; ++k) {
      exact = step(finest, exact, Wide{1} / (16 * steps));
    }
    const Point found = step(tableau, {1, 1, 0, 0}, Wide{1} / steps);
    const auto gap = [&](int k) { return static_cast<double>(found[k] - exact[k]); };
    return at_nodes ? std::abs(gap(3)) : std::hypot(gap(0), gap(1), gap(2));
  };
  const bool at_nodes = GENERATE(false, true);
  CAPTURE(degree, at_nodes);
  const int coarse = order < 6 ? 16000 : 400;  // asymptotic, yet above round-off
  CHECK(observed_order([&](int steps) { return error(steps, at_nodes); }, coarse, 2 * coarse) >
        order + 0.9);  // of one step
}

TEST_CASE("a solver caps the order of the default predictor, and only up to double precision") {
  CHECK(PredictorIn<double, 2, RungeKuttaPredictor>::tableau(7).stages == 7);
  CHECK(PredictorIn<double, 3, RungeKuttaPredictor>::tableau(7).stages == 6);
  CHECK(PredictorIn<long double, 3, RungeKuttaPredictor>::tableau(7).stages == 12);
  CHECK(PredictorIn<double, 3, CappedPredictor<8>>::tableau(7).stages == 12);
}
