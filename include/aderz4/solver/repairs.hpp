// States that a step left inadmissible, and that the system repaired.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/scheme/finite_volumes/means.hpp>
#include <aderz4/systems/system.hpp>

#include <algorithm>
#include <cstdint>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace aderz4 {

struct Repair {
  double time;
  Vector<double> position;
  std::string cause;
};

/// The log of repairs. For a fluid, these are the failures of the primitive recovery.
struct Repairs {
  static constexpr std::size_t max_listed = 100;

  std::int64_t count = 0;
  std::vector<Repair> first{};
};

namespace detail {

template <class System, class Real>
concept Repairable = requires(const System system, StateOf<System, Real> u) {
  system.is_admissible(u);
  system.repair(u);
};

/// Gathers a step's repairs from several threads, each in lists of its own.
class RepairLists {
 public:
  explicit RepairLists(std::size_t lists) : lists_(lists) {}

  /// Repairs a state if need be, and tells whether it did. `where()` gives its position.
  template <class System, class Real, std::size_t Size>
  bool mend(const System& system, std::array<Real, Size>& u, int list, const auto& where) {
    if constexpr (Repairable<System, Real>) {
      if (!system.is_admissible(u)) {
        if (const char* cause = system.repair(u)) {
          lists_[list].push_back({0, to_double(where()), cause});
        }
        return true;
      }
    }
    return false;
  }

  /// Logs the repairs of all ranks, sorted by position, so that neither threads nor ranks matter.
  void move_to(Repairs& log, double time, const Communicator& ranks) {
    std::vector<Repair> all;
    for (std::vector<Repair>& list : lists_) {
      all.insert(all.end(), list.begin(), list.end());
      list.clear();
    }
    if (!ranks.any(!all.empty())) {
      return;
    }
    log.count += ranks.sum(std::ssize(all));
    const std::size_t room = Repairs::max_listed - std::min(log.first.size(), Repairs::max_listed);
    Bytes own;
    for (const Repair& repair : first_of(std::move(all), room)) {
      pack(own, repair.position);
      pack_list(own, repair.cause);
    }
    const Bytes gathered = ranks.gather(std::move(own));
    std::vector<Repair> candidates;
    for (Unpacker rest(gathered); !rest.empty();) {
      candidates.push_back({time, rest.take<Vector<double>>(), rest.take_list<std::string>()});
    }
    for (Repair& repair : first_of(std::move(candidates), room)) {
      log.first.push_back(std::move(repair));
    }
  }

 private:
  static std::vector<Repair> first_of(std::vector<Repair> all, std::size_t most) {
    std::sort(all.begin(), all.end(), [](const Repair& a, const Repair& b) {
      return std::tie(a.position, a.cause) < std::tie(b.position, b.cause);
    });
    all.resize(std::min(all.size(), most));
    return all;
  }

  std::vector<std::vector<Repair>> lists_;
};

/// Throws NonFiniteState for a new mean that is not finite. `where()` gives its position.
template <class System, class State>
void require_finite_mean(const State& u, double time, const auto& where) {
  for (int v = 0; v < variable_count<System>; ++v) {
    if (!isfinite(u[v])) {
      throw NonFiniteState(System::variables[v], to_double(where()), time);
    }
  }
}

}  // namespace detail
}  // namespace aderz4
