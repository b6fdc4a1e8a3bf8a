// One finite-volume step of a patch. Each SIMD lane holds a patch of its own, so a cell's
// neighbours need no shuffles, and no result depends on which patches share a batch.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/grids.hpp>
#include <aderz4/scheme/finite_volumes/cell_predictor.hpp>
#include <aderz4/scheme/finite_volumes/hydrostatic.hpp>
#include <aderz4/scheme/finite_volumes/patch_shape.hpp>
#include <aderz4/scheme/finite_volumes/patch_workspace.hpp>
#include <aderz4/scheme/finite_volumes/splitting.hpp>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Batch, class Scheme, class RiemannSolver, Part Which>
class PatchKernel final : public PatchWorkspace<System, Dim, Batch> {
  using Workspace = PatchWorkspace<System, Dim, Batch>;
  using Workspace::input, Workspace::rates, Workspace::leaving;
  using Physics =
      VolumePhysics<System, Dim, Batch, Which, in_primitives<System, Scheme::order, Which>>;
  using Sets = VolumeSets<System, Which>;
  using Chunk = StateOf<System, Batch>;
  using Step = VolumeStep<System, Dim, Batch>;
  using Predictor = CellPredictor<System, Dim, Batch, Scheme, Which>;
  static constexpr int face_points = Predictor::face_points;

 public:
  PatchKernel(const PatchShape<Dim>& shape, bool balanced)
      : Workspace(shape, balanced),
        shape_(shape),
        predicted_(shape.within(1)),
        grid_(shape, balanced),
        densities_(balanced && Physics::has_primitives ? shape.cell_count() : 0),
        residuals_(densities_.size()) {
    for (int d = 0, lines = 1; d < Dim; lines *= shape.size()[d++]) {
      waiting_[d].resize(lines);
    }
  }

  static std::unique_ptr<Workspace> make(const PatchShape<Dim>& shape, bool balanced) {
    return std::make_unique<PatchKernel>(shape, balanced);
  }

  void advance(Step& step) override {
    grid_.load(step, input);
    for (const Index<Dim>& index : predicted_) {
      const int at = shape_.padded_number(index);
      predictor_.predict(step, grid_, at, input.states[at]);
      if (shape_.distance(index) == 0) {
        integrate_volume(step, shape_.number(index));
      }
      for (int d = 0; d < Dim; ++d) {
        if (shape_.distance(index) == shape_.distance(index, d)) {
          pass_along(step, index, d);
        }
      }
    }
    if (step.tapes.in_use()) {
      balance(step.tapes);
    }
  }

 private:
  using Trace = std::array<Chunk, face_points>;

  static constexpr auto face_weights = [] {
    Row<Wide> weights{};
    for (int point = 0; point < face_points; ++point) {
      weights[point] = Expansion<Dim, Scheme::order>::face_weight(point);
    }
    return rounded<aderz4::RealOf<Batch>>(weights);
  }();

  void integrate_volume(const Step& step, int cell) {
    predictor_.integrate_volume(step, input.ahead[cell], rates[cell]);
    if constexpr (Physics::has_primitives) {
      if (step.tapes.in_use()) {
        densities_[cell] = predictor_.midway(Sets::density);
      }
      if (step.tapes.recording()) {
        residuals_[cell] = rates[cell];
      }
    }
  }

  /// Subtracts the equilibrium's rates, or records them.
  void balance(Tapes<Batch>& tapes) {
    if constexpr (Physics::has_primitives) {
      if (tapes.recording()) {
        for (const Index<Dim>& index : shape_.within(0)) {
          const int cell = shape_.number(index);
          keep_support<System>(densities_[cell], grid_.densest_around(shape_.padded_number(index)),
                               residuals_[cell]);
        }
      }
    }
    for (std::size_t cell = 0; cell < rates.size(); ++cell) {
      tapes.cancel(rates[cell], Sets::updated);
      if constexpr (Physics::has_primitives) {
        scale_support<System>(tapes, densities_[cell], residuals_[cell], rates[cell]);
      }
    }
    tapes.finish();
  }

