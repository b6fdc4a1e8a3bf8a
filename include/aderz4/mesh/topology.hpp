// A rank's part of a mesh as lists of cells and faces, which is all that the scheme sees of it.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/mesh/grids.hpp>
#include <aderz4/mesh/mesh.hpp>
#include <aderz4/mesh/partition.hpp>
#include <aderz4/mesh/tree.hpp>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

namespace aderz4::detail {

inline constexpr int no_cell = -1;
inline constexpr int no_face = -1;

template <int Dim>
struct Cell : Place<Dim> {
  /// By Side. A ghost has only those that it shares with an own cell.
  std::array<int, 2 * Dim> faces = uniform_index<2 * Dim>(no_face);
  int owner = 0;  ///< the rank that updates it
};

/// What lies on the other side of a cell's face.
enum class Beyond { cell, boundary, excision, coarser, finer, seam };

/// Each level has faces of its own, also where it meets another.
struct Face {
  std::array<int, 2> cells{};  ///< below and above it; no_cell unless it has the face's level
  int direction = 0;
  Beyond beyond = Beyond::cell;
  int link = 0;  ///< to the coarser cell, or the first of those to the finer cells

  bool on_excision() const { return beyond == Beyond::excision; }
  bool on_boundary() const { return beyond == Beyond::boundary || on_excision(); }
  /// The cell of a face that has only one, and its side.
  int cell() const { return std::max(cells[0], cells[1]); }
  int side() const { return 2 * direction + (cells[1] == no_cell ? 1 : 0); }
};

/// Joins a cell to a coarser one. The links of a coarse face follow each other, with x fastest.
struct Link {
  int fine;  ///< may be no_cell, if the coarse cell is a ghost
  int coarse;
  int side;  ///< of the fine cell
};

/// The rank's own cells are ordered by level and then along Morton's curve, so a range of them is
/// compact. The ghosts follow in the same order: the cells of other ranks that its own can read.
/// Links are ordered by level too, so a change of the fine levels renumbers no coarser one.
template <int Dim>
class Topology : public Tree<Dim> {
 public:
  Topology(const Mesh<Dim>& mesh, const std::array<bool, Dim>& periodic)
      : Topology(Tree<Dim>({mesh, periodic})) {}

  explicit Topology(Tree<Dim> tree, Partition<Dim> partition = {}, int rank = 0, int reach = 1)
      : Tree<Dim>(std::move(tree)), partition_(std::move(partition)) {
    for (int level = 0; level < this->level_count(); ++level) {
      this->for_each_leaf(level, [&](const Place<Dim>& leaf) {
        if (partition_.owner(leaf) == rank) {
          cells_.emplace_back(Cell<Dim>{leaf}).owner = rank;
        }
      });
      level_begin_.push_back(static_cast<int>(cells_.size()));
    }
    std::sort(cells_.begin(), cells_.end());
    if (partition_.ranks() > 1) {
      add_ghosts(reach);
    }
    for (int level = 0; level < this->level_count(); ++level) {
      for (int cell = level_begin(level); cell < level_end(level); ++cell) {
        for (int side = 0; side < 2 * Dim; ++side) {
          connect(cell, side);
        }
      }
      connect_ghosts(level);
    }
    for (int link = 0; link < std::ssize(links_); ++link) {
      if (is_own(links_[link].fine)) {
        faces_[cells_[links_[link].fine].faces[links_[link].side]].link = link;
      }
    }
  }

  /// Just these cells, in order and without faces: enough to hold values.
  Topology(const Tree<Dim>& tree, const std::vector<Place<Dim>>& places) : Tree<Dim>(tree) {
    for (const Place<Dim>& place : places) {
      cells_.push_back({place});
    }
    level_begin_.push_back(static_cast<int>(cells_.size()));
  }

  const Partition<Dim>& partition() const { return partition_; }

  /// The number of cells that this rank owns.
  int cell_count() const { return level_begin_.back(); }
  bool is_own(int cell) const { return 0 <= cell && cell < cell_count(); }
  bool is_ghost(int cell) const { return cell >= cell_count(); }
  const std::vector<Cell<Dim>>& cells() const { return cells_; }
  const std::vector<Face>& faces() const { return faces_; }
  const std::vector<Link>& links() const { return links_; }
  const Face& face(int cell, int side) const { return faces_[cells_[cell].faces[side]]; }

  int level_begin(int level) const { return level_begin_[level]; }
  int level_end(int level) const { return level_begin_[level + 1]; }
  int links_per_face() const { return power(this->factor(), Dim - 1); }

  bool has_cells_of(const Topology& other) const {
    return std::equal(cells_.begin(), cells_.begin() + cell_count(), other.cells_.begin(),
                      other.cells_.begin() + other.cell_count());
  }

  CellCounts counts() const {
    const auto on_boundary =
        std::count_if(faces_.begin(), faces_.end(), [](const Face& f) { return f.on_boundary(); });
    return {1.0 * cell_count(), static_cast<double>(on_boundary),
            static_cast<double>(links_.size()), 1.0 * (std::ssize(cells_) - cell_count())};
  }

  /// The own cell or the ghost at this place, or no_cell.
  int find(const Place<Dim>& place) const {
    const auto own_end = cells_.begin() + cell_count();
    auto found = std::lower_bound(cells_.begin(), own_end, place);
    if (found == own_end || *found != place) {
      found = std::lower_bound(own_end, cells_.end(), place);
    }
    return found != cells_.end() && *found == place ? static_cast<int>(found - cells_.begin())
                                                    : no_cell;
  }

