// The a posteriori limiter: troubled cells take the step again, with finite volumes.
//
// A troubled cell's fluxes replace the DG fluxes in its untroubled neighbours, so the step stays
// conservative. That may trouble those too, so the limiter works in rounds until none is left.
// Every patch starts from the means before the step, and is thus computed only once. All ranks
// go through the same rounds.
#pragma once

#include <aderz4/core/assert.hpp>
#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/blending.hpp>
#include <aderz4/scheme/finite_volumes/mixing.hpp>
#include <aderz4/solver/level_fluxes.hpp>
#include <aderz4/solver/limiter/cell_patches.hpp>
#include <aderz4/solver/limiter/ghosts.hpp>
#include <aderz4/solver/limiter/matter_part.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/solver/step_context.hpp>

#include <algorithm>
#include <memory>
#include <vector>

namespace aderz4::detail {

/// Recomputes troubled cells with finite volumes, after the DG step of their level.
template <class System, int Dim, class Batch>
class LimiterStepper final : public MeansStepper<System, Dim, Batch> {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using State = StateOf<System, Real>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Patches = CellPatches<System, Dim, Batch>;
  using Step = LevelStep<Real>;
  static constexpr bool has_flux = !Sets::with_flux.empty();

 public:
  LimiterStepper(const Fields& fields, StepContext<System, Dim, Batch>& context,
                 const Kernels<System, Dim, Batch>& kernels)
      : context_(context),
        per_edge_(subcell_count(fields.degree())),
        candidates_(fields, context, kernels.dg.project),
        patches_(fields, context, kernels, candidates_),
        between_(fields.topology(), fields.degree()),
        ghosts_(fields.store()),
        mixers_(fields.threads()),
        cells_(fields.cell_count()),
        chosen_(fields.topology().cells().size()),
        holds_surface_(chosen_.size()),
        levels_(fields.topology().level_count()) {
    const Topology<Dim>& topology = fields.topology();
    require_boundary_cells(topology, context.setup.boundaries);
    for (int cell = 0; cell < fields.cell_count(); ++cell) {
      levels_[fields.level(cell)].cells.push_back(cell);
    }
    if (const auto* equilibrium = context.equilibrium.solution()) {
      parallel_for(fields.threads(), static_cast<int>(chosen_.size()), [&](int cell) {
        holds_surface_[cell] =
            holds_surface<System, Dim>(*equilibrium, fields.store(), topology.cells()[cell]) ? 1
                                                                                             : 0;
      });
    }
    for (int link = 0; link < std::ssize(topology.links()); ++link) {
      const auto [fine, coarse, side] = topology.links()[link];
      Level& level = levels_[fields.level(coarse) + 1];
      if (topology.is_own(fine)) {
        level.links_from.push_back(link);
      }
      if (topology.is_own(coarse)) {
        level.links_to.push_back(link);
      }
    }
  }

  /// The memory while no cell is troubled.
  static double bytes_needed(const ProblemSize& size, int /*order*/) {
    return size.cells * sizeof(CellRecord) + Candidates<System, Dim, Batch>::bytes_needed(size);
  }

  CellWatcher<System, Dim, Batch>* watcher() override { return &candidates_; }

  void choose_limited(const Fields& fields, const CellChoice<Fields>& choice) override {
    const Topology<Dim>& topology = fields.topology();
    const auto& always_on = context_.setup.settings.limiter.always_on;
    for (std::size_t cell = 0; cell < chosen_.size(); ++cell) {
      chosen_[cell] = always_on && always_on(topology.bounds(topology.cells()[cell])) ? 1 : 0;
    }
    if (choice) {
      fields.store().for_each_cell(
          [&](int cell) { chosen_[cell] = chosen_[cell] != 0 || choice(fields, cell) ? 1 : 0; });
    }
    if (choice && fields.communicator().size() > 1) {
      exchange_entries(fields.communicator(), fields.store().ghost_routes(), chosen_);
    }
  }

