// Checkpoints: all that a solver needs to go on bit for bit. See docs/checkpoints.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/checkpoint_layout.hpp>
#include <aderz4/io/hdf5.hpp>
#include <aderz4/io/seal.hpp>
#include <aderz4/solver/fields.hpp>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace aderz4 {

/// A host's own bytes, by name, which a checkpoint keeps for it.
using Attachments = std::map<std::string, std::string>;

namespace detail {

inline constexpr int checkpoint_format_version = 1;

/// Calls body(first, count, buffer) for blocks of rows that fit in the cache.
template <class Real>
void for_each_block(std::size_t rows, std::size_t row_size, const auto& body) {
  const std::size_t most = std::min(rows, (1U << 18U) / (row_size * sizeof(Real)) + 1);
  std::vector<Real> buffer(most * row_size);
  for (std::size_t first = 0; first < rows; first += most) {
    body(first, std::min(most, rows - first), buffer.data());
  }
}

/// Of /state and of /limited/means.
template <class System, int Dim, class Real>
std::pair<Extents, Extents> checkpoint_shapes(const Fields<System, Dim, Real>& fields,
                                              hsize_t cells, hsize_t limited) {
  const auto size = [](int count) { return static_cast<hsize_t>(count); };
  const hsize_t variables = System::variables.size();
  return {{cells, variables, size(fields.nodes_per_cell())},
          {limited, size(power(subcell_count(fields.degree()), Dim)), variables}};
}

template <class System, int Dim, class Real>
void write_cells(const Hdf5File& file, const Fields<System, Dim, Real>& fields) {
  std::vector<int> levels;
  std::vector<int> indices;
  std::vector<std::int64_t> limited;
  for (int cell = 0; cell < fields.cell_count(); ++cell) {
    const Cell<Dim>& place = FieldsAccess::topology(fields).cells()[cell];
    levels.push_back(place.level);
    indices.insert(indices.end(), place.index.begin(), place.index.end());
    if (fields.is_limited(cell)) {
      limited.push_back(cell);
    }
  }
  file.add_group("cells");
  file.add("cells/level", {levels.size()}, levels.data());
  file.add("cells/index", {levels.size(), Dim}, indices.data());

  file.set_attribute("refinement_factor", fields.mesh().refinement.factor);

  const auto [state_shape, means_shape] = checkpoint_shapes(fields, levels.size(), limited.size());
  const int nodes = fields.nodes_per_cell();
  file.add<Real>("state", state_shape);
  for_each_block<Real>(
      levels.size(), variable_count<System> * nodes,
      [&](std::size_t first, std::size_t count, Real* block) {
        Real* next = block;
        for (auto cell = static_cast<int>(first); cell < static_cast<int>(first + count); ++cell) {
          for (int v = 0; v < variable_count<System>; ++v) {
            next = std::copy_n(FieldsAccess::cell_values(fields, cell, v), nodes, next);
          }
        }
        file.write_rows("state", first, count, block);
      });

  file.add_group("limited");
  file.add("limited/row", {limited.size()}, limited.data());
  file.add<Real>("limited/means", means_shape);
  for (std::size_t k = 0; k < limited.size(); ++k) {
    file.write_rows("limited/means", k, 1,
                    FieldsAccess::means(fields, static_cast<int>(limited[k])).data());
  }
}

inline void write_repairs(const Hdf5File& file, const Repairs& repairs) {
  std::vector<double> events;
  std::vector<std::string> causes;
  for (const Repair& repair : repairs.first) {
    events.push_back(repair.time);
    events.insert(events.end(), repair.position.begin(), repair.position.end());
    causes.push_back(repair.cause);
  }
  file.set_attribute("repair_count", repairs.count);
  file.add_group("repairs");
  file.add("repairs/event", {causes.size(), 4}, events.data());
  file.add_strings("repairs/cause", causes);
}

inline Repairs read_repairs(const Hdf5File& file) {
  Repairs repairs{file.attribute<std::int64_t>("repair_count")};
  const auto events = file.read<double>("repairs/event");
  for (const std::string& cause : file.read_strings("repairs/cause")) {
    const std::size_t k = 4 * repairs.first.size();
    repairs.first.push_back(
        {events.at(k), {events.at(k + 1), events.at(k + 2), events.at(k + 3)}, cause});
  }
  return repairs;
}

/// By row.
template <int Dim>
std::vector<Place<Dim>> read_places(const Hdf5File& file, const Grids<Dim>& grids) {
  const auto levels = file.read<int>("cells/level");
  const auto indices = file.read<int>("cells/index");
  if (indices.size() != levels.size() * Dim) {
    file.refuse("its cells/level and cells/index differ in length");
  }
  const int finest = grids.mesh().refinement.finest_level();
  std::vector<Place<Dim>> places;
  for (const int level : levels) {
    Place<Dim> place{level};
    std::copy_n(&indices[places.size() * Dim], Dim, place.index.begin());
    if (level < 0 || level > finest) {
      file.refuse(
          message("it has a cell of level ", level, ", but the solver's finest is ", finest));
    }
    places.push_back(place);
  }
  if (std::any_of(levels.begin(), levels.end(), [](int level) { return level > 0; })) {
    if (const int factor = file.attribute<int>("refinement_factor"); factor != grids.factor()) {
      file.refuse(message("refinement_factor = ", factor, ", but the solver has ", grids.factor()));
    }
  }
  return places;
}

/// The solver's mesh, refined as far as the places need.
template <int Dim>
Topology<Dim> topology_of(const std::vector<Place<Dim>>& places, const Grids<Dim>& grids) {
  Splits<Dim> splits;
  for (const Place<Dim>& place : places) {
    if (place.level > 0 && grids.holds(place)) {
      splits.insert(grids.parent(place));
    }
  }
  return {grids, std::move(splits)};
}

/// The cell for each row of the file, whose order is free.
template <int Dim>
std::vector<int> cells_of_rows(const Hdf5File& file, const std::vector<Place<Dim>>& places,
                               const Topology<Dim>& topology) {
  if (places.size() != topology.cells().size()) {
    file.refuse(
        message("it has ", places.size(), " cells, but the solver has ", topology.cell_count()));
  }
  std::vector<int> cells;
  std::vector<bool> is_taken(places.size());
  for (const Place<Dim>& place : places) {
    const int cell = cells.emplace_back(topology.find(place));
    if (cell == no_cell || is_taken[cell]) {
      file.refuse(message("the cell ", place.index, " of level ", place.level,
                          " is not in the solver's mesh, or stands twice"));
    }
    is_taken[cell] = true;
  }
  return cells;
}

}  // namespace detail

