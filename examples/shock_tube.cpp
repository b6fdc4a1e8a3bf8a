// A special-relativistic shock tube, against its exact solution.
#include "support/fluid.hpp"

using namespace examples;

namespace {

using System = RelativisticEuler<IdealGas>;
using Choices = Schemes<TVD<Minmod>, TVD<MC>, AderWENO, WENOZ>;

TubeState read_state(Parameters& parameters, const std::string& key,
                     const std::array<double, 3>& fallback) {
  const auto [rho, v, p] = read_array(parameters, key, fallback, "[rho, v, p]");
  return {rho, v, p};
}

/// Refines where D or E varies: a tube may start with a jump in only one of them.
struct JumpCriterion {
  double threshold;

  std::vector<Mark> operator()(const Fields<System, 1>& fields) const {
    const auto marks_of = [&](int v) {
      return GradientCriterion{[v](const auto& u) { return u[v]; }, threshold}(fields);
    };
    std::vector<Mark> marks = marks_of(System::density);
    const std::vector<Mark> of_energy = marks_of(System::energy);
    std::transform(marks.begin(), marks.end(), of_energy.begin(), marks.begin(),
                   [](Mark a, Mark b) { return std::max(a, b); });
    return marks;
  }
};

/// The star state is read midway between the left wave and the contact, if that is in the tube.
template <class Equations>
void record_end(Run& run, const Fields<Equations, 1>& fields, const RiemannProblem& exact,
                double interface) {
  const Equations& system = fields.system();
  record_profile(run, fields, exact, "rho", density_of(system));
  record_profile(run, fields, exact, "v", velocity_of(system));
  record_profile(run, fields, exact, "p", pressure_of(system));
  const TubeState star = exact.left_star();
  const double x = interface + fields.time() * (exact.wave_speeds()[1] + star.v) / 2;
  if (fields.mesh().lower[0] <= x && x <= fields.mesh().upper[0]) {
    const auto found = system.primitive(fields.evaluate({x, 0, 0}));
    run.summary()["star"] = {
        {"x", x}, {"p", found.p}, {"v", found.v[0]}, {"exact_p", star.p}, {"exact_v", star.v}};
  }
}

/// The variable E includes the rest mass, so it holds the rest only to the round-off of that.
bool is_lost_in_round_off(const TubeState& left, const TubeState& right) {
  const auto energy = [](const TubeState& side) { return side.p + side.rho * side.v * side.v; };
  const double share = std::max(energy(left), energy(right)) / std::max(left.rho, right.rho);
  return 0 < share && share < 1e-11;
}

template <class Equations>
void evolve(Run& run, AnySolver<Equations, 1>& solver, const RiemannProblem& exact,
            double interface) {
  solver.initialize(exact);
  run.evolve(solver, [&] {
    record_errors(run, solver, exact, "rho", density_of(solver.system()));
    record_matter(run, solver);
    record_troubled(run, solver);
  });
  record_end(run, solver, exact, interface);
}

void shock_tube(Run& run) {
  Parameters& parameters = run.parameters();
  const int degree = run.read_degree_or_zero(3);
  auto mesh =
      read_mesh<1>(parameters, {.lower = {0}, .upper = {1}, .cells = {degree == 0 ? 700 : 100}});
  const int regrid_steps = read_regrids(parameters, mesh);
  const JumpCriterion indicator{parameters.get(
      "refinement.threshold", 0.05, "of the variation of D or E near a cell", above(0.0))};
  const double interface = (mesh.lower[0] + mesh.upper[0]) / 2;
  const IdealGas gas{parameters.get("problem.gamma", 5.0 / 3, "adiabatic index")};
  const TubeState left = read_state(parameters, "problem.left", {10, 0, 40.0 / 3});
  const TubeState right = read_state(parameters, "problem.right", {1, 0, 1e-6});
  const RiemannProblem exact{gas, left, right, interface,
                             read_array(parameters, "problem.tangential", std::array{0.0, 0.0},
                                        "v_y on the left and the right")};
  const double densest = std::max(left.rho, right.rho);
  const System system{
      gas, read_vacuum_filter(parameters, VacuumFilter::for_density(densest > 0 ? densest : 1))};
  const std::string scheme = Choices::read(parameters, "mc");
  run.settings().limiter = read_limiter(parameters);
  // Once round-off has heated such a tube, its sound is faster than the data allow.
  const bool is_too_cold = is_lost_in_round_off(left, right);
  run.finish_parameters<System>(
      mesh, {.end_time = 0.4,
             .output_every = 0.01,
             .fields_stride = 5,
             .variables = {"rho", "v1", "p", "limited"},
             .health = {.step_fall = is_too_cold ? 10.0 : HealthSettings{}.step_fall}});
  run.settings().max_time_step = run.output_every();  // dust at rest has no speed at all
  if (is_too_cold) {
    run.warn(
        {0, "round_off",
         "the pressures are below 1e-11 of the density, and round-off will spoil them: raise "
         "them in problem.left and problem.right, which in so slow a flow only scales the time"});
  }

  dispatch_solver<System, 1, max_degree, HLLC, Choices>(run, scheme, [&]<class Solver>() {
    Solver solver{system, mesh, Outflow{}, run.settings()};
    if (regrid_steps > 0) {
      solver.regrid_every(regrid_steps, indicator);
    }
    evolve(run, solver, exact, interface);
  });
}

}  // namespace

int main(int argc, char** argv) {
  return run_and_plot("shock_tube", "A relativistic shock tube.", argc, argv, shock_tube);
}
