// The means that the patches of one level read: those of any cell, at the start of the level's
// step.
#pragma once

#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <iterator>
#include <map>
#include <vector>

namespace aderz4::detail {

/// Means are worked out only when a patch asks for them. By then the finer levels have gone on, so
/// the view saves those of their cells that it may need.
template <int Dim, class Real>
class LevelView {
  using Store = CellStore<Dim, Real>;

 public:
  /// Its patches read the places up to `reach` away.
  LevelView(const Topology<Dim>& topology, int level, int reach)
      : means_(topology.cells().size()), blocks_(topology.cells().size()) {
    std::map<Place<Dim>, bool> is_near;
    for (int cell = topology.level_end(level); cell < topology.cell_count(); ++cell) {
      const auto [entry, is_new] =
          is_near.try_emplace(topology.ancestor(topology.cells()[cell], level));
      bool& found = entry->second;
      if (is_new) {
        topology.for_each_near(entry->first, reach, [&](const Place<Dim>& near) {
          found = found || topology.is_leaf(near);
        });
      }
      if (found) {
        saved_[cell];
      }
    }
  }

  /// By cell; null until they have been provided.
  const MeansByCell<Real>& means() const { return means_; }

  /// Forgets the last step. A block that it has not used gives its memory back.
  void start_step(const Store& store) {
    for (std::size_t cell = 0; cell < means_.size(); ++cell) {
      if (std::exchange(means_[cell], nullptr) == nullptr && blocks_[cell].capacity() > 0) {
        blocks_[cell] = std::vector<Real>();
      }
    }
    for (auto& [cell, polynomial] : saved_) {
      if (const auto own = store.means(cell); own.empty()) {
        polynomial.assign(store.values(cell), store.values(cell + 1));
      } else {
        copy(cell, own);
      }
    }
  }

  /// The polynomial that a finer cell had at the start of the step, if it was not limited.
  const Real* saved_polynomial(int cell) const { return saved_.at(cell).data(); }

  // These three provide a cell's means. Calls for different cells may run at once.

  void refer(int cell, const Real* means) { means_[cell] = means; }

  void copy(int cell, std::span<const Real> means) {
    std::copy(means.begin(), means.end(), block(cell, means.size()));
  }

  /// The memory for means that the caller then sets.
  Real* block(int cell, std::size_t size) {
    blocks_[cell].resize(size);
    means_[cell] = blocks_[cell].data();
    return blocks_[cell].data();
  }

  /// Asks for the means of the ghosts among `cells`, and adds the own cells that others ask for.
  /// All ranks call it, and then `answer`.
  void request(const Store& store, std::vector<int>& cells) {
    std::vector<char> is_wanted(means_.size());
    for (const int cell : cells) {
      is_wanted[cell] = means_[cell] == nullptr ? 1 : 0;
    }
    const Routes& all = store.ghost_routes();
    std::vector<char> answers;
    exchange_items<char>(
        store.communicator(), reversed(all), 1,
        [&](int ghost, char* flag) { *flag = is_wanted[ghost]; },
        [&](int /*cell*/, const char* flag) { answers.push_back(*flag); });
    requested_.clear();
    auto answer = answers.begin();
    for (const auto& [peer, route] : all) {
      Route& kept = requested_[peer];
      std::copy_if(route.in.begin(), route.in.end(), std::back_inserter(kept.in),
                   [&](int ghost) { return is_wanted[ghost] != 0; });
      for (const int cell : route.out) {
        if (*answer++ != 0) {
          kept.out.push_back(cells.emplace_back(cell));
        }
      }
    }
  }

  /// Sends the requested blocks, each of this size.
  void answer(const Store& store, std::size_t size) {
    exchange_items<Real>(
        store.communicator(), requested_, size,
        [&](int cell, Real* values) { std::copy_n(means_[cell], size, values); },
        [&](int ghost, const Real* values) {
          copy(ghost, {values, size});
        });
  }

 private:
  MeansByCell<Real> means_;
  std::vector<std::vector<Real>> blocks_;
  std::map<int, std::vector<Real>> saved_;  // the polynomials of finer cells
  Routes requested_;
};

}  // namespace aderz4::detail
