// Which rank owns which cell.
//
// The levels take their steps in turn, so each is shared among all ranks: its curve is cut
// into pieces of equal cost. Excised cells are not on the curve.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/mesh/tree.hpp>

#include <algorithm>
#include <functional>
#include <iterator>
#include <map>
#include <set>
#include <vector>

namespace aderz4::detail {

/// What a scheme asks of a partition. Costs are those of a step, in units of a plain cell's.
struct Sharing {
  /// A cell reads the places of its level that are up to this far away.
  int reach = 1;
  int margin = 1;  ///< as in Grids
  /// The cost of predicting a cell through one step of the finer level.
  double prediction_cost = 0;
  double limited_cost = 0;
  std::function<bool(const Box<3>&)> is_always_limited{};
};

template <int Dim>
using PlaceSet = std::set<Place<Dim>>;

template <int Dim>
double cost_of(const Place<Dim>& leaf, const Tree<Dim>& tree, const Sharing& sharing,
               const PlaceSet<Dim>& limited) {
  bool meets_finer = false;
  for (int side = 0; side < 2 * Dim && leaf.level + 1 < tree.level_count(); ++side) {
    const auto neighbour = tree.shifted(leaf, offset_to<Dim>(side));
    meets_finer = meets_finer || (neighbour && tree.is_split(*neighbour));
  }
  const bool is_limited = limited.contains(leaf) || (sharing.is_always_limited &&
                                                     sharing.is_always_limited(tree.bounds(leaf)));
  return 1 + (meets_finer ? tree.factor() * sharing.prediction_cost : 0) +
         (is_limited ? sharing.limited_cost : 0);
}

/// Every rank works it out for itself, and gets the same.
template <int Dim>
class Partition {
 public:
  /// The partition for one rank.
  Partition() = default;

  /// `limited` are the leaves that are expected to be.
  Partition(const Tree<Dim>& tree, int ranks, const Sharing& sharing,
            const PlaceSet<Dim>& limited = {})
      : ranks_(ranks) {
    for (int level = 0; level < tree.level_count() && ranks > 1; ++level) {
      curves_.push_back(tree.curve(level));
      cut(tree, level,
          [&](const Place<Dim>& leaf) { return cost_of(leaf, tree, sharing, limited); });
    }
  }

  /// Takes the owners of the levels up to `last` from a former partition, whose tree had the same
  /// splits below that level.
  void keep_levels(const Partition& former, int last) {
    pieces_.erase(pieces_.begin(), pieces_.lower_bound({last + 1}));
    pieces_.insert(former.pieces_.begin(), former.pieces_.lower_bound({last + 1}));
  }

  int ranks() const { return ranks_; }

  int owner(const Place<Dim>& leaf) const {
    return ranks_ == 1 ? 0 : std::prev(pieces_.upper_bound(curves_[leaf.level].key(leaf)))->second;
  }

 private:
  /// A cell goes to the rank in whose share its middle lies.
  void cut(const Tree<Dim>& tree, int level, const std::function<double(const Place<Dim>&)>& cost) {
    double total = 0;
    tree.for_each_leaf(level, [&](const Place<Dim>& leaf) { total += cost(leaf); });
    double before = 0;
    int last = pieces_[{level}] = 0;
    tree.for_each_leaf(level, [&](const Place<Dim>& leaf) {
      const double own = cost(leaf);
      const int rank = std::min(static_cast<int>((before + own / 2) / total * ranks_), ranks_ - 1);
      if (rank > last) {
        pieces_[curves_[level].key(leaf)] = last = rank;
      }
      before += own;
    });
  }

  int ranks_ = 1;
  std::vector<Curve<Dim>> curves_;    // by level
  std::map<Place<Dim>, int> pieces_;  // the first key of each, and its rank
};

}  // namespace aderz4::detail
