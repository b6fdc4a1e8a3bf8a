// The shape of a whole mesh. It keeps only the places that are split, so every rank can hold it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/mesh/curve.hpp>
#include <aderz4/mesh/grids.hpp>

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// Faces are counted in an int, and a cell has six.
inline constexpr int max_cells = 1 << 28;

/// The places that are split into children.
template <int Dim>
using Splits = std::set<Place<Dim>>;

/// The cells of level 0, and an estimate of those that the boxes add. No mesh overflows a double.
struct CellCounts {
  double cells = 1;
  double boundary_faces = 0;
  double links = 0;  ///< faces of cells whose neighbour is coarser
  double ghosts = 0;
};

/// Boxes that overlap count twice, and the cells that grade the levels are left out.
template <int Dim>
CellCounts estimate_counts(const Grids<Dim>& grids) {
  const Mesh<Dim>& mesh = grids.mesh();
  const CellRange<Dim> all{{}, mesh.cells};
  CellCounts counts{.cells = all.volume() - grids.excised(0).volume()};
  for (int d = 0; d < Dim; ++d) {
    counts.boundary_faces += 2 * (grids.is_periodic(d) ? 0 : all.section(d));
    counts.boundary_faces +=
        mesh.excision ? 2 * grids.excised(grids.excision_level()).section(d) : 0;
  }
  for (const RefinedBox<Dim>& box : mesh.refinement.boxes) {
    for (int level = 0; level < box.level; ++level) {
      const CellRange<Dim> split = grids.cut_by(box, level);
      counts.cells += split.volume() * (power(grids.factor(), Dim) - 1);
      for (int d = 0; d < Dim; ++d) {
        const int inner_sides =
            (split.begin[d] > 0 ? 1 : 0) + (split.end[d] < grids.count(level, d) ? 1 : 0);
        const double faces = split.section(d) * power(grids.factor(), Dim - 1);
        counts.links += inner_sides * faces;
        counts.boundary_faces += grids.is_periodic(d) ? 0 : (2 - inner_sides) * faces;
      }
    }
  }
  return counts;
}

template <int Dim>
void require_countable(const Grids<Dim>& grids) {
  if (estimate_counts(grids).cells > max_cells) {
    throw InvalidInput(
        message(describe(grids.mesh()), ": must be at most ", max_cells, " cells in all"));
  }
}

/// Adds the splits of the mesh's boxes, those that keep coarser cells away from the excision, and
/// those that keep the margin around each split, so that cells which touch, be it in a corner, are
/// within one level of each other. Cells that meet at a seam get the same level.
template <int Dim>
void complete_splits(const Grids<Dim>& grids, Splits<Dim>& splits) {
  for (const RefinedBox<Dim>& box : grids.mesh().refinement.boxes) {
    const CellRange<Dim> range = grids.cut_by(box, box.level - 1);
    for_each_in_box(range.begin, range.end, [&](const Index<Dim>& index) {
      splits.insert({box.level - 1, index});
    });
  }
  for (int level = 0; level < grids.excision_level(); ++level) {
    const CellRange<Dim> cut = grids.excised(level, /*or_cut=*/true);
    for_each_in_box(cut.begin, cut.end, [&](const Index<Dim>& index) {
      grids.for_each_near({level, index}, grids.margin(),
                          [&](const Place<Dim>& near) { splits.insert(near); });
    });
  }
  std::erase_if(splits, [&](const Place<Dim>& place) { return grids.is_excised(place); });
  // From the finest level down, so that the new splits are met later.
  for (auto split = splits.rbegin(); split != splits.rend() && split->level > 0; ++split) {
    // Steps of the factor meet every parent, as do the two ends.
    const int margin = grids.margin();
    const int steps = divide_rounding_up(2 * margin, grids.factor());
    const Place<Dim> place = *split;
    for_each_in_box(Index<Dim>{}, uniform_index<Dim>(steps + 1), [&](Index<Dim> offset) {
      for (int d = 0; d < Dim; ++d) {
        const int last = grids.count(place.level, d) - 1 - place.index[d];
        offset[d] = std::min(offset[d] * grids.factor() - margin, margin);
        offset[d] = grids.is_periodic(d) ? offset[d] : std::clamp(offset[d], -place.index[d], last);
      }
      if (const Place<Dim> parent = grids.parent(grids.shifted(place, offset).value_or(place));
          !grids.is_excised(parent)) {
        splits.insert(parent);
      }
    });
  }
  // These need no grading of their own: it is the image of the grading above.
  for (const Place<Dim>& split : splits) {
    splits.insert(grids.across_seam(split).value_or(split));
  }
}

