// Carries the subcell means of a cell to its children, or those of the children to their parent.
#pragma once

#include <aderz4/basis/subcells.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/state_sums.hpp>
#include <aderz4/scheme/blending.hpp>
#include <aderz4/scheme/finite_volumes/reconstructions.hpp>
#include <aderz4/scheme/level_matter.hpp>

#include <span>
#include <vector>

namespace aderz4::detail {

/// Both ways take the sources' deviation, and the equilibrium's means in the sources and in the
/// targets. They give the targets' means. Children are listed cell after cell.
template <class System, int Dim, class Real>
class MeanTransfer {
  using State = StateOf<System, Real>;
  using States = std::vector<State>;

 public:
  MeanTransfer(const System& system, int per_edge, int factor, bool is_balanced)
      : system_(system), per_edge_(per_edge), factor_(factor), is_balanced_(is_balanced) {}

  States split(const States& deviation, const States& source_balanced,
               const States& balanced) const {
    States means(balanced.size());
    for (int subcell = 0; subcell < subcells_; ++subcell) {
      States pieces = sloped_pieces(deviation, subcell);
      States of_pieces(is_balanced_ ? children_ : 0);
      for (int k = 0; k < std::ssize(of_pieces); ++k) {
        of_pieces[k] = balanced[piece(subcell, k)];
      }
      State source = source_balanced[subcell];
      add_scaled(1, deviation[subcell], source);
      complete_children<System, Real>(system_, source, source_balanced[subcell], of_pieces, pieces);
      for (int k = 0; k < children_; ++k) {
        means[piece(subcell, k)] = pieces[k];
      }
    }
    return means;
  }

  States merge(const States& deviation, const States& source_balanced,
               const States& balanced) const {
    States means = balanced;
    for (int subcell = 0; subcell < subcells_; ++subcell) {
      State source{};
      State source_at_rest{};
      for (int k = 0; k < children_; ++k) {
        add_scaled(1 / Real(children_), deviation[piece(subcell, k)], source);
        add_scaled(1 / Real(children_), source_balanced[piece(subcell, k)], source_at_rest);
      }
      add_scaled(1, source, means[subcell]);
      if (is_balanced_ && !all_admissible(system_, std::span(&means[subcell], 1))) {
        add_scaled(1, source_at_rest, source);
        take_scaled_matter<System>(source, source_at_rest, balanced[subcell], means[subcell]);
      }
    }
    return means;
  }

 private:
  /// Where the k-th piece of a parent's subcell lies among the children's subcells.
  int piece(int subcell, int k) const {
    const auto [child, fine_subcell] = finer_subcell<Dim>(subcell, k, per_edge_, factor_);
    return child * subcells_ + fine_subcell;
  }

  /// With minmod slopes. A subcell at the edge of its cell has no slope across that edge.
  States sloped_pieces(const States& means, int subcell) const {
    States pieces(children_, means[subcell]);
    for (int d = 0, stride = 1; d < Dim; ++d, stride *= per_edge_) {
      const int along = index_along(d, subcell, per_edge_);
      State slope{};
      for (int v = 0; v < variable_count<System> && 0 < along && along < per_edge_ - 1; ++v) {
        slope[v] = Minmod::slope<Real>(means[subcell][v] - means[subcell - stride][v],
                                       means[subcell + stride][v] - means[subcell][v]);
      }
      for (int k = 0; k < children_; ++k) {
        add_scaled(Real(2 * index_along(d, k, factor_) + 1 - factor_) / Real(2 * factor_), slope,
                   pieces[k]);
      }
    }
    return pieces;
  }

  const System& system_;
  int per_edge_;
  int factor_;
  bool is_balanced_;
  int subcells_ = power(per_edge_, Dim);
  int children_ = power(factor_, Dim);
};

}  // namespace aderz4::detail
