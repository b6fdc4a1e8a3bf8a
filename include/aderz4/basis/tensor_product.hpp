// Tensor products of the nodal basis at sizes known only at run time, for analysis and probes.
// Nodes are numbered with x fastest.
#pragma once

#include <aderz4/basis/gauss_legendre.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>

#include <array>
#include <type_traits>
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

/// Σ_j weights[j] states[j · stride], in batches of variables.
template <class Real, std::size_t Size>
void combine(const Real* weights, int count, const std::array<Real, Size>* states, int stride,
             std::array<Real, Size>& result) {
  using Batch = std::conditional_t<Size >= lanes<BatchOf<Real>>, BatchOf<Real>, Real>;
  for (std::size_t next = 0; next < Size; next += lanes<Batch>) {
    const std::size_t first = min(next, Size - lanes<Batch>);  // the last batch may overlap
    Batch total(0);
    for (int j = 0; j < count; ++j) {
      total = multiply_add(Batch(weights[j]), load<Batch>(&states[j * stride][first]), total);
    }
    store(total, &result[first]);
  }
}

/// Applies a rows × columns matrix to each line of states, whose elements lie `stride` apart.
template <class Matrix, class State>
void apply_to_lines(const Matrix& matrix, int rows, int columns, int stride,
                    const std::vector<State>& in, std::vector<State>& out) {
  out.resize(in.size() / columns * rows);
  State* next = out.data();
  for (std::size_t plane = 0; plane < in.size(); plane += stride * columns) {
    for (int row = 0; row < rows; ++row) {
      for (int line = 0; line < stride; ++line) {
        combine(matrix[row].data(), columns, &in[plane + line], stride, *next++);
      }
    }
  }
}

template <class Matrix, class State>
std::vector<State> apply_to_lines(const Matrix& matrix, int rows, int columns, int stride,
                                  const std::vector<State>& in) {
  std::vector<State> out;
  apply_to_lines(matrix, rows, columns, stride, in, out);
  return out;
}

}  // namespace aderz4::detail
