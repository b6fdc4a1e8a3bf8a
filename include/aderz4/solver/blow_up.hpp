// Finding where a run stopped being finite.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/solver/fields.hpp>

#include <cmath>
#include <limits>
#include <string>

namespace aderz4::detail {

/// Throws NonFiniteState for the first value that is not finite, if there is one.
template <int Dim, class Real>
void require_finite(const CellStore<Dim, Real>& store, double time) {
  for (int cell = 0; cell < store.cell_count(); ++cell) {
    for (int node = 0; node < store.nodes_per_cell(); ++node) {
      for (int v = 0; v < store.variable_count(); ++v) {
        if (!isfinite(store.values(cell, v)[node])) {
          throw NonFiniteState(store.layout().variables[v],
                               to_double(store.position(store.topology().cells()[cell], node)),
                               time);
        }
      }
    }
  }
}

template <class System, int Dim, class Real>
[[noreturn]] void throw_non_finite_speed(const Fields<System, Dim, Real>& fields,
                                         const auto& has_finite_speed) {
  const auto time = static_cast<double>(fields.time());
  require_finite(fields.store(), time);
  for (int cell = 0; cell < fields.cell_count(); ++cell) {
    fields.for_each_state(cell, [&](const Vector<Real>& x, const StateOf<System, Real>& u) {
      if (!has_finite_speed(u)) {
        std::string cause;
        if constexpr (requires { fields.system().why_inadmissible(u); }) {
          cause = fields.system().why_inadmissible(u).value_or("");
        }
        throw NonFiniteState("the wave speed", to_double(x), time, cause);
      }
    });
  }
  throw Error(message("the wave speed overflows at t = ", time));
}

/// The origin of a blow-up. Within one step a NaN reaches every variable of its cell and of the
/// neighbours. So of the values that fail before the faces are added, this keeps the one that was
/// largest at the start of the step.
class BlowUp {
 public:
  /// Looks at a predicted cell, whose values at the start were `before(node, variable)`.
  template <int Dim, class Real>
  void inspect(const CellStore<Dim, Real>& store, int cell, const auto& before) {
    for (int node = 0; node < store.nodes_per_cell(); ++node) {
      for (int v = 0; v < store.variable_count(); ++v) {
        if (!isfinite(store.values(cell, v)[node])) {
          keep_worse({cell, node, v, static_cast<double>(before(node, v))});
        }
      }
    }
  }

  void keep_worse(const BlowUp& other) {
    if (other.size() > size()) {
      *this = other;
    }
  }

  /// All ranks call this if some are not finite. Only the one that has the origin throws at once.
  /// If only the faces failed, any value that is not finite is named.
  template <int Dim, class Real>
  void throw_error(const CellStore<Dim, Real>& store, double time, bool is_finite) const {
    const double own = is_finite ? -2 : size();
    if (own < store.communicator().max(own)) {
      return;
    }
    if (cell_ == no_cell) {
      require_finite(store, time);
      throw Error(message("the state is not finite at t = ", time));
    }
    throw NonFiniteState(store.layout().variables[variable_],
                         to_double(store.position(store.topology().cells()[cell_], node_)), time,
                         message("one step earlier it was ", before_));
  }

  BlowUp() = default;

 private:
  BlowUp(int cell, int node, int variable, double before)
      : cell_(cell), node_(node), variable_(variable), before_(before) {}

  double size() const {
    if (cell_ == no_cell) {
      return -1;
    }
    return std::isnan(before_) ? std::numeric_limits<double>::infinity() : std::abs(before_);
  }

  int cell_ = no_cell;
  int node_ = 0;
  int variable_ = 0;
  double before_ = 0;
};

}  // namespace aderz4::detail
