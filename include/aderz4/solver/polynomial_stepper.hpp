// The DG step of a level, as far as it does not depend on the degree: its threads, its messages,
// and the faces that meet the boundary or another level.
#pragma once

#include <aderz4/core/parallel.hpp>
#include <aderz4/scheme/face_messages.hpp>
#include <aderz4/scheme/outside_states.hpp>
#include <aderz4/scheme/pointwise.hpp>
#include <aderz4/scheme/schedule.hpp>
#include <aderz4/solver/blow_up.hpp>
#include <aderz4/solver/step_context.hpp>

#include <algorithm>
#include <atomic>
#include <span>
#include <vector>

namespace aderz4::detail {

/// Hands each thread its tasks, which a DGStepper of one degree carries out.
template <class System, int Dim, class Batch>
class PolynomialStepper : public Interface {
 public:
  using Real = aderz4::RealOf<Batch>;
  using Chunk = StateOf<System, Batch>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Step = LevelStep<Real>;
  using Context = StepContext<System, Dim, Batch>;

  ~PolynomialStepper() override;

  /// Predicts a level, and finishes all its cells but those next to a finer level.
  void begin_step(Fields& fields, const Step& step);
  /// Finishes those, once the finer level has caught up.
  void end_step(Fields& fields, const Step& step);
  /// Throws NonFiniteState on all ranks if a cell has failed. A limiter would replace it instead.
  void require_finite_step(const Fields& fields, const Step& step) const;
  /// Gives the threads' memory back until the next step.
  void release_scratch() { hold_scratch(false); }
  /// Takes the memory of a stepper of the same degree, with all that its levels have left there.
  void succeed(const Fields& fields, PolynomialStepper& former);

 protected:
  /// How the cells of one stretch have fared in this step of the mesh.
  struct alignas(simd_alignment) Health {
    bool is_finite = true;
    BlowUp origin;
  };

  /// A group of `group_size` cells has `group_batches` terms of an equilibrium.
  PolynomialStepper(const Fields& fields, Context& context, int group_size, int group_batches);

  virtual void run(std::span<const Task> tasks, Fields& fields, const Step& step, int stretch) = 0;
  /// Takes the threads' memory from a stepper of the same degree.
  virtual void take_workers(PolynomialStepper& former) = 0;
  /// Completes the memory for a stretch's traces and terms, or gives it back.
  virtual void hold_scratch_of(int stretch, bool holds) = 0;

  /// Sets the `chunks` chunks of the states outside a face on the boundary.
  void find_outside(const BoundaryFace<System, Dim, Batch>& face, Chunk* outside, int chunks);
  /// Sets the trace of a coarser cell on the face of a link.
  void find_coarser(int link, int substep, Chunk* outside);
  /// Sets the terms of a face from those that the finer cells have left.
  void find_finer_terms(const Face& face, Chunk* terms);
  /// Repairs the inadmissible nodes of a cell, where there is no limiter.
  void repair_nodes(int thread, Fields& fields, int cell);

  Context& context_;
  FaceMessages<System, Dim, Batch> messages_;
  Schedule schedule_;
  std::vector<Health> health_;  // by stretch

 private:
  void for_each_stretch(int level, FunctionRef<void(int)> body) const;
  void hold_scratch(bool holds);
  void sweep(Fields& fields, const Step& step, FunctionRef<void()> send);
  void take_portions(Fields& fields, const Step& step, int stretch);
  void run_phase(Fields& fields, const Step& step, int phase);

