// What goes into a finite-volume kernel and what comes out, whatever its scheme.
#pragma once

#include <aderz4/core/interface.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/finite_volumes/patch_shape.hpp>
#include <aderz4/scheme/finite_volumes/tape.hpp>
#include <aderz4/systems/system.hpp>

#include <array>
#include <memory>
#include <vector>

namespace aderz4::detail {

/// What all cells of a step share.
template <class System, int Dim, class Batch>
struct VolumeStep {
  using Real = aderz4::RealOf<Batch>;

  const System& system;
  std::array<Real, Dim> inverse_width;
  Real dt;
  Tapes<Batch> tapes;
};

/// A thread's memory for one patch in each SIMD lane.
template <class System, int Dim, class Batch>
class PatchWorkspace : public Interface {
  using Chunk = StateOf<System, Batch>;

 public:
  /// The input, by padded number. Without an equilibrium, the deviation is the state.
  std::vector<Chunk> equilibrium;
  std::vector<Chunk> deviation;
  /// The output: each cell's mean rate, and by side the fluxes that leave the cells just outside
  /// the patch, and just inside it.
  std::vector<Chunk> rates;
  std::array<std::vector<Chunk>, std::size_t{2} * Dim> outer_terms;
  std::array<std::vector<Chunk>, std::size_t{2} * Dim> inner_terms;

  PatchWorkspace(const PatchShape<Dim>& shape, bool balanced)
      : equilibrium(balanced ? shape.padded_count() : 0),
        deviation(shape.padded_count()),
        rates(shape.cell_count()) {
    for (int side = 0; side < 2 * Dim; ++side) {
      outer_terms[side].resize(shape.face_count(side / 2));
    }
    inner_terms = outer_terms;
  }

  /// Works the output out from the input.
  virtual void advance(VolumeStep<System, Dim, Batch>& step) = 0;
};

/// A finite-volume scheme as a value.
template <class System, int Dim, class Batch>
struct PatchKernels {
  /// It is also the halo's depth: the cells next to a patch are predicted too, and reach order − 1
  /// cells further.
  int order = 0;
  std::unique_ptr<PatchWorkspace<System, Dim, Batch>> (*make)(const PatchShape<Dim>& shape,
                                                              bool balanced) = nullptr;
};

}  // namespace aderz4::detail
