// One cell's share of an ADER step: the predictor, the traces and the corrector.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/prefetch.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/cell_gradients.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/equilibrium_terms.hpp>
#include <aderz4/scheme/face_kernel.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stage_plan.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

namespace aderz4::detail {

/// A thread's workspace. A cell is stored variable by variable, each padded to whole batches.
template <class System, int N, int Dim, class Batch, class Predictor>
class CellKernel {
  using Physics = Pointwise<System, Dim, Batch>;
  using Sets = VariableSets<System>;

 public:
  using Faces = FaceKernel<System, N, Dim, Batch, Predictor>;
  using Shape = typename Faces::Shape;
  using Surface = typename Faces::Surface;
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using PerDirection = std::array<Real, Dim>;
  using Balance = EquilibriumTerms<System, Batch>;

  static constexpr auto& plan = stage_plan<Real, Predictor, N>;

  /// For each chunk, a cell's equilibrium terms are its rate and the weak form's share.
  static constexpr int balance_batches =
      Shape::chunks * (Sets::evolved.size() + Sets::with_flux.size());

  struct Step {
    const System& system;
    PerDirection inverse_width;
    Real dt;
    Balance balance;
    /// Whether the states at the nodes in time must outlast the prediction.
    bool keeps_stages;
  };

  /// Memory to fetch during the next cell's arithmetic.
  void prefetch(std::span<const std::byte> first, std::span<const std::byte> second) {
    constexpr std::size_t portions = plan.stages.size() * chunks;
    prefetchers_ = {Prefetcher(first, portions), Prefetcher(second, portions)};
  }

  /// Carries a cell through the step without its neighbours, and tells whether it is still finite.
  bool predict(const Step& step, Real* cell) {
    load_cell(cell, step.keeps_stages);
    check_ = {};
    for (int i = 0; i < stages; ++i) {
      evaluate_stage(step, i, cell);
    }
    if constexpr (Physics::has_flux) {
      finish_fluxes(step, cell);
    }
    return check_.passed();
  }

  /// Of the last prediction, for the faces between cells.
  void take_traces(Surface& surface) const {
    unroll<Dim>([&](auto direction) {
      constexpr int d = decltype(direction)::value;
      auto& lower = surface[2 * d];
      auto& upper = surface[2 * d + 1];
      if constexpr (Predictor::solves_faces_at_each_stage) {
        Faces::template trace<typename Faces::StageShape, d>(kept_stages(), Sets::all, lower.values,
                                                             upper.values);
      } else {
        Faces::template trace<Shape, d>(mean(), Sets::all, lower.values, upper.values);
      }
      if constexpr (Faces::has_excess) {
        Faces::template trace<Shape, d>(mean_flux_[d].data(), Sets::flux_places, lower.excess,
                                        upper.excess);
      }
    });
  }

  /// The cell as it was before the last prediction.
  const Chunk* initial() const { return states_.data(); }
  /// Its mean over the step.
  const Chunk* mean() const { return &states_[stages % 2 * chunks + first_passing]; }
  /// If they were kept: `Shape::chunks` chunks for each node in time.
  const Chunk* kept_stages() const { return &states_[first_kept]; }

  /// Adds the integrals over all its faces to a cell, and tells whether it is still finite.
  ADERZ4_KERNEL static bool add_face_terms(const Surface& surface, PerDirection inverse_width,
                                           Real dt, Real* cell) {
    unroll<Dim>([&](int d) { inverse_width[d] *= -dt; });
    Faces::lift(surface, inverse_width, cell);
    return is_finite(cell);
  }

  ADERZ4_KERNEL static bool is_finite(const Real* cell) {
    std::array<FiniteCheck<Batch>, min(chunks, 8)> checks;  // one alone would wait for itself
    for (const int v : Sets::evolved) {
      unroll<chunks>(
          [&](int c) { checks[c % checks.size()].add(load<Batch>(cell + offset(v, c))); });
    }
    return std::all_of(checks.begin(), checks.end(),
                       [](const auto& check) { return check.passed(); });
  }

 private:
  using Fluxes = typename Faces::Fluxes;

  static constexpr int chunks = Shape::chunks;
  static constexpr int stages = plan.stages.size();
  // In `states_`: the initial one, those at the nodes in time, and two that the stages take in
  // turn.
  static constexpr int first_kept = plan.stages[0].node == 0 ? 0 : chunks;
  static constexpr int first_passing = first_kept + plan.times * chunks;

  using Directions = std::make_integer_sequence<int, Dim>;

  static constexpr int offset(int variable, int chunk) {
    return variable * Shape::padded_nodes + chunk * lanes<Batch>;
  }

  /// After the last stage comes the mean.
  Chunk* state_of(int stage, bool keeps_stages) {
    const int node = stage < stages && keeps_stages ? plan.stages[stage].node : -1;
    const int place = node >= 0 ? first_kept + node * chunks : first_passing + stage % 2 * chunks;
    return &states_[stage == 0 ? 0 : place];
  }

  /// Frozen variables go into the stages here: nothing overwrites them.
  ADERZ4_KERNEL void load_cell(const Real* cell, bool keeps_stages) {
    for (int c = 0; c < chunks; ++c) {
      const int remaining = Shape::nodes - c * lanes<Batch>;
      for (int v = 0; v < Sets::count; ++v) {
        states_[c][v] = remaining < lanes<Batch> ? load_first<Batch>(cell + offset(v, c), remaining)
                                                 : load<Batch>(cell + offset(v, c));
      }
      for (std::size_t k = c + (keeps_stages ? chunks : first_passing); k < states_.size();
           k += chunks) {
        for (const int v : Sets::frozen) {
          states_[k][v] = states_[c][v];
        }
      }
    }
  }