  OutsideStates<System, Dim, Batch> outside_;
  std::vector<std::atomic<std::size_t>> claims_;  // on the portions of each pair of threads
  bool holds_scratch_ = false;
};

template <class System, int Dim, class Batch>
PolynomialStepper<System, Dim, Batch>::PolynomialStepper(const Fields& fields, Context& context,
                                                         int group_size, int group_batches)
    : context_(context),
      messages_(fields.topology(), fields.store().element()),
      schedule_(make_schedule(fields.topology(), fields.threads(), group_size)),
      health_(schedule_.stretches.size()),
      outside_(context.setup.boundaries, fields.topology(), power(fields.degree() + 1, Dim - 1),
               fields.store().element().times),
      claims_(divide_rounding_up(fields.threads(), 2)) {
  if (context.equilibrium.solution() != nullptr) {
    context.equilibrium.terms = {
        fields.topology(), group_size, group_batches,
        divide_rounding_up(power(fields.degree() + 1, Dim - 1), lanes<Batch>)};
  }
}

template <class System, int Dim, class Batch>
PolynomialStepper<System, Dim, Batch>::~PolynomialStepper() = default;

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::begin_step(Fields& fields, const Step& step) {
  if (!holds_scratch_) {
    hold_scratch(true);
  }
  if (step.level == 0) {
    std::fill(health_.begin(), health_.end(), Health{});
  }
  messages_.exchange(fields.communicator(), step.level, context_.between,
                     [&](const auto& send) { sweep(fields, step, send); });
  run_phase(fields, step, 1);
  run_phase(fields, step, 2);
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::end_step(Fields& fields, const Step& step) {
  run_phase(fields, step, after_finer);
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::require_finite_step(const Fields& fields,
                                                                const Step& step) const {
  const bool is_finite =
      std::all_of(health_.begin(), health_.end(), [](const Health& h) { return h.is_finite; });
  if (fields.communicator().any(!is_finite)) {
    BlowUp origin;
    for (const Health& health : health_) {
      origin.keep_worse(health.origin);
    }
    origin.throw_error(fields.store(), static_cast<double>(step.end), is_finite);
  }
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::find_outside(
    const BoundaryFace<System, Dim, Batch>& face, Chunk* outside, int chunks) {
  if (context_.equilibrium.is_recording()) {
    context_.equilibrium.record(face);
    std::copy_n(face.trace, chunks, outside);
    return;
  }
  outside_.fill(face, context_.equilibrium.on_boundary(face.index()), outside);
  if (context_.watcher != nullptr) {
    context_.watcher->meet_boundary(face.cell, face.side, {outside, outside + chunks});
  }
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::find_coarser(int link, int substep, Chunk* outside) {
  context_.between.fine_trace(link, substep, outside);
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::find_finer_terms(const Face& face, Chunk* terms) {
  context_.between.coarse_terms(face, terms);
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::repair_nodes([[maybe_unused]] int thread,
                                                         [[maybe_unused]] Fields& fields,
                                                         [[maybe_unused]] int cell) {
  if constexpr (Repairable<System, Real>) {
    if (Pointwise<System, Dim, Batch>::all_admissible(fields.system(), fields.store().values(cell),
                                                      fields.nodes_per_cell())) {
      return;
    }
    for (int node = 0; node < fields.nodes_per_cell(); ++node) {
      auto u = fields.state(cell, node);
      if (context_.repairs.mend(fields.system(), u, thread,
                                [&] { return fields.position(cell, node); })) {
        set_node_state(fields.store(), cell, node, u);
      }
    }
  }
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::for_each_stretch(int level,
                                                             FunctionRef<void(int)> body) const {
  const int first = schedule_.first_stretches[level];
  const int count = schedule_.first_stretches[level + 1] - first;
  parallel_for(count, count, [&](int k) { body(first + k); });
}

/// Scratch is held only from the first step on, so that it does not add to the peak of `initialize`
/// or a regrid. Each thread touches its own slots first, which places them in its own memory.
template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::hold_scratch(bool holds) {
  for (int level = 0; level + 1 < std::ssize(schedule_.first_stretches); ++level) {
    for_each_stretch(level, [&](int stretch) { hold_scratch_of(stretch, holds); });
  }
  messages_.hold_memory(holds);
  context_.between.hold_memory(holds);
  holds_scratch_ = holds;
}

/// The first phase. The first thread sends the messages once all have left the frontier, so none
/// waits for another.
template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::sweep(Fields& fields, const Step& step,
                                                  FunctionRef<void()> send) {
  constexpr std::size_t tasks_between_polls = 32;
  const int first = schedule_.first_stretches[step.level];
  std::atomic<int> on_frontier = schedule_.first_stretches[step.level + 1] - first;
  std::fill(claims_.begin(), claims_.end(), 0);
  for_each_stretch(step.level, [&](int stretch) {
    const Stretch& planned = schedule_.stretches[stretch];
    const auto all = std::span(planned.phases[0]).first(planned.tasks_with(0));
    const auto edge = std::find_if(all.begin(), all.end(),
                                   [](Task task) { return task.kind == Task::leave_frontier; });
    run({all.begin(), edge}, fields, step, stretch);
    --on_frontier;
    const bool polls = stretch == first && fields.communicator().size() > 1;
    for (std::span<const Task> rest(edge + 1, all.end()); !rest.empty();) {
      if (polls && on_frontier == 0) {
        send();
      }
      const std::size_t count = polls ? min(tasks_between_polls, rest.size()) : rest.size();
      run(rest.first(count), fields, step, stretch);
      rest = rest.subspan(count);
    }
    take_portions(fields, step, stretch);
  });
}

/// Goes on with a sweep until it meets that of the other thread of its pair.
template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::take_portions(Fields& fields, const Step& step,
                                                          int stretch) {
  Stretch& planned = schedule_.stretches[stretch];
  std::size_t taken = 0;
  for (; claims_[planned.thread / 2]++ < planned.portions.size(); ++taken) {
    const Portion& portion = planned.portions[taken];
    schedule_.place(portion);
    run(std::span(planned.phases[0])
            .first(planned.tasks_with(taken + 1))
            .subspan(portion.first_task),
        fields, step, stretch);
  }
  if (taken != planned.taken) {
    plan_rest(fields.topology(), taken, planned);
  }
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::succeed(const Fields& fields,
                                                    PolynomialStepper& former) {
  context_.between.take_memory(former.context_.between);
  take_workers(former);
  // A level in the middle of its step has kept its cells, and each waits where its thread left it.
  const auto& before = former.schedule_.stretches;
  for (std::size_t k = 0; k < min(before.size(), schedule_.stretches.size()); ++k) {
    Stretch& stretch = schedule_.stretches[k];
    plan_rest(fields.topology(), min(before[k].taken, stretch.portions.size()), stretch);
    for (const Portion& portion : std::span(stretch.portions).first(stretch.taken)) {
      schedule_.place(portion);
    }
  }
}

template <class System, int Dim, class Batch>
void PolynomialStepper<System, Dim, Batch>::run_phase(Fields& fields, const Step& step, int phase) {
  for_each_stretch(step.level, [&](int stretch) {
    run(schedule_.stretches[stretch].phases[phase], fields, step, stretch);
  });
}

}  // namespace aderz4::detail
