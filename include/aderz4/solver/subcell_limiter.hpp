// The a posteriori limiter: troubled cells take the step again, with finite volumes.
//
// A troubled cell's fluxes replace the DG fluxes in its untroubled neighbours, so the step stays
// conservative. That may trouble those too, so the limiter works in waves until none is left. Every
// patch starts from the means before the step, and is thus computed only once.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/finite_volumes/patches.hpp>
#include <aderz4/solver/blow_up.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/memory_need.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/solver/subcell_means.hpp>
#include <aderz4/solver/troubled_cells.hpp>

#include <algorithm>
#include <memory>
#include <numeric>
#include <vector>

namespace aderz4::detail {

/// It takes the calls of Unlimited.
template <class System, int Dim, class Batch, class Shape, class Scheme, class RiemannSolver>
class Limited {
  static constexpr int N = Shape::points - 1;
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Solution = Fields<System, Dim, Real>;
  using Detector = TroubleDetector<System, N, Dim, Batch>;
  using Means = SubcellMeans<System, N, Dim, Batch>;
  using Volumes = PatchStepper<System, Dim, Batch, Scheme, RiemannSolver>;
  using Patch = typename Volumes::Patch;

 public:
  static constexpr bool replaces_failed_cells = true;

  Limited(Solution& fields, const Boundaries<System, Dim, Real>& boundaries,
          const LimiterSettings& settings)
      : boundaries_(boundaries),
        detector_(FieldsAccess::topology(fields), boundaries, settings),
        volumes_(patch_size(), fields.threads()),
        workers_(fields.threads()),
        cells_(fields.cell_count()),
        all_cells_(fields.cell_count()),
        repairs_(fields.threads()) {
    require_ghost_cells(FieldsAccess::topology(fields), boundaries);
    FieldsAccess::allow_means(fields);
    std::iota(all_cells_.begin(), all_cells_.end(), 0);
    volumes_.now.resize(cells_.size());
    volumes_.balanced.resize(cells_.size());
  }

  /// While no cell is troubled.
  static double bytes_needed(const ProblemSize& size) {
    return size.cells * (sizeof(CellRecord) + Detector::bytes_per_cell()) +
           (size.is_balanced ? size.state_bytes : 0);
  }

  void set_equilibrium(Solution& fields, const Equilibrium<System, Real>& equilibrium) {
    means_.set_equilibrium(fields, equilibrium);
    adopt(fields, equilibrium);
  }

  /// Where the polynomial of new initial data will not do, takes their means.
  void adopt(Solution& fields, const auto& solution) {
    for_each(all_cells_, [&](int thread, int cell) {
      detector_.inspect(workers_[thread].inspector, fields, cell, true);
      if (detector_.is_always_on(cell) || !detector_.is_admissible(cell)) {
        means_.store(workers_[thread].cell_fit, fields, cell,
                     Means::sampled(fields, solution, cell, static_cast<Real>(fields.time())));
      }
    });
  }

  void start_cell(int thread, Solution& fields, int cell) {
    CellRecord& record = cells_[cell];
    detector_.start(workers_[thread].inspector, fields, cell);
    const std::span<const Real> means = FieldsAccess::means(fields, cell);
    record.means.assign(means.begin(), means.end());
    record.was_limited = !means.empty();
    record.wave = untroubled;
    std::copy_n(FieldsAccess::cell_values(fields, cell), record.polynomial.size(),
                record.polynomial.begin());
    FieldsAccess::set_means(fields, cell, {});
    volumes_.now[cell] = nullptr;
  }

  void meet_boundary(int cell, Side side, const auto& outside) {
    detector_.allow(cell, side, outside);
  }

  void finish_cell(int thread, const Solution& fields, int cell, const auto& surface, bool finite) {
    detector_.inspect(workers_[thread].inspector, fields, cell, finite);
    for (int side = 0; side < 2 * Dim; ++side) {
      for (int c = 0; c < Shape::face_chunks; ++c) {
        for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
          cells_[cell].face_terms[side][c][k] = surface[side][c][Sets::with_flux[k]];
        }
      }
    }
  }

