// Initial data from a grid in an HDF5 file. See docs/import.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/memory.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/core/warning.hpp>
#include <aderz4/io/grid_check.hpp>
#include <aderz4/io/hdf5.hpp>
#include <aderz4/solutions/imported.hpp>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace aderz4 {
namespace detail {

inline constexpr int grid_format_version = 2;
inline constexpr double max_grid_points = 1 << 30;

/// How many of adm_names the file has: the fluid's are all there, or none.
inline int count_datasets(const Hdf5File& file) {
  const std::vector<std::string> present = file.members("/");
  const auto has = [&](const char* name) {
    return std::count(present.begin(), present.end(), name) > 0;
  };
  const bool has_fluid = std::any_of(adm_names.begin() + adm_first_fluid, adm_names.end(), has);
  const int count = has_fluid ? adm_names.size() : adm_first_fluid;
  std::vector<const char*> missing(adm_names.begin(), adm_names.begin() + count);
  std::erase_if(missing, has);
  if (!missing.empty()) {
    file.refuse(message("it lacks the datasets ", joined(missing, " ")));
  }
  return count;
}

inline void read_axes(const Hdf5File& file, GridAttributes& grid) {
  const std::string axes = std::string("xyz").substr(0, grid.shape.size());
  grid.axis_order = file.has_attribute("axis_order") ? file.text_attribute("axis_order") : axes;
  if (!std::is_permutation(axes.begin(), axes.end(), grid.axis_order.begin(),
                           grid.axis_order.end())) {
    file.refuse(message("axis_order = \"", abridged(grid.axis_order), "\": must be the letters ",
                        axes, " in some order"));
  }
  const auto zones = file.has_attribute("ghost_zones") ? file.attribute_list<double>("ghost_zones")
                                                       : std::vector{0.0};
  bool fits = zones.size() == 1 || zones.size() == axes.size();
  for (std::size_t d = 0; d < axes.size() && fits; ++d) {
    grid.ghost_zones[d] = zones[d % zones.size()];
    fits = grid.ghost_zones[d] >= 0 && grid.ghost_zones[d] == std::floor(grid.ghost_zones[d]);
  }
  if (!fits || !grid.has_interior()) {
    file.refuse(
        message("ghost_zones = ", joined(zones, ", "),
                ": must be a whole number, or one for each axis, that leaves two points or more"));
  }
}

/// From the headers alone, so that a grid which is too large is refused at once.
inline GridAttributes read_grid_shape(const Hdf5File& file, int datasets,
                                      const Communicator& ranks) {
  const Extents shape = file.shape(adm_names[0]);
  const std::string text = message("has the shape (", joined(shape, ", "), ")");
  for (int k = 1; k < datasets; ++k) {
    if (const Extents other = file.shape(adm_names[k]); other != shape) {
      file.refuse(
          message("alpha ", text, ", but ", adm_names[k], " has (", joined(other, ", "), ")"));
    }
  }
  const auto lower = file.attribute_list<double>("lower");
  const auto upper = file.attribute_list<double>("upper");
  if (shape.empty() || shape.size() > 3 || lower.size() != shape.size() ||
      upper.size() != shape.size()) {
    file.refuse(message("the grid ", text,
                        ": must have 1 to 3 axes, and an entry for each in lower and upper"));
  }
  GridAttributes grid{{shape.begin(), shape.end()}, ""};
  read_axes(file, grid);
  double count = 1;
  for (std::size_t k = 0; k < shape.size(); ++k) {
    if (shape[k] != 1 && shape[k] < UniformGrid::widest) {
      file.refuse(message("the grid ", text, ": each axis must have 1 point, or at least 6"));
    }
    const int d = grid.axis_order[k] - 'x';
    if (shape[k] > 1 && !(lower[d] < upper[d] && std::isfinite(upper[d] - lower[d]))) {
      file.refuse(message("lower has ", lower[d], " and upper has ", upper[d],
                          ": must be finite, with lower below upper"));
    }
    grid.bounds.lower[d] = lower[d];
    grid.bounds.upper[d] = upper[d];
    count *= static_cast<double>(shape[k]);
  }
  const double bytes = count * (datasets + 1) * sizeof(double);
  if (count > max_grid_points) {
    file.refuse(message("the grid ", text, ", which would take ", size_text(bytes),
                        ": must have at most 2^30 points"));
  }
  require_memory(message(file.path().string(), ": a grid that ", text), bytes, {},
                 ranks_on_machine(ranks));
  return grid;
}

}  // namespace detail

