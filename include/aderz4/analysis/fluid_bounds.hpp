// Keeps a fluid between its nodes within the range that those have. A small error in the conserved
// variables is a large one in the Lorentz factor of a fast flow, and the limiter sees only the
// nodes.
#pragma once

#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/scheme/subcell_inspector.hpp>
#include <aderz4/solver/fields.hpp>

#include <array>
#include <vector>

namespace aderz4::detail {

/// It does nothing unless the fields have a fluid and a limiter. All ranks make it at once.
template <class System, int Dim, class Real>
class FluidBounds {
  using State = StateOf<System, Real>;
  using Bounds = std::array<Range<Real>, 3>;
  static constexpr bool has_fluid = requires(const System system, State u) {
    system.recover(u).repaired;
  };

 public:
  explicit FluidBounds(const Fields<System, Dim, Real>& fields) : fields_(fields) {
    if (has_fluid && fields.has_limiter()) {
      cells_.resize(fields.topology().cells().size());
      fields.store().for_each_cell([&](int cell) {
        fields.for_each_state(
            cell, [&](const auto& /*x*/, const State& u) { include(bounds_of(u), cells_[cell]); });
      });
      exchange_entries(fields.communicator(), fields.store().ghost_routes(), cells_);
    }
  }

  /// Moves a state of a cell's polynomial toward that at a node, until ρ, p and W are within the
  /// range of the cells around.
  void apply(int cell, std::vector<State>& states, const auto& node_near) const {
    Bounds allowed;
    if (cells_.empty()) {
      return;
    }
    fields_.topology().for_each_neighbour(cell,
                                          [&](int other) { include(cells_[other], allowed); });
    for (std::size_t k = 0; k < states.size(); ++k) {
      for (int tries = 1; !holds(allowed, bounds_of(states[k])) && tries <= most_tries; ++tries) {
        const State node = fields_.state(cell, node_near(k));
        for (std::size_t v = 0; v < node.size(); ++v) {
          const bool moves = VariableSets<System>::has_flux(v) || tries == most_tries;
          states[k][v] =
              moves ? Real(node[v] + (states[k][v] - node[v]) * Real(tries < most_tries ? 0.5 : 0))
                    : states[k][v];
        }
      }
    }
  }

 private:
  static constexpr int most_tries = 6;

  Bounds bounds_of([[maybe_unused]] const State& u) const {
    if constexpr (has_fluid) {
      const auto fluid = fields_.system().recover(u);
      const Real& rho = fluid.primitive.rho;
      const Real W = rho > 0 ? Real(fluid.repaired.D / rho) : Real(1);
      return {{{rho, rho}, {fluid.primitive.p, fluid.primitive.p}, {W, W}}};
    }
    return {};
  }

  static void include(const Bounds& part, Bounds& whole) {
    for (std::size_t k = 0; k < whole.size(); ++k) {
      whole[k].include(part[k]);
    }
  }

  static bool holds(const Bounds& allowed, const Bounds& found) {
    bool is_within = true;
    for (std::size_t k = 0; k < allowed.size(); ++k) {
      const Real slack = 256 * std::numeric_limits<Real>::epsilon() * allowed[k].lowest;
      is_within = is_within && allowed[k].lowest - slack <= found[k].lowest &&
                  found[k].highest <= allowed[k].highest + slack;
    }
    return is_within;
  }

  const Fields<System, Dim, Real>& fields_;
  std::vector<Bounds> cells_;  // and ghosts
};

}  // namespace aderz4::detail
