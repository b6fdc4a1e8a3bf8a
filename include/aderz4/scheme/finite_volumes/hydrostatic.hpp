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

/// How a face is levelled: the equilibrium's `drop` in density from its left side to its right, the
/// share of the denser trace that is `kept`, and whether the other side holds matter.
template <class Batch>
struct Levelling {
  Batch drop;
  Batch kept;
  decltype(drop > kept) has_thin;
};

template <class Batch>
inline constexpr auto trace_round_off = 64 * std::numeric_limits<aderz4::RealOf<Batch>>::epsilon();

/// Takes the equilibrium's drop from the denser trace, so any excess crosses the face.
template <class Batch>
ADERZ4_INLINE Levelling<Batch> level_by_drop(Tapes<Batch>& tapes, const Batch& left,
                                             const Batch& right) {
  const Batch zero(0);
  const Batch drop = tapes.of_equilibrium(max(left, zero) - max(right, zero));
  const Batch dense = select(drop > zero, left, right);
  const Batch thin = select(drop > zero, right, left);
  return {drop, select(dense > abs(drop), Batch(1 - abs(drop) / dense), zero),
          thin > trace_round_off<Batch> * dense};
}

/// Lowers the denser trace to the equilibrium's thinner one. Where that has less than a quarter of
/// its density, an excess of matter is scaled down too. It crosses in full only beyond a barrier:
/// its cell's own density, of the two `means` of the equilibrium. With primitives, a slight excess
/// would otherwise spill into vacuum, fall back, and heat the surface, which would then spill more.
template <class Batch>
ADERZ4_INLINE Levelling<Batch> level_by_ratio(Tapes<Batch>& tapes,
                                              const std::array<Batch, 2>& means, const Batch& left,
                                              const Batch& right) {
  const Batch zero(0);
  const Batch of_left = tapes.of_equilibrium(max(left, zero));
  const Batch of_right = tapes.of_equilibrium(max(right, zero));
  const Batch least = min(of_left, of_right);
  const auto has_thin = least > trace_round_off<Batch> * max(means[0], means[1]);
  const Batch drop = select(has_thin, Batch(of_left - of_right), Batch(means[0] - means[1]));
  const Batch dense = select(drop > zero, left, right);
  const Batch most = select(drop > zero, of_left, of_right);
  const Batch barrier = most + select(drop > zero, means[0], means[1]);
  const Batch lowered = least + min(Batch(4 * least / most), Batch(1)) * (dense - most);
  const Batch passed = max(select(has_thin, lowered, zero), Batch(dense - barrier));
  return {drop, select(passed > zero, Batch(passed / dense), zero), has_thin};
}

/// The denser side's u becomes k (u + g), which keeps its velocity. The factor k and the shift g
/// turn its equilibrium into the other side's. Of primitives, only the extensive ones shrink.
template <class System, bool InPrimitives, class Batch>
ADERZ4_KERNEL void level_traces(Tapes<Batch>& tapes, const std::array<Batch, 2>& means,
                                StateOf<System, Batch>& left, StateOf<System, Batch>& right) {
  constexpr int D = VariableSets<System>::density;
  const Batch zero(0);
  const auto [drop, kept, has_thin] = InPrimitives ? level_by_ratio(tapes, means, left[D], right[D])
                                                   : level_by_drop(tapes, left[D], right[D]);
  const auto lower_left = drop > zero;
  const auto lower_right = drop < zero;
  const Batch dense = select(lower_left, left[D], right[D]);
  const Batch thin = select(lower_left, right[D], left[D]);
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

/// What a cell subtracts from its momentum, the equilibrium's `residual`, is a force. In a cell
/// that is far thinner than the `densest` next to it, that bears the whole weight. This leaves only
/// such a cell's force in the residual.
template <class System, class Batch>
void keep_support(const Batch& density, const Batch& densest, StateOf<System, Batch>& residual) {
  const Batch zero(0);
  const Batch thinness = select(density > zero, max(Batch(1 - 32 * density / densest), zero), zero);
  for (const int v : VariableSets<System>::with_flux) {
    residual[v] *= thinness;
  }
}

/// If that `support` stayed fixed, a deficit of matter would be thrown up and an excess would fall.
/// So it follows the `density`, up to a limit that leaves a flood free. In other cells that would
/// shift a star's modes.
template <class System, class Batch>
ADERZ4_KERNEL void scale_support(Tapes<Batch>& tapes, const Batch& density,
                                 const StateOf<System, Batch>& support,
                                 StateOf<System, Batch>& rate) {
  const Batch zero(0);
  const Batch usual = tapes.of_equilibrium(density);
  const Batch excess = select(usual > zero, min(Batch(density / usual - 1), Batch(15)), zero);
  for (int k = 1; k <= 3; ++k) {
    const int momentum = VariableSets<System>::with_flux[k];
    rate[momentum] -= excess * tapes.of_equilibrium(support[momentum]);
  }
}

}  // namespace aderz4::detail
