// Where the means in and around a patch come from: the cells of any level, or boundary cells.
#pragma once

#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/finite_volumes/crossing.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/scheme/finite_volumes/patch_workspace.hpp>
#include <aderz4/scheme/finite_volumes/splitting.hpp>
#include <aderz4/scheme/level_matter.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <algorithm>
#include <functional>
#include <map>
#include <span>
#include <variant>
#include <vector>

namespace aderz4::detail {

/// Where a mean lies: in a subcell of a cell. With no_cell, `subcell` numbers one of a halo's own.
struct MeanSource {
  int cell;
  int subcell;
};

/// A boundary cell in the excision borders on several of its sides, and cannot mirror them all.
template <int Dim>
void require_boundary_cells(const Topology<Dim>& topology, const auto& boundaries) {
  if (topology.mesh().excision && boundaries.condition(Side::x_lower, true).is_mirror) {
    throw InvalidInput(
        "with finite volumes or a limiter, the excision cannot be a Mirror: it would leak. Give it "
        "another condition with set_excision");
  }
}

/// The means that no cell holds are functions of their place alone, so patches that share one agree
/// on it. Finer cells give their average, and a coarser one is split at the order of the scheme.
///
/// The condition of a boundary cell sees its mirror image as `inside`, and the cell at the boundary
/// as `inside_mean`. With an equilibrium, conditions and splits act on the deviation.
template <class System, int Dim, class Real>
class Halo {
  using State = StateOf<System, Real>;
  using Means = MeansByCell<Real>;

 public:
  struct Surroundings {
    const System& system;
    FineGrid<Dim, Real> grid;
    const Boundaries<System, Dim, Real>& boundaries;
    const Equilibrium<System, Real>* equilibrium;
    int depth;  ///< of the halo
    Splitter<Real> splitter;
  };

  /// The means at these indices of the grid. Those that are `split_anew` come from their parents,
  /// though cells hold them.
  Halo(const Surroundings& around, std::span<const Index<Dim>> indices, bool split_anew = false) {
    for (const Index<Dim>& index : indices) {
      const Place<Dim> place{around.grid.level, index};
      sources_.push_back(split_anew ? child_of_split(around, place) : find(around, place));
    }
    known_.clear();
    splits_.clear();
    sort_once_each(cells_);
    cells_.shrink_to_fit();
  }

  /// The cells of the mesh that it reads.
  const std::vector<int>& cells() const { return cells_; }
  /// The source of each mean, in the order of the indices.
  const std::vector<MeanSource>& sources() const { return sources_; }

  const Real* state(MeanSource source, const Means& now) const {
    return source.cell == no_cell ? states_[source.subcell].data() : subcell_of(source, now);
  }

  const Real* equilibrium(MeanSource source, const Means& balanced) const {
    return source.cell == no_cell ? balanced_[source.subcell].data() : subcell_of(source, balanced);
  }

  /// Completes its means of the equilibrium.
  void fill_equilibrium(const Means& balanced) {
    for (const Rule& rule : rules_) {
      if (const auto* average = std::get_if<Average>(&rule.kind)) {
        balanced_[rule.first] = mean_of(*average, balanced, /*of_equilibrium=*/true);
      } else if (const auto* beyond = std::get_if<BoundaryCell>(&rule.kind);
                 beyond != nullptr && beyond->is_image) {
        balanced_[rule.first] = image_of(*beyond, equilibrium(beyond->image, balanced));
      }
    }
  }

  /// Works its own means out, from those that the cells have at this time.
  void fill(const Surroundings& around, Real time, const Means& now, const Means& balanced) {
    for (Rule& rule : rules_) {
      if (auto* beyond = std::get_if<BoundaryCell>(&rule.kind)) {
        fill_boundary_cell(around, *beyond, rule.first, time, now, balanced);
      } else if (const auto* average = std::get_if<Average>(&rule.kind)) {
        states_[rule.first] = mean_of(*average, now, /*of_equilibrium=*/false);
      } else {
        fill_children(around, std::get<Split>(rule.kind), rule.first, now, balanced);
      }
    }
  }

 private:
  struct BoundaryCell {
    Side side;
    bool on_excision;
    MeanSource image;
    MeanSource adjacent;
    Vector<Real> position;
    Real mean_depth;
    bool is_known = false;
    bool is_image = false;  ///< in a mirror that any equilibrium has too
  };

  struct Average {
    std::vector<MeanSource> children;
  };

  struct Split {
    /// Each mean of the stencil, after its number in the Splitter's cube.
    std::vector<std::pair<int, MeanSource>> stencil;
  };

  /// How to work out the own means from the number `first` on. Under an equilibrium, that at the
  /// position of a boundary cell lies in the place before.
  struct Rule {
    std::variant<BoundaryCell, Average, Split> kind;
    int first;
  };

  static constexpr int cube = power(5, Dim);