  void finish_step(Solution& fields, typename Solution::Time end) {
    detector_.find_noise();
    if (std::any_of(all_cells_.begin(), all_cells_.end(),
                    [&](int cell) { return detector_.is_troubled(cell); })) {
      limit(fields, end);
    }
    repairs_.move_to(FieldsAccess::repairs(fields), static_cast<double>(end));
    for (const int cell : all_cells_) {
      CellRecord& record = cells_[cell];
      record.idle_steps = record.wave == untroubled ? min(record.idle_steps + 1, patience) : 0;
      if (record.idle_steps == patience) {
        record.patch.reset();
        record.means.shrink_to_fit();  // empty, unless a patch has read them
        FieldsAccess::release_means(fields, cell);
      }
    }
  }

 private:
  static constexpr int untroubled = -1;
  /// The steps for which an untroubled cell keeps its memory, and its patch, which is costly to
  /// plan.
  static constexpr int patience = 64;

  struct CellRecord {
    using FaceTerms = std::array<std::array<Batch, Sets::with_flux.size()>, Shape::face_chunks>;

    std::array<FaceTerms, std::size_t{2} * Dim> face_terms;  ///< of the DG step
    typename Means::Polynomial polynomial;                   ///< before the step
    std::vector<Real> means;                                 ///< the same, if they are needed
    std::unique_ptr<Patch> patch;
    bool was_limited = false;
    int wave = untroubled;
    int idle_steps = 0;
  };

  struct Worker {
    typename Detector::Inspector inspector;
    SubcellFit<StateOf<System, Real>, N> cell_fit;
    SubcellFit<std::array<Real, Sets::with_flux.size()>, N> face_fit;
  };

  static Index<Dim> patch_size() {
    Index<Dim> size;
    size.fill(subcell_count(N));
    return size;
  }

  /// Leaves those for which it holds, in order and once each.
  static void keep(std::vector<int>& cells, const auto& holds) {
    std::erase_if(cells, [&](int cell) { return !holds(cell); });
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  }

  bool needs_patch(int cell) const {
    return cells_[cell].wave == untroubled && detector_.is_troubled(cell);
  }

  /// Calls body(thread, cell).
  void for_each(const std::vector<int>& cells, const auto& body) const {
    const std::size_t threads = min(workers_.size(), cells.size());
    parallel_for(max(static_cast<int>(threads), 1), static_cast<int>(threads), [&](int thread) {
      for (auto k = cells.size() * thread / threads; k < cells.size() * (thread + 1) / threads;
           ++k) {
        body(thread, cells[k]);
      }
    });
  }

  void limit(Solution& fields, typename Solution::Time end) {
    const auto dt = static_cast<Real>(end - fields.time());
    // Cells that stay troubled go first, so that their failed fluxes trouble no neighbour.
    wave_ = all_cells_;
    keep(wave_, [&](int cell) {
      return (cells_[cell].was_limited || detector_.is_always_on(cell)) && needs_patch(cell);
    });
    recompute(fields, dt, 0);
    touched_ = all_cells_;
    for (int number = 1; !touched_.empty(); ++number) {
      wave_ = touched_;
      keep(wave_, [&](int cell) { return needs_patch(cell); });
      recompute(fields, dt, number);
    }
    wave_ = all_cells_;
    keep(wave_, [&](int cell) { return cells_[cell].wave != untroubled; });
    for_each(wave_, [&](int thread, int cell) { accept(thread, fields, cell, end); });
  }

