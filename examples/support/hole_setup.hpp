// The parameters and the initial data of a perturbed black hole.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <string>

#include "example.hpp"

namespace examples {

using HoleEquations = Z4<OnePlusLog, FrozenShift>;

/// The paper's Θ = A₀ exp(−½ d²/σ²), where d is the distance from a point at radius 4.
struct Perturbation {
  double amplitude;
  double width;
  bool widen;
  std::function<double(const Vector<double>&)> distance;
};

struct HoleSetup {
  HoleEquations equations;
  bool well_balanced;
  bool mirror;
  Perturbation perturbation;
  std::string import_file;
  bool hold_lapse;
  int cut_direction;  ///< of the profiles
  const char* cut_axis;
  std::function<double(const Vector<double>&)> sponge_rate{};  ///< empty without a sponge
};

template <class Hole>
Hole read_hole(Parameters& parameters) {
  return {.mass = parameters.get("problem.mass", 1.0, "mass M", above(0.0)),
          .spin = parameters.get("problem.spin", 0.0, "spin a = J/M, at most M in size")};
}

inline HoleSetup read_setup(Run& run, double mass, double (*distance)(const Vector<double>&),
                            int cut_direction, const char* cut_axis) {
  Parameters& parameters = run.parameters();
  run.settings().snapshots = 1;
  HoleSetup setup{
      .equations = HoleEquations{read_z4(
          parameters, {.kappa1 = 1 / mass, .kappa2 = 1 / mass, .reduction_damping = 1 / mass})},
      .well_balanced = parameters.get("well_balanced", true, "keep the hole exactly"),
      .mirror = parameters.get("mirror", false, "evolve only one side of the equator"),
      .perturbation = {parameters.get("problem.perturbation", 1e-3,
                                      "amplitude of the bump in Theta"),
                       parameters.get("problem.width", 0.2, "its width", above(0.0)),
                       parameters.get("problem.widen", true, "until a node has half its amplitude"),
                       distance},
      .import_file = parameters.get<std::string>(
          "import.file", "", "an HDF5 grid to start from, in place of the hole"),
      .hold_lapse =
          parameters.get("import.hold_lapse", true, "set K0 so that its lapse starts at rest"),
      .cut_direction = cut_direction,
      .cut_axis = cut_axis};
  if (setup.mirror && !setup.import_file.empty()) {
    throw InvalidInput("mirror = true: the data of import.file may have no such symmetry");
  }
  return setup;
}

/// A bump that falls between the nodes would decay without ever having been there.
template <int Dim, class Real>
double sampled_width(Run& run, const Fields<HoleEquations, Dim, Real>& fields,
                     const Perturbation& bump) {
  double nearest = std::numeric_limits<double>::max();
  for (int cell = 0; cell < fields.cell_count(); ++cell) {
    for (int node = 0; node < fields.nodes_per_cell(); ++node) {
      nearest = std::min(nearest, bump.distance(to_double(fields.position(cell, node))));
    }
  }
  const double needed = run.communicator().min(nearest) / std::sqrt(2 * std::log(2.0));
  if (bump.amplitude == 0 || needed <= bump.width) {
    return bump.width;
  }
  run.log() << "note: at a width of " << bump.width << ", no node has half of the perturbation; "
            << (bump.widen ? "it is widened to " : "that would need ") << needed << "\n";
  return bump.widen ? needed : bump.width;
}

/// The boundary and the equilibrium stay those of the hole, also with imported data. A restart
/// needs no such file.
template <int Dim, class Real, class Hole>
void set_initial_data(Run& run, Fields<HoleEquations, Dim, Real>& fields, const Hole& hole,
                      const HoleSetup& setup) {
  const Perturbation& bump = setup.perturbation;
  const double width = sampled_width(run, fields, bump);
  run.summary()["perturbation_width"] = width;
  const auto add_bump = [&](auto& u, const Vector<Real>& x) {
    const double reach = bump.distance(to_double(x)) / width;
    u[Z4Index::Theta] += static_cast<Real>(bump.amplitude * std::exp(-reach * reach / 2));
  };
  if (setup.import_file.empty() || run.is_restart()) {
    fields.initialize(perturbed(hole, add_bump));
  } else {
    const ImportedGrid grid{
        setup.import_file, {.hold_lapse = setup.hold_lapse}, run.communicator()};
    if (const auto doubt = grid.check()) {
      run.warn(*doubt);
    }
    fields.initialize(perturbed(grid, add_bump));
    record_import(run, fields);
  }
}

}  // namespace examples
