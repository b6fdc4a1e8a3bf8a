// Makes the equilibrium of a fluid continuous across each face.
//
// At the edge of a body its two traces differ by their own size, and the wave speeds next to vacuum
// change by their own size under any perturbation. Their product would not cancel. So the denser
// trace is lowered to the thinner one, as in the hydrostatic reconstruction of Audusse et al.
// (2004). A body at rest then has no flux of mass to subtract, and vacuum cannot be overdrawn.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/finite_volumes/tape.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>
#include <limits>

namespace aderz4::detail {

/// The denser side's u becomes (u + g) max(0, D − Δ)/D, which keeps its velocity. The drop Δ and
/// the shift g turn its equilibrium into the other side's. Of primitives, only the extensive ones
/// shrink.
template <class System, bool InPrimitives, class Batch>
ADERZ4_KERNEL void level_traces(Tapes<Batch>& tapes, StateOf<System, Batch>& left,
                                StateOf<System, Batch>& right) {
  constexpr int D = VariableSets<System>::density;
  const Batch zero(0);
  const Batch drop = tapes.of_equilibrium(max(left[D], zero) - max(right[D], zero));
  const auto lower_left = drop > zero;
  const auto lower_right = drop < zero;
  const Batch dense = select(lower_left, left[D], right[D]);
  const Batch thin = select(lower_left, right[D], left[D]);
  const Batch kept = select(dense > abs(drop), Batch(1 - abs(drop) / dense), zero);
  const auto has_thin = thin > std::numeric_limits<aderz4::RealOf<Batch>>::epsilon() * 64 * dense;
  for (const int v : VariableSets<System>::with_flux) {
    const bool shrinks = !InPrimitives || VariableSets<System>::is_extensive(v);
    Batch own = select(lower_left, left[v], right[v]);
    if (v != D) {
      const Batch other = select(lower_left, right[v], left[v]);
      own += tapes.of_equilibrium(
          select(has_thin, Batch((shrinks ? Batch(other / thin * dense) : other) - own), zero));
    }
    own = shrinks ? Batch(kept * own) : own;
    left[v] = select(lower_left, own, left[v]);
    right[v] = select(lower_right, own, right[v]);
  }
}

/// Subtracts the equilibrium's flux from what leaves the cells on both sides of a face. Where the
/// equilibrium flows, that takes matter from the cell downstream. So it shrinks once that side has
/// less than half of the equilibrium's density. The `densities` are the levelled traces.
template <class System, class Batch>
ADERZ4_KERNEL void cancel_flow(Tapes<Batch>& tapes, const std::array<Batch, 2>& densities,
                               StateOf<System, Batch>& left, StateOf<System, Batch>& right) {
  using Sets = VariableSets<System>;
  const Batch level = tapes.of_equilibrium(densities[0]);
  std::array<Batch, Sets::count> flux;
  for (const int v : Sets::with_flux) {
    flux[v] = tapes.of_equilibrium(left[v]);
  }
  const Batch flow = flux[Sets::density];
  const Batch held = 2 * max(select(flow > Batch(0), densities[1], densities[0]), Batch(0));
  const auto flows =
      abs(flow) > std::numeric_limits<aderz4::RealOf<Batch>>::epsilon() * 1024 * level;
  const Batch spared = select(flows && held < level, Batch(1 - held / level), Batch(0));
  for (const int v : Sets::with_flux) {
    left[v] = (left[v] - flux[v]) + spared * flux[v];
    right[v] = (right[v] - tapes.of_equilibrium(right[v])) - spared * flux[v];
  }
}

}  // namespace aderz4::detail
