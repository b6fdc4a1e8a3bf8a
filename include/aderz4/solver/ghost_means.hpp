// The finite volumes of other ranks that a rank reads.
#pragma once

#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <vector>

namespace aderz4::detail {

/// Fills `means`, ghost after ghost.
template <class System, int Dim, class Real>
void fetch_ghost_means(const Fields<System, Dim, Real>& fields, std::vector<Real>& means) {
  constexpr std::size_t size = variable_count<System>;
  exchange_items<Real>(
      fields.communicator(), fields.store().ghost_routes(), size,
      [&](int cell, Real* mean) { std::copy_n(fields.store().values(cell), size, mean); },
      [&](int ghost, const Real* mean) {
        std::copy_n(mean, size, &means[(ghost - fields.cell_count()) * size]);
      });
}

/// The means of own cells and ghosts, for what compares a finite volume with its neighbours. All
/// ranks make it at once, and for DG it costs nothing.
template <class System, int Dim, class Real>
class NearbyMeans {
 public:
  explicit NearbyMeans(const Fields<System, Dim, Real>& fields) : fields_(fields) {
    if (!fields.store().has_polynomials()) {
      ghosts_.resize((fields.topology().cells().size() - fields.cell_count()) *
                     variable_count<System>);
      fetch_ghost_means(fields, ghosts_);
    }
  }

  const Fields<System, Dim, Real>& fields() const { return fields_; }

  /// The mean of an own cell or a ghost.
  StateOf<System, Real> at(int cell) const {
    const int ghost = cell - fields_.cell_count();
    return ghost < 0 ? fields_.state(cell, 0) : read_mean<System>(ghosts_.data(), ghost);
  }

 private:
  const Fields<System, Dim, Real>& fields_;
  std::vector<Real> ghosts_;
};

}  // namespace aderz4::detail
