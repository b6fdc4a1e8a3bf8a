// What the limiter must know to treat a fluid apart from its spacetime and from vacuum.
#pragma once

#include <aderz4/scheme/finite_volumes/volume_physics.hpp>
#include <aderz4/solver/cell_states.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <algorithm>

namespace aderz4::detail {

/// Whether a state would be finite and admissible without its matter.
template <class System, class Real, std::size_t Size>
bool has_sound_spacetime(const System& system, std::array<Real, Size> u) {
  for (const int v : VariableSets<System>::with_flux) {
    u[v] = 0;
  }
  return std::all_of(u.begin(), u.end(), [](const Real& value) { return isfinite(value); }) &&
         all_admissible(system, std::span(&u, 1));
}

template <class System, int Dim, class Real>
bool has_sound_spacetime(const System& system, const CellStore<Dim, Real>& store, int cell) {
  bool is_sound = true;
  for (int node = 0; node < store.nodes_per_cell() && is_sound; ++node) {
    is_sound = has_sound_spacetime(system, node_state<System>(store, cell, node));
  }
  return is_sound;
}

/// Whether a cell holds both matter and vacuum of an equilibrium. Its polynomial then says little
/// of its means, and an admissible one could hide negative ones.
template <class System, int Dim, class Real>
bool holds_surface([[maybe_unused]] const Equilibrium<System, Real>& equilibrium,
                   [[maybe_unused]] const CellStore<Dim, Real>& store,
                   [[maybe_unused]] const Place<Dim>& place) {
  std::array<bool, 2> has{};
  if constexpr (VariableSets<System>::density >= 0) {
    const Real inset = Real(0.2) / static_cast<Real>(store.element().subcells_per_edge());
    for_each_offset<Dim>([&](const Index<Dim>& offset) {
      Vector<Real> x{};
      for (int d = 0; d < Dim; ++d) {
        x[d] = store.topology().coordinate(
            place, d, Real(Real(0.5) + static_cast<Real>(offset[d]) * (Real(0.5) - inset)));
      }
      has[equilibrium.at(x)[VariableSets<System>::density] > 0 ? 1 : 0] = true;
    });
  }
  return has[0] && has[1];
}

}  // namespace aderz4::detail
