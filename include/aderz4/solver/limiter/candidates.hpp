// What the limiter notes of each cell during the DG step.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/solver/limiter/subcell_fit.hpp>
#include <aderz4/solver/limiter/troubled_cells.hpp>
#include <aderz4/solver/step_context.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace aderz4::detail {

/// Judges the candidate that DG gives each cell, and keeps what is needed to take that step back:
/// the polynomial before it, and its fluxes. Calls for different cells may run at once.
template <class System, int Dim, class Batch>
class Candidates final : public CellWatcher<System, Dim, Batch> {
  using Real = aderz4::RealOf<Batch>;
  using Sets = VariableSets<System>;
  using Fields = aderz4::Fields<System, Dim, Real>;
  using Chunks = std::span<const StateOf<System, Batch>>;
  using Detector = TroubleDetector<System, Dim, Batch>;
  using FluxChunk = std::array<Batch, Sets::with_flux.size()>;

 public:
  /// The fluxes at one point of a face.
  using Fluxes = std::array<Real, Sets::with_flux.size()>;

  Candidates(const Fields& fields, StepContext<System, Dim, Batch>& context,
             SubcellProjection<System, Batch> projection)
      : detector_(fields.topology(), fields.store().basis(), context.setup.boundaries,
                  context.setup.settings.limiter),
        cell_size_(fields.store().cell_size()),
        face_chunks_(face_chunks_of(fields.degree() + 1)),
        polynomials_(fields.cell_count() * cell_size_),
        face_terms_(Sets::with_flux.empty() ? 0 : fields.cell_count() * face_chunks_ * 2 * Dim) {
    const Element<Real>& element = fields.store().element();
    for (int thread = 0; thread < fields.threads(); ++thread) {
      workers_.push_back({{projection, fields.degree()},
                          {element, context.equilibrium},
                          SubcellMaps<Fluxes>(element)});
    }
  }

  static double bytes_needed(const ProblemSize& size) {
    const double terms = 2.0 * Dim * face_chunks_of(size.points) * sizeof(FluxChunk);
    return size.state_bytes + size.cells * (terms + Detector::bytes_per_cell());
  }

  Detector& detector() { return detector_; }
  const Detector& detector() const { return detector_; }
  SubcellMaps<Fluxes>& face_maps(int thread) { return workers_[thread].face_maps; }

  void start_cell(int thread, Fields& fields, int cell) override {
    CellStore<Dim, Real>& store = fields.store();
    detector_.start(workers_[thread].inspector, fields, cell);
    std::copy_n(store.values(cell), cell_size_, &polynomials_[cell * cell_size_]);
    store.subcells().start_step(cell, store.is_limited(cell));
  }

  void meet_boundary(int cell, Side side, Chunks outside) override {
    detector_.allow(cell, side, outside);
  }

  void finish_cell(int thread, const Fields& fields, int cell, Chunks terms,
                   bool is_finite) override {
    inspect(thread, fields, cell, is_finite);
    for (std::size_t c = 0; c < terms.size(); ++c) {
      for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
        face_terms_[cell * terms.size() + c][k] = terms[c][Sets::with_flux[k]];
      }
    }
  }

  /// Judges the polynomial that a cell holds now.
  void inspect(int thread, const Fields& fields, int cell, bool is_finite) {
    detector_.inspect(workers_[thread].inspector, fields, cell, is_finite);
  }

  /// Whether all of a cell's means are finite and admissible.
  bool are_sound(int thread, const Fields& fields, std::span<const Real> means) {
    return workers_[thread].inspector.are_sound(fields.system(), means);
  }

  /// Sets the means of a polynomial in a cell.
  void project(int thread, const Fields& fields, int cell, const Real* polynomial, Real* means) {
    Worker& worker = workers_[thread];
    worker.fit.project(worker.inspector, fields, cell, polynomial, means);
  }

  /// A cell's means at the start of its latest step, whatever it held then.
  const Real* means_at_start(int thread, Fields& fields, int cell) {
    SubcellStore<Real>& subcells = fields.store().subcells();
    if (subcells.at_start()[cell] == nullptr) {
      const std::size_t size = fields.store().grid(cell).subcells_per_cell() * Sets::count;
      project(thread, fields, cell, &polynomials_[cell * cell_size_],
              subcells.provide_start(cell, size));
    }
    return subcells.at_start()[cell];
  }

  /// Replaces a part of a cell's candidate by these means, which get other values in exchange.
  void replace_by_means(int thread, Fields& fields, int cell, std::vector<Real>& means, Part part) {
    if (part == Part::whole) {
      workers_[thread].fit.template store<Sets::evolved>(fields, cell, means);
    } else {
      workers_[thread].fit.template store<Sets::with_flux>(fields, cell, means);
    }
  }

  /// Lifts the difference between a patch's terms on a side and the DG ones into a candidate.
  void replace_fluxes(int thread, Fields& fields, int cell, int side, Real dt,
                      const Fluxes* terms) {
    const NodalBasis<Real>& basis = fields.store().basis();
    const FluxChunk* of_dg = &face_terms_[(std::size_t{2} * Dim * cell + side) * face_chunks_];
    const int d = side / 2;
    auto& change =
        face_maps(thread).fit_face(Dim - 1, flare_of<System, Real>(fields.topology(), cell, side),
                                   [&](int subcell) { return terms[subcell]; });
    for (int node = 0; node < std::ssize(change); ++node) {
      for (int k = 0; k < std::ssize(Sets::with_flux); ++k) {
        change[node][k] -= read_point(of_dg, node, k);
      }
    }
    const Real scale = -dt / fields.topology().template width<Real>(cell, d);
    const int stride = power(basis.points, d);
    for (int line = 0; line < std::ssize(change); ++line) {
      const int start = line_start(d, line, basis.points);
      for (std::size_t k = 0; k < Sets::with_flux.size(); ++k) {
        Real* values = fields.store().values(cell, Sets::with_flux[k]) + start;
        for (int j = 0; j < basis.points; ++j) {
          values[j * stride] += scale * basis.lift[side % 2][j] * change[line][k];
        }
      }
    }
  }

 private:
  struct Worker {
    typename Detector::Inspector inspector;
    SubcellFit<System, Dim, Batch> fit;
    SubcellMaps<Fluxes> face_maps;
  };

  static int face_chunks_of(int points) {
    return divide_rounding_up(power(points, Dim - 1), lanes<Batch>);
  }

  Detector detector_;
  std::size_t cell_size_;
  std::size_t face_chunks_;
  std::vector<Real, xsimd::aligned_allocator<Real, simd_alignment>> polynomials_;  // by cell
  std::vector<FluxChunk> face_terms_;  // by cell and side
  std::vector<Worker> workers_;        // by thread
};

}  // namespace aderz4::detail
