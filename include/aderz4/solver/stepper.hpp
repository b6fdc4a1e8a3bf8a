// One ADER-DG step of a whole mesh: the kernels, run in the order of the schedule.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/boundaries.hpp>
#include <aderz4/scheme/cell_group.hpp>
#include <aderz4/scheme/face_kernel.hpp>
#include <aderz4/scheme/mode_damping.hpp>
#include <aderz4/scheme/outside_states.hpp>
#include <aderz4/scheme/schedule.hpp>
#include <aderz4/solver/blow_up.hpp>
#include <aderz4/solver/equilibrium_check.hpp>
#include <aderz4/solver/fields.hpp>
#include <aderz4/solver/memory_need.hpp>
#include <aderz4/solver/settings.hpp>
#include <aderz4/solver/subcell_limiter.hpp>
#include <aderz4/solver/time_step.hpp>
#include <aderz4/solver/unlimited.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace aderz4::detail {

template <class System, int Dim, class Batch, class Shape, class RiemannSolver, class Policy>
struct LimiterFor {
  using type = Limited<System, Dim, Batch, Shape, typename Policy::Scheme, RiemannSolver>;
};

template <class System, int Dim, class Batch, class Shape, class RiemannSolver>
struct LimiterFor<System, Dim, Batch, Shape, RiemannSolver, NoLimiter> {
  using type = Unlimited<System, Dim, Batch>;
};

template <class System, int N, int Dim, class RiemannSolver, class LimiterPolicy, class BatchType,
          class Predictor>
class Stepper {
  using Real = aderz4::RealOf<BatchType>;
  using Chunk = StateOf<System, BatchType>;
  using Group = CellGroup<System, N, Dim, BatchType, Predictor>;
  using Faces = FaceKernel<System, Dim, BatchType, typename Group::Shape>;
  using Trace = typename Faces::Trace;
  using Surface = typename Faces::Surface;
  using Outside = OutsideStates<System, Dim, BatchType>;

 public:
  using Batch = BatchType;
  using Solution = Fields<System, Dim, Real>;
  using Time = typename Solution::Time;
  using Shape = typename Group::Shape;

  /// With an equilibrium, the fields are set to it.
  Stepper(Solution& fields, const Boundaries<System, Dim, Real>& boundaries,
          const Equilibrium<System, Real>* equilibrium, const SolverSettings& settings)
      : outside_(boundaries, FieldsAccess::topology(fields), Shape::face_nodes, Shape::times,
                 equilibrium != nullptr),
        schedule_(make_schedule(FieldsAccess::topology(fields), fields.threads(), Group::size)),
        workers_(schedule_.parts.size()),
        damping_(settings.mode_damping),
        limiter_(fields, boundaries, settings.limiter) {
    // Each thread touches its own slots first, which places them in its own memory.
    for_each_part([&](int p) {
      workers_[p].surfaces.resize(schedule_.parts[p].surface_slots);
      workers_[p].traces.resize(schedule_.parts[p].trace_slots);
    });
    if (equilibrium != nullptr) {
      record(fields, *equilibrium);
    }
  }

  static double bytes_needed(const ProblemSize& size, const SolverSettings& settings) {
    // A thread keeps the traces of about as many cells as lie on the surface of its part.
    const double surface = 2 * Dim * std::pow(size.cells / size.threads, (Dim - 1.0) / Dim);
    double bytes =
        min(size.cells, size.threads * surface) * (sizeof(Surface) + 2 * sizeof(Trace)) +
        size.boundary_faces * sizeof(Trace) + Limiter::bytes_needed(size) +
        size.cells * (sizeof(Slots) + (2 + Dim) * sizeof(Task) + Dim * Outside::bytes_per_face());
    if (size.is_balanced) {
      constexpr double batches =
          1.0 * Group::Kernel::balance_batches / Group::size +
          2 * Dim * Shape::face_chunks * VariableSets<System>::evolved.size();
      bytes += size.cells * batches * sizeof(Batch) +
               size.boundary_faces * 3 * Shape::face_nodes * sizeof(typename Solution::State) +
               (settings.mode_damping > 0 ? size.state_bytes : 0);
    }
    return bytes;
  }

  void adopt(Solution& fields, const auto& solution) { limiter_.adopt(fields, solution); }

  /// Carries the values from the fields' time to `end`.
  void advance(Solution& fields, Time end) {
    const auto dt = static_cast<Real>(end - fields.time());
    for (Worker& worker : workers_) {
      worker.finite = true;
      worker.origin = {};
    }
    for (int phase = 0; phase < phase_count; ++phase) {
      for_each_part([&](int p) {
        for (const Task task : schedule_.parts[p].phases[phase]) {
          run(task, fields, dt, p);
        }
      });
    }
    if (!Limiter::replaces_failed_cells &&
        !std::all_of(workers_.begin(), workers_.end(), [](const Worker& w) { return w.finite; })) {
      BlowUp origin;
      for (const Worker& worker : workers_) {
        origin.keep_worse(worker.origin);
      }
      origin.throw_error(fields, static_cast<double>(end));
    }
    if (recording_ == nullptr) {
      limiter_.finish_step(fields, end);
    }
  }

 private:
  using Limiter =
      typename LimiterFor<System, Dim, Batch, Shape, RiemannSolver, LimiterPolicy>::type;

  struct Worker {
    Group group;
    Trace outside;
    std::vector<Trace> traces;
    std::vector<Surface> surfaces;
    bool finite;
    BlowUp origin;
  };

