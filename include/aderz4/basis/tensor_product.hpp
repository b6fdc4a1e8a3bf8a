// Tensor products of the nodal basis at sizes known only at run time, for analysis and probes.
// Nodes are numbered with x fastest.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/unroll.hpp>

#include <vector>

namespace aderz4::detail {

/// The index along `direction` of a node in a cube with `points` per edge.
constexpr int index_along(int direction, int node, int points) {
  return node / power(points, direction) % points;
}

/// The node at index 0 along `direction` on the line through `face_node`.
constexpr int line_start(int direction, int face_node, int points) {
  const int stride = power(points, direction);
  return face_node % stride + face_node / stride * stride * points;
}

/// The inverse of line_start: the face node on the line through `node`.
constexpr int face_node_of(int direction, int node, int points) {
  const int stride = power(points, direction);
  return node % stride + node / (stride * points) * stride;
}

/// Applies a rows × columns matrix to each line of states, whose elements lie `stride` apart.
template <class Matrix, class State>
std::vector<State> apply_to_lines(const Matrix& matrix, int rows, int columns, int stride,
                                  const std::vector<State>& in) {
  std::vector<State> out(in.size() / columns * rows);
  for (int index = 0; index < static_cast<int>(out.size()); ++index) {
    const int row = index / stride % rows;
    const int first = index % stride + index / (stride * rows) * stride * columns;
    for (int column = 0; column < columns; ++column) {
      const State& term = in[first + column * stride];
      for (std::size_t v = 0; v < term.size(); ++v) {
        out[index][v] += matrix[row][column] * term[v];
      }
    }
  }
  return out;
}

}  // namespace aderz4::detail
