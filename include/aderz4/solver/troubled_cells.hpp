// Which cells the limiter must compute again.
#pragma once

#include <aderz4/scheme/finite_volumes/patch_shape.hpp>
#include <aderz4/scheme/limiter.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/fields.hpp>

#include <span>
#include <vector>

namespace aderz4::detail {

/// A candidate must be finite and admissible, and obey the relaxed maximum principle. Calls for
/// different cells may run at once, each with its thread's inspector.
template <class System, int N, int Dim, class Batch>
class TroubleDetector {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Solution = Fields<System, Dim, Real>;
  using Ranges = detail::Ranges<System, Real>;

 public:
  using Inspector = SubcellInspector<System, N, Dim, Batch>;

  TroubleDetector(const Topology<Dim>& topology, const LimiterSettings& settings)
      : cells_(topology.cell_count()),
        size_tolerance_(static_cast<Real>(settings.size_tolerance)),
        range_tolerance_(static_cast<Real>(settings.range_tolerance)) {
    Index<Dim> from;
    Index<Dim> to;
    from.fill(-1);
    to.fill(2);
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      cells_[cell].always = settings.always_on && settings.always_on(topology.bounds(cell));
      for_each_in_box(from, to, [&](const Index<Dim>& offset) {
        const int neighbour = topology.neighbour(cell, offset);
        if (neighbour != no_cell) {
          cells_[cell].neighbours.push_back(neighbour);
        }
      });
    }
  }

  bool is_always_on(int cell) const { return cells_[cell].always; }

  /// Notes a cell's range at the start of a step.
  void start(Inspector& inspector, const Solution& fields, int cell) {
    Ranges& ranges = cells_[cell].before;
    const std::span<const Real> means = FieldsAccess::means(fields, cell);
    ranges = means.empty() ? inspector.ranges(FieldsAccess::cell_values(fields, cell)) : Ranges{};
    for (std::size_t first = 0; first < means.size(); first += Sets::count) {
      for (std::size_t k = 0; k < ranges.size(); ++k) {
        const Real value = means[first + Sets::monitored[k]];
        ranges[k].include({value, value});
      }
    }
  }

  /// What enters through the boundary is no new extremum.
  void allow(int cell, std::span<const StateOf<System, Batch>> outside) {
    include_chunks<System, Batch>(outside, cells_[cell].before);
  }

  /// Looks at a cell's candidate.
  void inspect(Inspector& inspector, const Solution& fields, int cell, bool finite) {
    cells_[cell].admissible =
        finite && inspector.inspect(fields.system(), FieldsAccess::cell_values(fields, cell),
                                    cells_[cell].after);
  }

  bool is_admissible(int cell) const { return cells_[cell].admissible; }

  /// Once every cell has started. Round-off from the rest of the mesh must not trouble a vacuum.
  void find_noise() {
    noise_.fill(0);
    for (const CellRecord& cell : cells_) {
      for (std::size_t k = 0; k < noise_.size(); ++k) {
        noise_[k] = max(noise_[k], Real(64 * std::numeric_limits<Real>::epsilon() *
                                        cell.before[k].magnitude()));
      }
    }
  }

  bool is_troubled(int cell) const {
    const CellRecord& record = cells_[cell];
    if (record.always || !record.admissible) {
      return true;
    }
    Ranges around;
    Real largest = 0;
    for (std::size_t k = 0; k < around.size(); ++k) {
      for (const int neighbour : record.neighbours) {
        around[k].include(cells_[neighbour].before[k]);
      }
      largest = max(largest, around[k].magnitude());
    }
    for (std::size_t k = 0; k < around.size(); ++k) {
      const Real size = each_has_own_size ? around[k].magnitude() : largest;
      const Real slack = max<Real>({noise_[k], size_tolerance_ * size,
                                    range_tolerance_ * (around[k].highest - around[k].lowest)});
      if (record.after[k].lowest < around[k].lowest - slack ||
          record.after[k].highest > around[k].highest + slack) {
        return true;
      }
    }
    return false;
  }

 private:
  /// Variables that a system has not picked may pass through 0, and share the size of the largest.
  static constexpr bool each_has_own_size = requires { System::is_monitored(0); };

  struct CellRecord {
    std::vector<int> neighbours;  ///< those that share a corner, and itself
    bool always = false;
    bool admissible = true;
    Ranges before;
    Ranges after;
  };

  std::vector<CellRecord> cells_;
  Real size_tolerance_;
  Real range_tolerance_;
  std::array<Real, Sets::monitored.size()> noise_{};
};

}  // namespace aderz4::detail
