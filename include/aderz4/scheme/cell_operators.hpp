// The DG operators of a cell, as maps for Stencil.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <algorithm>
#include <numeric>

namespace aderz4::detail {

/// The sizes of a space-time cell with `Times` Gauss nodes in time. The points of a face are its
/// nodes at the first time, then at the second, and so on, without gaps: that fills the lanes.
template <class Batch, int N, int Dim, int Times>
struct CellShape {
  using Real = aderz4::RealOf<Batch>;
  static constexpr const NodalBasis<Real>& basis = nodal_basis<Real, N>;
  static constexpr Row<Real> time_nodes = rounded<Real>(gauss_legendre[Times].nodes);
  static constexpr Row<Real> time_weights = rounded<Real>(gauss_legendre[Times].weights);

  static constexpr int points = N + 1;
  static constexpr int times = Times;
  static constexpr int nodes = power(points, Dim);
  static constexpr int chunks = divide_rounding_up(nodes, lanes<Batch>);
  static constexpr int padded_nodes = chunks * lanes<Batch>;
  static constexpr int face_nodes = nodes / points;
  static constexpr int face_points = face_nodes * Times;
  static constexpr int face_chunks = divide_rounding_up(face_points, lanes<Batch>);
  /// After this many chunks, a face's nodes come round in the same lanes.
  static constexpr int face_period =
      std::min(face_chunks, std::lcm(face_nodes, lanes<Batch>) / lanes<Batch>);
};

enum class Form { strong, weak };

/// Nodes to nodes: ∂/∂ξ along a direction.
template <class Shape, int Direction, Form Which>
struct DerivativeMap {
  static constexpr int results = 1;
  static constexpr int outputs = Shape::nodes;
  static constexpr int terms = Shape::points;
  static constexpr int stride = power(Shape::points, Direction);

  static constexpr int first(int node) { return node - node / stride % terms * stride; }
  static constexpr auto weight(int /*result*/, int node, int j) {
    const auto& matrix =
        Which == Form::weak ? Shape::basis.weak_derivative : Shape::basis.derivative;
    return matrix[node / stride % terms][j];
  }
};

/// Nodes at every time to face points: the values on the lower and on the upper face.
template <class Shape, int Direction>
struct TraceMap {
  static constexpr int results = 2;
  static constexpr int outputs = Shape::face_points;
  static constexpr int terms = Shape::points;
  static constexpr int stride = power(Shape::points, Direction);

  static constexpr int first(int point) {
    return point / Shape::face_nodes * Shape::padded_nodes +
           line_start(Direction, point % Shape::face_nodes, Shape::points);
  }
  static constexpr auto weight(int side, int /*point*/, int j) {
    return Shape::basis.trace[side][j];
  }
};

/// Face points to nodes: the integral over a face and the step, times the inverse mass matrix.
template <class Shape, int Direction, int Upper>
struct LiftMap {
  static constexpr int results = 1;
  static constexpr int outputs = Shape::nodes;
  static constexpr int terms = Shape::times;
  static constexpr int stride = Shape::face_nodes;

  static constexpr int first(int node) { return face_node_of(Direction, node, Shape::points); }
  static constexpr auto weight(int /*result*/, int node, int time) {
    return Shape::time_weights[time] *
           Shape::basis.lift[Upper][index_along(Direction, node, Shape::points)];
  }
};

}  // namespace aderz4::detail