/// A solution for Z4 and the fluids, which does not change in time. Its copies share the data.
class ImportedGrid {
 public:
  static constexpr bool is_stationary = true;

  /// Reads the grid. Only `hold_lapse` of the settings applies. Each rank holds all of it, in its
  /// share of the memory.
  explicit ImportedGrid(const std::filesystem::path& path, const ImportSettings& settings = {},
                        const Communicator& ranks = {})
      : name_(path.string()), hold_lapse_(settings.hold_lapse) {
    const auto file = detail::Hdf5File::open(path);
    file.require_version(detail::grid_format_version);
    const int datasets = detail::count_datasets(file);
    attributes_ = detail::read_grid_shape(file, datasets, ranks);
    auto values = std::make_shared<std::vector<double>>();
    for (int k = 0; k < datasets; ++k) {
      const auto component = file.read<double>(detail::adm_names[k]);
      values->resize(component.size() * datasets);
      for (std::size_t point = 0; point < component.size(); ++point) {
        (*values)[point * datasets + k] = component[point];
      }
    }
    grid_ = {attributes_.layout(), datasets, std::move(values)};
  }

  bool has_fluid() const { return grid_.datasets > detail::adm_first_fluid; }

  /// Tests the data against Einstein's equations, and names the slip in the file that would explain
  /// a failure.
  template <class Tag = detail::CompiledOnce>
  std::optional<Warning> check() const {
    const auto doubt = detail::doubt_about<Tag>(grid_, attributes_);
    return doubt ? std::optional(Warning{0, "import", name_ + ": " + *doubt}) : std::nullopt;
  }

  /// The value and the gradient of the polynomial through the nearest 6³ points.
  template <class Real>
  SliceData<Real> slice_data(const Vector<Real>& point) const {
    const Vector<double> x = inside(to_double(point));
    const auto [values, gradient] = grid_.interpolate(x);
    detail::require_usable(values, 0, detail::adm_first_fluid, x);
    return detail::slice_data_of<Real>(values, gradient, hold_lapse_);
  }

  /// Near a surface or a jump the polynomial rings, so there the interpolation is linear.
  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& point, Real /*t*/) const {
    if (!has_fluid()) {
      return {};
    }
    const Vector<double> x = inside(to_double(point));
    auto [values, is_smooth] = fluid_values(x, grid_.layout.widest);
    if (!is_smooth) {
      values = fluid_values(x, 2).first;
    }
    detail::require_usable(values, detail::adm_first_fluid, grid_.datasets, x);
    return detail::converted<Real>(detail::fluid_of(values));
  }

  std::optional<std::string> why_singular(const Box<3>& region) const {
    if (grid_.layout.holds(region.lower) && grid_.layout.holds(region.upper)) {
      return std::nullopt;
    }
    return detail::message("the grid in ", name_, " only reaches from ", grid_.layout.box.lower,
                           " to ", grid_.layout.box.upper);
  }

 private:
  Vector<double> inside(const Vector<double>& x) const {
    if (const auto cause = why_singular({x, x})) {
      throw InvalidInitialData(detail::message("there are no data at x = ", x, ": ", *cause));
    }
    return x;
  }

  /// Smooth means that ρ and p change by less than a factor of 4 among the points.
  std::pair<detail::AdmValues, bool> fluid_values(const Vector<double>& x, int width) const {
    detail::AdmValues values{};
    detail::AdmValues lowest;
    detail::AdmValues highest{};
    lowest.fill(std::numeric_limits<double>::infinity());
    grid_.layout.for_each_weight(x, width,
                                 [&](std::int64_t at, double weight, const auto& /*slope*/) {
                                   for (int k = detail::adm_first_fluid; k < grid_.datasets; ++k) {
                                     const double given = grid_.at(at)[k];
                                     values[k] += weight * given;
                                     lowest[k] = std::min(lowest[k], given);
                                     highest[k] = std::max(highest[k], given);
                                   }
                                 });
    const Primitive<double> low = detail::fluid_of(lowest);
    const Primitive<double> high = detail::fluid_of(highest);
    const Primitive<double> found = detail::fluid_of(values);
    return {values,
            high.rho <= 4 * low.rho && high.p <= 4 * low.p && found.rho >= 0 && found.p >= 0};
  }

  std::string name_;
  bool hold_lapse_;
  detail::GridAttributes attributes_;
  detail::AdmGrid grid_;
};

}  // namespace aderz4