  void adopt(Fields& fields, const SolutionRef<System, Real>& solution) override {
    for (const Level& level : levels_) {
      find_forced(fields, level, /*has_stepped=*/false);
      for_each(level.cells, [&](int thread, int cell) {
        candidates_.inspect(thread, fields, cell, true);
        if (cells_[cell].is_forced || !detector().is_admissible(cell) ||
            detector().is_too_steep(cell)) {
          adopt_means(thread, fields, cell, solution);
        }
      });
    }
  }

  /// A regrid has split the subcells already.
  void complete_splits(Fields& /*fields*/, const Tree<Dim>& /*before*/) override {}

  void begin_step(Fields& fields, const Step& step) override {
    patches_.begin_step(fields, step);
    if (fields.communicator().size() > 1) {
      ghosts_.share_start(
          fields.store(),
          step.level, [this](int cell) -> auto& { return detector().range_at_start(cell); });
    }
  }

  void end_step(Fields& fields, const Step& step) override {
    const Level& level = levels_[step.level];
    find_forced(fields, level, /*has_stepped=*/true);
    detector().find_noise(level.cells, fields.communicator());
    if (fields.communicator().any(std::any_of(level.cells.begin(), level.cells.end(),
                                              [&](int cell) { return needs_patch(cell); }))) {
      limit(fields, step);
    }
    if constexpr (has_flux) {
      settle_links(fields, step);
    }
    for (const int cell : level.cells) {
      patches_.release_if_idle(fields, cell);
    }
  }

 private:
  static constexpr int untroubled = -1;

  struct CellRecord {
    bool is_forced = false;
    int round = untroubled;  ///< in which it took its patch, in its latest step
  };

  struct Level {
    std::vector<int> cells;
    std::vector<int> links_from;  ///< from its own cells to the coarser level
    std::vector<int> links_to;    ///< from the level to own cells of the coarser one
  };

  auto& detector() { return candidates_.detector(); }

  /// Leaves the cells for which `holds(cell)`, in order and once each.
  static void keep(std::vector<int>& cells, FunctionRef<bool(int)> holds) {
    std::erase_if(cells, [&](int cell) { return !holds(cell); });
    sort_once_each(cells);
  }

  /// Calls body(thread, item) for each item.
  void for_each(const std::vector<int>& items, FunctionRef<void(int, int)> body) const {
    parallel_by_thread(static_cast<int>(mixers_.size()), items.size(),
                       [&](int thread, std::size_t k) { body(thread, items[k]); });
  }

  bool is_forced(int cell) const { return chosen_[cell] != 0 || holds_surface_[cell] != 0; }

  /// Whether a cell that is limited must give up the spacetime of its polynomial too.
  bool needs_whole([[maybe_unused]] const Fields& fields, [[maybe_unused]] int cell) {
    if constexpr (HasMatterPart<System>) {
      return !context_.setup.settings.limiter.spares_spacetime || chosen_[cell] != 0 ||
             (!detector().is_admissible(cell) &&
              !has_sound_spacetime(fields.system(), fields.store(), cell));
    }
    return true;
  }

  void adopt_means(int thread, Fields& fields, int cell,
                   const SolutionRef<System, Real>& solution) {
    std::vector<Real> means = sampled_means(fields.system(), fields.store(), solution, cell,
                                            static_cast<Real>(fields.time()));
    const Part part = needs_whole(fields, cell) ? Part::whole : Part::matter;
    if (part == Part::matter) {
      const std::vector<Real> sampled = means;
      candidates_.project(thread, fields, cell, fields.store().values(cell), means.data());
      for (int subcell = 0; subcell < power(per_edge_, Dim); ++subcell) {
        State mean = read_mean<System>(means.data(), subcell);
        const State own = read_mean<System>(sampled.data(), subcell);
        for (const int v : Sets::with_flux) {
          mean[v] = own[v];
        }
        if (all_admissible(fields.system(), std::span(&own, 1))) {
          mend_sampled_mean(fields.system(), mean);
        }
        write_mean(mean, means.data(), subcell);
      }
    }
    candidates_.replace_by_means(thread, fields, cell, means, part);
  }

