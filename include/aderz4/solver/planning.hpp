// What is checked before a solver takes cells: that they fit in memory, and fit the solver.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/memory.hpp>
#include <aderz4/core/parallel.hpp>
#include <aderz4/mesh/share_out.hpp>
#include <aderz4/solver/cell_store.hpp>
#include <aderz4/solver/memory_need.hpp>
#include <aderz4/solver/stepper.hpp>

#include <string>

namespace aderz4::detail {

template <class System, int Dim, class Real>
ProblemSize problem_size(const CellCounts& counts, const SolverSettings& settings,
                         const Method<System, Dim, Real>& method, bool is_balanced) {
  const Element<Real> element = method.element();
  return {counts, counts.cells * element.padded_nodes * sizeof(StateOf<System, Real>),
          element.points(), threads_of(settings), is_balanced};
}

/// An estimate of a solver's peak memory on each rank, in bytes.
template <class System, int Dim, class Real>
double memory_needed(const Mesh<Dim>& mesh, const Boundaries<System, Dim, Real>& boundaries,
                     const SolverSettings& settings, const Method<System, Dim, Real>& method,
                     bool is_balanced) {
  validated(settings);
  const CellCounts counts =
      counts_on_rank<Dim>(mesh, boundaries.periodic(), settings.communicator.size());
  const ProblemSize size = problem_size(counts, settings, method, is_balanced);
  return bytes_of_fields<Dim>(size, settings) + method.bytes_needed(size, settings);
}

inline void require_room(const std::string& what, double bytes, const SolverSettings& settings) {
  const Communicator& ranks = settings.communicator;
  require_memory(ranks.size() > 1 ? message(what, ", on each of ", ranks.size(), " ranks,") : what,
                 bytes, settings.memory_limit, ranks_on_machine(ranks));
}

/// The boundaries of a mesh. If it has the axis of an axisymmetric system, that side is the axis.
template <class System, int Dim, class Real>
Boundaries<System, Dim, Real> with_axis(Boundaries<System, Dim, Real> boundaries,
                                        [[maybe_unused]] const Mesh<Dim>& mesh) {
  if constexpr (concepts::IsAxisymmetric<System>) {
    static_assert(Dim == 2, "an Axisymmetric system needs a mesh of two dimensions");
    require("mesh.lower[0]", mesh.lower[0], mesh.lower[0] >= 0,
            "at least 0, since it is the distance from the axis");
    if (mesh.lower[0] == 0) {
      boundaries.set(Side::x_lower, Mirror{});
    }
  }
  return boundaries;
}

/// The store of a new solver. A mesh that needs too much memory is refused before any is taken.
template <class System, int Dim, class Real>
CellStore<Dim, Real> first_store(const Mesh<Dim>& mesh, const Setup<System, Dim, Real>& setup,
                                 const Method<System, Dim, Real>& method) {
  const SolverSettings& settings = setup.settings;
  const bool has_seam = setup.boundaries.has_half_turn();
  if (has_seam && (method.has_limiter() || method.element().degree() == 0)) {
    throw InvalidInput("a HalfTurn needs DG without a limiter: evolve both halves instead");
  }
  const double bytes =
      memory_needed(mesh, setup.boundaries, settings, method, setup.equilibrium.has_value());
  require_room(message(describe(mesh), " at degree ", method.element().degree()), bytes, settings);
  return {{{System::variables.begin(), System::variables.end()},
           method.element(),
           method.has_limiter(),
           setup.boundaries.mirrors(),
           threads_of(settings),
           settings.communicator,
           concepts::IsAxisymmetric<System>},
          first_topology<Dim>(mesh, setup.boundaries.periodic(), has_seam,
                              method.sharing(settings, mesh), settings.communicator)};
}

/// In a regrid, the old cells and their stepper live beside the new ones.
template <class System, int Dim, class Real>
void require_room_to_regrid(const CellStore<Dim, Real>& old, const Topology<Dim>& next,
                            const Setup<System, Dim, Real>& setup,
                            const Method<System, Dim, Real>& method) {
  const bool is_balanced = setup.equilibrium.has_value();
  const ProblemSize before =
      problem_size(old.topology().counts(), setup.settings, method, is_balanced);
  const ProblemSize after = problem_size(next.counts(), setup.settings, method, is_balanced);
  require_room(message("the regrid at t = ", old.history().time, " from ",
                       old.topology().leaf_count(), " to ", next.leaf_count(), " cells"),
               bytes_of_fields<Dim>(after, setup.settings) +
                   method.bytes_needed(after, setup.settings) +
                   method.bytes_needed(before, setup.settings),
               setup.settings);
}

/// Refuses a snapshot that a solver's stepper could not go on from.
template <int Dim, class Real>
void require_assignable(const CellStore<Dim, Real>& snapshot, const CellStore<Dim, Real>& solver) {
  bool fits = snapshot.topology().mesh() == solver.topology().mesh() &&
              snapshot.element().degree() == solver.element().degree() &&
              snapshot.topology().has_seam() == solver.topology().has_seam() &&
              snapshot.topology().margin() == solver.topology().margin() &&
              snapshot.cell_size() == solver.cell_size() &&
              snapshot.communicator().size() == solver.communicator().size();
  for (int d = 0; d < Dim; ++d) {
    fits = fits && snapshot.topology().is_periodic(d) == solver.topology().is_periodic(d);
  }
  if (!fits) {
    fail<InvalidInput>("a snapshot of ", describe(snapshot.topology().mesh()), " at degree ",
                       snapshot.element().degree(), " is assigned to a solver of ",
                       describe(solver.topology().mesh()), " at degree ", solver.element().degree(),
                       ": it must have the solver's mesh, joined sides, degree and ranks");
  }
}

}  // namespace aderz4::detail
