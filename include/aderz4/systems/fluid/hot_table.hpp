// Matter from a table in ρ, T and Yₑ. See docs/equations-of-state.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/core/unroll.hpp>
#include <aderz4/systems/fluid/cold_table.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>
#include <aderz4/systems/fluid/table_axis.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

namespace aderz4 {

/// It interpolates ln(p/ρ) and the logarithm of a shifted ε linearly in ln ρ, ln T and Yₑ. Beyond
/// the table's ρ and Yₑ, p/ρ and ε keep the values of the edge. Beyond its T, p/ρ changes by a
/// third of the change of ε. Copies share their table.
class HotTable {
  struct Logarithms;

 public:
  /// Every index must be exact as a float.
  static constexpr std::size_t most_points = std::size_t{1} << 24U;

  /// Each axis rises. In the values, T runs fastest, and then Yₑ.
  struct Columns {
    std::vector<double> rho{};
    std::vector<double> ye{};
    std::vector<double> temperature{};  ///< in any unit, such as MeV
    std::vector<double> p{};
    std::vector<double> epsilon{};           ///< e/ρ − 1, which may be negative
    std::vector<double> lepton_potential{};  ///< μ_ν in any unit, if it is known

    std::size_t index(std::size_t of_rho, std::size_t of_ye, std::size_t of_temperature) const {
      return (of_rho * ye.size() + of_ye) * temperature.size() + of_temperature;
    }
  };

  /// Refuses a table with more than `most_points`.
  static void require_size(double points) {
    detail::require("the number of points in the table", points, points <= most_points,
                    "at most 16777216");
  }

  explicit HotTable(Columns columns)
      : table_(std::make_shared<const Logarithms>(std::move(columns))) {}

  void validate() const {}

  const Columns& columns() const { return table_->columns; }
  /// The number of points whose p or 1 + ε was not positive, as in the corners of some tables. Each
  /// has the values of the next sound temperature.
  std::size_t mended_points() const { return table_->mended; }
  /// The least e/ρ in the table, or 1 if that is less.
  double least_energy() const { return table_->least_energy; }

  /// The equation of state at one Yₑ. It refers to the table.
  template <class T>
  class AtFraction {
   public:
    ADERZ4_INLINE AtFraction(const Logarithms& table, const T& ye)
        : table_(table), ye_(table.ye.locate(ye)) {}

    void validate() const {}
    double least_energy() const { return table_.least_energy; }

    ADERZ4_INLINE T pressure(const T& rho, const T& e) const { return respond(rho, e).p; }

    /// The pressure with its speed of sound.
    ADERZ4_INLINE Response<T> respond(const T& rho, const T& e) const {
      const Point at = find<energy>(rho, shifted(rho, e));
      return {rho * at.values[stress], at.sound_speed_squared};
    }

    ADERZ4_INLINE T energy_density(const T& rho, const T& p) const {
      return rho * (find<stress>(rho, T(p / rho)).values[energy] + constant<T>(1 - table_.shift));
    }

    ADERZ4_INLINE T sound_speed_squared(const T& rho, const T& p) const {
      return find<stress>(rho, T(p / rho)).sound_speed_squared;
    }

    /// It stays within the table's range.
    T temperature(const T& rho, const T& e) const {
      using detail::exp;
      return exp(table_.ln_temperature.at(find<energy>(rho, shifted(rho, e)).place));
    }

    /// p and e at a temperature, which is taken into the table's range.
    std::pair<T, T> at_temperature(const T& rho, const T& temperature) const {
      using detail::log;
      const Point at = point(column_at(rho), table_.ln_temperature.locate(T(log(temperature))));
      return {rho * at.values[stress], rho * (at.values[energy] + constant<T>(1 - table_.shift))};
    }

   private:
    /// The places of p/ρ and of ε + shift among the values.
    static constexpr int stress = 0;
    static constexpr int energy = 1;

    struct Point {
      detail::AxisPlace<T> place;  ///< in T
      std::array<T, 2> values;
      T sound_speed_squared;
    };

    /// The table's lines along T around one ρ and Yₑ.
    struct Column {
      detail::AxisPlace<T> rho;
      T first;  ///< the index at which the first line starts
    };

    ADERZ4_INLINE T shifted(const T& rho, const T& e) const {
      return e / rho + constant<T>(table_.shift - 1);
    }

