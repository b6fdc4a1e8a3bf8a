// The states outside the faces on the boundary.
#pragma once

#include <aderz4/basis/nodal_basis.hpp>
#include <aderz4/basis/tensor_product.hpp>
#include <aderz4/core/lanes.hpp>
#include <aderz4/core/simd.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/stencil.hpp>

#include <algorithm>
#include <span>
#include <vector>

namespace aderz4::detail {

/// A cell's face on the boundary, during one step.
template <class System, int Dim, class Batch>
struct BoundaryFace {
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;

  const System& system;
  const Topology<Dim>& topology;
  const NodalBasis<Real>& basis;
  int cell;
  Side side;
  Row<Real> time;          ///< the time of each node in time
  const Chunk* predicted;  ///< the cell's states
  const Chunk* trace;      ///< their values on this face

  int index() const { return topology.cells()[cell].faces[static_cast<int>(side)]; }
  bool on_excision() const { return topology.faces()[index()].on_excision(); }

  BoundaryPoint<System, Real> describe(int point) const {
    const int direction = direction_of(side);
    const int face_nodes = power(basis.points, Dim - 1);
    const int chunks = divide_rounding_up(face_nodes * basis.points, lanes<Batch>);
    const int start = line_start(direction, point % face_nodes, basis.points);
    const int stride = power(basis.points, direction);
    const Chunk* states = predicted + point / face_nodes * chunks;

    BoundaryPoint<System, Real> result{system,
                                       side,
                                       on_excision(),
                                       {},
                                       time[point / face_nodes],
                                       {},
                                       {},
                                       topology.template width<Real>(cell, direction) / 2};
    for (int d = 0; d < Dim; ++d) {
      const Real fraction = d == direction ? Real(is_upper(side) ? 1 : 0)
                                           : basis.nodes[index_along(d, start, basis.points)];
      result.position[d] = topology.coordinate(topology.cells()[cell], d, fraction);
    }
    for (int v = 0; v < variable_count<System>; ++v) {
      result.inside[v] = read_point(trace, point, v);
      // Summed as differences, so that the mean of a constant is that constant.
      const Real base = read_point(states, start, v);
      Real excess = 0;
      for (int j = 1; j < basis.points; ++j) {
        excess += basis.weights[j] * (read_point(states, start + j * stride, v) - base);
      }
      result.inside_mean[v] = base + excess;
    }
    return result;
  }
};

/// An equilibrium at one node of a face on the boundary.
template <class State>
struct EquilibriumAtNode {
  State exact;
  State inside;       ///< the trace of its polynomial
  State inside_mean;  ///< that polynomial's mean along the normal
};

/// Applies the boundary conditions, and keeps the results of those that never change.
///
/// With an equilibrium, a condition acts on the deviation from it: the condition sees the exact
/// equilibrium plus the deviation inside, and its own deviation is added to the equilibrium's
/// trace. A condition that the equilibrium meets thus gives no jump, and any other keeps its full
/// effect.
template <class System, int Dim, class Batch>
class OutsideStates {
  using Real = aderz4::RealOf<Batch>;
  using State = StateOf<System, Real>;
  using Chunk = StateOf<System, Batch>;
  using Face = BoundaryFace<System, Dim, Batch>;
  static constexpr int width = lanes<Batch>;

 public:
  /// The equilibrium at each node of a face, or nothing.
  using Balance = std::span<const EquilibriumAtNode<State>>;

  OutsideStates(const Boundaries<System, Dim, Real>& boundaries, const Topology<Dim>& topology,
                int face_nodes, int times)
      : boundaries_(boundaries),
        face_nodes_(face_nodes),
        face_points_(face_nodes * times),
        memory_(topology.faces().size()) {
    for (std::size_t f = 0; f < memory_.size(); ++f) {
      const auto& face = topology.faces()[f];
      if (face.on_boundary()) {
        const bool constant =
            boundaries_.condition(static_cast<Side>(face.side()), face.on_excision()).is_constant;
        memory_[f].outside.resize(constant ? divide_rounding_up(face_points_, width) : 0);
      }
    }
  }

  static constexpr std::size_t bytes_per_face() { return sizeof(Memory); }

  void fill(const Face& face, Balance equilibrium, Chunk* outside) {
    if constexpr (concepts::HasParities<System>) {
      if (equilibrium.empty() && boundaries_.condition(face.side, face.on_excision()).is_mirror) {
        std::transform(
            face.trace, face.trace + divide_rounding_up(face_points_, width), outside,
            [&](const Chunk& u) { return mirror_image<System>(u, direction_of(face.side)); });
        return;
      }
    }
    Memory& memory = memory_[face.index()];
    if (memory.is_known) {
      std::copy(memory.outside.begin(), memory.outside.end(), outside);
      return;
    }
    for (int first = 0; first < face_points_; first += width) {
      std::array<State, width> states;
      const int count = min(width, face_points_ - first);
      for (int lane = 0; lane < count; ++lane) {
        states[lane] = outside_of(face, first + lane, equilibrium);
      }
      outside[first / width] = chunk_of<Batch>(states.data(), count);
    }
    std::copy_n(outside, memory.outside.size(), memory.outside.begin());
    memory.is_known = !memory.outside.empty();
  }

 private:
  struct Memory {
    std::vector<Chunk> outside;  ///< empty unless the condition is constant
    bool is_known = false;
  };

  State outside_of(const Face& face, int point_index, Balance equilibrium) const {
    auto point = face.describe(point_index);
    const auto& condition = boundaries_.condition(point.side, point.on_excision);
    if (equilibrium.empty()) {
      return condition.outside(point);
    }
    const auto& e = equilibrium[point_index % face_nodes_];
    point.inside = moved(point.inside, e.inside, e.exact);
    point.inside_mean = moved(point.inside_mean, e.inside_mean, e.exact);
    return moved(condition.outside(point), e.exact, e.inside);
  }

  const Boundaries<System, Dim, Real>& boundaries_;
  int face_nodes_;
  int face_points_;
  std::vector<Memory> memory_;  // by face
};

}  // namespace aderz4::detail
