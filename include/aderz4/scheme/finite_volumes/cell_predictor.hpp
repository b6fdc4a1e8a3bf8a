// One finite-volume cell through a step: its reconstruction, its predictor, its traces and its
// volume integral. With an equilibrium, that and the deviation are reconstructed apart.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/primitive_guards.hpp>
#include <aderz4/scheme/finite_volumes/sampling_plan.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

enum class Write { assign, add };

template <class System, int Dim, class Batch, class Scheme, Part Which>
class CellPredictor {
  static constexpr int order = Scheme::order;
  using Physics = VolumePhysics<System, Dim, Batch, Which, in_primitives<System, order, Which>>;
  using Sets = VolumeSets<System, Which>;
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Step = VolumeStep<System, Dim, Batch>;
  using Terms = Expansion<Dim, order>;
  using Polynomial = std::array<Batch, Terms::space_terms>;
  static constexpr const auto& plan = sampling_plan<Dim, order>;

 public:
  using Grid = PatchGrid<System, Dim, Batch, order, Which>;
  static constexpr int face_points = Terms::face_points;

  /// Predicts the cell with the padded number `at`, whose means lie at `states`.
  void predict(Step& step, const Grid& grid, int at, const LanePointers<Batch>& states) {
    if (step.tapes.in_use()) {
      reconstruct<Write::assign>(grid, grid.equilibrium, at);
      if constexpr (!Physics::has_primitives) {
        make_equilibrium_admissible(step);
      }
      reconstruct<Write::add>(grid, grid.deviation, at);
    } else {
      reconstruct<Write::assign>(grid, grid.deviation, at);
      if constexpr (Grid::has_slope_variables) {
        replace_slopes(step.system, grid, at);
      }
    }
    reconstruct_inner(grid, at, states);
    guards_.apply(grid, at, terms_);
    unroll<plan.rate_samples>([&](auto sample) { add_time<decltype(sample)::value>(step); });
    take_traces(Sets::on_faces);
    if constexpr (Physics::has_primitives) {
      for (Chunk& trace : traces_) {
        guards_.keep_positive(trace);
      }
    } else if (flatten(admissible_traces(step))) {
      take_traces(Sets::flattened);
    }
  }

  /// The states at the points of a side.
  Chunk* trace(int side) { return &traces_[side * face_points]; }

  /// A variable's mean in the middle of the step, to second order.
  Batch midway(int variable) const {
    return terms_[0][variable] + terms_[Terms::rate][variable] / 2;
  }

  /// Sets the mean of S − B·∇u over the cell and the step. Where only the matter is advanced, its
  /// spacetime goes from the means at the start to those `ahead`.
  void integrate_volume(const Step& step, [[maybe_unused]] const LanePointers<Batch>& ahead,
                        Chunk& mean) {
    if constexpr (Which == Part::matter) {
      take_change(ahead);
    }
    unroll<plan.samples - plan.rate_samples>(
        [&](auto k) { evaluate<plan.rate_samples + decltype(k)::value>(step); });
    evaluate_expansion<volume_row<Dim, order>>(sources_.data(), Sets::updated, &mean);
  }

 private:
  template <Write Mode>
  ADERZ4_KERNEL void reconstruct(const Grid& grid, const std::vector<typename Grid::Values>& values,
                                 int at) {
    for (int n = 0; n < std::ssize(Sets::on_faces); ++n) {
      const int v = Sets::on_faces[n];
      Polynomial terms;
      terms[0] = values[at][n];
      Scheme::template reconstruct<Dim>(grid.around(values, at, n), terms);
      unroll<Terms::space_terms>([&](int k) {
        terms_[k][v] = Mode == Write::add ? Batch(terms_[k][v] + terms[k]) : terms[k];
      });
    }
  }

  ADERZ4_KERNEL void reconstruct_inner([[maybe_unused]] const Grid& grid, [[maybe_unused]] int at,
                                       [[maybe_unused]] const LanePointers<Batch>& states) {
    if constexpr (order == 2) {
      typename Grid::InnerValues own;
      load_lanes<Sets::inner>(states, own);
      unroll<Sets::inner.size()>([&](int n) { terms_[0][Sets::inner[n]] = own[n]; });
    } else {
      for (int n = 0; n < std::ssize(Sets::inner); ++n) {
        std::array<Batch, (Dim + 1) * (Dim + 2) / 2> terms;
        terms[0] = grid.inner[at][n];
        reconstruct_parabola<Dim, order>(grid.around(grid.inner, at, n), terms);
        unroll<terms.size()>([&](int k) { terms_[k][Sets::inner[n]] = terms[k]; });
      }
    }
  }

  ADERZ4_KERNEL void take_change(const LanePointers<Batch>& ahead) {
    typename Grid::InnerValues own;
    load_lanes<Sets::inner>(ahead, own);
    unroll<Sets::inner.size()>(
        [&](int n) { terms_[Terms::rate][Sets::inner[n]] = own[n] - terms_[0][Sets::inner[n]]; });
  }

