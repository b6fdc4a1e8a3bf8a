// The Einstein–Euler system. See docs/matter.md.
#pragma once

#include <aderz4/systems/fluid/with_fluid.hpp>
#include <aderz4/systems/z4.hpp>

namespace aderz4 {

/// A perfect fluid and the spacetime that it curves, which is evolved with Z4.
template <class Eos = IdealGas, concepts::Slicing Slicing = OnePlusLog,
          concepts::Shift Shift = FrozenShift, int Scalars = 0>
requires concepts::FluidMatter<Eos, Scalars>
class EinsteinEuler : public WithFluid<Z4<Slicing, Shift>, Eos, Scalars> {
 public:
  EinsteinEuler(const Eos& eos, const VacuumFilter& filter, const Z4Parameters& parameters = {})
      : WithFluid<Z4<Slicing, Shift>, Eos, Scalars>(eos, filter, Z4<Slicing, Shift>(parameters)) {}

  const Z4<Slicing, Shift>& z4() const { return this->spacetime(); }
};

}  // namespace aderz4
