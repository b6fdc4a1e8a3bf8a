// Refined meshes and regrids, on model systems and a fluid in flat space.
#include "support/refinement.hpp"

#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

template <int N, int Dim>
using Sound = AderDGSolver<Acoustics, N, Dim>;
using Shocks1D = AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<TVD<MC>>>;
using Shocks2D = AderDGSolver<FlatFluid, 2, 2, HLL, SubcellLimiter<AderWENO>>;

constexpr auto rest_mass_density = [](const auto& u) { return u[FlatFluid::density]; };

template <int N, int Dim>
double sound_order(int factor, bool moving, int cells) {
  const auto error = [&](int count) {
    Sound<N, Dim> solver{
        {},
        moving ? refinable(unit_box<Dim>(count), factor, 1) : with_refined_box<Dim>(count, factor),
        Periodic{}};
    if (moving) {
      solver.regrid_every(3, follows_slab);
    }
    solver.initialize(SoundWave<Dim>{});
    const double initial = total(solver, 0);
    solver.advance_to(Dim == 3 ? 0.1 : 0.5);
    CHECK(solver.level(0) == 0);
    CHECK(solver.level(solver.cell_count() - 1) == 1);
    CHECK_NEAR(total(solver, 0), initial, 1e-13);
    return error_norms(solver, SoundWave<Dim>{}, "p").l2;
  };
  return observed_order(error, cells, 2 * cells);
}

template <int Dim>
int inadmissible_states(const Fields<FlatFluid, Dim>& fields) {
  int count = 0;
  for (int cell = 0; cell < fields.cell_count(); ++cell) {
    fields.for_each_state(cell, [&](const auto& /*x*/, const auto& u) {
      count += fields.system().is_admissible(u) ? 0 : 1;
    });
  }
  return count;
}

/// Between walls, with a regrid before every other step.
template <class Solver>
void check_blast(const Mesh<Solver::dimension>& mesh, const Blast& blast, const auto& criterion,
                 double end) {
  Solver solver{flat_fluid(), mesh, Mirror{}};
  solver.initialize(blast);
  const double mass = total(solver);
  int regrids = 0;
  while (solver.time() < end) {
    if (solver.steps() % 2 == 0 && solver.regrid(criterion)) {
      ++regrids;
      REQUIRE(inadmissible_states(solver) == 0);
    }
    solver.step();
    REQUIRE(inadmissible_states(solver) == 0);
  }
  CHECK(regrids > 5);
  CHECK_NEAR(total(solver) / mass, 1, 1e-12);
  CHECK(solver.evaluate({0.999, 0, 0})[FlatFluid::density] > 1.2 * blast.outer_density + 1e-3);
}

}  // namespace

TEST_CASE("A wave keeps its order through a refined region, at rest or moving") {
  const int factor = GENERATE(2, 3);
  const bool moving = GENERATE(false, true);
  CAPTURE(factor, moving);
  CHECK(sound_order<2, 1>(factor, moving, 16) > 2.7);
  CHECK(sound_order<3, 2>(factor, moving, 8) > 3.6);
  CHECK(sound_order<4, 2>(factor, moving, 8) > 4.5);
  CHECK(sound_order<1, 3>(factor, moving, 8) > 1.5);
}

TEST_CASE("Noise does not grow on a mesh of three levels") {
  Sound<3, 2> solver{{}, with_refined_box<2>(8, GENERATE(2, 3), 2), Periodic{}};
  Random random(7);
  for (double& p : solver.field("p")) {
    p = random.uniform(-1, 1);
  }
  double last = 1;
  solver.advance_to(4, every(0.5, [&](const auto& s) {
                      const double energy = integral(
                          s, [](const auto& u) { return u[0] * u[0] + u[1] * u[1] + u[2] * u[2]; });
                      CHECK(energy < std::exchange(last, energy));
                    }));
}

