// A perturbed, excised black hole in Cartesian Kerr–Schild coordinates returns to equilibrium.
#include "support/black_hole.hpp"

using namespace examples;

namespace {

double distance(const Vector<double>& x) { return std::hypot(x[0] - 4, x[1], x[2]); }

/// The paper's boxes for a = 0, 0.5 and 0.99. Each serves up to its spin, and holds the ring.
Box<3> excision_for(const KerrSchild& hole) {
  const double spin = std::abs(hole.spin) / hole.mass;
  const double wide = hole.mass * (spin == 0 ? 0.5 : (spin <= 0.5 ? 1 : 1.6));
  const double high = hole.mass * 0.5;
  return {.lower = {-wide, -wide, -high}, .upper = {wide, wide, high}};
}

void black_hole_3d(Run& run) {
  Parameters& parameters = run.parameters();
  const auto hole = read_hole<KerrSchild>(parameters);
  const int cells = run.preset(12, 20);
  const auto whole = read_mesh<3>(parameters, {.lower = {-5, -5, -5},
                                               .upper = {5, 5, 5},
                                               .cells = {cells, cells, cells},
                                               .excision = excision_for(hole)});
  const HoleSetup setup = read_setup(run, hole.mass, distance, 2, "z");
  const auto mesh = setup.mirror ? half_beyond(0, whole) : whole;
  run.finish_parameters<HoleEquations>(mesh, {.degree = 3,
                                              .end_time = run.preset(10.0, 1000.0),
                                              .output_every = run.preset(0.5, 2.0),
                                              .fields_stride = 5,
                                              .variables = {"alpha", "Theta"}});

  evolve_hole<double>(run, mesh, hole, setup);
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("black_hole_3d", "A perturbed, excised Kerr black hole.", argc, argv,
                      black_hole_3d);
}
