// The outside states of a face on the boundary.
#pragma once

#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/stencil.hpp>

namespace aderz4::detail {

/// A cell's face on the boundary, during one step.
template <class System, int Dim, class Batch>
struct BoundaryFace {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;

  const System& system;
  const Boundaries<System, Dim, Real>& boundaries;
  const Topology<Dim>& topology;
  const NodalBasis<Real>& basis;
  int cell;
  Side side;
  int times;
  Row<Real> time;  ///< of each time node

  /// From the cell's predicted states and their trace on this face.
  void fill_outside(const Chunk* predicted, const Chunk* trace, Chunk* outside) const {
    constexpr int width = lanes<Batch>;
    const int face_points = times * power(basis.points, Dim - 1);
    for (int first = 0; first < face_points; first += width) {
      std::array<StateOf<System, Real>, width> states;
      for (int lane = 0; lane < width; ++lane) {
        states[lane] = first + lane < face_points
                           ? boundaries.outside(describe(first + lane, predicted, trace))
                           : states[lane - 1];
      }
      for (int v = 0; v < variable_count<System>; ++v) {
        std::array<Real, width> values;
        unroll<width>([&](int lane) { values[lane] = states[lane][v]; });
        outside[first / width][v] = load<Batch>(values.data());
      }
    }
  }

  BoundaryPoint<System, Real> describe(int point, const Chunk* predicted,
                                       const Chunk* trace) const {
    const int direction = direction_of(side);
    const int face_nodes = power(basis.points, Dim - 1);
    const int chunks = divide_rounding_up(face_nodes * basis.points, lanes<Batch>);
    const int start = line_start(direction, point % face_nodes, basis.points);
    const int stride = power(basis.points, direction);
    const Chunk* states = predicted + point / face_nodes * chunks;

    BoundaryPoint<System, Real> result{system, side, {}, time[point / face_nodes], {}, {}};
    for (int d = 0; d < Dim; ++d) {
      const Real fraction = d == direction ? Real(is_upper(side) ? 1 : 0)
                                           : basis.nodes[index_along(d, start, basis.points)];
      result.position[d] = topology.coordinate(cell, d, fraction);
    }
    for (int v = 0; v < variable_count<System>; ++v) {
      result.inside[v] = read_point(trace, point, v);
      // Summed as differences, so that the mean of a constant is that constant.
      const Real base = read_point(states, start, v);
      Real excess = 0;
      for (int j = 1; j < basis.points; ++j) {
        excess += basis.weights[j] * (read_point(states, start + j * stride, v) - base);
      }
      result.inside_mean[v] = base + excess;
    }
    return result;
  }
};

}  // namespace aderz4::detail
