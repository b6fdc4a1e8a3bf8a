// The finite-volume step of a level whose cells each hold one mean, tile by tile.
//
// A level steps before the finer ones. Next to them it also takes shorter steps, to the times at
// which theirs start. Its means change only once they have caught up, and have given it their
// fluxes.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/solver/level_fluxes.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/solver/step_context.hpp>
#include <aderz4/solver/volumes/level_mixer.hpp>
#include <aderz4/solver/volumes/tiles.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Batch>
class VolumeStepper final : public MeansStepper<System, Dim, Batch> {
  using Real = aderz4::RealOf<Batch>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Level = LevelTiles<System, Dim, Batch>;
  using Tile = typename Level::Tile;
  using Step = LevelStep<Real>;
  using Sets = VariableSets<System>;
  static constexpr std::size_t state_size = variable_count<System>;

 public:
  VolumeStepper(const Fields& fields, StepContext<System, Dim, Batch>& context,
                const Kernels<System, Dim, Batch>& kernels)
      : context_(context),
        kernels_(kernels),
        now_(fields.topology().cells().size()),
        ghosts_((now_.size() - fields.cell_count()) * state_size),
        between_(fields.topology(), 0),
        mixer_(fields) {
    const Topology<Dim>& topology = fields.topology();
    require_boundary_cells(topology, context.setup.boundaries);
    for (int level = 0; level < topology.level_count(); ++level) {
      levels_.emplace_back(kernels.patches, kernels.surroundings(fields, context, level),
                           best_tiling(topology, level, lanes<Batch> * fields.threads()),
                           fields.threads());
      const auto is_read = [&](int cell) { return topology.cells()[cell].level + 1 >= level; };
      routes_.push_back(filtered(fields.store().ghost_routes(), is_read, is_read));
    }
    on_the_way_.resize(topology.level_begin(topology.level_count() - 1) * state_size *
                       (topology.factor() - 1));
  }

  /// The new means, the sources of each tile's halo, and boundary cells. An equilibrium adds more
  /// for each boundary cell, and the tapes of the predictor's terms.
  static double bytes_needed(const ProblemSize& size, int order) {
    constexpr double state = sizeof(typename Fields::State);
    const int depth = halo_depth(order);
    const double with_halo = 1 + 0.2 * Dim * depth;
    const double tape_terms = std::array{2, 3 + Dim, 5 + Dim * (Dim + 5) / 2}[order - 2];
    const double boundary_cells = (size.boundary_faces + 2 * size.links) * depth * with_halo;
    const double plain = size.state_bytes + size.cells * with_halo * sizeof(MeanSource) +
                         (boundary_cells + 3 * depth * size.ghosts) * state;
    const double balance =
        0.75 * tape_terms * with_halo * size.state_bytes + 2 * boundary_cells * state;
    return plain + (size.is_balanced ? balance : 0);
  }

  // Every cell holds its mean already, and there is no DG step to watch or to wait for.
  CellWatcher<System, Dim, Batch>* watcher() override { return nullptr; }
  void choose_limited(const Fields& /*fields*/, const CellChoice<Fields>& /*choice*/) override {}
  void adopt(Fields& /*fields*/, const SolutionRef<System, Real>& /*solution*/) override {}

  void complete_splits(Fields& fields, const Tree<Dim>& before) override {
    const Topology<Dim>& topology = fields.topology();
    // From the finest level down, so that each parent sees the means around it as they were.
    for (int level = topology.level_count() - 1; level > 0; --level) {
      std::vector<int> cells;
      std::vector<Index<Dim>> indices;
      for (int cell = topology.level_begin(level); cell < topology.level_end(level); ++cell) {
        if (before.is_leaf(topology.parent(topology.cells()[cell]))) {
          indices.push_back(topology.cells()[cells.emplace_back(cell)].index);
        }
      }
      const auto around = kernels_.surroundings(fields, context_, level);
      look_from(fields, level, 0, [](Exchange& /*exchange*/) {});
      Halo<System, Dim, Real> halo(around, indices, /*split_anew=*/true);
      if (around.equilibrium != nullptr) {
        halo.fill_equilibrium(context_.equilibrium.known_means());
      }
      halo.fill(around, static_cast<Real>(fields.time()), now_, context_.equilibrium.known_means());
      for (std::size_t k = 0; k < cells.size(); ++k) {
        auto mean = read_mean<System>(halo.state(halo.sources()[k], now_));
        mend_sampled_mean(fields.system(), mean);
        write_mean(mean, fields.store().values(cells[k]));
      }
    }
  }