    ADERZ4_INLINE Column column_at(const T& rho) const {
      using detail::log;
      const auto place = table_.ln_rho.locate(T(log(rho)));
      return {place, (place.index * constant<T>(table_.ye.size()) + ye_.index) *
                         constant<T>(table_.ln_temperature.size())};
    }

    /// A logarithm at the temperature of this index, and its rise to the next density.
    ADERZ4_INLINE std::pair<T, T> read(int which, const Column& column, const T& index) const {
      const int next_ye = table_.ln_temperature.size();
      const auto places = detail::whole_numbers(T(column.first + index));
      const auto line = [&](int offset) -> T {
        const double* values = table_.values[which].data() + offset;
        const T lower = detail::look_up<T>(values, places);
        return lower + ye_.share * (detail::look_up<T>(values + next_ye, places) - lower);
      };
      const T thinner = line(0);
      const T rise = line(next_ye * table_.ye.size()) - thinner;
      return {thinner + column.rho.share * rise, rise};
    }

    /// The speed of sound is that of the interpolation. With P = p/ρ, h c² is
    /// P + ∂P/∂ln ρ + κ (P − ∂ε/∂ln ρ) at one T, and κ = ∂P/∂ε at one ρ.
    ADERZ4_INLINE Point point(const Column& column, const detail::AxisPlace<T>& place) const {
      using detail::exp, detail::max, detail::min, detail::select;
      Point at{place, {}, T(0)};
      std::array<T, 2> by_rho;
      std::array<T, 2> by_heat;
      detail::unroll<2>([&](int v) {
        const auto [colder, colder_rise] = read(v, column, place.index);
        const auto [hotter, hotter_rise] = read(v, column, T(place.index + 1));
        at.values[v] = exp(colder + place.share * (hotter - colder));
        by_heat[v] = at.values[v] * (hotter - colder);
        by_rho[v] = at.values[v] * column.rho.slope *
                    (colder_rise + place.share * (hotter_rise - colder_rise));
      });
      const T& P = at.values[stress];
      const T kappa = select(by_heat[energy] > by_heat[stress] && by_heat[stress] > T(0),
                             T(by_heat[stress] / by_heat[energy]), constant<T>(outer_kappa));
      const T stiffness = P + by_rho[stress] + kappa * (P - by_rho[energy]);
      const T enthalpy = at.values[energy] + P + constant<T>(1 - table_.shift);
      at.sound_speed_squared = min(max(stiffness, P) / enthalpy, constant<T>(0.999));
      return at;
    }

    /// The point at which one of the two values is `wanted`, by bisection in T.
    template <int Which>
    ADERZ4_KERNEL Point find(const T& rho, const T& wanted) const {
      using detail::log, detail::max, detail::min, detail::select;
      const Column column = column_at(rho);
      const T target = log(max(wanted, constant<T>(1e-30)));
      T index(0);
      for (int left = table_.ln_temperature.size() - 1; left > 1; left -= left / 2) {
        const T middle = index + constant<T>(static_cast<int>(left / 2));
        index = select(read(Which, column, middle).first <= target, middle, index);
      }
      const T colder = read(Which, column, index).first;
      const T rise = read(Which, column, T(index + 1)).first - colder;
      const T share = select(target > colder, min(T((target - colder) / abs(rise)), T(1)), T(0));
      Point at = point(column, {index, share, T(0)});
      const T beyond = wanted - at.values[Which];
      at.values[1 - Which] += beyond * constant<T>(Which == energy ? outer_kappa : 1 / outer_kappa);
      at.values[Which] = wanted;
      return at;
    }

    const Logarithms& table_;
    detail::AxisPlace<T> ye_;
  };

  template <class T>
  ADERZ4_INLINE AtFraction<T> at_fraction(const T& ye) const {
    return {*table_, ye};
  }

 private:
  /// ∂(p/ρ)/∂ε beyond the table's temperatures: that of radiation.
  static constexpr double outer_kappa = 1.0 / 3;

