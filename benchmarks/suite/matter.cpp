// Fluids, the limiter, and finite volumes.
#include "problems.hpp"

namespace benchmarks {
namespace {

template <class System>
void add_with_limiter(const std::string& name, const System& system) {
  auto problem = wave_problem<3>(system, 3);
  add_solver<AderDGSolver<System, 3, 3>>(name, problem);
  // The gauge wave squeezes the fluid to new extrema. A wide tolerance costs the same.
  problem.settings.limiter.size_tolerance = 0.1;
  add_step<AderDGSolver<System, 3, 3, HLL, SubcellLimiter<>>>(name + " limiter", problem);
}

/// A slow, cold fluid with a jump in every cell, so that the fluid of each is limited.
template <class System>
void add_all_limited(const std::string& name, const System& system) {
  const auto smooth = wave_problem<3>(system, 3, 8192);
  const auto layer = [cells = smooth.mesh.cells[0]](Primitive<double>& w, const Vector<double>& x) {
    const double jump = std::sin(2 * pi<double>() * cells * x[0] + 0.3) > 0 ? 30 : 1;
    w = {jump * w.rho, {0.003, 0.002, 0.001}, 1e-3 * jump * w.p};
  };
  add_step<AderDGSolver<System, 3, 3, HLL, SubcellLimiter<>>>(
      name + " all limited", Problem{system, perturbed_fluid(WaveWithFluid{}, layer), smooth.mesh});
}

const Suite matter([] {
  const auto filter = VacuumFilter::for_density(WaveWithFluid::density);
  using Coupled = EinsteinEuler<IdealGas, Harmonic>;
  const Coupled coupled{{}, filter, {.c = 1}};
  add_with_limiter("einstein-euler N=3", coupled);
  add_all_limited("einstein-euler N=3", coupled);
  add_with_limiter("flat euler N=3", RelativisticEuler<>{{}, filter});
  add_step<AderFVSolver<Wave, TVD<MC>, 3>>("z4 TVD", wave_problem<3>(wave_system, 0));
  add_step<AderFVSolver<Wave, AderWENO, 3>>("z4 ADER-WENO", wave_problem<3>(wave_system, 0));
  add_step<AderFVSolver<Coupled, TVD<MC>, 3>>("einstein-euler TVD", wave_problem<3>(coupled, 0));
  add_step<AderFVSolver<Coupled, AderWENO, 3>>("einstein-euler ADER-WENO",
                                               wave_problem<3>(coupled, 0));
});

}  // namespace
}  // namespace benchmarks
