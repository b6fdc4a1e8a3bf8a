// The cells of one rank and their values. It knows no equations, so all that needs only this is
// compiled once for all systems.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/function_ref.hpp>
#include <aderz4/core/parallel.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/solver/repairs.hpp>
#include <aderz4/solver/subcell_store.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// Time is kept in at least double precision.
template <class Real>
using TimeOf = std::common_type_t<Real, double>;

/// What a store keeps through every regrid.
template <int Dim, class Real>
struct StoreLayout {
  std::vector<const char*> variables;
  Element<Real> element;
  bool has_limiter = false;
  std::array<bool, std::size_t{2} * Dim> mirrors{};  ///< by Side
  int threads = 1;
  Communicator communicator{};
  bool is_axisymmetric = false;
};

/// How far a state has come since its initial data.
template <class Real>
struct History {
  TimeOf<Real> time = 0;
  std::int64_t steps = 0;
  Repairs repairs{};
  int shared_levels = 0;   ///< those after level 0 that took its latest step as their own
  double step = 0;         ///< the length of that step
  double stable_step = 0;  ///< the length that it could have had
};

/// Each cell holds a polynomial or a block of means. A limited cell holds both, and its polynomial
/// is only their fit; a finite volume holds one mean, where a polynomial has its one node.
template <int Dim, class Real>
class CellStore {
 public:
  /// All ranks make theirs at once. The values are zero. A store without them is only a plan.
  CellStore(StoreLayout<Dim, Real> layout, Topology<Dim> topology, bool has_values = true);
  CellStore(const CellStore& other);
  CellStore(CellStore&& other) noexcept;
  /// With as many cells as before, the values stay in place, and a host's views of them valid.
  CellStore& operator=(const CellStore& other);
  CellStore& operator=(CellStore&& other) noexcept;
  ~CellStore();

  const StoreLayout<Dim, Real>& layout() const { return layout_; }
  const Element<Real>& element() const { return layout_.element; }
  const NodalBasis<Real>& basis() const { return *element().basis; }
  const Topology<Dim>& topology() const { return topology_; }
  const Communicator& communicator() const { return layout_.communicator; }
  /// The routes from own cells to their ghosts on other ranks.
  const Routes& ghost_routes() const { return ghost_routes_; }
  const History<Real>& history() const { return history_; }

  int cell_count() const { return topology_.cell_count(); }
  int variable_count() const { return static_cast<int>(layout_.variables.size()); }
  int nodes_per_cell() const { return nodes_per_cell_; }
  /// False for finite volumes.
  bool has_polynomials() const { return element().degree() > 0; }

  /// The number of values in a cell, with their padding.
  std::size_t cell_size() const { return cell_size_; }

  const Real* values(int cell, int variable = 0) const {
    return values_.data() + cell * cell_size_ + variable * element().padded_nodes;
  }
  Real* values(int cell, int variable = 0) {
    return values_.data() + cell * cell_size_ + variable * element().padded_nodes;
  }

  /// The values of all cells, for a host that may keep the pointer and write through it.
  Real* values_for_host() {
    subcells_.watch(values_.data(), cell_size_);
    return values_.data();
  }

  /// The block of means on `grid(cell)` that is a cell's solution. A polynomial gives none.
  std::span<const Real> means(int cell) const {
    return has_polynomials() ? subcells_.means(cell, values(cell))
                             : std::span(values(cell), cell_size_);
  }

  bool is_limited(int cell) const { return !subcells_.means(cell, values(cell)).empty(); }

  int limited_cell_count() const {
    int count = 0;
    for (int cell = 0; cell < cell_count(); ++cell) {
      count += is_limited(cell) ? 1 : 0;
    }
    return count;
  }

  /// Limits a cell whose polynomial is already the fit of these means, or with none ends that.
  void set_means(int cell, std::span<const Real> means) {
    subcells_.set(cell, means, {values(cell), cell_size_});
  }

  const SubcellStore<Real>& subcells() const { return subcells_; }
  SubcellStore<Real>& subcells() { return subcells_; }

