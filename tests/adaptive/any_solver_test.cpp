#include <aderz4/aderz4.hpp>

#include <vector>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/refinement.hpp"

using namespace aderz4;

namespace {

using AdaptiveSolver = AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<TVD<MC>>>;

AdaptiveSolver adaptive_solver() {
  AdaptiveSolver solver{flat_fluid(), refinable(unit_box<1>(12), 2, 2), Outflow{}};
  solver.regrid_every(2, follows_slab);
  return solver;
}

/// Burgers' equation, in which only positive values are admissible, and only for plain numbers.
struct PositiveBurgers : Burgers {
  static bool is_admissible(const std::array<double, 1>& u) { return u[0] > 0; }
  static constexpr bool is_monitored(int /*variable*/) { return false; }
};

}  // namespace

TEST_CASE("Initial data that come through the base get the limiter and the first regrids") {
  AdaptiveSolver direct = adaptive_solver();
  AdaptiveSolver indirect = adaptive_solver();
  direct.initialize(Blast{});
  static_cast<AdaptiveSolver::Fields&>(indirect).initialize(Blast{});
  CHECK(indirect.cell_count() > 12);
  CHECK(indirect.limited_cell_count() > 0);
  CHECK(state_hash(indirect) == state_hash(direct));
}

TEST_CASE("A snapshot takes a solver back, across regrids, and a copy goes on by itself") {
  AdaptiveSolver solver = adaptive_solver();
  solver.initialize(Blast{});
  solver.advance_to(0.1);
  const AdaptiveSolver::Fields snapshot = solver;
  AdaptiveSolver copy = solver;
  solver.advance_to(0.5);
  const auto unbroken = state_hash(solver);
  REQUIRE(solver.cell_count() != snapshot.cell_count());

  copy.advance_to(0.5);
  CHECK(state_hash(copy) == unbroken);
  static_cast<AdaptiveSolver::Fields&>(solver) = snapshot;
  CHECK(state_hash(solver) == state_hash(snapshot));
  solver.advance_to(0.5);
  CHECK(state_hash(solver) == unbroken);
}

TEST_CASE("One list holds solvers of several degrees and schemes") {
  const Mesh<1> mesh = unit_box<1>(32);
  std::vector<AnySolver<FlatFluid, 1>> solvers;
  solvers.push_back(AderFVSolver<FlatFluid, TVD<Minmod>, 1>{flat_fluid(), mesh, Periodic{}});
  solvers.push_back(AderDGSolver<FlatFluid, 1, 1>{flat_fluid(), mesh, Periodic{}});
  solvers.push_back(AderDGSolver<FlatFluid, 3, 1>{flat_fluid(), mesh, Periodic{}});
  double previous = 0.1;
  for (auto& solver : solvers) {
    solver.initialize(DensityWave{});
    solver.advance_to(0.5);
    const double error = error_norms(solver, DensityWave{}, "D").l2;
    CHECK(error < previous / 2);
    previous = error;
  }
}

TEST_CASE("The limiter heeds an is_admissible that takes no SIMD batch") {
  AderDGSolver<PositiveBurgers, 3, 1, Rusanov, SubcellLimiter<>> solver{
      {}, unit_box<1>(20), Periodic{}};
  solver.initialize([](const Vector<double>& x, double /*t*/) {
    return std::array{x[0] > 0.25 && x[0] < 0.5 ? 1 : 1e-3};
  });
  solver.advance_to(0.2);
  CHECK(solver.limited_cell_count() > 0);
}

TEST_CASE("A sponge refuses a solver with a limiter") {
  AdaptiveSolver solver{flat_fluid(), unit_box<1>(4), Periodic{}};
  const auto rate = [](const Vector<double>& /*x*/) { return 1.0; };
  check_throws<InvalidInput>([&] { apply_sponge(solver, solver, rate); }, {"limiter"});
}
