#include <aderz4/solver/ader_dg_solver.hpp>

#include <limits>

#include "support/catch.hpp"
#include "support/model_systems.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

using Solver3D = AderDGSolver<Acoustics, 2, 3>;
const Mesh<3> box{{-1, 0, 2}, {1, 3, 3}, {3, 2, 2}};

Solver3D::State quadratic(const Vector<double>& x, double t) {
  return {x[0] * x[0] * x[1] - x[2] * x[2] * x[1] * x[1] + t, x[0], x[1], x[2]};
}

}  // namespace

TEST_CASE("a field is a view of the values at the nodes") {
  Solver3D solver{{}, box, Periodic{}};
  auto vz = solver.field("vz");
  solver.initialize(&quadratic);
  REQUIRE(vz.shape()[0] == 12);
  REQUIRE(vz.shape()[1] == 27);
  solver.field(0) = 2 * vz + 1;
  for (int cell = 0; cell < 12; ++cell) {
    for (int node = 0; node < 27; ++node) {
      CHECK(solver.state(cell, node)[0] == 2 * solver.position(cell, node)[2] + 1);
    }
  }
  check_throws<InvalidInput>([&] { solver.field("rho"); }, {"'rho'", "p vx vy vz"});
  check_throws<InvalidInput>([&] { solver.field(4); }, {"variable = 4"});
}

TEST_CASE("evaluation is exact for polynomials of the solver's degree") {
  Solver3D solver{{}, box, Periodic{}};
  solver.initialize(&quadratic, 5);
  Random random(7);
  for (int trial = 0; trial < 50; ++trial) {
    const Vector<double> x{trial == 0 ? 1 : random.uniform(-1, 1), random.uniform(0, 3),
                           random.uniform(2, 3)};
    CHECK_NEAR(solver.evaluate(x)[0], quadratic(x, 5)[0], 1e-12);
  }
  check_throws<InvalidInput>([&] { solver.evaluate({0, 0, 0}); }, {"(0, 0, 0)", "in the mesh"});
}

TEST_CASE("initial data with a NaN are refused, and the old state stays") {
  Solver3D solver{{}, box, Periodic{}, {.threads = 2}};
  solver.initialize(&quadratic, 5);
  const auto holed = [](const Vector<double>& x, double /*t*/) {
    return Solver3D::State{0, 0, std::sqrt(0.9 - x[0]), 0};
  };
  check_throws<InvalidInitialData>([&] { solver.initialize(holed); },
                                   {"vy = ", "nan", "x = (0.92"});
  CHECK(solver.time() == 5);
  CHECK(solver.state(0, 0) == quadratic(solver.position(0, 0), 5));
}

TEST_CASE("a NaN written through a view is caught, before or during a run") {
  Solver3D solver{{}, box, Periodic{}};
  solver.field("vx")(11, 26) = std::numeric_limits<double>::infinity();
  check_throws<InvalidInitialData>([&] { solver.advance_to(0); }, {"vx = inf"});
  solver.initialize(&quadratic);
  solver.step();
  solver.field("vx")(11, 26) = std::numeric_limits<double>::quiet_NaN();
  check_throws<NonFiniteState>([&] { solver.step(); }, {"vx is not finite at x = (0.92"});
}
