// Cells that share their SIMD batches, against cells that are predicted one by one.
#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"
#include "support/random.hpp"

using namespace aderz4;

TEST_CASE("groups fill four fifths of the lanes") {
  const int width = GENERATE(1, 2, 4, 8, 16);
  for (int nodes = 2; nodes <= 512; ++nodes) {
    const int packed = detail::cells_per_group(nodes, width) * nodes;
    REQUIRE(5 * packed >= 4 * width * detail::divide_rounding_up(packed, width));
  }
}

TEMPLATE_TEST_CASE_SIG("a group gives its cells' own results, however it is cut short", "",
                       ((int N, int Dim), N, Dim), (1, 1), (2, 2)) {
  Random random(GENERATE(range(0U, 12U)));
  Mesh<Dim> mesh = unit_box<Dim>(1);
  for (int& cells : mesh.cells) {
    cells = static_cast<int>(random.uniform(1, 8));
  }
  const auto evolved = [&]<class Number>(Number /*type*/, int threads) {
    AderDGSolver<Burgers, N, Dim, HLL, NoLimiter, Number> solver{
        {}, mesh, Outflow{}, {.threads = threads}};
    solver.initialize([](const Vector<double>& x, double /*t*/) {
      return std::array{1 + 0.3 * std::sin(4 * x[0] + 3 * x[1])};
    });
    solver.advance_to(0.2);
    return Fields<Burgers, Dim>(solver);
  };
  const auto grouped = evolved(double{}, 1);
  const auto single = evolved(Scalar<double>{}, 1);
  CHECK(state_hash(evolved(double{}, 3)) == state_hash(grouped));
  for (int cell = 0; cell < single.cell_count(); ++cell) {
    for (int node = 0; node < single.nodes_per_cell(); ++node) {
      CHECK_NEAR(grouped.state(cell, node)[0], single.state(cell, node)[0], 1e-13);
    }
  }
}
