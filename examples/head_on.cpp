// Two black holes fall together from rest, as moving punctures, and merge.
#include <algorithm>
#include <numeric>
#include <vector>

#include "support/puncture_setup.hpp"
#include "support/schemes.hpp"

using namespace examples;

namespace {

using System = Z4<OnePlusLog, GammaDriver>;

constexpr int max_puncture_degree = std::min(max_degree, 5);

/// The constraints count outside the horizons, and beyond the filter's reach of each puncture.
template <class Equations>
void record_holes(Run& run, const Fields<Equations, 3>& fields, const PunctureSetup& setup) {
  const auto& punctures = setup.holes.punctures;
  std::vector<Surface> guesses;
  guesses.reserve(punctures.size());
  for (const auto& [mass, position] : punctures) {
    guesses.push_back(Surface::sphere(position, mass));
  }
  const auto horizons = record_horizons(run, fields, guesses, setup.horizons);
  record_constraints(run, fields, [&](const Vector<double>& x) {
    const auto encloses = [&](const auto& surface) { return surface.encloses(x); };
    const auto is_near = [&](const Puncture& p) {
      return std::hypot(x[0] - p.position[0], x[1] - p.position[1], x[2] - p.position[2]) < p.mass;
    };
    return horizons.empty() ? std::none_of(punctures.begin(), punctures.end(), is_near)
                            : std::none_of(horizons.begin(), horizons.end(), encloses);
  });
}

template <class Boundaries>
Boundaries boundaries_of(const PunctureSetup& setup) {
  const auto outer =
      setup.sommerfeld ? Boundaries{Sommerfeld{Minkowski{}}} : Boundaries{Dirichlet{Minkowski{}}};
  return setup.octant ? with_mirrors(outer, setup.mesh) : outer;
}

template <class Equations>
void evolve(Run& run, AnySolver<Equations, 3>& solver, const PunctureSetup& setup) {
  if (setup.regrid_steps > 0) {
    solver.regrid_every(setup.regrid_steps, setup.criterion);
  }
  WaveRecorder waves{run, solver, setup.waves};
  solver.initialize(setup.holes);
  run.evolve(solver, [&] {
    record_holes(run, solver, setup);
    record_troubled(run, solver);
    waves.record(solver);
  });
  waves.finish();
}

void head_on(Run& run) {
  Parameters& parameters = run.parameters();
  const PunctureSetup setup = read_punctures(run);
  // The rates are those for the paper's total mass of 2, and scale with it.
  const auto& punctures = setup.holes.punctures;
  const double mass = std::accumulate(punctures.begin(), punctures.end(), 0.0,
                                      [](double sum, const Puncture& p) { return sum + p.mass; });
  const double rate = mass > 0 ? 2 / mass : 1;
  const System system{read_z4(
      parameters, run.preset<Z4Parameters>(
                      {.kappa1 = rate, .c = 1, .mu = 0, .eta = 0.5 * rate},
                      {.kappa1 = 0.2 * rate, .kappa2 = 0.2 * rate, .mu = 0, .eta = 2 * rate}))};
  const std::string scheme = UsualSchemes::read(parameters, "minmod");
  run.settings().limiter = read_limited_box(run, setup.holes);
  run.settings().mode_damping = parameters.get("mode_damping", run.preset(rate, 0.0),
                                               "the rate for the highest mode", at_least(0.0));
  run.finish_parameters<System>(setup.mesh, {.end_time = 20,
                                             .output_every = 1,
                                             .variables = {"alpha"},
                                             .fields_region = Box<3>{{-6, -6, -6}, {6, 6, 6}}});

  UsualSchemes::dispatch(scheme, [&]<class Scheme>() {
    dispatch_degree<3, double, Scheme, 1, max_puncture_degree>(run, [&]<int N>() {
      const auto boundaries = boundaries_of<Boundaries<System, 3>>(setup);
      AderDGSolver<System, N, 3, HLL, SubcellLimiter<Scheme>> solver{system, setup.mesh, boundaries,
                                                                     run.settings()};
      evolve(run, solver, setup);
    });
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("head_on", "The head-on collision of two black holes.", argc, argv, head_on);
}