  /// The grid of the subcells on a cell's level.
  FineGrid<Dim, Real> grid(int cell) const {
    return {topology_, element().subcells_per_edge(), topology_.cells()[cell].level};
  }

  /// The position of a node, in a cell that need not be one of these.
  Vector<Real> position(const Place<Dim>& place, int node) const {
    Vector<Real> x{};
    for (int d = 0; d < Dim; ++d) {
      x[d] = topology_.coordinate(place, d, basis().nodes[index_along(d, node, basis().points)]);
    }
    return x;
  }

  /// Calls body(cell) on the threads of every rank. An exception reaches them all.
  void for_each_cell(FunctionRef<void(int)> body) const;

  /// The places of the limited cells of all ranks.
  PlaceSet<Dim> limited_places() const;

  /// Starts from another history. `write()` sets all the values in place, and any means.
  void replace(History<Real> history, FunctionRef<void()> write);

  /// Counts a step, in which `update()` carries the values to `time`.
  void take_step(TimeOf<Real> time, double stable_step, int shared_levels,
                 FunctionRef<void()> update);

  /// Within a step, says how far the levels that are about to go on have come.
  void pause_at(TimeOf<Real> time) { history_.time = time; }

  /// Takes the cells of a `plan`, with the values zero. The history stays.
  void take_cells(CellStore&& plan);

  /// The same, but the cells that it had keep their solution, and the others are `added`.
  void take_cells(CellStore&& plan, const CellStore& added);

  /// Adds the repairs of all ranks to the history.
  void log(RepairLists& repairs, TimeOf<Real> time);

  /// Throws if the last change failed half way.
  void require_usable() const;

 private:
  void change(FunctionRef<void()> write);
  void take_topology(CellStore& plan);
  void move_values(const std::vector<int>& sources);

  StoreLayout<Dim, Real> layout_;
  Topology<Dim> topology_;
  Routes ghost_routes_;
  int nodes_per_cell_;
  std::size_t cell_size_;
  // By cell, variable and node, with the nodes padded to whole batches.
  std::vector<Real, xsimd::aligned_allocator<Real, simd_alignment>> values_;
  SubcellStore<Real> subcells_;
  History<Real> history_;
  bool is_usable_ = true;
};

template <int Dim, class Real>
CellStore<Dim, Real>::CellStore(StoreLayout<Dim, Real> layout, Topology<Dim> topology,
                                bool has_values)
    : layout_(std::move(layout)),
      topology_(std::move(topology)),
      ghost_routes_(detail::ghost_routes(topology_, communicator())),
      nodes_per_cell_(power(element().points(), Dim)),
      cell_size_(layout_.variables.size() * element().padded_nodes),
      values_(has_values ? cell_count() * cell_size_ : 0, Real{0}),
      subcells_(layout_.has_limiter ? topology_.cells().size() : 0) {}

template <int Dim, class Real>
CellStore<Dim, Real>::CellStore(const CellStore& other) = default;

template <int Dim, class Real>
CellStore<Dim, Real>::CellStore(CellStore&& other) noexcept = default;

template <int Dim, class Real>
CellStore<Dim, Real>& CellStore<Dim, Real>::operator=(const CellStore& other) {
  if (this != &other) {
    const bool is_watched = subcells_.is_watched();
    layout_ = other.layout_;
    topology_ = other.topology_;
    ghost_routes_ = other.ghost_routes_;
    nodes_per_cell_ = other.nodes_per_cell_;
    cell_size_ = other.cell_size_;
    values_ = other.values_;
    subcells_ = SubcellStore(other.subcells_);
    history_ = other.history_;
    is_usable_ = other.is_usable_;
    if (is_watched) {
      values_for_host();
    }
  }
  return *this;
}

template <int Dim, class Real>
CellStore<Dim, Real>& CellStore<Dim, Real>::operator=(CellStore&& other) noexcept = default;

template <int Dim, class Real>
CellStore<Dim, Real>::~CellStore() = default;

