// The mesh and the tables of runs with moving punctures.
#pragma once

#include <aderz4/analysis/punctures.hpp>
#include <aderz4/driver/run.hpp>
#include <aderz4/solutions/bowen_york.hpp>
#include <aderz4/solver/any_solver.hpp>

#include <algorithm>
#include <vector>

namespace aderz4 {

struct FollowSettings {
  int regrid_steps = 2;
  int regrid_level = 0;  ///< if positive, a regrid precedes each step of this level instead
  /// Once all punctures are this close, they are one larger hole, and the `remnant_level` suffices.
  double merged_within = 0;
  int remnant_level = 0;
};

/// Keeps a ball of refinement around each puncture, and `fixed` ones where they are. The `balls`
/// start at the punctures of the initial data. Call it before `initialize`. A checkpoint keeps the
/// tracker.
template <class System, int Dim, class Real>
void follow_punctures(Run& run, AnySolver<System, Dim, Real>& solver,
                      const std::vector<RefinedBall>& balls,
                      const std::vector<RefinedBall>& fixed = {},
                      const FollowSettings& settings = {}) {
  auto& tracker = run.state<PunctureTracker>("punctures");
  const bool is_restart = !tracker.positions().empty();
  if (!is_restart) {
    std::vector<Vector<double>> centres(balls.size());
    std::transform(balls.begin(), balls.end(), centres.begin(),
                   [](const auto& ball) { return ball.centre; });
    tracker = PunctureTracker(centres);
  }
  const auto criterion = [=, &tracker](const Fields<System, Dim, Real>& fields) {
    // At a restart, the initial data come before the checkpoint, and are not the tracker's.
    const bool is_tracked = !is_restart || fields.time() > tracker.time() || fields.steps() > 0;
    std::vector<RefinedBall> all = balls;
    for (std::size_t k = 0; k < all.size() && is_tracked; ++k) {
      all[k].centre = tracker.update(fields)[k];
    }
    const bool has_merged = std::all_of(all.begin(), all.end(), [&](const RefinedBall& ball) {
      return tensors::distance(ball.centre, all[0].centre) < settings.merged_within;
    });
    for (RefinedBall& ball : all) {
      for (; has_merged && ball.level > settings.remnant_level; --ball.level) {
        ball.radius *= fields.mesh().refinement.factor;
      }
    }
    all.insert(all.end(), fixed.begin(), fixed.end());
    return marks_around(fields, all);
  };
  if (settings.regrid_level > 0) {
    solver.regrid_before_steps_of(settings.regrid_level, criterion);
  } else {
    solver.regrid_every(settings.regrid_steps, criterion);
  }
}

/// Appends the punctures that `follow_punctures` follows to punctures.csv, and gives them. It
/// leaves the tracker as it was, so that the mesh does not depend on the outputs.
template <class System, int Dim, class Real>
std::vector<Vector<double>> record_punctures(Run& run, const Fields<System, Dim, Real>& fields) {
  PunctureTracker tracker = run.state<PunctureTracker>("punctures");
  int number = 0;
  for (const auto& [x, y, z] : tracker.update(fields)) {
    run.record("punctures", {{"time", static_cast<double>(fields.time())},
                             {"number", ++number},
                             {"x", x},
                             {"y", y},
                             {"z", z}});
  }
  return tracker.positions();
}

/// Keeps the mass and the angular momentum of initial data in the summary.
template <class = detail::CompiledOnce>
void record_adm(Run& run, const BowenYork& data) {
  auto& adm = run.summary()["adm"];
  adm["mass"] = data.adm_mass();
  adm["angular_momentum"] = data.adm_angular_momentum();
  adm["puncture_masses"] = data.puncture_masses();
}

}  // namespace aderz4
