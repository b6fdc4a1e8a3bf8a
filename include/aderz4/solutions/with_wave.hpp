// A weak wave on a background.
#pragma once

#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/solution.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>

namespace aderz4 {

namespace detail {

template <class Background, class Wave>
struct WithWave {
  Background background;
  Wave wave;

  /// At a given lapse and shift, K_ij = (L_β γ_ij − ∂_t γ_ij)/2α is linear in the metric.
  template <class System, class Real>
  StateOf<System, Real> state_for(const System& system, const Vector<Real>& x, Real t) const {
    auto state = sample(system, background, x, t);
    const auto in_flat_space = sample(system, wave, x, t);
    const auto u = adm_view<System>(state);
    const auto w = geometry_in<Real>(adm_view<System>(in_flat_space));
    const auto h =
        symmetric_of([&](int i, int j) -> Real { return w.metric(i, j) - (i == j ? 1 : 0); });
    auto total = geometry_in<Real>(u);
    for_each_pair([&](int i, int j) {
      const Real lie =
          2 * sum([&](int k) { return u.shift(k) * w.half_metric_gradient[k](i, j); }) +
          plus_transpose(i, j, [&](int a, int b) {
            return sum([&](int k) { return h(a, k) * u.shift_gradient(b, k); });
          });
      total.extrinsic_curvature(i, j) += (lie / 2 + w.extrinsic_curvature(i, j)) / u.lapse();
      total.metric(i, j) += h(i, j);
      for_each_index(
          [&](int k) { total.half_metric_gradient[k](i, j) += w.half_metric_gradient[k](i, j); });
    });
    SpacetimeOf<System>::set_geometry(state, total);
    return state;
  }

  auto why_singular(const Box<3>& region) const { return detail::why_singular(background, region); }
};

}  // namespace detail

/// Initial data: a spacetime plus the h_ij of a wave in flat space, which has α = 1 and no shift.
/// The constraints hold as far as the background is flat where the wave is.
template <class Background, class Wave>
auto with_wave(Background background, Wave wave) {
  return detail::WithWave<Background, Wave>{background, wave};
}

}  // namespace aderz4
