// What a driver tells its run before the keys are finished.
#pragma once

#include <aderz4/analysis/health.hpp>
#include <aderz4/analysis/quantities.hpp>
#include <aderz4/core/box.hpp>
#include <aderz4/mesh/excision.hpp>
#include <aderz4/mesh/mesh.hpp>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace aderz4 {

/// A driver's defaults for the keys that every run has.
struct RunDefaults {
  int degree = 3;
  double end_time = 1;
  double output_every = 0.1;
  int fields_stride = 1;
  /// The quantities of the frames and the probes. If empty: the derived quantities, or else the
  /// variables.
  std::vector<std::string> variables{};
  /// The region of the frames, in space; the whole mesh if unset.
  std::optional<Box<3>> fields_region{};
  /// The level whose cells set the frames' pixels; the finest if unset.
  std::optional<int> fields_level{};
  /// If set, the frames of a mesh in 3D hold only the plane at this z.
  std::optional<double> fields_z{};
  HealthSettings health{};
};

namespace detail {

/// A system and a mesh of any dimension, as far as the keys for output depend on them.
struct Subject {
  std::vector<std::string> quantities;
  std::vector<std::string> usual_quantities;
  int dimension;
  int finest_level;
  Box<3> domain;
  std::optional<Box<3>> excision{};  ///< on the faces of cells
  bool is_axisymmetric = false;
  int factor = 2;  ///< of refinement

  /// The number of a probe's coordinates.
  int space_dimension() const { return is_axisymmetric ? 3 : dimension; }
};

template <class System, int Dim>
Subject subject_of(Mesh<Dim> mesh) {
  Subject subject{quantity_names<System>(), derived_names<System>(), Dim,
                  mesh.refinement.finest_level(), padded<Dim>({mesh.lower, mesh.upper})};
  subject.factor = mesh.refinement.factor;
  subject.is_axisymmetric = concepts::IsAxisymmetric<System>;
  if (subject.usual_quantities.empty()) {
    subject.usual_quantities.assign(System::variables.begin(), System::variables.end());
  }
  if (mesh.excision) {
    snap_excision(mesh);
    subject.excision = padded(*mesh.excision);
  }
  return subject;
}

}  // namespace detail
}  // namespace aderz4
