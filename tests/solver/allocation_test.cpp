#include <aderz4/aderz4.hpp>

#include <atomic>
#include <cstdlib>
#include <new>

#include "support/catch.hpp"
#include "support/fluids.hpp"

using namespace aderz4;

namespace {

std::atomic<long> allocations = 0;

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) {
    return memory;
  }
  throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

TEMPLATE_TEST_CASE("After the first, a step that troubles no new cell allocates nothing", "",
                   (AderDGSolver<FlatFluid, 1, 1>),
                   (AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<>>),
                   (AderFVSolver<FlatFluid, TVD<Minmod>, 1>)) {
  const long at_start = allocations;
  const bool limits = GENERATE(false, true);
  const auto always_on = [=](const Box<3>& cell) { return limits && cell.lower[0] > 0.7; };
  TestType solver{flat_fluid(),
                  unit_box<1>(40),
                  Dirichlet{DensityWave{}},
                  {.threads = GENERATE(1, 2), .limiter = {.always_on = always_on}}};
  solver.initialize(DensityWave{});
  solver.step();
  const long before = allocations;
  solver.advance_to(0.3);
  const long after = allocations;
  CHECK(before > at_start);
  CHECK(after == before);
  CHECK((solver.limited_cell_count() > 0) == (limits && solver.has_limiter()));
}
