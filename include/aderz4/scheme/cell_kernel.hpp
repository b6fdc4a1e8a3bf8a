// A cell's own share of an ADER step: the predictor, and the corrector's volume terms.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/prefetch.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/cell_gradients.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/equilibrium_terms.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stage_plan.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <array>
#include <span>
#include <tuple>
#include <utility>

namespace aderz4::detail {

/// A cell is stored variable by variable, each padded to whole batches. Several cells that are
/// packed in one NodeShape count as one here.
template <class System, int Dim, class Batch, class Shape, class Predictor>
class CellKernel {
  using Physics = Pointwise<System, Dim, Batch>;
  using Sets = VariableSets<System>;

 public:
  using Real = aderz4::RealOf<Batch>;
  static constexpr auto& plan = stage_plan<Real, Predictor, Shape::points - 1>;

  using Chunk = StateOf<System, Batch>;
  using PerDirection = std::array<Real, Dim>;
  using Balance = EquilibriumTerms<System, Batch>;

  /// For each chunk, a cell's equilibrium terms are its rate and the weak form's share.
  static constexpr int balance_batches =
      Shape::chunks * (Sets::evolved.size() + Sets::with_flux.size());

  struct Step {
    const System& system;
    PerDirection inverse_width;
    Real dt;
    Balance balance;
    /// Without the weak form, the cell ends as its prediction, and no face terms may follow.
    bool weak_form = true;
    /// A continuous predictor also gives the states at the nodes in time of this many equal steps.
    int finer_steps = 0;
    Chunk* finer_states = nullptr;
    /// The variables that the states at the nodes in time must hold.
    std::span<const int> traced = Sets::all;
  };

  /// Memory to fetch during the next cell's arithmetic.
  void prefetch(const PrefetchQueue& memory) { ahead_ = memory; }

  /// Carries a cell through the step without its neighbours, and tells whether it is still finite.
  bool predict(const Step& step, Real* cell) {
    load_cell(cell, step.traced.size() == Sets::count);
    check_ = {};
    for (int i = 0; i < stages; ++i) {
      evaluate_stage(step, i, cell);
    }
    return check_.passed();
  }

  /// The cell as it was before the last prediction.
  const Chunk* initial() const { return states_.data(); }
  /// Its states at the nodes in time, `Shape::chunks` chunks each.
  const Chunk* predicted() const { return rates_.data(); }

 private:
  static constexpr int chunks = Shape::chunks;
  static constexpr int stages = plan.stages.size();

  using Fluxes = std::array<std::array<Chunk, chunks>, Physics::has_flux ? Dim : 0>;
  using Directions = std::make_integer_sequence<int, Dim>;

  static constexpr int offset(int variable, int chunk) {
    return variable * Shape::padded_nodes + chunk * lanes<Batch>;
  }

  /// The initial state is kept. The later stages take two places in turn, or one if all that
  /// evolves has a flux: no stage then changes a chunk before it has read all of them.
  static constexpr int later_states = Sets::without_flux.empty() ? 1 : 2;
  Chunk* state_of(int stage) {
    return &states_[stage == 0 ? 0 : (1 + stage % later_states) * chunks];
  }

  /// In the order of memory, which the hardware then fetches ahead. Frozen variables go into the
  /// later states here: nothing overwrites them.
  ADERZ4_KERNEL void load_cell(const Real* cell, bool traces_all) {
    for (int v = 0; v < Sets::count; ++v) {
      for (int c = 0; c < chunks; ++c) {
        const int remaining = Shape::nodes - c * lanes<Batch>;
        states_[c][v] = remaining < lanes<Batch> ? load_first<Batch>(cell + offset(v, c), remaining)
                                                 : load<Batch>(cell + offset(v, c));
      }
    }
    for (int c = 0; c < chunks; ++c) {
      for (const int v : Sets::frozen) {
        const Batch value = states_[c][v];
        states_[chunks + c][v] = states_[later_states * chunks + c][v] = value;
        if (traces_all || Sets::is_traced(v)) {
          unroll<plan.times>([&](int time) { rates_[time * chunks + c][v] = value; });
        }
      }
    }
  }

  /// R = S − B·∇u − ∇·F, and from it the next state, while each chunk is still in the cache.
  ADERZ4_KERNEL void evaluate_stage(const Step& step, int i, Real* cell) {
    const Chunk* u = state_of(i);
    Chunk* rate = &rates_[plan.stages[i].slot * chunks];
    for (int c = 0; c < chunks; ++c) {
      const auto& gradient = gradients_.at(c, u, step.inverse_width, ahead_);
      Physics::volume_terms(step.system, u[c], gradient, rate[c], fluxes_of(c));
      use_rate(step, i, c, Sets::without_flux, cell);
    }
    if constexpr (Physics::has_flux) {
      add_to_mean_flux(i);
      for (int c = 0; c < chunks; ++c) {
        subtract_divergence<Form::strong>(step, flux_, c, rate[c], Directions{});
        use_rate(step, i, c, Sets::with_flux, cell);
        if (i == stages - 1 && step.weak_form) {
          add_weak_share(step, c, cell);
        }
      }
    }
  }

