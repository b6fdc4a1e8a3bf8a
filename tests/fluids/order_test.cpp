// The order of the finite volumes on a nonlinear wave, also across levels and regrids.
#include <aderz4/aderz4.hpp>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

/// A sound wave along the diagonal that steepens. Each phase runs at its own (v + c)/(1 + vc), and
/// atanh v − 2/√(Γ − 1) atanh(c/√(Γ − 1)) is uniform.
template <int Dim>
struct SimpleWave {
  static Primitive<double> fluid(const Vector<double>& x, double t) {
    const double root = std::sqrt(2.0 / 3);
    const auto sound = [](double rho) {
      return std::sqrt(IdealGas{}.sound_speed_squared(rho, std::pow(rho, 5.0 / 3)));
    };
    double rho = 1;
    double v = 0;
    for (int sweep = 0; sweep < (t > 0 ? 20 : 1); ++sweep) {
      rho = 1 +
            0.1 * std::sin(two_pi * (x[0] + x[1] -
                                     std::sqrt(Dim) * t * (v + sound(rho)) / (1 + v * sound(rho))));
      v = std::tanh(0.2 + 2 / root * (std::atanh(sound(rho) / root) - std::atanh(sound(1) / root)));
    }
    return {rho, {v / std::sqrt(Dim), (Dim - 1) * v / std::sqrt(Dim), 0}, std::pow(rho, 5.0 / 3)};
  }
};

enum class Levels { one, box, moving };

/// The L1 error of the means of D, with every cell limited.
template <class Solver>
double error_of_means(int cells, Levels levels, int factor) {
  constexpr int Dim = Solver::dimension;
  Mesh<Dim> mesh = unit_box<Dim>(cells);
  mesh.refinement = {.factor = factor, .max_level = levels == Levels::moving ? 1 : 0};
  if (levels == Levels::box) {
    RefinedBox<Dim>& box = mesh.refinement.boxes.emplace_back();
    box.lower.fill(0.25);
    box.upper.fill(0.5);
    box.level = 3 - Dim;
  }
  Solver solver{{IdealGas{}, VacuumFilter::for_density(1)},
                mesh,
                Periodic{},
                {.limiter = {.always_on = [](const Box<3>& /*cell*/) { return true; }}}};
  if (levels == Levels::moving) {
    solver.regrid_every(2, [](const auto& fields, int cell) {
      return std::abs(fields.bounds(cell).lower[0] - 0.3 - fields.time()) < 0.1 ? Mark::split
                                                                                : Mark::coarsen;
    });
  }
  solver.initialize(SimpleWave<Dim>{});
  const double mass = integral(solver, "D");
  solver.advance_to(0.2);
  CHECK_NEAR(integral(solver, "D") / mass, 1, 1e-13);
  double error = 0;
  for (int cell = 0; cell < solver.cell_count(); ++cell) {
    const auto grid = solver.store().grid(cell);
    int subcell = 0;
    solver.for_each_state(cell, [&](const auto& /*x*/, const auto& u) {
      error += std::abs(u[0] -
                        grid.mean_in(solver.system(), SimpleWave<Dim>{}, cell, subcell++, 0.2)[0]) *
               solver.topology().volume(cell) / grid.subcells_per_cell();
    });
  }
  return error;
}

template <class Solver>
double order_of(int cells, Levels levels, int factor = 2) {
  return observed_order([&](int n) { return error_of_means<Solver>(n, levels, factor); }, cells,
                        2 * cells);
}

}  // namespace

TEST_CASE("Finite volumes keep their order on a nonlinear wave, through boxes and regrids") {
  for (const Levels levels : {Levels::one, Levels::box, Levels::moving}) {
    CAPTURE(levels);
    CHECK(order_of<AderFVSolver<FlatFluid, TVD<MC>, 1, HLLC>>(128, levels) > 1.9);
    CHECK(order_of<AderFVSolver<FlatFluid, AderWENO, 1, HLLC>>(128, levels, 3) > 2.9);
    CHECK(order_of<AderFVSolver<FlatFluid, WENOZ, 1, HLLC>>(128, levels) > 3.8);
    CHECK(order_of<AderFVSolver<DyedFluid, WENOZ, 2, HLLC>>(32, levels) > 3.7);
  }
}

TEST_CASE("Limited cells keep the order of their scheme through a box") {
  CHECK(order_of<AderDGSolver<FlatFluid, 3, 1, HLLC, SubcellLimiter<TVD<MC>>>>(16, Levels::box) >
        1.9);
  CHECK(order_of<AderDGSolver<FlatFluid, 2, 1, HLLC, SubcellLimiter<WENOZ>>>(32, Levels::box, 3) >
        3.8);
  CHECK(order_of<AderDGSolver<DyedFluid, 2, 2, HLLC, SubcellLimiter<WENOZ>>>(8, Levels::box) > 3.7);
}
