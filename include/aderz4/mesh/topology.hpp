// A mesh as lists of cells and faces, which is all that the scheme sees of it.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/mesh/excision.hpp>
#include <aderz4/mesh/mesh.hpp>

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>
#include <limits>
#include <vector>

namespace aderz4::detail {

inline constexpr int no_cell = -1;

/// Faces are counted in an int, and a cell has six.
inline constexpr int max_cells = 1 << 28;

template <int Dim>
struct Cell {
  std::array<int, Dim> index{};      ///< in the uniform grid of its level
  std::array<int, 2 * Dim> faces{};  ///< by Side
  int level = 0;                     ///< of refinement
  int owner = 0;                     ///< the rank that updates it
};

struct Face {
  std::array<int, 2>
      cells{};  ///< below and above it; no_cell outside the domain or in the excision
  int direction = 0;
  int level = 0;
  int owner = 0;
  bool on_excision = false;

  bool on_boundary() const { return cells[0] == no_cell || cells[1] == no_cell; }
};

/// The order of Morton's space-filling curve: the direction with the highest differing bit decides.
template <std::size_t Dim>
bool morton_less(const std::array<int, Dim>& a, const std::array<int, Dim>& b) {
  std::size_t deciding = 0;
  unsigned highest = 0;
  for (std::size_t d = 0; d < Dim; ++d) {
    const unsigned differing = static_cast<unsigned>(a[d]) ^ static_cast<unsigned>(b[d]);
    if (!(differing < highest && differing < (differing ^ highest))) {
      deciding = d;
      highest = differing;
    }
  }
  return a[deciding] < b[deciding];
}

/// The cells are in Morton order, so that a range of them is compact in space.
template <int Dim>
class Topology {
 public:
  Topology(const Mesh<Dim>& mesh, const std::array<bool, Dim>& periodic)
      : mesh_(mesh), periodic_(periodic) {
    validate(mesh);
    excised_ = snap_excision(mesh_);
    list_cells();
    for (int cell = 0; cell < cell_count(); ++cell) {
      for (int d = 0; d < Dim; ++d) {
        connect(cell, d, periodic[d]);
      }
    }
  }

  const Mesh<Dim>& mesh() const { return mesh_; }
  bool is_periodic(int direction) const { return periodic_[direction]; }
  int cell_count() const { return static_cast<int>(cells_.size()); }
  const std::vector<Cell<Dim>>& cells() const { return cells_; }
  const std::vector<Face>& faces() const { return faces_; }

  const CellRange<Dim>& excised() const { return excised_; }

  /// The cell with this index, which must exist.
  int find(const std::array<int, Dim>& index) const {
    const auto found = std::partition_point(cells_.begin(), cells_.end(), [&](const auto& cell) {
      return morton_less(cell.index, index);
    });
    return static_cast<int>(found - cells_.begin());
  }

  /// The cell beyond a side, or no_cell.
  int across(int cell, int side) const { return faces_[cells_[cell].faces[side]].cells[side % 2]; }

  /// Whether a sweep through the cells in their order has both of a face's cells from here on.
  bool completes_face(int cell, int side) const {
    const int other = across(cell, side);
    return other < cell || (other == cell && side % 2 == 1);
  }

  /// The cell at an offset of at most 1 in each direction, or no_cell.
  int neighbour(int cell, const std::array<int, Dim>& offset) const {
    auto index = cells_[cell].index;
    for (int d = 0; d < Dim; ++d) {
      const int unwrapped = index[d] + offset[d];
      index[d] = (unwrapped + mesh_.cells[d]) % mesh_.cells[d];
      if (index[d] != unwrapped && !periodic_[d]) {
        return no_cell;
      }
    }
    return excised_.contains(index) ? no_cell : find(index);
  }

  template <class Real>
  Real width(int /*cell*/, int direction) const {
    return (static_cast<Real>(mesh_.upper[direction]) - static_cast<Real>(mesh_.lower[direction])) /
           static_cast<Real>(mesh_.cells[direction]);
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
    return static_cast<Real>(mesh_.lower[direction]) +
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
      box.lower[d] = coordinate(cell, d, 0.0);
      box.upper[d] =
          cells_[cell].index[d] + 1 == mesh_.cells[d] ? mesh_.upper[d] : coordinate(cell, d, 1.0);
    }
    return box;
  }

  /// The cell that holds a point, or no_cell inside the excision. A point on a face, to within the
  /// round-off of Real, belongs to either cell.
  template <class Real>
  int locate(const std::array<Real, 3>& x) const {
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
            (at + (2 * above - 1) * slack - mesh_.lower[d]) / width<double>(0, d);
        candidates[d][above] = std::clamp(static_cast<int>(cells_below), 0, mesh_.cells[d] - 1);
      }
    }
    for (int corner = 0; corner < 1 << Dim; ++corner) {
      std::array<int, Dim> index{};
      for (int d = 0; d < Dim; ++d) {
        index[d] = candidates[d][(corner >> d) % 2];
      }
      if (!excised_.contains(index)) {
        return find(index);
      }
    }
    return no_cell;
  }

 private:
  void list_cells() {
    double count = 1;
    for (const int along : mesh_.cells) {
      count *= along;
    }
    if (count > max_cells) {
      throw InvalidInput(
          message("mesh.cells = ", mesh_.cells, ": must be at most ", max_cells, " cells in all"));
    }
    for (int number = 0; number < count; ++number) {
      Cell<Dim> cell;
      for (int d = 0, rest = number; d < Dim; rest /= mesh_.cells[d++]) {
        cell.index[d] = rest % mesh_.cells[d];
      }
      if (!excised_.contains(cell.index)) {
        cells_.push_back(cell);
      }
    }
    std::sort(cells_.begin(), cells_.end(),
              [](const auto& a, const auto& b) { return morton_less(a.index, b.index); });
  }

  /// Adds the face above the cell, and the one below if no cell lies there.
  void connect(int cell, int direction, bool periodic) {
    const int count = mesh_.cells[direction];
    for (const int step : {-1, 1}) {
      auto index = cells_[cell].index;
      const bool leaves =
          !periodic && (index[direction] + step < 0 || index[direction] + step == count);
      index[direction] = (index[direction] + step + count) % count;
      const bool excised = !leaves && excised_.contains(index);
      if (step > 0) {
        add_face(cell, leaves || excised ? no_cell : find(index), direction, excised);
      } else if (leaves || excised) {
        add_face(no_cell, cell, direction, excised);
      }
    }
  }

  void add_face(int below, int above, int direction, bool on_excision) {
    const int face = static_cast<int>(faces_.size());
    faces_.push_back({.cells = {below, above}, .direction = direction, .on_excision = on_excision});
    if (below != no_cell) {
      cells_[below].faces[2 * direction + 1] = face;
    }
    if (above != no_cell) {
      cells_[above].faces[2 * direction] = face;
    }
  }

  Mesh<Dim> mesh_;
  std::array<bool, Dim> periodic_;
  CellRange<Dim> excised_;
  std::vector<Cell<Dim>> cells_;
  std::vector<Face> faces_;
};

}  // namespace aderz4::detail
