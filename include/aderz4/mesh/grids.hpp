// The uniform grid of each level of refinement, and the way between places in them.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/mesh/excision.hpp>
#include <aderz4/mesh/mesh.hpp>

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

namespace aderz4::detail {

template <int Dim>
struct Place {
  int level = 0;
  Index<Dim> index{};  ///< in the grid of its level

  bool operator==(const Place&) const = default;

  /// By level, and then along Morton's curve: the direction with the highest differing bit decides.
  bool operator<(const Place& other) const {
    int deciding = 0;
    unsigned highest = 0;
    for (int d = 0; d < Dim; ++d) {
      const auto differing = static_cast<unsigned>(index[d] ^ other.index[d]);
      if (!(differing < highest && differing < (differing ^ highest))) {
        deciding = d;
        highest = differing;
      }
    }
    return level == other.level ? index[deciding] < other.index[deciding] : level < other.level;
  }
};

/// The offset to the neighbour beyond a side.
template <int Dim>
constexpr Index<Dim> offset_to(int side) {
  Index<Dim> offset{};
  offset[side / 2] = side % 2 == 1 ? 1 : -1;
  return offset;
}

template <int Dim>
class Grids {
 public:
  /// With `has_seam`, a half turn about z joins the side x = 0 to itself.
  Grids(Mesh<Dim> mesh, const std::array<bool, Dim>& periodic, bool has_seam = false,
        int margin = 1)
      : mesh_(std::move(mesh)), periodic_(periodic), has_seam_(has_seam), margin_(margin) {
    validate(mesh_);
    excision_level_ = detail::excision_level(mesh_);
    excised_ = snap_excision(mesh_);
    if (has_seam) {
      validate_seam();
    }
  }

  const Mesh<Dim>& mesh() const { return mesh_; }
  bool is_periodic(int direction) const { return periodic_[direction]; }
  bool has_seam() const { return has_seam_; }
  /// No coarser cell lies within this many places of one that is split.
  int margin() const { return margin_; }
  int factor() const { return mesh_.refinement.factor; }
  /// The places of a level along an edge of level 0, and its steps in one of level 0.
  int scale(int level) const { return power(factor(), level); }
  int count(int level, int direction) const { return mesh_.cells[direction] * scale(level); }

  bool holds(const Place<Dim>& place) const {
    bool inside = true;
    for (int d = 0; d < Dim; ++d) {
      inside = inside && 0 <= place.index[d] && place.index[d] < count(place.level, d);
    }
    return inside;
  }

  /// The excision lies on the faces of this level.
  int excision_level() const { return excision_level_; }

  /// The places of a level that lie wholly in the excision or, with `or_cut`, partly.
  CellRange<Dim> excised(int level, bool or_cut = false) const {
    const int finer = scale(std::max(level - excision_level_, 0));
    const int coarser = scale(std::max(excision_level_ - level, 0));
    CellRange<Dim> range;
    for (int d = 0; d < Dim; ++d) {
      range.begin[d] = (excised_.begin[d] * finer + (or_cut ? 0 : coarser - 1)) / coarser;
      range.end[d] = std::max((excised_.end[d] * finer + (or_cut ? coarser - 1 : 0)) / coarser,
                              range.begin[d]);
    }
    return range;
  }

  bool is_excised(const Place<Dim>& place) const {
    return mesh_.excision && excised(place.level).contains(place.index);
  }

  Place<Dim> ancestor(Place<Dim> place, int level) const {
    for (int& index : place.index) {
      index /= scale(place.level - level);
    }
    return {level, place.index};
  }
  Place<Dim> parent(const Place<Dim>& place) const { return ancestor(place, place.level - 1); }

  /// Calls visit(child), with x fastest. With `from`, only for those that touch the neighbour from
  /// which that offset leads to the place.
  void for_each_child(const Place<Dim>& place, const auto& visit, Index<Dim> from = {}) const {
    Index<Dim> begin;
    Index<Dim> end;
    for (int d = 0; d < Dim; ++d) {
      begin[d] = place.index[d] * factor() + (from[d] < 0 ? factor() - 1 : 0);
      end[d] = begin[d] + (from[d] == 0 ? factor() : 1);
    }
    for_each_in_box(begin, end, [&](const Index<Dim>& index) {
      visit(Place<Dim>{place.level + 1, index});
    });
  }

  /// Nothing lies beyond a side that is not periodic.
  std::optional<Place<Dim>> shifted(Place<Dim> place, const Index<Dim>& offset) const {
    for (int d = 0; d < Dim; ++d) {
      const int places = count(place.level, d);
      const int unwrapped = place.index[d] + offset[d];
      place.index[d] = (unwrapped % places + places) % places;
      if (place.index[d] != unwrapped && !periodic_[d]) {
        return std::nullopt;
      }
    }
    return place;
  }

