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

TEMPLATE_TEST_CASE("After the first, a step with no troubled cell allocates nothing", "",
                   (AderDGSolver<FlatFluid, 1, 1>),
                   (AderDGSolver<FlatFluid, 3, 1, HLL, SubcellLimiter<>>),
                   (AderFVSolver<FlatFluid, TVD<Minmod>, 1>)) {
  const long at_start = allocations;
  TestType solver{
      flat_fluid(), unit_box<1>(40), Dirichlet{DensityWave{}}, {.threads = GENERATE(1, 2)}};
  solver.initialize(DensityWave{});
  solver.step();
  const long before = allocations;
  solver.advance_to(0.05);
  const long after = allocations;
  CHECK(before > at_start);
  CHECK(after == before);
}
