// Carries a solution to a mesh in which each cell has moved by at most one level.
//
// Polynomials are evaluated on the children, or projected on the parent. Where that will not do,
// the limiter's subcells are split with minmod slopes, or averaged. All of it conserves. With an
// equilibrium, only the deviation is carried. Ranks that share a family of cells each carry all of
// it.
#pragma once

#include <aderz4/basis/children.hpp>
#include <aderz4/basis/element.hpp>
#include <aderz4/basis/subcells.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/state_sums.hpp>
#include <aderz4/scheme/blending.hpp>
#include <aderz4/scheme/finite_volumes/volume_physics.hpp>
#include <aderz4/scheme/level_matter.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/limiter/matter_part.hpp>
#include <aderz4/solver/regrid/mean_transfer.hpp>
#include <aderz4/solver/regrid/migration.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Real>
class Transfer {
  using Store = CellStore<Dim, Real>;
  using Sets = VariableSets<System>;
  using State = StateOf<System, Real>;
  /// The states at the nodes or in the subcells of one or more cells, cell after cell.
  using States = std::vector<State>;

 public:
  Transfer(const System& system, Store& from, const Topology<Dim>& next,
           const Equilibrium<System, Real>* equilibrium)
      : system_(system),
        from_(from),
        arrived_(arriving_cells(from, next)),
        to_(missing_cells(from, next)),
        equilibrium_(equilibrium),
        factor_(from.topology().factor()),
        repairs_(to_.cell_count()) {
    for (int child = 0; child < factor_; ++child) {
      operators_.push_back(child_operators<Real>(points_, factor_, child));
    }
  }

  /// Gives the cells that are new to this rank, and logs what no blending could make admissible.
  Store run() && {
    to_.for_each_cell([&](int cell) { fill(cell); });
    from_.log(repairs_, from_.history().time);
    return std::move(to_);
  }

 private:
  using Places = std::vector<Place<Dim>>;

  /// A parent and its children, one on each mesh.
  struct Family {
    Places sources;
    Places targets;

    bool splits() const { return sources.size() == 1; }
  };

  struct Source {
    const Store& store;
    int cell;

    std::span<const Real> means() const { return store.means(cell); }
  };

  /// The own cell at a place, or no_cell if it is another rank's.
  static int own_cell(const Store& store, const Place<Dim>& place) {
    const int cell = store.topology().find(place);
    return cell < store.cell_count() ? cell : no_cell;
  }

  Source source_at(const Place<Dim>& place) const {
    const Store& store = own_cell(from_, place) == no_cell ? arrived_ : std::as_const(from_);
    return {store, own_cell(store, place)};
  }

  Places children(const Place<Dim>& parent) const {
    Places places;
    to_.topology().for_each_child(parent, [&](const auto& child) { places.push_back(child); });
    return places;
  }

  /// The first of several siblings fills them all.
  void fill(int cell) {
    const Tree<Dim>& before = from_.topology();
    const Place<Dim>& place = to_.topology().cells()[cell];
    if (before.is_split(place)) {
      carry({children(place), {place}});
    } else if (before.is_leaf(place)) {
      const Source source = source_at(place);
      std::copy_n(source.store.values(source.cell), to_.cell_size(), to_.values(cell));
      to_.set_means(cell, to_.has_polynomials() ? source.means() : std::span<const Real>());
    } else if (const Places siblings = children(before.parent(place));
               place == *std::find_if(siblings.begin(), siblings.end(), [&](const auto& sibling) {
                 return own_cell(to_, sibling) != no_cell;
               })) {
      carry({{before.parent(place)}, siblings});
    }
  }

  void carry(const Family& family) {
    States deviation;
    for (const Place<Dim>& place : family.sources) {
      const Source source = source_at(place);
      const States own = cell_states<System>(source.store, source.cell);
      deviation.insert(deviation.end(), own.begin(), own.end());
    }
    const States before = balanced_nodes(family.sources);
    const auto mass =
        ring_mass<System, Real>(shares_of(node_weights(), family.sources), deviation, before);
    const auto conserve = [&](const std::vector<Real>& weights, States& states,
                              const States& at_rest) {
      if constexpr (HasRingMass<System>) {
        restore_mass<System, Real>(mass, shares_of(weights, family.targets), states, at_rest);
      }
    };
    add_scaled(-1, before, deviation);
    const States balanced = balanced_nodes(family.targets);
    const States carried = carry_polynomials(family, deviation);
    States values = carried;
    add_scaled(1, balanced, values);

    States means;
    if (!to_.has_polynomials()) {
      values = carry_means(family, deviation, balanced);
      make_admissible(family, values, {1});
    } else if (!to_.layout().has_limiter) {
      make_admissible(family, values, node_weights());
    } else if (needs_means(family, values)) {
      const States balanced_means = equilibrium_means(family.targets);
      means = carry_means(family, deviation, balanced_means);
      std::span<const int> limited = Sets::evolved;
      if (has_spacetime_of_dg(family, deviation)) {
        limited = Sets::with_flux;
        take_spacetime(carried, balanced_means, means);
      }
      set_distances(family.targets, means);
      make_admissible(family, means, {1});
      conserve({1 / Real(subcells_)}, means, balanced_means);
      fit(limited, means, balanced_means, balanced, values);
      match_masses(means, balanced_means, balanced, values);
    }
    if (means.empty()) {
      conserve(node_weights(), values, balanced);
    }
    for (std::size_t k = 0; k < family.targets.size(); ++k) {
      if (const int cell = own_cell(to_, family.targets[k]); cell != no_cell) {
        set_cell(cell, &values[k * nodes_], means.empty() ? nullptr : &means[k * subcells_]);
      }
    }
  }

