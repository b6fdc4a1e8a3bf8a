// A layer of shear between two walls, and the rate at which linear theory lets a wave on it grow.
#pragma once

#include <aderz4/aderz4.hpp>

#include <cmath>
#include <complex>

namespace examples {

/// A gas of uniform density 1 that flows along x at V tanh(y/a). The half above y = 0 is dyed.
struct ShearLayer {
  aderz4::IdealGas gas{4.0 / 3};
  double pressure = 1;
  double speed = 0.25;      ///< V
  double thickness = 0.05;  ///< a
  double amplitude = 1e-5;  ///< of a wave in v_y, three times as thick as the layer
  double wavenumber = 2 * aderz4::pi<double>();

  aderz4::Primitive<double> fluid(const aderz4::Vector<double>& x, double /*t*/) const {
    const double height = x[1] / thickness;
    const double wave = amplitude * std::sin(wavenumber * x[0]) * std::exp(-height * height / 9);
    return {1, {speed * std::tanh(height), wave, 0}, pressure};
  }

  std::array<double, 1> scalars(const aderz4::Vector<double>& x, double /*t*/) const {
    return {(1 + std::tanh(x[1] / thickness)) / 2};
  }

  /// The rate σ of the mode exp(ikx + σt) between walls at y = ±`wall`, or 0 if none grows. By the
  /// layer's symmetry, δp′/δp is imaginary at y = 0.
  double growth_rate(double wall) const {
    const auto mismatch = [&](double rate) { return log_slope_at_centre(rate, wall).real(); };
    const double fastest = wavenumber * std::abs(speed);
    return fastest > 0 && mismatch(fastest) * mismatch(fastest / 100) < 0
               ? aderz4::detail::root_between(fastest / 100, fastest, mismatch)
               : 0;
  }

 private:
  using Complex = std::complex<double>;

  /// With ω′ = W (ω − kv) and k′ = W (k − ωv) in the frame of the gas, the pressure obeys
  /// δp″ + 2 W² v′ (k′/ω′) δp′ + (ω′²/c² − k′²) δp = 0. The wall has δp′ = 0.
  Complex log_slope_at_centre(double rate, double wall) const {
    const auto change = [&](double y, Complex q) {
      const double v = speed * std::tanh(y / thickness);
      const double shear = speed / thickness / std::pow(std::cosh(y / thickness), 2);
      const Complex frequency = Complex(0, rate) - wavenumber * v;
      const Complex k = wavenumber - Complex(0, rate) * v;
      const Complex stiffness =
          frequency * frequency / gas.sound_speed_squared(1.0, pressure) - k * k;
      return -q * q - (2 * shear * k / frequency * q + stiffness) / (1 - v * v);
    };
    constexpr int steps = 100000;
    const double h = wall / steps;
    Complex q = 0;
    for (int step = steps; step > 0; --step) {  // the midpoint rule
      q += h * change((0.5 - step) * h, q + h / 2 * change(-step * h, q));
    }
    return q;
  }
};

}  // namespace examples
