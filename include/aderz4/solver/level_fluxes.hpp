// The fluxes between levels, on the faces of the fine subcells or volumes.
//
// The finer level decides them, by DG or by finite volumes, in each of its steps. The coarse cell
// takes them whether it is troubled or not, so the step conserves.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/basis/subcells.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/finite_volumes/rings.hpp>
#include <aderz4/scheme/level_faces.hpp>
#include <aderz4/scheme/stencil.hpp>
#include <aderz4/solver/level_step.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <array>
#include <vector>

namespace aderz4::detail {

/// All terms are those that leave the coarse cell. Calls for different links may run at once.
template <class System, int Dim, class Batch>
class LevelFluxes {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Between = LevelFaces<System, Dim, Batch>;
  static constexpr int count = Sets::with_flux.size();

 public:
  using Fluxes = std::array<Real, count>;
  using Maps = SubcellMaps<Fluxes>;

  LevelFluxes(const Topology<Dim>& topology, int degree)
      : factor_(topology.factor()),
        per_edge_(subcell_count(degree)),
        face_subcells_(power(per_edge_, Dim - 1)),
        face_nodes_(power(degree + 1, Dim - 1)),
        sums_(topology.links().size() * (face_subcells_ + 1)),
        flares_(topology.links().size()) {
    for (int level = 0; level < topology.level_count(); ++level) {
      routes_.push_back(link_routes(topology, level));
    }
    for (std::size_t link = 0; link < flares_.size(); ++link) {
      const Link& joined = topology.links()[link];
      flares_[link] =
          joined.fine == no_cell ? 0 : flare_of<System, Real>(topology, joined.fine, joined.side);
    }
  }

  /// Ends a fine step with the terms of DG.
  void settle(Maps& maps, const Between& between, int link, const LevelStep<Real>& step) {
    const auto& terms = maps.project_face(Dim - 1, flares_[link], [&](int node) {
      Fluxes at_node;
      for (int k = 0; k < count; ++k) {
        at_node[k] = read_point(between.step_terms(link), node, k);
      }
      return at_node;
    });
    settle(link, step, terms.data(), /*are_of_patch=*/false);
  }

  /// Ends a fine step with the terms on each of the fine cell's subcells.
  void settle(int link, const LevelStep<Real>& step, const Fluxes* terms,
              bool are_of_patch = true) {
    Fluxes* sum = &sums_[first_of(link)];
    sum[face_subcells_].fill(are_of_patch || (step.substep > 0 && is_limited(link)) ? 1 : 0);
    for (int subcell = 0; subcell < face_subcells_; ++subcell) {
      for (int k = 0; k < count; ++k) {
        sum[subcell][k] =
            step.weight() * terms[subcell][k] + (step.substep > 0 ? sum[subcell][k] : 0);
      }
    }
  }

  /// After the last of a level's steps, the ranks of the coarse cells get their links.
  void send_to_coarser(const Communicator& ranks, int level) {
    const int width = face_subcells_ + 1;
    exchange_items<Fluxes>(
        ranks, routes_[level], width,
        [&](int link, Fluxes* sent) { std::copy_n(&sums_[first_of(link)], width, sent); },
        [&](int link, const Fluxes* sent) { std::copy_n(sent, width, &sums_[first_of(link)]); });
  }

  /// Corrects the sum of a link's DG terms, if any fine step took others.
  void correct(Maps& maps, Between& between, int link) const {
    if (is_limited(link)) {
      const auto& fit = maps.fit_face(Dim - 1, flares_[link],
                                      [&](int subcell) { return sums_[first_of(link) + subcell]; });
      for (int first = 0; first < face_nodes_; first += lanes<Batch>) {
        for (int k = 0; k < count; ++k) {
          between.summed_terms(link)[first / lanes<Batch>][Sets::with_flux[k]] =
              batch_of<Batch>([&](int lane) { return fit[min(first + lane, face_nodes_ - 1)][k]; });
        }
      }
    }
  }

  /// Replaces a coarse subcell's `own` fluxes on a side of its cell by the finer cells', in its new
  /// `mean`.
  void replace(const Topology<Dim>& topology, int cell, int side, int subcell, const Fluxes& own,
               Real dt, Real* mean) const {
    const Face& face = topology.face(cell, side);
    const auto width = [&](int d) { return topology.template width<Real>(cell, d) / per_edge_; };
    Fluxes finer{};
    for (int within = 0; within < power(factor_, Dim - 1); ++within) {
      const auto [child, fine] = finer_subcell<Dim - 1>(subcell, within, per_edge_, factor_);
      Real weight = 1;
      if constexpr (HasRings<System>) {
        const Real offset = width(0) * Real(2 * within + 1 - factor_) / Real(2 * factor_);
        weight += side < 2 ? Real(0) : Real(offset / mean[System::varpi]);
      }
      for (int k = 0; k < count; ++k) {
        finer[k] +=
            weight * sums_[first_of(face.link + child) + fine][k] / Real(power(factor_, Dim));
      }
    }
    for (int k = 0; k < count; ++k) {
      Real scale = dt / width(side / 2);
      if constexpr (HasRings<System>) {
        scale *= ring_lever<System>(Sets::with_flux[k], side, mean[System::varpi], width(0));
      }
      mean[Sets::with_flux[k]] += scale * (own[k] - finer[k]);
    }
  }

 private:
  std::size_t first_of(int link) const {
    return static_cast<std::size_t>(link) * (face_subcells_ + 1);
  }
  bool is_limited(int link) const { return sums_[first_of(link) + face_subcells_] != Fluxes{}; }

  int factor_;
  int per_edge_;
  int face_subcells_;
  int face_nodes_;
  // By link: the sum on each subcell, and then one more that tells whether a patch gave any.
  std::vector<Fluxes> sums_;
  std::vector<Real> flares_;    // by link
  std::vector<Routes> routes_;  // by fine level
};

}  // namespace aderz4::detail