  /// Solves the face below the cell just predicted, and keeps its upper trace for the next.
  void pass_along(Step& step, const Index<Dim>& above, int d) {
    const int line = shape_.number(above, d);
    Trace& waiting = waiting_[d][line % waiting_[d].size()];
    if (above[d] >= 0) {
      Chunk* lower_trace = predictor_.trace(2 * d);
      [[maybe_unused]] std::array<Batch, 2> densities;
      if constexpr (Sets::density >= 0) {
        for (int point = 0; point < face_points && step.tapes.in_use(); ++point) {
          level_traces<System, Physics::has_primitives>(
              step.tapes, grid_.balanced_densities(shape_.padded_number(above), d), waiting[point],
              lower_trace[point]);
        }
        densities = {waiting[0][Sets::density], (*lower_trace)[Sets::density]};
      }
      auto& [of_below, of_above] = terms_;
      Physics::template solve_face<RiemannSolver>(
          step.system, d,
          {waiting.data(), lower_trace, &of_below, &of_above,
           std::span(face_weights).first(face_points)});
      if (step.tapes.recording() && !residuals_.empty()) {
        auto copies = terms_;
        subtract_face(step, above, d, copies[0], copies[1], residuals_);
      }
      // Fluxes are balanced face by face, so that they stay conservative with other cells'.
      if constexpr (Sets::density < 0) {
        step.tapes.cancel(of_below, Sets::with_flux);
        step.tapes.cancel(of_above, Sets::with_flux);
      } else if (step.tapes.in_use()) {
        cancel_flow<System>(step.tapes, densities, of_below, of_above);
      }
      if (above[d] == 0 || above[d] == shape_.size()[d] || step.keeps_inner_fluxes) {
        keep(of_below, added(above, offset_to<Dim>(2 * d)), 2 * d + 1);
        keep(of_above, above, 2 * d);
      }
      subtract_face(step, above, d, of_below, of_above, rates);
    }
    for (int point = 0; point < face_points && above[d] < shape_.size()[d]; ++point) {
      Physics::template copy<Sets::on_faces>(predictor_.trace(2 * d + 1)[point], waiting[point]);
    }
  }

  void keep(const Chunk& terms, const Index<Dim>& cell, int side) {
    auto& fluxes = leaving[shape_.side_number(cell, side)];
    for (std::size_t k = 0; k < fluxes.size(); ++k) {
      fluxes[k] = terms[Sets::with_flux[k]];
    }
  }

  /// Takes the terms of a face from the `totals` of those of its cells that lie in the patch.
  void subtract_face(const Step& step, const Index<Dim>& above, int d, Chunk& of_below,
                     Chunk& of_above, std::vector<Chunk>& totals) {
    if (above[d] > 0) {
      subtract(step, added(above, offset_to<Dim>(2 * d)), 2 * d + 1, of_below, totals);
    }
    if (above[d] < shape_.size()[d]) {
      subtract(step, above, 2 * d, of_above, totals);
    }
  }

  ADERZ4_KERNEL void subtract(const Step& step, const Index<Dim>& cell, int side, Chunk& terms,
                              std::vector<Chunk>& totals) {
    if constexpr (HasRings<System>) {
      const auto& states = input.states[shape_.padded_number(cell)];
      const auto x = batch_of<Batch>([&](int lane) { return states[lane][System::varpi]; });
      unroll<Sets::with_flux.size()>([&](int k) {
        const int v = Sets::with_flux[k];
        terms[v] *= ring_lever<System>(v, side, x, 1 / step.inverse_width[0]);
      });
    }
    Chunk& rate = totals[shape_.number(cell)];
    for (const int v : Sets::updated) {
      rate[v] -= step.inverse_width[side / 2] * terms[v];
    }
  }

  PatchShape<Dim> shape_;
  std::vector<Index<Dim>> predicted_;
  typename Predictor::Grid grid_;
  Predictor predictor_;
  std::array<Chunk, 2> terms_{};  // of the cells below and above the latest face
  // The arguments of `scale_support`, by cell.
  std::vector<Batch> densities_;
  std::vector<Chunk> residuals_;
  std::array<std::vector<Trace>, Dim> waiting_;  // by direction and line
};

/// All that is compiled for one finite-volume scheme.
template <class System, int Dim, class Batch, class Scheme, class RiemannSolver>
PatchKernels<System, Dim, Batch> patch_kernels() {
  PatchKernels<System, Dim, Batch> kernels{
      Scheme::order,
      {&PatchKernel<System, Dim, Batch, Scheme, RiemannSolver, Part::whole>::make},
      {Scheme::order, &split_mean<Scheme, Dim, Batch>},
      {2, &split_mean<TVD<MC>, Dim, Batch>}};
  if constexpr (HasMatterPart<System>) {
    kernels.make.back() =
        &PatchKernel<System, Dim, Batch, Scheme, RiemannSolver, Part::matter>::make;
  }
  return kernels;
}

}  // namespace aderz4::detail