  static const Real* subcell_of(MeanSource source, const Means& means) {
    return means[source.cell] + source.subcell * variable_count<System>;
  }

  /// One code serves the state and the equilibrium, so that they can agree in every bit.
  ADERZ4_ONE_COPY State mean_of(const Average& average, const Means& means,
                                bool of_equilibrium) const {
    State mean{};
    for (const MeanSource source : average.children) {
      const Real* u = of_equilibrium ? equilibrium(source, means) : state(source, means);
      std::transform(mean.begin(), mean.end(), u, mean.begin(), std::plus{});
    }
    for (Real& value : mean) {
      value /= static_cast<Real>(average.children.size());
    }
    return mean;
  }

  /// An exact image, of the equilibrium's mean too: that of an average differs from a sampled one,
  /// and mass would leak through the mirror.
  static State image_of([[maybe_unused]] const BoundaryCell& beyond, const Real* mean) {
    if constexpr (concepts::HasParities<System>) {
      return mirror_image<System>(read_mean<System>(mean), direction_of(beyond.side));
    }
    return read_mean<System>(mean);
  }

  static bool is_own_image(const BoundaryCell& beyond, const State& u) {
    const State image = image_of(beyond, u.data());
    Real size = 0;
    Real gap = 0;
    for (std::size_t v = 0; v < u.size(); ++v) {
      size = max(size, Real(abs(u[v])));
      gap = max(gap, Real(abs(u[v] - image[v])));
    }
    return gap <= 16 * std::numeric_limits<Real>::epsilon() * size;
  }

  void fill_boundary_cell(const Surroundings& around, BoundaryCell& beyond, int number, Real time,
                          const Means& now, const Means& balanced) {
    if (beyond.is_known) {
      return;
    }
    if (beyond.is_image) {
      states_[number] = image_of(beyond, state(beyond.image, now));
      return;
    }
    const auto seen = [&](MeanSource source) {
      const State u = read_mean<System>(state(source, now));
      return balanced_.empty() ? u
                               : moved(u, read_mean<System>(equilibrium(source, balanced)),
                                       balanced_[number - 1]);
    };
    const auto& condition = around.boundaries.condition(beyond.side, beyond.on_excision);
    State& outside = states_[number];
    outside =
        condition.outside({around.system, beyond.side, beyond.on_excision, beyond.position, time,
                           seen(beyond.image), seen(beyond.adjacent), beyond.mean_depth});
    if (!balanced_.empty()) {
      outside = moved(outside, balanced_[number - 1], balanced_[number]);
    }
    beyond.is_known = condition.is_constant;
  }

  void fill_children(const Surroundings& around, const Split& split, int first, const Means& now,
                     const Means& balanced) {
    std::array<const Real*, cube> means{};
    std::array<State, power(3, Dim) + 2 * Dim> deviations;
    auto deviation = deviations.begin();
    MeanSource parent{};
    for (const auto& [number, source] : split.stencil) {
      means[number] = state(source, now);
      parent = number == cube / 2 ? source : parent;
      if (!balanced_.empty()) {
        std::transform(means[number], means[number] + deviation->size(),
                       equilibrium(source, balanced), deviation->begin(), std::minus{});
        means[number] = (deviation++)->data();
      }
    }
    const int factor = around.grid.topology.factor();
    const std::span<State> children = std::span(states_).subspan(first, power(factor, Dim));
    around.splitter.run(means.data(), variable_count<System>, factor, children.front().data());
    const State whole = read_mean<System>(state(parent, now));
    if (balanced_.empty()) {
      complete_children<System, Real>(around.system, whole, {}, {}, children);
    } else {
      complete_children<System, Real>(
          around.system, whole, read_mean<System>(equilibrium(parent, balanced)),
          std::span(balanced_).subspan(first, children.size()), children);
    }
    if constexpr (HasRingMass<System>) {
      RingMass<System, Real> before;
      before.add(1, whole.data(), balanced_.empty() ? nullptr : equilibrium(parent, balanced));
      restore_mass<System, Real>(before, std::array{Real(1 / Real(children.size()))}, children,
                                 std::span(balanced_).subspan(balanced_.empty() ? 0 : first));
    }
  }

  /// Adds a rule with room for its means, and gives the number of the first.
  int add_rule(const Surroundings& around, decltype(Rule::kind) kind, int count = 1) {
    const int first = static_cast<int>(states_.size());
    rules_.push_back({std::move(kind), first});
    states_.resize(first + count);
    balanced_.resize(around.equilibrium != nullptr ? states_.size() : 0);
    return first;
  }

