// The description of a mesh.
#pragma once

#include <aderz4/core/box.hpp>
#include <aderz4/core/errors.hpp>

#include <array>
#include <cmath>
#include <optional>

namespace aderz4 {

/// A box, divided into equal cells.
template <int Dim>
struct Mesh {
  std::array<double, Dim> lower;
  std::array<double, Dim> upper;
  std::array<int, Dim> cells;
  /// The cells that this box cuts are left out. The solver's own mesh has it moved to their faces.
  std::optional<Box<Dim>> excision{};

  bool operator==(const Mesh&) const = default;
};

/// A side of the box or of a cell.
enum class Side { x_lower, x_upper, y_lower, y_upper, z_lower, z_upper };

/// The direction normal to a side: 0, 1 or 2.
constexpr int direction_of(Side side) { return static_cast<int>(side) / 2; }

constexpr bool is_upper(Side side) { return static_cast<int>(side) % 2 == 1; }

namespace detail {

inline constexpr std::array side_names{"x_lower", "x_upper", "y_lower",
                                       "y_upper", "z_lower", "z_upper"};

template <int Dim>
void validate(const Mesh<Dim>& mesh) {
  for (int d = 0; d < Dim; ++d) {
    if (mesh.cells[d] < 1) {
      throw InvalidInput(
          message("mesh.cells = ", mesh.cells, ": must be at least 1 in every direction"));
    }
    if (!std::isfinite(mesh.upper[d] - mesh.lower[d]) || mesh.lower[d] >= mesh.upper[d]) {
      throw InvalidInput(message("mesh.lower = ", mesh.lower, " and mesh.upper = ", mesh.upper,
                                 ": must be finite, with lower below upper in every direction"));
    }
  }
}

}  // namespace detail
}  // namespace aderz4
