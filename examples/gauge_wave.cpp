// The gauge wave: flat space in coordinates that carry a nonlinear wave.
#include "support/plane_waves.hpp"

using namespace examples;

namespace {

using System = Z4<Harmonic, FrozenShift>;

GaugeWave read_wave(Parameters& parameters) {
  return {.amplitude = parameters.get("problem.amplitude", 0.1, "amplitude A",
                                      {"between -1 and 1, or the metric is not positive definite",
                                       [](double a) { return std::abs(a) < 1; }}),
          .wave_vector = read_array<3>(parameters, "problem.wave_vector", {1, 0, 0},
                                       "wavelengths per unit length"),
          .shift = read_array<3>(parameters, "problem.shift", {0, 0, 0}, "a constant shift")};
}

/// The box of unit length in x whose cells are cubes, as in each of the paper's runs.
template <int Dim>
Mesh<Dim> box_of_cubes(const std::vector<int>& cells) {
  Mesh<Dim> mesh{};
  for (int d = 0; d < Dim; ++d) {
    mesh.cells[d] = cells[d];
    mesh.upper[d] = 0.5 * cells[d] / cells[0];
    mesh.lower[d] = -mesh.upper[d];
  }
  return mesh;
}

template <int Dim>
void evolve(Run& run, const std::vector<int>& cells) {
  const auto mesh = read_bounds(run.parameters(), box_of_cubes<Dim>(cells));
  const GaugeWave wave = read_wave(run.parameters());
  const System system{read_z4(run.parameters(), {.c = 1})};
  run.finish_parameters<System>(
      mesh,
      {.degree = 3, .end_time = run.preset(10.0, 1000.0), .output_every = run.preset(0.5, 10.0)});
  require_whole_wavelengths(mesh, wave.wave_vector);

  dispatch_degree<Dim>(run, [&]<int N>() {
    AderDGSolver<System, N, Dim, HLL, NoLimiter> solver{system, mesh, Periodic{}, run.settings()};
    solver.initialize(wave);
    run.evolve(solver, [&] {
      record_errors(run, solver, wave, "alpha", lapse);
      record_constraints(run, solver);
    });
    record_profile(run, solver, wave, "alpha", lapse);
  });
}

void gauge_wave(Run& run) {
  const auto cells = read_cells(run.parameters(), {run.preset(40, 100), 4}, 1, 3);
  dispatch<1, 3>(static_cast<int>(cells.size()), [&]<int Dim>() { evolve<Dim>(run, cells); });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("gauge_wave", "A gauge wave in flat space, in 1D, 2D or 3D.", argc, argv,
                      gauge_wave);
}