  ADERZ4_INLINE void use_rate(const Step& step, int i, int c, std::span<const int> variables,
                              Real* cell) {
    static constexpr auto adders =
        list_rate_adders<Batch, Sets::count>(std::make_integer_sequence<int, plan.most_terms>{});
    step.balance.from(c * Sets::evolved.size())
        .cancel(rates_[plan.stages[i].slot * chunks + c], variables);
    if (i < stages - 1) {
      const RateSum<Real>& sum = plan.stages[i + 1].state;
      adders[sum.terms - 1](sum, step.dt, states_[c], &rates_[c], chunks, variables,
                            state_of(i + 1)[c]);
      return;
    }
    if constexpr (plan.is_continuous) {
      store_finer_states(step, c, variables);
    }
    store_results(step.dt, c, variables, cell, std::make_index_sequence<plan.times + 1>{});
  }

  ADERZ4_INLINE void store_finer_states(const Step& step, int c, std::span<const int> variables) {
    for (int k = 0; k < step.finer_steps * plan.times; ++k) {
      Chunk& state = step.finer_states[k * chunks + c];
      RateAdder<plan.results.back().terms, Batch, Sets::count>::run(
          plan.finer[step.finer_steps - 1][k], step.dt, states_[c], &rates_[c], chunks, variables,
          state);
      for (const int v : Sets::frozen) {
        state[v] = states_[c][v];
      }
    }
  }

  /// The states at the nodes in time replace the rates, which are then in the cache.
  template <std::size_t... K>
  ADERZ4_KERNEL void store_results(Real dt, int c, std::span<const int> variables, Real* cell,
                                   std::index_sequence<K...> /*results*/) {
    const std::tuple adders{RateAdder<plan.results[K].terms, Batch, Sets::count>(
        plan.results[K], dt, &rates_[c], chunks)...};
    FiniteCheck<Batch> check = check_;
    for (const int v : variables) {
      const std::array results{std::get<K>(adders)(states_[c], v)...};
      unroll<plan.times>([&](int time) { rates_[time * chunks + c][v] = results[time]; });
      store(results.back(), cell + offset(v, c));
      check.add(results.back());
    }
    check_ = check;
  }

  ADERZ4_INLINE std::array<Chunk*, Dim> fluxes_of(int c) {
    std::array<Chunk*, Dim> fluxes{};
    if constexpr (Physics::has_flux) {
      unroll<Dim>([&](int d) { fluxes[d] = &flux_[d][c]; });
    }
    return fluxes;
  }

  template <Form Which, int... D>
  ADERZ4_INLINE void subtract_divergence(const Step& step, const Fluxes& flux, int c, Chunk& rate,
                                         std::integer_sequence<int, D...> /*directions*/) {
    Stencils<Batch, Sets::count, Output::added, 1, DerivativeMap<Shape, D, Which>...>::apply(
        c, {flux[D].data()...}, {-step.inverse_width[D]...}, Sets::with_flux, {target(rate)},
        ahead_.take(Sets::with_flux.size()));
  }

  ADERZ4_INLINE void add_to_mean_flux(int i) {
    const Batch weight(plan.stages[i].weight);
    for (int d = 0; d < Dim && (i == 0 || plan.stages[i].weight != 0); ++d) {
      for (int c = 0; c < chunks; ++c) {
        for (const int v : Sets::with_flux) {
          Batch& mean = mean_flux_[d][c][v];
          mean = multiply_add(weight, flux_[d][c][v], i == 0 ? Batch(0) : mean);
        }
      }
    }
  }

  /// The rates hold ∇·F in strong form, and the weak form of the mean flux conserves.
  ADERZ4_INLINE void add_weak_share(const Step& step, int c, Real* cell) {
    for (const int v : Sets::with_flux) {
      share_[v] = Batch(0);
    }
    subtract_divergence<Form::weak_less_strong>(step, mean_flux_, c, share_, Directions{});
    step.balance.from(chunks * Sets::evolved.size() + c * Sets::with_flux.size())
        .cancel_fluxes(share_);
    for (const int v : Sets::with_flux) {
      Real* values = cell + offset(v, c);
      store(multiply_add(Batch(step.dt), share_[v], load<Batch>(values)), values);
    }
  }

  alignas(simd_alignment) std::array<Chunk, std::size_t{1 + later_states} * chunks> states_;
  std::array<Chunk, std::size_t{plan.slots} * chunks> rates_;
  Fluxes flux_;
  Fluxes mean_flux_;
  CellGradients<System, Dim, Batch, Shape> gradients_;
  Chunk share_;
  FiniteCheck<Batch> check_;
  PrefetchQueue ahead_;
};

}  // namespace aderz4::detail
