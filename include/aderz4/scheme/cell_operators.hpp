// The DG operators of a cell, as maps for Stencil.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

namespace aderz4::detail {

/// The sizes of the nodes of one or more cells, in chunks.
template <class Batch, int N, int Nodes>
struct NodeShape {
  using Real = aderz4::RealOf<Batch>;
  static constexpr const NodalBasis<Real>& basis = nodal_basis<Real, N>;

  static constexpr int width = lanes<Batch>;
  static constexpr int points = N + 1;
  static constexpr int nodes = Nodes;
  static constexpr int chunks = divide_rounding_up(nodes, lanes<Batch>);
  static constexpr int padded_nodes = chunks * lanes<Batch>;
};

/// The sizes of a space-time cell with `Times` nodes in time. The points of a face are its
/// nodes at the first time, then at the second, and so on, without gaps: that fills the lanes.
template <class Batch, int N, int Dim, int Times>
struct CellShape : NodeShape<Batch, N, power(N + 1, Dim)> {
  using Real = aderz4::RealOf<Batch>;
  static constexpr auto time_nodes = rounded<Real>(gauss_legendre[Times].nodes);
  static constexpr auto time_weights = rounded<Real>(gauss_legendre[Times].weights);

  static constexpr int times = Times;
  static constexpr int face_nodes = power(N + 1, Dim - 1);
  static constexpr int face_chunks = divide_rounding_up(face_nodes, lanes<Batch>);
  static constexpr int face_points = face_nodes * Times;
  static constexpr int trace_chunks = divide_rounding_up(face_points, lanes<Batch>);
};

enum class Form { strong, weak_less_strong };

/// Nodes to nodes: ∂/∂ξ along a direction.
template <class Shape, int Direction, Form Which>
struct DerivativeMap {
  static constexpr int results = 1;
  static constexpr int outputs = Shape::nodes;
  static constexpr int terms = Shape::points;
  static constexpr int stride = power(Shape::points, Direction);

  /// Where whole lines fill a batch, a node goes round its line from itself on, which saves
  /// shuffles.
  static constexpr bool rotates = stride < Shape::width && Shape::width % terms == 0;

  static constexpr int own(int node) { return node / stride % terms; }
  static constexpr int place(int node, int term) {
    return rotates ? (own(node) + term) % terms : term;
  }

  static constexpr int input(int node, int term) {
    return node + (place(node, term) - own(node)) * stride;
  }
  static constexpr auto weight(int /*result*/, int node, int term) {
    const int i = own(node);
    const int j = place(node, term);
    return Which == Form::strong ? Shape::basis.derivative[i][j]
                                 : Shape::basis.weak_less_strong[i][j];
  }
};

/// The packed nodes of several cells to each cell's own chunks.
template <class Shape, class Packed>
struct MemberMap {
  static constexpr int results = 1;
  static constexpr int outputs = Packed::nodes / Shape::nodes * Shape::padded_nodes;
  static constexpr int terms = 1;

  static constexpr int input(int place, int /*term*/) {
    return place / Shape::padded_nodes * Shape::nodes +
           min(place % Shape::padded_nodes, Shape::nodes - 1);
  }
  static constexpr auto weight(int /*result*/, int /*place*/, int /*term*/) {
    return typename Shape::Real{1};
  }
};

/// Nodes at every time to face points: the values on the lower and on the upper face.
template <class Shape, int Direction>
struct TraceMap {
  static constexpr int results = 2;
  static constexpr int outputs = Shape::face_points;
  static constexpr int terms = Shape::points;
  static constexpr int stride = power(Shape::points, Direction);

  static constexpr int input(int point, int j) {
    return point / Shape::face_nodes * Shape::padded_nodes +
           line_start(Direction, point % Shape::face_nodes, Shape::points) + j * stride;
  }
  static constexpr auto weight(int side, int /*point*/, int j) {
    return Shape::basis.trace[side][j];
  }
};

/// Face points to face nodes: the mean over the step.
template <class Shape>
struct TimeMeanMap {
  static constexpr int results = 1;
  static constexpr int outputs = Shape::face_nodes;
  static constexpr int terms = Shape::times;

  static constexpr int input(int node, int time) { return node + time * Shape::face_nodes; }
  static constexpr auto weight(int /*result*/, int /*node*/, int time) {
    return Shape::time_weights[time];
  }
};

/// Face nodes to nodes: the integral over a face, times the inverse mass matrix.
template <class Shape, int Side>
struct LiftMap {
  static constexpr int results = 1;
  static constexpr int outputs = Shape::nodes;
  static constexpr int terms = 1;

  static constexpr int input(int node, int /*term*/) {
    return face_node_of(Side / 2, node, Shape::points);
  }
  static constexpr auto weight(int /*result*/, int node, int /*term*/) {
    return Shape::basis.lift[Side % 2][index_along(Side / 2, node, Shape::points)];
  }
};

}  // namespace aderz4::detail
