// The tasks of an ADER-DG step at one degree: the kernels of its cells and faces.
#pragma once

#include <aderz4/scheme/cell_group.hpp>
#include <aderz4/scheme/face_kernel.hpp>
#include <aderz4/scheme/mode_damping.hpp>
#include <aderz4/scheme/subcell_projector.hpp>
#include <aderz4/solver/polynomial_stepper.hpp>
#include <aderz4/solver/time_step.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <vector>

namespace aderz4::detail {

template <class System, int N, int Dim, class Batch, class RiemannSolver, class Predictor>
class DGStepper final : public PolynomialStepper<System, Dim, Batch> {
  using Base = PolynomialStepper<System, Dim, Batch>;
  using Base::context_, Base::messages_, Base::schedule_, Base::health_;
  using Real = typename Base::Real;
  using Chunk = typename Base::Chunk;
  using Fields = typename Base::Fields;
  using Step = typename Base::Step;
  using Sets = VariableSets<System>;
  using Group = CellGroup<System, N, Dim, Batch, Predictor>;
  using Faces = FaceKernel<System, Dim, Batch, typename Group::Shape>;
  using Trace = typename Faces::Trace;
  using Surface = typename Faces::Surface;
  static constexpr int group_states = Group::Shape::times * Group::Packed::chunks;

 public:
  using Shape = typename Group::Shape;
  static constexpr bool is_continuous = Group::Kernel::plan.is_continuous;

  DGStepper(const Fields& fields, typename Base::Context& context)
      : Base(fields, context, Group::size, Group::Kernel::balance_batches),
        workers_(schedule_.stretches.size()) {}

  static double bytes_needed(const ProblemSize& size) {
    // A thread keeps the traces of about as many cells as lie on the surface of its stretch.
    const double surface = 2 * Dim * std::pow(size.cells / size.threads, (Dim - 1.0) / Dim);
    double bytes = min(size.cells, size.threads * surface + size.ghosts / 2) *
                       (sizeof(Surface) + 2 * sizeof(Trace)) +
                   (size.boundary_faces + size.links) * sizeof(Trace) +
                   size.links * sizeof(Surface) / Dim + size.ghosts * 2 * sizeof(Trace) +
                   size.cells * (sizeof(Slots) + (2 + Dim) * sizeof(Task) +
                                 Dim * OutsideStates<System, Dim, Batch>::bytes_per_face());
    if (size.is_balanced) {
      constexpr double batches = 1.0 * Group::Kernel::balance_batches / Group::size +
                                 2 * Dim * Shape::face_chunks * Sets::evolved.size();
      bytes += size.cells * batches * sizeof(Batch) +
               size.boundary_faces * 3 * Shape::face_nodes * sizeof(typename Fields::State);
    }
    return bytes;
  }

 private:
  /// The memory of one stretch.
  struct Worker {
    Group group;
    std::span<const int> traced;  ///< of the group; a boundary condition may read any variable
    Trace outside;
    Faces faces;
    typename Faces::Terms outside_terms;
    std::vector<Chunk> finer_states;  ///< the group's, in the steps of a finer level
    std::vector<Real> ahead;          ///< a copy of the group, to take those steps with
    std::vector<Trace> traces;
    std::vector<Surface> surfaces;
  };

  void take_workers(Base& former) override {
    workers_ = std::move(static_cast<DGStepper&>(former).workers_);
    workers_.resize(schedule_.stretches.size());
  }

  void hold_scratch_of(int stretch, bool holds) override {
    const Stretch& planned = schedule_.stretches[stretch];
    hold(workers_[stretch].surfaces, holds ? planned.surface_slots : 0);
    hold(workers_[stretch].traces, holds ? planned.trace_slots : 0);
    if constexpr (is_continuous) {
      workers_[stretch].finer_states.resize(max_factor * group_states);
    } else {
      workers_[stretch].ahead.resize(Group::size * variable_count<System> * Shape::padded_nodes);
    }
  }