  void sum_rates(const RateSum<Real>& sum, Real dt, int c, std::span<const int> variables,
                 Chunk& out) const {
    static constexpr auto adders =
        list_rate_adders<Batch, Sets::count>(std::make_integer_sequence<int, plan.most_terms>{});
    if (sum.terms > 0) {
      adders[sum.terms - 1](sum, dt, states_[c], &rates_[c], chunks, variables, out);
    }
  }

  /// R = S − B·∇u − ∇·F, and from it the next state, while each chunk is still in the cache.
  ADERZ4_KERNEL void evaluate_stage(const Step& step, int i, Real* cell) {
    const Chunk* u = state_of(i, step.keeps_stages);
    Chunk* next = state_of(i + 1, step.keeps_stages);
    Chunk* rate = &rates_[plan.stages[i].slot * chunks];
    for (int c = 0; c < chunks; ++c) {
      const auto& gradient = gradients_.at(c, u, step.inverse_width);
      for (Prefetcher& prefetcher : prefetchers_) {
        prefetcher.fetch_portion();
      }
      Physics::volume_terms(step.system, u[c], gradient, rate[c], fluxes_of(c));
      complete_rate(step, i, c, Sets::without_flux, next[c]);
      if (i == stages - 1) {
        sum_rates(plan.update, step.dt, c, Sets::without_flux, updated_);
        store_chunk(c, Sets::without_flux, cell);
      }
    }
    if constexpr (Physics::has_flux) {
      for (int c = 0; c < chunks; ++c) {
        subtract_divergence<Form::strong>(step, c, rate[c], Directions{});
        complete_rate(step, i, c, Sets::with_flux, next[c]);
      }
      add_to_mean_flux(plan.stages[i].node);
    }
  }

  ADERZ4_INLINE void complete_rate(const Step& step, int i, int c, std::span<const int> variables,
                                   Chunk& next) {
    step.balance.from(c * Sets::evolved.size())
        .cancel(rates_[plan.stages[i].slot * chunks + c], variables);
    sum_rates(plan.stages[i].next, step.dt, c, variables, next);
  }

  ADERZ4_INLINE void store_chunk(int c, std::span<const int> variables, Real* cell) {
    Batch total(0);
    for (const int v : variables) {
      store(updated_[v], cell + offset(v, c));
      total += 0 * updated_[v];
    }
    check_.add(total);
  }

  ADERZ4_INLINE std::array<Chunk*, Dim> fluxes_of(int c) {
    std::array<Chunk*, Dim> fluxes{};
    if constexpr (Physics::has_flux) {
      unroll<Dim>([&](int d) { fluxes[d] = &flux_[d][c]; });
    }
    return fluxes;
  }

  template <Form Which, int... D>
  ADERZ4_INLINE void subtract_divergence(const Step& step, int c, Chunk& rate,
                                         std::integer_sequence<int, D...> /*directions*/) const {
    Stencils<Batch, Sets::count, Output::added, 1, DerivativeMap<Shape, D, Which>...>::apply(
        c, {flux_[D].data()...}, {-step.inverse_width[D]...}, Sets::with_flux, {target(rate)});
  }

  /// Calls body(flux, mean flux) for each of their batches.
  ADERZ4_INLINE void for_each_flux(const auto& body) {
    for (int d = 0; d < Dim; ++d) {
      for (int c = 0; c < chunks; ++c) {
        unroll<Sets::with_flux.size()>(
            [&](int k) { body(flux_[d][c][Sets::with_flux[k]], mean_flux_[d][c][k]); });
      }
    }
  }

  ADERZ4_INLINE void add_to_mean_flux(int node) {
    if (node >= 0) {
      const Batch weight(plan.time_weights[node]);
      for_each_flux([&](const Batch& flux, Batch& mean) {
        mean = multiply_add(weight, flux, node == 0 ? Batch(0) : mean);
      });
    }
  }

  /// The rates hold ∇·F in strong form, and the weak form of the mean flux conserves.
  ADERZ4_KERNEL void finish_fluxes(const Step& step, Real* cell) {
    for (int c = 0; c < chunks && Faces::has_excess; ++c) {
      Physics::fluxes(step.system, mean()[c], fluxes_of(c));
    }
    for_each_flux([](Batch& flux, Batch& mean) { mean -= std::exchange(flux, mean); });
    for (int c = 0; c < chunks; ++c) {
      sum_rates(plan.update, step.dt, c, Sets::with_flux, updated_);
      Chunk& share = rates_[c];
      for (const int v : Sets::with_flux) {
        share[v] = Batch(0);
      }
      subtract_divergence<Form::weak_less_strong>(step, c, share, Directions{});
      step.balance.from(chunks * Sets::evolved.size() + c * Sets::with_flux.size())
          .cancel_fluxes(share);
      for (const int v : Sets::with_flux) {
        updated_[v] = multiply_add(Batch(step.dt), share[v], updated_[v]);
      }
      store_chunk(c, Sets::with_flux, cell);
    }
  }

  alignas(simd_alignment) std::array<Chunk, first_passing + 2 * chunks> states_;
  std::array<Chunk, std::size_t{plan.slots} * chunks> rates_;
  std::array<std::array<Chunk, chunks>, Physics::has_flux ? Dim : 0> flux_;
  /// After a prediction, its excess over the flux of the mean state.
  std::array<std::array<Fluxes, chunks>, Physics::has_flux ? Dim : 0> mean_flux_;
  CellGradients<System, Dim, Batch, Shape> gradients_;
  Chunk updated_;
  FiniteCheck<Batch> check_;
  std::array<Prefetcher, 2> prefetchers_;
};

}  // namespace aderz4::detail
