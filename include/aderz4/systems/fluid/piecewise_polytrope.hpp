// Cold matter as a chain of polytropes, and heat on top of it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/number.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/systems/fluid/equations_of_state.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace aderz4 {

/// p = K_i ρ^Γ_i and e = (1 + a_i) ρ + p/(Γ_i − 1), with the K_i and a_i that make both continuous.
class PiecewisePolytrope {
 public:
  /// Matter at one density. `stiffness` is ρ dp/dρ.
  template <class T>
  struct Cold {
    T p;
    T internal_energy;  ///< ρε
    T stiffness;
  };

  /// Dust, which has no pressure.
  PiecewisePolytrope() = default;

  /// K is that of the thinnest piece, and `breaks` are the densities between the pieces.
  PiecewisePolytrope(double K, const std::vector<double>& gammas,
                     const std::vector<double>& breaks = {}) {
    detail::require("K", K, K > 0, "positive");
    if (gammas.size() != breaks.size() + 1) {
      throw InvalidInput(detail::message("there are ", gammas.size(), " gammas and ", breaks.size(),
                                         " breaks: the gammas must be one more"));
    }
    detail::require("the first gamma", gammas[0], gammas[0] > 1, "above 1");
    pieces_ = {{.from = 0, .gamma = gammas[0], .rho = 1, .p = K, .a = 0}};
    for (std::size_t i = 0; i < breaks.size(); ++i) {
      const double gamma = gammas[i + 1];
      const double rho = breaks[i];
      detail::require("gamma", gamma, gamma > 0 && gamma != 1, "positive, and not 1");
      detail::require("a break", rho, rho > pieces_.back().from, "positive, and above the last");
      const Cold<double> below = at(rho);
      pieces_.push_back(
          {rho, gamma, rho, below.p, (below.internal_energy - below.p / (gamma - 1)) / rho});
    }
  }

  void validate() const {}

  std::vector<double> breaks() const {
    std::vector<double> densities;
    for (std::size_t i = 1; i < pieces_.size(); ++i) {
      densities.push_back(pieces_[i].from);
    }
    return densities;
  }

  template <class T>
  ADERZ4_INLINE Cold<T> at(const T& rho) const {
    return pieces_.empty() ? Cold<T>{T(0), T(0), T(0)} : in_pieces(rho);
  }

  template <class T>
  ADERZ4_INLINE T pressure(const T& rho) const {
    return at(rho).p;
  }

  template <class T>
  ADERZ4_INLINE T pressure(const T& rho, const T& /*e*/) const {
    return at(rho).p;
  }

  template <class T>
  ADERZ4_INLINE T energy_density(const T& rho, const T& /*p*/) const {
    return rho + at(rho).internal_energy;
  }

  template <class T>
  ADERZ4_INLINE T sound_speed_squared(const T& rho, const T& /*p*/) const {
    const Cold<T> cold = at(rho);
    return cold.stiffness / (rho + cold.internal_energy + cold.p);
  }

  /// The inverse of h = 1 + a + Γ/(Γ − 1) p/ρ.
  template <class T>
  T density_at(const T& ln_h) const {
    using std::expm1, std::pow;
    if (pieces_.empty()) {
      throw InvalidInput("dust has one enthalpy at every density");
    }
    const T excess = expm1(ln_h);
    const auto scale = [](const Piece& piece) {
      return constant<T>(piece.gamma / (piece.gamma - 1) * piece.p / piece.rho);
    };
    const Piece& piece = last_reached(
        [&](const Piece& next) { return excess >= constant<T>(next.a) + scale(next); });
    return constant<T>(piece.rho) *
           pow((excess - constant<T>(piece.a)) / scale(piece), 1 / constant<T>(piece.gamma - 1));
  }

 private:
  struct Piece {
    double from;
    double gamma;
    double rho;  ///< with p, a point on it
    double p;
    double a;
  };

  const Piece& last_reached(const auto& is_reached) const {
    return std::partition_point(pieces_.begin() + 1, pieces_.end(), is_reached)[-1];
  }

