// A relativistic perfect fluid in a spacetime that it does not change. See docs/matter.md.
#pragma once

#include <aderz4/systems/fluid/fluid.hpp>
#include <aderz4/systems/z4/spacetime.hpp>

namespace aderz4 {

/// In flat space and Cartesian coordinates: five variables.
template <concepts::EquationOfState Eos = IdealGas>
class RelativisticEuler : public detail::Fluid<Eos, detail::FlatSlice> {
  using Fluid = detail::Fluid<Eos, detail::FlatSlice>;

 public:
  using Fluid::Fluid;

  ADERZ4_INLINE auto speeds(const auto& at, int direction) const {
    return this->sound_cone(this->prepare(at), direction);
  }

  template <class Real, concepts::FluidSolution<Real> Solution>
  auto state_of(const Solution& solution, const Vector<Real>& x, Real t) const {
    return this->template with_fluid<Real>({}, solution, x, t);
  }
};

/// On a stationary spacetime: the variables of Z4, all frozen, and then the fluid's five.
template <concepts::EquationOfState Eos = IdealGas>
class CowlingEuler : public detail::Fluid<Eos, detail::CurvedSlice> {
  using Fluid = detail::Fluid<Eos, detail::CurvedSlice>;

 public:
  using Fluid::Fluid;

  static constexpr bool is_frozen(int v) { return v < Fluid::density; }

  ADERZ4_INLINE auto speeds(const auto& at, int direction) const {
    return this->sound_cone(this->prepare(at), direction);
  }

  ADERZ4_INLINE auto source(const auto& at) const {
    const auto& point = this->prepare(at);
    std::remove_cvref_t<decltype(point.u)> rate{};
    this->set_gravity(point, rate);
    return rate;
  }

  template <class Real, concepts::Spacetime<Real> Solution>
  auto state_of(const Solution& solution, const Vector<Real>& x, Real t) const {
    return this->template curved_state<OnePlusLog>(solution, x, t);
  }
};

}  // namespace aderz4
