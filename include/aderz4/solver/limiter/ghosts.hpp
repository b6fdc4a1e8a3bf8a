// What the limiter knows of the cells of other ranks. All ranks make each call but the getters.
#pragma once

#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/scheme/finite_volumes/patches.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// The ghosts' means go into the store of subcells, beside those of the own cells.
template <class System, int Dim, class Real>
class LimiterGhosts {
  using Store = CellStore<Dim, Real>;
  using Patch = detail::Patch<System, Dim, Real>;
  using FaceFluxes = typename Patch::Fluxes::value_type;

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
  /// was limited. Its means are outdated from now on.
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
          subcells.release(ghost);
          subcells.start_step(ghost, start->was_limited);
        });
  }

  /// Asks for the means of the ghosts among `cells`, and adds the own cells that others ask for.
  void request_means(const Store& store, std::vector<int>& cells) {
    std::vector<char> is_wanted(store.topology().cells().size());
    for (const int cell : cells) {
      is_wanted[cell] = 1;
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

  /// Answers those requests with the means at the start of the step.
  void share_means(Store& store) {
    const std::size_t size = power(per_edge_, Dim) * variable_count<System>;
    SubcellStore<Real>& subcells = store.subcells();
    exchange_items<Real>(
        store.communicator(), requested_, size,
        [&](int cell, Real* values) { std::copy_n(subcells.at_start()[cell], size, values); },
        [&](int ghost, const Real* values) {
          std::copy_n(values, size, subcells.provide_start(ghost, size));
        });
  }

  /// Hands on the terms that the patches of a round give to the cells of other ranks, and adds the
  /// own cells that get some. `patch_of(cell)` is null unless the cell is in the round.
  void share_fluxes(const Store& store, int level, FunctionRef<const Patch*(int cell)> patch_of,
                    std::vector<int>& touched) {
    const Topology<Dim>& topology = store.topology();
    using Line = typename FaceFluxes::value_type;
    const int lines = power(per_edge_, Dim - 1);
    fluxes_.clear();
    // After the lines, one more tells whether they are a patch's.
    exchange_items<Line>(
        store.communicator(), levels_[level].faces, lines + 1,
        [&](int face, Line* terms) {
          const auto [cell, side] = topology.own_side(face);
          if (const Patch* patch = patch_of(cell)) {
            std::copy_n(patch->outer_terms[side].begin(), lines, terms)->fill(1);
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
  const FaceFluxes* fluxes(int face) const {
    const auto found = fluxes_.find(face);
    return found == fluxes_.end() ? nullptr : &found->second;
  }

 private:
  struct Level {
    Routes cells;
    Routes faces;
  };

  int per_edge_;
  std::vector<Level> levels_;
  Routes requested_;
  std::map<int, FaceFluxes> fluxes_;  // by face
};

}  // namespace aderz4::detail
