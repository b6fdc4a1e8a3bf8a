// The parameters of the mesh and its refinement.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/driver/parameters.hpp>
#include <aderz4/mesh/mesh.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace aderz4 {

/// Declares mesh.cells, whose length is the dimension.
inline std::vector<int> read_cells(Parameters& parameters, const std::vector<int>& fallback,
                                   int min_dimension, int max_dimension) {
  const auto length = of_length<int>(min_dimension, max_dimension);
  return parameters.get(
      "mesh.cells", fallback, "cells per direction",
      {length.text + ", with every entry at least 1", [&](const std::vector<int>& cells) {
         return length.holds(cells) && *std::min_element(cells.begin(), cells.end()) >= 1;
       }});
}

namespace detail {

/// The lower and the upper corner of a box.
using Corners = std::vector<std::vector<double>>;

/// Declares the keys of the refined boxes, and replaces the defaults that it is given.
template <class = CompiledOnce>
void read_boxes(Parameters& parameters, std::size_t dimension, int& factor,
                std::vector<Corners>& corners, std::vector<int>& levels) {
  factor = parameters.get("refinement.factor", factor, "from one level to the next", from_to(2, 3));
  const Rule<Corners> box{
      message("[lower, upper], each of length ", dimension), [&](const Corners& c) {
        return c.size() == 2 && c[0].size() == dimension && c[1].size() == dimension;
      }};
  corners = parameters.get("refinement.boxes", corners, "the regions that stay refined", each(box));
  levels.resize(corners.size(), 1);
  levels = parameters.get("refinement.levels", levels, "one for each box",
                          of_length<int>(levels.size(), levels.size()));
}

/// The default boxes are cut to the domain, which the user may have changed.
template <int Dim>
void read_refinement(Parameters& parameters, Mesh<Dim>& mesh) {
  std::vector<Corners> corners;
  std::vector<int> levels;
  for (auto [lower, upper, level] : std::exchange(mesh.refinement.boxes, {})) {
    bool is_empty = false;
    for (int d = 0; d < Dim; ++d) {
      lower[d] = std::max(lower[d], mesh.lower[d]);
      upper[d] = std::min(upper[d], mesh.upper[d]);
      is_empty = is_empty || lower[d] >= upper[d];
    }
    if (!is_empty) {
      corners.push_back({{lower.begin(), lower.end()}, {upper.begin(), upper.end()}});
      levels.push_back(level);
    }
  }
  read_boxes(parameters, Dim, mesh.refinement.factor, corners, levels);
  for (std::size_t k = 0; k < corners.size(); ++k) {
    RefinedBox<Dim>& added = mesh.refinement.boxes.emplace_back();
    std::copy_n(corners[k][0].begin(), Dim, added.lower.begin());
    std::copy_n(corners[k][1].begin(), Dim, added.upper.begin());
    added.level = levels[k];
  }
}

}  // namespace detail

/// Declares mesh.lower, mesh.upper and the refined boxes, for the cells that read_cells gave. If
/// the mesh has an excision, it also declares excision.lower and excision.upper.
template <int Dim>
Mesh<Dim> read_bounds(Parameters& parameters, Mesh<Dim> mesh) {
  mesh.lower = read_array(parameters, "mesh.lower", mesh.lower, "the domain's lower corner");
  mesh.upper = read_array(parameters, "mesh.upper", mesh.upper, "the domain's upper corner");
  if (auto& box = mesh.excision) {
    box->lower =
        read_array(parameters, "excision.lower", box->lower, "the excised box's lower corner");
    box->upper =
        read_array(parameters, "excision.upper", box->upper, "the excised box's upper corner");
  }
  detail::read_refinement(parameters, mesh);
  detail::validate(mesh);
  return mesh;
}

/// Declares refinement.max_level, which it sets in the mesh, and refinement.every. It gives the
/// steps for `regrid_every`, or 0 if there is to be no regrid.
template <int Dim>
int read_regrids(Parameters& parameters, Mesh<Dim>& mesh, int steps = 1) {
  int& level = mesh.refinement.max_level;
  level =
      parameters.get("refinement.max_level", level, "of the regrids; 0 makes none", at_least(0));
  steps =
      parameters.get("refinement.every", steps, "steps of level 0 between regrids", at_least(1));
  detail::validate(mesh);
  return level > 0 ? steps : 0;
}

/// Declares mesh.cells and the keys of read_bounds, in a fixed dimension.
template <int Dim>
Mesh<Dim> read_mesh(Parameters& parameters, Mesh<Dim> mesh) {
  const auto cells = read_cells(parameters, {mesh.cells.begin(), mesh.cells.end()}, Dim, Dim);
  std::copy(cells.begin(), cells.end(), mesh.cells.begin());
  return read_bounds(parameters, mesh);
}

}  // namespace aderz4
