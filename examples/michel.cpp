// Michel's accretion on a black hole, in the (r, θ) plane, recovers from a bump in its density.
#include "support/balance.hpp"
#include "support/fluid.hpp"

using namespace examples;

namespace {

using Equations = CowlingEuler<IdealGas>;

struct Bump {
  double amplitude;
  double radius;
  double width;

  void operator()(Primitive<double>& w, const Vector<double>& x) const {
    w.rho += amplitude * std::exp(-std::pow((x[0] - radius) / width, 2) / 2);
  }
};

template <class System>
void evolve(Run& run, AnySolver<System, 2>& solver, const Michel& flow, const Bump& bump) {
  solver.initialize(flow);
  const Fields<System, 2> equilibrium = solver;
  const auto density = density_of(equilibrium.system());
  solver.initialize(perturbed_fluid(flow, bump));
  run.evolve(solver, [&] {
    record_deviation(run, solver, equilibrium);
    record_matter(run, solver);
  });
  record_errors(run, solver, flow, "rho", density);
  record_profile(run, solver, flow, "rho", density, 0, "r");
  record_profile(run, solver, flow, "v", velocity_of(equilibrium.system()), 0, "r");
  run.summary()["accretion_rate"] = flow.accretion_rate();
}

void michel(Run& run) {
  Parameters& parameters = run.parameters();
  const double delta = run.preset(0.5, 0.005);  // keeps the polar axis out
  const auto mesh = read_mesh<2>(parameters, {.lower = {0.5, delta},
                                              .upper = {10, pi<double>() - delta},
                                              .cells = {run.preset(25, 50), run.preset(4, 32)}});
  const Michel::Parameters problem{
      .mass = parameters.get("problem.mass", 1.0, "mass M"),
      .critical_radius = parameters.get("problem.r_c", 5.0, "critical radius"),
      .critical_density = parameters.get("problem.rho_c", 1.006e-7, "density there", above(0.0)),
      .gamma = parameters.get("problem.gamma", 5.0 / 3, "adiabatic index")};
  const Michel flow{problem};
  const Bump bump{
      problem.critical_density * parameters.get("problem.perturbation", 1e-3,
                                                "of the density at r_c, as a share of rho_c"),
      problem.critical_radius, parameters.get("problem.width", 0.5, "its width", above(0.0))};
  const Equations equations{
      IdealGas{problem.gamma},
      read_vacuum_filter(parameters, VacuumFilter::for_density(problem.critical_density))};
  const bool well_balanced = parameters.get("well_balanced", true, "keep the flow exactly");
  run.settings().snapshots = 1;
  run.finish_parameters<Equations>(
      mesh, {.degree = 3, .end_time = 1000, .output_every = 5, .fields_stride = 10});

  dispatch_degree<2>(run, [&]<int N>() {
    dispatch_balance(well_balanced, equations, flow, [&]<class System>(const System& system) {
      AderDGSolver<System, N, 2> solver{system, mesh, Dirichlet{flow}, run.settings()};
      evolve(run, solver, flow, bump);
    });
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("michel", "Spherical accretion on a black hole.", argc, argv, michel);
}
