// Seeded Riemann problems, with the default scheme of the example shock_tube.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"
#include "support/random.hpp"

using namespace aderz4;

namespace {

using AnyTube = AnySolver<FlatFluid, 1>;

/// DG, or finite volumes as wide as its subcells.
AnyTube tube(bool is_dg, const FlatFluid& fluid, int cells) {
  const Mesh<1> mesh{.lower = {0}, .upper = {1}, .cells = {is_dg ? cells : 7 * cells}};
  const SolverSettings settings{.threads = 1};
  if (is_dg) {
    return AderDGSolver<FlatFluid, 3, 1, HLLC, SubcellLimiter<TVD<MC>>>{fluid, mesh, Outflow{},
                                                                        settings};
  }
  return AderFVSolver<FlatFluid, TVD<MC>, 1, HLLC>{fluid, mesh, Outflow{}, settings};
}

/// Calls visit(position, primitives) at evenly spaced points.
void scan(const AnyTube& solver, int points, const auto& visit) {
  for (int k = 0; k < points; ++k) {
    const Vector<double> x{(k + 0.5) / points, 0, 0};
    visit(x, solver.system().primitive(solver.evaluate(x)));
  }
}

}  // namespace

TEST_CASE("A moving contact stays within its range, and keeps its pressure and its speed") {
  Random random(1);
  for (int k = 0; k < 200; ++k) {
    const double dense = k < 4 ? 1e4 : std::pow(10, random.uniform(0, 4));
    const double v = k < 4 ? 0.99 : random.uniform(-0.99, 0.99);
    const double p = std::pow(10, random.uniform(-2, 2));
    const bool is_dg = k / 2 % 2 == 0;
    CAPTURE(k, dense, v, p);
    AnyTube solver = tube(is_dg, {{}, VacuumFilter::for_density(dense)}, 40);
    solver.initialize(
        RiemannProblem{{}, {k % 2 == 0 ? 1 : dense, v, p}, {k % 2 == 0 ? dense : 1, v, p}, 0.5});
    solver.advance_to(0.4);
    double excess = 0;
    double change = 0;
    scan(solver, 1000, [&](const auto& /*x*/, const Primitive<double>& w) {
      excess = std::max({excess, 1 - w.rho, w.rho / dense - 1});
      change = std::max({change, std::abs(w.p / p - 1), std::abs(w.v[0] / v - 1)});
    });
    CHECK(excess < (is_dg ? 0.01 : 1e-10));
    CHECK(change < 1e-7);
  }
}

TEST_CASE("Tubes over eight decades get better with each refinement, and no recovery fails") {
  Random random(2);
  const auto state = [&] {
    return TubeState{std::pow(10, random.uniform(-4, 4)), random.uniform(-0.9, 0.9),
                     std::pow(10, random.uniform(-4, 4))};
  };
  for (int k = 0; k < 100; ++k) {
    const IdealGas gas{k % 2 == 0 ? 5.0 / 3 : 4.0 / 3};
    const TubeState left = state();
    const TubeState right = state();
    const RiemannProblem exact{gas, left, right, 0.5};
    double coarser = std::numeric_limits<double>::infinity();
    for (const int cells : {16, 32, 64}) {
      CAPTURE(k, cells, left.rho, left.v, left.p, right.rho, right.v, right.p);
      AnyTube solver = tube(k / 2 % 2 == 0,
                            {gas, VacuumFilter::for_density(std::min(left.rho, right.rho))}, cells);
      solver.initialize(exact);
      solver.advance_to(0.4);
      double error = 0;
      scan(solver, 2000, [&](const auto& x, const auto& w) {
        error += std::abs(w.rho - exact.fluid(x, 0.4).rho);
      });
      CHECK(error < coarser);
      CHECK(solver.repairs().count == 0);
      coarser = error;
    }
  }
}

TEST_CASE("The exact solution with tangential speeds is that of Pons, Marti and Muller") {
  struct Row {
    std::array<double, 2> v_y;
    double p, v, shock, head;
  };
  for (const Row& row :
       {Row{{0, 0}, 18.6, 0.960, 0.987, -0.816}, Row{{0, 0.99}, 127, 0.767, 0.927, -0.816},
        Row{{0.9, 0.9}, 0.904, 0.319, 0.445, -0.525},
        Row{{0.99, 0.99}, 0.706, 0.095, 0.140, -0.196}}) {
    const RiemannProblem exact{{}, {1, 0, 1000}, {1, 0, 0.01}, 0, row.v_y};
    CHECK_NEAR(exact.left_star().p / row.p, 1, 5e-3);
    CHECK_NEAR(exact.left_star().v, row.v, 1e-3);
    CHECK_NEAR(exact.wave_speeds()[3], row.shock, 1e-3);
    CHECK_NEAR(exact.wave_speeds()[0], row.head, 1e-3);

    // Until the waves reach x = ±1, the integrals change only by the fluxes there.
    const auto state = [&](double x, double t) {
      return sample(flat_fluid(), exact, Vector<double>{x, 0, 0}, t);
    };
    for (const int v : {FlatFluid::momentum(0), FlatFluid::momentum(1), FlatFluid::energy}) {
      double gain = 0;
      for (int k = 0; k < 4000; ++k) {
        gain += (state((k - 1999.5) / 2000, 1)[v] - state((k - 1999.5) / 2000, 0)[v]) / 2000;
      }
      CHECK_NEAR(gain, flat_fluid().flux(state(-1, 0), 0)[v] - flat_fluid().flux(state(1, 0), 0)[v],
                 2e-3 * state(-1, 0)[FlatFluid::energy]);
    }
  }
}
