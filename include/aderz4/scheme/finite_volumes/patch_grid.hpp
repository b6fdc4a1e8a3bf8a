// The means in and around one patch in each SIMD lane, as a reconstruction reads them.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/scheme/finite_volumes/patch_workspace.hpp>
#include <aderz4/scheme/finite_volumes/reconstructions.hpp>
#include <aderz4/scheme/finite_volumes/volume_physics.hpp>

#include <array>
#include <vector>

namespace aderz4::detail {

/// All lists are by padded number. With an equilibrium, that and the deviation lie apart.
template <class System, int Dim, class Batch, int Order, Part Which>
class PatchGrid {
  using Physics = VolumePhysics<System, Dim, Batch, Which, in_primitives<System, Order, Which>>;
  using Sets = VolumeSets<System, Which>;
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Step = VolumeStep<System, Dim, Batch>;
  using Input = typename PatchWorkspace<System, Dim, Batch>::Input;

 public:
  /// Slope variables have means that are right to second order only, and no equilibrium.
  static constexpr bool has_slope_variables =
      Order == 2 && !Physics::has_primitives && requires(const System system, Chunk u) {
    system.slope_variables(u);
  };
  static constexpr bool has_corrections = Order > 2 && Physics::has_primitives;

  using Values = std::array<Batch, Sets::on_faces.size()>;
  using InnerValues = std::array<Batch, Sets::inner.size()>;
  using Matter = typename Physics::Matter;

  std::vector<Values> equilibrium;
  std::vector<Values> deviation;
  /// The variables that only sources read. At order 2, a cell reads its own straight from the
  /// input.
  std::vector<InnerValues> inner;
  /// The slope variables, or the corrections: the means of the primitives, less the primitives of
  /// the means.
  std::vector<Matter> matter;

  PatchGrid(const PatchShape<Dim>& shape, bool balanced)
      : equilibrium(balanced ? shape.padded_count() : 0),
        deviation(shape.padded_count()),
        inner(Order > 2 ? shape.padded_count() : 0),
        matter(has_slope_variables || has_corrections ? shape.padded_count() : 0),
        strides_(shape.strides()) {
    for (const Index<Dim>& index : shape.read_by(Order)) {
      read_.push_back(shape.padded_number(index));
    }
    for (const Index<Dim>& index : shape.within(2)) {
      corrected_.push_back(shape.padded_number(index));
    }
  }

  void load(Step& step, const Input& input) {
    for (const int at : read_) {
      load_cell(step, input, at);
    }
    if constexpr (has_corrections) {
      for (const int at : corrected_) {
        correct(step.system, input, at);
      }
    }
  }

  /// The means of the k-th value around a place.
  template <class Entry>
  ADERZ4_INLINE auto around(const std::vector<Entry>& values, int at, int k) const {
    return means_around<Dim>(
        [centre = &values[at], strides = strides_, k](const Index<Dim>& offset) {
          int step = 0;
          for (int d = 0; d < Dim; ++d) {
            step += offset[d] * strides[d];
          }
          return centre[step][k];
        });
  }

  /// The same for a variable, with any equilibrium added to its deviation.
  ADERZ4_INLINE auto totals_around(int at, int variable) const {
    return means_around<Dim>([this, at, k = place_on_faces[variable]](const Index<Dim>& offset) {
      const Batch own = around(deviation, at, k).at(offset);
      return equilibrium.empty() ? own : Batch(around(equilibrium, at, k).at(offset) + own);
    });
  }

  /// The equilibrium's densities below a place along a direction, and in it.
  ADERZ4_INLINE std::array<Batch, 2> balanced_densities(int at, int direction) const {
    constexpr int k = place_on_faces[Sets::density];
    return {equilibrium[at - strides_[direction]][k], equilibrium[at][k]};
  }

  /// The equilibrium's largest density in a place and next to it.
  ADERZ4_INLINE Batch densest_around(int at) const {
    const auto density = around(equilibrium, at, place_on_faces[Sets::density]);
    Batch densest = density(0, 0);
    unroll<Dim>([&](int d) { densest = max(densest, max(density(d, -1), density(d, 1))); });
    return densest;
  }

 private:
  static constexpr auto place_on_faces = [] {
    std::array<int, Sets::count> places{};
    for (int k = 0; k < std::ssize(Sets::on_faces); ++k) {
      places[Sets::on_faces[k]] = k;
    }
    return places;
  }();

  ADERZ4_INLINE static void spread(const Values& values, Chunk& u) {
    unroll<Sets::on_faces.size()>([&](int k) { u[Sets::on_faces[k]] = values[k]; });
  }

  ADERZ4_KERNEL void load_cell(Step& step, const Input& input, int at) {
    Values& own = deviation[at];
    load_lanes<Sets::on_faces>(input.states[at], own);
    if constexpr (Order > 2) {
      load_lanes<Sets::inner>(input.states[at], inner[at]);
    }
    if constexpr (Physics::has_primitives) {
      spread(own, state_);
      Physics::to_primitives(step.system, state_);
      unroll<Sets::on_faces.size()>([&](int k) { own[k] = state_[Sets::on_faces[k]]; });
    } else if constexpr (has_slope_variables) {
      if (equilibrium.empty()) {
        spread(own, state_);
        matter[at] = step.system.slope_variables(state_);
      }
    }
    if (!equilibrium.empty()) {
      Values& balanced = equilibrium[at];
      load_lanes<Sets::on_faces>(input.balanced[at], balanced);
      for (std::size_t k = 0; k < own.size(); ++k) {
        if (Physics::has_primitives && Sets::has_flux(Sets::on_faces[k])) {
          balanced[k] = step.tapes.of_equilibrium(own[k]);
        }
        own[k] -= balanced[k];
      }
    }
  }

  /// A linear w with slopes s_d has the mean state u(w) + Σ_d u''(s_d, s_d)/24. So the mean of the
  /// primitives is that of the mean state less this sum, but for terms of fourth order.
  ADERZ4_KERNEL void correct(const System& system, const Input& input, int at) {
    const auto total = [&](int place, int k) -> Batch {
      return equilibrium.empty() ? deviation[place][k]
                                 : equilibrium[place][k] + deviation[place][k];
    };
    Values centre;
    load_lanes<Sets::on_faces>(input.states[at], centre);
    spread(centre, state_);
    unroll<Sets::on_faces.size()>([&](int k) { centre[k] = total(at, k); });
    spread(centre, sides_[0]);
    Physics::add_conserved(system, sides_[0], Real(Dim) / 3, state_);
    for (const int stride : strides_) {
      for (std::size_t k = 0; k < centre.size(); ++k) {
        const Batch half =
            MC::slope<Batch>(centre[k] - total(at - stride, k), total(at + stride, k) - centre[k]) /
            2;
        sides_[0][Sets::on_faces[k]] = centre[k] - half;
        sides_[1][Sets::on_faces[k]] = centre[k] + half;
      }
      for (const Chunk& side : sides_) {
        Physics::add_conserved(system, side, Real(-1) / 6, state_);
      }
    }
    Physics::to_primitives(system, state_);
    spread(centre, sides_[0]);
    unroll<Sets::with_flux.size()>(
        [&](int k) { matter[at][k] = state_[Sets::with_flux[k]] - sides_[0][Sets::with_flux[k]]; });
  }

  Index<Dim> strides_;
  std::vector<int> read_;
  std::vector<int> corrected_;
  Chunk state_{};
  std::array<Chunk, 2> sides_{};
};

}  // namespace aderz4::detail
