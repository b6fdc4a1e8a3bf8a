// Apparent horizons in a solution. See docs/horizons.md.
#pragma once

#include <aderz4/analysis/horizons/flow.hpp>
#include <aderz4/analysis/horizons/surface.hpp>
#include <aderz4/analysis/interpolate.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

namespace aderz4 {
namespace detail {

template <class System, class Real>
HorizonFlow flow_in(const Fields<System, 3, Real>& fields, const HorizonSettings& settings) {
  const auto slice = [nearby = NearbyMeans(fields)](const Vector<double>& x) {
    const auto found = interpolate(nearby, x);
    return found ? std::optional(geometry_in<double>(adm_view<System>(in_double(*found))))
                 : std::nullopt;
  };
  return {slice, settings, fields.threads(), fields.communicator()};
}

inline void validate(const Surface& guess) {
  const double radius = guess.coefficients.empty() ? 0 : guess.mean_radius();
  require("the mean radius of a guess", radius, radius > 0, "positive");
  for (const double x : guess.centre) {
    require("the centre of a guess", x);
  }
}

}  // namespace detail

/// The horizon that a surface flows to. From outside, that is the outermost one. There is none if
/// the surface pinches off, does not settle, or leaves the mesh and its mirror images.
template <concepts::HasSpacetime System, class Real>
std::optional<Horizon> find_horizon(const Fields<System, 3, Real>& fields, const Surface& guess,
                                    const HorizonSettings& settings = {}) {
  detail::validate(guess);
  return detail::flow_in(fields, settings).from(guess);
}

/// Follows the outermost horizons through time, and through their mergers.
class HorizonTracker {
 public:
  /// Starts from a surface around each hole, or the `guesses()` of an earlier tracker.
  explicit HorizonTracker(std::vector<Surface> guesses, const HorizonSettings& settings = {})
      : guesses_(std::move(guesses)), settings_(settings) {
    detail::validate(settings);
    for (const Surface& guess : guesses_) {
      detail::validate(guess);
    }
  }

  /// The horizons that are found. A lost one is looked for again in the next call.
  template <concepts::HasSpacetime System, class Real>
  std::vector<Horizon> update(const Fields<System, 3, Real>& fields) {
    return follow(detail::flow_in(fields, settings_));
  }

  /// Where each horizon was last seen. It is all that a tracker remembers.
  const std::vector<Surface>& guesses() const { return guesses_; }

 private:
  struct Hole {
    Surface surface;
    std::optional<Horizon> horizon;
  };

  std::vector<Horizon> follow(const detail::HorizonFlow& flow) {
    std::vector<Hole> holes;
    for (const Surface& guess : guesses_) {
      const auto horizon = flow.from(guess);
      holes.push_back({horizon ? horizon->surface : guess, horizon});
    }
    while (merge_two(flow, holes)) {
    }
    guesses_.clear();
    std::vector<Horizon> found;
    for (const auto& [surface, horizon] : holes) {
      guesses_.push_back(surface);
      if (horizon) {
        found.push_back(*horizon);
      }
    }
    return found;
  }

  static bool merge_two(const detail::HorizonFlow& flow, std::vector<Hole>& holes) {
    for (auto a = holes.begin(); a != holes.end(); ++a) {
      for (auto b = a + 1; b != holes.end(); ++b) {
        const auto common = flow.from(around(a->surface, b->surface));
        if (common && common->surface.encloses(a->surface.centre) &&
            common->surface.encloses(b->surface.centre)) {
          *a = {common->surface, common};
          holes.erase(b);
          return true;
        }
      }
    }
    return false;
  }

  static Surface around(const Surface& a, const Surface& b) {
    const auto gap = detail::vector_of([&](int d) { return b.centre[d] - a.centre[d]; });
    const double distance = detail::euclidean_length(gap);
    return Surface::sphere(detail::vector_of([&](int d) { return a.centre[d] + gap[d] / 2; }),
                           distance / 2 + 1.5 * std::max(a.mean_radius(), b.mean_radius()));
  }

  std::vector<Surface> guesses_;
  HorizonSettings settings_;
};

}  // namespace aderz4
