// A neutron star that turns, moves, migrates or collapses, or two that collide. See docs/stars.md.
#include "support/balance.hpp"
#include "support/star_fate.hpp"

using namespace examples;

namespace {

struct StarRun {
  StarProblem problem;
  StarData data;
  WaveSettings waves;
  StarMesh plan;
  HorizonSettings horizons;
  bool is_calm;
  bool well_balanced;
  VacuumFilter filter;
  Z4c<> spacetime;
  HoleDrain drain;
};

template <class System, int Dim>
void evolve(Run& run, AnySolver<System, Dim>& solver, const StarRun& setup, const auto& start) {
  solver.regrid_every(1, setup.plan);
  WaveRecorder waves{run, solver, setup.waves};
  solver.initialize(start);
  record_table(run, setup.problem.matter);
  run.summary()["star"] = setup.data.measures;
  run.summary()["adm"]["mass"] = setup.data.mass;
  run.evolve(solver, [&] {
    const double lapse = record_star(run, solver, setup.problem, setup.plan.symmetry.copies());
    record_fate(run, solver, lapse, setup.plan, setup.data.mass, setup.horizons);
    record_matter(run, solver);
    record_troubled(run, solver);
    waves.record(solver);
  });
  const bool is_round = setup.problem.rotation.axis_ratio == 1 && !setup.problem.is_pair();
  record_collapse(run, waves, setup.data.mass, !is_round && !setup.waves.radii.empty());
}

template <int Dim, class Eos, class Equations>
void run_on(Run& run, const StarRun& setup, const Equations& equations, const auto& at_rest,
            const auto& start) {
  const Mesh<Dim> mesh = setup.plan.template mesh<Dim>(setup.plan.finest_level());
  const double unit = std::exp2(std::round(std::log2(setup.data.mass)));
  const double edge = setup.problem.separation / 2 + 2 * setup.data.radius;
  const double flight =
      setup.problem.is_pair() ? 0 : 24 * setup.data.radius * setup.problem.velocity;
  run.finish_parameters<Equations>(
      mesh, {.end_time = 500,
             .output_every = setup.is_calm ? 5 * unit : unit,
             .fields_stride = Dim == 2 ? 10 : 1000,
             .variables = {"rho", "alpha", "limited"},
             .fields_region = Box<3>{{-edge, -edge, std::min(flight, 0.0) - edge},
                                     {edge, edge, std::max(flight, 0.0) + edge}},
             .fields_level = setup.plan.level_for(setup.plan.star_reach)});
  dispatch_degree<Dim, double, Eos, std::min(max_degree, 2), std::min(max_degree, 4)>(
      run, [&]<int N>() {
        dispatch_balance(setup.well_balanced, equations, at_rest,
                         [&]<class System>(const System& system) {
                           Boundaries<Equations, Dim> boundaries{ConstraintPreserving{at_rest}};
                           setup.plan.symmetry.impose_on(boundaries);
                           AderDGSolver<System, N, Dim, HLL, SubcellLimiter<TVD<MC>>> solver{
                               system, mesh, boundaries, run.settings()};
                           evolve(run, solver, setup, start);
                         });
      });
}

template <int Scalars = 0, class Eos>
void run_with(Run& run, const StarRun& setup, const Eos& eos, const auto& at_rest,
              const auto& start) {
  const WithFluid<Z4c<>, Eos, Scalars> equations{eos, setup.filter, setup.spacetime, setup.drain};
  if (setup.plan.symmetry.has_axis) {
    run_on<2, Eos>(run, setup, Axisymmetric{equations}, at_rest, start);
  } else {
    run_on<3, Eos>(run, setup, equations, at_rest, start);
  }
}

StarRun read_star_run(Run& run) {
  Parameters& keys = run.parameters();
  const StarProblem problem = read_star_problem(keys);
  const StarData data = solve_star(problem);
  const double mass = data.mass;
  const bool is_calm =
      problem.is_at_rest() && data.is_stable && std::abs(problem.pressure_factor - 1) <= 0.005;
  const bool radiates =
      !is_calm && (problem.is_pair() || (problem.velocity == 0 && problem.rotation.axis_ratio < 1));
  const double sphere = std::round(std::max(30 * mass, problem.separation + 2 * data.radius));
  const WaveSettings waves =
      read_waves(keys, {.radii = radiates ? std::vector{sphere} : std::vector<double>{},
                        .max_l = 4,
                        .min_frequency = 0.05 / mass});
  const StarMesh plan = read_star_mesh(run, problem, data, is_calm, waves);
  const bool well_balanced = keys.get("well_balanced", is_calm, "keep the star at rest exactly");
  if (well_balanced && !problem.is_at_rest()) {
    throw InvalidInput(
        "well_balanced = true needs one star at rest: problem.velocity and problem.separation must "
        "be 0");
  }
  // The damping disturbs a star's balance unless it acts on the deviation. A hole needs it, and so
  // does a hot table, whose small errors stir a cold star.
  const bool damps_lightly = is_calm && !well_balanced && !problem.matter.hot;
  run.settings().mode_damping_speed =
      keys.get("mode_damping_speed", damps_lightly ? 0.03 : 0.25,
               "over a cell's width, the rate for its highest mode", at_least(0.0));
  run.settings().limiter = read_limiter(keys);
  const double rate = 1 / std::max(mass, data.radius / 8);
  return {problem,
          data,
          waves,
          plan,
          read_horizons(keys, {.max_l = plan.symmetry.has_axis ? 16 : 8}),
          is_calm,
          well_balanced,
          read_vacuum_filter(keys, VacuumFilter::for_density(100 * problem.rho_c)),
          Z4c<>{read_z4c(keys, {.kappa1 = 0.1 * rate,
                                .eta = rate,
                                .reduction_damping = rate,
                                .algebraic_damping = rate})},
          read_drain(keys, {.rate = 2 * rate})};
}

void star(Run& run) {
  const StarRun setup = read_star_run(run);
  const StellarMatter& matter = setup.problem.matter;
  const FirstSlice& slice = setup.data.slice;
  const double factor = setup.problem.pressure_factor;
  const auto squeeze = [factor](Primitive<double>& w, const Vector<double>&) { w.p *= factor; };
  // With heat, the scheme's own error would stir the outer layers of a calm star.
  const bool heats =
      matter.hot || run.parameters().get("eos.heats", !setup.is_calm || setup.well_balanced,
                                         "false keeps cold matter cold in shocks");
  if (matter.hot) {
    const auto at_rest = in_beta_equilibrium(slice, *matter.balance);
    run_with<1>(run, setup, *matter.hot, at_rest, perturbed_fluid(at_rest, squeeze));
  } else if (heats) {
    run_with(run, setup, matter.evolved, slice, perturbed_fluid(slice, squeeze));
  } else if (setup.well_balanced && factor != 1) {
    throw InvalidInput(
        "with eos.heats = false, problem.pressure_factor changes the matter itself, so "
        "well_balanced must be false");
  } else {
    run_with(run, setup, with_pressure_factor(matter.cold, factor), slice,
             perturbed_fluid(slice, squeeze));
  }
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("star", "A neutron star that turns, moves or collapses.", argc, argv, star,
                      "fine");
}
