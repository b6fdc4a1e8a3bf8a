// The surface of a star in its frozen spacetime, on refined meshes and at the boundary.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

using Frozen = CowlingEuler<>;
using SurfaceDG = AderDGSolver<WellBalanced<Frozen>, 2, 2, HLL, SubcellLimiter<TVD<MC>>>;
using SurfaceVolumes = AderFVSolver<WellBalanced<Frozen>, TVD<MC>, 2>;

const TovStar<> neutron_star{Polytrope{}, 1.28e-3};
const Frozen frozen{IdealGas{2}, VacuumFilter::for_density(0.1)};

template <class Solver>
Solver quadrant(const Refinement<2>& refinement, const auto& outer) {
  const double edge = 1.5 * neutron_star.isotropic_radius();
  const int cells = std::is_same_v<Solver, SurfaceDG> ? 6 : 24;
  return {
      {frozen, neutron_star},
      {.lower = {0, 0}, .upper = {edge, edge}, .cells = {cells, cells}, .refinement = refinement},
      typename Solver::Boundaries{outer}.set(Side::x_lower, Mirror{}).set(Side::y_lower, Mirror{})};
}

auto heated(double share) {
  return perturbed_fluid(neutron_star, [share](auto& w, const auto& /*x*/) { w.p *= 1 + share; });
}

double lowest_density(const Fields<Frozen, 2>& fields) {
  return extrema(fields, [](const auto& u) { return u[Frozen::density]; }).min;
}

/// A slight kick to the centre must leave a slight deviation. The solver holds the star at rest.
template <class Solver>
void check_answer_to_kick(Solver& solver, const auto& star) {
  const typename Solver::Fields at_rest = solver;
  solver.initialize(perturbed_fluid(
      star, [](auto& w, const auto& x) { w.p *= 1 + 1e-5 * std::exp(-tensors::dot(x, x) / 4); }));
  const double kick = deviation(solver, at_rest).linf;
  solver.advance_to(300);
  CHECK(deviation(solver, at_rest).linf < 10 * kick);
}

}  // namespace

TEMPLATE_TEST_CASE(
    "A star whose surface a box cuts stays bit for bit, and keeps its mass if kicked", "",
    SurfaceDG, SurfaceVolumes) {
  const double R = neutron_star.isotropic_radius();
  auto solver =
      quadrant<TestType>({.boxes = {{{0, 0}, {0.7 * R, 1.2 * R}, 1}}}, Dirichlet{neutron_star});
  const auto at_rest = state_hash(solver);
  solver.advance_to(3);
  CHECK(state_hash(solver) == at_rest);
  solver.initialize(heated(1e-3));
  const double mass = total(solver);
  solver.advance_to(30);
  CHECK_NEAR(total(solver) / mass, 1, 1e-14);
}

TEMPLATE_TEST_CASE("A surface that is refined and coarsened in turn has no negative density", "",
                   SurfaceDG, SurfaceVolumes) {
  auto solver = quadrant<TestType>({.max_level = 1}, Dirichlet{neutron_star});
  solver.initialize(heated(1e-3));
  solver.regrid_every(4, [](const auto& fields, int cell) {
    const Box<3> box = fields.bounds(cell);
    const bool is_near =
        std::abs(std::hypot(box.lower[0], box.lower[1]) / neutron_star.isotropic_radius() - 0.9) <
        0.25;
    return is_near && fields.steps() % 8 == 4 ? Mark::split : Mark::coarsen;
  });
  while (solver.steps() < 300) {
    solver.step();
    REQUIRE(lowest_density(solver) >= -2 * frozen.filter().floor);
  }
}

TEMPLATE_TEST_CASE("Mass only leaves an expanding star under Sommerfeld's condition", "", SurfaceDG,
                   SurfaceVolumes) {
  auto solver = quadrant<TestType>({}, Sommerfeld{neutron_star});
  solver.initialize(heated(2));
  const double first = total(solver);
  double mass = first;
  solver.advance_to(150, [&](const TestType& s) {
    REQUIRE(total(s) <= std::exchange(mass, total(s)) + 1e-13 * first);
  });
  CHECK(mass < 0.99 * first);
}

TEMPLATE_TEST_CASE("A cold star that moves starts on any mesh", "", SurfaceDG, SurfaceVolumes) {
  auto solver = quadrant<TestType>({}, Dirichlet{neutron_star});
  solver.initialize(boosted(neutron_star, {0.3, 0, 0}));
  CHECK(solver.repairs().count == 0);
  for (const double pressure : {1.0, 0.0}) {
    solver.initialize(perturbed_fluid(neutron_star, [&](auto& w, const auto& /*x*/) {
      w = {w.rho, {0.3, 0, 0}, pressure * w.p};
    }));
    CHECK(solver.repairs().count == 0);
    CHECK_NOTHROW(solver.step());
  }
  check_throws<InvalidInitialData>(
      [&] {
        solver.initialize(
            perturbed_fluid(neutron_star, [](auto& w, const auto& /*x*/) { w.v[1] = 0.9; }));
      },
      {"at x = ", "rho = ", "v = (0, 0.9, 0)", "p = ", "speed"});
}

TEST_CASE("A kicked star does not spill over its surface, on any mesh") {
  for (const int cells : {20, 24, 28}) {
    SurfaceVolumes solver{{frozen, neutron_star},
                          {.lower = {0, 0}, .upper = {12, 12}, .cells = {cells, cells}},
                          SurfaceVolumes::Boundaries{Outflow{}}
                              .set(Side::x_lower, Mirror{})
                              .set(Side::y_lower, Mirror{})};
    check_answer_to_kick(solver, neutron_star);
  }
}

TEST_CASE("A kicked star stays calm though its crust thins by decades from cell to cell") {
  const PiecewisePolytrope sly = NuclearMatter::named("SLy").cold();
  const TovStar<PiecewisePolytrope> star{sly, 1.448e-3};
  for (const int cells : {20, 25}) {
    const double edge = 1.48 * star.isotropic_radius();
    using Crusted = CowlingEuler<HybridEos>;
    using Solver = AderFVSolver<WellBalanced<Crusted>, TVD<MC>, 2>;
    Solver solver{
        {Crusted{{sly}, VacuumFilter::for_density(0.13)}, star},
        {.lower = {0, 0}, .upper = {edge, edge}, .cells = {cells, cells}},
        Solver::Boundaries{Outflow{}}.set(Side::x_lower, Mirror{}).set(Side::y_lower, Mirror{})};
    check_answer_to_kick(solver, star);
  }
}
