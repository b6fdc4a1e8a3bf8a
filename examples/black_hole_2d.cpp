// A perturbed black hole in the (r, θ) plane of Kerr–Schild coordinates returns to equilibrium.
#include <aderz4/quad.hpp>

#include "support/black_hole.hpp"

using namespace examples;

namespace {

/// From the point r = 4 on the equator.
double distance(const Vector<double>& x) {
  return std::hypot(x[0] * std::sin(x[1]) - 4, x[0] * std::cos(x[1]));
}

void black_hole_2d(Run& run) {
  Parameters& parameters = run.parameters();
  const double delta = 0.1415926535;  // keeps the polar axis out
  const auto mesh = read_mesh<2>(parameters, {.lower = {0.5, delta},
                                              .upper = {6, pi<double>() - delta},
                                              .cells = {run.preset(24, 80), run.preset(10, 40)}});
  const auto hole = read_hole<SpheroidalKerrSchild>(parameters);
  const HoleSetup setup = read_setup(run, hole.mass, distance, 0, "r");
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