  void run(std::span<const Task> tasks, Fields& fields, const Step& step, int stretch) override {
    const Topology<Dim>& topology = fields.topology();
    Worker& worker = workers_[stretch];
    for (std::size_t k = 0; k < tasks.size(); ++k) {
      const Task task = tasks[k];
      if (task.kind == Task::predict_cell) {
        if (member_of(topology, task.index) == 0) {
          worker.group.prefetch(memory_after(fields, task.index, tasks.subspan(k)));
          predict_group(fields, task.index, step, stretch);
        }
        leave_traces(fields, task.index, step, stretch);
      } else if (task.kind == Task::finish_cell) {
        finish_cell(fields, task.index, step, stretch);
      } else if (task.kind == Task::join_finer) {
        const Face& face = topology.faces()[task.index];
        this->find_finer_terms(face, surface_of(face.cell())[face.side()].data());
      } else if (task.kind == Task::solve_with_ghost) {
        const auto [cell, side] = topology.own_side(task.index);
        solve_against(fields, cell, side, messages_.ghost_trace(step.level, task.index), worker);
      } else {
        solve_inner(fields, topology.faces()[task.index], worker);
      }
    }
  }

  static int member_of(const Topology<Dim>& topology, int cell) {
    return (cell - topology.level_begin(topology.cells()[cell].level)) % Group::size;
  }

  static int group_count(const Topology<Dim>& topology, int first) {
    return min(int{Group::size}, topology.level_end(topology.cells()[first].level) - first);
  }

  /// What the `tasks` will miss in the cache, from the prediction of a group up to that of the
  /// next. A large group would push it out again.
  PrefetchQueue memory_after(const Fields& fields, int first, std::span<const Task> tasks) {
    const Topology<Dim>& topology = fields.topology();
    const auto cells = [&](int begin, int count) {
      return std::as_bytes(
          std::span(fields.store().values(begin), fields.store().values(begin + count)));
    };
    const auto is_later = [&](Task task) {
      return task.index < first || task.index >= first + Group::size;
    };
    PrefetchQueue memory;
    memory.add(context_.equilibrium.terms.following(first, group_count(topology, first)));
    if constexpr (sizeof(Group) < 512 * 1024) {
      const auto next = std::find_if(tasks.begin(), tasks.end(), [&](Task task) {
        return task.kind == Task::predict_cell && is_later(task);
      });
      if (next != tasks.end()) {
        memory.add(cells(next->index, group_count(topology, next->index)));
      }
      for (const Task task : std::span(tasks.begin(), next)) {
        if (task.kind == Task::finish_cell && is_later(task)) {
          memory.add(cells(task.index, 1));
          memory.add(std::as_bytes(std::span(surface_of(task.index))));
        }
      }
    }
    return memory;
  }

  bool is_recording() const { return context_.equilibrium.is_recording(); }
  int thread_of(int stretch) const { return schedule_.stretches[stretch].thread; }

  Surface& surface_of(int cell) {
    const Slots& slots = schedule_.slots[cell];
    return workers_[slots.stretch].surfaces[slots.surface];
  }

  Chunk* trace_of(const Topology<Dim>& topology, int cell, int side) {
    const Slots& slots = schedule_.slots[cell];
    const Cell<Dim>& place = topology.cells()[cell];
    return slots.traces[side] == in_message
               ? messages_.own_trace(place.level, place.faces[side])
               : workers_[slots.stretch].traces[slots.traces[side]].data();
  }

