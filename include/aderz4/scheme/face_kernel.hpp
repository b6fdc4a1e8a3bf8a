// A face's share of an ADER step: from the traces of its two cells to their terms, as means over
// the step.
//
// Between cells, one Riemann problem for the mean states is enough: the jump is of order N + 1, so
// the waves' change during the step hardly matters. A flux also needs its excess, the mean of F
// less F of the mean, which is smooth and is averaged between the two sides.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/cell_operators.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/stage_plan.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <type_traits>

namespace aderz4::detail {

template <class System, int N, int Dim, class Batch, class Predictor>
struct FaceKernel {
  using Real = aderz4::RealOf<Batch>;
  using Physics = Pointwise<System, Dim, Batch>;
  using Sets = VariableSets<System>;
  using Chunk = StateOf<System, Batch>;
  using Fluxes = std::array<Batch, Sets::with_flux.size()>;

  static constexpr auto& plan = stage_plan<Real, Predictor, N>;
  static constexpr bool at_each_stage = Predictor::solves_faces_at_each_stage;
  static constexpr bool has_excess = Physics::has_flux && !at_each_stage;

  /// A face at one time, and at all the nodes in time.
  using Shape = CellShape<Batch, N, Dim, 1>;
  using StageShape = CellShape<Batch, N, Dim, plan.times>;
  using Terms = std::array<Chunk, Shape::face_chunks>;
  using StageTrace = std::array<Chunk, StageShape::face_chunks>;

  struct SideData {
    /// The cell's trace until the face is solved. From then on it begins with the cell's Terms.
    std::conditional_t<at_each_stage, StageTrace, Terms> values;
    [[no_unique_address]] std::array<Fluxes, has_excess ? Shape::face_chunks : 0> excess;
  };

  /// By Side.
  using Surface = std::array<SideData, std::size_t{2} * Dim>;

  template <class Layout, int Direction, std::size_t Size, std::size_t Chunks>
  static void trace(const std::array<Batch, Size>* nodes, std::span<const int> variables,
                    std::array<std::array<Batch, Size>, Chunks>& lower,
                    std::array<std::array<Batch, Size>, Chunks>& upper) {
    for (int c = 0; c < Layout::face_chunks; ++c) {
      Stencil<TraceMap<Layout, Direction>, Batch, Size>::apply(
          c, {nodes}, {1}, variables, {target(lower[c]), target(upper[c])});
    }
  }

  /// On the lower and the upper face.
  static void trace_stages(const Chunk* stages, int direction, std::array<StageTrace, 2>& traces) {
    unroll<Dim>([&](auto d) {
      if (direction == decltype(d)::value) {
        trace<StageShape, decltype(d)::value>(stages, Sets::all, traces[0], traces[1]);
      }
    });
  }

  /// Of terms at the nodes in time. It may write over them.
  static void average(const Chunk* at_stages, Chunk* terms) {
    for (int c = 0; c < Shape::face_chunks; ++c) {
      Stencil<TimeMeanMap<StageShape, plan>, Batch, Sets::count>::apply(
          c, {at_stages}, {1}, Sets::evolved, {target(terms[c])});
    }
  }

  /// Adds the integrals over all its faces to a stored cell. `scale` is −Δt/h for each direction.
  ADERZ4_KERNEL static void lift(const Surface& surface, const std::array<Real, Dim>& scale,
                                 Real* cell) {
    lift(surface, scale, cell, std::make_integer_sequence<int, 2 * Dim>{});
  }

  /// A face between two cells.
  template <class RiemannSolver>
  static void solve(const System& system, int direction, SideData& left, SideData& right) {
    Physics::template solve_face<RiemannSolver>(system, direction, left.values.data(),
                                                right.values.data(),
                                                static_cast<int>(left.values.size()));
    if constexpr (at_each_stage) {
      average(left.values.data(), left.values.data());
      average(right.values.data(), right.values.data());
    }
    for (std::size_t c = 0; c < left.excess.size(); ++c) {
      for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
        const Batch excess = Batch(0.5) * (left.excess[c][k] + right.excess[c][k]);
        left.values[c][Sets::with_flux[k]] += excess;
        right.values[c][Sets::with_flux[k]] -= excess;
      }
    }
  }

 private:
  template <int... Side>
  ADERZ4_INLINE static void lift(const Surface& surface, const std::array<Real, Dim>& scale,
                                 Real* cell, std::integer_sequence<int, Side...> /*sides*/) {
    using Lifts =
        Stencils<Batch, Sets::count, Output::added, Shape::chunks, LiftMap<Shape, Side>...>;
    for (int c = 0; c < Shape::chunks; ++c) {
      Lifts::apply(c, {surface[Side].values.data()...}, {scale[Side / 2]...}, Sets::evolved,
                   {cell + c * lanes<Batch>});
    }
  }
};

}  // namespace aderz4::detail
