// One finite-volume cell through a step: its reconstruction, its predictor, its traces and its
// volume integral. With an equilibrium, that and the deviation are reconstructed apart.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/expansion.hpp>
#include <aderz4/scheme/finite_volumes/patch_workspace.hpp>
#include <aderz4/scheme/finite_volumes/tape.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <array>
#include <span>

namespace aderz4::detail {

enum class Write { assign, add };

template <class System, int Dim, class Batch, class Scheme>
class CellPredictor {
  using Physics = Pointwise<System, Dim, Batch>;
  using Sets = VariableSets<System>;
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Step = VolumeStep<System, Dim, Batch>;
  using Terms = Expansion<Dim, Scheme::order>;

 public:
  static constexpr int face_points = Terms::face_points;

  /// Other variables have means that are right to second order only, and no equilibrium.
  static constexpr bool has_slope_variables =
      Scheme::order == 2 && requires(const System system, Chunk u) {
    system.slope_variables(u);
  };
  using SlopeVariables = std::array<Batch, Sets::with_flux.size()>;

  /// Each member points into a grid of means with these strides. Without an equilibrium, the
  /// deviation is the state.
  struct Stencils {
    const Chunk* equilibrium;
    const Chunk* deviation;
    const SlopeVariables* slope_variables;
    const std::array<int, Dim>& strides;
  };

  void predict(Step& step, const Stencils& around) {
    if (step.tapes.in_use()) {
      reconstruct<Write::assign>(around.equilibrium, around.strides);
      make_equilibrium_admissible(step);
      reconstruct<Write::add>(around.deviation, around.strides);
    } else {
      reconstruct<Write::assign>(around.deviation, around.strides);
      if constexpr (has_slope_variables) {
        replace_slopes(step.system, around);
      }
    }
    for (const int v : Sets::flattened) {
      fallback_[0][v] = terms_[0][v];
    }
    add_time(step);
    take_traces(Sets::all);
    if (flatten(admissible_traces(step))) {
      take_traces(Sets::flattened);
    }
  }

  /// The states at the points of a side.
  Chunk* trace(int side) { return &traces_[side * face_points]; }

  /// The mean of S − B·∇u over the cell and the step. At order 3 it is Radau's rule at the centre,
  /// plus the curvature that the predictor found at τ = 0.
  const Chunk& volume_integral(Step& step) {
    evaluate<Scheme::order == 2 ? 3 : 4>(step);
    add_to_volume(Scheme::order == 2 ? 1 : 0.75);
    return volume_;
  }

 private:
  template <class Values>
  struct Means {
    const Values* centre;
    const std::array<int, Dim>& strides;
    int variable;

    ADERZ4_INLINE const Batch& operator()(int d, int i, int e = 0, int j = 0) const {
      return centre[i * strides[d] + j * strides[e]][variable];
    }
  };

  template <Write Mode>
  ADERZ4_KERNEL void reconstruct(const Chunk* centre, std::array<int, Dim> strides) {
    for (int v = 0; v < Sets::count; ++v) {
      std::array<Batch, Terms::space_terms> terms;
      terms[0] = (*centre)[v];
      Scheme::template reconstruct<Dim>(Means<Chunk>{centre, strides, v}, terms);
      unroll<Terms::space_terms>([&](int k) {
        terms_[k][v] = Mode == Write::add ? Batch(terms_[k][v] + terms[k]) : terms[k];
      });
    }
  }

