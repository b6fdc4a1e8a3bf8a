// A discrete solution: the values at the nodes of a mesh, at one time.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/xtensor.hpp>
#include <aderz4/mesh/share_out.hpp>
#include <aderz4/solver/cell_states.hpp>
#include <aderz4/solver/cell_store.hpp>
#include <aderz4/solver/initial_data.hpp>
#include <aderz4/solver/step_tally.hpp>
#include <aderz4/systems/solution.hpp>
#include <aderz4/systems/system.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>

namespace aderz4 {

/// A system and its state on a mesh. It is the base of every solver, so a function that takes it is
/// compiled once for all degrees and policies. A copy of it is a snapshot, and assigning a snapshot
/// to a solver's base takes that solver back. On several ranks, each has its own cells, which it
/// numbers from 0.
template <class System, int Dim, class RealType = double>
class Fields {
 public:
  using Real = RealType;
  /// Time is kept in at least double precision.
  using Time = detail::TimeOf<Real>;
  using State = StateOf<System, Real>;
  static constexpr int dimension = Dim;

  Fields(const Fields&) = default;
  Fields(Fields&&) noexcept(std::is_nothrow_move_constructible_v<System>) = default;
  virtual ~Fields() = default;

  Fields& operator=(const Fields& other) requires std::is_copy_assignable_v<System> {
    if (this != &other) {
      copy_from(other);
    }
    return *this;
  }

  Fields& operator=(Fields&& other) requires std::is_copy_assignable_v<System> {
    if (this != &other) {
      move_from(std::move(other));
    }
    return *this;
  }

  const System& system() const { return system_; }
  const Mesh<Dim>& mesh() const { return topology().mesh(); }
  int degree() const { return store_.element().degree(); }
  const Communicator& communicator() const { return store_.communicator(); }
  /// The number of cells that this rank owns.
  int cell_count() const { return store_.cell_count(); }
  /// The number of cells on all ranks.
  int total_cell_count() const { return topology().leaf_count(); }
  int nodes_per_cell() const { return store_.nodes_per_cell(); }
  /// The number of nodes that this rank owns.
  std::int64_t node_count() const { return std::int64_t{cell_count()} * nodes_per_cell(); }
  int level(int cell) const { return topology().cells()[cell].level; }
  /// A cell's box, with zeros beyond the mesh's dimension.
  Box<3> bounds(int cell) const { return topology().bounds(topology().cells()[cell]); }
  bool has_mirror(Side side) const {
    return direction_of(side) < Dim && store_.layout().mirrors[static_cast<int>(side)];
  }
  /// Whether the side x = 0 is a HalfTurn.
  bool has_half_turn() const { return topology().has_seam(); }

  /// In one step of the mesh, a cell takes factor^level steps of its own, or fewer if levels have
  /// shared the latest step. This counts all ranks.
  std::int64_t node_updates_per_step() const {
    std::int64_t cells = 0;
    for (int k = 0; k < topology().level_count(); ++k) {
      const int own_steps = topology().scale(std::max(k - store_.history().shared_levels, 0));
      cells += std::int64_t{own_steps} * topology().level_size(k);
    }
    return cells * nodes_per_cell();
  }

  int threads() const { return store_.layout().threads; }
  Time time() const { return store_.history().time; }
  /// The steps of level 0 since the initial data.
  std::int64_t steps() const { return store_.history().steps; }
  /// The repairs of all ranks since the initial data.
  const Repairs& repairs() const { return store_.history().repairs; }

  /// Sets the state to a solution at `time`. If that is refused, the state stays as it was.
  /// A solver's limiter also takes the solution's means where its polynomial fails. After
  /// `regrid_every`, the mesh is adapted to the solution, which is sampled anew on it.
  template <concepts::Solution<System, Real> Solution>
  void initialize(const Solution& solution, Time time = 0) {
    set_to(detail::SolutionRef<System, Real>(detail::as_object(solution)), time);
  }

  /// One variable as an xtensor view of shape (cell, node). It may be written between steps, and
  /// lasts until the mesh changes.
  auto field(int variable) { return view_of(store_.values_for_host(), variable); }
  auto field(int variable) const { return view_of(store_.values(0), variable); }
  auto field(std::string_view name) { return field(variable_index<System>(name)); }
  auto field(std::string_view name) const { return field(variable_index<System>(name)); }

  /// Nodes are numbered with x fastest. Coordinates beyond the mesh's dimension are zero.
  Vector<Real> position(int cell, int node) const {
    return store_.position(topology().cells()[cell], node);
  }

  State state(int cell, int node) const { return detail::node_state<System>(store_, cell, node); }

  bool has_limiter() const { return store_.layout().has_limiter; }

  /// Whether the means of its subcells are a cell's solution, and its polynomial only their fit.
  /// Writing to the polynomial ends that.
  bool is_limited(int cell) const { return store_.is_limited(cell); }

