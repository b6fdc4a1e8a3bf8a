// The kernels that call a system's physics, on chunks of nodes. None depends on the degree, so a
// program with several degrees compiles the physics once.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/riemann_solvers.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <array>
#include <span>

namespace aderz4::detail {

/// The Riemann problems of a face. Its traces hold `chunks` chunks for each weight, and the
/// weighted sums of their terms go to as many chunks of `of_left` and `of_right`.
template <class Chunk>
struct FaceProblems {
  using Batch = typename Chunk::value_type;

  const Chunk* left;
  const Chunk* right;
  Chunk* of_left;
  Chunk* of_right;
  std::span<const aderz4::RealOf<Batch>> weights;
  int chunks = 1;

  /// Sets the sums of some variables, from the FaceTerms that `solve(left, right)` gives.
  template <const auto& Variables>
  ADERZ4_INLINE void sum(const auto& solve) const {
    for (std::size_t k = 0; k < weights.size(); ++k) {
      for (int c = 0; c < chunks; ++c) {
        add<Variables>(solve, left[k * chunks + c], right[k * chunks + c], Batch(weights[k]),
                       Batch(k > 0 ? 1 : 0) > Batch(0), of_left[c], of_right[c]);
      }
    }
  }

 private:
  template <const auto& Variables>
  ADERZ4_INLINE static void add(const auto& solve, const Chunk& below, const Chunk& above,
                                const Batch& weight, const auto& has_sum,
                                Chunk& __restrict of_below, Chunk& __restrict of_above) {
    const FaceTerms<Chunk> terms = solve(below, above);
    unroll<Variables.size()>([&](int k) {
      const int v = Variables[k];
      of_below[v] = multiply_add(weight, terms.left[v], select(has_sum, of_below[v], Batch(0)));
      of_above[v] = multiply_add(weight, terms.right[v], select(has_sum, of_above[v], Batch(0)));
    });
  }
};

template <class System, int Dim, class Batch>
struct Pointwise {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Gradient = GradientOf<System, Batch, Dim>;
  using Sets = VariableSets<System>;

  static constexpr bool has_flux = concepts::HasFlux<System, Batch>;

  /// Every result leaves through here, so no kernel computes or writes a frozen variable.
  ADERZ4_INLINE static void copy_evolved(const Chunk& from, Chunk& to) {
    unroll<Sets::evolved.size()>([&](int k) { to[Sets::evolved[k]] = from[Sets::evolved[k]]; });
  }

  ADERZ4_INLINE static void copy_flux(const Chunk& from, Chunk& to) {
    unroll<Sets::with_flux.size()>(
        [&](int k) { to[Sets::with_flux[k]] = from[Sets::with_flux[k]]; });
  }

  /// `count` stored nodes, whose variables lie `stride` apart. Inlined, it loads only what is used.
  ADERZ4_INLINE static Chunk load_chunk(const Real* values, int stride, int count) {
    Chunk u;
    unroll<Sets::count>([&](int v) { u[v] = load_first<Batch>(values + v * stride, count); });
    return u;
  }

  /// S − B·∇u, and the flux of each direction if the system has one.
  ADERZ4_KERNEL static void volume_terms(const System& system, const Chunk& u,
                                         const Gradient& gradient, Chunk& __restrict out,
                                         const std::array<Chunk*, Dim>& fluxes);

  /// Adds weight · F(u + step · du) to a total.
  template <int Direction>
  ADERZ4_KERNEL static void add_flux(const System& system, const Chunk& u, Real step,
                                     const Chunk& du, Real weight, Chunk& __restrict total) {
    Chunk moved;
    unroll<Sets::count>([&](int v) { moved[v] = u[v] + step * du[v]; });
    const Chunk flux = system.flux(moved, Direction);
    unroll<Sets::with_flux.size()>(
        [&](int k) { total[Sets::with_flux[k]] += weight * flux[Sets::with_flux[k]]; });
  }

  /// 1 in the lanes that are admissible in all the chunks, and 0 in the others.
  ADERZ4_KERNEL static Batch admissible(const System& system, const Chunk* u, int chunks);

