// The finite-volume step of any set of equal patches: the limiter's troubled cells, or the tiles of
// a whole mesh.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/finite_volumes/halo.hpp>
#include <aderz4/scheme/finite_volumes/patch_workspace.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Real>
struct Patch {
  /// Fluxes by side and line, per area and time.
  using Fluxes = std::array<std::vector<std::array<Real, VariableSets<System>::with_flux.size()>>,
                            std::size_t{2} * Dim>;

  Halo<System, Dim, Real> halo;
  std::vector<Real> tape{};
  /// After a step: the new means, what leaves the cells outside, and if asked for those inside.
  std::vector<Real> means{};
  Fluxes outer_terms{};
  Fluxes inner_terms{};
  bool needs_inner_terms = false;
};

/// Moves the means of patches into the lanes of a kernel, and the results back.
template <class System, int Dim, class Batch>
class PatchStepper {
  using Kernel = PatchWorkspace<System, Dim, Batch>;
  using Sets = VariableSets<System>;
  using Real = aderz4::RealOf<Batch>;
  static constexpr int width = lanes<Batch>;

 public:
  using Patch = detail::Patch<System, Dim, Real>;
  using Surroundings = typename Halo<System, Dim, Real>::Surroundings;

  /// The means that a step starts from, and those of any equilibrium.
  struct Input {
    const MeansByCell<Real>& now;
    const MeansByCell<Real>& balanced;
  };

  PatchStepper(const PatchKernels<System, Dim, Batch>& scheme, const Index<Dim>& size, int threads)
      : scheme_(scheme),
        shape_(size, scheme.order),
        offsets_(shape_.within(scheme.order)),
        kernels_(threads) {}

  const PatchShape<Dim>& shape() const { return shape_; }

  Patch make_patch(const Surroundings& around, const Index<Dim>& origin) const {
    return {{around, offsets_, origin, shape_.halo()}};
  }

  void advance(const Surroundings& around, const Input& input, std::span<Patch* const> patches,
               Real time, Real dt) {
    if (around.equilibrium != nullptr) {
      std::vector<Patch*> fresh;
      std::copy_if(patches.begin(), patches.end(), std::back_inserter(fresh),
                   [](const Patch* patch) { return patch->tape.empty(); });
      for_each_batch(around, fresh, [&](Kernel& kernel, std::span<Patch* const> batch) {
        for (Patch* patch : batch) {
          patch->halo.fill_averages(input.balanced, /*of_equilibrium=*/true);
        }
        gather(kernel, input, batch, /*on_equilibrium=*/true);
        run(kernel, around, batch, 0);
      });
    }
    for_each_batch(around, patches, [&](Kernel& kernel, std::span<Patch* const> batch) {
      for (Patch* patch : batch) {
        patch->halo.fill_boundary_cells(around, time, input.now, input.balanced);
      }
      gather(kernel, input, batch, /*on_equilibrium=*/false);
      run(kernel, around, batch, dt);
      scatter(kernel, input.now, batch, dt);
    });
  }

 private:
  void for_each_batch(const Surroundings& around, std::span<Patch* const> patches,
                      FunctionRef<void(Kernel&, std::span<Patch* const>)> body) {
    const int batches = divide_rounding_up(static_cast<int>(patches.size()), width);
    const int threads = min(static_cast<int>(kernels_.size()), batches);
    parallel_for(max(threads, 1), threads, [&](int thread) {
      if (!kernels_[thread]) {
        kernels_[thread] = scheme_.make(shape_, around.equilibrium != nullptr);
      }
      for (int b = thread; b < batches; b += threads) {
        const auto rest = patches.subspan(std::size_t{width} * b);
        body(*kernels_[thread], rest.first(min<std::size_t>(width, rest.size())));
      }
    });
  }

  /// Puts one patch in each lane. Lanes past the last patch repeat it.
  ADERZ4_KERNEL void gather(Kernel& kernel, const Input& input, std::span<Patch* const> batch,
                            bool on_equilibrium) {
    const bool is_balanced = !kernel.equilibrium.empty();
    for (std::size_t k = 0; k < offsets_.size(); ++k) {
      std::array<const Real*, width> state;
      std::array<const Real*, width> equilibrium;
      for (int lane = 0; lane < width; ++lane) {
        const auto& halo = batch[min<std::size_t>(lane, batch.size() - 1)]->halo;
        equilibrium[lane] =
            is_balanced ? halo.equilibrium(halo.sources()[k], input.balanced) : nullptr;
        state[lane] = on_equilibrium ? equilibrium[lane] : halo.state(halo.sources()[k], input.now);
      }
      const int at = shape_.padded_number(offsets_[k]);
      for (int v = 0; v < Sets::count; ++v) {
        kernel.deviation[at][v] = batch_of<Batch>([&](int lane) { return state[lane][v]; });
      }
      for (int v = 0; is_balanced && v < Sets::count; ++v) {
        kernel.equilibrium[at][v] = batch_of<Batch>([&](int lane) { return equilibrium[lane][v]; });
        kernel.deviation[at][v] -= kernel.equilibrium[at][v];
      }
    }
  }

  static void run(Kernel& kernel, const Surroundings& around, std::span<Patch* const> batch,
                  Real dt) {
    VolumeStep<System, Dim, Batch> step{around.system, {}, dt, {}};
    for (int d = 0; d < Dim; ++d) {
      step.inverse_width[d] = 1 / around.grid.width(d);
    }
    std::array<std::vector<Real>*, width> tapes{};
    if (around.equilibrium != nullptr) {
      std::transform(batch.begin(), batch.end(), tapes.begin(), [](Patch* p) { return &p->tape; });
      step.tapes = Tapes<Batch>(std::span(tapes.data(), batch.size()));
    }
    kernel.advance(step);
  }

  void scatter(const Kernel& kernel, const MeansByCell<Real>& now, std::span<Patch* const> batch,
               Real dt) const {
    for (Patch* patch : batch) {
      patch->means.resize(kernel.rates.size() * Sets::count);
    }
    for (std::size_t k = 0, number = 0; k < offsets_.size(); ++k) {
      if (shape_.distance(offsets_[k]) == 0) {
        for (std::size_t lane = 0; lane < batch.size(); ++lane) {
          Patch& patch = *batch[lane];
          Real* mean = &patch.means[number * Sets::count];
          std::copy_n(patch.halo.state(patch.halo.sources()[k], now), Sets::count, mean);
          for (const int v : Sets::evolved) {
            mean[v] += dt * lane_of(kernel.rates[number][v], lane);
          }
        }
        ++number;
      }
    }
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      take_lane(kernel.outer_terms, lane, batch[lane]->outer_terms);
      if (batch[lane]->needs_inner_terms) {
        take_lane(kernel.inner_terms, lane, batch[lane]->inner_terms);
      }
    }
  }

  static void take_lane(const auto& terms, std::size_t lane, typename Patch::Fluxes& fluxes) {
    for (int side = 0; side < 2 * Dim; ++side) {
      fluxes[side].resize(terms[side].size());
      for (std::size_t line = 0; line < terms[side].size(); ++line) {
        for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
          fluxes[side][line][k] = lane_of(terms[side][line][Sets::with_flux[k]], lane);
        }
      }
    }
  }

  PatchKernels<System, Dim, Batch> scheme_;
  PatchShape<Dim> shape_;
  std::vector<Index<Dim>> offsets_;
  std::vector<std::unique_ptr<Kernel>> kernels_;  // by thread, made when first needed
};

}  // namespace aderz4::detail
