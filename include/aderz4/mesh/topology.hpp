// A mesh as lists of cells and faces, which is all that the scheme sees of it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/mesh/mesh.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace aderz4::detail {

inline constexpr int no_cell = -1;

template <int Dim>
struct Cell {
  std::array<int, Dim> index{};      ///< in the uniform grid of its level
  std::array<int, 2 * Dim> faces{};  ///< by Side
  int level = 0;                     ///< of refinement
  int owner = 0;                     ///< the rank that updates it
};

struct Face {
  std::array<int, 2> cells{};  ///< below and above it; no_cell outside the domain
  int direction = 0;
  int level = 0;
  int owner = 0;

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
  Topology(const Mesh<Dim>& mesh, const std::array<bool, Dim>& periodic) : mesh_(mesh) {
    validate(mesh);
    list_cells();
    for (int cell = 0; cell < cell_count(); ++cell) {
      for (int d = 0; d < Dim; ++d) {
        connect(cell, d, periodic[d]);
      }
    }
  }

  const Mesh<Dim>& mesh() const { return mesh_; }
  int cell_count() const { return static_cast<int>(cells_.size()); }
  const std::vector<Cell<Dim>>& cells() const { return cells_; }
  const std::vector<Face>& faces() const { return faces_; }

  template <class Real>
  Real width(int /*cell*/, int direction) const {
    return (static_cast<Real>(mesh_.upper[direction]) - static_cast<Real>(mesh_.lower[direction])) /
           static_cast<Real>(mesh_.cells[direction]);
  }

  /// The coordinate of the point at `fraction` of the cell's width.
  template <class Real>
  Real coordinate(int cell, int direction, Real fraction) const {
    return static_cast<Real>(mesh_.lower[direction]) +
           (static_cast<Real>(cells_[cell].index[direction]) + fraction) *
               width<Real>(cell, direction);
  }

  /// The cell that holds a point. A point on a face belongs to either cell.
  int locate(const std::array<double, 3>& x) const {
    std::array<int, Dim> index{};
    for (int d = 0; d < Dim; ++d) {
      if (!(mesh_.lower[d] <= x[d] && x[d] <= mesh_.upper[d])) {
        throw InvalidInput(
            message("x = ", x, ": must lie in the mesh, from ", mesh_.lower, " to ", mesh_.upper));
      }
      const double cells_below = (x[d] - mesh_.lower[d]) / width<double>(0, d);
      index[d] = std::min(static_cast<int>(cells_below), mesh_.cells[d] - 1);
    }
    return find(index);
  }

 private:
  void list_cells() {
    int count = 1;
    for (const int along : mesh_.cells) {
      count *= along;
    }
    cells_.resize(count);
    for (int cell = 0; cell < count; ++cell) {
      for (int d = 0, rest = cell; d < Dim; rest /= mesh_.cells[d++]) {
        cells_[cell].index[d] = rest % mesh_.cells[d];
      }
    }
    std::sort(cells_.begin(), cells_.end(),
              [](const auto& a, const auto& b) { return morton_less(a.index, b.index); });
  }

  int find(const std::array<int, Dim>& index) const {
    const auto found = std::partition_point(cells_.begin(), cells_.end(), [&](const auto& cell) {
      return morton_less(cell.index, index);
    });
    return static_cast<int>(found - cells_.begin());
  }

  /// Adds the face above the cell, and the one below if that is a boundary.
  void connect(int cell, int direction, bool periodic) {
    auto neighbour = cells_[cell].index;
    if (!periodic && neighbour[direction] == 0) {
      add_face(no_cell, cell, direction);
    }
    neighbour[direction] = (neighbour[direction] + 1) % mesh_.cells[direction];
    add_face(cell, periodic || neighbour[direction] > 0 ? find(neighbour) : no_cell, direction);
  }

  void add_face(int below, int above, int direction) {
    const int face = static_cast<int>(faces_.size());
    faces_.push_back({.cells = {below, above}, .direction = direction});
    if (below != no_cell) {
      cells_[below].faces[2 * direction + 1] = face;
    }
    if (above != no_cell) {
      cells_[above].faces[2 * direction] = face;
    }
  }

  Mesh<Dim> mesh_;
  std::vector<Cell<Dim>> cells_;
  std::vector<Face> faces_;
};

}  // namespace aderz4::detail
