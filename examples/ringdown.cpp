// A weak gravitational wave strikes a well-balanced black hole, which rings at its quasinormal
// mode.
#include <algorithm>

#include "support/balance.hpp"
#include "support/mode_record.hpp"
#include "support/ringdown_setup.hpp"

using namespace examples;

namespace {

using Equations = Z4<Harmonic, FrozenShift>;

template <class System>
void evolve(Run& run, AnySolver<System, 3>& solver, const RingdownSetup& setup) {
  WaveRecorder waves{run, solver, setup.waves};
  solver.initialize(setup.hole);
  const Fields<System, 3> equilibrium = solver;
  waves.set_background(equilibrium);
  solver.initialize(with_wave(setup.hole, setup.wave));
  run.evolve(solver, [&] {
    waves.record(solver);
    record_constraints(run, solver, equilibrium);
    record_deviation(run, solver, equilibrium);
  });
  waves.finish();
  record_mode(run, waves.waveform(/*sphere=*/0, /*l=*/2, setup.m), setup.m);
}

void ringdown(Run& run) {
  Parameters& parameters = run.parameters();
  const RingdownSetup setup = read_ringdown(run);
  // With the paper's κ₂ = 1, the constraints grow around a hole in so large a domain.
  const Equations equations{read_z4(parameters, {.kappa1 = 1, .c = 1, .reduction_damping = 1})};
  const bool well_balanced = parameters.get("well_balanced", true, "keep the hole exactly");
  run.settings().snapshots = 1;
  run.finish_parameters<Equations>(setup.mesh,
                                   {.end_time = 112,
                                    .output_every = 1.4,
                                    .fields_stride = 20,
                                    .variables = {"alpha", "gamma11"},
                                    .fields_region = Box<3>{{-8, -8, -8}, {8, 8, 8}},
                                    .fields_level = setup.mesh.refinement.finest_level()});

  dispatch_degree<3, double, void, std::min(max_degree, 2), std::min(max_degree, 5)>(
      run, [&]<int N>() {
        dispatch_balance(
            well_balanced, equations, setup.hole, [&]<class System>(const System& system) {
              const auto boundaries =
                  with_mirrors<Boundaries<Equations, 3>>(Dirichlet{setup.hole}, setup.mesh);
              AderDGSolver<System, N, 3> solver{system, setup.mesh, boundaries, run.settings()};
              evolve(run, solver, setup);
            });
      });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("ringdown", "A black hole rings after a weak wave.", argc, argv, ringdown);
}
