// The kernels that call a system's physics for finite volumes. None depends on the scheme.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/finite_volumes/rings.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>
#include <limits>

namespace aderz4::detail {

/// What a finite-volume step advances: all variables, or only a fluid whose spacetime DG has
/// advanced already.
enum class Part { whole, matter };

/// A system with both a fluid and an evolved spacetime.
template <class System>
concept HasMatterPart =
    concepts::HasPrimitives<System> && !VariableSets<System>::without_flux.empty();

template <class System, Part Which>
struct VolumeSets : VariableSets<System> {
  using All = VariableSets<System>;

  static constexpr bool is_updated(int v) {
    return Which == Part::whole ? All::is_evolved(v) : All::has_flux(v);
  }
  static constexpr bool is_on_faces(int v) {
    return Which == Part::whole ? All::is_traced(v) : All::has_flux(v) || All::decides_flux(v);
  }
  static constexpr bool is_inner(int v) { return !is_on_faces(v); }
  static constexpr bool is_predicted(int v) { return All::is_evolved(v) && is_on_faces(v); }
  static constexpr bool is_metric(int v) { return All::decides_flux(v) && !All::has_flux(v); }

  static constexpr auto updated = indices_where<All::count, is_updated>();
  static constexpr auto on_faces = indices_where<All::count, is_on_faces>();
  /// The variables that only the sources read.
  static constexpr auto inner = indices_where<All::count, is_inner>();
  static constexpr auto predicted = indices_where<All::count, is_predicted>();
  /// The variables beside its own that a matter's flux reads.
  static constexpr auto metric = indices_where<All::count, is_metric>();
};

/// Whether a step reconstructs primitives. A whole step of order 3 in a curved spacetime does not:
/// with them, the surface of a well-balanced star is unstable on coarse meshes.
template <class System, int Order, Part Which>
inline constexpr bool in_primitives =
    concepts::HasPrimitives<System> &&
    !(Order == 3 && Which == Part::whole && concepts::HasSpacetime<System>);

/// With `InPrimitives`, its chunks hold those in place of the variables with a flux.
template <class System, int Dim, class Batch, Part Which, bool InPrimitives>
struct VolumePhysics {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Gradient = GradientOf<System, Batch, Dim>;
  using Sets = VolumeSets<System, Which>;
  using Plain = Pointwise<System, Dim, Batch>;
  using Matter = std::array<Batch, Sets::with_flux.size()>;

  static constexpr bool has_primitives = InPrimitives;

  template <const auto& Variables>
  ADERZ4_INLINE static void copy(const Chunk& from, Chunk& to) {
    unroll<Variables.size()>([&](int k) { to[Variables[k]] = from[Variables[k]]; });
  }

  ADERZ4_KERNEL static void to_primitives(const System& system, Chunk& u) {
    copy<Sets::with_flux>(system.primitives(u), u);
  }

  /// Adds weight · u(w) to the variables with a flux.
  ADERZ4_KERNEL static void add_conserved(const System& system, const Chunk& w, Real weight,
                                          Chunk& __restrict total) {
    Chunk u;
    system.prepare_primitives(w, u);
    unroll<Sets::with_flux.size()>(
        [&](int k) { total[Sets::with_flux[k]] += weight * u[Sets::with_flux[k]]; });
  }

  /// Sets the `rate` of what is predicted, or the `source` S − B·∇u of what is updated, or both.
  /// Without primitives, ∇·F is a central difference over this share of a cell each way.
  template <bool Rates, bool Sources>
  static void terms(const System& system, const Chunk& w, const Gradient& gradient,
                    const std::array<Real, Dim>& inverse_width, Real reach, Chunk& rate,
                    Chunk& source) {
    if constexpr (has_primitives) {
      // An evolved spacetime costs so much more that one kernel serves all calls.
      constexpr bool is_shared = Which == Part::whole && HasMatterPart<System>;
      primitive_terms<Rates || is_shared, Sources || is_shared>(system, w, gradient, rate, source);
    } else {
      std::array<Chunk*, Dim> unused;
      unused.fill(&rate);
      Plain::volume_terms(system, w, gradient, source, unused);
      if constexpr (Rates) {
        subtract_fluxes(system, w, gradient, inverse_width, reach, source, rate);
      }
      leave_spreading_to_faces(system, w, w, source);
    }
  }

