#include <aderz4/basis/nodal_basis.hpp>

#include "support/catch.hpp"

using namespace aderz4::detail;

namespace {

Wide raise(Wide x, int exponent) { return exponent <= 0 ? 1 : x * raise(x, exponent - 1); }

}  // namespace

TEST_CASE("the three-point rule is the known one, at compile time") {
  constexpr Row<double> nodes = rounded<double>(gauss_legendre[3].nodes);
  STATIC_REQUIRE(nodes[1] == 0.5);
  CHECK_NEAR(nodes[0], 0.5 - std::sqrt(0.15), 1e-16);
  CHECK_NEAR(gauss_legendre[3].weights[0], 5.0 / 18, 1e-16);
}

TEST_CASE("n Gauss points integrate degree 2n - 1 to quadruple precision") {
  const int points = GENERATE(range(1, max_points + 1));
  for (int degree = 0; degree < 2 * points; ++degree) {
    Wide integral = 0;
    for (int i = 0; i < points; ++i) {
      integral +=
          gauss_legendre[points].weights[i] * raise(gauss_legendre[points].nodes[i], degree);
    }
    CHECK_NEAR(integral * (degree + 1) - 1, 0, 1e-31);
  }
}

TEST_CASE("the basis is exact on its polynomials, and sums by parts") {
  const int degree = GENERATE(range(1, max_degree + 1));
  const auto basis = make_nodal_basis<Wide>(degree);
  for (int exponent = 0; exponent <= degree; ++exponent) {
    const auto apply = [&](const Row<Wide>& row) {
      Wide total = 0;
      for (int j = 0; j <= degree; ++j) {
        total += row[j] * raise(basis.nodes[j] + 1, exponent);
      }
      return total;
    };
    const Wide lower = 1;
    const Wide upper = raise(2, exponent);
    CHECK_NEAR(apply(basis.trace[0]) - lower, 0, 1e-28);
    CHECK_NEAR(apply(basis.trace[1]) - upper, 0, 1e-28);
    for (int i = 0; i <= degree; ++i) {
      const Wide slope = exponent * raise(basis.nodes[i] + 1, exponent - 1);
      const Wide faces = basis.lift[1][i] * upper - basis.lift[0][i] * lower;
      CHECK_NEAR(apply(basis.derivative[i]) - slope, 0, 1e-28);
      CHECK_NEAR(apply(basis.weak_less_strong[i]) + faces, 0, 1e-28);
    }
  }
}
