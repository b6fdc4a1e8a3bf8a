// A face's share of an ADER step: from the traces of its two cells, at the nodes in time, to their
// terms, as means over the step.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

namespace aderz4::detail {

/// A thread's workspace.
template <class System, int Dim, class Batch, class Shape>
struct FaceKernel {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Chunk = StateOf<System, Batch>;

  using Trace = std::array<Chunk, Shape::trace_chunks>;
  /// What leaves a cell at the nodes of a face, as a mean over the step.
  using Terms = std::array<Chunk, Shape::face_chunks>;
  /// A cell's terms, by Side.
  using Surface = std::array<Terms, std::size_t{2} * Dim>;

  /// Takes the traces of a cell's states at the nodes in time, into the chunks at `trace_of(side)`.
  /// That may be null for both sides of a direction.
  static void take_traces(const Chunk* states, std::span<const int> variables,
                          const auto& trace_of) {
    unroll<Dim>([&](auto direction) {
      constexpr int d = decltype(direction)::value;
      Chunk* lower = trace_of(2 * d);
      Chunk* upper = trace_of(2 * d + 1);
      for (int c = 0; c < Shape::trace_chunks && lower != nullptr; ++c) {
        Stencil<TraceMap<Shape, d>, Batch, Sets::count>::apply(
            c, {states}, {1}, variables, {target(lower[c]), target(upper[c])});
      }
    });
  }

  /// Sets the terms of the cells on the `left` and the `right` of a face, from their traces.
  template <class RiemannSolver>
  void solve(const System& system, int direction, const Chunk* left, const Chunk* right,
             Terms& of_left, Terms& of_right) {
    constexpr auto solve_all = solve_face<System, Dim, Batch, RiemannSolver>;
    if constexpr (has_whole_chunks) {
      solve_all(system, direction,
                {left, right, of_left.data(), of_right.data(),
                 std::span(Shape::time_weights).first(Shape::times), Shape::face_chunks});
    } else {
      const std::array<Real, 1> whole{1};
      solve_all(system, direction,
                {left, right, solved_[0].data(), solved_[1].data(), whole, Shape::trace_chunks});
      average(solved_[0], of_left);
      average(solved_[1], of_right);
    }
  }

  /// Adds the integrals over all its faces to a stored cell, and tells whether it is still finite.
  ADERZ4_KERNEL static bool add_terms(const Surface& surface, std::array<Real, Dim> inverse_width,
                                      Real dt, Real* cell) {
    unroll<Dim>([&](int d) { inverse_width[d] *= -dt; });
    lift(surface, inverse_width, cell, std::make_integer_sequence<int, 2 * Dim>{});
    return is_finite(cell);
  }

 private:
  /// Whether each node in time starts a chunk of a trace. The Riemann solver then sums over them.
  static constexpr bool has_whole_chunks =
      Shape::times == 1 || Shape::face_nodes % lanes<Batch> == 0;

  static void average(const Trace& solved, Terms& terms) {
    for (int c = 0; c < Shape::face_chunks; ++c) {
      Stencil<TimeMeanMap<Shape>, Batch, Sets::count>::apply(c, {solved.data()}, {1}, Sets::evolved,
                                                             {target(terms[c])});
    }
  }

  ADERZ4_INLINE static bool is_finite(const Real* cell) {
    std::array<FiniteCheck<Batch>, min(Shape::chunks, 8)> checks;  // one would wait for itself
    for (const int v : Sets::evolved) {
      unroll<Shape::chunks>([&](int c) {
        checks[c % checks.size()].add(load<Batch>(cell + (v * Shape::chunks + c) * lanes<Batch>));
      });
    }
    return std::all_of(checks.begin(), checks.end(),
                       [](const auto& check) { return check.passed(); });
  }

  template <int... Side>
  ADERZ4_INLINE static void lift(const Surface& surface, const std::array<Real, Dim>& scale,
                                 Real* cell, std::integer_sequence<int, Side...> /*sides*/) {
    using Lifts =
        Stencils<Batch, Sets::count, Output::added, Shape::chunks, LiftMap<Shape, Side>...>;
    for (int c = 0; c < Shape::chunks; ++c) {
      Lifts::apply(c, {surface[Side].data()...}, {scale[Side / 2]...}, Sets::evolved,
                   {cell + c * lanes<Batch>});
    }
  }

  std::array<Trace, has_whole_chunks ? 0 : 2> solved_;
};

}  // namespace aderz4::detail