/// Replaces `path` atomically. If that fails, the old file is intact.
template <class System, int Dim, class Real>
void write_checkpoint(const std::filesystem::path& path, const Fields<System, Dim, Real>& fields,
                      const Attachments& attachments = {}) {
  using namespace detail;
  FieldsAccess::require_usable(fields);
  const Hdf5File file = Hdf5File::create(path);
  file.set_attribute("format_version", checkpoint_format_version);
  file.set_attribute("time", fields.time());
  file.set_attribute("steps", fields.steps());
  CheckpointLayout(fields).write(file);
  file.add_group("attachments");
  for (const auto& [name, bytes] : attachments) {
    if (name.empty() || name == "." || name.find('/') != std::string::npos) {
      throw InvalidInput(message("an attachment is named '", name, "': must be a file's name"));
    }
    file.add(message("attachments/", name), {bytes.size()},
             reinterpret_cast<const std::uint8_t*>(bytes.data()));
  }
  write_repairs(file, fields.repairs());
  write_cells(file, fields);
  write_sealed(path, file.image());
}

class Checkpoint {
 public:
  /// Verifies every byte, and throws CorruptCheckpoint if one is wrong or missing.
  explicit Checkpoint(const std::filesystem::path& path) : file_(verified(path)) {
    file_.require_version(detail::checkpoint_format_version);
  }

  double time() const { return file_.attribute<double>("time"); }
  std::int64_t steps() const { return file_.attribute<std::int64_t>("steps"); }

  Attachments attachments() const {
    Attachments all;
    for (const std::string& name : file_.members("attachments")) {
      const auto bytes = file_.read<std::uint8_t>(detail::message("attachments/", name));
      all[name].assign(bytes.begin(), bytes.end());
    }
    return all;
  }

  /// Gives a solver this state, time and count of steps, and the cells that regrids have left. One
  /// with another mesh, degree, precision or other variables is refused, and stays as it was.
  template <class System, int Dim, class Real>
  void restore(Fields<System, Dim, Real>& fields) const {
    using namespace detail;
    CheckpointLayout(fields).require_in(file_);
    const auto places = read_places(file_, FieldsAccess::topology(fields));
    Topology<Dim> topology = topology_of(places, FieldsAccess::topology(fields));
    const std::vector<int> cells = cells_of_rows(file_, places, topology);
    const auto limited = file_.read<std::int64_t>("limited/row");
    const auto shapes = checkpoint_shapes(fields, cells.size(), limited.size());
    if (std::pair(file_.shape("state"), file_.shape("limited/means")) != shapes) {
      file_.refuse("its arrays do not have the shapes that its mesh and degree imply");
    }
    if (!limited.empty() && !fields.has_limiter()) {
      file_.refuse(
          message("it has ", limited.size(), " limited cells, but the solver has no limiter"));
    }
    const auto time = file_.attribute<typename Fields<System, Dim, Real>::Time>("time");
    Repairs repairs = read_repairs(file_);
    if (!topology.has_cells_of(FieldsAccess::topology(fields))) {
      FieldsAccess::reset_cells(fields, std::move(topology));
    }
    FieldsAccess::replace(fields, time, steps(), std::move(repairs), [&] {
      read_state(fields, cells);
      for (std::size_t k = 0; k < limited.size(); ++k) {
        std::vector<Real> means(element_count(shapes.second) / limited.size());
        file_.read_rows("limited/means", k, 1, means.data());
        FieldsAccess::set_means(fields, cells.at(limited[k]), means);
      }
    });
  }

 private:
  static detail::Hdf5File verified(const std::filesystem::path& path) {
    detail::verify_seal(path);
    return detail::Hdf5File::open(path);
  }

  template <class System, int Dim, class Real>
  void read_state(Fields<System, Dim, Real>& fields, const std::vector<int>& cells) const {
    const int nodes = fields.nodes_per_cell();
    const auto read_block = [&](std::size_t first, std::size_t count, Real* block) {
      file_.read_rows("state", first, count, block);
      for (std::size_t row = first; row < first + count; ++row) {
        for (int v = 0; v < variable_count<System>; ++v, block += nodes) {
          std::copy_n(block, nodes, detail::FieldsAccess::cell_values(fields, cells[row], v));
        }
      }
    };
    detail::for_each_block<Real>(cells.size(), variable_count<System> * nodes, read_block);
  }

  detail::Hdf5File file_;
};

}  // namespace aderz4
