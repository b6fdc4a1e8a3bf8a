// A sponge: a layer that absorbs a deviation before it reaches a boundary. See docs/boundaries.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/solver/fields.hpp>

#include <array>
#include <cmath>
#include <concepts>

namespace aderz4 {

/// Adds −rate(x) (u − reference) to ∂_t u over the solver's latest step, so call it after each one.
/// The reference is a snapshot on the same mesh. `rate` is called from several threads at once.
template <class System, int Dim, class Real, std::invocable<const Vector<double>&> Rate>
void apply_sponge(Fields<System, Dim, Real>& solver, const Fields<System, Dim, Real>& reference,
                  const Rate& rate) {
  auto& store = solver.store();
  detail::require_same_nodes(store, reference.store());
  if (store.has_polynomials() && solver.has_limiter()) {
    throw InvalidInput("a sponge needs a solver without a limiter, whose subcells it would lose");
  }
  const int nodes = store.nodes_per_cell();
  store.for_each_cell([&](int cell) {
    std::array<Real, detail::power(detail::max_degree + 1, Dim)> absorbed;  // 1 − exp(−rate Δt)
    bool is_in_layer = false;
    for (int node = 0; node < nodes; ++node) {
      const double sigma = rate(to_double(solver.position(cell, node)));
      detail::require("the sponge's rate", sigma, sigma >= 0, "at least 0");
      absorbed[node] = static_cast<Real>(-std::expm1(-sigma * store.history().step));
      is_in_layer |= sigma > 0;
    }
    for (int v = 0; is_in_layer && v < variable_count<System>; ++v) {
      Real* u = store.values(cell, v);
      const Real* target = reference.store().values(cell, v);
      for (int node = 0; node < nodes; ++node) {
        u[node] -= absorbed[node] * (u[node] - target[node]);
      }
    }
  });
}

}  // namespace aderz4