  /// A few pieces are all tried at once. Among many, each lane searches for its own.
  template <class T>
  ADERZ4_KERNEL Cold<T> in_pieces(const T& rho) const {
    using detail::select;
    if (pieces_.size() > 16) {
      std::array<const Piece*, detail::lanes<T>> found;
      for (std::size_t lane = 0; lane < found.size(); ++lane) {
        const RealOf<T> own = detail::lane_of(rho, lane);
        found[lane] = &last_reached([&](const Piece& next) { return own >= next.from; });
      }
      const auto each = [&](double Piece::*member) {
        return detail::batch_of<T>(
            [&](int lane) { return static_cast<RealOf<T>>(found[lane]->*member); });
      };
      return on_piece(rho, each(&Piece::gamma), each(&Piece::rho), each(&Piece::p),
                      each(&Piece::a));
    }
    T gamma(0);
    T known_rho(1);
    T known_p(0);
    T a(0);
    for (const Piece& piece : pieces_) {
      const auto is_reached = rho >= constant<T>(piece.from);
      gamma = select(is_reached, constant<T>(piece.gamma), gamma);
      known_rho = select(is_reached, constant<T>(piece.rho), known_rho);
      known_p = select(is_reached, constant<T>(piece.p), known_p);
      a = select(is_reached, constant<T>(piece.a), a);
    }
    return on_piece(rho, gamma, known_rho, known_p, a);
  }

  template <class T>
  ADERZ4_INLINE static Cold<T> on_piece(const T& rho, const T& gamma, const T& known_rho,
                                        const T& known_p, const T& a) {
    using std::pow;
    const T p = known_p * pow(T(rho / known_rho), gamma);
    return {p, a * rho + p / (gamma - 1), gamma * p};
  }

  std::vector<Piece> pieces_;
};

/// Cold matter, with an ideal gas for the energy that it has beyond that:
/// p = p_cold + (Γ_th − 1)(e − e_cold). On dust, it is that ideal gas alone.
struct HybridEos {
  PiecewisePolytrope cold;
  double thermal_gamma = 1.75;

  void validate() const {
    detail::require("thermal_gamma", thermal_gamma, 1 < thermal_gamma && thermal_gamma <= 2,
                    "above 1 and at most 2, or sound outruns light");
  }

  template <class T>
  ADERZ4_INLINE T pressure(const T& rho, const T& e) const {
    return pressure(cold.at(rho), rho, e);
  }

  /// The pressure with its speed of sound.
  template <class T>
  ADERZ4_INLINE Response<T> respond(const T& rho, const T& e) const {
    using detail::max;
    const auto matter = cold.at(rho);
    const T p = pressure(matter, rho, e);
    return {p, sound_speed_squared(matter, rho, max(p, T(0)))};
  }

  template <class T>
  ADERZ4_INLINE T energy_density(const T& rho, const T& p) const {
    const auto matter = cold.at(rho);
    return matter.internal_energy + IdealGas{thermal_gamma}.energy_density(rho, T(p - matter.p));
  }

  /// (Γ p_cold + Γ_th p_th)/(e + p). Truncation error can make p_th negative.
  template <class T>
  ADERZ4_INLINE T sound_speed_squared(const T& rho, const T& p) const {
    return sound_speed_squared(cold.at(rho), rho, p);
  }

 private:
  template <class T>
  ADERZ4_INLINE T pressure(const PiecewisePolytrope::Cold<T>& matter, const T& rho,
                           const T& e) const {
    return matter.p + IdealGas{thermal_gamma}.pressure(rho, T(e - matter.internal_energy));
  }

  template <class T>
  ADERZ4_INLINE T sound_speed_squared(const PiecewisePolytrope::Cold<T>& matter, const T& rho,
                                      const T& p) const {
    using detail::max;
    const T heat = constant<T>(thermal_gamma) * (p - matter.p);
    const T enthalpy =
        rho + matter.internal_energy + matter.p + heat * constant<T>(1 / (thermal_gamma - 1));
    return max(T(matter.stiffness + heat), T(0)) / enthalpy;
  }
};

}  // namespace aderz4
