// Spacetimes on refined meshes.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/refinement.hpp"

using namespace aderz4;

namespace {

/// After each of some regrids, the state must be the equilibrium on the new cells.
template <class Solver>
void check_kept_through_regrids(Solver solver, const auto& equilibrium, int regrids) {
  for (int seed = 0; seed < regrids; ++seed) {
    const int before = solver.cell_count();
    solver.regrid([&](const auto& s) {
      std::vector marks(s.cell_count(), Mark::coarsen);
      marks[0] = seed % 2 == 0 ? Mark::refine : Mark::coarsen;
      return marks;
    });
    CHECK(solver.cell_count() != before);
    typename Solver::Fields expected = solver;
    expected.initialize(equilibrium);
    CHECK(deviation(solver, expected).linf == 0);
    solver.advance_to(1e3, stop_after(solver.steps() + 2));
    CHECK(deviation(solver, expected).linf == 0);
  }
  CHECK(solver.repairs().count == 0);
}

}  // namespace

TEST_CASE("A gauge wave crosses a refined region 100 times, in order and without growth") {
  using Wave = Z4<Harmonic, FrozenShift>;
  const int factor = GENERATE(2, 3);
  const bool moving = GENERATE(false, true);
  CAPTURE(factor, moving);
  const GaugeWave wave{.amplitude = 0.1};
  const auto error = [&](const Mesh<1>& mesh) {
    AderDGSolver<Wave, 3, 1> solver{Wave{{.c = 1}}, mesh, Periodic{}, {.threads = 1}};
    if (mesh.refinement.max_level > 0) {
      solver.regrid_every(8, follows_slab);
    }
    solver.initialize(wave);
    solver.advance_to(100);
    return error_norms(solver, wave, lapse).linf;
  };
  const auto refined = [&](int cells) {
    return error(moving ? refinable(unit_box<1>(cells), factor, 1)
                        : with_refined_box<1>(cells, factor));
  };
  const double coarse = refined(8);
  CHECK(std::log2(coarse / refined(16)) > 3.6);
  CHECK(coarse < error(unit_box<1>(8)));
}

TEST_CASE("A refined, excised hole is kept bit for bit through regrids") {
  using Hole = WellBalanced<Z4<OnePlusLog, FrozenShift>>;
  const KerrSchild hole{.mass = 1, .spin = 0.6};
  const Mesh<3> mesh{
      {-2, -2, -2},
      {14, 6, 6},
      {4, 2, 2},
      Box<3>{{-1, -1, -1}, {1, 1, 1}},
      {.factor = GENERATE(2, 3), .max_level = 1, .boxes = {{{10, 2, 2}, {14, 6, 6}}}}};
  check_kept_through_regrids(
      AderDGSolver<Hole, 2, 3>{
          {{.kappa1 = 1, .reduction_damping = 1}, hole}, mesh, Sommerfeld{hole}},
      hole, 4);
}

TEST_CASE("A refined star in vacuum is kept bit for bit through regrids, with its limiter") {
  using Matter = EinsteinEuler<IdealGas, Harmonic>;
  using Solver = AderDGSolver<WellBalanced<Matter>, 2, 3, HLL, SubcellLimiter<AderWENO>>;
  const TovStar<> star{Polytrope{100, 2}, 1.28e-3};
  const Matter matter{IdealGas{2}, VacuumFilter::for_density(0.1), {.kappa1 = 0.05, .c = 1}};
  Solver::Boundaries boundaries{Dirichlet{star}};
  boundaries.set(Side::x_lower, Mirror{}).set(Side::y_lower, Mirror{}).set(Side::z_lower, Mirror{});
  // The border between the levels cuts the surface.
  Solver solver{{matter, star},
                refinable(Mesh<3>{{0, 0, 0}, {10.5, 9, 9}, {3, 1, 1}}, 2, 1),
                boundaries,
                {.mode_damping = 0.3}};
  REQUIRE(solver.is_limited(2));
  check_kept_through_regrids(std::move(solver), star, 3);
}
