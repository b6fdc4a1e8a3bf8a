// One finite-volume step of a whole mesh, tile by tile.
#pragma once

#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/finite_volumes/patches.hpp>
#include <aderz4/solver/equilibrium_check.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/memory_need.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/solver/settings.hpp>
#include <aderz4/solver/time_step.hpp>

#include <algorithm>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace aderz4::detail {

/// The tile with which the slowest thread has least to do. Its size changes no result.
template <std::size_t Dim>
std::array<int, Dim> tile_size(const std::array<int, Dim>& cells, int lanes, int threads) {
  constexpr std::array longest_edge{256, 24, 10};  // the workspace should stay in cache
  std::array<int, Dim> best{};
  double least = std::numeric_limits<double>::max();
  for (int edge = 1; edge <= longest_edge[Dim - 1]; ++edge) {
    std::array<int, Dim> size{};
    int tiles = 1;
    double volume = 1;
    double with_halo = 1;
    for (std::size_t d = 0; d < Dim; ++d) {
      size[d] = divide_rounding_up(cells[d], divide_rounding_up(cells[d], edge));
      tiles *= divide_rounding_up(cells[d], size[d]);
      volume *= size[d];
      with_halo += 1.5 / size[d];
    }
    const double work = divide_rounding_up(tiles, lanes * threads) * volume * with_halo;
    if (work < least) {
      least = work;
      best = size;
    }
  }
  return best;
}

template <class System, int Dim, class BatchType, class Scheme, class RiemannSolver>
class VolumeStepper {
  using Real = aderz4::RealOf<BatchType>;
  using Volumes = PatchStepper<System, Dim, BatchType, Scheme, RiemannSolver>;
  using Patch = typename Volumes::Patch;

 public:
  using Batch = BatchType;
  using Solution = Fields<System, Dim, Real>;

  struct Shape {
    static constexpr const NodalBasis<Real>& basis = nodal_basis<Real, 0>;
    static constexpr int padded_nodes = 1;
  };

  /// With an equilibrium, the fields are set to it.
  VolumeStepper(Solution& fields, const Boundaries<System, Dim, Real>& boundaries,
                const Equilibrium<System, Real>* equilibrium, const SolverSettings& /*settings*/)
      : boundaries_(boundaries),
        volumes_(tile_size(fields.mesh().cells, lanes<Batch>, fields.threads()), fields.threads()),
        repairs_(0) {
    if (fields.mesh().refinement.finest_level() > 0) {
      throw InvalidInput(describe(fields.mesh()) +
                         ": finite volumes need a uniform mesh; use DG with a SubcellLimiter");
    }
    require_ghost_cells(FieldsAccess::topology(fields), boundaries);
    if (equilibrium != nullptr) {
      equilibrium_ = *equilibrium;
      fields.initialize(*equilibrium);
      check_equilibrium<Batch>(fields, *equilibrium);
      const Real* first = FieldsAccess::cell_values(fields, 0);
      balanced_.assign(first, first + fields.node_count() * variable_count<System>);
    }
    plan_tiles(fields);
    repairs_ = RepairLists(tiles_.size());
  }

  /// The new means, the sources of each tile's halo, and ghost cells. An equilibrium adds its
  /// means, more for each ghost, and the tapes of the predictor's terms.
  static double bytes_needed(const ProblemSize& size, const SolverSettings& /*settings*/) {
    constexpr double state = sizeof(typename Solution::State);
    constexpr double with_halo = 1 + 0.2 * Dim * Scheme::order;
    constexpr double tape_terms = Scheme::order == 2 ? 2 : 3 + Dim;
    const double ghosts = size.boundary_faces * Scheme::order * with_halo;
    const double plain =
        size.state_bytes + size.cells * with_halo * sizeof(MeanSource) + ghosts * state;
    return plain + (size.is_balanced ? (1 + 1.5 * tape_terms * with_halo / 2) * size.state_bytes +
                                           2 * ghosts * state
                                     : 0);
  }

  static void adopt(const Solution& /*fields*/, const auto& /*solution*/) {}

  void advance(Solution& fields, typename Solution::Time end) {
    point_at(volumes_.now, FieldsAccess::cell_values(fields, 0), fields.cell_count());
    point_at(volumes_.balanced, balanced_.data(), equilibrium_ ? fields.cell_count() : 0);
    volumes_.advance(surroundings(fields), patches_, static_cast<Real>(fields.time()),
                     static_cast<Real>(end - fields.time()));
    parallel_for(fields.threads(), static_cast<int>(tiles_.size()), [&](int t) {
      for (std::size_t k = 0; k < tiles_[t].cells.size(); ++k) {
        const int cell = tiles_[t].cells[k];
        if (cell != no_cell) {
          Real* mean = &patches_[t]->means[k * variable_count<System>];
          accept_mean(fields.system(), mean, repairs_, t, static_cast<double>(end),
                      [&] { return fields.position(cell, 0); });
          std::copy_n(mean, variable_count<System>, FieldsAccess::cell_values(fields, cell));
        }
      }
    });
    repairs_.move_to(FieldsAccess::repairs(fields), static_cast<double>(end));
  }

 private:
  struct Tile {
    Index<Dim> origin;
    std::vector<int> cells;  ///< no_cell in the excision, and where it overhangs the mesh
    std::unique_ptr<Patch> patch;
  };

  static void point_at(MeansByCell<Real>& pointers, const Real* means, std::size_t cells) {
    pointers.resize(cells);
    for (std::size_t cell = 0; cell < cells; ++cell) {
      pointers[cell] = means + cell * variable_count<System>;
    }
  }

  typename Volumes::Surroundings surroundings(const Solution& fields) const {
    return {fields.system(),
            {FieldsAccess::topology(fields), 1},
            boundaries_,
            equilibrium_ ? &*equilibrium_ : nullptr};
  }

  void plan_tiles(const Solution& fields) {
    const Topology<Dim>& topology = FieldsAccess::topology(fields);
    const PatchShape<Dim>& shape = volumes_.shape();
    std::map<Index<Dim>, std::size_t> numbers;
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      Index<Dim> origin = topology.cells()[cell].index;
      Index<Dim> offset;
      for (int d = 0; d < Dim; ++d) {
        offset[d] = origin[d] % shape.size()[d];
        origin[d] -= offset[d];
      }
      const auto [number, is_new] = numbers.try_emplace(origin, tiles_.size());
      if (is_new) {
        tiles_.push_back({origin, std::vector<int>(shape.cell_count(), no_cell), nullptr});
      }
      tiles_[number->second].cells[shape.number(offset)] = cell;
    }
    parallel_for(fields.threads(), static_cast<int>(tiles_.size()), [&](int t) {
      tiles_[t].patch =
          std::make_unique<Patch>(volumes_.make_patch(surroundings(fields), tiles_[t].origin));
    });
    for (const Tile& tile : tiles_) {
      patches_.push_back(tile.patch.get());
    }
  }

  Boundaries<System, Dim, Real> boundaries_;
  std::optional<Equilibrium<System, Real>> equilibrium_;
  std::vector<Real> balanced_;
  Volumes volumes_;
  std::vector<Tile> tiles_;
  std::vector<Patch*> patches_;  // of the tiles
  RepairLists repairs_;
};

}  // namespace aderz4::detail