  void predict_group(Fields& fields, int first, const Step& step, int stretch) {
    const Topology<Dim>& topology = fields.topology();
    Worker& worker = workers_[stretch];
    const int count = group_count(topology, first);
    bool meets_finer = false;
    worker.traced = Sets::traced;
    for (int m = 0; m < count; ++m) {
      for (int side = 0; side < 2 * Dim && Sets::traced.size() < Sets::count; ++side) {
        worker.traced = topology.face(first + m, side).on_boundary() ? Sets::all : worker.traced;
      }
      if (context_.watcher != nullptr) {
        context_.watcher->start_cell(thread_of(stretch), fields, first + m);
      }
      meets_finer = meets_finer ||
                    (step.level + 1 < topology.level_count() && topology.meets_finer(first + m));
    }
    const typename Group::Kernel::Step own{
        .system = fields.system(),
        .inverse_width = inverse_widths<Real>(topology, step.level),
        .dt = step.dt,
        .balance = context_.equilibrium.terms.of_group(first, is_recording()),
        .finer_steps = meets_finer ? step.finer_steps() : 0,
        .finer_states = worker.finer_states.data(),
        .traced = worker.traced};
    if constexpr (!is_continuous) {
      predict_for_finer(fields, first, count, own, worker);
    }
    const bool is_finite = worker.group.predict(own, fields.store().values(first), count);
    for (int k = 0; k < own.finer_steps && is_continuous; ++k) {
      leave_for_finer(topology, first, count, k, &worker.finer_states[k * group_states], worker);
    }
    for (int m = 0; m < count && !is_finite; ++m) {
      health_[stretch].origin.inspect(fields.store(), first + m, [&](int node, int v) {
        return worker.group.initial(m, node, v);
      });
    }
  }

  /// Predicts a group through each step of the finer level, which thus gets its full order in time.
  void predict_for_finer(const Fields& fields, int first, int count,
                         typename Group::Kernel::Step step, Worker& worker) {
    if (step.finer_steps == 0) {
      return;
    }
    step.dt /= static_cast<Real>(step.finer_steps);
    step.weak_form = false;
    std::copy(fields.store().values(first), fields.store().values(first + count),
              worker.ahead.begin());
    for (int k = 0; k < step.finer_steps; ++k) {
      worker.group.predict(step, worker.ahead.data(), count);
      leave_for_finer(fields.topology(), first, count, k, worker.group.predicted(), worker);
    }
  }

  /// Leaves the traces of a group's `states` in one step of the finer level.
  void leave_for_finer(const Topology<Dim>& topology, int first, int count, int substep,
                       const Chunk* states, Worker& worker) {
    for (int cell = first; cell < first + count; ++cell) {
      const auto is_finer = [&](int side) {
        return topology.face(cell, side).beyond == Beyond::finer;
      };
      Faces::take_traces(
          worker.group.share_of(cell - first, states, Sets::traced), Sets::traced, [&](int side) {
            if (is_finer(side)) {
              return context_.between.coarse_trace(topology.face(cell, side).link, substep);
            }
            return is_finer(side ^ 1) ? worker.outside.data() : nullptr;
          });
    }
  }

  /// Takes the traces of a predicted cell, and solves its faces that wait for no neighbour.
  void leave_traces(const Fields& fields, int cell, const Step& step, int stretch) {
    const Topology<Dim>& topology = fields.topology();
    Worker& worker = workers_[stretch];
    const Chunk* predicted =
        worker.group.share_of(member_of(topology, cell), worker.group.predicted(), worker.traced);
    Faces::take_traces(predicted, worker.traced,
                       [&](int side) { return trace_of(topology, cell, side); });
    for (int side = 0; side < 2 * Dim; ++side) {
      const Face& face = topology.face(cell, side);
      if (face.on_boundary()) {
        solve_boundary(fields, cell, side, step, predicted, worker);
      } else if (face.beyond == Beyond::coarser) {
        solve_coarser(fields, cell, side, step, worker);
      }
    }
  }

  void finish_cell(Fields& fields, int cell, const Step& step, int stretch) {
    const Surface& surface = surface_of(cell);
    Real* values = fields.store().values(cell);
    const bool is_finite = Faces::add_terms(
        surface, inverse_widths<Real>(fields.topology(), step.level), step.dt, values);
    health_[stretch].is_finite = health_[stretch].is_finite && is_finite;
    if (const SolverSettings& settings = context_.setup.settings; damps_modes(settings)) {
      ModeDamping<System, Dim, Batch, Shape>::apply(
          mode_damping_on(settings, fields.topology(), step.level), settings.fluid_mode_damping,
          step.dt, context_.equilibrium.values(cell), values);
    }
    if (context_.watcher != nullptr) {
      context_.watcher->finish_cell(thread_of(stretch), fields, cell,
                                    {surface[0].data(), surface.size() * Shape::face_chunks},
                                    is_finite);
    } else if (Repairable<System, Real> && is_finite && !is_recording()) {
      this->repair_nodes(thread_of(stretch), fields, cell);
    }
  }

