// Regrids of the fine levels, while the coarse ones are in the middle of a step.
#include <aderz4/aderz4.hpp>

#include <set>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/refinement.hpp"

using namespace aderz4;

namespace {

using PlaneSound = AderDGSolver<Acoustics, 3, 2>;

/// The lower corners of the cells up to a level.
std::set<std::pair<int, Vector<double>>> cells_up_to(const PlaneSound::Fields& fields, int level) {
  std::set<std::pair<int, Vector<double>>> cells;
  for (int cell = 0; cell < fields.cell_count() && fields.level(cell) <= level; ++cell) {
    cells.emplace(fields.level(cell), fields.bounds(cell).lower);
  }
  return cells;
}

}  // namespace

TEST_CASE("Regrids within steps keep a cubic wave exact, and leave the coarse levels alone") {
  const auto cubic = [](const Vector<double>& x, double t) {
    const double p = std::pow(0.6 * x[0] + 0.8 * x[1] - t, 3);
    return std::array{p, 0.6 * p, 0.8 * p, 0.0};
  };
  const int factor = GENERATE(2, 3);
  Mesh<2> mesh = with_refined_box<2>(4, factor, 2);
  mesh.refinement.max_level = 3;
  PlaneSound solver{{}, mesh, Dirichlet{cubic}, {.threads = GENERATE(1, 2)}};
  std::vector<std::tuple<double, decltype(cells_up_to(solver, 0)), int>> seen;
  solver.regrid_before_steps_of(2, [&](const PlaneSound::Fields& fields) {
    seen.emplace_back(fields.time(), cells_up_to(fields, 0), fields.cell_count());
    return random_marks(fields.cell_count(), seen.size(), 0.2 / factor / factor / factor);
  });
  solver.initialize(cubic);
  solver.step();
  int changes = 0;
  for (int step = 0; step < 3; ++step) {
    const double start = solver.time();
    seen.clear();
    solver.step();
    REQUIRE(std::ssize(seen) == factor * factor);
    for (int k = 1; k < factor * factor; ++k) {
      const auto& [time, coarse, count] = seen[k];
      CHECK_NEAR(time, start + (solver.time() - start) * k / (factor * factor), 1e-15);
      CHECK(coarse == cells_up_to(solver, 0));
      changes += count != solver.cell_count() ? 1 : 0;
    }
  }
  CHECK(changes > 5);
  CHECK(error_norms(solver, cubic, "p").linf < 1e-12);
}

TEST_CASE("Regrids within steps keep the order, and conserve") {
  const auto error = [](int cells) {
    PlaneSound solver{{}, refinable(unit_box<2>(cells), 2, 2), Periodic{}};
    solver.regrid_before_steps_of(1, follows_slab);
    solver.initialize(SoundWave<2>{});
    const double initial = total(solver, 0);
    solver.advance_to(0.3);
    CHECK_NEAR(total(solver, 0), initial, 1e-13);
    return error_norms(solver, SoundWave<2>{}, "p").l2;
  };
  CHECK(observed_order(error, 12, 24) > 3.5);
}

TEST_CASE("An equilibrium stays bit for bit through regrids within steps") {
  const DensityWave at_rest{.v = {}, .k = {1, 0, 0}};
  AderDGSolver<WellBalanced<FlatFluid>, 3, 1> solver{
      {flat_fluid(), at_rest}, refinable(unit_box<1>(16), 2, 3), Periodic{}};
  solver.regrid_before_steps_of(3, at_random_places(0.1));
  solver.advance_to(1, stop_after(8));
  CHECK(solver.level(solver.cell_count() - 1) == 3);
  for (int cell = 0; cell < solver.cell_count(); ++cell) {
    REQUIRE(solver.state(cell, 1) == sample(flat_fluid(), at_rest, solver.position(cell, 1), 0.0));
  }
}

TEST_CASE("Regrids within steps need their level, and no limiter") {
  PlaneSound sound{{}, refinable(unit_box<2>(2), 2, 1), Periodic{}};
  check_throws<InvalidInput>([&] { sound.regrid_before_steps_of(2, follows_slab); },
                             {"= 2", "refinement.max_level"});
  AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<TVD<MC>>> shocks{
      flat_fluid(), refinable(unit_box<1>(4), 2, 1), Periodic{}};
  check_throws<InvalidInput>([&] { shocks.regrid_before_steps_of(1, follows_slab); },
                             {"without a limiter"});
}
