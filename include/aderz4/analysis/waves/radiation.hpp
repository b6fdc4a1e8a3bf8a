// Waves at infinity, and what they carry away. See docs/waves.md.
#pragma once

#include <aderz4/analysis/spectrum.hpp>
#include <aderz4/analysis/waves/waveform.hpp>
#include <aderz4/basis/sphere.hpp>
#include <aderz4/basis/spin_harmonics.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/least_squares.hpp>
#include <aderz4/core/tensor.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <map>
#include <optional>
#include <utility>

namespace aderz4 {

/// The waveforms of some modes, by (l, m), all at the same times.
using ModeWaveforms = std::map<std::pair<int, int>, Waveform>;

/// A sphere of isotropic coordinates around a mass.
struct FarSphere {
  double radius;
  double mass;

  double areal_radius() const { return radius * std::pow(1 + mass / (2 * radius), 2); }

  /// r* = R + 2M ln(R/2M − 1), by which a wave's retarded time is t − r*.
  double tortoise_radius() const {
    const double R = areal_radius();
    return mass > 0 ? R + 2 * mass * std::log(R / (2 * mass) - 1) : R;
  }
};

/// One mode of r Ψ4 at infinity, over the retarded time, from that on a sphere. It is the series of
/// Nakano, Healy, Lousto and Zlochower (Phys. Rev. D 91, 104022), with ψ = R Ψ4:
///   (1 − 2M/R) (ψ − (l − 1)(l + 2)/2R ∫ψ + (l − 1)(l + 2)(l² + l − 4)/8R² ∬ψ).
/// The series fails in the near zone, so no frequency counts as below (l − 1)(l + 2)/2R.
inline Waveform at_infinity(const Waveform& r_psi4, int l, const FarSphere& sphere,
                            double min_frequency) {
  detail::require("min_frequency", min_frequency, min_frequency > 0, "positive");
  detail::require("mass", sphere.mass, sphere.mass >= 0, "at least 0");
  detail::require("radius", sphere.radius, sphere.radius > sphere.mass, "above the mass");
  const double R = sphere.areal_radius();
  const double scale = (R - 2 * sphere.mass) / sphere.radius;
  const double first = (l - 1) * (l + 2) / (2 * R);
  const std::array terms{1.0, -first, first * (l * l + l - 4) / (4 * R)};
  Waveform far{r_psi4.start - sphere.tortoise_radius(), r_psi4.interval};
  far.values.resize(r_psi4.values.size());
  for (int order = 0; order < 3; ++order) {
    detail::add_multiple(scale * terms[order],
                         detail::integrated(r_psi4, order, std::max(min_frequency, first)).values,
                         far.values);
  }
  return far;
}

/// What waves have carried away.
struct Radiated {
  double energy = 0;
  Vector<double> momentum{};
  Vector<double> angular_momentum{};
};

namespace detail {

/// (1/16π) ∫ dt ∮ |ḣ|² n dΩ
inline Vector<double> radiated_momentum(const ModeWaveforms& news) {
  Vector<double> momentum{};
  const Waveform& any = news.begin()->second;
  for (const SpherePoint& point : sphere_rule(news.rbegin()->first.first + 2)) {
    ComplexColumn there(any.values.size());
    for (const auto& [mode, wave] : news) {
      add_multiple(spin_harmonic(-2, mode.first, mode.second, point.theta, point.phi), wave.values,
                   there);
    }
    const double energy = inner_product(there, there).real() * any.interval * point.solid_angle;
    for_each_index(
        [&](int i) { momentum[i] += energy * point.frame()[0][i] / (16 * pi<double>()); });
  }
  return momentum;
}

}  // namespace detail

/// What these modes of r Ψ4 carry. The angular momentum is (1/16π) ∫ Im ⟨ḣ|L|h⟩ dt, with the
/// operators L_z and L_± of quantum mechanics.
inline Radiated radiated(const ModeWaveforms& r_psi4, double min_frequency) {
  Radiated total;
  ModeWaveforms news;
  for (const auto& [mode, wave] : r_psi4) {
    if (wave.values.size() != r_psi4.begin()->second.values.size()) {
      detail::fail<InvalidInput>("the mode l = ", mode.first, ", m = ", mode.second, " has ",
                                 wave.values.size(), " samples: all modes need the same times");
    }
    news[mode] = detail::integrated(wave, 1, min_frequency);
    total.energy += detail::energy_of_news(news[mode]);
  }
  for (const auto& [mode, wave] : r_psi4) {
    const Waveform h = strain(wave, min_frequency);
    const int l = mode.first;
    const int m = mode.second;
    const auto through = [&](int step) {  // ⟨ḣ|L|h⟩, for the part of L that adds `step` to m
      const auto other = news.find({l, m + step});
      const double factor = step == 0 ? m : std::sqrt((l - step * m) * (l + step * m + 1.0));
      return other == news.end() ? 0
                                 : factor * h.interval / (16 * pi<double>()) *
                                       detail::inner_product(other->second.values, h.values);
    };
    total.angular_momentum[0] += (through(1) + through(-1)).imag() / 2;
    total.angular_momentum[1] += (through(-1) - through(1)).real() / 2;
    total.angular_momentum[2] += through(0).imag();
  }
  total.momentum = news.empty() ? Vector<double>{} : detail::radiated_momentum(news);
  return total;
}

struct WavePeak {
  double time;
  double amplitude;
};

/// The highest maximum of a waveform's magnitude after a time, by a parabola through its samples.
/// There is none if the last sample is the highest.
inline std::optional<WavePeak> peak_of(const Waveform& wave, double after) {
  const auto size = [&](std::size_t k) { return std::abs(wave.values[k]); };
  std::optional<WavePeak> peak;
  for (std::size_t k = 1; k + 1 < wave.values.size(); ++k) {
    const double below = size(k - 1) - size(k);
    const double above = size(k + 1) - size(k);
    if (wave.time(k) > after && below < 0 && above <= 0 && (!peak || size(k) > peak->amplitude)) {
      const double shift = detail::vertex_of_parabola(below, above);
      peak = {wave.time(k) + shift * wave.interval, size(k) + (above - below) * shift / 4};
    }
  }
  return peak && peak->amplitude > size(wave.values.size() - 1) ? peak : std::nullopt;
}

}  // namespace aderz4
