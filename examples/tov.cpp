// A neutron star in true vacuum rings after a kick to its pressure, with its spacetime evolved.
#include "support/balance.hpp"
#include "support/star_records.hpp"

using namespace examples;

namespace {

using Equations = EinsteinEuler<HybridEos, OnePlusLog, FrozenShift>;

constexpr int max_star_degree = std::min(max_degree, 4);

template <class System>
void evolve(Run& run, AnySolver<System, 3>& solver, const StarSetup& setup) {
  solver.initialize(setup.star);
  const Fields<System, 3> equilibrium = solver;
  solver.initialize(perturbed_fluid(setup.star, setup.kick));

  run.evolve(solver, [&] {
    record_centre(run, solver);
    record_constraints(run, solver);
    record_deviation(run, solver, equilibrium);
    record_matter(run, solver);
    record_troubled(run, solver);
  });
  record_cuts(run, solver, setup.star);
  record_modes(run, setup.star);
  const double densest = std::min(6 * setup.rho_c, setup.matter.highest_density());
  record_mass_radius(run, MassRadiusCurve{setup.matter.cold, setup.rho_c / 4, densest, 30});
}

void tov(Run& run) {
  Parameters& parameters = run.parameters();
  const int degree = run.read_degree_or_zero(0, max_star_degree);
  const StarSetup setup = read_star(run);
  // The rates scale with the star's size, as a white dwarf is no heavier than the paper's star.
  const double rate = two_digits(8.125 / setup.star.isotropic_radius());
  // With c = 0 or without the two dampings, DG lets modes of the spacetime grow.
  const Equations equations{
      setup.matter.evolved,
      read_vacuum_filter(parameters, VacuumFilter::for_density(100 * setup.rho_c)),
      read_z4(parameters, {.kappa1 = 0.05 * rate,
                           .kappa2 = 0.05 * rate,
                           .c = 1,
                           .reduction_damping = degree == 0 ? 0 : rate})};
  const bool well_balanced = parameters.get("well_balanced", true, "keep the star exactly");
  const std::string scheme = UsualSchemes::read(parameters, degree == 0 ? "weno" : "mc");
  run.settings().mode_damping = parameters.get("mode_damping", 0.3 * rate,
                                               "DG: the rate for the highest mode", at_least(0.0));
  run.settings().fluid_mode_damping = parameters.get(
      "fluid_mode_damping", 2.7 * rate, "DG: what the fluid's rate has beyond that", at_least(0.0));
  run.settings().limiter = read_limiter(parameters);
  run.settings().snapshots = 1;
  run.finish_parameters<Equations>(setup.mesh, {.end_time = 1000,
                                                .output_every = 5,
                                                .fields_stride = 10,
                                                .variables = {"rho", "p", "alpha", "limited"}});

  record_star(run, setup);
  dispatch_balance(well_balanced, equations, setup.star, [&]<class System>(const System& system) {
    dispatch_solver<System, 3, max_star_degree, HLL, UsualSchemes>(
        run, scheme, [&]<class Solver>() {
          const auto boundaries =
              with_mirrors<Boundaries<Equations, 3>>(Dirichlet{setup.star}, setup.mesh);
          Solver solver{system, setup.mesh, boundaries, run.settings()};
          evolve(run, solver, setup);
        });
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("tov", "A neutron star in vacuum.", argc, argv, tov);
}
