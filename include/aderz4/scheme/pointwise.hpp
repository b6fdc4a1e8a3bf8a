// The kernels that call a system's physics, on chunks of nodes. None depends on the degree, so a
// program with several degrees compiles the physics once.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/riemann_solvers.hpp>
#include <aderz4/systems/system.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>

namespace aderz4::detail {

template <class System, int Dim, class Batch>
struct Pointwise {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Gradient = GradientOf<System, Batch, Dim>;
  using Sets = VariableSets<System>;

  static constexpr bool has_flux = concepts::HasFlux<System, Batch>;
  static constexpr bool has_product = concepts::HasNonconservativeProduct<System, Batch>;

  /// Every result leaves through here, so no kernel computes or writes a frozen variable.
  ADERZ4_INLINE static void copy_evolved(const Chunk& from, Chunk& to) {
    unroll<Sets::evolved.size()>([&](int k) { to[Sets::evolved[k]] = from[Sets::evolved[k]]; });
  }

  /// S − B·∇u
  ADERZ4_KERNEL static void source_minus_product(const System& system, const Chunk& u,
                                                 const Gradient& gradient, Chunk& __restrict out) {
    if constexpr (requires { system.source_minus_product(u, gradient); }) {
      copy_evolved(system.source_minus_product(u, gradient), out);
    } else {
      Chunk rate{};
      if constexpr (concepts::HasSource<System, Batch>) {
        rate = system.source(u);
      }
      if constexpr (has_product) {
        unroll<Dim>([&](int d) {
          const Chunk product = system.nonconservative_product(u, gradient[d], d);
          unroll<Sets::count>([&](int v) { rate[v] -= product[v]; });
        });
      }
      copy_evolved(rate, out);
    }
  }

  template <int Direction>
  ADERZ4_KERNEL static void flux(const System& system, const Chunk* u, int chunks,
                                 Chunk* __restrict out) {
    for (int c = 0; c < chunks; ++c) {
      copy_evolved(system.flux(u[c], Direction), out[c]);
    }
  }

  /// Replaces the two traces of a face by their face terms.
  template <class RiemannSolver, int Direction>
  ADERZ4_KERNEL static void solve_face(const System& system, Chunk* __restrict left,
                                       Chunk* __restrict right, int chunks) {
    for (int c = 0; c < chunks; ++c) {
      const FaceTerms<Chunk> terms = RiemannSolver::solve(system, left[c], right[c], Direction);
      copy_evolved(terms.left, left[c]);
      copy_evolved(terms.right, right[c]);
    }
  }

  /// Σ_d |λ_d|/h_d for `count` stored nodes, whose variables lie `stride` apart. It is not finite
  /// if any speed is not.
  ADERZ4_KERNEL static Batch crossing_rate(const System& system, const Real* values, int stride,
                                           int count, const std::array<Real, Dim>& inverse_width) {
    Chunk u;
    unroll<Sets::count>([&](int v) { u[v] = load_first<Batch>(values + v * stride, count); });
    Batch rate(0);
    unroll<Dim>([&](int d) {
      const Speeds<Batch> s = system.speeds(u, d);
      rate += inverse_width[d] * max(abs(s.min), abs(s.max)) + 0 * (s.min + s.max);
    });
    return rate;
  }
};

}  // namespace aderz4::detail
