// One axis of a table, and look-ups in which each SIMD lane has its own place.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

namespace aderz4::detail {

template <class T>
ADERZ4_INLINE std::array<int, lanes<T>> whole_numbers(const T& values) {
  std::array<int, lanes<T>> numbers;
  const auto each = to_lanes(values);
  for (int lane = 0; lane < lanes<T>; ++lane) {
    numbers[lane] = static_cast<int>(each[lane]);
  }
  return numbers;
}

template <class T>
ADERZ4_INLINE T look_up(const double* values, const std::array<int, lanes<T>>& places) {
  return batch_of<T>(
      [&](int lane) { return static_cast<aderz4::RealOf<T>>(values[places[lane]]); });
}

/// A place between the node `index` and the next.
template <class T>
struct AxisPlace {
  T index;
  T share;
  T slope;  ///< the derivative of the share, which is 0 beyond the ends
};

class TableAxis {
 public:
  TableAxis(const std::string& name, std::vector<double> nodes) : nodes_(std::move(nodes)) {
    if (nodes_.size() < 2) {
      fail<InvalidInput>("the table has ", nodes_.size(), " values of ", name, ", and needs two");
    }
    for (std::size_t k = 1; k < nodes_.size(); ++k) {
      if (!(nodes_[k] > nodes_[k - 1] && std::isfinite(nodes_[k] - nodes_[k - 1]))) {
        fail<InvalidInput>("the table's ", name, " goes from ", nodes_[k - 1], " to ", nodes_[k],
                           ": it must be finite, and rise");
      }
    }
    density_ = (size() - 1) / (nodes_.back() - nodes_.front());
  }

  static TableAxis logarithmic(const std::string& name, std::vector<double> nodes) {
    for (double& node : nodes) {
      require(("the table's " + name).c_str(), node, node > 0, "positive");
      node = std::log(node);
    }
    return {"ln " + name, std::move(nodes)};
  }

  int size() const { return static_cast<int>(nodes_.size()); }

  /// The nearest place. On even nodes, the first guess is right.
  template <class T>
  ADERZ4_INLINE AxisPlace<T> locate(const T& given) const {
    const T front = constant<T>(nodes_.front());
    const T x = select(given > front, min(given, constant<T>(nodes_.back())), front);
    auto places =
        whole_numbers(min(T((x - front) * constant<T>(density_)), constant<T>(size() - 2)));
    const auto each = to_lanes(x);
    for (int lane = 0; lane < lanes<T>; ++lane) {
      int& k = places[lane];
      while (k > 0 && each[lane] < nodes_[k]) {
        --k;
      }
      while (k + 2 < size() && each[lane] > nodes_[k + 1]) {
        ++k;
      }
    }
    const T lower = look_up<T>(nodes_.data(), places);
    const T slope = 1 / (look_up<T>(nodes_.data() + 1, places) - lower);
    return {batch_of<T>([&](int lane) { return static_cast<aderz4::RealOf<T>>(places[lane]); }),
            (x - lower) * slope, select(x == given, slope, T(0))};
  }

  template <class T>
  T at(const AxisPlace<T>& place) const {
    const auto places = whole_numbers(place.index);
    const T lower = look_up<T>(nodes_.data(), places);
    return lower + place.share * (look_up<T>(nodes_.data() + 1, places) - lower);
  }

 private:
  std::vector<double> nodes_;
  double density_ = 0;  // of the nodes
};

}  // namespace aderz4::detail
