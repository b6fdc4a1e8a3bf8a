// The finite-volume steps of DG cells: their patches, and the means that those read.
#pragma once

#include <aderz4/scheme/finite_volumes/patches.hpp>
#include <aderz4/solver/limiter/candidates.hpp>
#include <aderz4/solver/limiter/level_view.hpp>

#include <memory>
#include <vector>

namespace aderz4::detail {

/// Every patch sees all levels at the start of its own step. A coarser cell gets there by a shorter
/// finite-volume step of its own, so a border between levels has the order of the scheme.
template <class System, int Dim, class Batch>
class CellPatches {
  using Real = aderz4::RealOf<Batch>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Stepper = PatchStepper<System, Dim, Batch>;

 public:
  using Patch = typename Stepper::Patch;
  using Fluxes = typename Patch::Fluxes;

  CellPatches(const Fields& fields, StepContext<System, Dim, Batch>& context,
              const Kernels<System, Dim, Batch>& kernels,
              Candidates<System, Dim, Batch>& candidates)
      : context_(context),
        kernels_(kernels),
        candidates_(candidates),
        per_edge_(subcell_count(fields.degree())),
        block_size_(power(per_edge_, Dim) * variable_count<System>),
        stepper_(kernels.patches, uniform_index<Dim>(per_edge_), fields.threads()),
        cells_(fields.cell_count()) {
    const int reach = kernels.patch_sharing(fields.mesh().refinement).reach;
    for (int level = 0; level < fields.topology().level_count(); ++level) {
      levels_.push_back({{fields.topology(), level, reach}});
    }
  }

  void begin_step(const Fields& fields, const LevelStep<Real>& step) {
    levels_[step.level].view.start_step(fields.store());
    levels_[step.level].step = step;
  }

  /// Takes the step of a level in some of its cells. All ranks call it at once.
  void advance(Fields& fields, int level, const std::vector<int>& cells, Part part) {
    advance(fields, level, cells, part, levels_[level].step.dt);
  }

  /// A cell's new means.
  std::vector<Real>& means(int cell) { return cells_[cell].patch->means; }
  /// What leaves the cells beyond a side in that step, line by line.
  const Fluxes* outer_terms(int cell, int side) const {
    return &cells_[cell].patch->fluxes[side * lines()];
  }
  /// What leaves the cell's own subcells, if it meets finer cells.
  const Fluxes* inner_terms(int cell, int side) const { return outer_terms(cell, 2 * Dim + side); }

  /// Ends a cell's step. A patch is costly to plan, so its memory and that of the cell's means are
  /// given back only after some steps without a use.
  void release_if_idle(Fields& fields, int cell) {
    constexpr int patience = 64;
    Record& record = cells_[cell];
    record.idle_steps = min(record.idle_steps + 1, patience + 1);
    if (record.idle_steps > patience) {
      record.patch.reset();
      fields.store().subcells().release(cell);
    }
  }

 private:
  struct Record {
    std::unique_ptr<Patch> patch;
    int idle_steps = 0;
  };

  struct Level {
    LevelView<Dim, Real> view;
    LevelStep<Real> step{0, 0, 0, 0};
    // The lists of one call, which are kept for their memory.
    std::vector<Patch*> patches{};
    std::vector<int> read{};
    std::vector<int> coarser{};
  };

  int lines() const { return power(per_edge_, Dim - 1); }

  void advance(Fields& fields, int number, const std::vector<int>& cells, Part part, Real dt) {
    Level& level = levels_[number];
    const auto around = kernels_.surroundings(fields, context_, number);
    parallel_by_thread(fields.threads(), cells.size(), [&](int thread, std::size_t k) {
      Record& record = cells_[cells[k]];
      record.idle_steps = 0;
      if (!record.patch) {
        record.patch =
            std::make_unique<Patch>(stepper_.make_patch(around, around.grid.index_of(cells[k], 0)));
        record.patch->taps = taps(fields.topology().meets_finer(cells[k]));
      }
      if (part == Part::matter) {
        record.patch->means.resize(block_size_);
        candidates_.project(thread, fields, cells[k], fields.store().values(cells[k]),
                            record.patch->means.data());
      }
    });
    level.patches.clear();
    level.read.clear();
    for (const int cell : cells) {
      const auto& sources = level.patches.emplace_back(cells_[cell].patch.get())->halo.cells();
      level.read.insert(level.read.end(), sources.begin(), sources.end());
    }
    provide_means(fields, number);
    stepper_.advance({around, level.view.means(), context_.equilibrium.known_means(),
                      static_cast<Real>(level.step.start), dt, part},
                     level.patches);
  }

  std::vector<int> taps(bool with_inner_terms) const {
    const PatchShape<Dim>& shape = stepper_.shape();
    std::vector<int> found(std::size_t{2} * Dim * lines() * (with_inner_terms ? 2 : 1));
    for (const Index<Dim>& index : shape.within(0)) {
      for (int side = 0; side < 2 * Dim; ++side) {
        const int tap = side * lines() + shape.number(index, side / 2);
        if (index[side / 2] == side % 2 * (per_edge_ - 1)) {
          found[tap] = shape.side_number(added(index, offset_to<Dim>(side)), side ^ 1);
          if (with_inner_terms) {
            found[found.size() / 2 + tap] = shape.side_number(index, side);
          }
        }
      }
    }
    return found;
  }

  /// Provides the means of the cells that a level has `read`, and of those that other ranks read.
  void provide_means(Fields& fields, int number) {
    Level& level = levels_[number];
    LevelView<Dim, Real>& view = level.view;
    const bool is_shared = fields.communicator().size() > 1;
    if (is_shared) {
      view.request(fields.store(), level.read);
    }
    sort_once_each(level.read);
    if (level.step.substep > 0) {
      level.coarser.clear();
      std::copy_if(
          level.read.begin(), level.read.end(), std::back_inserter(level.coarser), [&](int cell) {
            return cell < fields.topology().level_begin(number) && view.means()[cell] == nullptr;
          });
      if (fields.communicator().any(!level.coarser.empty())) {
        advance(fields, number - 1, level.coarser, Part::whole,
                static_cast<Real>(level.step.substep) * level.step.dt);
      }
      for (const int cell : level.coarser) {
        view.copy(cell, means(cell));
      }
    }
    parallel_by_thread(fields.threads(), level.read.size(), [&](int thread, std::size_t k) {
      const int cell = level.read[k];
      context_.equilibrium.means(fields, cell);
      if (cell >= fields.cell_count() || view.means()[cell] != nullptr) {
        return;
      }
      if (fields.level(cell) > number) {
        candidates_.project(thread, fields, cell, view.saved_polynomial(cell),
                            view.block(cell, block_size_));
      } else {
        view.refer(cell, candidates_.means_at_start(thread, fields, cell));
      }
    });
    if (is_shared) {
      view.answer(fields.store(), block_size_);
    }
  }

  StepContext<System, Dim, Batch>& context_;
  Kernels<System, Dim, Batch> kernels_;
  Candidates<System, Dim, Batch>& candidates_;
  int per_edge_;
  std::size_t block_size_;
  Stepper stepper_;
  std::vector<Record> cells_;
  std::vector<Level> levels_;
};

}  // namespace aderz4::detail