  /// The polynomial of a limited cell is no match for the finer cells next to it.
  void find_forced(const Fields& fields, const Level& level, bool has_stepped) {
    for (const int cell : level.cells) {
      cells_[cell].is_forced = is_forced(cell);
      cells_[cell].round = untroubled;
    }
    for (const int link : level.links_from) {
      const auto [fine, coarse, side] = fields.topology().links()[link];
      cells_[fine].is_forced |=
          is_forced(coarse) || (has_stepped && fields.store().subcells().was_limited(coarse));
    }
  }

  bool needs_patch(int cell) {
    return cells_[cell].round == untroubled &&
           (cells_[cell].is_forced || detector().is_troubled(cell));
  }

  void limit(Fields& fields, const Step& step) {
    const std::vector<int>& all = levels_[step.level].cells;
    // Two patches agree on the flux between them only if they advance the same part.
    const bool is_whole =
        !HasMatterPart<System> ||
        fields.communicator().any(std::any_of(all.begin(), all.end(),
                                              [&](int cell) { return needs_whole(fields, cell); }));
    part_ = is_whole ? Part::whole : Part::matter;
    // Cells that stay troubled go first, so that their failed fluxes trouble no neighbour.
    troubled_ = all;
    keep(troubled_, [&](int cell) {
      return cells_[cell].is_forced ||
             (fields.store().subcells().was_limited(cell) && needs_patch(cell));
    });
    recompute(fields, step, 0);
    troubled_ = all;
    for (int round = 1;; ++round) {
      keep(troubled_, [&](int cell) { return needs_patch(cell); });
      if (!fields.communicator().any(!troubled_.empty())) {
        break;
      }
      recompute(fields, step, round);
      troubled_ = touched_;
    }
    troubled_ = all;
    keep(troubled_, [&](int cell) { return cells_[cell].round != untroubled; });
    for_each(troubled_, [&](int thread, int cell) { accept(thread, fields, cell, step); });
  }

  /// Steps the patches of `troubled_`, and leaves the neighbours that it corrected in `touched_`.
  void recompute(Fields& fields, const Step& step, int round) {
    touched_.clear();
    for (const int cell : troubled_) {
      cells_[cell].round = round;
      for (int side = 0; side < 2 * Dim && has_flux; ++side) {
        touched_.push_back(fields.topology().across(cell, side));
      }
    }
    patches_.advance(fields, step.level, troubled_, part_);
    if constexpr (has_flux) {
      correct_touched(fields, step, round);
    }
  }

  /// Gives the untroubled neighbours of a round its fluxes.
  void correct_touched(Fields& fields, const Step& step, int round) {
    const Topology<Dim>& topology = fields.topology();
    const auto terms_of = [&](int cell, int side) {
      return topology.is_own(cell) && cells_[cell].round == round ? patches_.outer_terms(cell, side)
                                                                  : nullptr;
    };
    if (fields.communicator().size() > 1) {
      ghosts_.share_fluxes(fields.store(), step.level, terms_of, touched_);
    }
    keep(touched_,
         [&](int cell) { return topology.is_own(cell) && cells_[cell].round == untroubled; });
    for_each(touched_, [&](int thread, int cell) {
      for (int side = 0; side < 2 * Dim; ++side) {
        const auto* own = terms_of(topology.across(cell, side), side ^ 1);
        if (const auto* terms =
                own != nullptr ? own : ghosts_.fluxes(topology.cells()[cell].faces[side])) {
          candidates_.replace_fluxes(thread, fields, cell, side, step.dt, terms);
        }
      }
      candidates_.inspect(thread, fields, cell,
                          std::all_of(fields.store().values(cell), fields.store().values(cell + 1),
                                      [](Real value) { return isfinite(value); }));
    });
  }

