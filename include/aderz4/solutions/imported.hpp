// Initial data from a host's callback. See docs/import.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/systems/fluid/variables.hpp>
#include <aderz4/systems/spacetime/metric.hpp>

#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

namespace aderz4 {

/// The 3+1 variables at one point. By default, flat vacuum.
struct AdmData {
  double lapse = 1;
  Vector<double> shift{};                                                 ///< β^i
  SymmetricTensor<double> spatial = SymmetricTensor<double>::identity();  ///< γ_ij
  SymmetricTensor<double> extrinsic_curvature{};                          ///< K_ij
  Primitive<double> fluid{};
};

namespace detail {

/// The components of AdmData: the metric's, then K_ij, then the fluid's.
inline constexpr std::array adm_names{
    "alpha",   "beta1",   "beta2",   "beta3", "gamma11", "gamma12", "gamma13",
    "gamma22", "gamma23", "gamma33", "K11",   "K12",     "K13",     "K22",
    "K23",     "K33",     "rho",     "v1",    "v2",      "v3",      "p"};
inline constexpr int adm_first_curvature = 10;
inline constexpr int adm_first_fluid = 16;

using AdmValues = std::array<double, adm_names.size()>;

inline AdmValues components_of(const AdmData& data) {
  AdmValues values{data.lapse};
  auto* next = std::copy(data.shift.begin(), data.shift.end(), &values[1]);
  for (const auto* tensor : {&data.spatial, &data.extrinsic_curvature}) {
    next = std::copy(tensor->components.begin(), tensor->components.end(), next);
  }
  *next++ = data.fluid.rho;
  *std::copy(data.fluid.v.begin(), data.fluid.v.end(), next) = data.fluid.p;
  return values;
}

inline Primitive<double> fluid_of(const AdmValues& values) {
  const double* w = &values[adm_first_fluid];
  return {w[0], {w[1], w[2], w[3]}, w[4]};
}

/// Throws unless the components begin … end − 1 are finite, and the lapse among them positive.
inline void require_usable(const AdmValues& values, int begin, int end, const Vector<double>& x) {
  for (int k = begin; k < end; ++k) {
    if (!std::isfinite(values[k]) || (k == 0 && values[k] <= 0)) {
      throw InvalidInitialData(message("the imported data give ", adm_names[k], " = ", values[k],
                                       " at x = ", x, ": must be finite",
                                       k == 0 ? " and positive" : ""));
    }
  }
}

template <class Real>
SliceData<Real> slice_data_of(const AdmValues& values, const std::array<AdmValues, 3>& gradient,
                              bool hold_lapse) {
  const auto tensor = [](const AdmValues& of, int first) {
    return symmetric_of([&](int i, int j) { return static_cast<Real>(of[first + packed(i, j)]); });
  };
  const auto metric = [&](const AdmValues& of) {
    return Metric<Real>{static_cast<Real>(of[0]),
                        vector_of([&](int i) { return static_cast<Real>(of[1 + i]); }),
                        tensor(of, 4)};
  };
  return {metric(values), vector_of([&](int k) { return metric(gradient[k]); }),
          tensor(values, adm_first_curvature), hold_lapse};
}

}  // namespace detail

struct ImportSettings {
  /// The step of the central differences, which are of fourth order and reach twice as far.
  double step = 1e-3;
  /// Whether K₀ is set so that the lapse starts at rest. Otherwise K₀ = 0.
  bool hold_lapse = true;
  /// Whether several threads may be in the callback at once.
  bool thread_safe = false;
};

/// A solution for Z4 and the fluids, which does not change in time.
class ImportedData {
 public:
  using Callback = std::function<AdmData(const Vector<double>& x)>;

  static constexpr bool is_stationary = true;

  explicit ImportedData(Callback callback, const ImportSettings& settings = {})
      : callback_(std::move(callback)), settings_(settings) {
    detail::require("step", settings.step, settings.step > 0, "positive");
  }

  /// f′ = (8 (f₊₁ − f₋₁) − (f₊₂ − f₋₂)) / 12h
  template <class Real>
  SliceData<Real> slice_data(const Vector<Real>& point) const {
    const Vector<double> x = to_double(point);
    const auto metric_at = [&](int direction, int steps) {
      Vector<double> moved = x;
      moved[direction] += steps * settings_.step;
      return values_at(moved, 0, detail::adm_first_fluid);
    };
    const detail::AdmValues values = metric_at(0, 0);
    std::array<detail::AdmValues, 3> gradient{};
    for (int d = 0; d < 3; ++d) {
      const std::array f{metric_at(d, -2), metric_at(d, -1), metric_at(d, 1), metric_at(d, 2)};
      for (int k = 0; k < detail::adm_first_curvature; ++k) {
        gradient[d][k] = (8 * (f[2][k] - f[1][k]) - (f[3][k] - f[0][k])) / (12 * settings_.step);
      }
    }
    return detail::slice_data_of<Real>(values, gradient, settings_.hold_lapse);
  }

  template <class Real>
  Primitive<Real> fluid(const Vector<Real>& x, Real /*t*/) const {
    return detail::converted<Real>(detail::fluid_of(
        values_at(to_double(x), detail::adm_first_fluid, detail::adm_names.size())));
  }

 private:
  detail::AdmValues values_at(const Vector<double>& x, int first_used, int end_used) const {
    const auto turn =
        settings_.thread_safe ? std::unique_lock<std::mutex>() : std::unique_lock(*mutex_);
    const detail::AdmValues values = detail::components_of(callback_(x));
    detail::require_usable(values, first_used, end_used, x);
    return values;
  }

  Callback callback_;
  ImportSettings settings_;
  std::shared_ptr<std::mutex> mutex_ = std::make_shared<std::mutex>();  // of all copies
};

}  // namespace aderz4