TEST_CASE("A finer level takes more steps, and the coarse one no more") {
  const Sound<3, 2> uniform{{}, unit_box<2>(4), Periodic{}};
  const Sound<3, 2> refined{{}, with_refined_box<2>(4, 3), Periodic{}};
  CHECK(refined.stable_time_step() == uniform.stable_time_step());
  CHECK(refined.node_updates_per_step() == (15 + 9 * 3) * 16);

  // Without a coarse cell, it is the uniform mesh of the fine ones.
  Mesh<2> covered = unit_box<2>(4);
  covered.refinement.boxes = {{{0, 0}, {1, 1}}};
  const auto error = [](const Mesh<2>& mesh, int steps) {
    Sound<3, 2> solver{{}, mesh, Dirichlet{SoundWave<2>{}}};
    solver.initialize(SoundWave<2>{});
    solver.advance_to(10, stop_after(steps));
    return error_norms(solver, SoundWave<2>{}, "p").l2;
  };
  CHECK_NEAR(error(covered, 10) / error(unit_box<2>(8), 20), 1, 1e-9);
}

TEST_CASE("Regrids keep a polynomial, and probes and images read it on any level") {
  const auto cubic = [](const Vector<double>& x, double /*t*/) {
    return std::array{x[0] * x[0] * x[0] - 2 * x[0] * x[1] * x[1], 0.0, 0.0, 0.0};
  };
  const int factor = GENERATE(2, 3);
  Sound<3, 2> solver{{}, refinable(unit_box<2>(5), factor, 2), Outflow{}};
  solver.initialize(cubic);
  for (unsigned seed = 0; seed < 8; ++seed) {
    solver.regrid([&](const auto& s) { return random_marks(s.cell_count(), seed, 0.03); });
    CHECK(error_norms(solver, cubic, "p").linf < 1e-13);
  }
  const int level = GENERATE(0, 1, 2);
  const Image image = sample_image(
      solver,
      {.quantities = {"p", "level"}, .level = level, .region = {{{0.2, 0.4, 0}, {1, 2, 0}}}});
  REQUIRE(image.pixels[0] == 16 * detail::power(factor, level));
  REQUIRE(image.pixels[1] == 12 * detail::power(factor, level));
  for (std::int64_t k = 0; k < image.pixels[0] * image.pixels[1]; ++k) {
    const auto [row, column] = std::div(k, image.pixels[0]);
    const Vector<double> x{0.2 + (static_cast<double>(column) + 0.5) * image.spacing[0],
                           0.4 + (static_cast<double>(row) + 0.5) * image.spacing[1], 0};
    REQUIRE(std::abs(image.values[0][k] - cubic(x, 0)[0]) < 1e-13);
    REQUIRE(image.values[1][k] == probe(solver, {x}, {"level"})[0][0]);
  }
}

TEST_CASE("Regrids keep a slope in limited cells, but in the subcells at their edges") {
  const auto ramp = [](const Vector<double>& x, double /*t*/) {
    return std::array{3 + x[0] - 2 * x[1], 0.0, 0.0, 0.0, 10.0};
  };
  const int factor = GENERATE(2, 3);
  Shocks2D solver{flat_fluid(),
                  refinable(unit_box<2>(1), factor, 1),
                  Outflow{},
                  {.limiter = {.always_on = [](const Box<3>& /*cell*/) { return true; }}}};
  solver.initialize(ramp);
  for (const Mark mark : {Mark::refine, Mark::coarsen}) {
    REQUIRE(solver.regrid([&](const auto& /*fields*/, int /*cell*/) { return mark; }));
    int inner_subcells = 0;
    for (int cell = 0; cell < solver.cell_count(); ++cell) {
      solver.for_each_state(cell, [&](const auto& x, const auto& u) {
        if (std::max(std::abs(x[0] - 0.5), std::abs(x[1] - 0.5)) < 0.3) {
          CHECK_NEAR(u[0], ramp(x, 0)[0], 1e-13);
          ++inner_subcells;
        }
      });
    }
    CHECK(inner_subcells == 9 * solver.cell_count());
  }
}

TEST_CASE("A blast keeps its mass and stays admissible through regrids, walls and vacuum") {
  const int factor = GENERATE(2, 3);
  const Blast blast{GENERATE(0.1, 0.0)};
  CAPTURE(factor, blast.outer_density);
  const GradientCriterion gradient{rest_mass_density};
  check_blast<Shocks1D>(refinable(unit_box<1>(20), factor, 2), blast, gradient, 1.5);
  check_blast<Shocks1D>(refinable(unit_box<1>(20), factor, 2), blast, at_random(0.1), 1.5);
  check_blast<Shocks2D>(refinable(unit_box<2>(8), factor, 1), blast, gradient, 1);
  check_blast<Shocks2D>(refinable(unit_box<2>(8), factor, 1), blast, at_random(0.03), 1);
}

