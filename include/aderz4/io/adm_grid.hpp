// The 3+1 variables on a uniform grid, and what a file says of that grid.
#pragma once

#include <aderz4/io/uniform_grid.hpp>
#include <aderz4/solutions/imported.hpp>

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace aderz4::detail {

struct GridAttributes {
  std::vector<std::int64_t> shape;  ///< of the datasets
  std::string axis_order;           ///< the axis that each entry of the shape belongs to
  Box<3> bounds{};                  ///< of the points between the ghost zones
  Vector<double> ghost_zones{};

  bool has_interior() const {
    for (std::size_t k = 0; k < shape.size(); ++k) {
      if (shape[k] > 1 &&
          static_cast<double>(shape[k]) < 2 + 2 * ghost_zones[axis_order[k] - 'x']) {
        return false;
      }
    }
    return true;
  }

  UniformGrid layout() const {
    UniformGrid grid{bounds};
    std::int64_t stride = 1;
    for (auto k = std::ssize(shape) - 1; k >= 0; stride *= shape[k--]) {
      const int d = axis_order[k] - 'x';
      grid.points[d] = shape[k];
      grid.strides[d] = stride;
      if (shape[k] > 1 && ghost_zones[d] != 0) {
        const double margin = ghost_zones[d] * (bounds.upper[d] - bounds.lower[d]) /
                              (static_cast<double>(shape[k] - 1) - 2 * ghost_zones[d]);
        grid.box.lower[d] -= margin;
        grid.box.upper[d] += margin;
      }
    }
    return grid;
  }
};

/// Its copies share the values.
struct AdmGrid {
  UniformGrid layout;
  int datasets = 0;
  std::shared_ptr<const std::vector<double>> values;  ///< point after point

  const double* at(std::int64_t point) const { return &(*values)[point * datasets]; }

  /// The spacetime's values, and the gradient of those of the metric.
  std::pair<AdmValues, std::array<AdmValues, 3>> interpolate(const Vector<double>& x) const {
    AdmValues found{};
    std::array<AdmValues, 3> gradient{};
    layout.for_each_weight(x, layout.widest,
                           [&](std::int64_t point, double weight, const auto& slope) {
                             const double* given = at(point);
                             for (int k = 0; k < adm_first_fluid; ++k) {
                               found[k] += weight * given[k];
                             }
                             for (int d = 0; d < 3; ++d) {
                               for (int k = 0; k < adm_first_curvature; ++k) {
                                 gradient[d][k] += slope[d] * given[k];
                               }
                             }
                           });
    return {found, gradient};
  }

  SliceData<double> slice_at(const Vector<double>& x) const {
    const auto [found, gradient] = interpolate(x);
    return slice_data_of<double>(found, gradient, false);
  }

  /// Whether none of the points that are interpolated has more than an atmosphere.
  bool is_vacuum_at(const Vector<double>& x) const {
    bool is_empty = true;
    if (datasets > adm_first_fluid) {
      const double h = layout.least_spacing();
      layout.for_each_weight(x, layout.widest,
                             [&](std::int64_t point, double /*weight*/, const auto& /*slope*/) {
                               is_empty = is_empty && at(point)[adm_first_fluid] * h * h < 1e-9;
                             });
    }
    return is_empty;
  }
};

}  // namespace aderz4::detail
