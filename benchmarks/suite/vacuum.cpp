// Vacuum Z4 at N = 3, and what changes its cost.
#include "problems.hpp"

namespace benchmarks {
namespace {

void add_black_hole() {
  const Z4<> system{{.kappa1 = 1, .kappa2 = 1, .reduction_damping = 1}};
  const KerrSchild hole{.mass = 1, .spin = 0.5};
  const Mesh<3> mesh{{-8, -4, -4}, {8, 4, 4}, {16, 8, 8}, Box<3>{{-1, -1, -1}, {1, 1, 1}}};
  add_step<AderDGSolver<Z4<>, 3, 3>>(
      "hole N=3", Problem{system, with_noise(hole, 1e-6), mesh, Dirichlet{hole}});
  add_step<AderDGSolver<WellBalanced<Z4<>>, 3, 3>>(
      "hole N=3 well-balanced",
      Problem{WellBalanced<Z4<>>{system, hole}, with_noise(hole, 1e-6), mesh, Dirichlet{hole}});
}

/// Nested cubes, each half as wide as the last at the factor 2, and a third at 3.
Mesh<3> nested_cubes(int factor, int levels) {
  const int cells = factor == 2 ? 8 : 6;
  Mesh<3> mesh{{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}, {cells, cells, cells}, {}, {factor}};
  for (int level = 1; level <= levels; ++level) {
    const double half = 0.5 / std::pow(factor, level);
    mesh.refinement.boxes.push_back({{-half, -half, -half}, {half, half, half}, level});
  }
  return mesh;
}

void add_refined(int factor, int levels, int threads) {
  add_step<AderDGSolver<Wave, 3, 3>>(detail::message("z4 N=3 refined by ", factor, " to level ",
                                                     levels, threads > 1 ? " two threads" : ""),
                                     Problem{wave_system, GaugeWave{}, nested_cubes(factor, levels),
                                             Periodic{}, SolverSettings{.threads = threads}});
}

/// Splits a cube of cells in the middle of the finest level, and merges them again. The cost is by
/// regrid, and by node of the mesh without them.
void add_regrid(int edge) {
  add(detail::message("regrid/z4 N=3 splitting ", edge * edge * edge, " cells"), [edge] {
    Mesh<3> mesh = nested_cubes(2, 3);
    mesh.refinement.max_level = 4;
    const auto solver = std::make_shared<AderDGSolver<Wave, 3, 3>>(wave_system, mesh, Periodic{},
                                                                   SolverSettings{.threads = 1});
    solver->initialize(GaugeWave{});
    solver->step();
    const auto split = [edge](const Fields<Wave, 3>& fields, int cell) {
      const Vector<double> x = fields.position(cell, 0);
      const double distance = std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[2])});
      return distance < edge / 128.0 ? Mark::split : Mark::keep;
    };
    const auto merge = [](const Fields<Wave, 3>& /*fields*/, int /*cell*/) {
      return Mark::coarsen;
    };
    return Work{[=] {
                  solver->regrid(split);
                  solver->regrid(merge);
                },
                {{"nodes", 2 * solver->node_count()}}};
  });
}

const Suite vacuum([] {
  using Solver = AderDGSolver<Wave, 3, 3>;
  const auto usual = wave_problem<3>(wave_system, 3);
  add_solver<Solver>("z4 N=3", usual);

  auto larger = usual;
  larger.mesh.cells = {32, 16, 20};
  larger.mesh.upper[2] = 0.625;
  add_step<Solver>("z4 N=3 ten times the cells", larger);
  auto threaded = usual;
  threaded.settings.threads = 2;
  add_step<Solver>("z4 N=3 two threads", threaded);

  add_solver<AderDGSolver<Wave, 3, 3, HLL, NoLimiter, float>>("z4 N=3 float", usual);
  using Driven = Z4<Harmonic, GammaDriver>;
  add_solver<AderDGSolver<Driven, 3, 3>>("z4 N=3 Gamma driver",
                                         wave_problem<3>(Driven{{.c = 1}}, 3));
  add_solver<AderDGSolver<Z4c<>, 3, 3>>("z4c N=3", wave_problem<3>(Z4c<>{}, 3));
  add_black_hole();
  add_refined(2, 1, 1);
  add_refined(3, 1, 1);
  add_refined(2, 3, 1);
  add_refined(2, 3, 2);
  add_regrid(2);
  add_regrid(6);
});

}  // namespace
}  // namespace benchmarks
