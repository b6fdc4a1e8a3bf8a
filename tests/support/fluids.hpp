// Flows with exact solutions, and the quantities that the tests read from a fluid.
#pragma once

#include <aderz4/analysis/integral.hpp>
#include <aderz4/systems/euler.hpp>

#include <cmath>

#include "model_systems.hpp"

using FlatFluid = aderz4::RelativisticEuler<aderz4::IdealGas>;

inline FlatFluid flat_fluid(double gamma = 5.0 / 3) {
  return {aderz4::IdealGas{gamma}, aderz4::VacuumFilter::for_density(1)};
}

/// The fluid of the example kelvin_helmholtz, with one passive scalar.
using DyedFluid = aderz4::RelativisticEuler<aderz4::IdealGas, 1>;

inline DyedFluid dyed_fluid() { return {aderz4::IdealGas{}, aderz4::VacuumFilter::for_density(1)}; }

/// A sine in the density, carried along by a uniform flow.
struct DensityWave {
  double amplitude = 0.2;
  aderz4::Vector<double> v{0.5, -0.3, 0.2};
  aderz4::Vector<double> k{1, 0, 0};

  template <class Real>
  aderz4::Primitive<Real> fluid(const aderz4::Vector<Real>& x, Real t) const {
    double phase = 0;
    for (int d = 0; d < 3; ++d) {
      phase += two_pi * k[d] * (x[d] - v[d] * t);
    }
    return aderz4::detail::converted<Real, double>({1 + amplitude * std::sin(phase), v, 1});
  }
};

/// A hot ball around the origin, in a cold gas or in vacuum.
struct Blast {
  double outer_density = 0.1;

  aderz4::Primitive<double> fluid(const aderz4::Vector<double>& x, double /*t*/) const {
    const bool inside = std::hypot(x[0], x[1], x[2]) < 0.37;
    return {inside ? 1 : outer_density, {}, inside ? 1 : 1e-3 * outer_density};
  }
};

template <class System, int Dim, class Real>
double total(const aderz4::Fields<System, Dim, Real>& fields, int variable = System::density) {
  return aderz4::integral(fields, [variable](const auto& u) { return u[variable]; });
}
