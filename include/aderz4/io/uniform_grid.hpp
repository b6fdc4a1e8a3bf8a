// Lagrange interpolation on a uniform grid of points.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/tensor.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace aderz4::detail {

/// Points are numbered with z fastest. Nothing varies along a direction with one point.
struct UniformGrid {
  static constexpr int widest = 6;

  Box<3> box{};  ///< from the first point to the last
  std::array<std::int64_t, 3> points{1, 1, 1};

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
          add(((a.first + i) * points[1] + b.first + j) * points[2] + c.first + k,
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
    const double spacing = (box.upper[d] - box.lower[d]) / intervals;
    const double at = std::clamp((x - box.lower[d]) / spacing, 0.0, intervals);
    result.count = width;
    result.first = std::clamp<std::int64_t>(static_cast<std::int64_t>(at) + 1 - width / 2, 0,
                                            points[d] - width);
    for (int j = 0; j < width; ++j) {
      result.value[j] = 1;
      for (int m = 0; m < width; ++m) {
        if (m != j) {
          const double factor = (at - static_cast<double>(result.first + m)) / (j - m);
          result.slope[j] = result.slope[j] * factor + result.value[j] / ((j - m) * spacing);
          result.value[j] *= factor;
        }
      }
    }
    return result;
  }
};

}  // namespace aderz4::detail
