// Two stars that are far apart, as one solution.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/fluid/variables.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <cmath>
#include <utility>

namespace aderz4 {
namespace detail {

/// ψ = (det γ)^(1/12)
template <class T>
T conformal_factor(const Metric<T>& metric) {
  return exp(log(determinant(metric.spatial)) / 12);
}

/// A star in the field of another, where lengths are ψ² and times α of those of the coordinates.
template <class Solution>
struct Placed {
  Solution solution;
  Vector<double> centre;
  double psi = 1;
  double lapse = 1;

  template <class T>
  Vector<T> own_place(const Vector<T>& x) const {
    return vector_of(
        [&](int i) -> T { return constant<T>(psi * psi) * (x[i] - constant<T>(centre[i])); });
  }

  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    return solution.metric(own_place(x), T(constant<T>(lapse) * t));
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real t) const {
    return solution.fluid(own_place(x), Real(constant<Real>(lapse) * t));
  }

  template <class Real>
  auto scalars(const Vector<Real>& x, Real t) const {
    return solution.scalars(own_place(x), Real(constant<Real>(lapse) * t));
  }

  /// Takes the scales that the other star has at this one's centre.
  void feel(const auto& other) {
    const Metric<double> there = other.metric(centre, 0.0);
    psi = 1 + other.psi * (conformal_factor(there) - 1);
    lapse = there.lapse;
  }
};

template <class First, class Second>
class Superposed {
 public:
  Superposed(Placed<First> first, Placed<Second> second)
      : first_(std::move(first)), second_(std::move(second)) {
    for (int step = 0; step < 30; ++step) {
      first_.feel(second_);
      second_.feel(first_);
    }
    for (int k = 0; k <= 1000; ++k) {
      const auto x =
          vector_of([&](int i) { return std::lerp(first_.centre[i], second_.centre[i], k / 1e3); });
      if (first_.fluid(x, 0.0).rho > 0 && second_.fluid(x, 0.0).rho > 0) {
        fail<InvalidInput>("the two stars overlap at x = ", x, ": their separation of ",
                           tensors::distance(first_.centre, second_.centre), " is too small");
      }
    }
  }

  /// The share of its own mass that each star adds to that of the pair.
  std::pair<double, double> mass_shares() const { return {1 / first_.psi, 1 / second_.psi}; }

  /// The conformal factors add as those of punctures do, and so do the departures from conformal
  /// flatness and the shifts. The lapses multiply.
  template <class T>
  Metric<T> metric(const Vector<T>& x, const T& t) const {
    T psi(1);
    Metric<T> sum{T(1), {T(0), T(0), T(0)}, SymmetricTensor<T>::identity()};
    const auto add = [&](const auto& star) {
      const Metric<T> own = star.metric(x, t);
      const T own_psi = conformal_factor(own);
      psi += constant<T>(star.psi) * (own_psi - 1);
      sum.lapse *= own.lapse;
      for (int i = 0; i < 3; ++i) {
        sum.shift[i] += constant<T>(star.lapse / (star.psi * star.psi)) * own.shift[i];
      }
      sum.spatial = symmetric_of([&](int i, int j) -> T {
        return sum.spatial(i, j) + own.spatial(i, j) / fourth(own_psi) - (i == j ? 1 : 0);
      });
    };
    add(first_);
    add(second_);
    sum.spatial = symmetric_of([&](int i, int j) -> T { return fourth(psi) * sum.spatial(i, j); });
    return sum;
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real t) const {
    const auto of = [&](const auto& star) {
      Primitive<Real> w = star.fluid(x, t);
      w.v = vector_of([&](int i) -> Real { return w.v[i] / constant<Real>(star.psi * star.psi); });
      return w;
    };
    const Primitive<Real> w = of(first_);
    return w.rho > 0 ? w : of(second_);
  }

  template <class Real>
  auto scalars(const Vector<Real>& x, Real t) const
      requires(concepts::CarriesScalars<First, Real>&& concepts::CarriesScalars<Second, Real>) {
    return first_.fluid(x, t).rho > 0 ? first_.scalars(x, t) : second_.scalars(x, t);
  }

 private:
  template <class T>
  static T fourth(const T& value) {
    return (value * value) * (value * value);
  }

  Placed<First> first_;
  Placed<Second> second_;
};

}  // namespace detail

/// Two stars with these centres. Each is scaled to the other's field, so it keeps its rest mass,
/// and the constraints miss only the tides and the terms in v M/d. It serves as initial data.
template <class First, class Second>
auto superposed(First first, const Vector<double>& first_centre, Second second,
                const Vector<double>& second_centre) {
  return detail::Superposed<First, Second>({std::move(first), first_centre},
                                           {std::move(second), second_centre});
}

}  // namespace aderz4
