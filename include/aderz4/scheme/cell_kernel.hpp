// One cell's share of an ADER step: the predictor, the traces and the corrector.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/prefetch.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/equilibrium_terms.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/predictors.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

/// One sweep, in place: the rates in stages 0 … Rates − 1 give the states in stages 1 … States.
template <int Rates, int States, class System, class Batch, class Chunk>
ADERZ4_KERNEL void apply_sweep(const Table<aderz4::RealOf<Batch>>& weights,
                               aderz4::RealOf<Batch> dt, const Chunk* initial,
                               const Chunk* initial_rate, EquilibriumTerms<System, Batch> balance,
                               Chunk* stages, int chunks) {
  constexpr int terms = Rates + 1;
  std::array<Batch, std::size_t{States} * terms> weight;
  for (int k = 0; k < States * terms; ++k) {
    weight[k] = Batch(dt * weights[k / terms][k % terms]);
  }
  for (int c = 0; c < chunks; ++c) {
    for (int k = 0; k < balance.batches_per_chunk; ++k) {
      const int v = balance.evolved[k];
      const Batch start = initial[c][v];
      const Batch offset = balance.at(c, k);
      std::array<Batch, terms> rate;
      unroll<terms>([&](int j) {
        rate[j] = (j == 0 ? initial_rate[c][v] : stages[(j - 1) * chunks + c][v]) - offset;
      });
      unroll<States>([&](int i) {
        Batch state = start;
        unroll<terms>([&](int j) { state = multiply_add(weight[i * terms + j], rate[j], state); });
        stages[(i + 1) * chunks + c][v] = state;
      });
    }
  }
}

/// A thread's workspace. A cell is stored variable by variable, each padded to whole batches.
template <class System, int N, int Dim, class Batch, class Predictor>
class CellKernel {
  using Physics = Pointwise<System, Dim, Batch>;
  using Sets = VariableSets<System>;

  static constexpr int sweeps = Predictor::sweep_count(N);
  static constexpr int states_of(int sweep) {
    return sweep < 0 ? 0 : Predictor::sweep(N, sweep).states;
  }

