// The last resort of a finite-volume step that conserves: a mean that it has left inadmissible
// mixes with those across its faces. That is the diffusion of a first-order flux, but only as much
// of it as is needed.
#pragma once

#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/scheme/finite_volumes/rings.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <array>
#include <cmath>

namespace aderz4::detail {

/// A mixing may leave other means inadmissible, so it is tried this often.
inline constexpr int mixing_sweeps = 3;

/// Whether a state is inadmissible beyond what its system repairs as a matter of routine.
template <class System, class Real, std::size_t Size>
bool needs_mixing([[maybe_unused]] const System& system,
                  [[maybe_unused]] std::array<Real, Size> u) {
  if constexpr (requires { system.repair(u); }) {
    return !system.is_admissible(u) && (system.repair(u) != nullptr || !system.is_admissible(u));
  } else if constexpr (concepts::HasAdmissibleSet<System, Real>) {
    return !system.is_admissible(u);
  } else {
    return false;
  }
}

/// A mean, and those across its faces with the share of their difference that crosses each.
template <class System, int Dim, class Real>
struct Mixture {
  struct Neighbour {
    const Real* mean = nullptr;  ///< null if there is none to mix with
    Real share = 0;
  };

  const Real* own;
  std::array<Neighbour, std::size_t{2} * Dim> neighbours{};

  /// A face takes the larger of the shares that its two means ask for.
  StateOf<System, Real> mixed(Real own_share) const {
    auto u = read_mean<System>(own);
    for (int side = 0; side < 2 * Dim; side += 2) {
      for (const int v : VariableSets<System>::flattened) {
        u[v] += gain(neighbours[side], own_share, v) + gain(neighbours[side + 1], own_share, v);
      }
    }
    return u;
  }

  /// The least share 2^−n/2Dim that mends the own mean, or 0 if none does.
  Real least_share(const System& system) const {
    const auto share = [](int n) { return static_cast<Real>(std::ldexp(0.5 / Dim, -n)); };
    int enough = -1;
    for (int too_little = 63; too_little - enough > 1;) {
      const int n = enough < 0 ? 0 : (enough + too_little) / 2;
      (needs_mixing(system, mixed(share(n))) ? too_little : enough) = n;
    }
    return enough < 0 ? 0 : share(enough);
  }

 private:
  Real gain(const Neighbour& other, Real own_share, int v) const {
    if (other.mean == nullptr) {
      return 0;
    }
    Real share = max(own_share, other.share);
    if constexpr (HasRings<System>) {
      share *= (own[System::varpi] + other.mean[System::varpi]) / (2 * own[System::varpi]);
    }
    return share * (other.mean[v] - own[v]);
  }
};

/// Mixes the means within one cell, which has `per_edge` of them along each direction.
template <class System, int Dim, class Real>
class BlockMixer {
  static constexpr int count = variable_count<System>;

 public:
  /// A mean that was inadmissible `before` the step is left to the repair.
  void run(const System& system, int per_edge, const Real* before, std::vector<Real>& means) {
    shares_.assign(power(per_edge, Dim), 0);
    const auto mixture = [&](int subcell, bool with_shares) {
      Mixture<System, Dim, Real> found{&means[subcell * count]};
      for (int side = 0; side < 2 * Dim; ++side) {
        const int step = side % 2 == 0 ? -1 : 1;
        if (const int along = index_along(side / 2, subcell, per_edge) + step;
            0 <= along && along < per_edge) {
          const int other = subcell + step * power(per_edge, side / 2);
          found.neighbours[side] = {&means[other * count], with_shares ? shares_[other] : 0};
        }
      }
      return found;
    };
    for (int sweep = 0; sweep < mixing_sweeps; ++sweep) {
      for (int k = 0; k < std::ssize(shares_); ++k) {
        const bool is_spoilt = needs_mixing(system, read_mean<System>(means.data(), k)) &&
                               !needs_mixing(system, read_mean<System>(before, k));
        shares_[k] = is_spoilt ? mixture(k, false).least_share(system) : 0;
      }
      if (*std::max_element(shares_.begin(), shares_.end()) == 0) {
        return;
      }
      mixed_.resize(means.size());
      for (int k = 0; k < std::ssize(shares_); ++k) {
        write_mean(mixture(k, true).mixed(shares_[k]), mixed_.data(), k);
      }
      means.swap(mixed_);
    }
  }

 private:
  std::vector<Real> shares_;
  std::vector<Real> mixed_;
};

}  // namespace aderz4::detail
