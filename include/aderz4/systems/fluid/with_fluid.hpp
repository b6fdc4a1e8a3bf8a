// A perfect fluid on any spacetime system. See docs/matter.md.
#pragma once

#include <aderz4/systems/fluid/perfect_fluid.hpp>
#include <aderz4/systems/with_matter.hpp>

#include <utility>

namespace aderz4 {

/// The variables of a spacetime, then the five of a perfect fluid, and one for each passive
/// scalar that it carries.
template <class Spacetime, class Eos = IdealGas, int Scalars = 0>
requires concepts::FluidMatter<Eos, Scalars>
class WithFluid : public WithMatter<Spacetime, detail::PerfectFluid<Eos, Scalars>> {
  using Fluid = detail::PerfectFluid<Eos, Scalars>;

 public:
  template <class T>
  using State = typename WithMatter<Spacetime, Fluid>::template State<T>;

  /// The place of √γ D in a state.
  static constexpr int density = variable_count<Spacetime> + Fluid::density;
  /// The place of √γ S_i in a state.
  static constexpr int momentum(int i) { return variable_count<Spacetime> + Fluid::momentum(i); }
  /// The place of √γ E in a state.
  static constexpr int energy = variable_count<Spacetime> + Fluid::energy;
  /// The place of √γ D X in a state, for the scalar X with this number from 0.
  static constexpr int scalar(int k) { return variable_count<Spacetime> + Fluid::scalar(k); }

  WithFluid(const Eos& eos, const VacuumFilter& filter, Spacetime spacetime = {},
            const HoleDrain& drain = {})
      : WithMatter<Spacetime, Fluid>(std::move(spacetime), {eos, filter, drain}) {}

  const Eos& eos() const { return this->matter().eos(); }
  const VacuumFilter& filter() const { return this->matter().filter(); }
  const HoleDrain& drain() const { return this->matter().drain(); }

  /// The primitives of a state, with the status of their recovery.
  template <class T>
  Recovery<T> recover(const State<T>& u) const {
    return this->prepare(u).fluid;
  }

  /// ρ, v^i and p.
  template <class T>
  Primitive<T> primitive(const State<T>& u) const {
    return recover(u).primitive;
  }
};

}  // namespace aderz4