/// Its leaves are the cells.
template <int Dim>
class Tree : public Grids<Dim> {
 public:
  explicit Tree(const Grids<Dim>& grids, Splits<Dim> splits = {})
      : Grids<Dim>(grids), splits_(std::move(splits)) {
    require_countable(grids);
    complete_splits(grids, splits_);
    level_sizes_ = {static_cast<int>(CellRange<Dim>{{}, grids.mesh().cells}.volume() -
                                     grids.excised(0).volume())};
    boxes_ = {{{}, grids.mesh().cells}};
    for (const Place<Dim>& split : splits_) {
      Index<Dim> first_child = split.index;
      for (int& index : first_child) {
        index *= grids.factor();
      }
      boxes_.resize(split.level + 2);
      boxes_.back().include(first_child, grids.factor());
      level_sizes_.resize(split.level + 2);
      --level_sizes_[split.level];
      grids.for_each_child(split, [&](const Place<Dim>& child) {
        level_sizes_.back() += grids.is_excised(child) ? 0 : 1;
      });
    }
  }

  /// Up to the finest that has cells. A coarser one may have none.
  int level_count() const { return static_cast<int>(level_sizes_.size()); }
  int level_size(int level) const { return level_sizes_[level]; }
  int leaf_count() const { return std::accumulate(level_sizes_.begin(), level_sizes_.end(), 0); }

  bool has_leaves_of(const Tree& other) const { return splits_ == other.splits_; }
  bool is_split(const Place<Dim>& place) const { return splits_.contains(place); }

  bool is_leaf(const Place<Dim>& place) const {
    return this->holds(place) && !this->is_excised(place) && !is_split(place) &&
           (place.level == 0 || is_split(this->parent(place)));
  }

  /// Calls visit(leaf) for the one that holds a place, or for all that it holds.
  void for_each_leaf_at(const Place<Dim>& place, const auto& visit) const {
    if (is_split(place)) {
      this->for_each_child(place, [&](const Place<Dim>& child) { for_each_leaf_at(child, visit); });
    } else if (place.level > 0 && !is_split(this->parent(place))) {
      for_each_leaf_at(this->parent(place), visit);
    } else if (!this->is_excised(place)) {
      visit(place);
    }
  }

  Curve<Dim> curve(int level) const { return {level, boxes_[level]}; }

  /// Visits the leaves of a level, along its curve.
  void for_each_leaf(int level, const std::function<void(const Place<Dim>&)>& visit) const {
    const Curve<Dim> along = curve(level);
    if (level == 0) {
      along.walk([&](const Place<Dim>& place) {
        if (is_leaf(place)) {
          visit(place);
        }
      });
      return;
    }
    // A finer level may fill little of its box.
    std::vector<std::pair<Place<Dim>, Place<Dim>>> leaves;  // after their keys
    for (auto split = splits_.lower_bound({level - 1});
         split != splits_.end() && split->level < level; ++split) {
      this->for_each_child(*split, [&](const Place<Dim>& child) {
        if (!is_split(child) && !this->is_excised(child)) {
          leaves.emplace_back(along.key(child), child);
        }
      });
    }
    std::sort(leaves.begin(), leaves.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& leaf : leaves) {
      visit(leaf.second);
    }
  }

 private:
  Splits<Dim> splits_;
  std::vector<int> level_sizes_;
  std::vector<CellRange<Dim>> boxes_;  // around each level
};

}  // namespace aderz4::detail