  /// Whether all nodes of a stored cell are admissible. False if the system cannot tell for a
  /// batch.
  ADERZ4_KERNEL static bool all_admissible(const System& system, const Real* cell, int nodes) {
    constexpr int width = lanes<Batch>;
    bool result = concepts::HasAdmissibleSet<System, Batch>;
    if constexpr (concepts::HasAdmissibleSet<System, Batch>) {
      for (int first = 0; first < nodes && result; first += width) {
        result = all(system.is_admissible(load_chunk(
            cell + first, divide_rounding_up(nodes, width) * width, min(width, nodes - first))));
      }
    }
    return result;
  }

  template <class RiemannSolver, int Direction>
  ADERZ4_KERNEL static void solve_face(const System& system, const FaceProblems<Chunk>& face) {
    face.template sum<Sets::evolved>([&](const Chunk& left, const Chunk& right) {
      return RiemannSolver::solve(system, left, right, Direction);
    });
  }

  /// Σ_d |λ_d|/h_d for the nodes of load_chunk. It is not finite if any speed is not.
  ADERZ4_KERNEL static Batch crossing_rate(const System& system, const Real* values, int stride,
                                           int count, const std::array<Real, Dim>& inverse_width) {
    return crossing_rate_of(system, load_chunk(values, stride, count), inverse_width);
  }

  /// The same for a state in each lane, of which it loads only what the speeds read.
  ADERZ4_KERNEL static Batch crossing_rate(const System& system, const LanePointers<Batch>& states,
                                           const std::array<Real, Dim>& inverse_width) {
    Chunk u;
    load_lanes<Sets::all>(states, u);
    return crossing_rate_of(system, u, inverse_width);
  }

 private:
  ADERZ4_INLINE static Batch crossing_rate_of(const System& system, const Chunk& u,
                                              const std::array<Real, Dim>& inverse_width) {
    const auto& at = prepared_for_speeds(system, u);
    Batch rate(0);
    unroll<Dim>([&](int d) {
      const Speeds<Batch> s = system.speeds(at, d);
      rate += inverse_width[d] * max(abs(s.min), abs(s.max)) + 0 * (s.min + s.max);
    });
    return rate;
  }
};

template <class System, int Dim, class Batch>
void Pointwise<System, Dim, Batch>::volume_terms(const System& system, const Chunk& u,
                                                 const Gradient& gradient, Chunk& __restrict out,
                                                 const std::array<Chunk*, Dim>& fluxes) {
  const auto& at = prepared(system, u);
  if constexpr (has_flux) {
    unroll<Dim>([&](int d) { copy_flux(system.flux(at, d), *fluxes[d]); });
  }
  copy_evolved(source_minus_product_of(system, at, u, gradient), out);
}

template <class System, int Dim, class Batch>
Batch Pointwise<System, Dim, Batch>::admissible(const System& system, const Chunk* u, int chunks) {
  Batch result(1);
  if constexpr (concepts::HasAdmissibleSet<System, Batch>) {
    for (int c = 0; c < chunks; ++c) {
      result = select(system.is_admissible(u[c]), result, Batch(0));
    }
  } else if constexpr (concepts::HasAdmissibleSet<System, Real>) {
    result = batch_of<Batch>([&](int lane) {
      return Real(std::all_of(u, u + chunks, [&](const Chunk& chunk) {
        StateOf<System, Real> state;
        unroll<Sets::count>([&](int v) { state[v] = lane_of(chunk[v], lane); });
        return system.is_admissible(state);
      }));
    });
  }
  return result;
}

/// Solves a face whose direction is known only at run time.
template <class System, int Dim, class Batch, class RiemannSolver>
void solve_face(const System& system, int direction,
                const FaceProblems<StateOf<System, Batch>>& face) {
  unroll<Dim>([&](auto d) {
    if (direction == decltype(d)::value) {
      Pointwise<System, Dim, Batch>::template solve_face<RiemannSolver, decltype(d)::value>(system,
                                                                                            face);
    }
  });
}

/// Adds weight · F(u + step · du) to a total, for a direction known only at run time.
template <class System, int Dim, class Batch>
void add_flux(const System& system, int direction, const StateOf<System, Batch>& u,
              aderz4::RealOf<Batch> step, const StateOf<System, Batch>& du,
              aderz4::RealOf<Batch> weight, StateOf<System, Batch>& total) {
  if constexpr (Pointwise<System, Dim, Batch>::has_flux) {
    unroll<Dim>([&](auto d) {
      if (direction == decltype(d)::value) {
        Pointwise<System, Dim, Batch>::template add_flux<decltype(d)::value>(system, u, step, du,
                                                                             weight, total);
      }
    });
  }
}

}  // namespace aderz4::detail