  template <class RiemannSolver>
  static void solve_face(const System& system, int direction, const FaceProblems<Chunk>& face) {
    if constexpr (has_primitives) {
      unroll<Dim>([&](auto d) {
        if (direction == decltype(d)::value) {
          solve_primitives<RiemannSolver, decltype(d)::value>(system, face);
        }
      });
    } else {
      detail::solve_face<System, Dim, Batch, RiemannSolver>(system, direction, face);
    }
  }

 private:
  template <bool Rates, bool Sources>
  ADERZ4_KERNEL static void primitive_terms(const System& system, const Chunk& w,
                                            const Gradient& gradient, Chunk& __restrict rate,
                                            Chunk& __restrict source) {
    Chunk u;
    const auto& at = system.prepare_primitives(w, u);
    const Chunk all = source_minus_product_of(system, at, u, gradient);
    if constexpr (Sources) {
      copy<Sets::updated>(all, source);
      leave_spreading_to_faces(system, at, u, source);
    }
    if constexpr (Rates) {
      const Matter own = system.primitive_rates(at, w, gradient);
      copy<Sets::predicted>(all, rate);
      unroll<Sets::with_flux.size()>([&](int k) { rate[Sets::with_flux[k]] = own[k]; });
    }
  }

  ADERZ4_KERNEL static void subtract_fluxes(const System& system, const Chunk& u,
                                            const Gradient& gradient,
                                            const std::array<Real, Dim>& inverse_width, Real reach,
                                            const Chunk& source, Chunk& rate) {
    for (const int v : Sets::evolved) {
      rate[v] = source[v];
    }
    for (int d = 0; d < Dim && Plain::has_flux; ++d) {
      Chunk difference;
      unroll<Sets::with_flux.size()>([&](int k) { difference[Sets::with_flux[k]] = Batch(0); });
      for (const Real& sign : {Real(-1), Real(1)}) {
        add_flux<System, Dim, Batch>(system, d, u, sign * reach / inverse_width[d], gradient[d],
                                     sign, difference);
      }
      for (const int v : Sets::with_flux) {
        rate[v] -= inverse_width[d] / (2 * reach) * difference[v];
      }
    }
  }

  template <class RiemannSolver, int Direction>
  ADERZ4_KERNEL static void solve_primitives(const System& system,
                                             const FaceProblems<Chunk>& face) {
    face.template sum<Sets::updated>([&](const Chunk& left, const Chunk& right) {
      return terms_of_primitives<RiemannSolver>(system, left, right, Direction);
    });
  }

  /// The fluid of both sides sees the mean of their metrics. So two equal fluids have no jump.
  /// Chunks are copied by variable, of which the compiler keeps only those that are read.
  template <class RiemannSolver>
  ADERZ4_INLINE static FaceTerms<Chunk> terms_of_primitives(const System& system, const Chunk& left,
                                                            const Chunk& right, int direction) {
    std::array<Chunk, 2> w;
    std::array<Chunk, 2> u;
    std::array<Chunk, 2> sides;
    unroll<Sets::count>([&](int v) {
      sides[0][v] = w[0][v] = left[v];
      sides[1][v] = w[1][v] = right[v];
    });
    unroll<Sets::metric.size()>([&](int k) {
      const int v = Sets::metric[k];
      w[0][v] = w[1][v] = (left[v] + right[v]) / 2;
    });
    const auto& at_left = system.prepare_primitives(w[0], u[0]);
    const auto& at_right = system.prepare_primitives(w[1], u[1]);
    copy<Sets::with_flux>(u[0], sides[0]);
    copy<Sets::with_flux>(u[1], sides[1]);
    if constexpr (SolvesPrepared<RiemannSolver>) {
      return RiemannSolver::solve_prepared(system, sides[0], at_left, sides[1], at_right,
                                           direction);
    } else {
      return RiemannSolver::solve(system, sides[0], sides[1], direction);
    }
  }
};

}  // namespace aderz4::detail