  void for_each_part(const auto& body) const {
    const int parts = static_cast<int>(schedule_.parts.size());
    parallel_for(parts, parts, body);
  }

  /// A step of no length on the equilibrium, in which every term is recorded.
  void record(Solution& fields, const Equilibrium<System, Real>& equilibrium) {
    fields.initialize(equilibrium);
    check_equilibrium<Batch>(fields, equilibrium);
    equilibrium_ = {FieldsAccess::topology(fields), Group::size, Group::Kernel::balance_batches,
                    Shape::face_chunks};
    recording_ = &equilibrium;
    advance(fields, fields.time());
    recording_ = nullptr;
    damping_.set_equilibrium(FieldsAccess::cell_values(fields, 0), fields.cell_count());
    limiter_.set_equilibrium(fields, equilibrium);
  }

  Surface& surface_of(int cell) {
    const Slots& slots = schedule_.slots[cell];
    return workers_[slots.part].surfaces[slots.surface];
  }

  Trace& trace_of(int cell, int side) {
    const Slots& slots = schedule_.slots[cell];
    return workers_[slots.part].traces[slots.traces[side]];
  }

  void run(Task task, Solution& fields, Real dt, int part) {
    if (task.kind == Task::predict_cell) {
      predict_cell(fields, task.index, dt, part);
    } else if (task.kind == Task::finish_cell) {
      finish_cell(fields, task.index, dt, part);
    } else {
      const Topology<Dim>& topology = FieldsAccess::topology(fields);
      const Face& face = topology.faces()[task.index];
      const int lower = 2 * face.direction;
      Faces::template solve<RiemannSolver>(fields.system(), face.direction,
                                           trace_of(face.cells[0], lower + 1),
                                           trace_of(face.cells[1], lower));
      finish_side(topology, face.cells[0], lower + 1);
      finish_side(topology, face.cells[1], lower);
    }
  }

  void predict_group(Solution& fields, int first, Real dt, int part) {
    Worker& worker = workers_[part];
    const int count = min(int{Group::size}, fields.cell_count() - first);
    for (int m = 0; m < count; ++m) {
      limiter_.start_cell(part, fields, first + m);
    }
    worker.group.prefetch(equilibrium_.following(first));
    const bool finite = worker.group.predict(
        {fields.system(), inverse_widths<Real>(FieldsAccess::topology(fields), first), dt,
         equilibrium_.of_group(first, recording_ != nullptr)},
        FieldsAccess::cell_values(fields, first), count);
    for (int m = 0; m < count && !finite; ++m) {
      worker.origin.inspect(fields, first + m,
                            [&](int node, int v) { return worker.group.initial(m, node, v); });
    }
  }

  void predict_cell(Solution& fields, int cell, Real dt, int part) {
    const Topology<Dim>& topology = FieldsAccess::topology(fields);
    Worker& worker = workers_[part];
    if (cell % Group::size == 0) {
      predict_group(fields, cell, dt, part);
    }
    const Chunk* predicted = worker.group.predicted(cell % Group::size);
    Faces::take_traces(predicted, [&](int side) -> Trace& { return trace_of(cell, side); });
    for (int side = 0; side < 2 * Dim; ++side) {
      if (topology.across(cell, side) == no_cell) {
        solve_boundary(fields, cell, static_cast<Side>(side), dt, predicted, worker.outside);
        finish_side(topology, cell, side);
      }
    }
  }

  void finish_cell(Solution& fields, int cell, Real dt, int part) {
    const bool finite = Faces::add_terms(surface_of(cell),
                                         inverse_widths<Real>(FieldsAccess::topology(fields), cell),
                                         dt, FieldsAccess::cell_values(fields, cell));
    workers_[part].finite = workers_[part].finite && finite;
    damping_.apply(cell, dt, FieldsAccess::cell_values(fields, cell));
    limiter_.finish_cell(part, fields, cell, surface_of(cell), finite);
  }

  void finish_side(const Topology<Dim>& topology, int cell, int side) {
    Faces::average(trace_of(cell, side), surface_of(cell)[side]);
    equilibrium_.cancel_side(topology.cells()[cell].faces[side], 1 - side % 2,
                             recording_ != nullptr, surface_of(cell)[side].data());
  }

  void solve_boundary(const Solution& fields, int cell, Side side, Real dt, const Chunk* predicted,
                      Trace& outside) {
    Trace& inside = trace_of(cell, static_cast<int>(side));
    BoundaryFace<System, Dim, Batch> face{
        fields.system(), FieldsAccess::topology(fields), Shape::basis, cell, side, {}, predicted,
        inside.data()};
    for (int i = 0; i < Shape::times; ++i) {
      face.time[i] = static_cast<Real>(fields.time() + Shape::time_nodes[i] * dt);
    }
    if (recording_ != nullptr) {
      outside_.record(face, *recording_);
      outside = inside;
    } else {
      outside_.fill(face, outside.data());
      limiter_.meet_boundary(cell, side, outside);
    }
    Faces::template solve<RiemannSolver>(fields.system(), direction_of(side),
                                         is_upper(side) ? inside : outside,
                                         is_upper(side) ? outside : inside);
  }

  Outside outside_;
  Schedule schedule_;
  std::vector<Worker> workers_;
  ModeDamping<System, Dim, Real, Shape> damping_;
  Limiter limiter_;
  EquilibriumStore<System, Batch> equilibrium_;
  const Equilibrium<System, Real>* recording_ = nullptr;
};

}  // namespace aderz4::detail
