// A spacetime as α, β^i and γ_ij, and the 3+1 data that follow from them. The derivatives of a
// formula are taken by dual numbers.
#pragma once

#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>

#include <boost/math/differentiation/autodiff.hpp>
#include <concepts>
#include <utility>

namespace aderz4 {

/// ds² = −α² dt² + γ_ij (dx^i + β^i dt)(dx^j + β^j dt)
template <class T>
struct Metric {
  T lapse;
  Vector<T> shift;
  SymmetricTensor<T> spatial;
};

/// One point of a spacetime that is known at one time only.
template <class T>
struct SliceData {
  Metric<T> metric;
  Vector<Metric<T>> gradient;  ///< ∂_k of the metric
  SymmetricTensor<T> extrinsic_curvature;
  bool hold_lapse;  ///< whether K₀ is set so that the lapse starts at rest; otherwise K₀ = 0
};

/// All that a spacetime system builds its state from. With `hold_lapse`, the lapse starts to
/// change at `lapse_rate`.
template <class T>
struct MovingSlice : SliceData<T> {
  T lapse_rate{};          ///< ∂_t α
  Vector<T> shift_rate{};  ///< ∂_t β^i
};

namespace detail {

template <class Real>
using Dual = boost::math::differentiation::autodiff_fvar<typename DualBase<Real>::type, 1>;

}  // namespace detail

namespace concepts {

/// A spacetime with `template <class T> Metric<T> metric(const Vector<T>& x, const T& t) const`.
template <class S, class Real = double>
concept HasMetric = requires(const S spacetime, const Vector<detail::Dual<Real>> x,
                             const detail::Dual<Real> t) {
  { spacetime.metric(x, t) } -> std::same_as<Metric<detail::Dual<Real>>>;
};

template <class S, class Real = double>
concept HasSliceData = requires(const S spacetime, const Vector<Real> x) {
  { spacetime.slice_data(x) } -> std::same_as<SliceData<Real>>;
};

template <class S, class Real = double>
concept Spacetime = HasMetric<S, Real> || HasSliceData<S, Real>;

}  // namespace concepts

namespace detail {

/// The metric (first) and its derivative (second) along coordinate 0, 1, 2 or, for time, 3.
template <class Real, class Spacetime>
std::pair<Metric<Real>, Metric<Real>> differentiate(const Spacetime& spacetime,
                                                    const Vector<Real>& x, Real t, int along) {
  using Base = typename DualBase<Real>::type;
  const auto coordinate = [&](int k) {
    const auto value = static_cast<Base>(k < 3 ? x[k] : t);
    return k == along ? boost::math::differentiation::make_fvar<Base, 1>(value) : Dual<Real>(value);
  };
  const auto dual = spacetime.metric(vector_of(coordinate), coordinate(3));
  const auto part = [&](int order) {
    return Metric<Real>{
        static_cast<Real>(dual.lapse[order]),
        vector_of([&](int i) { return static_cast<Real>(dual.shift[i][order]); }),
        symmetric_of([&](int i, int j) { return static_cast<Real>(dual.spatial(i, j)[order]); })};
  };
  return {part(0), part(1)};
}

}  // namespace detail

/// The slice of a spacetime at (x, t), with K_ij = (L_β γ_ij − ∂_t γ_ij)/2α.
template <class Real, concepts::HasMetric<Real> Spacetime>
MovingSlice<Real> moving_slice(const Spacetime& spacetime, const Vector<Real>& x, Real t) {
  using namespace detail;
  const auto in_time = differentiate(spacetime, x, t, 3);
  const Metric<Real>& metric = in_time.first;
  const Metric<Real>& dt = in_time.second;
  const auto gradient = vector_of([&](int k) { return differentiate(spacetime, x, t, k).second; });
  const auto K = symmetric_of([&](int i, int j) -> Real {
    const Real stretch = plus_transpose(i, j, [&](int a, int b) {
      return sum([&](int k) { return metric.spatial(a, k) * gradient[b].shift[k]; });
    });
    const Real lie =
        2 * sum([&](int k) { return metric.shift[k] * (gradient[k].spatial(i, j) / 2); }) + stretch;
    return (lie - dt.spatial(i, j)) / (2 * metric.lapse);
  });
  return {{metric, gradient, K, true}, dt.lapse, dt.shift};
}

/// The slice of data that are known at one time only. Its gauge starts at rest.
template <class Real, concepts::HasSliceData<Real> Spacetime>
MovingSlice<Real> moving_slice(const Spacetime& spacetime, const Vector<Real>& x, Real /*t*/) {
  return {spacetime.slice_data(x)};
}

}  // namespace aderz4
