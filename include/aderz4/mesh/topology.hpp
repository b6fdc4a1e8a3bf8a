// A mesh as lists of cells and faces, which is all that the scheme sees of it.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/mesh/grids.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/mesh/tree.hpp>

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

namespace aderz4::detail {

inline constexpr int no_cell = -1;

template <int Dim>
struct Cell : Place<Dim> {
  std::array<int, 2 * Dim> faces{};  ///< by Side
  int owner = 0;                     ///< the rank that updates it
};

/// What lies on the other side of a cell's face.
enum class Beyond { cell, boundary, excision, coarser, finer };

/// Each level has faces of its own, also where it meets another.
struct Face {
  std::array<int, 2> cells{};  ///< below and above it; no_cell unless it has the face's level
  int direction = 0;
  Beyond beyond = Beyond::cell;
  int link = 0;  ///< to the coarser cell, or the first of those to the finer cells
  int owner = 0;

  bool on_excision() const { return beyond == Beyond::excision; }
  bool on_boundary() const { return beyond == Beyond::boundary || on_excision(); }
  /// Of a face with one cell: that cell, and its side.
  int cell() const { return std::max(cells[0], cells[1]); }
  int side() const { return 2 * direction + (cells[1] == no_cell ? 1 : 0); }
};

/// Joins a cell to a coarser one. The links of a coarse face follow each other, with x fastest.
struct Link {
  int fine;
  int coarse;
  int side;  ///< of the fine cell
};

/// The cells are ordered by level and then along Morton's curve, so a range of them is compact.
template <int Dim>
class Topology : public Grids<Dim> {
 public:
  Topology(const Mesh<Dim>& mesh, const std::array<bool, Dim>& periodic)
      : Topology(Grids<Dim>(mesh, periodic), {}) {}

  Topology(const Grids<Dim>& grids, Splits<Dim> splits) : Grids<Dim>(grids) {
    for (const Place<Dim>& leaf : list_leaves(grids, std::move(splits))) {
      level_begin_.resize(leaf.level + 1, cell_count());
      cells_.push_back({leaf});
    }
    level_begin_.push_back(cell_count());
    for (int cell = 0; cell < cell_count(); ++cell) {
      for (int side = 0; side < 2 * Dim; ++side) {
        connect(cell, side);
      }
    }
    for (std::size_t link = 0; link < links_.size(); ++link) {
      faces_[cells_[links_[link].fine].faces[links_[link].side]].link = static_cast<int>(link);
    }
  }

  int cell_count() const { return static_cast<int>(cells_.size()); }
  const std::vector<Cell<Dim>>& cells() const { return cells_; }
  const std::vector<Face>& faces() const { return faces_; }
  const std::vector<Link>& links() const { return links_; }
  const Face& face(int cell, int side) const { return faces_[cells_[cell].faces[side]]; }

  /// Up to the finest that has cells. A coarser one may have none.
  int level_count() const { return static_cast<int>(level_begin_.size()) - 1; }
  int level_begin(int level) const { return level_begin_[level]; }
  int level_end(int level) const { return level_begin_[level + 1]; }
  int links_per_face() const { return power(this->factor(), Dim - 1); }

  bool has_cells_of(const Topology& other) const {
    return std::equal(cells_.begin(), cells_.end(), other.cells_.begin(), other.cells_.end());
  }

  CellCounts counts() const {
    const auto on_boundary =
        std::count_if(faces_.begin(), faces_.end(), [](const Face& f) { return f.on_boundary(); });
    return {1.0 * cell_count(), static_cast<double>(on_boundary),
            static_cast<double>(links_.size())};
  }

  /// The cell at this place, or no_cell.
  int find(const Place<Dim>& place) const {
    const auto found = std::lower_bound(cells_.begin(), cells_.end(), place);
    return found != cells_.end() && *found == place ? static_cast<int>(found - cells_.begin())
                                                    : no_cell;
  }

  /// The cell that holds all of a place, or no_cell if that is split or excised.
  int covering(const Place<Dim>& place) const {
    const int cell = find(place);
    return cell != no_cell || place.level == 0 ? cell : covering(this->parent(place));
  }

  /// The cell of the same level beyond a side, or no_cell.
  int across(int cell, int side) const { return face(cell, side).cells[side % 2]; }

  bool meets_finer(int cell) const {
    return std::any_of(cells_[cell].faces.begin(), cells_[cell].faces.end(),
                       [&](int f) { return faces_[f].beyond == Beyond::finer; });
  }

  /// Whether a sweep through the cells in their order has both of a face's cells from here on.
  bool completes_face(int cell, int side) const {
    const int other = across(cell, side);
    return other < cell || (other == cell && side % 2 == 1);
  }

