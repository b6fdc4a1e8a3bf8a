#include <aderz4/scheme/riemann_solvers.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

/// ∂_t u + 5u⁴ ∂_x u = 0, with speeds of one's choice. Its path integral is u_R⁵ − u_L⁵.
struct Quintic {
  Speeds<double> range;

  static constexpr std::array variables{"u"};
  static std::array<double, 1> nonconservative_product(const std::array<double, 1>& u,
                                                       const std::array<double, 1>& du,
                                                       int /*direction*/) {
    return {5 * std::pow(u[0], 4) * du[0]};
  }
  Speeds<double> speeds(const std::array<double, 1>& /*u*/, int /*direction*/) const {
    return range;
  }
};

const std::array left{0.5};
const std::array right{1.5};
const double path = std::pow(1.5, 5) - std::pow(0.5, 5);

}  // namespace

TEMPLATE_TEST_CASE("a Riemann solver is consistent and conservative", "", Rusanov, HLL) {
  Random random(6);
  for (int trial = 0; trial < 50; ++trial) {
    const auto a = random.array<1>(2);
    const auto b = random.array<1>(2);
    CHECK_NEAR(TestType::solve(Burgers{}, a, a, 0).left[0], a[0] * a[0] / 2, 1e-15);
    const auto terms = TestType::solve(Burgers{}, a, b, 0);
    CHECK(terms.left[0] == -terms.right[0]);
  }
}

TEST_CASE("HLL is the upwind solver when all waves go one way") {
  CHECK_NEAR(HLL::solve(Burgers{}, left, right, 0).left[0], 0.125, 1e-15);
  const auto rightward = BasicHLL<3>::solve(Quintic{{1, 4}}, left, right, 0);
  CHECK_NEAR(rightward.left[0], 0, 1e-14);
  CHECK_NEAR(rightward.right[0], path, 1e-14);
  const auto leftward = BasicHLL<3>::solve(Quintic{{-4, -1}}, left, right, 0);
  CHECK_NEAR(leftward.left[0], path, 1e-14);
  CHECK_NEAR(leftward.right[0], 0, 1e-14);
}

TEST_CASE("HLL's terms are the jumps across its two waves") {
  // The middle state is (s_R u_R − s_L u_L − ∫B du)/(s_R − s_L).
  const double middle = (3 * right[0] + 1 * left[0] - path) / 4;
  const auto terms = BasicHLL<3>::solve(Quintic{{-1, 3}}, left, right, 0);
  CHECK_NEAR(terms.left[0], -1 * (middle - left[0]), 1e-14);
  CHECK_NEAR(terms.right[0], 3 * (right[0] - middle), 1e-14);
  CHECK_NEAR(BasicHLL<3>::solve(Quintic{{0, 0}}, left, right, 0).left[0], path / 2, 1e-14);
}

TEST_CASE("Rusanov halves the path integral, and dissipates at the fastest speed") {
  const auto three_points = BasicRusanov<3>::solve(Quintic{{-3, 1}}, left, right, 0);
  CHECK_NEAR(three_points.left[0], path / 2 - 1.5, 1e-14);
  CHECK_NEAR(three_points.right[0], path / 2 + 1.5, 1e-14);
  CHECK_NEAR(Rusanov::solve(Quintic{{-3, 1}}, left, right, 0).left[0], 2.5 - 1.5, 1e-14);
}
