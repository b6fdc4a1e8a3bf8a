// In axisymmetry a mean stands for a ring, whose volume and faces grow with its distance x from the
// axis. These weights let finite volumes conserve the mass of the solid. See docs/axisymmetry.md.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/space.hpp>
#include <aderz4/systems/variable_sets.hpp>

namespace aderz4::detail {

template <class System>
concept HasRings = concepts::IsAxisymmetric<System> && !VariableSets<System>::with_flux.empty();

template <class System>
concept HasRingMass = HasRings<System> && VariableSets<System>::density >= 0;

/// The weight of a flux through the side x ± h/2 of a ring at x, whose variable v is conserved
/// with the weight xⁿ. For n = 2 that variable grows as x, so its mean weight is x² + h²/4.
template <class System, class T>
ADERZ4_INLINE T ring_lever(int v, int side, const T& x, aderz4::RealOf<T> h) {
  const T face = x + (side == 0 ? -h / 2 : h / 2);
  if (side >= 2 || System::ring_power(v) == 0) {
    return T(1);
  }
  return System::ring_power(v) == 1 ? T(face / x) : T(face * face / (x * x + h * h / 4));
}

/// Takes the term −n F^x/x out of a source, since the levers of the faces stand for it.
template <class System, class At, class Chunk>
ADERZ4_INLINE void leave_spreading_to_faces([[maybe_unused]] const System& system,
                                            [[maybe_unused]] const At& at,
                                            [[maybe_unused]] const Chunk& u,
                                            [[maybe_unused]] Chunk& source) {
  if constexpr (HasRings<System>) {
    const Chunk flux = system.flux(at, 0);
    const auto inverse = 1 / u[System::varpi];
    unroll<VariableSets<System>::with_flux.size()>([&](int k) {
      const int v = VariableSets<System>::with_flux[k];
      source[v] += System::ring_power(v) * inverse * flux[v];
    });
  }
}

/// The mass in some nodes or means. A map between those keeps ∫ D dx dz, and so misses the mass of
/// the solid by its truncation error. A factor near 1 on all of the matter restores that, and
/// leaves the velocity as it is.
template <class System, class Real>
class RingMass {
 public:
  /// Adds a state, whose variables lie `stride` apart, and that of any equilibrium.
  void add(Real area, const Real* state, const Real* balanced, int stride = 1) {
    if constexpr (HasRingMass<System>) {
      const Real volume = area * state[System::varpi * stride];
      const int D = System::density * stride;
      total_ += volume * state[D];
      deviation_ += volume * (state[D] - (balanced != nullptr ? balanced[D] : 0));
    }
  }

  /// The factor that gives these states the mass of the `wanted` ones, beyond the equilibrium's.
  Real factor_for(const RingMass& wanted) const {
    const Real missing = wanted.deviation_ - deviation_;
    return abs(missing) < total_ ? Real(1 + missing / total_) : Real(1);
  }

  static void scale(Real factor, Real* state, int stride = 1) {
    for (const int v : VariableSets<System>::with_flux) {
      state[v * stride] *= factor;
    }
  }

 private:
  Real total_ = 0;
  Real deviation_ = 0;
};

/// A face's width along x over the x of its middle. It is 0 if all of its points weigh the same.
template <class System, class Real>
Real flare_of([[maybe_unused]] const auto& topology, [[maybe_unused]] int cell, int side) {
  if constexpr (HasRings<System>) {
    const Real middle = topology.coordinate(topology.cells()[cell], 0, Real(0.5));
    return side < 2 ? Real(0) : Real(topology.template width<Real>(cell, 0) / middle);
  }
  return 0;
}

}  // namespace aderz4::detail
