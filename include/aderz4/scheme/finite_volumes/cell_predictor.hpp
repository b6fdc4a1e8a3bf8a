// One finite-volume cell through a step: its reconstruction, its predictor, its traces and its
// volume integral. With an equilibrium, that and the deviation are reconstructed apart.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/patch_grid.hpp>
#include <aderz4/scheme/finite_volumes/sampling_plan.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

enum class Write { assign, add };

template <class System, int Dim, class Batch, class Scheme, Part Which>
class CellPredictor {
  static constexpr int order = Scheme::order;
  using Physics = VolumePhysics<System, Dim, Batch, Which>;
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
    if constexpr (Grid::has_corrections) {
      correct_primitives(grid, at);
    }
    if constexpr (Physics::has_primitives) {
      bound_primitives(grid, at);
    }
    unroll<plan.rate_samples>([&](auto sample) { add_time<decltype(sample)::value>(step); });
    take_traces(Sets::on_faces);
    if constexpr (Physics::has_primitives) {
      for (Chunk& trace : traces_) {
        keep_positive(trace);
      }
    } else if (flatten(admissible_traces(step))) {
      take_traces(Sets::flattened);
    }
  }

  /// The states at the points of a side.
  Chunk* trace(int side) { return &traces_[side * face_points]; }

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

  /// Adds the corrections of the primitives. At a strong shock, both they and the polynomial would
  /// ring, so there it gives way to MC's slopes.
  ADERZ4_KERNEL void correct_primitives(const Grid& grid, int at) {
    const Batch& calm = calm_ = grid.calm_at(at);
    for (int n = 0; n < std::ssize(Sets::with_flux); ++n) {
      const int v = Sets::with_flux[n];
      const auto correction = grid.around(grid.matter, at, n);
      terms_[0][v] += calm * correction(0, 0);
      unroll<Dim>([&](int d) { terms_[Terms::slope(d)][v] += slope_of(correction, d); });
      if (any(calm < Batch(1))) {
        scale_variation(v, calm);
        unroll<Dim>([&](int d) {
          terms_[Terms::slope(d)][v] = multiply_add(
              Batch(1 - calm), slope_of(grid.totals_around(at, v), d), terms_[Terms::slope(d)][v]);
        });
      }
    }
  }

  ADERZ4_INLINE static Batch slope_of(const auto& mean, int d) {
    return MC::slope<Batch>(mean(d, 0) - mean(d, -1), mean(d, 1) - mean(d, 0));
  }

  /// Scales each extensive primitive to lie between 0 and twice its mean, at the centres of the
  /// faces, and each scalar likewise toward 0 and 1. The intensive primitives flatten as the
  /// density nears its bounds: most of the mass may then leave in one step, and the rest would be
  /// left with all of their variation.
  ADERZ4_KERNEL void bound_primitives(const Grid& grid, int at) {
    const Batch r = min(bound(Sets::density, terms_[0][Sets::density]), Batch(1));
    const Batch evenness = 1 - r * r * (order == 2 ? Batch(1) : Batch(1 - calm_ + calm_ * r * r));
    for (int n = 1; n < std::ssize(Sets::with_flux); ++n) {
      const int v = Sets::with_flux[n];
      if (Sets::is_extensive(v)) {
        bound(v, terms_[0][v]);
        continue;
      }
      if (n > Grid::pressure) {
        bound(v, min(terms_[0][v], Batch(1 - terms_[0][v])));
      }
      scale_variation(v, evenness);
    }
    for (const int v : Sets::extensive) {
      const auto mean = grid.totals_around(at, v);
      Batch lowest = mean(0, 0);
      unroll<Dim>([&](int d) { lowest = min(lowest, min(mean(d, -1), mean(d, 1))); });
      least_[v] = lowest / 2;
    }
  }

  /// Keeps a variable within `room` of its mean at the centres of the faces. It gives the multiple
  /// of that which it had reached.
  ADERZ4_INLINE Batch bound(int v, const Batch& room) {
    Batch reach(0);
    unroll<2 * Dim>([&](auto side) {
      constexpr int number = decltype(side)::value;
      constexpr auto row = Terms::value_at(Terms::along(number / 2, number % 2 - 0.5));
      Batch excess = constant<Batch>(-0.0);
      for (int p = 1; p <= (order == 4 ? 4 : order - 1); ++p) {
        const int k = Terms::place(0, number / 2, p);
        excess += constant<Batch>(row[k]) * terms_[k][v];
      }
      reach = max(reach, abs(excess));
    });
    const Batch multiple = reach / max(room, Batch(std::numeric_limits<Real>::min()));
    scale_variation(v, select(multiple > Batch(1), Batch(1 / multiple), Batch(1)));
    return multiple;
  }

  /// Where a front moves on, the polynomial in time runs through 0 behind it. The contact would
  /// then lose its pressure, so no extensive primitive falls below half of the least mean around.
  ADERZ4_INLINE void keep_positive([[maybe_unused]] Chunk& w) const {
    if constexpr (Physics::has_primitives) {
      for (const int v : Sets::extensive) {
        w[v] = max(w[v], least_[v]);
      }
    }
  }

  ADERZ4_INLINE void scale_variation(int v, const Batch& share) {
    unroll<Terms::space_terms - 1>([&](int k) { terms_[k + 1][v] *= share; });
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

  /// At a strong shock, only the term in τ itself is left.
  ADERZ4_KERNEL void scale_term(Step& step, Chunk& term, bool is_higher) const {
    step.tapes.cancel(term, Sets::predicted);
    for (const int v : Sets::with_flux) {
      term[v] *= Grid::has_corrections && is_higher ? calm_ : Batch(1);
    }
    for (const int v : Sets::predicted) {
      term[v] *= step.dt;
    }
  }

  template <int Sample>
  void evaluate(const Step& step) {
    evaluate_expansion<value_row<Dim, order, Sample>>(terms_.data(), Sets::on_faces, &local_);
    keep_positive(local_);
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
  Chunk least_{};
  Batch calm_ = Batch(1);
  Chunk local_{};
  typename Physics::Gradient gradient_{};
  std::array<Chunk, plan.samples> rates_{};
  std::array<Chunk, plan.samples> sources_{};
};

}  // namespace aderz4::detail