  /// The number of limited cells that this rank owns.
  int limited_cell_count() const { return store_.limited_cell_count(); }

  /// Calls visit(position, state) for what carries a cell's solution: its subcells, or its nodes.
  void for_each_state(int cell, const auto& visit) const {
    if (is_limited(cell)) {
      const auto grid = store_.grid(cell);
      const Real* means = store_.means(cell).data();
      for (int subcell = 0; subcell < grid.subcells_per_cell(); ++subcell) {
        visit(grid.centre(grid.index_of(cell, subcell)), detail::read_mean<System>(means, subcell));
      }
    } else {
      for (int node = 0; node < nodes_per_cell(); ++node) {
        visit(position(cell, node), state(cell, node));
      }
    }
  }

  bool is_excised(const Vector<Real>& x) const {
    return !topology().place_at(x, topology().level_count() - 1);
  }

  /// The solution at any point of the mesh, which in a limited cell is a subcell's mean.
  /// Coordinates beyond the mesh's dimension are ignored. All ranks ask for the same point.
  State evaluate(const Vector<Real>& x) const { return detail::evaluate_at<System>(store_, x); }

  /// @cond
  // The library's own calls. Their types are in `detail`, and may change in any release.

  Fields(System system, detail::CellStore<Dim, Real> store)
      : system_(std::move(system)), store_(std::move(store)) {}

  const detail::Topology<Dim>& topology() const { return store_.topology(); }
  const detail::CellStore<Dim, Real>& store() const { return store_; }
  detail::CellStore<Dim, Real>& store() { return store_; }

  /// Moves to the leaves of a tree, and loses the state. A solver also weighs the cells that will
  /// be `limited`, and plans its steps anew.
  virtual void reset_cells(const detail::Tree<Dim>& tree, const detail::PlaceSet<Dim>& limited) {
    store_.take_cells({store_.layout(), detail::share_out(tree, limited, {}, communicator()),
                       /*has_values=*/false});
  }

  /// A solver throws NonFiniteState if its next step would.
  virtual void require_finite_speeds() const {}
  /// A solver gives the centre of the cell that limits its step.
  virtual std::optional<Vector<double>> fastest_point() const { return std::nullopt; }
  /// A solver gives the work of its steps, which the caller may take away.
  virtual detail::StepTally* tally() { return nullptr; }
  /// @endcond

 protected:
  /// A solver does more in these three, so that a call through its base leaves it whole.
  virtual void set_to(const detail::SolutionRef<System, Real>& solution, Time time) {
    detail::set_initial_data(system_, store_, solution, time);
  }

  virtual void copy_from(const Fields& other) {
    set_system(other.system_);
    store_ = other.store_;
  }

  virtual void move_from(Fields&& other) {
    set_system(other.system_);
    store_ = std::move(other.store_);
  }

  /// The virtual calls must also compile for a system that cannot be assigned.
  void set_system(const System& system) {
    if constexpr (std::is_copy_assignable_v<System>) {
      system_ = system;
    }
  }

 private:
  template <class Value>
  auto view_of(Value* values, int variable) const {
    if (variable < 0 || variable >= variable_count<System>) {
      throw InvalidInput(detail::message("variable = ", variable, ": must be from 0 to ",
                                         variable_count<System> - 1));
    }
    const std::array<std::size_t, 3> shape{static_cast<std::size_t>(cell_count()),
                                           variable_count<System>,
                                           static_cast<std::size_t>(store_.element().padded_nodes)};
    // By a temporary pointer, or the adaptor would keep a reference to it.
    return xt::view(xt::adapt(values + 0, shape[0] * store_.cell_size(), xt::no_ownership(), shape),
                    xt::all(), variable, xt::range(0, nodes_per_cell()));
  }

  System system_;
  detail::CellStore<Dim, Real> store_;
};

namespace detail {

template <int Dim, class Real>
void require_same_nodes(const CellStore<Dim, Real>& a, const CellStore<Dim, Real>& b) {
  if (a.communicator().any(a.topology().mesh() != b.topology().mesh() ||
                           !a.topology().has_cells_of(b.topology()) ||
                           a.element().degree() != b.element().degree())) {
    throw InvalidInput(
        "the reference must have the mesh, the cells and the degree of the solution");
  }
}

/// The host may have written the initial data through views, so the first step checks them.
template <class System, int Dim, class Real>
void require_steppable(const Fields<System, Dim, Real>& fields) {
  fields.store().require_usable();
  if (fields.steps() == 0) {
    fields.store().for_each_cell([&](int cell) {
      fields.for_each_state(cell, [&](const Vector<Real>& x, const StateOf<System, Real>& u) {
        require_admissible(fields.system(), u, x);
      });
    });
  }
}

}  // namespace detail
}  // namespace aderz4