  static constexpr int evaluations() {
    int count = 1;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      count += states_of(sweep);
    }
    return count;
  }

 public:
  using Shape = CellShape<Batch, N, Dim, states_of(sweeps - 1)>;
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using FaceData = std::array<Chunk, Shape::face_chunks>;
  /// By Side: the cell's traces until that face is solved, and its face terms from then on.
  using Surface = std::array<FaceData, std::size_t{2} * Dim>;
  using PerDirection = std::array<Real, Dim>;
  using Balance = EquilibriumTerms<System, Batch>;

  /// A cell's equilibrium terms: its rate, and with a flux also its rate in weak form.
  static constexpr int balance_chunks = (Physics::has_flux ? 2 : 1) * Shape::chunks;

  /// Memory to fetch during the next cell's arithmetic.
  void prefetch(std::span<const std::byte> first, std::span<const std::byte> second) {
    constexpr std::size_t portions = std::size_t{evaluations()} * chunks;
    prefetchers_ = {Prefetcher(first, portions), Prefetcher(second, portions)};
  }

  /// Computes the space-time states and their traces.
  void predict(const System& system, const Real* cell, const PerDirection& inverse_width, Real dt,
               Balance balance, Surface& surface) {
    load_cell(cell);
    rate_of<Form::strong>(system, initial_.data(), inverse_width, initial_rate_.data());
    balance.record(initial_rate_.data(), chunks);
    unroll<sweeps>([&](auto sweep) {
      constexpr int k = decltype(sweep)::value;
      constexpr int rates = states_of(k - 1);
      static constexpr Table<Real> weights = rounded<Real>(Predictor::sweep(N, k).weights);
      for (int i = 0; i < rates; ++i) {
        rate_of<Form::strong>(system, stage(i + 1), inverse_width, stage(i));
      }
      apply_sweep<rates, states_of(k)>(weights, dt, initial_.data(), initial_rate_.data(), balance,
                                       stage(0), chunks);
    });
    unroll<Dim>([&](auto direction) {
      constexpr int d = decltype(direction)::value;
      for (int c = 0; c < Shape::face_chunks; ++c) {
        Operator<TraceMap<Shape, d>>::apply(c, stage(1), 1, Sets::all,
                                            {&surface[2 * d][c], &surface[2 * d + 1][c]});
      }
    });
  }

  /// The cell as it was before the last prediction.
  const Chunk* initial() const { return initial_.data(); }

  /// The predicted states: `Shape::chunks` chunks for each time. Valid until add_volume_terms.
  const Chunk* predicted() const { return &stages_[chunks]; }

  /// Adds the volume integral of the last prediction to the cell, and tells whether it is finite.
  ADERZ4_KERNEL bool add_volume_terms(const System& system, const PerDirection& inverse_width,
                                      Real dt, Balance balance, Real* cell) {
    for (int i = 0; i < Shape::times; ++i) {
      rate_of<Form::weak>(system, stage(i + 1), inverse_width, stage(i));
    }
    const Balance weak = balance.from(balance_chunks - chunks);
    weak.record(stage(0), chunks);
    FiniteCheck<Batch> check;
    for (int c = 0; c < chunks; ++c) {
      for (int k = 0; k < weak.batches_per_chunk; ++k) {
        const int v = weak.evolved[k];
        const Batch of_equilibrium = weak.at(c, k);
        Batch mean_rate(0);
        unroll<Shape::times>([&](int i) {
          mean_rate = multiply_add(Batch(Shape::time_weights[i]),
                                   Batch(stage(i)[c][v] - of_equilibrium), mean_rate);
        });
        const Batch updated = multiply_add(Batch(dt), mean_rate, initial_[c][v]);
        store(updated, cell + offset(v, c));
        check.add(updated);
      }
    }
    return check.passed();
  }

  /// Adds the integrals over all its faces to a cell, and tells whether it is still finite.
  ADERZ4_KERNEL bool add_face_terms(const Surface& surface, const PerDirection& inverse_width,
                                    Real dt, Real* cell) {
    Chunk& change = gradient_[0];
    FiniteCheck<Batch> check;
    for (int c = 0; c < chunks; ++c) {
      unroll<2 * Dim>([&](auto side) {
        constexpr int s = decltype(side)::value;
        Operator<LiftMap<Shape, s / 2, s % 2>, s == 0 ? Write::assign : Write::add>::apply(
            c, surface[s].data(), -dt * inverse_width[s / 2], Sets::evolved, {&change});
      });
      for (const int v : Sets::evolved) {
        const Batch updated = load<Batch>(cell + offset(v, c)) + change[v];
        store(updated, cell + offset(v, c));
        check.add(updated);
      }
    }
    return check.passed();
  }

 private:
  static constexpr int chunks = Shape::chunks;
  static constexpr int stage_count = max(states_of(sweeps - 2), states_of(sweeps - 1)) + 1;

  template <class Map, Write Mode = Write::assign>
  using Operator = Stencil<Map, Batch, Sets::count, Mode>;

  static constexpr int offset(int variable, int chunk) {
    return variable * Shape::padded_nodes + chunk * lanes<Batch>;
  }

  Chunk* stage(int i) { return &stages_[i * chunks]; }

  /// Frozen variables go into the stages once: nothing overwrites them there.
  ADERZ4_KERNEL void load_cell(const Real* cell) {
    for (int v = 0; v < Sets::count; ++v) {
      for (int c = 0; c < chunks; ++c) {
        const int remaining = Shape::nodes - c * lanes<Batch>;
        initial_[c][v] = remaining < lanes<Batch>
                             ? load_first<Batch>(cell + offset(v, c), remaining)
                             : load<Batch>(cell + offset(v, c));
      }
    }
    for (int i = 1; i < stage_count; ++i) {
      for (int c = 0; c < chunks; ++c) {
        for (const int v : Sets::frozen) {
          stage(i)[c][v] = initial_[c][v];
        }
      }
    }
  }

  /// S − B·∇u − ∇·F inside the cell. The corrector takes ∇·F in weak form, which conserves.
  template <Form FluxForm>
  ADERZ4_KERNEL void rate_of(const System& system, const Chunk* u,
                             const PerDirection& inverse_width, Chunk* rate) {
    for (int c = 0; c < chunks; ++c) {
      if constexpr (Physics::has_product) {
        unroll<Dim>([&](auto d) {
          Operator<DerivativeMap<Shape, decltype(d)::value, Form::strong>>::apply(
              c, u, inverse_width[d], Sets::differentiated, {&gradient_[d]});
        });
      }
      for (Prefetcher& prefetcher : prefetchers_) {
        prefetcher.fetch_portion();
      }
      std::array<Chunk*, Dim> fluxes{};
      if constexpr (Physics::has_flux) {
        unroll<Dim>([&](int d) { fluxes[d] = &flux_[d][c]; });
      }
      Physics::volume_terms(system, u[c], gradient_, rate[c], fluxes);
    }
    if constexpr (Physics::has_flux) {
      unroll<Dim>([&](auto direction) {
        constexpr int d = decltype(direction)::value;
        for (int c = 0; c < chunks; ++c) {
          Operator<DerivativeMap<Shape, d, FluxForm>, Write::add>::apply(
              c, flux_[d].data(), -inverse_width[d], Sets::with_flux, {&rate[c]});
        }
      });
    }
  }

  alignas(simd_alignment) std::array<Chunk, chunks> initial_;
  std::array<Chunk, chunks> initial_rate_;
  std::array<Chunk, std::size_t{stage_count} * chunks> stages_;
  std::array<std::array<Chunk, chunks>, Physics::has_flux ? Dim : 0> flux_;
  typename Physics::Gradient gradient_;
  std::array<Prefetcher, 2> prefetchers_;
};

}  // namespace aderz4::detail
