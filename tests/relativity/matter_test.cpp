// Fluids in curved spacetimes: Michel's flow and the star.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

using Coupled = EinsteinEuler<IdealGas, Harmonic>;
using StarFV = AderFVSolver<WellBalanced<Coupled>, AderWENO, 3>;
using StarDG = AderDGSolver<WellBalanced<Coupled>, 2, 3, HLL, SubcellLimiter<AderWENO>>;

const CowlingEuler<> cowling{IdealGas{}, VacuumFilter::for_density(1e-7)};
const Coupled coupled{IdealGas{2}, VacuumFilter::for_density(0.1), {.kappa1 = 0.05, .c = 1}};

Mesh<2> equator(int cells) { return {{1.5, 1.2}, {9.5, 1.6}, {cells, cells / 4}}; }

template <class Solver>
double michel_error(int cells) {
  const Michel flow;
  Solver solver{cowling, equator(cells), Dirichlet{flow}};
  solver.initialize(flow);
  solver.advance_to(10);
  CHECK(solver.repairs().count == 0);
  return error_norms(solver, flow, "D").l1;
}

template <class Solver>
Solver star_in_octant(const TovStar<>& star, int cells, int threads = 0) {
  typename Solver::Boundaries boundaries{Dirichlet{star}};
  boundaries.set(Side::x_lower, Mirror{}).set(Side::y_lower, Mirror{}).set(Side::z_lower, Mirror{});
  return {{coupled, star},
          {{0, 0, 0}, {12, 12, 12}, {cells, cells, cells}},
          boundaries,
          {.threads = threads, .mode_damping = 0.3}};
}

auto kicked(const TovStar<>& star, double share) {
  return perturbed_fluid(star, [share](Primitive<double>& w, const Vector<double>& /*x*/) {
    w.p *= 1 + share * w.rho / 1.28e-3;
  });
}

}  // namespace

TEST_CASE("Without the wrapper, Michel's flow converges to the exact one") {
  CHECK(observed_order(michel_error<AderDGSolver<CowlingEuler<>, 3, 2>>, 16, 32) > 3.7);
  CHECK(observed_order(michel_error<AderFVSolver<CowlingEuler<>, TVD<MC>, 2>>, 64, 128) > 1.8);
}

TEMPLATE_TEST_CASE("With the wrapper, Michel's flow stays, and a perturbed one returns", "",
                   (AderDGSolver<WellBalanced<CowlingEuler<>>, 3, 2>),
                   (AderFVSolver<WellBalanced<CowlingEuler<>>, TVD<MC>, 2>)) {
  const Michel flow;
  TestType solver{{cowling, flow}, equator(8), Dirichlet{flow}};
  const typename TestType::Fields equilibrium = solver;
  solver.advance_to(5);
  CHECK(state_hash(solver) == state_hash(equilibrium));

  solver.initialize(perturbed_fluid(
      flow, [](auto& w, const auto& x) { w.rho += 3e-8 * std::exp(-(x[0] - 5) * (x[0] - 5)); }));
  const double initial = deviation(solver, equilibrium).linf;
  solver.advance_to(1000);
  CHECK(deviation(solver, equilibrium).linf < 1e-9 * initial);
  CHECK(solver.repairs().count == 0);
}

TEMPLATE_TEST_CASE("The star in vacuum stays bit for bit, and answers a kick in proportion", "",
                   StarFV, StarDG) {
  const TovStar star{Polytrope{}, 1.28e-3};
  auto solver = star_in_octant<TestType>(star, std::is_same_v<TestType, StarFV> ? 9 : 4);
  const Fields<Coupled, 3> equilibrium = solver;
  solver.initialize(star);
  solver.advance_to(5);
  CHECK(state_hash(solver) == state_hash(equilibrium));
  CHECK((solver.limited_cell_count() > 0) == (solver.degree() > 0));
  for (int cell = 0; cell < solver.cell_count(); ++cell) {
    solver.for_each_state(cell, [&](const Vector<double>& x, const auto& u) {
      const bool is_outside = std::hypot(x[0], x[1], x[2]) > star.isotropic_radius() + 1.2;
      if (u[Coupled::density] < 0 || (is_outside && u[Coupled::density] != 0)) {
        FAIL_CHECK("D = " << u[Coupled::density] << " at " << detail::message(x));
      }
    });
  }

  // A surface that answered a small kick with its own truncation error would fail this.
  const auto response = [&](double share) {
    solver.initialize(kicked(star, share));
    const double mass = total(solver);
    solver.advance_to(20);
    CHECK_NEAR(total(solver) / mass, 1, 1e-13);
    return deviation(solver, equilibrium).linf / share;
  };
  CHECK_NEAR(response(1e-8) / response(1e-5), 1, 0.05);
}