template <int Dim, class Real>
void CellStore<Dim, Real>::for_each_cell(FunctionRef<void(int)> body) const {
  communicator().together([&] { parallel_for(layout_.threads, cell_count(), body); });
}

template <int Dim, class Real>
PlaceSet<Dim> CellStore<Dim, Real>::limited_places() const {
  std::vector<Place<Dim>> places;
  for (int cell = 0; cell < cell_count(); ++cell) {
    if (is_limited(cell)) {
      places.push_back(topology_.cells()[cell]);
    }
  }
  places = communicator().gather(std::move(places));
  return {places.begin(), places.end()};
}

template <int Dim, class Real>
void CellStore<Dim, Real>::replace(History<Real> history, FunctionRef<void()> write) {
  subcells_.clear();
  change(write);
  history_ = std::move(history);
}

template <int Dim, class Real>
void CellStore<Dim, Real>::take_step(TimeOf<Real> time, double stable_step, int shared_levels,
                                     FunctionRef<void()> update) {
  const auto length = static_cast<double>(time - history_.time);
  change(update);
  history_.step = length;
  history_.stable_step = stable_step;
  history_.time = time;
  ++history_.steps;
  history_.shared_levels = shared_levels;
}

template <int Dim, class Real>
void CellStore<Dim, Real>::take_cells(CellStore&& plan) {
  values_.assign(plan.cell_count() * cell_size_, Real{0});
  take_topology(plan);
}

template <int Dim, class Real>
void CellStore<Dim, Real>::take_cells(CellStore&& plan, const CellStore& added) {
  const std::vector<int> sources = plan.topology_.numbers_in(topology_);
  const std::vector<int> targets = added.topology_.numbers_in(plan.topology_);
  for (int cell = 0; cell < plan.cell_count() && layout_.has_limiter; ++cell) {
    if (sources[cell] != no_cell) {
      plan.subcells_.set(cell, means(sources[cell]), {});
    }
  }
  for (int cell = 0; cell < std::ssize(targets) && layout_.has_limiter; ++cell) {
    plan.subcells_.set(targets[cell], added.means(cell), {});
  }
  move_values(sources);
  for (int cell = 0; cell < std::ssize(targets); ++cell) {
    std::copy_n(added.values(cell), cell_size_, values(targets[cell]));
  }
  take_topology(plan);
}

template <int Dim, class Real>
void CellStore<Dim, Real>::take_topology(CellStore& plan) {
  topology_ = std::move(plan.topology_);
  ghost_routes_ = std::move(plan.ghost_routes_);
  subcells_ = std::move(plan.subcells_);
}

/// In place. The cells keep their order, so none is overwritten before it has moved.
template <int Dim, class Real>
void CellStore<Dim, Real>::move_values(const std::vector<int>& sources) {
  const int count = static_cast<int>(sources.size());
  values_.resize(std::max(count, cell_count()) * cell_size_);
  for (int cell = 0; cell < count; ++cell) {
    if (sources[cell] > cell) {
      std::copy_n(values(sources[cell]), cell_size_, values(cell));
    }
  }
  for (int cell = count - 1; cell >= 0; --cell) {
    if (sources[cell] != no_cell && sources[cell] < cell) {
      std::copy_n(values(sources[cell]), cell_size_, values(cell));
    }
  }
  values_.resize(count * cell_size_);
}

template <int Dim, class Real>
void CellStore<Dim, Real>::log(RepairLists& repairs, TimeOf<Real> time) {
  repairs.move_to(history_.repairs, static_cast<double>(time), communicator());
}

template <int Dim, class Real>
void CellStore<Dim, Real>::require_usable() const {
  if (!is_usable_) {
    throw Error("the last step failed and left the state unusable: initialize it again");
  }
}

template <int Dim, class Real>
void CellStore<Dim, Real>::change(FunctionRef<void()> write) {
  is_usable_ = false;
  communicator().together(write);
  is_usable_ = true;
}

}  // namespace aderz4::detail