  void begin_step(Fields& fields, const Step& step) override {
    Level& level = levels_[step.level];
    const auto around = kernels_.surroundings(fields, context_, step.level);
    const auto advance = [&](std::span<typename Level::Patch* const> patches, Real dt) {
      level.stepper.advance(
          {around, now_, context_.equilibrium.known_means(), static_cast<Real>(step.start), dt},
          patches);
    };
    // The shorter steps must come first, and they may need the ghosts.
    const std::size_t early = level.read_by_finer.empty() ? level.inner_count : 0;
    look_from(fields, step.level, step.substep, [&](Exchange& exchange) {
      const std::size_t between_polls = std::size_t{4} * lanes<Batch> * fields.threads();
      for (std::size_t first = 0; first < early; first += between_polls) {
        advance(std::span(level.patches).subspan(first, min(between_polls, early - first)),
                step.dt);
        exchange.advance();
      }
    });
    for (int substep = 1; substep < step.finer_steps() && !level.read_by_finer.empty(); ++substep) {
      advance(level.read_by_finer, static_cast<Real>(substep) * step.finer(0).dt);
      for (const Tile& tile : level.tiles) {
        for (std::size_t k = 0; k < tile.cells.size() && tile.is_read_by_finer; ++k) {
          if (tile.cells[k] != no_cell) {
            std::copy_n(&tile.patch->means[k * state_size], state_size,
                        mean_at(fields, tile.cells[k], substep));
          }
        }
      }
    }
    advance(std::span(level.patches).subspan(early), step.dt);
  }

  void end_step(Fields& fields, const Step& step) override {
    const std::vector<Tile>& tiles = levels_[step.level].tiles;
    parallel_by_thread(fields.threads(), tiles.size(), [&](int thread, std::size_t t) {
      if constexpr (!Sets::with_flux.empty()) {
        exchange_fluxes(fields.topology(), tiles[t], step);
      }
      for (std::size_t k = 0; k < tiles[t].cells.size(); ++k) {
        if (const int cell = tiles[t].cells[k]; cell != no_cell) {
          mixer_.take(thread, fields, cell, &tiles[t].patch->means[k * state_size],
                      static_cast<double>(step.end));
        }
      }
    });
    if (!Sets::with_flux.empty() && step.is_last()) {
      between_.send_to_coarser(fields.communicator(), step.level);
    }
    mixer_.finish(fields, context_.repairs);
  }

 private:
  /// The mean that an own cell has when the finer level starts one of its steps.
  Real* mean_at(Fields& fields, int cell, int substep) {
    const std::size_t place =
        static_cast<std::size_t>(cell) * (fields.topology().factor() - 1) + substep - 1;
    return substep == 0 ? fields.store().values(cell) : &on_the_way_[place * state_size];
  }

  /// Points `now_` at the means that a level sees. `meanwhile(exchange)` runs while the ghosts
  /// travel.
  void look_from(Fields& fields, int level, int substep, const auto& meanwhile) {
    const Topology<Dim>& topology = fields.topology();
    const auto ghost = [&](int cell) {
      return &ghosts_[(cell - fields.cell_count()) * state_size];
    };
    for (int cell = topology.level_begin(max(level - 1, 0)); cell < std::ssize(now_); ++cell) {
      now_[cell] = topology.is_ghost(cell)
                       ? ghost(cell)
                       : mean_at(fields, cell, cell < topology.level_begin(level) ? substep : 0);
      context_.equilibrium.means(fields, cell);
    }
    exchange_items<Real>(
        fields.communicator(), routes_[level], state_size,
        [&](int cell, Real* mean) { std::copy_n(now_[cell], state_size, mean); },
        [&](int cell, const Real* mean) { std::copy_n(mean, state_size, ghost(cell)); }, meanwhile);
  }

  /// Gives a tile's fluxes to the coarser level, and replaces them by those of the finer one.
  void exchange_fluxes(const Topology<Dim>& topology, const Tile& tile, const Step& step) {
    for (std::size_t tap = 0; tap < tile.borders.size(); ++tap) {
      const auto [number, side] = tile.borders[tap];
      const Face& face = topology.face(tile.cells[number], side);
      const auto& own = tile.patch->fluxes[tap];
      if (face.beyond == Beyond::coarser) {
        between_.settle(face.link, step, &own);
      } else {
        between_.replace(topology, tile.cells[number], side, 0, own, step.dt,
                         &tile.patch->means[number * state_size]);
      }
    }
  }

  StepContext<System, Dim, Batch>& context_;
  Kernels<System, Dim, Batch> kernels_;
  MeansByCell<Real> now_;
  std::vector<Real> ghosts_;
  std::vector<Real> on_the_way_;  // by cell and by step of the finer level, from the second on
  LevelFluxes<System, Dim, Batch> between_;
  LevelMixer<System, Dim, Real> mixer_;
  std::vector<Level> levels_;
  std::vector<Routes> routes_;  // by level, of the ghosts that it reads
};

/// The MeansKind of finite volumes.
template <class System, int Dim, class Batch>
MeansKind<System, Dim, Batch> volume_kind() {
  return means_kind<VolumeStepper, System, Dim, Batch>();
}

}  // namespace aderz4::detail
