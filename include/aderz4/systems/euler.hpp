// A relativistic perfect fluid in a spacetime that it does not change. See docs/matter.md.
#pragma once

#include <aderz4/systems/fluid/with_fluid.hpp>
#include <aderz4/systems/spacetime/backgrounds.hpp>
#include <aderz4/systems/z4.hpp>

namespace aderz4 {

/// A fluid in flat space and Cartesian coordinates: five variables, and its scalars.
template <class Eos = IdealGas, int Scalars = 0>
requires concepts::FluidMatter<Eos, Scalars>
class RelativisticEuler : public WithFluid<detail::FlatBackground, Eos, Scalars> {
  using Base = WithFluid<detail::FlatBackground, Eos, Scalars>;

 public:
  RelativisticEuler(const Eos& eos, const VacuumFilter& filter) : Base(eos, filter) {}

  /// Sound spreads as 1/r.
  static constexpr int falloff(int /*variable*/) { return 1; }

  template <class Real, concepts::FluidSolution<Real> Solution>
  std::array<Real, 5 + Scalars> state_of(const Solution& solution, const Vector<Real>& x,
                                         Real t) const {
    return Base::state_of(solution, x, t);
  }
};

/// A fluid on a stationary spacetime: the variables of Z4, all frozen, and then the fluid's five.
template <class Eos = IdealGas, int Scalars = 0>
requires concepts::FluidMatter<Eos, Scalars>
class CowlingEuler : public WithFluid<FrozenSpacetime<Z4<>>, Eos, Scalars> {
 public:
  CowlingEuler(const Eos& eos, const VacuumFilter& filter)
      : WithFluid<FrozenSpacetime<Z4<>>, Eos, Scalars>(eos, filter) {}

  /// Sound spreads as 1/r.
  static constexpr int falloff(int /*variable*/) { return 1; }
};

}  // namespace aderz4
