// Evolves Bowen–York punctures with Z4c, in axisymmetry where they have it.
#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <vector>

#include "example.hpp"
#include "hole_mesh.hpp"
#include "merger_records.hpp"
#include "remembered.hpp"

namespace examples {

/// Single precision is for long orbits. Their error lies in space, since a puncture needs hundreds
/// of steps to cross a cell.
template <class Real>
using HolePredictor =
    std::conditional_t<std::is_same_v<Real, float>, CappedPredictor<2>, RungeKuttaPredictor>;

struct MovingHoles {
  Holes holes;
  HoleScales scales;
  BowenYorkSettings data;
  WaveSettings waves;
  HoleMesh plan;
  HorizonSettings horizons;
  double end_time;
};

template <class System, int Dim, class Real>
void evolve_moving_holes(Run& run, AnySolver<System, Dim, Real>& solver, const MovingHoles& setup,
                         const BowenYork& data) {
  follow_punctures(run, solver, setup.plan.balls, setup.plan.zones, setup.plan.following);
  WaveRecorder waves{run, solver, setup.waves};
  solver.initialize(Minkowski{});  // makes the mesh, without sampling the costly data on each level
  solver.initialize(data);
  record_adm(run, data);
  run.summary()["half_turn"] = solver.has_half_turn();
  run.evolve(solver, [&] {
    record_moving_holes(run, solver, setup.holes, setup.horizons);
    waves.record(solver);
  });
  record_remnant(run, waves, data);
}

/// A box that holds the holes, while their centre of mass flies until the end time.
inline Box<3> region_of_flight(const MovingHoles& setup) {
  double energy = 0;
  Vector<double> momentum{};
  for (const BowenYorkHole& hole : setup.holes) {
    energy += std::hypot(hole.mass, tensors::euclidean_length(hole.momentum));
    tensors::for_each_index([&](int d) { momentum[d] += hole.momentum[d]; });
  }
  const double extent = std::max(setup.scales.extent + 4 * setup.scales.unit,
                                 tensors::euclidean_length(momentum) / energy * setup.end_time / 4);
  Box<3> region{};
  tensors::for_each_index([&](int d) {
    const double flight = momentum[d] / energy * setup.end_time;
    region.lower[d] = std::min(flight, 0.0) - extent;
    region.upper[d] = std::max(flight, 0.0) + extent;
  });
  return region;
}

/// A plane gets frequent frames, with about 120 cells along the diagonal. A volume gets few.
inline RunDefaults output_defaults(const MovingHoles& setup) {
  const Box<3> region = region_of_flight(setup);
  const bool is_plane = setup.plan.symmetry.has_axis || setup.scales.is_orbit;
  const double cell_width = tensors::distance(region.lower, region.upper) / (is_plane ? 120 : 40);
  return {.end_time = setup.end_time,
          .output_every = (setup.waves.radii.empty() ? 5 : 1) * setup.scales.unit,
          .fields_stride = setup.scales.is_orbit ? 2 : (is_plane ? 10 : 1000),
          .variables = {"alpha"},
          .fields_region = region,
          .fields_level = setup.plan.level_for(cell_width * setup.plan.resolution),
          .fields_z = setup.scales.is_orbit ? std::optional(0.0) : std::nullopt};
}

template <int Dim, class Real, class System>
void run_moving_holes(Run& run, const System& system, const MovingHoles& setup) {
  const Mesh<Dim> mesh = setup.plan.mesh<Dim>(setup.plan.finest_level());
  run.finish_parameters<System>(mesh, output_defaults(setup));
  setup.plan.require_resolved(setup.holes, run.degree());
  dispatch_degree<Dim, Real, void, 1, std::min(max_degree, 5)>(run, [&]<int N>() {
    const BowenYork data{setup.holes, setup.data};
    Boundaries<System, Dim, Real> boundaries{
        ConstraintPreserving{Remembered<BowenYork, Real>{data}}};
    setup.plan.symmetry.impose_on(boundaries);
    AderDGSolver<System, N, Dim, HLL, NoLimiter, Real, HolePredictor<Real>> solver{
        system, mesh, boundaries, run.settings()};
    evolve_moving_holes(run, solver, setup, data);
  });
}

/// Declares the keys that follow from the holes, and runs. The defaults scale with the total mass,
/// in units of which the end time and the radii for waves are given. An orbit gets less mode
/// damping, which would drag on its punctures, and a small η, so that the slices stretch slowly.
inline void move_holes(Run& run, const Holes& holes, double end_time, std::vector<double> radii,
                       HoleMass masses = HoleMass::bare) {
  const HoleScales scales(holes);
  const double unit = scales.unit;
  const auto usually = [&](double in_orbit, double other) {
    return scales.is_orbit ? in_orbit : other;
  };
  for (double& radius : radii) {
    radius *= unit;
  }
  Parameters& keys = run.parameters();
  const double lapse_power = keys.get("problem.lapse_power", usually(1, 2),
                                      "of 1/psi, which is the initial lapse", above(0.0));
  const WaveSettings waves = read_waves(keys, {.radii = radii, .min_frequency = 0.05 / unit});
  const HoleMesh plan = read_hole_mesh(run, holes, scales, waves);
  const MovingHoles setup{
      holes,          scales, {.masses = masses, .lapse_power = lapse_power},
      waves,          plan,   read_horizons(keys, {.max_l = plan.symmetry.has_axis ? 16 : 8}),
      end_time * unit};
  const Z4c<> system{read_z4c(keys, {.kappa1 = 0.5 / unit,
                                     .mu = usually(0.75, 1),
                                     .eta = usually(0.5, 2) / unit,
                                     .reduction_damping = 1 / unit,
                                     .algebraic_damping = 1 / unit})};
  run.settings().mode_damping_speed =
      keys.get("mode_damping_speed", usually(0.0625, 0.25),
               "over a cell's width, the rate for its highest mode", at_least(0.0));
  if (plan.symmetry.has_axis) {
    run_moving_holes<2, double>(run, Axisymmetric{system}, setup);
  } else if (keys.get<std::string>("precision", scales.is_orbit ? "float" : "double",
                                   "of the numbers in 3D",
                                   one_of({"float", "double"})) == "float") {
    run_moving_holes<3, float>(run, system, setup);
  } else {
    run_moving_holes<3, double>(run, system, setup);
  }
}

}  // namespace examples
