// The tiles that cover one level of finite volumes, each a patch.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/finite_volumes/patches.hpp>
#include <aderz4/scheme/finite_volumes/tiling.hpp>

#include <algorithm>
#include <map>
#include <memory>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Batch>
class LevelTiles {
  using Real = aderz4::RealOf<Batch>;
  using Patches = PatchStepper<System, Dim, Batch>;

 public:
  using Patch = typename Patches::Patch;

  /// A face on which a cell meets another level. Its fluxes are those that leave the coarser side.
  struct Border {
    int number;  ///< of the cell in its tile
    int side;
  };

  struct Tile {
    Index<Dim> origin;
    std::vector<int> cells;  ///< no_cell where it overhangs the rank's cells of the level
    std::unique_ptr<Patch> patch{};
    std::vector<Border> borders{};  ///< one for each tap
    bool is_read_by_finer = false;
  };

  Patches stepper;
  std::vector<Tile> tiles;
  std::vector<Patch*> patches;        ///< those of the tiles
  std::size_t inner_count = 0;        ///< the first patches, which read no ghost
  std::vector<Patch*> read_by_finer;  ///< those whose cells the halos of the finer level read

  LevelTiles(const PatchKernels<System, Dim, Batch>& scheme,
             const typename Patches::Surroundings& around, const Tiling<Dim>& tiling, int threads)
      : stepper(scheme, tiling.size, threads, around.grid.topology.level_count() > 1) {
    const Topology<Dim>& topology = around.grid.topology;
    gather_cells(topology, around.grid.level, tiling);
    parallel_for(threads, static_cast<int>(tiles.size()), [&](int t) { plan(around, tiles[t]); });
    for (const Tile& tile : tiles) {
      patches.push_back(tile.patch.get());
      if (tile.is_read_by_finer) {
        read_by_finer.push_back(tile.patch.get());
      }
    }
    if (topology.partition().ranks() > 1) {
      const auto frontier = std::stable_partition(
          patches.begin(), patches.end(),
          [&](Patch* patch) { return !topology.is_ghost(patch->halo.cells().back()); });
      const int at_once = lanes<Batch> * threads;  // fewer would leave lanes empty
      inner_count = (frontier - patches.begin()) / at_once * at_once;
    }
  }

 private:
  void gather_cells(const Topology<Dim>& topology, int level, const Tiling<Dim>& tiling) {
    const PatchShape<Dim>& shape = stepper.shape();
    std::map<Index<Dim>, std::size_t> tile_at;
    for (int cell = topology.level_begin(level); cell < topology.level_end(level); ++cell) {
      Index<Dim> origin = topology.cells()[cell].index;
      Index<Dim> offset;
      for (int d = 0; d < Dim; ++d) {
        offset[d] = (origin[d] - tiling.corner[d]) % shape.size()[d];
        origin[d] -= offset[d];
      }
      const auto [found, is_new] = tile_at.try_emplace(origin, tiles.size());
      if (is_new) {
        tiles.push_back({origin, std::vector<int>(shape.cell_count(), no_cell)});
      }
      tiles[found->second].cells[shape.number(offset)] = cell;
    }
  }

  void plan(const typename Patches::Surroundings& around, Tile& tile) const {
    const Topology<Dim>& topology = around.grid.topology;
    const PatchShape<Dim>& shape = stepper.shape();
    std::vector<Index<Dim>> own;
    std::vector<int> taps;
    for (const Index<Dim>& index : shape.within(0)) {
      const int cell = tile.cells[shape.number(index)];
      for (int side = 0; side < 2 * Dim && cell != no_cell; ++side) {
        const Beyond beyond = topology.face(cell, side).beyond;
        if (beyond == Beyond::finer || beyond == Beyond::coarser) {
          tile.borders.push_back({shape.number(index), side});
          taps.push_back(beyond == Beyond::finer
                             ? shape.side_number(index, side)
                             : shape.side_number(added(index, offset_to<Dim>(side)), side ^ 1));
        }
      }
      if (cell != no_cell) {
        own.push_back(index);
      }
    }
    own.resize(own.size() == tile.cells.size() ? 0 : own.size());
    tile.patch = std::make_unique<Patch>(stepper.make_patch(around, tile.origin, own));
    tile.patch->taps = std::move(taps);
    if (around.grid.level + 1 < topology.level_count()) {
      const int margin = topology.margin();
      for_each_in_box(
          uniform_index<Dim>(-margin), added(shape.size(), uniform_index<Dim>(margin)),
          [&](const Index<Dim>& offset) {
            const auto place = topology.shifted({around.grid.level, tile.origin}, offset);
            tile.is_read_by_finer = tile.is_read_by_finer || (place && topology.is_split(*place));
          });
    }
  }
};

}  // namespace aderz4::detail
