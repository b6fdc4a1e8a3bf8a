// An image, and the cells that its pixels lie in.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/memory.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace aderz4 {

/// Where coordinate number `normal` has this value.
struct Plane {
  int normal;
  double position;
};

struct ImageSettings {
  /// Some of `quantity_names`.
  std::vector<std::string> quantities;
  std::optional<Plane> slice{};
  /// The pixels along a cell's edge. 0 takes N + 1, or with a limiter 2N + 1, which shows each
  /// subcell.
  int pixels_per_cell = 0;
  /// The level whose cells set the pixels. By default the finest that the mesh may have.
  std::optional<int> level{};
  /// Keeps only the pixels that this box cuts. Coordinates beyond the mesh's dimension are ignored.
  std::optional<Box<3>> region{};
  /// Gives each cell that the region cuts pixels of its own, in place of those of one `level`.
  bool by_cells = false;
};

/// Values at the centres of pixels.
struct Image {
  /// 0 along a direction in which the image is flat.
  std::array<std::int64_t, 3> pixels{};
  /// The lower corner of the first pixel.
  Vector<double> origin{};
  Vector<double> spacing{1, 1, 1};
  /// The arrays hold the pixels from this one on. Several ranks each hold a range of them, in turn.
  std::int64_t first_pixel = 0;
  /// The pixels of each quantity, with x fastest. Excised pixels are NaN.
  std::vector<std::vector<double>> values{};
  /// A flag for each pixel, or none without an excision.
  std::vector<std::uint8_t> is_excised{};
  /// The level of each pixel's cell, if the mesh `has_levels`.
  std::vector<std::uint8_t> levels{};
  bool has_levels = false;
  /// An image by cells lists them all, on every rank. It has `pixels` in each of them in turn, and
  /// no origin or spacing.
  std::vector<Box<3>> cells{};
  bool by_cells = false;

  /// The pixels of all ranks.
  std::int64_t pixel_count() const {
    const auto along = [&](int d) { return std::max<std::int64_t>(pixels[d], 1); };
    return along(0) * along(1) * along(2) * (by_cells ? std::ssize(cells) : 1);
  }
};

namespace detail {

inline constexpr int max_pixels_per_cell = 64;

template <int Dim>
void validate(const Plane& slice, const Mesh<Dim>& mesh) {
  require("the slice's normal", slice.normal, Dim > 1 && 0 <= slice.normal && slice.normal < Dim,
          "a direction of a 2D or 3D mesh");
  const double lower = mesh.lower[slice.normal];
  const double upper = mesh.upper[slice.normal];
  require("the slice's position", slice.position,
          lower <= slice.position && slice.position <= upper,
          message("in the mesh, from ", lower, " to ", upper).c_str());
}

/// Which pixels of an image each cell gives.
template <int Dim>
class ImagePlan {
 public:
  /// The pixels whose centres lie in one cell, along one direction.
  struct Span {
    std::int64_t first = 0;
    std::vector<double> fractions{};  ///< of the cell's width
  };

  /// Refuses an image that cannot be made.
  template <class Real>
  ImagePlan(const CellStore<Dim, Real>& store, const ImageSettings& settings)
      : grids_(store.topology()), slice_(settings.slice) {
    const Mesh<Dim>& mesh = grids_.mesh();
    const int asked = settings.pixels_per_cell;
    require("pixels_per_cell", asked, 0 <= asked && asked <= max_pixels_per_cell, "from 0 to 64");
    const int finest = mesh.refinement.finest_level();
    const int level = settings.level.value_or(finest);
    require("the image's level", level, 0 <= level && level <= finest,
            message("from 0 to ", finest).c_str());
    const int usual =
        store.layout().has_limiter ? store.element().subcells_per_edge() : store.element().points();
    empty_.has_levels = finest > 0;
    per_edge_ = asked > 0 ? asked : usual;
    per_base_cell_ = std::int64_t{per_edge_} * grids_.scale(level);
    for (int d = 0; d < Dim; ++d) {
      plan_axis(d, settings.region);
    }
    if (slice_) {
      validate(*slice_, mesh);
      empty_.pixels[slice_->normal] = 0;
      empty_.origin[slice_->normal] = slice_->position;
    }
    if (settings.by_cells) {
      list_cells(store.topology(), settings.region);
    }
    const double pixels = static_cast<double>(along(0) * along(1)) * static_cast<double>(along(2)) *
                          static_cast<double>(settings.by_cells ? numbers_.size() : 1);
    const double words =
        static_cast<double>(settings.quantities.size()) + (settings.by_cells ? 16 : 0);
    const double bytes = 8 * pixels * words / store.communicator().size();
    if (bytes > 1e8) {  // smaller ones are not worth asking the system about
      require_memory(message("an image of ", pixels, " pixels",
                             level > 0 && !settings.by_cells ? message(" at level ", level) : ""),
                     bytes, {}, ranks_on_machine(store.communicator()));
    }
  }

