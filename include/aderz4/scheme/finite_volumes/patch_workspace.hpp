// What goes into a finite-volume kernel and what comes out, whatever its scheme.
#pragma once

#include <aderz4/core/interface.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/scheme/finite_volumes/patch_shape.hpp>
#include <aderz4/scheme/finite_volumes/tape.hpp>
#include <aderz4/scheme/finite_volumes/volume_physics.hpp>

#include <array>
#include <memory>
#include <vector>

namespace aderz4::detail {

/// What all cells of a step share.
template <class System, int Dim, class Batch>
struct VolumeStep {
  using Real = aderz4::RealOf<Batch>;

  Tapes<Batch> tapes;
  const System& system;
  std::array<Real, Dim> inverse_width;
  Real dt;
  bool keeps_inner_fluxes = false;  ///< those on the patch's own sides are always kept
};

/// A thread's memory for one patch in each SIMD lane.
template <class System, int Dim, class Batch>
class PatchWorkspace : public Interface {
  using Chunk = StateOf<System, Batch>;

 public:
  /// Where the means lie: those at the start and an equilibrium's by padded number, and for
  /// Part::matter those that DG has reached, by the number in the patch.
  struct Input {
    std::vector<LanePointers<Batch>> states;
    std::vector<LanePointers<Batch>> balanced;
    std::vector<LanePointers<Batch>> ahead;
  };

  Input input;
  /// The output: each cell's mean rate, and at `PatchShape::side_number` the fluxes that leave a
  /// cell.
  std::vector<Chunk> rates;
  std::vector<std::array<Batch, VariableSets<System>::with_flux.size()>> leaving;

  PatchWorkspace(const PatchShape<Dim>& shape, bool balanced)
      : input{std::vector<LanePointers<Batch>>(shape.padded_count()),
              std::vector<LanePointers<Batch>>(balanced ? shape.padded_count() : 0),
              std::vector<LanePointers<Batch>>(shape.cell_count())},
        rates(shape.cell_count()),
        leaving(shape.side_count()) {}

  /// Works the output out from the input.
  virtual void advance(VolumeStep<System, Dim, Batch>& step) = 0;
};

/// Sets the means of a cell's children, one state after the other, from those of the cells around
/// it. These lie in a cube of five along each edge, as far as the `order` reads them.
template <class Real>
struct Splitter {
  int order = 0;
  void (*run)(const Real* const* around, int variables, int factor, Real* children) = nullptr;

  int radius() const { return min(order - 1, 2); }
};

/// A finite-volume scheme as a value.
template <class System, int Dim, class Batch>
struct PatchKernels {
  using Make = std::unique_ptr<PatchWorkspace<System, Dim, Batch>> (*)(const PatchShape<Dim>& shape,
                                                                       bool balanced);
  int order = 0;
  std::array<Make, 2> make{};  ///< by Part
  Splitter<aderz4::RealOf<Batch>> splitter{};
  Splitter<aderz4::RealOf<Batch>> linear_splitter{};

  /// The three subcells of degree 1 leave no room for a wide stencil.
  auto splitter_for(int per_edge) const { return per_edge == 3 ? linear_splitter : splitter; }
};

}  // namespace aderz4::detail
