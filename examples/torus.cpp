// The torus of Fishbone and Moncrief circles a spinning hole, in vacuum, in the (r, θ) plane.
#include "support/balance.hpp"
#include "support/fluid.hpp"

using namespace examples;

namespace {

using Equations = CowlingEuler<IdealGas>;
using Torus = FishboneMoncrief<>;

template <class System>
void evolve(Run& run, AnySolver<System, 2>& solver, const Torus& torus, double pressure_factor) {
  solver.initialize(torus);
  const Fields<System, 2> equilibrium = solver;
  const auto density = density_of(equilibrium.system());
  solver.initialize(perturbed_fluid(torus, [=](auto& w, const auto&) { w.p *= pressure_factor; }));
  run.evolve(solver, [&] {
    record_deviation(run, solver, equilibrium);
    record_errors(run, solver, torus, "rho", density);
    record_matter(run, solver);
    record_troubled(run, solver);
  });
  record_profile(run, solver, torus, "rho", density, 0, "r", {{0, pi<double>() / 2, 0}});
}

TorusParameters read_torus(Parameters& keys) {
  TorusParameters p;
  p.spin = keys.get("problem.spin", p.spin, "a of the hole, whose mass is 1");
  p.inner_radius = keys.get("problem.inner_radius", p.inner_radius, "of the torus");
  p.centre_radius = keys.get("problem.centre_radius", p.centre_radius, "of its highest pressure");
  p.gamma = keys.get("problem.gamma", p.gamma, "adiabatic index");
  return p;
}

void torus(Run& run) {
  Parameters& keys = run.parameters();
  const TorusParameters problem = read_torus(keys);
  const Torus torus{problem};
  const double pressure_factor =
      keys.get("problem.pressure_factor", 1.0, "on the initial pressure", above(0.0));
  const auto mesh = read_mesh<2>(keys, {.lower = {4, 0.6},
                                        .upper = {48, pi<double>() / 2},
                                        .cells = {run.preset(32, 64), run.preset(8, 16)}});
  const Equations equations{IdealGas{problem.gamma},
                            read_vacuum_filter(keys, VacuumFilter::for_density(100))};
  const bool well_balanced = keys.get("well_balanced", true, "keep the torus exactly");
  run.settings().limiter = read_limiter(keys);
  run.settings().snapshots = 1;
  run.finish_parameters<Equations>(mesh, {.end_time = 270, .output_every = 10, .fields_stride = 9});

  dispatch_degree<2, double, TVD<MC>>(run, [&]<int N>() {
    dispatch_balance(well_balanced, equations, torus, [&]<class System>(const System& system) {
      Boundaries<Equations, 2> boundaries{Diode{}};
      if (mesh.upper[1] == pi<double>() / 2) {
        boundaries.set(Side::y_upper, Mirror{});
      }
      AderDGSolver<System, N, 2, HLL, SubcellLimiter<TVD<MC>>> solver{system, mesh, boundaries,
                                                                      run.settings()};
      evolve(run, solver, torus, pressure_factor);
    });
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("torus", "A torus around a black hole.", argc, argv, torus, "fine");
}
