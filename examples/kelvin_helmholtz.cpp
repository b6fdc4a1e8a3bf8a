// A relativistic shear layer rolls up, on a mesh that follows the dye that it carries.
#include "support/fluid.hpp"
#include "support/shear_layer.hpp"

using namespace examples;

namespace {

using System = RelativisticEuler<IdealGas, /*Scalars=*/1>;
using Choices = Schemes<TVD<MC>, WENOZ>;

constexpr int highest_degree = std::min(max_degree, 3);

double dye_in(const StateOf<System, double>& u) {
  return u[System::scalar(0)] / u[System::density];
}

void record_layer(Run& run, const Fields<System, 2>& fields) {
  const double energy =
      integral(fields, [](const auto& u) { return std::pow(u[System::momentum(1)], 2); });
  run.record("growth", {{"time", fields.time()}, {"amplitude", std::sqrt(energy)}});
  const Extrema dye = extrema(fields, dye_in);
  auto& summary = run.summary()["dye"];
  summary.emplace("min", dye.min);
  summary["min"] = std::min(summary.value("min", dye.min), dye.min);
  summary["max"] = std::max(summary.value("max", dye.max), dye.max);
}

/// The mode is measured while it grows from 50 to 500 times the first wave. By then it has outgrown
/// the sound in that wave, and is still linear.
void record_growth(Run& run, double of_theory) {
  const std::vector<double> times = run.column("growth", "time");
  const std::vector<double> sizes = run.column("growth", "amplitude");
  const auto first_above = [&](double factor) {
    return std::find_if(sizes.begin(), sizes.end(),
                        [&](double size) { return size > factor * sizes[0]; }) -
           sizes.begin();
  };
  run.summary()["growth"]["linear_theory"] = of_theory;
  if (const auto from = first_above(50), to = first_above(500);
      from < to && to < std::ssize(sizes)) {
    run.summary()["growth"]["rate"] = std::log(sizes[to] / sizes[from]) / (times[to] - times[from]);
  }
}

ShearLayer read_layer(Parameters& parameters, const Mesh<2>& mesh) {
  ShearLayer layer{.wavenumber = 2 * pi<double>() / (mesh.upper[0] - mesh.lower[0])};
  layer.gas.gamma = parameters.get("problem.gamma", layer.gas.gamma, "adiabatic index");
  layer.pressure =
      parameters.get("problem.pressure", layer.pressure, "at a density of 1", above(0.0));
  layer.speed = parameters.get("problem.speed", layer.speed, "of each half");
  layer.thickness =
      parameters.get("problem.thickness", layer.thickness, "a in tanh(y/a)", above(0.0));
  layer.amplitude =
      parameters.get("problem.perturbation", layer.amplitude, "of the wave in v_y", above(0.0));
  if (mesh.lower[1] != -mesh.upper[1]) {
    throw InvalidInput(detail::message("mesh.lower = ", mesh.lower,
                                       " and mesh.upper = ", mesh.upper,
                                       ": the walls must be equally far from the layer at y = 0"));
  }
  return layer;
}

void kelvin_helmholtz(Run& run) {
  Parameters& parameters = run.parameters();
  const int degree = run.read_degree_or_zero(0, highest_degree);
  const int cells = run.preset(48, 96) / (degree + 1);
  auto mesh = read_mesh<2>(parameters, {.lower = {0, -0.5},
                                        .upper = {1, 0.5},
                                        .cells = {cells, cells},
                                        .refinement = {.max_level = 1}});
  const int regrid_steps = read_regrids(parameters, mesh, 8);
  const GradientCriterion indicator{
      dye_in, parameters.get("refinement.threshold", 0.05,
                             "of the variation of the dye near a cell", above(0.0))};
  const ShearLayer layer = read_layer(parameters, mesh);
  const System system{layer.gas, read_vacuum_filter(parameters, VacuumFilter::for_density(1))};
  const std::string scheme = Choices::read(parameters, "wenoz");
  run.settings().limiter = read_limiter(parameters);
  run.finish_parameters<System>(mesh, {.end_time = 18,
                                       .output_every = 0.25,
                                       .fields_stride = 8,
                                       .variables = {"X1", "rho", "v1", "v2"}});

  dispatch_solver<System, 2, highest_degree, HLLC, Choices>(run, scheme, [&]<class Solver>() {
    Boundaries<System, 2> boundaries{Periodic{}};
    boundaries.set(Side::y_lower, Mirror{}).set(Side::y_upper, Mirror{});
    Solver own{system, mesh, boundaries, run.settings()};
    AnySolver<System, 2>& solver = own;
    if (regrid_steps > 0) {
      solver.regrid_every(regrid_steps, indicator);
    }
    solver.initialize(layer);
    run.evolve(solver, [&] {
      record_layer(run, solver);
      record_matter(run, solver);
    });
  });
  record_growth(run, layer.growth_rate(mesh.upper[1]));
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("kelvin_helmholtz", "A shear layer that rolls up.", argc, argv,
                      kelvin_helmholtz, "fine");
}
