// The Einstein–Euler system: the variables of Z4, and then a perfect fluid's five.
#pragma once

#include <aderz4/systems/fluid/fluid.hpp>
#include <aderz4/systems/z4.hpp>

namespace aderz4 {

template <concepts::EquationOfState Eos = IdealGas, concepts::Slicing Slicing = OnePlusLog,
          concepts::Shift Shift = FrozenShift>
class EinsteinEuler : public detail::Fluid<Eos, detail::CurvedSlice> {
  using Fluid = detail::Fluid<Eos, detail::CurvedSlice>;
  using Spacetime = Z4<Slicing, Shift>;

 public:
  template <class T>
  using State = typename Fluid::template State<T>;

  static constexpr auto constraint_names = Spacetime::constraint_names;

  EinsteinEuler(const Eos& eos, const VacuumFilter& filter, const Z4Parameters& parameters = {})
      : Fluid(eos, filter), z4_(parameters) {}

  const Spacetime& z4() const { return z4_; }

  static constexpr bool is_frozen(int v) { return v < Fluid::density && Spacetime::is_frozen(v); }
  static constexpr bool needs_gradient(int v) {
    return v < Fluid::density && Spacetime::needs_gradient(v);
  }
  static constexpr int falloff(int v) { return v < Fluid::density ? Spacetime::falloff(v) : 2; }

  /// Those of Z4, whose cone holds the fluid's.
  ADERZ4_INLINE auto speeds(const auto& at, int direction) const {
    return z4_.speeds(Fluid::state_at(at), direction);
  }

  /// Dissipating the fluid at the speed of light would smear a star into the vacuum.
  ADERZ4_INLINE auto flux_speeds(const auto& at, int direction) const {
    return this->sound_cone(this->prepare(at), direction);
  }

  ADERZ4_INLINE auto source(const auto& at) const {
    const auto& point = this->prepare(at);
    auto rate = z4_.source(point.u, this->stress_energy(point));
    this->set_gravity(point, rate);
    return rate;
  }

  template <class T>
  ADERZ4_INLINE State<T> nonconservative_product(const State<T>& u, const State<T>& du,
                                                 int direction) const {
    return z4_.nonconservative_product(u, du, direction);
  }

  template <class T, std::size_t Dim>
  ADERZ4_INLINE State<T> source_minus_product(const auto& at,
                                              const std::array<State<T>, Dim>& gradient) const {
    const auto& point = this->prepare(at);
    State<T> rate = z4_.source_minus_product(point.u, gradient, this->stress_energy(point));
    this->set_gravity(point, rate);
    return rate;
  }

  template <class T, std::size_t Dim>
  auto constraints(const State<T>& u, const std::array<State<T>, Dim>& gradient) const {
    return z4_.constraints(u, gradient, this->stress_energy(this->prepare(u)));
  }

  template <class Real, concepts::Spacetime<Real> Solution>
  State<Real> state_of(const Solution& solution, const Vector<Real>& x, Real t) const {
    return this->template curved_state<Slicing>(solution, x, t);
  }

 private:
  Spacetime z4_;
};

}  // namespace aderz4