TEST_CASE("A refined shock tube is about as good as a fine one, for less work") {
  const RiemannProblem exact{{}, {10, 0, 40.0 / 3}, {1, 0, 1e-6}, 0.5};
  const auto run = [&](const Mesh<1>& mesh) {
    Shocks1D solver{flat_fluid(), mesh, Outflow{}};
    if (mesh.refinement.max_level > 0) {
      solver.regrid_every(1, GradientCriterion{rest_mass_density, 0.05});
    }
    solver.initialize(exact);
    std::int64_t work = 0;
    solver.advance_to(0.4, [&](const auto& s) { work += s.node_updates_per_step(); });
    return std::pair{error_norms(solver, exact, "D").l1, work};
  };
  const auto [error, work] = run(refinable(unit_box<1>(40), 3, 2));
  const auto [fine_error, fine_work] = run(unit_box<1>(360));
  CHECK(error < 1.2 * fine_error);
  CHECK(work < fine_work / 3);
}

TEST_CASE("Without a limiter, a regrid blends a jump until it is admissible") {
  AderDGSolver<FlatFluid, 3, 1> solver{flat_fluid(), refinable(unit_box<1>(4), 2, 1), Outflow{}};
  solver.initialize(Blast{1e-3});
  const double mass = total(solver);
  for (const Mark mark : {Mark::refine, Mark::coarsen}) {
    REQUIRE(solver.regrid([&](const auto& /*fields*/, int /*cell*/) { return mark; }));
    CHECK(inadmissible_states(solver) == 0);
    CHECK_NEAR(total(solver), mass, 1e-15);
  }
  CHECK(solver.repairs().count == 0);
}

TEST_CASE("Regrids and levels give the same bits on any number of threads") {
  const auto hash = [](int threads) {
    Mesh<2> mesh = refinable(unit_box<2>(6), 2, 2);
    mesh.excision = {{0.4, 0}, {0.6, 0.3}};
    Shocks2D solver{flat_fluid(),
                    mesh,
                    Shocks2D::Boundaries{Mirror{}}.set_excision(Outflow{}),
                    {.threads = threads}};
    solver.regrid_every(2, at_random(0.02));
    solver.initialize(Blast{});
    solver.advance_to(0.2);
    return state_hash(solver);
  };
  CHECK(hash(GENERATE(2, 3)) == hash(1));
}

TEST_CASE("A regrid that cannot be is refused, and leaves the solver as it was") {
  const auto everywhere = [](const auto& /*fields*/, int /*cell*/) { return Mark::refine; };
  const Mesh<2> mesh = refinable(unit_box<2>(20), 3, 1);
  const double needed = Sound<3, 2>::memory_needed(mesh, Periodic{});
  Sound<3, 2> solver{{}, mesh, Periodic{}, {.memory_limit = 2 * needed}};
  solver.initialize(SoundWave<2>{});
  Sound<3, 2> twin = solver;
  check_throws<InvalidInput>([&] { solver.regrid(everywhere); },
                             {"from 400 to 3600 cells needs about", "the limit is"});
  check_throws<InvalidInput>(
      [&] { solver.regrid([](const auto& /*fields*/) { return std::vector<Mark>(3); }); },
      {"3 marks for 400 cells"});
  check_throws<InvalidInput>([&] { solver.regrid_every(0, everywhere); }, {"between regrids = 0"});
  solver.step();
  twin.step();
  CHECK(state_hash(solver) == state_hash(twin));

  check_throws<InvalidInput>(
      [&] {
        Sound<3, 2>{{}, unit_box<2>(2), Periodic{}}.regrid(everywhere);
      },
      {"max_level = 0"});
  check_throws<InvalidInput>(
      [&] {
        return Sound<3, 2>{{}, with_refined_box<2>(4, 3, 12), Periodic{}};
      },
      {"up to level 12", "needs about"});
}