  void set_cell(int cell, const State* values, const State* means) {
    for (int node = 0; node < nodes_; ++node) {
      set_node_state(to_, cell, node, values[node]);
    }
    std::vector<Real> flat(means == nullptr ? 0 : subcells_ * variable_count<System>);
    for (int subcell = 0; subcell < subcells_ && means != nullptr; ++subcell) {
      write_mean(means[subcell], flat.data(), subcell);
    }
    to_.set_means(cell, flat);
  }

  States carry_polynomials(const Family& family, const States& deviation) const {
    States result(family.targets.size() * nodes_);
    for (int child = 0; child < power(factor_, Dim); ++child) {
      const auto first = deviation.begin() + (family.splits() ? 0 : child * nodes_);
      States share(first, first + nodes_);
      for (int d = 0; d < Dim; ++d) {
        const auto& [to_child, to_parent] = operators_[index_along(d, child, factor_)];
        share = apply_to_lines(family.splits() ? to_child : to_parent, points_, points_,
                               power(points_, d), share);
      }
      add_scaled(1, share, result, family.splits() ? child * nodes_ : 0);
    }
    return result;
  }

  bool needs_means(const Family& family, const States& values) const {
    SubcellMaps<State> maps(to_.element());
    bool fails = !all_admissible(system_, values);
    for (const Place<Dim>& place : family.targets) {
      fails = fails || (equilibrium_ != nullptr && holds_surface(*equilibrium_, to_, place));
    }
    for (std::size_t first = 0; first < values.size() && !fails; first += nodes_) {
      fails = !all_admissible(system_,
                              maps.project(Dim, [&](int node) { return values[first + node]; }));
    }
    return fails ||
           std::any_of(family.sources.begin(), family.sources.end(),
                       [&](const auto& place) { return !source_at(place).means().empty(); });
  }

  /// `balanced` are the equilibrium's means in the targets.
  States carry_means(const Family& family, const States& at_nodes, const States& balanced) {
    const States source_balanced = equilibrium_means(family.sources);
    const States deviation = source_means(family, at_nodes, source_balanced);
    const MeanTransfer<System, Dim, Real> transfer(system_, per_edge_, factor_,
                                                   equilibrium_ != nullptr);
    return family.splits() ? transfer.split(deviation, source_balanced, balanced)
                           : transfer.merge(deviation, source_balanced, balanced);
  }

  /// Whether only the matter of the sources is limited: their spacetime is that of their
  /// polynomials.
  bool has_spacetime_of_dg(const Family& family, const States& at_nodes) const {
    if (!HasMatterPart<System>) {
      return false;
    }
    const States balanced = equilibrium_means(family.sources);
    const States own = source_means(family, at_nodes, balanced);
    States projected = own;
    take_spacetime(at_nodes, States(own.size()), projected);
    Real size = 1;
    Real gap = 0;
    for (std::size_t k = 0; k < own.size(); ++k) {
      for (const int v : Sets::without_flux) {
        size = max(size, Real(abs(own[k][v] + balanced[k][v])));
        gap = max(gap, Real(abs(own[k][v] - projected[k][v])));
      }
    }
    return gap <= 256 * std::numeric_limits<Real>::epsilon() * size;
  }

  /// Replaces all but the matter of some cells' means by the projection of a deviation.
  void take_spacetime(const States& at_nodes, const States& balanced, States& means) const {
    SubcellMaps<State> maps(to_.element());
    for (std::size_t k = 0; k < at_nodes.size() / nodes_; ++k) {
      const States& projected =
          maps.project(Dim, [&](int node) { return at_nodes[k * nodes_ + node]; });
      for (int subcell = 0; subcell < subcells_; ++subcell) {
        const std::size_t place = k * subcells_ + subcell;
        for (int v = 0; v < Sets::count; ++v) {
          means[place][v] =
              Sets::has_flux(v) ? means[place][v] : balanced[place][v] + projected[subcell][v];
        }
      }
    }
  }

