// The keys that every run has.
#pragma once

#include <aderz4/analysis/health.hpp>
#include <aderz4/analysis/image.hpp>
#include <aderz4/analysis/line_cut.hpp>
#include <aderz4/analysis/quantities.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/driver/run/subject.hpp>
#include <aderz4/solver/settings.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace aderz4::detail {

/// When a run writes, and when it stops. Of the intervals and the wall time, 0 is never.
struct Timetable {
  double end_time = 0;
  std::int64_t max_steps = 0;
  double max_wall_seconds = 0;
  double output_every = 0;
  double checkpoint_every = 0;
  double checkpoint_wall_seconds = 0;
  int checkpoints_kept = 0;
};

inline Timetable read_timetable(Parameters& p, const RunDefaults& defaults) {
  return {
      p.get("time.end", defaults.end_time, "end time", at_least(0.0)),
      p.get("time.max_steps", std::numeric_limits<std::int64_t>::max(),
            "steps at which the run stops early", at_least<std::int64_t>(0)),
      p.get("time.max_wall_seconds", 0.0, "after which it stops early; 0 is never", at_least(0.0)),
      p.get("output.every", defaults.output_every, "time between outputs", above(0.0)),
      p.get("checkpoint.every", 0.0, "time between checkpoints; 0 is never", at_least(0.0)),
      p.get("checkpoint.wall_seconds", 600.0, "the same by the clock", at_least(0.0)),
      p.get("checkpoint.keep", 2, "how many of the last ones stay", at_least(1))};
}

inline void read_settings(Parameters& p, int degree, SolverSettings& settings) {
  settings.cfl = p.get("time.cfl", default_cfl(degree), "share of the stability limit",
                       {"above 0 and at most 1", [](double cfl) { return 0 < cfl && cfl <= 1; }});
  settings.threads = p.get("threads", 0, "of each rank; 0 takes OMP_NUM_THREADS, or all cores",
                           from_to(0, max_threads));
  const double gigabytes =
      p.get("memory_limit_gb", 0.0,
            "a mesh that needs more on a rank is refused; 0 is the machine's", at_least(0.0));
  if (gigabytes > 0) {
    settings.memory_limit = 1e9 * gigabytes;
  }
}

/// The keys health.*.
struct HealthKeys {
  bool stop = false;
  HealthSettings limits{};
};

inline HealthKeys read_health(Parameters& p, const HealthSettings& usual) {
  return {p.get("health.stop", false, "at the first warning, with a checkpoint"),
          {p.get("health.growth", usual.growth,
                 "of any variable over the largest at the start, that warns; 0 is never",
                 at_least(0.0)),
           p.get("health.mass_change", usual.mass_change,
                 "share of an isolated body's rest mass that warns; 0 is never", at_least(0.0)),
           p.get("health.step_fall", usual.step_fall,
                 "factor below the longest step that stops the run; 0 is never", at_least(0.0)),
           p.is_declared("mesh.resolution") ? "mesh.resolution" : usual.mesh_key}};
}

/// The keys fields.* and probes.*.
struct OutputKeys {
  int stride = 0;
  std::map<std::string, ImageSettings> series;  ///< by the name of their index
  std::vector<std::string> shown;               ///< in each frame
  std::vector<std::string> probed;
  std::vector<Vector<double>> points;
  std::vector<Line> lines;
  int line_points = 0;
  int point_dimension = 0;
};

inline Rule<std::vector<std::string>> some_of(const std::vector<std::string>& known) {
  const auto explain = [=](const std::vector<std::string>& names) -> std::string {
    try {
      find_quantities(names, known);
      return "";
    } catch (const InvalidInput& error) {
      return message(", but ", error.what());
    }
  };
  return {"a list of quantities", [=](const auto& names) { return explain(names).empty(); },
          explain};
}

inline Rule<std::vector<double>> point_in(const Subject& mesh, bool may_be_excised) {
  const bool has_hole = mesh.excision && !may_be_excised;
  const auto corner = [&](const Vector<double>& x) {
    return message("(", joined(std::span(x).first(mesh.dimension), ", "), ")");
  };
  return {message(mesh.is_axisymmetric
                      ? "a point (x, y, z), with its distance from the axis and z from "
                      : "a point from ",
                  corner(mesh.domain.lower), " to ", corner(mesh.domain.upper),
                  has_hole ? " that is not excised" : ""),
          [&mesh, has_hole](std::vector<double> x) {
            const auto& [lower, upper] = mesh.domain;
            bool in_mesh = std::ssize(x) == mesh.space_dimension();
            if (in_mesh && mesh.is_axisymmetric) {
              x = {std::hypot(x[0], x[1]), x[2]};
            }
            bool in_hole = has_hole;
            for (int d = 0; d < mesh.dimension && in_mesh; ++d) {
              const auto beyond = [&](double face, double edge, double sign) {
                return face == edge || sign * (x[d] - face) > 0;  // the domain's edge is no surface
              };
              in_mesh = lower[d] <= x[d] && x[d] <= upper[d];
              in_hole = in_hole && beyond(mesh.excision->lower[d], lower[d], 1) &&
                        beyond(mesh.excision->upper[d], upper[d], -1);
            }
            return in_mesh && !in_hole;
          }};
}

