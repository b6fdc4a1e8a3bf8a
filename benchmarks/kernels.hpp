// The parts of a DG step, each alone on one group of cells that stays in the cache.
#pragma once

#include <aderz4/scheme/cell_gradients.hpp>
#include <aderz4/scheme/cell_group.hpp>
#include <aderz4/scheme/face_kernel.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/scheme/subcell_projector.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/time_step.hpp>

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "flop_count.hpp"
#include "registry.hpp"

namespace benchmarks {

template <class System, int N, int Dim, class Riemann, class Batch, class Predictor>
class Kernels {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = aderz4::StateOf<System, Batch>;
  using Group = aderz4::detail::CellGroup<System, N, Dim, Batch, Predictor>;
  using Shape = typename Group::Shape;
  using Packed = typename Group::Packed;
  using Faces = aderz4::detail::FaceKernel<System, Dim, Batch, Shape>;
  using Physics = aderz4::detail::Pointwise<System, Dim, Batch>;
  using Sets = typename Faces::Sets;
  using Flops = StepFlops<System, N, Dim, Batch, Predictor>;
  using Self = std::shared_ptr<Kernels>;

 public:
  Kernels(const aderz4::Fields<System, Dim, Real>& fields, double dt, const Flops& flops)
      : system_(fields.system()),
        step_{system_,
              aderz4::detail::inverse_widths<Real>(fields.topology(), 0),
              static_cast<Real>(dt),
              {}},
        flops_(flops) {
    const Real* cell = fields.store().values(0);
    for (int m = 0; m < Group::size; ++m) {
      std::copy_n(cell, cell_size, &cells_[m * cell_size]);
    }
    for (int c = 0; c < Packed::chunks; ++c) {
      for (int v = 0; v < Sets::count; ++v) {
        nodes_[c][v] = aderz4::detail::batch_of<Batch>([&](int lane) {
          return cell[v * Shape::padded_nodes + (c * Shape::width + lane) % Shape::nodes];
        });
      }
    }
    predictor();
    faces();
    gradient_ = gradients_.at(0, nodes_.data(), step_.inverse_width, nothing_ahead_);
  }

  /// Each with its flops, and the numbers that it must read and write, per node.
  static auto list() {
    constexpr double all = Sets::count;
    constexpr double evolved = Sets::evolved.size();
    constexpr bool has_product = aderz4::concepts::HasNonconservativeProduct<System, double>;
    constexpr double slopes = has_product ? Dim * Sets::differentiated.size() : 0;
    std::vector<std::pair<const char*, std::function<Work(const Self&)>>> kernels{
        {"physics",
         [](const Self& s) {
           return work(s, &Kernels::physics, s->flops_.physics.volume, all + slopes + evolved);
         }},
        {"predictor",
         [](const Self& s) {
           return work(s, &Kernels::predictor, s->flops_.predictor(), all + evolved);
         }},
        {"faces",
         [](const Self& s) {
           return work(s, &Kernels::faces, s->flops_.faces(),
                       Shape::times * all + 2.0 * Dim * evolved / (N + 1));
         }},
        {"corrector",
         [](const Self& s) {
           return work(s, &Kernels::corrector, Flops::corrector,
                       2 * evolved * (1 + Dim / (N + 1.0)));
         }},
        {"limiter",
         [](const Self& s) { return work(s, &Kernels::limiter, 0, Sets::inspected.size()); }}};
    if constexpr (has_product) {
      kernels.emplace_back("derivatives", [](const Self& s) {
        return work(s, &Kernels::derivatives, Flops::derivatives, slopes / Dim + slopes);
      });
    }
    if constexpr (requires(const System system, Chunk u) { system.recover(u); }) {
      kernels.emplace_back("recovery",
                           [](const Self& s) { return work(s, &Kernels::recovery, 0, 0); });
    }
    return kernels;
  }

 private:
  static constexpr int cell_size = Sets::count * Shape::padded_nodes;

  /// 0 is not counted.
  static Work work(const Self& self, void (Kernels::*kernel)(), double flops, double numbers) {
    Counters counters{{"nodes", Packed::nodes},
                      {"word", sizeof(Real)},
                      {"flops", flops},
                      {"bytes", numbers * sizeof(Real)}};
    std::erase_if(counters, [](const auto& counter) { return counter.second == 0; });
    return {[self, kernel] { std::invoke(kernel, *self); }, counters};
  }

  void physics() {
    std::array<Chunk*, Dim> fluxes;
    fluxes.fill(&flux_);
    for (const Chunk& u : nodes_) {
      Physics::volume_terms(system_, u, gradient_, rate_, fluxes);
    }
  }

  void derivatives() {
    for (int c = 0; c < Packed::chunks; ++c) {
      gradients_.at(c, nodes_.data(), step_.inverse_width, nothing_ahead_);
    }
  }

  /// It changes its cells, so this includes a copy of them.
  void predictor() {
    updated_ = cells_;
    group_.predict(step_, updated_.data(), Group::size);
  }

  /// Each cell is its own neighbour.
  void faces() {
    const auto& traced = aderz4::detail::VariableSets<System>::traced;
    for (int m = 0; m < Group::size; ++m) {
      Faces::take_traces(group_.share_of(m, group_.predicted(), traced), traced,
                         [&](int side) { return traces_[side].data(); });
      for (int side = 0; side < 2 * Dim; side += 2) {
        faces_.template solve<Riemann>(system_, side / 2, traces_[side + 1].data(),
                                       traces_[side].data(), surface_[side + 1], surface_[side]);
      }
    }
  }

  void corrector() {
    for (int m = 0; m < Group::size; ++m) {
      Faces::add_terms(surface_, step_.inverse_width, step_.dt, &updated_[m * cell_size]);
    }
  }

  /// The detector's look at cells that are not troubled.
  void limiter() {
    for (int m = 0; m < Group::size; ++m) {
      inspector_.inspect(system_, &cells_[m * cell_size], ranges_);
    }
  }

  ADERZ4_KERNEL void recovery() {
    for (const Chunk& u : nodes_) {
      const auto recovered = system_.recover(u);
      benchmark::DoNotOptimize(&recovered);
    }
  }

  System system_;
  typename Group::Kernel::Step step_;
  Flops flops_;
  Group group_{};
  alignas(64) std::array<Real, std::size_t{Group::size} * cell_size> cells_{};
  alignas(64) decltype(cells_) updated_{};
  std::array<Chunk, Packed::chunks> nodes_{};
  std::array<typename Faces::Trace, std::size_t{2} * Dim> traces_{};
  Faces faces_{};
  typename Faces::Surface surface_{};
  aderz4::detail::PrefetchQueue nothing_ahead_;
  aderz4::detail::CellGradients<System, Dim, Batch, Packed> gradients_{};
  typename Physics::Gradient gradient_{};
  Chunk rate_{};
  Chunk flux_{};
  aderz4::detail::SubcellInspector<System, Dim, Batch> inspector_{
      &aderz4::detail::SubcellProjector<System, N, Dim, Batch>::run, N};
  aderz4::detail::Ranges<System, Real> ranges_;
};

}  // namespace benchmarks
