// The solution on a regular grid of pixels, in the whole mesh or on a slice of it.
#pragma once

#include <aderz4/analysis/image_plan.hpp>
#include <aderz4/analysis/quantities.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

namespace aderz4 {
namespace detail {

/// Takes the pixels of a rank's cells to the ranks that hold them.
class ImageBuilder {
 public:
  ImageBuilder(Image empty, std::size_t quantities, bool has_excision, Communicator ranks)
      : image_(std::move(empty)),
        ranks_(std::move(ranks)),
        share_(
            std::max<std::int64_t>((image_.pixel_count() + ranks_.size() - 1) / ranks_.size(), 1)) {
    const std::int64_t pixels = image_.pixel_count();
    image_.first_pixel = std::min(ranks_.rank() * share_, pixels);
    const std::int64_t own = std::min(share_, pixels - image_.first_pixel);
    for (std::size_t q = 0; q < quantities; ++q) {
      image_.values.emplace_back(own, std::numeric_limits<double>::quiet_NaN());
    }
    image_.is_excised.assign(has_excision ? own : 0, 1);
    image_.levels.resize(image_.has_levels ? own : 0);
  }

  /// Adds the pixels of a cell, with the quantities of each in turn. Threads may call it at once.
  void add(const std::vector<std::int64_t>& pixels, std::uint8_t level,
           std::span<const double> values) {
    const std::size_t count = image_.values.size();
    std::unique_lock lock(mutex_, std::defer_lock);
    for (std::size_t k = 0; k < pixels.size(); ++k) {
      const auto holder = static_cast<int>(pixels[k] / share_);
      if (holder == ranks_.rank()) {
        set(pixels[k], level, [&](std::size_t q) { return values[k * count + q]; });
        continue;
      }
      if (!lock) {
        lock.lock();
      }
      pack(leaving_[holder], pixels[k]);
      pack(leaving_[holder], level);
      for (const double value : values.subspan(k * count, count)) {
        pack(leaving_[holder], value);
      }
    }
  }

  Image finish() {
    for (const auto& parcel : deliver(ranks_, std::move(leaving_))) {
      for (Unpacker rest(parcel.second); !rest.empty();) {
        const auto pixel = rest.take<std::int64_t>();
        set(pixel, rest.take<std::uint8_t>(),
            [&](std::size_t /*q*/) { return rest.take<double>(); });
      }
    }
    return std::move(image_);
  }

 private:
  void set(std::int64_t pixel, std::uint8_t level, const auto& value_of) {
    for (std::size_t q = 0; q < image_.values.size(); ++q) {
      image_.values[q][pixel - image_.first_pixel] = value_of(q);
    }
    if (!image_.levels.empty()) {
      image_.levels[pixel - image_.first_pixel] = level;
    }
    if (!image_.is_excised.empty()) {
      image_.is_excised[pixel - image_.first_pixel] = 0;
    }
  }

  Image image_;
  Communicator ranks_;
  std::int64_t share_;  // the pixels of each rank
  std::mutex mutex_;
  Parcels leaving_;
};

/// `sample(cell, lattice)` gives the quantities of each point in turn.
template <int Dim, class Real>
Image build_image(const CellStore<Dim, Real>& store, const ImageSettings& settings,
                  FunctionRef<std::vector<double>(int, const Lattice<Dim, Real>&)> sample) {
  const ImagePlan<Dim> plan = plan_image(store, settings);
  ImageBuilder builder(plan.empty_image(), settings.quantities.size(),
                       store.topology().mesh().excision && !settings.by_cells,
                       store.communicator());
  store.for_each_cell([&](int cell) {
    const Place<Dim>& place = store.topology().cells()[cell];
    std::array<typename ImagePlan<Dim>::Span, Dim> spans;
    Lattice<Dim, Real> lattice;
    for (int d = 0; d < Dim; ++d) {
      spans[d] = plan.span(place, d);
      for (const double fraction : spans[d].fractions) {
        lattice[d].push_back(static_cast<Real>(fraction));
      }
    }
    if (const auto pixels = plan.pixels_of(place, spans); !pixels.empty()) {
      builder.add(pixels, static_cast<std::uint8_t>(place.level), sample(cell, lattice));
    }
  });
  return builder.finish();
}

}  // namespace detail

/// The quantities of `settings` on a regular grid of pixels.
template <class System, int Dim, class Real>
Image sample_image(const Fields<System, Dim, Real>& fields, const ImageSettings& settings) {
  Image image;
  fields.communicator().together([&] {
    const detail::FluidBounds<System, Dim, Real> bounds(fields);
    const detail::CellSampler<System, Dim, Real> sampler(fields, settings.quantities, &bounds);
    image = detail::build_image<Dim, Real>(
        fields.store(), settings,
        [&](int cell, const auto& lattice) { return sampler.sample(cell, lattice); });
  });
  return image;
}

}  // namespace aderz4
