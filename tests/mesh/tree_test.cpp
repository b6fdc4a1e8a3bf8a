#include <aderz4/mesh/marks.hpp>

#include <limits>
#include <set>

#include "support/catch.hpp"
#include "support/refinement.hpp"

using namespace aderz4;
using namespace aderz4::detail;

namespace {

/// In a unit box that is periodic along x.
bool touch(const Box<3>& a, const Box<3>& b) {
  const auto meet = [&](int d, double shift) {
    return a.lower[d] + shift < b.upper[d] + 1e-9 && b.lower[d] < a.upper[d] + shift + 1e-9;
  };
  return (meet(0, -1) || meet(0, 0) || meet(0, 1)) && meet(1, 0);
}

void check_neighbours(const Topology<2>& topology, int cell) {
  std::set<int> listed;
  topology.for_each_neighbour(cell, [&](int other) { listed.insert(other); });
  std::set<int> touching;
  for (int other = 0; other < topology.cell_count(); ++other) {
    if (touch(topology.bounds(topology.cells()[cell]), topology.bounds(topology.cells()[other]))) {
      touching.insert(other);
      REQUIRE(std::abs(topology.cells()[cell].level - topology.cells()[other].level) <= 1);
    }
  }
  REQUIRE(listed == touching);
}

}  // namespace

TEST_CASE("any regrid tiles the mesh, grades its levels, and moves a cell by at most one") {
  const int factor = GENERATE(2, 3);
  Mesh<2> mesh = refinable(unit_box<2>(4), factor, 3);
  const bool is_fine = GENERATE(false, true);
  const double edge = is_fine ? 0.25 / factor / factor : 0.25;
  mesh.excision = {{1 - edge, 0.25}, {1, 0.25 + edge}};
  if (is_fine) {
    mesh.refinement.boxes = {{mesh.excision->lower, mesh.excision->upper, 2}};
  }
  Topology<2> topology(mesh, {true, false});
  int most_levels = 0;
  for (unsigned seed = 0; seed < 12; ++seed) {
    const Topology<2> before = topology;
    topology = Topology<2>(
        regridded(before, random_marks(before.cell_count(), seed, 3.0 / before.cell_count())));
    CHECK(topology.leaf_count() == topology.cell_count());
    CHECK(std::is_sorted(topology.cells().begin(), topology.cells().end()));
    most_levels = std::max(most_levels, topology.level_count());
    double volume = 0;
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      volume += topology.volume(cell);
      const Place<2> place = topology.cells()[cell];
      const Vector<double> x{topology.coordinate(place, 0, 0.3), topology.coordinate(place, 1, 0.6),
                             0};
      REQUIRE(topology.locate(x) == cell);
      REQUIRE(std::abs(before.cells()[before.locate(x)].level - topology.cells()[cell].level) <= 1);
      check_neighbours(topology, cell);
    }
    CHECK_NEAR(volume, 1 - edge * edge, 1e-13);
    CHECK(regridded(topology, std::vector(topology.cell_count(), Mark::keep))
              .has_leaves_of(topology));
  }
  CHECK(most_levels == 4);
}

TEST_CASE("a regrid moves no cell of the levels that are fixed") {
  const int fixed = GENERATE(1, 2, 3);
  Topology<2> topology(refinable(unit_box<2>(4), GENERATE(2, 3), 4), {true, false});
  int changes = 0;
  for (unsigned seed = 0; seed < 16; ++seed) {
    const Topology<2> before = topology;
    const auto marks = random_marks(before.cell_count(), seed, 12.0 / before.cell_count());
    const int kept = seed < 3 || seed % 2 == 0 ? 0 : std::min(fixed, before.level_count() - 1);
    topology = Topology<2>(regridded(before, marks, {}, kept));
    changes += kept > 0 && !topology.has_leaves_of(before) ? 1 : 0;
    CHECK(std::equal(before.cells().begin(), before.cells().begin() + before.level_begin(kept),
                     topology.cells().begin(),
                     topology.cells().begin() + topology.level_begin(kept)));
  }
  CHECK(changes > 3);
}

TEST_CASE("a box is refined to its level, and stays so") {
  const Topology<3> topology(with_refined_box<3>(4, 3), {false, false, false});
  CHECK(topology.cell_count() == 63 + 27);
  CHECK(topology.links().size() == 6 * 9);
  CHECK(estimate_counts(topology).cells == topology.counts().cells);
  CHECK(estimate_counts(topology).links == topology.counts().links);
  CHECK(regridded(topology, std::vector(90, Mark::coarsen)).has_leaves_of(topology));

  // Of 8 cells, 2 are refined twice, and their 2 neighbours once.
  CHECK(Topology<1>(with_refined_box<1>(8, 2, 2), {true}).cell_count() == 4 + 2 * 4 + 2 * 2);
}

TEST_CASE("a bad refinement is refused with its values") {
  const auto refuses = [](const Refinement<2>& refinement, const char* text) {
    const Mesh<2> mesh{{0, 0}, {1, 1}, {4, 4}, {}, refinement};
    check_throws<InvalidInput>([&] { return Topology<2>(mesh, {true, true}); }, {text});
  };
  const double nan = std::numeric_limits<double>::quiet_NaN();
  refuses({.factor = 4}, "refinement.factor = 4: must be 2 or 3");
  refuses({.max_level = -1}, "max_level = -1");
  refuses({.max_level = 1000}, "up to level 1000");
  refuses({.boxes = {{{0.5, 0.5}, {1.5, 1}}}}, "(0.5, 0.5) to (1.5, 1): must lie in the mesh");
  refuses({.boxes = {{{0.5, 0.5}, {0.25, 1}}}}, "lower below upper");
  refuses({.boxes = {{{0, nan}, {1, 1}}}}, "nan");
  refuses({.boxes = {{{0, 0}, {1, 1}, 0}}}, "the level 0");
  refuses({.boxes = {{{0, 0}, {1, 1}, 20}}}, "cells in all");
}
