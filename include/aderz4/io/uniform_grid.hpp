// Lagrange interpolation on a uniform grid of points.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/tensor.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace aderz4::detail {

/// Nothing varies along a direction with one point.
struct UniformGrid {
  static constexpr int widest = 6;

  Box<3> box{};  ///< from the first point to the last
  std::array<std::int64_t, 3> points{1, 1, 1};
  std::array<std::int64_t, 3> strides{};  ///< between the numbers of neighbouring points

  double spacing(int d) const {
    return (box.upper[d] - box.lower[d]) / static_cast<double>(points[d] - 1);
  }

  /// It is infinite for a single point.
  double least_spacing() const {
    double least = std::numeric_limits<double>::infinity();
    for (int d = 0; d < 3; ++d) {
      least = points[d] > 1 ? std::min(least, spacing(d)) : least;
    }
    return least;
  }

  /// Places all over the box, each midway between points, by Kronecker's sequence.
  std::vector<Vector<double>> scattered_points(int count) const {
    constexpr Vector<double> irrational{0.8191725134, 0.6710436067, 0.5497004779};
    std::vector<Vector<double>> places(count);
    for (int k = 0; k < count; ++k) {
      places[k] = vector_of([&](int d) {
        const double intervals =
            std::fmod((k + 0.5) * irrational[d], 1.0) * static_cast<double>(points[d] - 1);
        return points[d] > 1 ? box.lower[d] + (std::floor(intervals) + 0.5) * spacing(d) : 0;
      });
    }
    return places;
  }

  bool holds(const Vector<double>& x) const {
    for (int d = 0; d < 3; ++d) {
      const double slack = 1e-6 * (box.upper[d] - box.lower[d]);  // for positions in float
      if (points[d] > 1 && !(box.lower[d] - slack <= x[d] && x[d] <= box.upper[d] + slack)) {
        return false;
      }
    }
    return true;
  }

  /// Calls add(point, weight, gradient of the weight) for the `width` nearest points each way.
  void for_each_weight(const Vector<double>& x, int width, const auto& add) const {
    const auto [a, b, c] = vector_of([&](int d) { return stencil(d, x[d], width); });
    for (int i = 0; i < a.count; ++i) {
      for (int j = 0; j < b.count; ++j) {
        for (int k = 0; k < c.count; ++k) {
          add((a.first + i) * strides[0] + (b.first + j) * strides[1] + (c.first + k) * strides[2],
              a.value[i] * b.value[j] * c.value[k],
              Vector<double>{a.slope[i] * b.value[j] * c.value[k],
                             a.value[i] * b.slope[j] * c.value[k],
                             a.value[i] * b.value[j] * c.slope[k]});
        }
      }
    }
  }

 private:
  struct Stencil {
    std::int64_t first = 0;
    int count = 1;
    std::array<double, widest> value{1};
    std::array<double, widest> slope{};
  };

  Stencil stencil(int d, double x, int width) const {
    Stencil result;
    if (points[d] == 1) {
      return result;
    }
    const auto intervals = static_cast<double>(points[d] - 1);
    const double at = std::clamp((x - box.lower[d]) / spacing(d), 0.0, intervals);
    result.count = width;
    result.first = std::clamp<std::int64_t>(static_cast<std::int64_t>(at) + 1 - width / 2, 0,
                                            points[d] - width);
    for (int j = 0; j < width; ++j) {
      result.value[j] = 1;
      for (int m = 0; m < width; ++m) {
        if (m != j) {
          const double factor = (at - static_cast<double>(result.first + m)) / (j - m);
          result.slope[j] = result.slope[j] * factor + result.value[j] / ((j - m) * spacing(d));
          result.value[j] *= factor;
        }
      }
    }
    return result;
  }
};

}  // namespace aderz4::detail
