// Takes the new means of a level of finite volumes, and mixes or repairs the inadmissible ones.
#pragma once

#include <aderz4/scheme/finite_volumes/mixing.hpp>
#include <aderz4/solver/ghost_means.hpp>
#include <aderz4/solver/repairs.hpp>

#include <algorithm>
#include <vector>

namespace aderz4::detail {

/// A mean mixes with those of its own level, on any rank.
template <class System, int Dim, class Real>
class LevelMixer {
  using Fields = aderz4::Fields<System, Dim, Real>;
  using State = StateOf<System, Real>;

 public:
  explicit LevelMixer(const Fields& fields) : found_(fields.threads()) {}

  /// Gives a cell its new mean, which must be finite. Calls with different threads may run at once.
  void take(int thread, Fields& fields, int cell, const Real* mean, double time) {
    const State u = read_mean<System>(mean);
    require_finite_mean<System>(u, time, [&] { return fields.position(cell, 0); });
    if (!all_admissible(fields.system(), std::span(&u, 1))) {
      const bool was_sound = !needs_mixing(fields.system(), fields.state(cell, 0));
      (was_sound && needs_mixing(fields.system(), u) ? found_[thread].spoilt
                                                     : found_[thread].others)
          .push_back(cell);
    }
    write_mean(u, fields.store().values(cell));
  }

  /// Ends a level's step, on all ranks.
  void finish(Fields& fields, RepairLists& repairs) {
    auto& [spoilt, rest] = found_.front();
    for (Found& found : std::span(found_).subspan(1)) {
      spoilt.insert(spoilt.end(), found.spoilt.begin(), found.spoilt.end());
      rest.insert(rest.end(), found.others.begin(), found.others.end());
      found.spoilt.clear();
      found.others.clear();
    }
    for (int sweep = 0; sweep < mixing_sweeps && concepts::HasAdmissibleSet<System, Real> &&
                        fields.communicator().any(!spoilt.empty());
         ++sweep) {
      mix(fields, spoilt, rest);
    }
    spoilt.clear();
    repair(fields, rest, repairs);
  }

 private:
  /// The inadmissible cells that a thread has met.
  struct Found {
    std::vector<int> spoilt;  ///< by this step
    std::vector<int> others;
  };

  static void repair(Fields& fields, std::vector<int>& cells, RepairLists& repairs) {
    sort_once_each(cells);
    parallel_by_thread(fields.threads(), cells.size(), [&](int thread, std::size_t k) {
      if (State u = fields.state(cells[k], 0);
          repairs.mend(fields.system(), u, thread, [&] { return fields.position(cells[k], 0); })) {
        write_mean(u, fields.store().values(cells[k]));
      }
    });
    cells.clear();
  }

  /// Leaves the cells that still need mixing in `spoilt`, and adds all that it changes to
  /// `changed`.
  void mix(Fields& fields, std::vector<int>& spoilt, std::vector<int>& changed) {
    const Topology<Dim>& topology = fields.topology();
    shares_.assign(topology.cells().size(), 0);
    ghosts_.resize((shares_.size() - fields.cell_count()) * variable_count<System>);
    fetch_ghost_means(fields, ghosts_);
    const auto mixture = [&](int cell, bool with_shares) {
      Mixture<System, Dim, Real> found{fields.store().values(cell)};
      for (int side = 0; side < 2 * Dim; ++side) {
        if (const int other = topology.across(cell, side); other != no_cell) {
          const int ghost = other - fields.cell_count();
          found.neighbours[side] = {
              ghost < 0 ? fields.store().values(other) : &ghosts_[ghost * variable_count<System>],
              with_shares ? shares_[other] : 0};
        }
      }
      return found;
    };
    parallel_for(fields.threads(), static_cast<int>(spoilt.size()), [&](int k) {
      shares_[spoilt[k]] = mixture(spoilt[k], false).least_share(fields.system());
    });
    exchange_entries(fields.communicator(), fields.store().ghost_routes(), shares_);
    for (int cell = 0; cell < std::ssize(shares_); ++cell) {
      for (int side = 0; side < 2 * Dim && shares_[cell] > 0; ++side) {
        if (topology.cells()[cell].faces[side] != no_face &&
            topology.is_own(topology.across(cell, side))) {
          spoilt.push_back(topology.across(cell, side));
        }
      }
    }
    sort_once_each(spoilt);
    mixed_.resize(spoilt.size());
    std::transform(spoilt.begin(), spoilt.end(), mixed_.begin(),
                   [&](int cell) { return mixture(cell, true).mixed(shares_[cell]); });
    for (std::size_t k = 0; k < spoilt.size(); ++k) {
      write_mean(mixed_[k], fields.store().values(changed.emplace_back(spoilt[k])));
    }
    std::erase_if(spoilt,
                  [&](int cell) { return !needs_mixing(fields.system(), fields.state(cell, 0)); });
  }

  std::vector<Found> found_;  // by thread
  std::vector<Real> shares_;  // by cell
  std::vector<Real> ghosts_;
  std::vector<State> mixed_;
};

}  // namespace aderz4::detail
