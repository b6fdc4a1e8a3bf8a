// One finite-volume step of a patch. Each SIMD lane holds a patch of its own, so a cell's
// neighbours need no shuffles, and no result depends on which patches share a batch.
#pragma once

#include <aderz4/core/inline.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/scheme/finite_volumes/cell_predictor.hpp>
#include <aderz4/scheme/finite_volumes/hydrostatic.hpp>
#include <aderz4/scheme/finite_volumes/patch_shape.hpp>
#include <aderz4/scheme/finite_volumes/patch_workspace.hpp>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Batch, class Scheme, class RiemannSolver>
class PatchKernel final : public PatchWorkspace<System, Dim, Batch> {
  using Workspace = PatchWorkspace<System, Dim, Batch>;
  using Workspace::equilibrium, Workspace::deviation, Workspace::rates, Workspace::outer_terms,
      Workspace::inner_terms;
  using Physics = Pointwise<System, Dim, Batch>;
  using Sets = VariableSets<System>;
  using Chunk = StateOf<System, Batch>;
  using Step = VolumeStep<System, Dim, Batch>;
  using Predictor = CellPredictor<System, Dim, Batch, Scheme>;
  static constexpr int face_points = Predictor::face_points;

 public:
  PatchKernel(const PatchShape<Dim>& shape, bool balanced)
      : Workspace(shape, balanced),
        shape_(shape),
        predicted_(shape.within(1)),
        slope_variables_(Predictor::has_slope_variables ? shape.padded_count() : 0) {
    for (const Index<Dim>& index : shape.within(Scheme::order)) {
      read_.push_back(shape.padded_number(index));
    }
    for (int d = 0, lines = 1; d < Dim; lines *= shape.size()[d++]) {
      waiting_[d].resize(lines);
    }
  }

  void advance(Step& step) override {
    if constexpr (Predictor::has_slope_variables) {
      if (!step.tapes.in_use()) {
        find_slope_variables(step.system);
      }
    }
    for (const Index<Dim>& index : predicted_) {
      const int at = shape_.padded_number(index);
      predictor_.predict(
          step, {equilibrium.empty() ? nullptr : &equilibrium[at], &deviation[at],
                 slope_variables_.empty() ? nullptr : &slope_variables_[at], shape_.strides()});
      if (shape_.distance(index) == 0) {
        rates[shape_.number(index)] = predictor_.volume_integral(step);
      }
      for (int d = 0; d < Dim; ++d) {
        if (shape_.distance(index) == shape_.distance(index, d)) {
          pass_along(step, index, d);
        }
      }
    }
    for (Chunk& rate : rates) {
      step.tapes.cancel(rate, Sets::evolved);
    }
    step.tapes.finish();
  }

 private:
  using Trace = std::array<Chunk, face_points>;

  ADERZ4_KERNEL void find_slope_variables(const System& system) {
    for (const int at : read_) {
      slope_variables_[at] = system.slope_variables(deviation[at]);
    }
  }

  /// Solves the face below the cell just predicted, and keeps its upper trace for the next.
  void pass_along(Step& step, const Index<Dim>& above, int d) {
    const int line = shape_.number(above, d);
    Trace& waiting = waiting_[d][line % waiting_[d].size()];
    if (above[d] >= 0) {
      Chunk* lower_trace = predictor_.trace(2 * d);
      if constexpr (Sets::density >= 0) {
        for (int point = 0; point < face_points && step.tapes.in_use(); ++point) {
          level_traces<System>(step.tapes, waiting[point], lower_trace[point]);
        }
      }
      solve_face<System, Dim, Batch, RiemannSolver>(step.system, d, waiting.data(), lower_trace,
                                                    face_points);
      Index<Dim> below = above;
      --below[d];
      integrate(waiting.data());
      integrate(lower_trace);
      // Fluxes are balanced face by face, so that they stay conservative with other cells'.
      step.tapes.cancel(waiting[0], Sets::with_flux);
      step.tapes.cancel(*lower_trace, Sets::with_flux);
      if (above[d] == 0) {
        Physics::copy_flux(waiting[0], outer_terms[2 * d][line]);
        Physics::copy_flux(*lower_trace, inner_terms[2 * d][line]);
      } else {
        subtract(step, below, d, waiting[0]);
      }
      if (above[d] == shape_.size()[d]) {
        Physics::copy_flux(waiting[0], inner_terms[2 * d + 1][line]);
        Physics::copy_flux(*lower_trace, outer_terms[2 * d + 1][line]);
      } else {
        subtract(step, above, d, *lower_trace);
      }
    }
    if (above[d] < shape_.size()[d]) {
      std::copy_n(predictor_.trace(2 * d + 1), face_points, waiting.begin());
    }
  }

  /// Leaves the mean over the face's points in the first of them.
  ADERZ4_KERNEL static void integrate(Chunk* terms) {
    using Terms = Expansion<Dim, Scheme::order>;
    if constexpr (face_points > 1) {
      for (const int v : Sets::evolved) {
        Batch later(0);
        unroll<face_points - 1>([&](int point) { later += terms[1 + point][v]; });
        terms[0][v] = constant<Batch>(Terms::face_weight(0)) * terms[0][v] +
                      constant<Batch>(Terms::face_weight(1)) * later;
      }
    }
  }

  ADERZ4_KERNEL void subtract(const Step& step, const Index<Dim>& cell, int d, const Chunk& terms) {
    Chunk& rate = rates[shape_.number(cell)];
    for (const int v : Sets::evolved) {
      rate[v] -= step.inverse_width[d] * terms[v];
    }
  }

  PatchShape<Dim> shape_;
  std::vector<Index<Dim>> predicted_;
  std::vector<int> read_;  // the padded numbers that hold input
  std::vector<typename Predictor::SlopeVariables> slope_variables_;
  Predictor predictor_;
  std::array<std::vector<Trace>, Dim> waiting_;  // by direction and line
};

/// All that is compiled for one finite-volume scheme.
template <class System, int Dim, class Batch, class Scheme, class RiemannSolver>
PatchKernels<System, Dim, Batch> patch_kernels() {
  return {Scheme::order,
          [](const PatchShape<Dim>& shape,
             bool balanced) -> std::unique_ptr<PatchWorkspace<System, Dim, Batch>> {
            return std::make_unique<PatchKernel<System, Dim, Batch, Scheme, RiemannSolver>>(
                shape, balanced);
          }};
}

}  // namespace aderz4::detail