  /// The deviation of the sources' means.
  States source_means(const Family& family, const States& at_nodes, const States& balanced) const {
    SubcellMaps<State> maps(to_.element());
    States all;
    for (std::size_t k = 0; k < family.sources.size(); ++k) {
      States own(subcells_);
      if (const auto means = source_at(family.sources[k]).means(); means.empty()) {
        own = maps.project(Dim, [&](int node) { return at_nodes[k * nodes_ + node]; });
      } else {
        for (int subcell = 0; subcell < subcells_; ++subcell) {
          own[subcell] = read_mean<System>(means.data(), subcell);
          add_scaled(-1, balanced[k * subcells_ + subcell], own[subcell]);
        }
      }
      all.insert(all.end(), own.begin(), own.end());
    }
    return all;
  }

  /// Replaces some variables of `values` by the fit of the means.
  void fit(std::span<const int> variables, States means, const States& balanced_means,
           const States& balanced, States& values) const {
    SubcellMaps<State> maps(to_.element());
    add_scaled(-1, balanced_means, means);
    for (std::size_t k = 0; k < values.size() / nodes_; ++k) {
      const States& fitted =
          maps.fit(Dim, [&](int subcell) { return means[k * subcells_ + subcell]; });
      for (int node = 0; node < nodes_; ++node) {
        for (const int v : variables) {
          values[k * nodes_ + node][v] = balanced[k * nodes_ + node][v] + fitted[node][v];
        }
      }
    }
  }

  void make_admissible(const Family& family, States& states, const std::vector<Real>& weights) {
    States scratch;
    blend_until_admissible(system_, states, scratch, weights);
    RepairLists of_other_ranks(1);
    const std::size_t per_cell = states.size() / family.targets.size();
    for (std::size_t k = 0; k < states.size(); ++k) {
      const Place<Dim>& place = family.targets[k / per_cell];
      const int cell = own_cell(to_, place);
      (cell == no_cell ? of_other_ranks : repairs_).mend(system_, states[k], max(cell, 0), [&] {
        return to_.position(place, nodes_ / 2);
      });
    }
  }

  std::vector<Real> node_weights() const {
    std::vector<Real> weights(nodes_, Real(1));
    for (int k = 0; k < nodes_ * Dim; ++k) {
      weights[k / Dim] *= to_.basis().weights[index_along(k % Dim, k / Dim, points_)];
    }
    return weights;
  }

  /// In axisymmetry, gives the polynomial of each cell the mass of its means.
  void match_masses(std::span<const State> means, std::span<const State> balanced_means,
                    std::span<const State> balanced, std::span<State> values) const {
    for (std::size_t k = 0; k < values.size() / nodes_ && HasRingMass<System>; ++k) {
      const auto mass = ring_mass<System, Real>(std::array{Real(1 / Real(subcells_))},
                                                means.subspan(k * subcells_, subcells_),
                                                balanced_means.subspan(k * subcells_));
      restore_mass<System, Real>(mass, node_weights(), values.subspan(k * nodes_, nodes_),
                                 balanced.subspan(k * nodes_));
    }
  }

  /// In axisymmetry, gives means their exact distance from the axis, which slopes would not.
  void set_distances([[maybe_unused]] const Places& places, [[maybe_unused]] States& means) const {
    if constexpr (concepts::IsAxisymmetric<System>) {
      for (int k = 0; k < std::ssize(means); ++k) {
        const Real fraction = (static_cast<Real>(k % per_edge_) + Real(0.5)) / Real(per_edge_);
        means[k][System::varpi] = to_.topology().coordinate(places[k / subcells_], 0, fraction);
      }
    }
  }

  /// The weights of a cell's points, as shares of all of these places.
  static std::vector<Real> shares_of(std::vector<Real> weights, const Places& places) {
    for (Real& weight : weights) {
      weight /= static_cast<Real>(places.size());
    }
    return weights;
  }

  /// The equilibrium at the nodes of some places, or zeros.
  States balanced_nodes(const Places& places) const {
    if (!to_.has_polynomials()) {
      return equilibrium_means(places);
    }
    States states(places.size() * nodes_);
    for (int k = 0; k < std::ssize(states) && equilibrium_ != nullptr; ++k) {
      states[k] = equilibrium_->at(to_.position(places[k / nodes_], k % nodes_));
    }
    return states;
  }

  States equilibrium_means(const Places& places) const {
    States states(places.size() * subcells_);
    for (int k = 0; k < std::ssize(states) && equilibrium_ != nullptr; ++k) {
      const Place<Dim>& place = places[k / subcells_];
      const FineGrid<Dim, Real> grid{to_.topology(), per_edge_, place.level};
      states[k] = grid.mean_of(system_, *equilibrium_, grid.index_in(place, k % subcells_), 0);
    }
    return states;
  }

  const System& system_;
  Store& from_;  // only its log changes
  Store arrived_;
  Store to_;
  const Equilibrium<System, Real>* equilibrium_;
  int points_ = to_.element().points();
  int nodes_ = to_.nodes_per_cell();
  int per_edge_ = to_.element().subcells_per_edge();
  int subcells_ = power(per_edge_, Dim);
  int factor_;
  std::vector<ChildOperators<Real>> operators_;  // by child
  RepairLists repairs_;                          // by cell
};

}  // namespace aderz4::detail