  /// u(w + δw/2) − u(w − δw/2), with the slope δw limited in the system's slope variables w.
  ADERZ4_KERNEL void replace_slopes(const System& system, const Stencils& around) {
    constexpr int count = Sets::with_flux.size();
    std::array<std::array<Batch, Terms::space_terms>, count> w;
    for (int k = 0; k < count; ++k) {
      w[k][0] = (*around.slope_variables)[k];
      Scheme::template reconstruct<Dim>(
          Means<SlopeVariables>{around.slope_variables, around.strides, k}, w[k]);
    }
    for (int slope = Terms::slope(0); slope < Terms::slope(Dim); ++slope) {
      SlopeVariables difference{};
      for (const Real half : {Real(-0.5), Real(0.5)}) {
        Chunk u;
        SlopeVariables moved;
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
      take_traces(Sets::all);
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
    for (int k = 0; k < Terms::terms && !all(keep); ++k) {
      for (const int v : Sets::flattened) {
        terms_[k][v] = select(keep, terms_[k][v], fallback_[k][v]);
      }
    }
    return !all(keep);
  }

  Batch admissible_traces(const Step& step) const {
    return Physics::admissible(step.system, traces_.data(), 2 * Dim * face_points);
  }

  void take_traces(std::span<const int> variables) {
    unroll<Dim>([&](auto direction) {
      constexpr int d = decltype(direction)::value;
      evaluate_expansion<trace_rows<Terms, d>>(terms_.data(), variables, trace(2 * d));
    });
  }

  /// The terms in τ: differences of the rate R, in space and in time.
  void add_time(Step& step) {
    volume_ = {};
    evaluate<0>(step);
    if constexpr (Scheme::order == 2) {
      set_term(step, Terms::rate, 1, subtract_fluxes(step), Chunk{});
    } else {
      add_to_volume(0.25 - Dim * 4.0 / 3);
      const Chunk at_start = subtract_fluxes(step);
      set_term(step, Terms::rate, 1, at_start, Chunk{});
      unroll<Dim>([&](auto direction) {
        constexpr int d = decltype(direction)::value;
        evaluate<0, d, -1>(step);
        add_to_volume(2.0 / 3);
        const Chunk below = subtract_fluxes(step);
        evaluate<0, d, 1>(step);
        add_to_volume(2.0 / 3);
        set_term(step, Terms::rate_slope(d), 2, subtract_fluxes(step), below);
      });
      terms_[Terms::acceleration] = {};
      evaluate<3>(step);
      set_term(step, Terms::acceleration, 1, subtract_fluxes(step), at_start);
    }
  }

  /// factor · Δt (a − b)
  ADERZ4_KERNEL void set_term(Step& step, int k, Real factor, const Chunk& a, const Chunk& b) {
    for (const int v : Sets::evolved) {
      terms_[k][v] = a[v] - b[v];
    }
    step.tapes.cancel(terms_[k], Sets::evolved);
    for (const int v : Sets::evolved) {
      terms_[k][v] *= factor * step.dt;
    }
  }

  /// Leaves the state in `local_`, its `gradient_`, and S − B·∇u in `rate_`, at τ = Sixths/6 and
  /// ξ_Direction = Quarters/4.
  template <int Sixths, int Direction = 0, int Quarters = 0>
  void evaluate(const Step& step) {
    constexpr const auto& point = local_point<Terms, Direction, Quarters, Sixths>;
    evaluate_expansion<value_row<Terms, point>>(terms_.data(), Sets::all, &local_);
    evaluate_expansion<slope_rows<Terms, point>>(terms_.data(), Sets::all, gradient_.data(),
                                                 step.inverse_width);
    std::array<Chunk*, Dim> fluxes;
    fluxes.fill(&unused_flux_);
    Physics::volume_terms(step.system, local_, gradient_, rate_, fluxes);
  }

  ADERZ4_KERNEL void add_to_volume(double weight) {
    for (const int v : Sets::evolved) {
      volume_[v] += constant<Batch>(weight) * rate_[v];
    }
  }

  /// Completes `rate_` by −∇·F, as a central difference over half a cell.
  ADERZ4_KERNEL const Chunk& subtract_fluxes(const Step& step) {
    if constexpr (Physics::has_flux) {
      unroll<Dim>([&](auto direction) {
        constexpr int d = decltype(direction)::value;
        Chunk difference;
        unroll<Sets::with_flux.size()>([&](int k) { difference[Sets::with_flux[k]] = Batch(0); });
        for (const int sign : {-1, 1}) {
          add_flux<System, Dim, Batch>(step.system, d, local_,
                                       Real(sign) / (4 * step.inverse_width[d]), gradient_[d],
                                       Real(sign), difference);
        }
        for (const int v : Sets::with_flux) {
          rate_[v] -= 2 * step.inverse_width[d] * difference[v];
        }
      });
    }
    return rate_;
  }

  std::array<Chunk, Terms::terms> terms_{};
  std::array<Chunk, Terms::terms> fallback_{};
  std::array<Chunk, std::size_t{2} * Dim * face_points> traces_{};
  Chunk local_{};
  typename Physics::Gradient gradient_{};
  Chunk rate_{};
  Chunk unused_flux_{};
  Chunk volume_{};
};

}  // namespace aderz4::detail
