// Which cells the limiter must compute again.
#pragma once

#include <aderz4/core/index.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/limiter.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/fields.hpp>

#include <bit>
#include <limits>
#include <span>
#include <vector>

namespace aderz4::detail {

/// A candidate must be finite and admissible, and obey the relaxed maximum principle. Calls for
/// different cells may run at once, each with its thread's inspector.
template <class System, int Dim, class Batch>
class TroubleDetector {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Ranges = detail::Ranges<System, Real>;

 public:
  using Inspector = SubcellInspector<System, Dim, Batch>;

  TroubleDetector(const Topology<Dim>& topology, const NodalBasis<Real>& basis,
                  const Boundaries<System, Dim, Real>& boundaries, const LimiterSettings& settings)
      : cells_(topology.cells().size()),
        size_tolerance_(static_cast<Real>(settings.size_tolerance)),
        range_tolerance_(static_cast<Real>(settings.range_tolerance)),
        peak_share_(Real(2) / (power(subcell_count(basis.points - 1), 2) - 1)) {
    const Real width = Real(1) / static_cast<Real>(subcell_count(basis.points - 1));
    probes_ = {basis.trace[0], lagrange_values(basis.points, basis.nodes, width),
               lagrange_values(basis.points, basis.nodes, Real(1 - width)), basis.trace[1]};
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      CellRecord& record = cells_[cell];
      for (int side = 0; side < 2 * Dim; ++side) {
        const Face& face = topology.face(cell, side);
        record.has_mirror[side] =
            face.on_boundary() &&
            boundaries.condition(static_cast<Side>(side), face.on_excision()).is_mirror;
        record.is_at_open_side |= face.on_boundary() && !record.has_mirror[side];
      }
      for_each_offset<Dim>(
          [&](const Index<Dim>& offset) { add_neighbours(topology, cell, offset); });
    }
  }

  static constexpr std::size_t bytes_per_cell() {
    return sizeof(CellRecord) + power(3, Dim) * sizeof(Neighbour);
  }

  /// Notes a cell's range at the start of a step.
  void start(Inspector& inspector, const Fields& fields, int cell) {
    Ranges& ranges = cells_[cell].before;
    const std::span<const Real> means = fields.store().means(cell);
    ranges = means.empty() ? inspector.ranges(fields.store().values(cell)) : Ranges{};
    for (std::size_t first = 0; first < means.size(); first += Sets::count) {
      for (std::size_t k = 0; k < ranges.size(); ++k) {
        const Real value = means[first + Sets::monitored[k]];
        ranges[k].include({value, value});
      }
    }
  }

  /// A cell's range at the start of its step. A ghost must be given its own.
  Ranges& range_at_start(int cell) { return cells_[cell].before; }

  /// What enters through the boundary is no new extremum.
  void allow(int cell, Side side, std::span<const StateOf<System, Batch>> outside) {
    if (!cells_[cell].has_mirror[static_cast<int>(side)]) {
      include_chunks<System, Batch>(outside, cells_[cell].before);
    }
  }

  /// Looks at a cell's candidate.
  void inspect(Inspector& inspector, const Fields& fields, int cell, bool finite) {
    cells_[cell].admissible =
        finite &&
        inspector.inspect(fields.system(), fields.store().values(cell), cells_[cell].after);
    cells_[cell].at_points = cells_[cell].after;
    include_points(fields, cell, cells_[cell].at_points);
  }

  bool is_admissible(int cell) const { return cells_[cell].admissible; }

  /// Whether an extensive variable of the candidate varies too much for a polynomial.
  bool is_too_steep(int cell) const {
    bool found = false;
    for (std::size_t k = 0; k < Sets::monitored.size(); ++k) {
      found = found || is_too_steep(k, cells_[cell].at_points[k], 0, 0);
    }
    return found;
  }

  /// Measures the round-off in a level whose cells have started, which must not trouble a vacuum.
  void find_noise(const std::vector<int>& cells, const Communicator& ranks) {
    noise_.fill(0);
    for (const int cell : cells) {
      for (std::size_t k = 0; k < noise_.size(); ++k) {
        noise_[k] = max(noise_[k], Real(64 * std::numeric_limits<Real>::epsilon() *
                                        cells_[cell].before[k].magnitude()));
      }
    }
    max_each<Real>(ranks, noise_);
  }

