// A box of finite-volume cells with its halo. Cells are numbered with x fastest.
#pragma once

#include <aderz4/core/index.hpp>
#include <aderz4/core/number.hpp>

#include <array>
#include <vector>

namespace aderz4::detail {

/// The cells next to a patch are predicted too, and their stencils reach further.
constexpr int halo_depth(int order) { return min(order, 3); }

template <int Dim>
class PatchShape {
 public:
  PatchShape(const Index<Dim>& size, int halo) : size_(size), halo_(halo) {
    for (int d = 0; d < Dim; ++d) {
      strides_[d] = padded_count_;
      padded_count_ *= size[d] + 2 * halo;
      cell_count_ *= size[d];
    }
  }

  const Index<Dim>& size() const { return size_; }
  int halo() const { return halo_; }
  int cell_count() const { return cell_count_; }
  int face_count(int direction) const { return cell_count_ / size_[direction]; }
  int padded_count() const { return padded_count_; }
  const Index<Dim>& strides() const { return strides_; }

  /// The cells that at most `steps` steps through faces reach from the box.
  std::vector<Index<Dim>> within(int steps) const {
    Index<Dim> from;
    Index<Dim> to;
    for (int d = 0; d < Dim; ++d) {
      from[d] = -steps;
      to[d] = size_[d] + steps;
    }
    std::vector<Index<Dim>> found;
    for_each_in_box(from, to, [&](const Index<Dim>& index) {
      if (distance(index) <= steps) {
        found.push_back(index);
      }
    });
    return found;
  }

  /// The cells that a step of this order reads, in the order of their numbers.
  std::vector<Index<Dim>> read_by(int order) const {
    std::vector<Index<Dim>> found = within(order);
    std::erase_if(found, [&](const Index<Dim>& index) {
      return distance(index) > halo_ &&
             (Dim < 3 ||
              distance(index, 0) * distance(index, 1 % Dim) * distance(index, 2 % Dim) == 0);
    });
    return found;
  }

  /// The steps through faces from the box to a cell; along one direction, or in all.
  int distance(const Index<Dim>& index, int d) const {
    return max(0, max(-index[d], index[d] + 1 - size_[d]));
  }
  int distance(const Index<Dim>& index) const {
    int steps = 0;
    for (int d = 0; d < Dim; ++d) {
      steps += distance(index, d);
    }
    return steps;
  }

  int padded_number(const Index<Dim>& index) const {
    int number = 0;
    for (int d = 0; d < Dim; ++d) {
      number += (index[d] + halo_) * strides_[d];
    }
    return number;
  }

  /// The number of a cell's side, for the cells of the box and those next to it.
  int side_number(const Index<Dim>& index, int side) const {
    int number = 0;
    for (int d = Dim - 1; d >= 0; --d) {
      number = number * (size_[d] + 2) + index[d] + 1;
    }
    return number + side * (side_count() / (2 * Dim));
  }
  int side_count() const {
    int count = 2 * Dim;
    for (const int cells : size_) {
      count *= cells + 2;
    }
    return count;
  }

  /// A cell's number in the box, or its line's number on the face across a direction.
  int number(const Index<Dim>& index, int across = -1) const {
    int number = 0;
    for (int d = Dim - 1; d >= 0; --d) {
      number = d == across ? number : number * size_[d] + index[d];
    }
    return number;
  }

 private:
  Index<Dim> size_;
  int halo_;
  Index<Dim> strides_{};
  int padded_count_ = 1;
  int cell_count_ = 1;
};

}  // namespace aderz4::detail
