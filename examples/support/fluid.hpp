// What the examples with matter share: the choice of a solver, and the primitives as quantities.
#pragma once

#include <string>

#include "schemes.hpp"

namespace examples {

/// Calls `body.template operator()<Solver>()` with finite volumes at degree 0, or else limited DG.
template <class System, int Dim, int HighestDegree, class Riemann, class Choices>
void dispatch_solver(const Run& run, const std::string& scheme, const auto& body) {
  Choices::dispatch(scheme, [&]<class Scheme>() {
    dispatch_degree<Dim, double, Scheme, 0, HighestDegree>(run, [&]<int N>() {
      if constexpr (N == 0) {
        body.template operator()<AderFVSolver<System, Scheme, Dim, Riemann>>();
      } else {
        body.template operator()<AderDGSolver<System, N, Dim, Riemann, SubcellLimiter<Scheme>>>();
      }
    });
  });
}

auto density_of(const auto& system) {
  return [&system](const auto& u) { return system.primitive(u).rho; };
}

auto pressure_of(const auto& system) {
  return [&system](const auto& u) { return system.primitive(u).p; };
}

/// The component along the first coordinate.
auto velocity_of(const auto& system) {
  return [&system](const auto& u) { return system.primitive(u).v[0]; };
}

}  // namespace examples