TEST_CASE("An octant between mirrors is the whole star, on any threads") {
  const TovStar star{Polytrope{}, 1.28e-3};
  auto octant = star_in_octant<StarFV>(star, 5, 1);
  auto threaded = star_in_octant<StarFV>(star, 5, 3);
  StarFV whole{{coupled, star}, {{-12, -12, -12}, {12, 12, 12}, {10, 10, 10}}, Dirichlet{star}};
  for (StarFV* solver : {&octant, &threaded, &whole}) {
    solver->initialize(kicked(star, 1e-2));
    solver->advance_to(8);
  }
  CHECK(state_hash(octant) == state_hash(threaded));
  for (int cell = 0; cell < octant.cell_count(); ++cell) {
    const auto expected = whole.evaluate(octant.position(cell, 0));
    double worst = 0;
    for (int v = 0; v < variable_count<Coupled>; ++v) {
      worst = std::max(worst, std::abs(octant.state(cell, 0)[v] - expected[v]));
    }
    REQUIRE(worst < 1e-11);
  }
}

TEST_CASE("Finite volumes evolve a spacetime at third order, with constraints that converge") {
  std::vector<double> reduction;
  const auto error = [&](int cells, int kz) {
    const GaugeWave wave{.amplitude = 0.1, .wave_vector = {1, 1, 1.0 * kz}};
    Mesh<3> mesh = unit_box<3>(cells);
    mesh.cells[2] = kz == 0 ? 1 : cells;
    AderFVSolver<Coupled, AderWENO, 3> solver{coupled, mesh, Periodic{}};
    solver.initialize(wave);
    solver.advance_to(0.1);
    reduction.push_back(constraint_norms(solver)[4].l2);
    return error_norms(solver, wave, "K12").l1;
  };
  CHECK(observed_order([&](int cells) { return error(cells, -1); }, 24, 48) > 2.7);
  CHECK(observed_order([&](int cells) { return error(cells, 0); }, 48, 96) > 2.8);
  CHECK(reduction[0] / reduction[1] > 3.5);
}

TEST_CASE("Where only a thin fluid is troubled, the spacetime is that of DG in vacuum") {
  struct StripedWave : GaugeWave {
    Primitive<double> fluid(const Vector<double>& x, double /*t*/) const {
      const double rho = std::sin(24 * two_pi * x[0]) > 0 ? 1e-12 : 1e-14;
      return {rho, {}, 1e-4 * rho};
    }
  };
  const GaugeWave wave{.amplitude = 0.1};
  const auto error = [&](int cells, bool spares_spacetime, const auto& data) {
    AderDGSolver<Coupled, 2, 3, HLL, SubcellLimiter<AderWENO>> solver{
        {IdealGas{2}, VacuumFilter::for_density(1e-12), {.c = 1}},
        {{0, 0, 0}, {1, 1, 1}, {cells, 1, 1}},
        Periodic{},
        {.limiter = {.spares_spacetime = spares_spacetime}}};
    solver.initialize(data);
    solver.advance_to(0.05);
    const auto limited = solver.limited_cell_count();
    CHECK((total(solver) > 0 ? limited >= cells / 2 : limited == 0));
    return integral(solver, [&](const Vector<double>& x, const auto& u) {
      return std::abs(lapse(u) - wave.metric(x, 0.05).lapse);
    });
  };
  for (const int cells : {8, 16}) {
    const double in_vacuum = error(cells, true, wave);
    CHECK_NEAR(error(cells, true, StripedWave{wave}) / in_vacuum, 1, 1e-4);
    CHECK(std::abs(error(cells, false, StripedWave{wave}) / in_vacuum - 1) > 0.01);
  }
}

TEST_CASE("Finite volumes refuse an equilibrium that is none") {
  const TovStar star{Polytrope{}, 1.28e-3};
  const Mesh<3> mesh{{1, 1, 1}, {2, 2, 2}, {4, 4, 4}};
  check_throws<NotAnEquilibrium>(
      [&] {
        StarFV({coupled, kicked(star, 0.1)}, mesh, Dirichlet{star});
      },
      {"changes at the rate"});
}