  /// Calls visit(other) for the cells that touch a cell at an offset of at most 1 each way.
  void for_each_neighbour(int cell, const Index<Dim>& offset, const auto& visit) const {
    const auto place = this->shifted(cells_[cell], offset);
    if (!place || this->is_excised(*place)) {
      return;
    }
    if (const int other = covering(*place); other != no_cell) {
      visit(other);
    } else {
      this->for_each_child(
          *place, [&](const Place<Dim>& child) { visit(find(child)); }, offset);
    }
  }

  /// The same at every offset, which includes the cell itself.
  void for_each_neighbour(int cell, const auto& visit) const {
    for_each_offset<Dim>(
        [&](const Index<Dim>& offset) { for_each_neighbour(cell, offset, visit); });
  }

  template <class Real>
  Real width(int cell, int direction) const {
    return this->template level_width<Real>(cells_[cell].level, direction);
  }

  double volume(int cell) const {
    double product = 1;
    for (int d = 0; d < Dim; ++d) {
      product *= width<double>(cell, d);
    }
    return product;
  }

  /// The coordinate of the point at `fraction` of the cell's width.
  template <class Real>
  ADERZ4_ONE_COPY Real coordinate(int cell, int direction, Real fraction) const {
    return static_cast<Real>(this->mesh().lower[direction]) +
           (static_cast<Real>(cells_[cell].index[direction]) + fraction) *
               width<Real>(cell, direction);
  }

  /// The inverse of `coordinate`.
  template <class Real>
  Real fraction(int cell, int direction, const Real& x) const {
    return (x - coordinate(cell, direction, Real{0})) / width<Real>(cell, direction);
  }

  /// The cell's extent, with zeros beyond the mesh's dimension.
  Box<3> bounds(int cell) const {
    Box<3> box{};
    for (int d = 0; d < Dim; ++d) {
      const bool is_last = cells_[cell].index[d] + 1 == this->count(cells_[cell].level, d);
      box.lower[d] = coordinate(cell, d, 0.0);
      box.upper[d] = is_last ? this->mesh().upper[d] : coordinate(cell, d, 1.0);
    }
    return box;
  }

  /// The cell that holds a point, or no_cell inside the excision. A point on a face, to within the
  /// round-off of Real, belongs to either cell.
  template <class Real>
  int locate(const std::array<Real, 3>& x) const {
    const Mesh<Dim>& box = this->mesh();
    const int finest = level_count() - 1;
    std::array<std::array<int, 2>, Dim> candidates{};
    for (int d = 0; d < Dim; ++d) {
      const double slack =
          4 *
          std::max<double>(DBL_EPSILON, static_cast<double>(std::numeric_limits<Real>::epsilon())) *
          std::max(std::abs(box.lower[d]), std::abs(box.upper[d]));
      const auto at = static_cast<double>(x[d]);
      if (!(box.lower[d] - slack <= at && at <= box.upper[d] + slack)) {
        throw InvalidInput(
            message("x = ", x, ": must lie in the mesh, from ", box.lower, " to ", box.upper));
      }
      for (const int above : {0, 1}) {
        const double cells_below = (at + (2 * above - 1) * slack - box.lower[d]) /
                                   this->template level_width<double>(finest, d);
        candidates[d][above] =
            std::clamp(static_cast<int>(cells_below), 0, this->count(finest, d) - 1);
      }
    }
    int cell = no_cell;
    for (int corner = 0; corner < 1 << Dim && cell == no_cell; ++corner) {
      Place<Dim> place{finest};
      for (int d = 0; d < Dim; ++d) {
        place.index[d] = candidates[d][(corner >> d) % 2];
      }
      cell = covering(place);
    }
    return cell;
  }

 private:
  /// A face between two cells is added by the lower one.
  void connect(int cell, int side) {
    Index<Dim> offset{};
    offset[side / 2] = side % 2 == 1 ? 1 : -1;
    const auto place = this->shifted(cells_[cell], offset);
    const int other = place ? covering(*place) : no_cell;
    Face added{.cells = {no_cell, no_cell}, .direction = side / 2};
    added.cells[1 - side % 2] = cell;
    if (!place || this->is_excised(*place)) {
      added.beyond = place ? Beyond::excision : Beyond::boundary;
    } else if (other == no_cell) {
      added.beyond = Beyond::finer;
      added.link = static_cast<int>(links_.size());
      for_each_neighbour(cell, offset, [&](int fine) { links_.push_back({fine, cell, side ^ 1}); });
    } else if (cells_[other].level < place->level) {
      added.beyond = Beyond::coarser;
    } else if (side % 2 == 1) {
      added.cells[1] = other;
      cells_[other].faces[side ^ 1] = static_cast<int>(faces_.size());
    } else {
      return;
    }
    cells_[cell].faces[side] = static_cast<int>(faces_.size());
    faces_.push_back(added);
  }

  std::vector<Cell<Dim>> cells_;
  std::vector<Face> faces_;
  std::vector<Link> links_;
  std::vector<int> level_begin_;
};

}  // namespace aderz4::detail