  /// `fine` has the index of a subcell, not of a cell.
  MeanSource find(const Surroundings& around, Place<Dim> fine) {
    const FineGrid<Dim, Real> grid{around.grid.topology, around.grid.per_edge, fine.level};
    const auto way_in = crossing(grid, fine.index);
    Place<Dim> place = fine;
    Index<Dim> within{};
    for (int d = 0; d < Dim; ++d) {
      place.index[d] = fine.index[d] / grid.per_edge;
      within[d] = fine.index[d] % grid.per_edge;
    }
    if (const int cell = way_in ? no_cell : grid.topology.find(place); cell != no_cell) {
      return {cells_.emplace_back(cell), number_in_cube(within, grid.per_edge)};
    }
    if (const auto found = known_.find(fine); found != known_.end()) {
      return found->second;
    }
    MeanSource source{};
    if (way_in) {
      source = add_boundary_cell(around, grid, fine.index, *way_in);
    } else if (grid.topology.is_split(place)) {
      Average average;
      grid.topology.for_each_child(
          fine, [&](const Place<Dim>& finer) { average.children.push_back(find(around, finer)); });
      source = {no_cell, add_rule(around, std::move(average))};
    } else if (fine.level == around.grid.level && !grid.topology.is_leaf(place)) {
      source = child_of_split(around, fine);
    } else {
      throw Error("a patch reads a cell that is out of its rank's reach");
    }
    return known_[fine] = source;
  }

  MeanSource child_of_split(const Surroundings& around, const Place<Dim>& fine) {
    const Topology<Dim>& topology = around.grid.topology;
    const Place<Dim> parent = topology.parent(fine);
    if (!splits_.contains(parent)) {
      Split split;
      for_each_in_box(uniform_index<Dim>(-2), uniform_index<Dim>(3), [&](const Index<Dim>& offset) {
        if (is_in_stencil(offset, around.splitter.order)) {
          split.stencil.emplace_back(cube / 2 + number_in_cube(offset, 5),
                                     find(around, {parent.level, added(parent.index, offset)}));
        }
      });
      int child = splits_[parent] =
          add_rule(around, std::move(split), power(topology.factor(), Dim));
      topology.for_each_child(parent, [&](const Place<Dim>& place) {
        if (around.equilibrium != nullptr) {
          balanced_[child++] =
              around.grid.mean_of(around.system, *around.equilibrium, place.index, 0);
        }
      });
    }
    Index<Dim> within = fine.index;
    for (int& index : within) {
      index %= topology.factor();
    }
    return {no_cell, splits_[parent] + number_in_cube(within, topology.factor())};
  }

  /// A condition is asked at the boundary cell's centre where that is safe, and else on the
  /// boundary.
  MeanSource add_boundary_cell(const Surroundings& around, const FineGrid<Dim, Real>& grid,
                               const Index<Dim>& index, const Crossing& way_in) {
    const int d = direction_of(way_in.side);
    const auto inside = [&](int depth) {
      Index<Dim> found = index;
      found[d] = is_upper(way_in.side) ? way_in.face - depth : way_in.face + depth - 1;
      return find(around, {grid.level, found});
    };
    Vector<Real> on_boundary = grid.centre(index);
    on_boundary[d] = grid.coordinate(d, way_in.face, 0);
    for (int e = 0; e < Dim; ++e) {
      const Mesh<Dim>& mesh = grid.topology.mesh();
      on_boundary[e] = std::clamp(on_boundary[e], Real(mesh.lower[e]), Real(mesh.upper[e]));
    }
    const auto* balanced = around.equilibrium;
    const auto& why_singular =
        balanced != nullptr
            ? balanced->why_singular
            : around.boundaries.condition(way_in.side, way_in.on_excision).why_singular;
    const bool is_safe = !way_in.on_excision && !why_singular(in_space<System>(grid.bounds(index)));
    const bool at_centre = is_safe && balanced == nullptr;
    BoundaryCell beyond{way_in.side,
                        way_in.on_excision,
                        inside(min(way_in.depth, around.depth)),
                        inside(1),
                        at_centre ? grid.centre(index) : on_boundary,
                        grid.width(d) * (at_centre ? Real(way_in.depth) : Real(0.5))};
    const State at_point = balanced != nullptr ? balanced->at(on_boundary) : State{};
    beyond.is_image = around.boundaries.condition(way_in.side, way_in.on_excision).is_mirror &&
                      is_own_image(beyond, at_point);
    if (balanced == nullptr || beyond.is_image) {
      return {no_cell, add_rule(around, beyond)};
    }
    states_.emplace_back();
    const int number = add_rule(around, beyond);
    balanced_[number - 1] = at_point;
    balanced_[number] =
        is_safe ? grid.mean_of(around.system, *balanced, index, 0) : balanced_[number - 1];
    return {no_cell, number};
  }

  std::vector<MeanSource> sources_;
  std::vector<int> cells_;
  std::vector<Rule> rules_;  // each after those that it reads
  std::vector<State> states_;
  std::vector<State> balanced_;  // empty without an equilibrium
  // These two serve only while it is built.
  std::map<Place<Dim>, MeanSource> known_;
  std::map<Place<Dim>, int> splits_;  // the first child of each
};

}  // namespace aderz4::detail
