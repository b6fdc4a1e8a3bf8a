// A checkpoint's rows may be in any order. Each rank goes through all their places, block by block,
// and reads the values of its own cells.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/hash.hpp>
#include <aderz4/io/checkpoint/layout.hpp>
#include <aderz4/io/hdf5.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

namespace aderz4::detail {

template <class = CompiledOnce>
Repairs read_repairs(const Hdf5File& file) {
  Repairs repairs{file.attribute<std::int64_t>("repair_count")};
  const auto events = file.read<double>("repairs/event");
  for (const std::string& cause : file.read_strings("repairs/cause")) {
    const std::size_t k = 4 * repairs.first.size();
    repairs.first.push_back(
        {events.at(k), {events.at(k + 1), events.at(k + 2), events.at(k + 3)}, cause});
  }
  return repairs;
}

/// Calls visit(row, place).
template <int Dim>
void for_each_place(const Hdf5File& file,
                    const std::function<void(hsize_t, const Place<Dim>&)>& visit) {
  const hsize_t rows = element_count(file.shape("cells/level"));
  if (file.shape("cells/level") != Extents{rows} ||
      file.shape("cells/index") != Extents{rows, Dim}) {
    file.refuse("its cells/level and cells/index differ in length");
  }
  constexpr hsize_t most = block_bytes / sizeof(Place<Dim>);
  for (hsize_t first = 0; first < rows; first += most) {
    std::vector<int> levels(std::min(most, rows - first));
    std::vector<int> indices(levels.size() * Dim);
    file.read_rows("cells/level", first, levels.size(), levels.data());
    file.read_rows("cells/index", first, levels.size(), indices.data());
    for (std::size_t k = 0; k < levels.size(); ++k) {
      Place<Dim> place{levels[k]};
      std::copy_n(&indices[k * Dim], Dim, place.index.begin());
      visit(first + k, place);
    }
  }
}

/// The solver's mesh, refined as far as the file's cells need.
template <int Dim>
Tree<Dim> read_tree(const Hdf5File& file, const Grids<Dim>& grids) {
  const int finest = grids.mesh().refinement.finest_level();
  Splits<Dim> splits;
  bool is_refined = false;
  for_each_place<Dim>(file, [&](hsize_t /*row*/, const Place<Dim>& place) {
    if (place.level < 0 || place.level > finest) {
      file.refuse(
          message("it has a cell of level ", place.level, ", but the solver's finest is ", finest));
    }
    is_refined = is_refined || place.level > 0;
    if (place.level > 0 && grids.holds(place)) {
      splits.insert(grids.parent(place));
    }
  });
  if (is_refined) {
    if (const int factor = file.attribute<int>("refinement_factor"); factor != grids.factor()) {
      file.refuse(message("refinement_factor = ", factor, ", but the solver has ", grids.factor()));
    }
  }
  return Tree<Dim>(grids, std::move(splits));
}

/// The ranks share the search for a cell that stands twice.
template <int Dim>
void require_each_leaf_once(const Hdf5File& file, const Tree<Dim>& tree,
                            const Communicator& ranks) {
  if (const hsize_t rows = file.shape("cells/level")[0];
      std::cmp_not_equal(rows, tree.leaf_count())) {
    file.refuse(message("it has ", rows, " cells, but the solver has ", tree.leaf_count()));
  }
  PlaceSet<Dim> seen;
  for_each_place<Dim>(file, [&](hsize_t /*row*/, const Place<Dim>& place) {
    const std::uint64_t key =
        std::accumulate(place.index.begin(), place.index.end(), std::uint64_t{0}, hash_word);
    if (std::cmp_equal(key % ranks.size(), ranks.rank()) &&
        !(tree.is_leaf(place) && seen.insert(place).second)) {
      file.refuse(message("the cell ", place.index, " of level ", place.level,
                          " is not in the solver's mesh, or stands twice"));
    }
  });
}

/// Moves the store to the leaves of a tree, of which these will be limited.
template <int Dim>
using ResetCells = FunctionRef<void(const Tree<Dim>&, const PlaceSet<Dim>&)>;

template <int Dim, class Real>
class CheckpointReader {
 public:
  /// Refuses a file that does not fit the store.
  CheckpointReader(const Hdf5File& file, CellStore<Dim, Real>& store)
      : file_(file), store_(store), tree_(checked_tree(file, store)) {
    const auto rows = file.read<std::int64_t>("limited/row");
    const auto shapes = checkpoint_shapes(store, tree_.leaf_count(), rows.size());
    if (std::pair(file.shape("state"), file.shape("limited/means")) != shapes) {
      file.refuse("its arrays do not have the shapes that its mesh and degree imply");
    }
    if (!rows.empty() && !store.layout().has_limiter) {
      file.refuse(message("it has ", rows.size(), " limited cells, but the solver has no limiter"));
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k] < 0 || rows[k] >= tree_.leaf_count()) {
        file.refuse(message("its limited/row has ", rows[k], ", which is no row"));
      }
      limited_[rows[k]] = k;
    }
  }

  void restore(ResetCells<Dim> reset_cells) const {
    const auto time = file_.attribute<TimeOf<Real>>("time");
    const auto steps = file_.attribute<std::int64_t>("steps");
    Repairs repairs = read_repairs(file_);
    roll_call(store_.communicator().transport());  // nothing has changed so far
    if (!tree_.has_leaves_of(store_.topology())) {
      PlaceSet<Dim> limited;
      for_each_place<Dim>(file_, [&](hsize_t row, const Place<Dim>& place) {
        if (limited_.contains(row)) {
          limited.insert(place);
        }
      });
      reset_cells(tree_, limited);
    }
    store_.replace({time, steps, std::move(repairs)}, [&] { read_cells(); });
  }

 private:
  static Tree<Dim> checked_tree(const Hdf5File& file, const CellStore<Dim, Real>& store) {
    CheckpointLayout(store).require_in(file);
    Tree<Dim> tree = read_tree<Dim>(file, store.topology());
    require_each_leaf_once(file, tree, store.communicator());
    return tree;
  }

  void read_cells() const {
    const std::size_t most = block_bytes / (store_.cell_size() * sizeof(Real)) + 1;
    hsize_t first = 0;
    std::vector<int> cells;  // of the rows from `first` on
    for_each_place<Dim>(file_, [&](hsize_t row, const Place<Dim>& place) {
      const int cell = store_.topology().find(place);
      if (store_.topology().is_own(cell)) {
        if (row != first + cells.size() || cells.size() == most) {
          read_rows(std::exchange(first, row), std::exchange(cells, {}));
        }
        cells.push_back(cell);
      }
    });
    read_rows(first, cells);
  }

  void read_rows(hsize_t first, const std::vector<int>& cells) const {
    const int nodes = store_.nodes_per_cell();
    std::vector<Real> block(cells.size() * store_.variable_count() * nodes);
    if (!cells.empty()) {
      file_.read_rows("state", first, cells.size(), block.data());
    }
    const Real* values = block.data();
    for (std::size_t k = 0; k < cells.size(); ++k) {
      for (int v = 0; v < store_.variable_count(); ++v, values += nodes) {
        std::copy_n(values, nodes, store_.values(cells[k], v));
      }
      if (const auto found = limited_.find(first + k); found != limited_.end()) {
        std::vector<Real> means(element_count(checkpoint_shapes(store_, 0, 1).second));
        file_.read_rows("limited/means", found->second, 1, means.data());
        store_.set_means(cells[k], means);
      }
    }
  }

  const Hdf5File& file_;
  CellStore<Dim, Real>& store_;
  Tree<Dim> tree_;
  std::map<hsize_t, hsize_t> limited_;  // by row: that of its means
};

template <int Dim, class Real>
void read_store(const Hdf5File& file, CellStore<Dim, Real>& store, ResetCells<Dim> reset_cells) {
  store.communicator().together([&] { CheckpointReader(file, store).restore(reset_cells); });
}

}  // namespace aderz4::detail
