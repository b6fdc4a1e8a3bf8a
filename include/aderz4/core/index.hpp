// Places in a grid. Numbers run with x fastest.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace aderz4::detail {

template <int Dim>
using Index = std::array<int, Dim>;

template <int Dim>
constexpr Index<Dim> uniform_index(int value) {
  Index<Dim> index{};
  index.fill(value);
  return index;
}

template <std::size_t Dim>
constexpr std::array<int, Dim> added(std::array<int, Dim> index,
                                     const std::array<int, Dim>& offset) {
  for (std::size_t d = 0; d < Dim; ++d) {
    index[d] += offset[d];
  }
  return index;
}

/// Sorts numbers, and leaves one of each.
inline void sort_once_each(std::vector<int>& numbers) {
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

/// In a cube with `edge` places along each direction.
template <std::size_t Dim>
constexpr int number_in_cube(const std::array<int, Dim>& index, int edge) {
  int number = 0;
  for (std::size_t d = Dim; d-- > 0;) {
    number = number * edge + index[d];
  }
  return number;
}

/// Calls body(index) for from ≤ index < to, which must not be empty.
template <std::size_t Dim, class Body>
void for_each_in_box(const std::array<int, Dim>& from, const std::array<int, Dim>& to,
                     const Body& body) {
  for (auto index = from; index[Dim - 1] < to[Dim - 1];) {
    body(index);
    std::size_t d = 0;
    while (++index[d] == to[d] && d + 1 < Dim) {
      index[d] = from[d];
      ++d;
    }
  }
}

/// Calls body(offset) for each offset of at most 1 in every direction, 0 too.
template <int Dim>
void for_each_offset(const auto& body) {
  for_each_in_box(uniform_index<Dim>(-1), uniform_index<Dim>(2), body);
}

}  // namespace aderz4::detail