  const Image& empty_image() const { return empty_; }

  Span span(const Place<Dim>& cell, int d) const {
    if (slice_ && slice_->normal == d) {
      const double at = (slice_->position - grids_.mesh().lower[d]) /
                        grids_.template level_width<double>(0, d) * grids_.scale(cell.level);
      const int layer = std::min(static_cast<int>(at), grids_.count(cell.level, d) - 1);
      return layer == cell.index[d] ? Span{0, {at - layer}} : Span{};
    }
    if (empty_.by_cells) {
      Span whole;
      for (int k = 0; k < per_edge_ && numbers_.contains(cell); ++k) {
        whole.fractions.push_back((k + 0.5) / per_edge_);
      }
      return whole;
    }
    // Pixel k has its centre at (2k + 1) scale/(2 per_base_cell_) cells of this level.
    const std::int64_t scale = grids_.scale(cell.level);
    const auto first_in = [&](std::int64_t index) {
      return std::clamp((2 * per_base_cell_ * index + scale - 1) / (2 * scale), skipped_[d],
                        skipped_[d] + empty_.pixels[d]);
    };
    Span found{first_in(cell.index[d]) - skipped_[d]};
    for (auto k = first_in(cell.index[d]); k < first_in(cell.index[d] + 1); ++k) {
      found.fractions.push_back(
          static_cast<double>((2 * k + 1) * scale - 2 * per_base_cell_ * cell.index[d]) /
          static_cast<double>(2 * per_base_cell_));
    }
    return found;
  }

  /// The numbers of the pixels in a cell's spans, with x fastest.
  std::vector<std::int64_t> pixels_of(const Place<Dim>& cell,
                                      const std::array<Span, Dim>& spans) const {
    std::vector<std::int64_t> numbers{numbers_.contains(cell) ? numbers_.at(cell) : 0};
    for (int d = Dim - 1; d >= 0; --d) {
      for (const std::int64_t outer : std::exchange(numbers, {})) {
        for (int k = 0; k < std::ssize(spans[d].fractions); ++k) {
          numbers.push_back(outer * along(d) + spans[d].first + k);
        }
      }
    }
    return numbers;
  }

 private:
  std::int64_t along(int d) const { return std::max<std::int64_t>(empty_.pixels[d], 1); }

  /// In the order of the whole mesh, which does not depend on the ranks.
  void list_cells(const Tree<Dim>& tree, const std::optional<Box<3>>& region) {
    const auto add = [&](const Place<Dim>& leaf) {
      Box<3> box = tree.bounds(leaf);
      bool is_shown = !slice_ || !span(leaf, slice_->normal).fractions.empty();
      for (int d = 0; d < Dim && region; ++d) {
        is_shown = is_shown && box.lower[d] < region->upper[d] && region->lower[d] < box.upper[d];
      }
      if (is_shown) {
        if (slice_) {
          box.lower[slice_->normal] = box.upper[slice_->normal] = slice_->position;
        }
        numbers_[leaf] = std::ssize(empty_.cells);
        empty_.cells.push_back(box);
      }
    };
    for (int level = 0; level < tree.level_count(); ++level) {
      tree.for_each_leaf(level, add);
    }
    for (std::int64_t& count : empty_.pixels) {
      count = count > 0 ? per_edge_ : 0;
    }
    empty_.by_cells = true;
  }

  void plan_axis(int d, const std::optional<Box<3>>& region) {
    const Mesh<Dim>& mesh = grids_.mesh();
    const auto count = static_cast<double>(mesh.cells[d] * per_base_cell_);
    const double spacing = (mesh.upper[d] - mesh.lower[d]) / count;
    double begin = 0;
    double end = count;
    if (region) {
      begin =
          std::max(std::floor((region->lower[d] - mesh.lower[d]) / spacing + face_slack), begin);
      end = std::min(std::ceil((region->upper[d] - mesh.lower[d]) / spacing - face_slack), end);
      if (!(begin < end)) {
        throw InvalidInput(message("the image's region from ", region->lower, " to ", region->upper,
                                   ": must overlap the mesh"));
      }
    }
    skipped_[d] = static_cast<std::int64_t>(begin);
    empty_.pixels[d] = static_cast<std::int64_t>(end - begin);
    empty_.origin[d] = mesh.lower[d] + begin * spacing;
    empty_.spacing[d] = spacing;
  }

  const Grids<Dim>& grids_;
  std::optional<Plane> slice_;
  int per_edge_;                // pixels along an edge of a cell
  std::int64_t per_base_cell_;  // pixels along an edge of level 0
  std::array<std::int64_t, Dim> skipped_{};
  std::map<Place<Dim>, std::int64_t> numbers_;  // of the cells of an image by cells
  Image empty_;
};

template <int Dim, class Real>
ImagePlan<Dim> plan_image(const CellStore<Dim, Real>& store, const ImageSettings& settings) {
  return {store, settings};
}

}  // namespace detail
}  // namespace aderz4
