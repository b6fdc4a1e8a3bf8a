#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"
#include "support/random.hpp"

using namespace aderz4;

TEST_CASE("Probes and images have the exact constraints of a polynomial state") {
  AderDGSolver<Z4<Harmonic>, 3, 2> solver{{}, unit_box<2>(3), Outflow{}};
  // On flat space K_12 = x²y gives H = −2 K_12² and M = (∂_y, ∂_x) K_12.
  solver.initialize(perturbed(Minkowski{}, [](auto& u, const Vector<double>& x) {
    u[Z4Index::K(0, 1)] = x[0] * x[0] * x[1];
  }));
  const std::vector<std::string> names{"M2", "alpha", "H", "K12", "M1", "limited"};
  const auto check_at = [](double x, double y, const auto& value) {
    const std::array exact{2 * x * y, 1.0, -2 * std::pow(x * x * y, 2), x * x * y, x * x, 0.0};
    for (std::size_t q = 0; q < exact.size(); ++q) {
      CHECK_NEAR(value(q), exact[q], 1e-12);
    }
  };
  Random random(4);
  for (int k = 0; k < 20; ++k) {
    const Vector<double> x{random.uniform(0, 1), random.uniform(0, 1), 0};
    const auto values = probe(solver, {x}, names)[0];
    check_at(x[0], x[1], [&](std::size_t q) { return values[q]; });
  }
  const Image image = sample_image(solver, {names, Plane{0, 0.4}, 5});
  REQUIRE(image.pixels == std::array<std::int64_t, 3>{0, 15, 0});
  for (int j = 0; j < 15; ++j) {
    check_at(0.4, (j + 0.5) / 15, [&](std::size_t q) { return image.values[q][j]; });
  }

  check_throws<InvalidInput>([&] { probe(solver, {}, {"theta"}); }, {"did you mean Theta?"});
  check_throws<InvalidInput>([&] { probe(solver, {}, {"H", "H"}); }, {"twice"});
  check_throws<InvalidInput>([&] { sample_image(solver, {names, Plane{1, 2}}); }, {"from 0 to 1"});
  check_throws<InvalidInput>([&] { sample_image(solver, {names, Plane{2, 0}}); }, {"normal = 2"});
}
