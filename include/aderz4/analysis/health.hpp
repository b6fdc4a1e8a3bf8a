// Monitors that notice a run going wrong while its numbers are still finite. See docs/health.md.
#pragma once

#include <aderz4/analysis/extrema.hpp>
#include <aderz4/analysis/integral.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/warning.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/peaks_in_mesh.hpp>
#include <aderz4/systems/variable_sets.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace aderz4 {

/// The limits at which the monitors warn. 0 switches one off.
struct HealthSettings {
  /// The factor by which a variable may exceed the largest of all at the start.
  double growth = 100;
  /// The share by which the rest mass of an isolated body may change.
  double mass_change = 0.01;
  /// The factor by which the stable step may fall below the longest so far.
  double step_fall = 1000;
  /// What the warnings advise to raise for a finer mesh.
  std::string mesh_key = "mesh.cells";
};

namespace detail {

/// The monitors pass over the state once for this many updates of it.
inline constexpr int updates_per_check = 32;

/// What the monitors remember.
struct HealthRecord {
  double first_size = -1;  ///< negative before the first check
  double first_mass = 0;   ///< 0 unless the matter is isolated
  double longest_step = 0;
  bool has_grown = false;
  bool has_lost_mass = false;
  bool has_stalled = false;
};

/// The steps in which a mesh takes at least this many updates for each of its nodes.
inline std::int64_t steps_for_updates(int updates, std::int64_t nodes, std::int64_t per_step) {
  return (updates * nodes + per_step - 1) / per_step;
}

/// `density` is the place of that variable, or −1. Matter that is being `drained` from a puncture
/// is neither conserved nor bounded.
template <int Dim, class Real>
void check_state(const CellStore<Dim, Real>& store, int density, std::span<const int> drained,
                 const HealthSettings& settings, HealthRecord& record,
                 std::vector<Warning>& warnings) {
  const auto time = static_cast<double>(store.history().time);
  std::vector<double> sizes = largest_magnitudes(store);
  if (store.layout().is_axisymmetric) {
    sizes.pop_back();  // the distance from the axis
  }
  for (const int v : drained) {
    sizes[v] = record.first_mass = 0;
  }
  const auto largest =
      static_cast<int>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  if (record.first_size < 0) {
    record.first_size = sizes[largest];
    if (density >= 0 && !store.topology().mesh().excision &&
        peak_in_mesh(store, density, true).size < 1e-6 * sizes[density]) {
      record.first_mass = integral_of(store, density);
    }
  }
  if (const double limit = settings.growth * record.first_size;
      limit > 0 && sizes[largest] > limit && !std::exchange(record.has_grown, true)) {
    warnings.push_back(
        {time, "runaway",
         message(std::setprecision(3), store.layout().variables[largest], " has grown to ",
                 sizes[largest], ", and no variable began above ", record.first_size,
                 "; the run is unstable, likely on too coarse a mesh: raise ", settings.mesh_key,
                 " or degree"),
         peak_in_mesh(store, largest, false).position});
  }
  if (record.first_mass > 0 && settings.mass_change > 0 && !record.has_lost_mass) {
    const double change = integral_of(store, density) / record.first_mass - 1;
    record.has_lost_mass = std::abs(change) > settings.mass_change;
    if (record.has_lost_mass) {
      warnings.push_back(
          {time, "rest_mass",
           message(std::setprecision(2), "the rest mass has changed by ", 100 * change,
                   "%; matter likely crosses the boundary: raise mesh.upper"),
           peak_in_mesh(store, density, true).position});
    }
  }
}

}  // namespace detail

/// Watches for runaway growth, for the loss of a body's mass, and for a step that collapses. Each
/// of them warns once.
class HealthMonitor {
 public:
  explicit HealthMonitor(HealthSettings settings = {}) : settings_(std::move(settings)) {
    detail::require("growth", settings_.growth, settings_.growth >= 0, "at least 0");
    detail::require("mass_change", settings_.mass_change, settings_.mass_change >= 0, "at least 0");
    detail::require("step_fall", settings_.step_fall, settings_.step_fall >= 0, "at least 0");
  }

  /// Gives the new warnings. All ranks call it, for the initial data and after each step. It reads
  /// the state only now and then, or if it `is_last`.
  template <class System, int Dim, class Real>
  std::vector<Warning> check(const Fields<System, Dim, Real>& fields, bool is_last = false) {
    std::vector<Warning> warnings;
    const auto stride =
        detail::steps_for_updates(detail::updates_per_check,
                                  std::int64_t{fields.total_cell_count()} * fields.nodes_per_cell(),
                                  fields.node_updates_per_step());
    if (is_last || record_.first_size < 0 || fields.steps() % stride == 0) {
      using Sets = detail::VariableSets<System>;
      const auto drained =
          is_drained(fields) ? std::span<const int>(Sets::with_flux) : std::span<const int>();
      detail::check_state(fields.store(), Sets::density, drained, settings_, record_, warnings);
    }
    const auto& history = fields.store().history();
    if (has_just_stalled(history.step, history.stable_step)) {
      warnings.push_back(stall(static_cast<double>(fields.time()), history.stable_step));
      warnings.back().position = fields.fastest_point();
    }
    return warnings;
  }

  /// Whether the latest step was so short that the run would hardly ever end.
  bool is_stalled() const { return is_stalled_; }

  /// All that it remembers, for a checkpoint.
  std::string save() const {
    detail::Bytes bytes;
    detail::pack(bytes, std::array{record_.first_size, record_.first_mass, record_.longest_step});
    detail::pack(bytes, std::array{record_.has_grown, record_.has_lost_mass, record_.has_stalled});
    return bytes;
  }

  void load(const std::string& bytes) {
    detail::Unpacker parts(bytes);
    const auto [size, mass, step] = parts.take<std::array<double, 3>>();
    const auto [has_grown, has_lost_mass, has_stalled] = parts.take<std::array<bool, 3>>();
    record_ = {size, mass, step, has_grown, has_lost_mass, has_stalled};
  }

 private:
  /// Whether a hole removes matter.
  template <class System, int Dim, class Real>
  static bool is_drained([[maybe_unused]] const Fields<System, Dim, Real>& fields) {
    if constexpr (concepts::HasSpacetime<System> && requires { fields.system().drain(); }) {
      const auto& drain = fields.system().drain();
      return drain.rate > 0 && extrema(fields, lapse_of<System>).min < drain.lapse;
    }
    return false;
  }

  bool has_just_stalled(double step, double stable_step) {
    record_.longest_step = std::max(record_.longest_step, step);
    const double most = stable_step * settings_.step_fall;
    is_stalled_ = most > 0 && most < record_.longest_step;
    return is_stalled_ && !std::exchange(record_.has_stalled, true);
  }

  Warning stall(double time, double step) const {
    return {
        time, "step_fall",
        detail::message(
            std::setprecision(3), "the step has fallen from ", record_.longest_step, " to ", step,
            "; the fastest wave is here, and likely comes from round-off in a cold fluid or "
            "from an instability: change the data or the mesh there, or raise health.step_fall if "
            "it is real")};
  }

  HealthSettings settings_;
  detail::HealthRecord record_;
  bool is_stalled_ = false;
};

}  // namespace aderz4
