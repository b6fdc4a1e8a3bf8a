// The robust stability test: noise in every variable on flat space must not grow exponentially.
#include "support/example.hpp"

using namespace examples;

namespace {

using System = Z4<OnePlusLog, GammaDriver>;

void robust_stability(Run& run) {
  Parameters& parameters = run.parameters();
  const int rho = parameters.get(
      "problem.refinement", 1, "the paper's rho: 10 rho cells a side by default", from_to(1, 1000));
  const auto mesh = read_mesh<2>(
      parameters, {.lower = {-0.5, -0.5}, .upper = {0.5, 0.5}, .cells = {10 * rho, 10 * rho}});
  const double cells_in_tens = mesh.cells[0] / 10.0;
  const double amplitude =
      parameters.get("problem.amplitude", 1e-7 / (cells_in_tens * cells_in_tens),
                     "of the noise; 1e-7 / rho^2 by default", at_least(0.0));
  const auto seed = parameters.get<std::int64_t>("problem.seed", 0, "of the noise");
  const System system{read_z4(parameters, {.mu = 0.2})};
  run.finish_parameters<System>(mesh, {.degree = 3,
                                       .end_time = run.preset(20.0, 1000.0),
                                       .output_every = run.preset(0.2, 2.0),
                                       .fields_stride = 10,
                                       .variables = {"alpha", "H"}});

  dispatch_degree<2>(run, [&]<int N>() {
    AderDGSolver<System, N, 2, HLL, NoLimiter> solver{system, mesh, Periodic{}, run.settings()};
    solver.initialize(with_noise(Minkowski{}, amplitude, seed));
    run.evolve(solver, [&] {
      record_errors(run, solver, Minkowski{}, "alpha", lapse);
      record_constraints(run, solver);
    });
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("robust_stability", "Random noise on flat space.", argc, argv,
                      robust_stability);
}
