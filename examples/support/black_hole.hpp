// What the two black-hole examples share: the solver, and the course of a run.
#pragma once

#include "balance.hpp"
#include "equator.hpp"
#include "hole_records.hpp"
#include "hole_setup.hpp"

namespace examples {

template <int Dim, class Real, class Hole>
void evolve(Run& run, AnySolver<HoleEquations, Dim, Real>& solver, const Hole& hole,
            const HoleSetup& setup) {
  if (!setup.well_balanced) {
    solver.initialize(hole);
  }
  const Fields<HoleEquations, Dim, Real> equilibrium = solver;
  set_initial_data(run, solver, hole, setup);
  const xt::xtensor<Real, 2> initial_Theta = solver.field(Z4Index::Theta);
  const auto output = [&] {
    record_constraints(run, solver, equilibrium);
    record_deviation(run, solver, equilibrium);
  };
  run.evolve(solver, output, [&] {
    if (setup.sponge_rate) {
      apply_sponge(solver, equilibrium, setup.sponge_rate);
    }
  });
  record_end(run, solver, equilibrium, initial_Theta, hole, setup);
}

template <class Real, int Dim, class Hole>
void evolve_hole(Run& run, const Mesh<Dim>& mesh, const Hole& hole, const HoleSetup& setup) {
  dispatch_degree<Dim, Real>(run, [&]<int N>() {
    dispatch_balance<Real>(setup.well_balanced, setup.equations, hole,
                           [&]<class System>(const System& system) {
                             using Solver = AderDGSolver<System, N, Dim, HLL, NoLimiter, Real>;
                             typename Solver::Boundaries boundaries{Dirichlet{hole}};
                             if (setup.mirror) {
                               boundaries.set(equator_side<Dim>, Mirror{});
                             }
                             Solver solver{system, mesh, boundaries, run.settings()};
                             report_excision(run, mesh, solver.mesh());
                             evolve(run, solver, hole, setup);
                           });
  });
}

}  // namespace examples
