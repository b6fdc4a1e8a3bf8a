// What keeps the polynomial of a fluid's primitives sound where the flow is not resolved.
#pragma once

#include <aderz4/scheme/finite_volumes/patch_grid.hpp>
#include <aderz4/systems/space.hpp>

#include <array>
#include <limits>

namespace aderz4::detail {

/// It serves one cell at a time. For a system without primitives it does nothing.
template <class System, int Dim, class Batch, int Order, Part Which>
class PrimitiveGuards {
  using Grid = PatchGrid<System, Dim, Batch, Order, Which>;
  using Sets = VolumeSets<System, Which>;
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Terms = Expansion<Dim, Order>;
  using Polynomial = std::array<Chunk, Terms::terms>;

 public:
  /// Completes the reconstruction of the cell with the padded number `at`.
  void apply([[maybe_unused]] const Grid& grid, [[maybe_unused]] int at,
             [[maybe_unused]] Polynomial& terms) {
    if constexpr (in_primitives<System, Order, Which>) {
      calm_ = calm_at(grid, at);
      if constexpr (Grid::has_corrections) {
        correct_primitives(grid, at, terms);
      }
      // With its full slopes, a slow shock leaves ripples of some percent behind it.
      for (const int v : Sets::with_flux) {
        scale_variation(terms, v, Batch((2 + 3 * calm_) / 5));
      }
      bound_primitives(grid, at, terms);
    }
  }

  /// At a strong shock, only the term in τ itself is left. This scales one of the others.
  ADERZ4_INLINE void calm_down([[maybe_unused]] Chunk& term) const {
    if constexpr (Grid::has_corrections) {
      for (const int v : Sets::with_flux) {
        term[v] *= calm_;
      }
    }
  }

  /// Where a front moves on, the polynomial in time runs through 0 behind it. The contact would
  /// then lose its pressure, so no extensive primitive falls below half of the least mean around.
  ADERZ4_INLINE void keep_positive([[maybe_unused]] Chunk& w) const {
    if constexpr (in_primitives<System, Order, Which>) {
      for (const int v : Sets::extensive) {
        w[v] = max(w[v], least_[v]);
      }
    }
  }

 private:
  /// Primitives are a density, three velocities, the pressure in this place, and scalars.
  static constexpr int pressure = 4;
  static constexpr int radius = min(Order - 1, 2);

  /// 1, but 0 at a strong shock: where the pressure changes eightfold within a stencil, and the
  /// flow converges by half the speed of sound.
  ADERZ4_KERNEL static Batch calm_at(const Grid& grid, int at) {
    const auto p = grid.totals_around(at, Sets::with_flux[pressure]);
    const Batch rho = grid.totals_around(at, Sets::density)(0, 0);
    Batch shock(0);
    unroll<Dim>([&](int d) {
      const auto u = grid.totals_around(at, Sets::with_flux[1 + axis_of<System>(d)]);
      Batch lowest = p(d, 0);
      Batch highest = lowest + std::numeric_limits<Real>::min();
      for (const int i : {-radius, -1, 1, radius}) {
        lowest = min(lowest, p(d, i));
        highest = max(highest, p(d, i));
      }
      const Batch inflow = max(Batch(u(d, -radius) - u(d, radius)), Batch(0));
      const Batch squeeze =
          min(Batch(4 * inflow * inflow * (rho + 4 * highest)), highest) / highest;
      shock = max(shock, Batch(squeeze * min(Batch(2 - 8 * lowest / highest), Batch(1))));
    });
    return 1 - shock;
  }

  /// 1, but 0 at a surface: where the density changes a hundredfold within a stencil.
  ADERZ4_INLINE static Batch depth_at(const Grid& grid, int at) {
    const auto rho = grid.totals_around(at, Sets::density);
    Batch lowest = rho(0, 0);
    Batch highest = lowest + std::numeric_limits<Real>::min();
    unroll<Dim>([&](int d) {
      for (const int i : {-2, -1, 1, 2}) {
        lowest = min(lowest, rho(d, i));
        highest = max(highest, rho(d, i));
      }
    });
    return max(Batch(100 * lowest / highest - 1), Batch(0));
  }

