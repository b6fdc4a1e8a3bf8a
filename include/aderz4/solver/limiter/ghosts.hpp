// What the limiter knows of the cells of other ranks. All ranks make each call but the getters.
#pragma once

#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/scheme/finite_volumes/patches.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Real>
class LimiterGhosts {
  using Store = CellStore<Dim, Real>;
  using Line = typename Patch<System, Dim, Real>::Fluxes;

 public:
  explicit LimiterGhosts(const Store& store) : per_edge_(store.element().subcells_per_edge()) {
    const Topology<Dim>& topology = store.topology();
    for (int level = 0; level < topology.level_count(); ++level) {
      const auto is_of_level = [&](int cell) { return topology.cells()[cell].level == level; };
      levels_.push_back(
          {filtered(store.ghost_routes(), is_of_level, is_of_level), face_routes(topology, level)});
    }
  }

  /// Starts the step of a level's ghosts. Each gets its cell's `ranges`, and learns whether that
  /// was limited.
  void share_start(Store& store, int level, FunctionRef<Ranges<System, Real>&(int cell)> ranges) {
    struct Start {
      Ranges<System, Real> ranges;
      bool was_limited = false;
    };
    SubcellStore<Real>& subcells = store.subcells();
    exchange_items<Start>(
        store.communicator(), levels_[level].cells, 1,
        [&](int cell, Start* start) {
          *start = {ranges(cell), subcells.was_limited(cell)};
        },
        [&](int ghost, const Start* start) {
          ranges(ghost) = start->ranges;
          subcells.start_step(ghost, start->was_limited);
        });
  }

  /// Hands on the terms that the patches of a round give to the cells of other ranks, and adds the
  /// own cells that get some. `terms_of(cell, side)` is null unless the cell is in the round.
  void share_fluxes(const Store& store, int level,
                    FunctionRef<const Line*(int cell, int side)> terms_of,
                    std::vector<int>& touched) {
    const Topology<Dim>& topology = store.topology();
    const int lines = power(per_edge_, Dim - 1);
    fluxes_.clear();
    // After the lines, one more tells whether they are a patch's.
    exchange_items<Line>(
        store.communicator(), levels_[level].faces, lines + 1,
        [&](int face, Line* terms) {
          const auto [cell, side] = topology.own_side(face);
          if (const Line* own = terms_of(cell, side)) {
            std::copy_n(own, lines, terms)->fill(1);
          }
        },
        [&](int face, const Line* terms) {
          if (terms[lines] != Line{}) {
            fluxes_[face].assign(terms, terms + lines);
            touched.push_back(topology.own_side(face).first);
          }
        });
  }

  /// The terms that came for a face, or null.
  const Line* fluxes(int face) const {
    const auto found = fluxes_.find(face);
    return found == fluxes_.end() ? nullptr : found->second.data();
  }

 private:
  struct Level {
    Routes cells;
    Routes faces;
  };

  int per_edge_;
  std::vector<Level> levels_;
  std::map<int, std::vector<Line>> fluxes_;  // by face
};

}  // namespace aderz4::detail