inline void read_fields(Parameters& p, const Subject& mesh, const ImageSettings& whole,
                        std::optional<double> only_z, OutputKeys& keys) {
  if (p.get("fields.whole", !only_z, "write the whole mesh, beside any slices")) {
    keys.series["fields.pvd"] = whole;
  }
  for (int d = 0; d < mesh.dimension && mesh.dimension > 1; ++d) {
    int number = 0;
    const std::vector<double> usual(d == 2 && only_z ? 1 : 0, only_z.value_or(0));
    for (const double position :
         p.get(message("fields.slices_", "xyz"[d]), usual, message("values of ", "xyz"[d]),
               each(from_to(mesh.domain.lower[d], mesh.domain.upper[d])))) {
      ImageSettings& slice = keys.series[message("slice_", "xyz"[d], ++number, ".pvd")] = whole;
      slice.slice = {d, position};
    }
  }
}

/// A uniform mesh is written whole, at its one level.
inline void read_zoom(Parameters& p, const Subject& mesh, const RunDefaults& defaults,
                      ImageSettings& image) {
  const int finest = mesh.finest_level;
  if (finest == 0) {
    return;
  }
  const bool has_level = defaults.fields_level || p.given().contains("fields.level");
  image.level = p.get("fields.level", std::clamp(defaults.fields_level.value_or(finest), 0, finest),
                      "whose cells set the pixels", from_to(0, finest));
  Box<3>& box = image.region.emplace(mesh.domain);
  for (int d = 0; d < mesh.dimension && defaults.fields_region; ++d) {
    const int axis = mesh.is_axisymmetric ? 2 * d : d;
    box.lower[d] = std::max(box.lower[d], defaults.fields_region->lower[axis]);
    box.upper[d] = std::min(box.upper[d], defaults.fields_region->upper[axis]);
  }
  read_list(p, "fields.lower", std::span(box.lower).first(mesh.dimension),
            "the frames' lower corner");
  read_list(p, "fields.upper", std::span(box.upper).first(mesh.dimension),
            "the frames' upper corner");
  // The cells of the finest level that would fill the frame, for each cell of level 0.
  double filling = 1;
  for (int d = 0; d < mesh.dimension; ++d) {
    filling *= std::pow(mesh.factor, finest) * (box.upper[d] - box.lower[d]) /
               (mesh.domain.upper[d] - mesh.domain.lower[d]);
  }
  image.by_cells =
      p.get<std::string>("fields.layout", has_level || filling <= 16 ? "image" : "cells",
                         "pixels of one size, or of each cell's own",
                         one_of({"image", "cells"})) == "cells";
}

inline void read_probes(Parameters& p, const Subject& mesh, OutputKeys& keys) {
  using Points = std::vector<std::vector<double>>;
  const auto in_space = [&](const std::vector<double>& x) {
    return vector_of([&](int d) { return d < mesh.space_dimension() ? x[d] : 0.0; });
  };
  for (const auto& x :
       p.get("probes.points", Points{}, "each gets a table", each(point_in(mesh, false)))) {
    keys.points.push_back(in_space(x));
  }
  const Rule<std::vector<double>> end = point_in(mesh, true);
  const Rule<Points> line{message("[from, to], each ", end.text), [&](const Points& ends) {
                            return ends.size() == 2 && end.holds(ends[0]) && end.holds(ends[1]);
                          }};
  for (const Points& ends :
       p.get("probes.lines", std::vector<Points>{}, "each gets a table", each(line))) {
    keys.lines.push_back({in_space(ends[0]), in_space(ends[1])});
  }
  keys.point_dimension = mesh.space_dimension();
  keys.line_points = p.get("probes.line_points", 101, "on each line", from_to(2, 1000000));
}

inline OutputKeys read_output_keys(Parameters& p, const Subject& subject,
                                   const RunDefaults& defaults) {
  const std::vector<std::string>& usual =
      defaults.variables.empty() ? subject.usual_quantities : defaults.variables;
  const auto quantities = some_of(subject.quantities);
  OutputKeys keys;
  keys.stride = p.get("fields.stride", defaults.fields_stride,
                      "outputs from one frame to the next; 0 writes none", at_least(0));
  ImageSettings whole{
      .quantities = p.get("fields.variables", usual, "of each frame", quantities),
      .pixels_per_cell = p.get("fields.pixels_per_cell", 0,
                               "along an edge; 0 takes N + 1, or 2N + 1 with a limiter",
                               from_to(0, max_pixels_per_cell))};
  keys.shown = whole.quantities;
  read_zoom(p, subject, defaults, whole);
  read_fields(p, subject, whole, subject.dimension == 3 ? defaults.fields_z : std::nullopt, keys);
  keys.probed = p.get("probes.variables", usual, "at the points and on the lines", quantities);
  read_probes(p, subject, keys);
  return keys;
}

}  // namespace aderz4::detail
