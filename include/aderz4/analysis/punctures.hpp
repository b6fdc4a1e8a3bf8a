// Punctures that move, and a mesh that follows them. See docs/punctures.md.
#pragma once

#include <aderz4/analysis/criteria.hpp>
#include <aderz4/analysis/interpolate.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/mesh/marks.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>

#include <cmath>
#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace aderz4 {

/// A ball in which the mesh has a level. Each coarser level reaches the refinement factor times as
/// far.
struct RefinedBall {
  Vector<double> centre;
  double radius;
  int level;
};

/// The marks that lead to a mesh with these balls. A cell is split once a ball reaches it, but
/// stays so until that is a quarter further away. So a ball that trembles does not change the mesh.
template <class System, int Dim, class Real>
std::vector<Mark> marks_around(const Fields<System, Dim, Real>& fields,
                               const std::vector<RefinedBall>& balls) {
  const Refinement<Dim>& refinement = fields.mesh().refinement;
  std::vector<Mark> marks(fields.cell_count(), Mark::coarsen);
  for (const auto& [centre, radius, level] : balls) {
    detail::require("the radius of a refined ball", radius, radius > 0, "positive");
    detail::require("the level of a refined ball", level,
                    0 <= level && level <= refinement.finest_level(),
                    "from 0 to refinement.max_level");
    for (int cell = 0; cell < fields.cell_count(); ++cell) {
      const int missing = level - fields.level(cell);
      const double gap = detail::distance_to(fields.bounds(cell), detail::in_mesh<System>(centre));
      // A ball that just touches a cell must not decide by round-off.
      const double reach = 0.999 * radius * std::pow(refinement.factor, missing);
      if (missing > 0 && gap < reach / refinement.factor) {
        marks[cell] = Mark::split;
      } else if (missing >= 0 && gap < 1.25 * reach && marks[cell] == Mark::coarsen) {
        marks[cell] = Mark::keep;
      }
    }
  }
  return marks;
}

/// Follows punctures, which move against the shift: dx/dt = −β(x). The shift points away from a
/// puncture, so errors die out. Update it every step or two.
class PunctureTracker {
 public:
  /// Starts from the punctures of the initial data.
  explicit PunctureTracker(std::vector<Vector<double>> positions = {})
      : positions_(std::move(positions)) {}

  /// The positions at the last update.
  const std::vector<Vector<double>>& positions() const { return positions_; }
  double time() const { return time_; }

  /// Moves the punctures to the time of the fields, by the trapezoidal rule. All ranks call it.
  template <concepts::HasSpacetime System, int Dim, class Real>
  requires concepts::FillsSpace<System, Dim>
  const std::vector<Vector<double>>& update(const Fields<System, Dim, Real>& fields) {
    const auto time = static_cast<double>(fields.time());
    if (velocities_.empty()) {
      velocities_ = velocities_at(fields, positions_);
    } else if (time != time_) {
      Points moved = positions_;
      Points velocities = velocities_;
      for (int pass = 0; pass < 4; ++pass) {
        for (std::size_t k = 0; k < 3 * moved.size(); ++k) {
          moved[k / 3][k % 3] =
              positions_[k / 3][k % 3] +
              (time - time_) / 2 * (velocities_[k / 3][k % 3] + velocities[k / 3][k % 3]);
        }
        velocities = velocities_at(fields, moved);
      }
      positions_ = moved;
      velocities_ = velocities;
    }
    time_ = time;
    return positions_;
  }

  /// All that it remembers, for a checkpoint.
  std::string save() const {
    detail::Bytes bytes;
    detail::pack(bytes, time_);
    detail::pack_list(bytes, positions_);
    detail::pack_list(bytes, velocities_);
    return bytes;
  }

  void load(const std::string& bytes) {
    detail::Unpacker parts(bytes);
    time_ = parts.take<double>();
    positions_ = parts.take_list<Points>();
    velocities_ = parts.take_list<Points>();
  }

 private:
  using Points = std::vector<Vector<double>>;

  /// The shift jumps between cells. So it is the mean over the corners of a tiny cube, which also
  /// keeps a puncture on a plane or an axis of symmetry.
  template <class System, int Dim, class Real>
  static Points velocities_at(const Fields<System, Dim, Real>& fields, const Points& points) {
    const auto& topology = fields.topology();
    const double half = 1e-3 * topology.template level_width<double>(topology.level_count() - 1, 0);
    const detail::NearbyMeans nearby(fields);
    std::vector<Points> shifts(8 * points.size());
    for (std::size_t k = 0; k < shifts.size(); ++k) {
      const auto x = detail::vector_of(
          [&](int d) { return points[k / 8][d] + ((k >> d) % 2 == 1 ? half : -half); });
      if (const auto u = detail::interpolate(nearby, x)) {
        shifts[k] = {detail::vector_of(
            [&](int i) { return static_cast<double>(adm_view<System>(*u).shift(i)); })};
      }
    }
    detail::share_rows(fields.communicator(), shifts);
    Points velocities(points.size());
    for (std::size_t k = 0; k < shifts.size(); ++k) {
      if (shifts[k].empty()) {
        detail::fail<Error>("the puncture at x = ", points[k / 8],
                            " has left the mesh at t = ", static_cast<double>(fields.time()));
      }
      detail::for_each_index([&](int i) { velocities[k / 8][i] -= shifts[k][0][i] / 8; });
    }
    for (std::size_t k = 0; k < 3 * points.size(); ++k) {
      double& speed = velocities[k / 3][k % 3];
      speed =
          std::abs(speed) < 1e3 * std::numeric_limits<Real>::epsilon() ? 0 : speed;  // round-off
    }
    return velocities;
  }

  double time_ = 0;
  Points positions_;
  Points velocities_;  // empty before the first update
};

}  // namespace aderz4
