// A gravitational wave so weak that it is linear, carried around a periodic box.
#include <algorithm>

#include "support/plane_waves.hpp"

using namespace examples;

namespace {

using System = Z4<Harmonic, FrozenShift>;

double K_zz(const StateOf<System, double>& u) { return u[Z4Index::K(2, 2)]; }

void linear_wave(Run& run) {
  const auto mesh =
      read_mesh<2>(run.parameters(), {.lower = {-0.5, -0.2}, .upper = {0.5, 0.2}, .cells = {4, 4}});
  const LinearWave wave{run.parameters().get("problem.amplitude", 1e-8, "amplitude of the metric")};
  const System system{read_z4(run.parameters())};
  run.finish_parameters<System>(mesh, {.degree = 5,
                                       .end_time = run.preset(50.0, 1000.0),
                                       .output_every = run.preset(1.0, 10.0),
                                       .variables = {"K33"}});
  require_whole_wavelengths(mesh, {1, 0, 0});

  // The presets have N = 5.
  dispatch_degree<2, double, void, 1, std::max(max_degree, 5)>(run, [&]<int N>() {
    AderDGSolver<System, N, 2, HLL, NoLimiter> solver{system, mesh, Periodic{}, run.settings()};
    solver.initialize(wave);
    run.evolve(solver, [&] {
      record_errors(run, solver, wave, "K33", K_zz);
      record_constraints(run, solver);
    });
    record_profile(run, solver, wave, "K33", K_zz);
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("linear_wave", "A linearised gravitational wave.", argc, argv, linear_wave);
}