  /// Sums the fluxes to the coarser level. After the last fine step they correct its DG terms.
  void settle_links(const Fields& fields, const Step& step) {
    const Level& level = levels_[step.level];
    for_each(level.links_from, [&](int thread, int link) {
      const Link& joined = fields.topology().links()[link];
      if (cells_[joined.fine].round == untroubled) {
        between_.settle(candidates_.face_maps(thread), context_.between, link, step);
      } else {
        between_.settle(link, step, patches_.outer_terms(joined.fine, joined.side));
      }
    });
    if (step.is_last()) {
      between_.send_to_coarser(fields.communicator(), step.level);
      for_each(level.links_to, [&](int thread, int link) {
        between_.correct(candidates_.face_maps(thread), context_.between, link);
      });
    }
  }

  /// Replaces a patch's fluxes by those of the finer cells.
  void take_finer_fluxes(const Topology<Dim>& topology, int cell, Real dt) {
    for (int side = 0; side < 2 * Dim; ++side) {
      const Face& face = topology.face(cell, side);
      const int d = side / 2;
      const int last = side % 2 * (per_edge_ - 1) * power(per_edge_, d);
      for (int line = 0; line < power(per_edge_, Dim - 1) && face.beyond == Beyond::finer; ++line) {
        between_.replace(
            topology, cell, side, line, patches_.inner_terms(cell, side)[line], dt,
            &patches_.means(cell)[(line_start(d, line, per_edge_) + last) * Sets::count]);
      }
    }
  }

  /// Makes the means of a cell's patch its solution.
  void accept(int thread, Fields& fields, int cell, const Step& step) {
    ADERZ4_ASSERT(!fields.is_limited(cell), "cell ", cell, " has not started its step");
    if constexpr (has_flux) {
      take_finer_fluxes(fields.topology(), cell, step.dt);
    }
    std::vector<Real>& means = patches_.means(cell);
    if (!candidates_.are_sound(thread, fields, means)) {
      const auto grid = fields.store().grid(cell);
      const auto centre = [&](int subcell) {
        return [&grid, cell, subcell] { return grid.centre(grid.index_of(cell, subcell)); };
      };
      for (int subcell = 0; subcell < grid.subcells_per_cell(); ++subcell) {
        require_finite_mean<System>(read_mean<System>(means.data(), subcell),
                                    static_cast<double>(step.end), centre(subcell));
      }
      mixers_[thread].run(fields.system(), per_edge_, fields.store().subcells().at_start()[cell],
                          means);
      for (int subcell = 0; subcell < grid.subcells_per_cell(); ++subcell) {
        if (State u = read_mean<System>(means.data(), subcell);
            context_.repairs.mend(fields.system(), u, thread, centre(subcell))) {
          write_mean(u, means.data(), subcell);
        }
      }
    }
    candidates_.replace_by_means(thread, fields, cell, means, part_);
  }

  StepContext<System, Dim, Batch>& context_;
  int per_edge_;
  Candidates<System, Dim, Batch> candidates_;
  Patches patches_;
  LevelFluxes<System, Dim, Batch> between_;
  LimiterGhosts<System, Dim, Real> ghosts_;
  std::vector<BlockMixer<System, Dim, Real>> mixers_;  // by thread
  std::vector<CellRecord> cells_;
  std::vector<char> chosen_;         // the cells and ghosts that must take finite volumes
  std::vector<char> holds_surface_;  // likewise, of an equilibrium
  std::vector<Level> levels_;
  Part part_ = Part::whole;  // of the latest step
  // The lists of one round, which are kept for their memory.
  std::vector<int> troubled_;
  std::vector<int> touched_;
};

/// The MeansKind of a SubcellLimiter.
template <class System, int Dim, class Batch>
MeansKind<System, Dim, Batch> limiter_kind() {
  return means_kind<LimiterStepper, System, Dim, Batch>();
}

}  // namespace aderz4::detail
