// The cells that change their rank in a regrid.
#pragma once

#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// Each own cell goes to the ranks that will own some of its place.
template <int Dim, class Real>
Parcels leaving_cells(const CellStore<Dim, Real>& store, const Topology<Dim>& next) {
  Parcels parcels;
  for (int cell = 0; cell < store.cell_count() && next.partition().ranks() > 1; ++cell) {
    const Place<Dim>& place = store.topology().cells()[cell];
    std::set<int> heirs;
    next.for_each_leaf_at(
        place, [&](const Place<Dim>& leaf) { heirs.insert(next.partition().owner(leaf)); });
    heirs.erase(store.communicator().rank());
    for (const int heir : heirs) {
      pack(parcels[heir], place);
      pack_list(parcels[heir], std::span(store.values(cell), store.cell_size()));
      pack_list(parcels[heir],
                store.is_limited(cell) ? store.means(cell) : std::span<const Real>());
    }
  }
  return parcels;
}

/// The cells of other ranks that this rank's `next` cells come from.
template <int Dim, class Real>
CellStore<Dim, Real> arriving_cells(const CellStore<Dim, Real>& store, const Topology<Dim>& next) {
  using Values = std::vector<Real>;
  std::map<Place<Dim>, std::pair<Values, Values>> cells;  // with their polynomials and means
  std::vector<Place<Dim>> places;
  for (const auto& parcel : deliver(store.communicator(), leaving_cells(store, next))) {
    for (Unpacker rest(parcel.second); !rest.empty();) {
      auto& contents = cells[places.emplace_back(rest.take<Place<Dim>>())];
      contents = {rest.take_list<Values>(), rest.take_list<Values>()};
    }
  }
  std::sort(places.begin(), places.end());
  CellStore<Dim, Real> arrived(store.layout(), Topology<Dim>(next, places));
  for (int cell = 0; cell < arrived.cell_count(); ++cell) {
    const auto& [values, means] = cells[places[cell]];
    std::copy(values.begin(), values.end(), arrived.values(cell));
    arrived.set_means(cell, means);
  }
  return arrived;
}

/// A store for those of this rank's `next` cells that it does not have yet.
template <int Dim, class Real>
CellStore<Dim, Real> missing_cells(const CellStore<Dim, Real>& store, const Topology<Dim>& next) {
  const std::vector<int> sources = next.numbers_in(store.topology());
  std::vector<Place<Dim>> places;
  for (int cell = 0; cell < next.cell_count(); ++cell) {
    if (sources[cell] == no_cell) {
      places.push_back(next.cells()[cell]);
    }
  }
  return {store.layout(), Topology<Dim>(next, places)};
}

}  // namespace aderz4::detail
