// Every degree and dimension has its own shuffles, so each is run.
#include <aderz4/analysis/norms.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"

using namespace aderz4;

TEMPLATE_TEST_CASE_SIG("acoustics converges at order N + 1", "", ((int N, int Dim), N, Dim), (1, 1),
                       (2, 1), (3, 1), (4, 1), (5, 1), (6, 1), (7, 1), (1, 2), (2, 2), (3, 2),
                       (4, 2), (5, 2), (6, 2), (7, 2), (1, 3), (2, 3), (3, 3), (4, 3), (5, 3),
                       (6, 3), (7, 3)) {
  const auto error = [](int cells) {
    Mesh<Dim> mesh = unit_box<Dim>(cells);
    mesh.cells[Dim - 1] = cells * 3 / 2;  // unequal widths
    AderDGSolver<Acoustics, N, Dim, Rusanov> solver{{}, mesh, Periodic{}};
    solver.initialize(SoundWave<Dim>{});
    solver.advance_to(Dim < 3 ? 0.25 : 0.1);
    return error_norms(solver, SoundWave<Dim>{}, "p").l2;
  };
  const int coarse = N < 3 ? 8 : (N < 6 ? 4 : 2);
  CHECK(observed_order(error, coarse, 2 * coarse) > N + 0.8);
}