  void balance_side(const Topology<Dim>& topology, int cell, int side) {
    context_.equilibrium.terms.cancel_side(topology.cells()[cell].faces[side], 1 - side % 2,
                                           is_recording(), surface_of(cell)[side].data());
  }

  /// Solves a face between two own cells of one level.
  void solve_inner(const Fields& fields, const Face& face, Worker& worker) {
    const Topology<Dim>& topology = fields.topology();
    const int lower = 2 * face.direction;
    worker.faces.template solve<RiemannSolver>(
        fields.system(), face.direction, trace_of(topology, face.cells[0], lower + 1),
        trace_of(topology, face.cells[1], lower), surface_of(face.cells[0])[lower + 1],
        surface_of(face.cells[1])[lower]);
    balance_side(topology, face.cells[0], lower + 1);
    balance_side(topology, face.cells[1], lower);
  }

  /// Solves a face whose other trace belongs to no own cell of the level. The terms of that side go
  /// to the worker's `outside_terms`.
  void solve_against(const Fields& fields, int cell, int side, const Chunk* outside,
                     Worker& worker) {
    const Chunk* inside = trace_of(fields.topology(), cell, side);
    auto& own = surface_of(cell)[side];
    const bool is_left = side % 2 == 1;
    worker.faces.template solve<RiemannSolver>(
        fields.system(), side / 2, is_left ? inside : outside, is_left ? outside : inside,
        is_left ? own : worker.outside_terms, is_left ? worker.outside_terms : own);
    balance_side(fields.topology(), cell, side);
  }

  void solve_coarser(const Fields& fields, int cell, int side, const Step& step, Worker& worker) {
    const Topology<Dim>& topology = fields.topology();
    const int link = topology.face(cell, side).link;
    this->find_coarser(link, step.substep, worker.outside.data());
    solve_against(fields, cell, side, worker.outside.data(), worker);
    context_.equilibrium.terms.cancel_side(topology.cells()[cell].faces[side], side % 2,
                                           is_recording(), worker.outside_terms.data());
    context_.between.add_terms(link, step.substep, step.weight(), worker.outside_terms.data());
  }

  void solve_boundary(const Fields& fields, int cell, int side, const Step& step,
                      const Chunk* predicted, Worker& worker) {
    BoundaryFace<System, Dim, Batch> face{fields.system(),
                                          fields.topology(),
                                          Shape::basis,
                                          cell,
                                          static_cast<Side>(side),
                                          {},
                                          predicted,
                                          trace_of(fields.topology(), cell, side)};
    for (int i = 0; i < Shape::times; ++i) {
      face.time[i] = static_cast<Real>(step.start + Shape::time_nodes[i] * step.dt);
    }
    this->find_outside(face, worker.outside.data(), Shape::trace_chunks);
    solve_against(fields, cell, side, worker.outside.data(), worker);
  }

  std::vector<Worker> workers_;  // by stretch
};

/// All that is compiled for one degree.
template <class System, int N, int Dim, class Batch, class RiemannSolver, class Predictor>
DGKernels<System, Dim, Batch> dg_kernels() {
  using Real = aderz4::RealOf<Batch>;
  using Degree = DGStepper<System, N, Dim, Batch, RiemannSolver, Predictor>;
  return {element_of<Real, N>(Degree::Shape::padded_nodes, Degree::Shape::times),
          &SubcellProjector<System, N, Dim, Batch>::run, Degree::is_continuous ? 0.1 : 0.75,
          &Degree::bytes_needed,
          [](const Fields<System, Dim, Real>& fields, StepContext<System, Dim, Batch>& context)
              -> std::unique_ptr<PolynomialStepper<System, Dim, Batch>> {
            return std::make_unique<Degree>(fields, context);
          }};
}

}  // namespace aderz4::detail