  /// u(w + δw/2) − u(w − δw/2), with the slope δw limited in the system's slope variables w.
  ADERZ4_KERNEL void replace_slopes(const System& system, const Grid& grid, int at) {
    constexpr int count = Sets::with_flux.size();
    std::array<Polynomial, count> w;
    for (int k = 0; k < count; ++k) {
      w[k][0] = grid.matter[at][k];
      Scheme::template reconstruct<Dim>(grid.around(grid.matter, at, k), w[k]);
    }
    for (int slope = 1; slope < Terms::space_terms; ++slope) {
      typename Grid::Matter difference{};
      for (const Real half : {Real(-0.5), Real(0.5)}) {
        Chunk u;
        typename Grid::Matter moved;
        unroll<Sets::count>([&](int v) { u[v] = terms_[0][v] + half * terms_[slope][v]; });
        unroll<count>([&](int k) { moved[k] = w[k][0] + half * w[k][slope]; });
        u = system.with_slope_variables(u, moved);
        unroll<count>([&](int k) { difference[k] += 2 * half * u[Sets::with_flux[k]]; });
      }
      unroll<count>([&](int k) { terms_[slope][Sets::with_flux[k]] = difference[k]; });
    }
  }

  /// The equilibrium's polynomial must not depend on the deviation, so it is flattened on its own.
  /// It is then what a cell falls back to.
  void make_equilibrium_admissible(Step& step) {
    Batch admissible(1);
    if (step.tapes.recording()) {
      std::fill(terms_.begin() + Terms::rate, terms_.end(), Chunk{});
      take_traces(Sets::on_faces);
      admissible = admissible_traces(step);
    }
    const auto keep = step.tapes.of_equilibrium(admissible) > Batch(0);
    for (int k = 1; k < Terms::space_terms; ++k) {
      for (const int v : Sets::flattened) {
        fallback_[k][v] = terms_[k][v] = select(keep, terms_[k][v], Batch(0));
      }
    }
  }

  /// Lets the inadmissible lanes fall back, and tells whether there were any.
  bool flatten(const Batch& admissible) {
    const auto keep = admissible > Batch(0);
    for (int k = 1; k < Terms::terms && !all(keep); ++k) {
      for (const int v : Sets::flattened) {
        terms_[k][v] = select(keep, terms_[k][v], fallback_[k][v]);
      }
    }
    return !all(keep);
  }

  Batch admissible_traces(const Step& step) const {
    return Physics::Plain::admissible(step.system, traces_.data(), 2 * Dim * face_points);
  }

  void take_traces(std::span<const int> variables) {
    unroll<Dim>([&](auto direction) {
      constexpr int d = decltype(direction)::value;
      evaluate_expansion<trace_rows<Terms, d>>(terms_.data(), variables, trace(2 * d));
    });
  }

  /// Takes a sample, and sets the terms in τ that it completes.
  template <int Sample>
  void add_time(Step& step) {
    evaluate<Sample>(step);
    unroll<plan.rules.size()>([&](auto number) {
      constexpr int rule = decltype(number)::value;
      if constexpr (plan.rules[rule].after == Sample) {
        Chunk& term = terms_[plan.rules[rule].term];
        evaluate_expansion<rule_row<Dim, order, rule>>(rates_.data(), Sets::predicted, &term);
        scale_term(step, term, plan.rules[rule].term != Terms::rate);
      }
    });
  }

  ADERZ4_KERNEL void scale_term(Step& step, Chunk& term, bool is_higher) const {
    step.tapes.cancel(term, Sets::predicted);
    if (is_higher) {
      guards_.calm_down(term);
    }
    for (const int v : Sets::predicted) {
      term[v] *= step.dt;
    }
  }

  template <int Sample>
  void evaluate(const Step& step) {
    evaluate_expansion<value_row<Dim, order, Sample>>(terms_.data(), Sets::on_faces, &local_);
    guards_.keep_positive(local_);
    if constexpr (!Sets::inner.empty()) {
      evaluate_expansion<parabola_row<Dim, order, Sample>>(terms_.data(), Sets::inner, &local_);
    }
    evaluate_expansion<slope_rows<Dim, order, Sample>>(terms_.data(), Sets::on_faces,
                                                       gradient_.data(), step.inverse_width);
    // A wider difference of the flux would have order 3.
    const Real reach =
        order < 4 ? Real(0.25) : 1 / Real(power(2, std::numeric_limits<Real>::digits / 6));
    Physics::template terms<(Sample < plan.rate_samples), plan.volume[Sample] != 0>(
        step.system, local_, gradient_, step.inverse_width, reach, rates_[Sample],
        sources_[Sample]);
  }

  std::array<Chunk, Terms::terms> terms_{};
  std::array<Chunk, Terms::terms> fallback_{};
  std::array<Chunk, std::size_t{2} * Dim * face_points> traces_{};
  PrimitiveGuards<System, Dim, Batch, order, Which> guards_;
  Chunk local_{};
  typename Physics::Gradient gradient_{};
  std::array<Chunk, plan.samples> rates_{};
  std::array<Chunk, plan.samples> sources_{};
};

}  // namespace aderz4::detail