  /// Calls visit(place) for those of the same level within reach, itself too.
  void for_each_near(const Place<Dim>& centre, int reach, const auto& visit) const {
    for_each_in_box(uniform_index<Dim>(-reach), uniform_index<Dim>(reach + 1),
                    [&](const Index<Dim>& offset) {
                      if (const auto place = shifted(centre, offset)) {
                        visit(*place);
                      }
                    });
  }

  /// The place that lies across the seam from one that touches it.
  std::optional<Place<Dim>> across_seam(Place<Dim> place) const {
    if (!has_seam_ || place.index[0] != 0) {
      return std::nullopt;
    }
    place.index[y_axis] = count(place.level, y_axis) - 1 - place.index[y_axis];
    return place;
  }

  /// The places of a level whose inside a box in the mesh cuts: at least one.
  CellRange<Dim> cut_by(const RefinedBox<Dim>& box, int level) const {
    CellRange<Dim> range;
    for (int d = 0; d < Dim; ++d) {
      const auto at = [&](double x) {
        return (x - mesh_.lower[d]) / level_width<double>(level, d);
      };
      const int last = count(level, d) - 1;
      range.begin[d] = std::clamp(static_cast<int>(at(box.lower[d]) + face_slack), 0, last);
      range.end[d] = std::clamp(static_cast<int>(std::ceil(at(box.upper[d]) - face_slack)),
                                range.begin[d] + 1, last + 1);
    }
    return range;
  }

  template <class Real>
  Real level_width(int level, int direction) const {
    return (static_cast<Real>(mesh_.upper[direction]) - static_cast<Real>(mesh_.lower[direction])) /
           static_cast<Real>(count(level, direction));
  }

  /// The coordinate of the point at `fraction` of a place's width.
  template <class Real>
  ADERZ4_ONE_COPY Real coordinate(const Place<Dim>& place, int direction, Real fraction) const {
    return static_cast<Real>(mesh_.lower[direction]) +
           (static_cast<Real>(place.index[direction]) + fraction) *
               level_width<Real>(place.level, direction);
  }

  /// With zeros beyond the mesh's dimension.
  Box<3> bounds(const Place<Dim>& place) const {
    Box<3> box{};
    for (int d = 0; d < Dim; ++d) {
      const bool is_last = place.index[d] + 1 == count(place.level, d);
      box.lower[d] = coordinate(place, d, 0.0);
      box.upper[d] = is_last ? mesh_.upper[d] : coordinate(place, d, 1.0);
    }
    return box;
  }

  /// The place of a level that holds a point, or none inside the excision. A point on a face, to
  /// within the round-off of Real, belongs to either place.
  template <class Real>
  std::optional<Place<Dim>> place_at(const std::array<Real, 3>& x, int level) const {
    std::array<std::array<int, 2>, Dim> candidates{};
    for (int d = 0; d < Dim; ++d) {
      const double slack =
          4 *
          std::max<double>(DBL_EPSILON, static_cast<double>(std::numeric_limits<Real>::epsilon())) *
          std::max(std::abs(mesh_.lower[d]), std::abs(mesh_.upper[d]));
      const auto at = static_cast<double>(x[d]);
      if (!(mesh_.lower[d] - slack <= at && at <= mesh_.upper[d] + slack)) {
        throw InvalidInput(
            message("x = ", x, ": must lie in the mesh, from ", mesh_.lower, " to ", mesh_.upper));
      }
      for (const int above : {0, 1}) {
        const double cells_below =
            (at + (2 * above - 1) * slack - mesh_.lower[d]) / level_width<double>(level, d);
        candidates[d][above] = std::clamp(static_cast<int>(cells_below), 0, count(level, d) - 1);
      }
    }
    for (int corner = 0; corner < 1 << Dim; ++corner) {
      Place<Dim> place{level};
      for (int d = 0; d < Dim; ++d) {
        place.index[d] = candidates[d][(corner >> d) % 2];
      }
      if (!is_excised(place)) {
        return place;
      }
    }
    return std::nullopt;
  }

 private:
  static constexpr int y_axis = std::min(Dim - 1, 1);

  void validate_seam() const {
    if (Dim == 1 || mesh_.lower[0] != 0 || mesh_.lower[y_axis] != -mesh_.upper[y_axis]) {
      fail<InvalidInput>("mesh.lower = ", mesh_.lower, " and mesh.upper = ", mesh_.upper,
                         ": a HalfTurn needs x to start at 0, and y to be centred on 0");
    }
    if (mesh_.excision && excised_.begin[0] == 0 &&
        excised_.begin[y_axis] + excised_.end[y_axis] != count(excision_level_, y_axis)) {
      fail<InvalidInput>("the excision from ", mesh_.excision->lower, " to ", mesh_.excision->upper,
                         " reaches x = 0, so a HalfTurn needs it to be centred on y = 0");
    }
  }

  Mesh<Dim> mesh_;
  std::array<bool, Dim> periodic_;
  bool has_seam_;
  int margin_;
  int excision_level_ = 0;
  CellRange<Dim> excised_;  // at that level
};

}  // namespace aderz4::detail
