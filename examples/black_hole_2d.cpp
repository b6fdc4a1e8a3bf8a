// A perturbed black hole in the (r, θ) plane of Kerr–Schild coordinates returns to equilibrium.
#include <aderz4/quad.hpp>

#include "support/black_hole.hpp"

using namespace examples;

namespace {

/// From the point r = 4 on the equator.
double distance(const Vector<double>& x) {
  return std::hypot(x[0] * std::sin(x[1]) - 4, x[0] * std::cos(x[1]));
}

/// σ = rate (1 − ϑ/angle)⁴ at an angle ϑ from the axis. The sides that keep the axis out are no
/// physical boundary, and would turn a wave into a layer that sharpens with each finer mesh.
void read_sponge(Run& run, double mass, HoleSetup& setup) {
  Parameters& parameters = run.parameters();
  // A stored run that lacks the key had no sponge.
  const double rate = parameters.get("sponge.rate", run.is_restart() ? 0 : 10 / mass,
                                     "at which the axis absorbs the deviation", at_least(0.0));
  const double angle =
      parameters.get("sponge.angle", 0.75, "from the axis, at which that ends", above(0.0));
  if (rate > 0) {
    setup.sponge_rate = [=](const Vector<double>& x) {
      const double depth = std::max(1 - std::min(x[1], pi<double>() - x[1]) / angle, 0.0);
      return rate * (depth * depth) * (depth * depth);
    };
  }
}

void black_hole_2d(Run& run) {
  Parameters& parameters = run.parameters();
  const double delta = 0.1415926535;  // keeps the polar axis out
  const auto whole = read_mesh<2>(parameters, {.lower = {0.5, delta},
                                               .upper = {6, pi<double>() - delta},
                                               .cells = {run.preset(24, 80), run.preset(10, 40)}});
  const auto hole = read_hole<SpheroidalKerrSchild>(parameters);
  HoleSetup setup = read_setup(run, hole.mass, distance, 0, "r");
  read_sponge(run, hole.mass, setup);
  const auto mesh = setup.mirror ? half_beyond(pi<double>() / 2, whole) : whole;
  const auto precision =
      parameters.get<std::string>("precision", "double", "of the numbers",
                                  one_of({"float", "single", "double", "quad", "quadruple"}));
  run.finish_parameters<HoleEquations>(mesh, {.degree = 3,
                                              .end_time = run.preset(100.0, 1000.0),
                                              .output_every = run.preset(1.0, 2.0),
                                              .fields_stride = 10,
                                              .variables = {"alpha", "Theta"}});

  if (precision == "double") {
    evolve_hole<double>(run, mesh, hole, setup);
  } else if (precision.starts_with("quad")) {
    evolve_hole<Quad>(run, mesh, hole, setup);
  } else {
    evolve_hole<float>(run, mesh, hole, setup);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("black_hole_2d", "A perturbed, axisymmetric black hole.", argc, argv,
                      black_hole_2d);
}
