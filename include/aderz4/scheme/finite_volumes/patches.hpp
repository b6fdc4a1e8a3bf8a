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
  /// What leaves a cell through one side, per area and time.
  using Fluxes = std::array<Real, VariableSets<System>::with_flux.size()>;

  Halo<System, Dim, Real> halo;
  /// The sides whose fluxes are wanted, by PatchShape::side_number.
  std::vector<int> taps{};
  std::array<std::vector<Real>, 2> tapes{};  ///< by Part
  /// After a step: the new means, and the fluxes of the taps. For Part::matter, the means must hold
  /// the new spacetime before it.
  std::vector<Real> means{};
  std::vector<Fluxes> fluxes{};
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

  /// One step, from the means that the cells have at its start and those of any equilibrium.
  struct Step {
    const Surroundings& around;
    const MeansByCell<Real>& now;
    const MeansByCell<Real>& balanced;
    Real time;
    Real dt;
    Part part = Part::whole;
  };

  /// With `taps_inside`, taps may lie anywhere in a patch, and not only on its sides.
  PatchStepper(const PatchKernels<System, Dim, Batch>& scheme, const Index<Dim>& size, int threads,
               bool taps_inside = false)
      : scheme_(scheme),
        shape_(size, halo_depth(scheme.order)),
        offsets_(shape_.read_by(scheme.order)),
        taps_inside_(taps_inside),
        kernels_(threads) {}

  const PatchShape<Dim>& shape() const { return shape_; }

  /// The patch at `origin`. If only some `cells` of it matter, any mean will do where they read
  /// none.
  Patch make_patch(const Surroundings& around, const Index<Dim>& origin,
                   std::span<const Index<Dim>> cells = {}) const {
    std::vector<char> is_read(shape_.padded_count(), cells.empty() ? 1 : 0);
    const auto stencil =
        PatchShape<Dim>(uniform_index<Dim>(1), shape_.halo()).read_by(scheme_.order);
    for (const Index<Dim>& cell : cells) {
      for (const Index<Dim>& offset : stencil) {
        is_read[shape_.padded_number(added(cell, offset))] = 1;
      }
    }
    std::vector<Index<Dim>> indices;
    for (const Index<Dim>& offset : offsets_) {
      indices.push_back(
          added(origin, is_read[shape_.padded_number(offset)] != 0 ? offset : cells.front()));
    }
    return {{around, indices}};
  }

  void advance(const Step& step, std::span<Patch* const> patches) {
    const auto part = static_cast<std::size_t>(step.part);
    if (step.around.equilibrium != nullptr) {
      std::vector<Patch*> fresh;
      std::copy_if(patches.begin(), patches.end(), std::back_inserter(fresh),
                   [&](const Patch* patch) { return patch->tapes[part].empty(); });
      for_each_batch(step, fresh, [&](Kernel& kernel, std::span<Patch* const> batch) {
        for (Patch* patch : batch) {
          patch->halo.fill_equilibrium(step.balanced);
        }
        run(kernel, step, batch, /*on_equilibrium=*/true);
      });
    }
    for_each_batch(step, patches, [&](Kernel& kernel, std::span<Patch* const> batch) {
      for (Patch* patch : batch) {
        patch->halo.fill(step.around, step.time, step.now, step.balanced);
        patch->means.resize(kernel.rates.size() * Sets::count);
      }
      run(kernel, step, batch, /*on_equilibrium=*/false);
      scatter(kernel, step, batch);
    });
  }

 private:
  void for_each_batch(const Step& step, std::span<Patch* const> patches,
                      FunctionRef<void(Kernel&, std::span<Patch* const>)> body) {
    const int batches = divide_rounding_up(static_cast<int>(patches.size()), width);
    parallel_by_thread(static_cast<int>(kernels_.size()), batches, [&](int thread, std::size_t b) {
      const auto part = static_cast<std::size_t>(step.part);
      std::unique_ptr<Kernel>& kernel = kernels_[thread][part];
      if (!kernel) {
        kernel = scheme_.make[part](shape_, step.around.equilibrium != nullptr);
      }
      const auto rest = patches.subspan(width * b);
      body(*kernel, rest.first(min<std::size_t>(width, rest.size())));
    });
  }

  /// Points each lane at one patch. Lanes past the last patch repeat it.
  void point_lanes(typename Kernel::Input& input, const Step& step, std::span<Patch* const> batch,
                   bool on_equilibrium) const {
    for (std::size_t k = 0; k < offsets_.size(); ++k) {
      const int at = shape_.padded_number(offsets_[k]);
      const int cell = step.part == Part::matter && shape_.distance(offsets_[k]) == 0
                           ? shape_.number(offsets_[k])
                           : -1;
      for (std::size_t lane = 0; lane < width; ++lane) {
        const Patch& patch = *batch[min(lane, batch.size() - 1)];
        const MeanSource source = patch.halo.sources()[k];
        if (!input.balanced.empty()) {
          input.balanced[at][lane] = patch.halo.equilibrium(source, step.balanced);
        }
        input.states[at][lane] =
            on_equilibrium ? input.balanced[at][lane] : patch.halo.state(source, step.now);
        if (cell >= 0) {
          input.ahead[cell][lane] =
              on_equilibrium ? input.balanced[at][lane] : &patch.means[cell * Sets::count];
        }
      }
    }
  }

  void run(Kernel& kernel, const Step& step, std::span<Patch* const> batch,
           bool on_equilibrium) const {
    point_lanes(kernel.input, step, batch, on_equilibrium);
    VolumeStep<System, Dim, Batch> own{
        {}, step.around.system, {}, on_equilibrium ? 0 : step.dt, taps_inside_};
    for (int d = 0; d < Dim; ++d) {
      own.inverse_width[d] = 1 / step.around.grid.width(d);
    }
    std::array<std::vector<Real>*, width> tapes{};
    if (step.around.equilibrium != nullptr) {
      std::transform(batch.begin(), batch.end(), tapes.begin(), [&](Patch* patch) {
        return &patch->tapes[static_cast<std::size_t>(step.part)];
      });
      own.tapes = Tapes<Batch>(std::span(tapes.data(), batch.size()));
    }
    kernel.advance(own);
  }

  void scatter(const Kernel& kernel, const Step& step, std::span<Patch* const> batch) const {
    const bool is_whole = step.part == Part::whole;
    const auto updated = is_whole ? std::span<const int>(Sets::evolved) : Sets::with_flux;
    int number = 0;
    for_each_in_box(Index<Dim>{}, shape_.size(), [&](const Index<Dim>& index) {
      for (std::size_t lane = 0; lane < batch.size(); ++lane) {
        const Real* before = kernel.input.states[shape_.padded_number(index)][lane];
        Real* mean = &batch[lane]->means[number * Sets::count];
        std::copy_n(before, is_whole && !Sets::frozen.empty() ? Sets::count : 0, mean);
        for (const int v : updated) {
          mean[v] = before[v] + step.dt * lane_of(kernel.rates[number][v], lane);
        }
      }
      ++number;
    });
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      Patch& patch = *batch[lane];
      patch.fluxes.resize(patch.taps.size());
      for (std::size_t tap = 0; tap < patch.taps.size(); ++tap) {
        for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
          patch.fluxes[tap][k] = lane_of(kernel.leaving[patch.taps[tap]][k], lane);
        }
      }
    }
  }

  PatchKernels<System, Dim, Batch> scheme_;
  PatchShape<Dim> shape_;
  std::vector<Index<Dim>> offsets_;
  bool taps_inside_;
  std::vector<std::array<std::unique_ptr<Kernel>, 2>> kernels_;  // by thread and Part, once needed
};

}  // namespace aderz4::detail
