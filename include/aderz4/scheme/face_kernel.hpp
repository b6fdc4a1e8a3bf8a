// A face's share of an ADER step: from the traces of its two cells, at the nodes in time, to their
// terms, as means over the step.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <array>
#include <utility>

namespace aderz4::detail {

template <class System, int Dim, class Batch, class Shape>
struct FaceKernel {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Chunk = StateOf<System, Batch>;

  /// A cell's trace until its face is solved. From then on it begins with the cell's terms, at the
  /// nodes of the face.
  using SideData = std::array<Chunk, Shape::trace_chunks>;
  /// By Side.
  using Surface = std::array<SideData, std::size_t{2} * Dim>;

  /// Of a cell's states at the nodes in time.
  static void take_traces(const Chunk* states, Surface& surface) {
    unroll<Dim>([&](auto direction) {
      constexpr int d = decltype(direction)::value;
      for (int c = 0; c < Shape::trace_chunks; ++c) {
        Stencil<TraceMap<Shape, d>, Batch, Sets::count>::apply(
            c, {states}, {1}, Sets::all,
            {target(surface[2 * d][c]), target(surface[2 * d + 1][c])});
      }
    });
  }

  template <class RiemannSolver>
  static void solve(const System& system, int direction, SideData& left, SideData& right) {
    Pointwise<System, Dim, Batch>::template solve_face<RiemannSolver>(
        system, direction, left.data(), right.data(), Shape::trace_chunks);
    average(left);
    average(right);
  }

  /// Adds the integrals over all its faces to a stored cell. `scale` is −Δt/h for each direction.
  ADERZ4_KERNEL static void lift(const Surface& surface, const std::array<Real, Dim>& scale,
                                 Real* cell) {
    lift(surface, scale, cell, std::make_integer_sequence<int, 2 * Dim>{});
  }

 private:
  static void average(SideData& terms) {
    for (int c = 0; c < Shape::face_chunks && Shape::times > 1; ++c) {
      Stencil<TimeMeanMap<Shape>, Batch, Sets::count>::apply(c, {terms.data()}, {1}, Sets::evolved,
                                                             {target(terms[c])});
    }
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
};

}  // namespace aderz4::detail