  bool is_troubled(int cell) const {
    const CellRecord& record = cells_[cell];
    if (!record.admissible) {
      return true;
    }
    Ranges around;
    Real largest = 0;
    std::array<Real, Sets::monitored.size()> flattest;
    flattest.fill(std::numeric_limits<Real>::max());
    for (std::size_t k = 0; k < around.size(); ++k) {
      for (const Neighbour& neighbour : record.neighbours) {
        const Range<Real>& range = cells_[neighbour.cell].before[k];
        const bool is_flipped = std::popcount(neighbour.reflections & odd_directions[k]) % 2 == 1;
        around[k].include(is_flipped ? Range<Real>{-range.highest, -range.lowest} : range);
        flattest[k] = min(flattest[k], range.length());
      }
      largest = max(largest, around[k].magnitude());
    }
    for (std::size_t k = 0; k < around.size(); ++k) {
      const Real least = max<Real>(noise_[k], peak_share_ * flattest[k]);
      std::array<Real, 2> sizes;  // for the lower bound and the upper one
      sizes.fill(each_has_own_size ? around[k].magnitude() : largest);
      Real length = around[k].length();
      if (is_positive(k) && around[k].highest > 0) {
        // Next to a high jump, shares of the whole range would be all that the thin side has.
        const Real ratio = max<Real>(around[k].lowest, 0) / around[k].highest;
        sizes[0] *= min<Real>(2 * ratio, 1);
        length *= ratio * ratio;
      }
      const auto slack = [&](int end) {
        return max<Real>({least, size_tolerance_ * sizes[end], range_tolerance_ * length});
      };
      const auto exceeds = [&](const Range<Real>& found, int slacks) {
        return found.lowest < around[k].lowest - slacks * slack(0) ||
               found.highest > around[k].highest + slacks * slack(1);
      };
      // The next step's range leaves the points out, so what they are allowed does not add up.
      if (exceeds(record.after[k], 1) || exceeds(record.at_points[k], 16) ||
          is_too_steep(k, record.at_points[k], noise_[k], around[k].lowest)) {
        return true;
      }
    }
    return false;
  }

 private:
  /// Variables that a system has not picked may pass through 0, and share the size of the largest.
  static constexpr bool each_has_own_size = requires { System::is_monitored(0); };

  static constexpr bool is_positive(std::size_t k) {
    return Sets::is_extensive(Sets::monitored[k]);
  }

  /// A polynomial that spans a ratio of 20 may be negative in the stages of its predictor. One of 4
  /// may dip between its points, which matters if they are near the `lowest` value around.
  static bool is_too_steep(std::size_t k, const Range<Real>& range, Real noise, Real lowest) {
    const Real most = 4 * range.lowest < 5 * lowest ? 4 : 20;
    return is_positive(k) && range.highest > most * range.lowest + noise;
  }

  /// For each monitored variable: a bit for each direction in which a mirror changes its sign.
  static constexpr auto odd_directions = [] {
    std::array<unsigned, Sets::monitored.size()> bits{};
    if constexpr (concepts::HasParities<System>) {
      for (std::size_t k = 0; k < Dim * bits.size(); ++k) {
        bits[k / Dim] |= System::parity(Sets::monitored[k / Dim], k % Dim) < 0 ? 1U << k % Dim : 0;
      }
    }
    return bits;
  }();

  struct Neighbour {
    int cell;
    unsigned reflections;  ///< a bit for each direction in which it is seen in a mirror
  };

  struct CellRecord {
    std::vector<Neighbour> neighbours;  ///< the cells that share a corner, and itself
    std::array<bool, std::size_t{2} * Dim> has_mirror{};
    bool is_at_open_side = false;  ///< any other boundary
    bool admissible = true;
    Ranges before;
    Ranges after;
    Ranges at_points;  ///< `after`, and at the nodes and faces
  };

  /// Widens the ranges of the extensive variables to a polynomial's values at its nodes, and at the
  /// `probes_` on each line of nodes. Next to a high jump, those can be far off while no subcell
  /// is. A cell at an open side has no neighbour to bound them.
  void include_points(const Fields& fields, int cell, Ranges& ranges) const {
    const int points = fields.degree() + 1;
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      if (!is_positive(k) || cells_[cell].is_at_open_side) {
        continue;
      }
      const Real* values = fields.store().values(cell, Sets::monitored[k]);
      const auto [lowest, highest] = std::minmax_element(values, values + fields.nodes_per_cell());
      Range<Real> found{*lowest, *highest};
      for (int d = 0, stride = 1; d < Dim; ++d, stride *= points) {
        for (int block = 0; block < fields.nodes_per_cell(); block += stride * points) {
          for (const Real* line = values + block; line < values + block + stride; ++line) {
            found.include(range_along(line, stride, points));
          }
        }
      }
      ranges[k].include(found);
    }
  }

  Range<Real> range_along(const Real* line, int stride, int points) const {
    std::array<Real, 4> at{};
    for (int j = 0; j < points; ++j) {
      unroll<4>([&](int n) { at[n] += probes_[n][j] * line[j * stride]; });
    }
    return {min(min(at[0], at[1]), min(at[2], at[3])), max(max(at[0], at[1]), max(at[2], at[3]))};
  }

  void add_neighbours(const Topology<Dim>& topology, int cell, Index<Dim> offset) {
    unsigned reflections = 0;
    for (int d = 0; d < Dim; ++d) {
      if (offset[d] != 0 && cells_[cell].has_mirror[2 * d + (offset[d] + 1) / 2]) {
        offset[d] = 0;
        reflections |= 1U << d;
      }
    }
    topology.for_each_neighbour(cell, offset, [&](int neighbour) {
      cells_[cell].neighbours.push_back({neighbour, reflections});
    });
  }

  std::vector<CellRecord> cells_;
  Real size_tolerance_;
  Real range_tolerance_;
  /// As a parabola's peak moves on to a subcell's centre, the largest of M means rises by up to
  /// 1/(M² − 1) of the range in its cell. Next to a shock, some cell is flat and nothing is
  /// allowed.
  Real peak_share_;
  std::array<Row<Real>, 4> probes_{};  // the basis at both ends of the first and the last subcell
  std::array<Real, Sets::monitored.size()> noise_{};
};

}  // namespace aderz4::detail
