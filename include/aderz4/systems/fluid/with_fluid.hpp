// A perfect fluid on any spacetime system. See docs/matter.md.
#pragma once

#include <aderz4/systems/fluid/perfect_fluid.hpp>
#include <aderz4/systems/with_matter.hpp>

#include <utility>

namespace aderz4 {

/// The variables of a spacetime, and then the five of a perfect fluid.
template <class Spacetime, concepts::EquationOfState Eos = IdealGas>
class WithFluid : public WithMatter<Spacetime, detail::PerfectFluid<Eos>> {
  using Fluid = detail::PerfectFluid<Eos>;

 public:
  template <class T>
  using State = typename WithMatter<Spacetime, Fluid>::template State<T>;

  /// The place of √γ D in a state.
  static constexpr int density = variable_count<Spacetime> + Fluid::density;
  /// The place of √γ S_i in a state.
  static constexpr int momentum(int i) { return variable_count<Spacetime> + Fluid::momentum(i); }
  /// The place of √γ E in a state.
  static constexpr int energy = variable_count<Spacetime> + Fluid::energy;

  WithFluid(const Eos& eos, const VacuumFilter& filter, Spacetime spacetime = {})
      : WithMatter<Spacetime, Fluid>(std::move(spacetime), {eos, filter}) {}

  const Eos& eos() const { return this->matter().eos(); }
  const VacuumFilter& filter() const { return this->matter().filter(); }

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