  /// Of the cells in `wave_`. It leaves the neighbours that it corrected in `touched_`.
  void recompute(Solution& fields, Real dt, int number) {
    const Topology<Dim>& topology = FieldsAccess::topology(fields);
    const typename Volumes::Surroundings around{
        fields.system(), {topology, subcell_count(N)}, boundaries_, means_.equilibrium()};
    for_each(wave_, [&](int /*thread*/, int cell) {
      cells_[cell].wave = number;
      if (!cells_[cell].patch) {
        cells_[cell].patch =
            std::make_unique<Patch>(volumes_.make_patch(around, around.grid.index_of(cell, 0)));
      }
    });
    patches_.clear();
    read_.clear();
    touched_.clear();
    for (const int cell : wave_) {
      const auto& sources = patches_.emplace_back(cells_[cell].patch.get())->halo.cells();
      read_.insert(read_.end(), sources.begin(), sources.end());
      for (int side = 0; side < 2 * Dim; ++side) {
        touched_.push_back(topology.across(cell, side));
      }
    }
    keep(read_, [&](int cell) { return volumes_.now[cell] == nullptr; });
    for_each(read_, [&](int thread, int cell) { provide_means(thread, fields, cell); });
    volumes_.advance(around, patches_, static_cast<Real>(fields.time()), dt);

    keep(touched_, [&](int cell) {
      return Sets::with_flux.size() > 0 && cell != no_cell && cells_[cell].wave == untroubled;
    });
    for_each(touched_, [&](int thread, int cell) {
      for (int side = 0; side < 2 * Dim; ++side) {
        const int neighbour = topology.across(cell, side);
        if (neighbour != no_cell && cells_[neighbour].wave == number) {
          replace_fluxes(workers_[thread], fields, cell, side, dt, *cells_[neighbour].patch);
        }
      }
      const Real* values = FieldsAccess::cell_values(fields, cell);
      detector_.inspect(workers_[thread].inspector, fields, cell,
                        std::all_of(values, values + Sets::count * Shape::padded_nodes,
                                    [](Real value) { return isfinite(value); }));
    });
  }

  void provide_means(int thread, const Solution& fields, int cell) {
    CellRecord& record = cells_[cell];
    if (!record.was_limited) {
      means_.project(workers_[thread].inspector, fields, cell, record.polynomial, record.means);
    }
    volumes_.now[cell] = record.means.data();
    volumes_.balanced[cell] = means_.of_equilibrium(fields, cell);
  }

  /// Lifts the difference between a patch's face terms and the DG ones into a cell.
  void replace_fluxes(Worker& worker, Solution& fields, int cell, int side, Real dt,
                      const Patch& patch) {
    const int d = side / 2;
    auto& change =
        worker.face_fit(Dim - 1, [&](int part) { return patch.outer_terms[side ^ 1][part]; });
    const Real scale = -dt / FieldsAccess::topology(fields).template width<Real>(cell, d);
    for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
      for (int node = 0; node < Shape::face_nodes; ++node) {
        change[node][k] -=
            read_point(cells_[cell].face_terms[side].data(), node, static_cast<int>(k));
      }
      Real* values =
          FieldsAccess::cell_values(fields, cell) + Sets::with_flux[k] * Shape::padded_nodes;
      for (int node = 0; node < Shape::nodes; ++node) {
        values[node] += scale * Shape::basis.lift[side % 2][index_along(d, node, N + 1)] *
                        change[face_node_of(d, node, N + 1)][k];
      }
    }
  }

  void accept(int thread, Solution& fields, int cell, typename Solution::Time end) {
    const FineGrid<Dim, Real> grid{FieldsAccess::topology(fields), subcell_count(N)};
    std::vector<Real>& means = cells_[cell].patch->means;
    for (int part = 0; part < grid.parts_per_cell(); ++part) {
      accept_mean(fields.system(), &means[part * Sets::count], repairs_, thread,
                  static_cast<double>(end), [&] { return grid.centre(grid.index_of(cell, part)); });
    }
    means_.store(workers_[thread].cell_fit, fields, cell, means);
  }

  Boundaries<System, Dim, Real> boundaries_;
  Detector detector_;
  Means means_;
  Volumes volumes_;
  std::vector<Worker> workers_;  // by thread
  std::vector<CellRecord> cells_;
  std::vector<int> all_cells_;
  // Of one wave. They are kept for their memory.
  std::vector<int> wave_;
  std::vector<int> read_;
  std::vector<int> touched_;
  std::vector<Patch*> patches_;
  RepairLists repairs_;
};

}  // namespace aderz4::detail