  /// Adds the corrections of the primitives. At a strong shock, both they and the polynomial would
  /// ring, so there it gives way to MC's slopes. So it does at the surface of an equilibrium, where
  /// it would let a small kick grow.
  ADERZ4_KERNEL void correct_primitives(const Grid& grid, int at, Polynomial& terms) {
    const Batch calm = grid.equilibrium.empty() ? calm_ : min(calm_, depth_at(grid, at));
    for (int n = 0; n < std::ssize(Sets::with_flux); ++n) {
      const int v = Sets::with_flux[n];
      const auto correction = grid.around(grid.matter, at, n);
      terms[0][v] += calm * correction(0, 0);
      unroll<Dim>([&](int d) { terms[Terms::slope(d)][v] += slope_of(correction, d); });
      if (any(calm < Batch(1))) {
        scale_variation(terms, v, calm);
        unroll<Dim>([&](int d) {
          terms[Terms::slope(d)][v] = multiply_add(
              Batch(1 - calm), slope_of(grid.totals_around(at, v), d), terms[Terms::slope(d)][v]);
        });
      }
    }
  }

  ADERZ4_INLINE static Batch slope_of(const auto& mean, int d) {
    return MC::slope<Batch>(mean(d, 0) - mean(d, -1), mean(d, 1) - mean(d, 0));
  }

  /// Scales each extensive primitive to lie between 0 and twice its mean, at the centres of the
  /// faces, and each scalar likewise toward 0 and 1. The intensive primitives flatten as the
  /// density nears its bounds: most of the mass may then leave in one step, and the rest would be
  /// left with all of their variation.
  ADERZ4_KERNEL void bound_primitives(const Grid& grid, int at, Polynomial& terms) {
    const Batch r = min(bound(terms, Sets::density, terms[0][Sets::density]), Batch(1));
    const Batch evenness = 1 - r * r * (Order == 2 ? Batch(1) : Batch(1 - calm_ + calm_ * r * r));
    for (int n = 1; n < std::ssize(Sets::with_flux); ++n) {
      const int v = Sets::with_flux[n];
      if (Sets::is_extensive(v)) {
        bound(terms, v, terms[0][v]);
        continue;
      }
      if (n > pressure) {
        bound(terms, v, min(terms[0][v], Batch(1 - terms[0][v])));
      }
      scale_variation(terms, v, evenness);
    }
    for (const int v : Sets::extensive) {
      const auto mean = grid.totals_around(at, v);
      Batch lowest = mean(0, 0);
      unroll<Dim>([&](int d) { lowest = min(lowest, min(mean(d, -1), mean(d, 1))); });
      least_[v] = lowest / 2;
    }
  }

  /// Keeps a variable within `room` of its mean at the centres of the faces. It gives the multiple
  /// of that which it had reached.
  ADERZ4_INLINE static Batch bound(Polynomial& terms, int v, const Batch& room) {
    Batch reach(0);
    unroll<2 * Dim>([&](auto side) {
      constexpr int number = decltype(side)::value;
      constexpr auto row = Terms::value_at(Terms::along(number / 2, number % 2 - 0.5));
      Batch excess = constant<Batch>(-0.0);
      for (int p = 1; p <= (Order == 4 ? 4 : Order - 1); ++p) {
        const int k = Terms::place(0, number / 2, p);
        excess += constant<Batch>(row[k]) * terms[k][v];
      }
      reach = max(reach, abs(excess));
    });
    const Batch multiple = reach / max(room, Batch(std::numeric_limits<Real>::min()));
    scale_variation(terms, v, select(multiple > Batch(1), Batch(1 / multiple), Batch(1)));
    return multiple;
  }

  ADERZ4_INLINE static void scale_variation(Polynomial& terms, int v, const Batch& share) {
    unroll<Terms::space_terms - 1>([&](int k) { terms[k + 1][v] *= share; });
  }

  Chunk least_{};
  Batch calm_ = Batch(1);
};

}  // namespace aderz4::detail
