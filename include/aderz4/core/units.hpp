// Physical units, measured in those with G = c = 1 and the Sun's mass as 1. So 12 * units::km is a
// length for the solver, and radius / units::km is in kilometres.
#pragma once

namespace aderz4 {
namespace detail {

// In SI units: the defined c, the IAU's nominal G M_sun of 2015, and CODATA's G of 2018.
inline constexpr double speed_of_light = 299792458;
inline constexpr double solar_mass_parameter = 1.3271244e20;
inline constexpr double gravitational_constant = 6.67430e-11;

}  // namespace detail

namespace units {

inline constexpr double solar_mass = 1;
inline constexpr double g = 1e-3 * detail::gravitational_constant / detail::solar_mass_parameter;
inline constexpr double km =
    1e3 * detail::speed_of_light * detail::speed_of_light / detail::solar_mass_parameter;
inline constexpr double cm = 1e-5 * km;
inline constexpr double ms = 1e-6 * detail::speed_of_light * km;
/// The unit of a frequency in cycles, not radians.
inline constexpr double kHz = 1 / ms;
inline constexpr double g_per_cm3 = g / (cm * cm * cm);
inline constexpr double dyn_per_cm2 = 1e-6 * g / (cm * ms * ms);

}  // namespace units
}  // namespace aderz4