  struct Logarithms {
    explicit Logarithms(Columns given)
        : columns(std::move(given)),
          ln_rho(detail::TableAxis::logarithmic("rho", columns.rho)),
          ye("Ye", columns.ye),
          ln_temperature(detail::TableAxis::logarithmic("T", columns.temperature)) {
      const std::size_t points = columns.index(columns.rho.size(), 0, 0);
      require_size(static_cast<double>(points));
      if (columns.p.size() != points || columns.epsilon.size() != points ||
          (!columns.lepton_potential.empty() && columns.lepton_potential.size() != points)) {
        detail::fail<InvalidInput>("each column of the table must have ", points, " values");
      }
      for (std::size_t first = 0; first < points; first += columns.temperature.size()) {
        mend_line(first);
      }
      least_energy =
          std::min(1.0, 1 + *std::min_element(columns.epsilon.begin(), columns.epsilon.end()));
      shift = 1.01 - least_energy;
      fill_values(points);
    }

    /// A table with fewer than 23 densities a decade gets more, as far as they fit.
    void fill_values(std::size_t points) {
      const std::size_t last = columns.rho.size() - 1;
      const double spacing =
          std::log(columns.rho[last] / columns.rho[0]) / static_cast<double>(last);
      const auto parts =
          std::min(static_cast<std::size_t>(std::clamp(std::ceil(10 * spacing), 1.0, 16.0)),
                   most_points / points);
      std::vector<double> nodes;
      for (std::size_t k = 0; k <= parts * last; ++k) {
        const std::size_t below = std::min(k / parts, last - 1);
        const double share = static_cast<double>(k - below * parts) / static_cast<double>(parts);
        nodes.push_back(
            std::lerp(std::log(columns.rho[below]), std::log(columns.rho[below + 1]), share));
        for (std::size_t fraction = 0; fraction < columns.ye.size(); ++fraction) {
          add_line(below, fraction, share);
        }
      }
      ln_rho = {"ln rho", std::move(nodes)};
    }

    /// Adds the line along T that lies this share of the way to the next density. In cold matter
    /// dε = P d ln ρ, so ε is linear in P = p/ρ. Without that, a star would be convective.
    void add_line(std::size_t below, std::size_t fraction, double share) {
      const auto stress = [&](std::size_t i, std::size_t k) {
        return std::log(columns.p[columns.index(i, fraction, k)] / columns.rho[i]);
      };
      const auto energy = [&](std::size_t i, std::size_t k) {
        return columns.epsilon[columns.index(i, fraction, k)] + shift;
      };
      const auto in_logarithms = [&](std::size_t k) {
        return std::exp(
            std::lerp(std::log(energy(below, k)), std::log(energy(below + 1, k)), share));
      };
      const double rise = stress(below + 1, 0) - stress(below, 0);
      const double weight = rise == 0 ? share : std::expm1(share * rise) / std::expm1(rise);
      const double coldest = in_logarithms(0);
      const double cold = std::lerp(energy(below, 0), energy(below + 1, 0), weight) / coldest;
      for (std::size_t k = 0; k < columns.temperature.size(); ++k) {
        values[0].push_back(std::lerp(stress(below, k), stress(below + 1, k), share));
        const double between = in_logarithms(k);
        values[1].push_back(std::log(between + (cold - 1) * std::min(coldest, between)));
      }
    }

    void mend_line(std::size_t first) {
      auto& [rho, fraction, temperature, p, epsilon, potential] = columns;
      const std::size_t end = first + temperature.size();
      const auto is_sound = [this](std::size_t k) {
        return columns.p[k] > 0 && columns.epsilon[k] > -1 &&
               std::isfinite(columns.p[k] + columns.epsilon[k]);
      };
      std::size_t sound = first;
      while (sound < end && !is_sound(sound)) {
        ++sound;
      }
      if (sound == end) {
        detail::fail<InvalidInput>(
            "the table has p = ", p[first], " and epsilon = ", epsilon[first],
            " at rho = ", detail::density_text(rho[first / columns.index(1, 0, 0)]),
            " and Ye = ", fraction[first / temperature.size() % fraction.size()],
            ": at some T, p and 1 + epsilon must be positive");
      }
      for (std::size_t k = first; k < end; ++k) {
        sound = is_sound(k) ? k : sound;
        mended += sound == k ? 0 : 1;
        p[k] = p[sound];
        epsilon[k] = epsilon[sound];
      }
    }

    Columns columns;
    detail::TableAxis ln_rho;
    detail::TableAxis ye;
    detail::TableAxis ln_temperature;
    double least_energy = 1;
    double shift = 0;
    std::size_t mended = 0;
    std::array<std::vector<double>, 2> values;
  };

  std::shared_ptr<const Logarithms> table_;
};

}  // namespace aderz4