  /// For each own cell, its number among the own cells of another topology, or no_cell.
  std::vector<int> numbers_in(const Topology& other) const {
    std::vector<int> numbers(cell_count(), no_cell);
    for (int cell = 0, there = 0; cell < cell_count() && there < other.cell_count();) {
      if (cells_[cell] == other.cells_[there]) {
        numbers[cell++] = there++;
      } else {
        ++(cells_[cell] < other.cells_[there] ? cell : there);
      }
    }
    return numbers;
  }

  /// The cell that holds all of a place, or no_cell if that is split, excised or out of reach.
  int covering(const Place<Dim>& place) const {
    const int cell = find(place);
    return cell != no_cell || place.level == 0 ? cell : covering(this->parent(place));
  }

  /// The cell of the same level beyond a side, or no_cell.
  int across(int cell, int side) const { return face(cell, side).cells[side % 2]; }

  /// Whether the trace beyond a side comes in a message: from a ghost, or from across the seam.
  bool awaits_message(int cell, int side) const {
    return is_ghost(across(cell, side)) || face(cell, side).beyond == Beyond::seam;
  }

  /// The own cell and its side, for a face that awaits a message.
  std::pair<int, int> own_side(int face) const {
    const int upper = is_own(faces_[face].cells[0]) ? 1 : 0;
    return {faces_[face].cells[1 - upper], 2 * faces_[face].direction + upper};
  }

  bool meets_finer(int cell) const {
    return std::any_of(cells_[cell].faces.begin(), cells_[cell].faces.end(),
                       [&](int f) { return faces_[f].beyond == Beyond::finer; });
  }

  /// Whether a sweep through the own cells in their order has met all of a face's from here on.
  bool completes_face(int cell, int side) const {
    const int other = across(cell, side);
    return other < cell || is_ghost(other) || (other == cell && side % 2 == 1);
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

  /// Visits the cells at every offset from a cell, which includes the cell itself.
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

  /// The inverse of `coordinate`.
  template <class Real>
  Real fraction(int cell, int direction, const Real& x) const {
    return (x - this->coordinate(cells_[cell], direction, Real{0})) / width<Real>(cell, direction);
  }

  /// The own cell that holds a point, or no_cell.
  template <class Real>
  int locate(const std::array<Real, 3>& x) const {
    const auto place = this->place_at(x, this->level_count() - 1);
    const int cell = place ? covering(*place) : no_cell;
    return is_own(cell) ? cell : no_cell;
  }

 private:
  void add_ghosts(int reach) {
    PlaceSet<Dim> wanted;
    const auto want = [&](const Place<Dim>& place) {
      if (find(place) == no_cell) {
        wanted.insert(place);
      }
    };
    for (const Cell<Dim>& cell : cells_) {
      bool is_inner = true;  // then the cells around it reach farther
      this->for_each_near(
          cell, 1, [&](const auto& place) { is_inner = is_inner && find(place) != no_cell; });
      this->for_each_near(cell, is_inner ? 0 : reach, want);
    }
    // Finite volumes fill an excised place from its mirror image in the nearest side of the hole.
    for (const Place<Dim>& place : PlaceSet<Dim>(wanted)) {
      this->for_each_near(place, this->is_excised(place) ? 2 * reach - 1 : 0, want);
    }
    PlaceSet<Dim> ghosts;
    for (const Place<Dim>& place : wanted) {
      this->for_each_leaf_at(place, [&](const Place<Dim>& leaf) { ghosts.insert(leaf); });
    }
    std::erase_if(ghosts, [&](const Place<Dim>& leaf) { return find(leaf) != no_cell; });
    for (const Place<Dim>& ghost : ghosts) {
      cells_.emplace_back(Cell<Dim>{ghost}).owner = partition_.owner(ghost);
    }
  }

  /// Adds the faces on which the ghosts of a level meet finer cells of this rank.
  void connect_ghosts(int level) {
    for (int ghost = cell_count(); ghost < std::ssize(cells_); ++ghost) {
      for (int side = 0; side < 2 * Dim && cells_[ghost].level == level; ++side) {
        const auto place = this->shifted(cells_[ghost], offset_to<Dim>(side));
        bool meets_own = false;
        if (place && this->is_split(*place)) {
          for_each_neighbour(ghost, offset_to<Dim>(side),
                             [&](int fine) { meets_own = meets_own || is_own(fine); });
        }
        if (meets_own) {
          connect(ghost, side);
        }
      }
    }
  }

  /// A face between two own cells is added by the lower one.
  void connect(int cell, int side) {
    const Index<Dim> offset = offset_to<Dim>(side);
    const auto place = this->shifted(cells_[cell], offset);
    const int other = place ? covering(*place) : no_cell;
    Face added{.cells = {no_cell, no_cell}, .direction = side / 2};
    added.cells[1 - side % 2] = cell;
    if (side == 0 && this->across_seam(cells_[cell])) {
      added.beyond = Beyond::seam;
    } else if (!place || this->is_excised(*place)) {
      added.beyond = place ? Beyond::excision : Beyond::boundary;
    } else if (other == no_cell) {
      added.beyond = Beyond::finer;
      added.link = static_cast<int>(links_.size());
      for_each_neighbour(cell, offset, [&](int fine) { links_.push_back({fine, cell, side ^ 1}); });
    } else if (cells_[other].level < place->level) {
      added.beyond = Beyond::coarser;
    } else if (side % 2 == 1 || is_ghost(other)) {
      added.cells[side % 2] = other;
      cells_[other].faces[side ^ 1] = static_cast<int>(faces_.size());
    } else {
      return;
    }
    cells_[cell].faces[side] = static_cast<int>(faces_.size());
    faces_.push_back(added);
  }

  Partition<Dim> partition_;
  std::vector<Cell<Dim>> cells_;
  std::vector<Face> faces_;
  std::vector<Link> links_;
  std::vector<int> level_begin_{0};  // and then the count of own cells
};

}  // namespace aderz4::detail
