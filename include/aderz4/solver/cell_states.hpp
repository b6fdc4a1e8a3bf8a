// The states in one cell of a store, for a system.
#pragma once

#include <aderz4/basis/lagrange.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/solver/cell_store.hpp>
#include <aderz4/systems/system.hpp>

#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Real>
StateOf<System, Real> node_state(const CellStore<Dim, Real>& store, int cell, int node) {
  const Real* values = store.values(cell) + node;
  StateOf<System, Real> state;
  for (int v = 0; v < variable_count<System>; ++v) {
    state[v] = values[v * store.element().padded_nodes];
  }
  return state;
}

template <int Dim, class Real, std::size_t Size>
void set_node_state(CellStore<Dim, Real>& store, int cell, int node,
                    const std::array<Real, Size>& state) {
  for (int v = 0; v < int{Size}; ++v) {
    store.values(cell, v)[node] = state[v];
  }
}

/// The states at all the nodes of a cell.
template <class System, int Dim, class Real>
std::vector<StateOf<System, Real>> cell_states(const CellStore<Dim, Real>& store, int cell) {
  std::vector<StateOf<System, Real>> states(store.nodes_per_cell());
  using Batch = BatchOf<Real>;
  constexpr int width = lanes<Batch>;
  int node = 0;
  for (; width > 1 && node + width <= store.nodes_per_cell(); node += width) {
    StateOf<System, Batch> chunk;
    for (int v = 0; v < variable_count<System>; ++v) {
      chunk[v] = load<Batch>(store.values(cell, v) + node);
    }
    store_lanes<Batch, variable_count<System>, Real>(chunk, width, nullptr, states[node].data());
  }
  for (; node < store.nodes_per_cell(); ++node) {
    states[node] = node_state<System>(store, cell, node);
  }
  return states;
}

/// The polynomial through the `states` at a cell's nodes.
template <int Dim, class Real, class State>
State polynomial_at(const CellStore<Dim, Real>& store, int cell, std::vector<State> states,
                    const Vector<Real>& x) {
  const NodalBasis<Real>& basis = store.basis();
  for (int d = 0; d < Dim; ++d) {
    const Table<Real> row{
        lagrange_values(basis.points, basis.nodes, store.topology().fraction(cell, d, x[d]))};
    states = apply_to_lines(row, 1, basis.points, 1, states);
  }
  return states.front();
}

/// A cell's solution at a point: its polynomial, or the mean of the subcell that holds the point.
template <class System, int Dim, class Real>
StateOf<System, Real> evaluate_in(const CellStore<Dim, Real>& store, int cell,
                                  const Vector<Real>& x) {
  if (!store.is_limited(cell)) {
    return polynomial_at(store, cell, cell_states<System>(store, cell), x);
  }
  const int per_edge = store.element().subcells_per_edge();
  int subcell = 0;
  for (int d = Dim - 1; d >= 0; --d) {
    subcell = subcell * per_edge + subcell_at(store.topology().fraction(cell, d, x[d]), per_edge);
  }
  return read_mean<System>(store.means(cell).data(), subcell);
}

/// The solution at a point of the mesh, for which all ranks ask.
template <class System, int Dim, class Real>
StateOf<System, Real> evaluate_at(const CellStore<Dim, Real>& store, const Vector<Real>& x) {
  using States = std::vector<StateOf<System, Real>>;
  if (!store.topology().place_at(x, store.topology().level_count() - 1)) {
    throw InvalidInput(message("x = ", x, ": must not lie inside the excision"));
  }
  const int cell = store.topology().locate(x);
  const States found = store.communicator().gather(
      cell == no_cell ? States() : States{evaluate_in<System>(store, cell, x)});
  if (found.size() != 1) {
    throw InvalidInput("evaluate: all ranks must ask for the same point");
  }
  return found.front();
}

}  // namespace aderz4::detail
