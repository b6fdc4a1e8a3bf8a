// HDF5 as a host shares it: its threads, and its handler of errors.
#include <aderz4/aderz4.hpp>
#include <aderz4/io.hpp>

#include <future>

#include "support/catch.hpp"
#include "support/model_systems.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

TEST_CASE("Solvers on several threads write and read checkpoints at once") {
  const ScratchDirectory directory;
  const auto work = [&](int cells) {
    AderDGSolver<Acoustics, 2, 1> solver{{}, unit_box<1>(cells), Periodic{}, {.threads = 1}};
    solver.initialize(SoundWave<1>{});
    const auto path = directory / detail::message(cells, ".h5");
    int intact = 0;
    for (int k = 0; k < 20; ++k) {
      const auto hash = state_hash(solver);
      write_checkpoint(path, solver);
      solver.step();
      Checkpoint{path}.restore(solver);
      intact += state_hash(solver) == hash ? 1 : 0;
    }
    return intact;
  };
  auto other = std::async(std::launch::async, work, 5);
  CHECK(work(7) == 20);
  CHECK(other.get() == 20);
}

#if !defined(H5_NO_DEPRECATED_SYMBOLS)
TEST_CASE("A host's handler of the first generation outlasts a call, and hears nothing of it") {
  int heard = 0;
  const H5E_auto1_t count = [](void* counter) { return herr_t{++*static_cast<int*>(counter)}; };
  H5Eset_auto1(count, &heard);
  check_throws<FileError>([] { ImportedGrid{__FILE__}; }, {"as HDF5"});
  CHECK(heard == 0);
  CHECK(H5Fopen(__FILE__, H5F_ACC_RDONLY, H5P_DEFAULT) < 0);
  CHECK(heard == 1);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}
#endif

TEST_CASE("No count of attachments brings the rows of all ranks into the root's memory") {
  detail::Extents rows{1000, 1000};
  Attachments attachments;
  while (attachments.size() < 300) {
    attachments[detail::message("probe_", attachments.size(), ".csv")] = "time\n0\n";
    auto file = detail::Hdf5File::create("large.h5", detail::header_bytes(attachments));
    detail::write_attachments(file, attachments);
    for (const char* name : {"a", "b", "c", "d", "e"}) {
      file.reserve<double>(name, rows);
    }
    REQUIRE(file.take_image().size() < 1'000'000);
  }
}
