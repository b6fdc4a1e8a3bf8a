// Whether an equilibrium solves its system. Well-balancing would freeze any state at all.
//
// At one node of each cell, ∂_t u is worked out three times: with the cell's polynomial, and with
// central differences over 1/16 and 1/32 of its width. Truncation errors differ between them, so
// a value on which they agree is a true residual.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/state_sums.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/time_step.hpp>
#include <aderz4/systems/well_balanced.hpp>

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Batch>
class EquilibriumChecker {
  using Real = aderz4::RealOf<Batch>;
  using State = StateOf<System, Real>;
  using Physics = Pointwise<System, Dim, Batch>;
  using Chunk = typename Physics::Chunk;
  /// For each direction, the weights and states whose sum is the derivative.
  using Differences = std::array<std::vector<std::pair<Real, State>>, Dim>;

 public:
  /// `fields` hold the equilibrium, and `crossing_rate` is their Σ_d |λ_d|/h_d.
  EquilibriumChecker(const Fields<System, Dim, Real>& fields,
                     const Equilibrium<System, Real>& equilibrium, Real crossing_rate)
      : fields_(fields),
        equilibrium_(equilibrium),
        basis_(fields.store().basis()),
        // Below this share of the state, round-off or a tabulated solution explains a residual.
        noise_(max(Real(1e-7), Real(1000 * std::numeric_limits<Real>::epsilon())) *
               (crossing_rate > 0 ? crossing_rate : Real(1))) {
    for (int d = 0; d < Dim; ++d) {
      node_ += middle() * power(basis_.points, d);
    }
  }

  void check() const {
    fields_.store().for_each_cell([&](int cell) { check_cell(cell); });
  }

 private:
  int middle() const { return basis_.points / 2; }
  Real width(int cell, int d) const { return fields_.topology().template width<Real>(cell, d); }

  void check_cell(int cell) const {
    const State u = equilibrium_.at(fields_.position(cell, node_));
    const State of_scheme =
        rate(u, fields_.store().has_polynomials() ? polynomial(cell) : central(cell, 2));
    const State coarse = rate(u, central(cell, 16));
    const State fine = rate(u, central(cell, 32));
    Real size = 0;
    Real truncation = 0;
    int worst = 0;
    for (int v = 0; v < variable_count<System>; ++v) {
      size = max(size, Real(abs(u[v])));
      truncation = max<Real>({truncation, abs(of_scheme[v] - fine[v]), abs(coarse[v] - fine[v])});
      worst = !VariableSets<System>::is_gauge(v) && abs(fine[v]) > abs(fine[worst]) ? v : worst;
    }
    if (abs(fine[worst]) > 10 * truncation + noise_ * size) {
      throw NotAnEquilibrium(message(
          "the equilibrium does not solve the system: at x = ", fields_.position(cell, node_), ", ",
          System::variables[worst], " changes at the rate ", fine[worst],
          ", while the truncation error is ", truncation, "; well-balancing would freeze it"));
    }
  }

  Differences polynomial(int cell) const {
    Differences differences;
    for (int d = 0; d < Dim; ++d) {
      for (int j = 0; j < basis_.points; ++j) {
        differences[d].emplace_back(
            basis_.derivative[middle()][j] / width(cell, d),
            fields_.state(cell, node_ + (j - middle()) * power(basis_.points, d)));
      }
    }
    return differences;
  }

  Differences central(int cell, int steps_per_cell) const {
    Differences differences;
    for (int d = 0; d < Dim; ++d) {
      for (const int sign : {-1, 1}) {
        const Real step = sign * width(cell, d) / steps_per_cell;
        Vector<Real> x = fields_.position(cell, node_);
        x[d] += step;
        differences[d].emplace_back(1 / (2 * step), equilibrium_.at(x));
      }
    }
    return differences;
  }

  static Chunk in_every_lane(const State& state) {
    Chunk chunk;
    std::transform(state.begin(), state.end(), chunk.begin(),
                   [](Real value) { return Batch(value); });
    return chunk;
  }

  /// S − B·∇u − ∇·F, by the solver's own kernels.
  State rate(const State& u, const Differences& differences) const {
    typename Physics::Gradient gradient{};
    Chunk total{};
    for (int d = 0; d < Dim; ++d) {
      for (const auto& [weight, state] : differences[d]) {
        const Chunk chunk = in_every_lane(state);
        add_scaled(Batch(weight), chunk, gradient[d]);
        add_flux<System, Dim, Batch>(fields_.system(), d, chunk, 0, chunk, -weight, total);
      }
    }
    Chunk others{};
    Chunk unused_flux{};
    std::array<Chunk*, Dim> fluxes;
    fluxes.fill(&unused_flux);
    Physics::volume_terms(fields_.system(), in_every_lane(u), gradient, others, fluxes);
    add_scaled(Batch(1), others, total);
    State result;
    std::transform(total.begin(), total.end(), result.begin(),
                   [](const Batch& batch) { return to_lanes(batch)[0]; });
    return result;
  }

  const Fields<System, Dim, Real>& fields_;
  const Equilibrium<System, Real>& equilibrium_;
  const NodalBasis<Real>& basis_;
  Real noise_;
  int node_ = 0;
};

/// Throws NotAnEquilibrium if the equilibrium, which `fields` hold, does not solve the system.
template <class Batch, class System, int Dim, class Real>
void check_equilibrium(const Fields<System, Dim, Real>& fields,
                       const Equilibrium<System, Real>& equilibrium) {
  if (equilibrium.check == EquilibriumCheck::on) {
    EquilibriumChecker<System, Dim, Batch>(fields, equilibrium, crossing_rate<Batch>(fields))
        .check();
  }
}

}  // namespace aderz4::detail
