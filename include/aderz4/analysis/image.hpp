// The solution on a regular grid of pixels, in the whole mesh or on a slice of it.
#pragma once

#include <aderz4/analysis/quantities.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/memory.hpp>
#include <aderz4/core/parallel.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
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
  /// Along a cell's edge. 0 takes N + 1, or with a limiter 2N + 1, which shows each subcell.
  int pixels_per_cell = 0;
};

/// Values at the centres of pixels.
struct Image {
  /// 0 along a direction in which the image is flat.
  std::array<std::int64_t, 3> pixels{};
  /// The lower corner of the first pixel.
  Vector<double> origin{};
  Vector<double> spacing{1, 1, 1};
  /// By quantity, with x fastest. Excised pixels are NaN.
  std::vector<std::vector<double>> values{};
  /// Empty without an excision.
  std::vector<std::uint8_t> is_excised{};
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
  /// Refuses one that cannot be made.
  template <class System, class Real>
  ImagePlan(const Fields<System, Dim, Real>& fields, const ImageSettings& settings)
      : slice_(settings.slice) {
    const int asked = settings.pixels_per_cell;
    require("pixels_per_cell", asked, 0 <= asked && asked <= max_pixels_per_cell, "from 0 to 64");
    const int usual = fields.has_limiter() ? subcell_count(fields.degree()) : fields.degree() + 1;
    const int pixels = asked > 0 ? asked : usual;
    const Mesh<Dim>& mesh = fields.mesh();
    for (int d = 0; d < Dim; ++d) {
      empty_.pixels[d] = std::int64_t{mesh.cells[d]} * pixels;
      empty_.origin[d] = mesh.lower[d];
      empty_.spacing[d] = (mesh.upper[d] - mesh.lower[d]) / static_cast<double>(empty_.pixels[d]);
      for (int k = 0; k < pixels; ++k) {
        fractions_[d].push_back((k + 0.5) / pixels);
      }
    }
    if (slice_) {
      validate(*slice_, mesh);
      const int d = slice_->normal;
      const double cells_below = (slice_->position - mesh.lower[d]) / (pixels * empty_.spacing[d]);
      layer_ = std::min(static_cast<int>(cells_below), mesh.cells[d] - 1);
      fractions_[d] = {cells_below - layer_};
      empty_.pixels[d] = 0;
      empty_.origin[d] = slice_->position;
    }
    const double bytes =
        8.0 * static_cast<double>(size()) * static_cast<double>(settings.quantities.size());
    if (bytes > 1e8) {  // smaller ones are not worth asking the system about
      require_memory(message("an image of ", size(), " pixels"), bytes);
    }
  }

  const Image& empty_image() const { return empty_; }
  std::int64_t size() const { return along(0) * along(1) * along(2); }
  const std::vector<double>& fractions(int d) const { return fractions_[d]; }

  /// The numbers of a cell's pixels, with x fastest.
  std::vector<std::int64_t> pixels_of(const std::array<int, Dim>& cell) const {
    if (slice_ && cell[slice_->normal] != layer_) {
      return {};
    }
    std::vector<std::int64_t> numbers{0};
    for (int d = Dim - 1; d >= 0; --d) {
      const auto count = std::ssize(fractions_[d]);
      const std::int64_t first = empty_.pixels[d] == 0 ? 0 : cell[d] * count;
      for (const std::int64_t outer : std::exchange(numbers, {})) {
        for (int k = 0; k < count; ++k) {
          numbers.push_back(outer * along(d) + first + k);
        }
      }
    }
    return numbers;
  }

 private:
  std::int64_t along(int d) const { return std::max<std::int64_t>(empty_.pixels[d], 1); }

  std::optional<Plane> slice_;
  int layer_ = 0;
  Image empty_;
  std::array<std::vector<double>, Dim> fractions_;
};

}  // namespace detail

template <class System, int Dim, class Real>
Image sample_image(const Fields<System, Dim, Real>& fields, const ImageSettings& settings) {
  using namespace detail;
  const CellSampler<System, Dim, Real> sampler(fields, settings.quantities);
  const ImagePlan<Dim> plan(fields, settings);
  std::array<std::vector<Real>, Dim> lattice;
  for (int d = 0; d < Dim; ++d) {
    for (const double fraction : plan.fractions(d)) {
      lattice[d].push_back(static_cast<Real>(fraction));
    }
  }
  Image image = plan.empty_image();
  const std::size_t count = settings.quantities.size();
  for (std::size_t q = 0; q < count; ++q) {
    image.values.emplace_back(plan.size(), std::numeric_limits<double>::quiet_NaN());
  }
  image.is_excised.assign(fields.mesh().excision ? plan.size() : 0, 1);
  parallel_for(fields.threads(), fields.cell_count(), [&](int cell) {
    const auto pixels = plan.pixels_of(FieldsAccess::topology(fields).cells()[cell].index);
    const auto values = pixels.empty() ? std::vector<double>{} : sampler.sample(cell, lattice);
    for (std::size_t k = 0; k < pixels.size(); ++k) {
      for (std::size_t q = 0; q < count; ++q) {
        image.values[q][pixels[k]] = values[k * count + q];
      }
      if (!image.is_excised.empty()) {
        image.is_excised[pixels[k]] = 0;
      }
    }
  });
  return image;
}

}  // namespace aderz4
