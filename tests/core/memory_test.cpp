#include <aderz4/core/memory.hpp>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

TEST_CASE("A job's memory is the lowest limit among its control groups") {
  const ScratchDirectory directory;
  for (const char* group : {"job/step", "memory/job"}) {
    std::filesystem::create_directories(directory / group);
  }
  directory.write("job/memory.max", "3000\n");
  directory.write("job/step/memory.max", "max\n");
  directory.write("memory/job/memory.limit_in_bytes", "2000\n");
  const auto limit = [&](const char* listing) {
    return detail::control_group_memory(directory.write("cgroup", listing), directory / "");
  };
  CHECK(limit("0::/job/step\n") == 3000);
  CHECK(limit("5:cpu:/job\n4:memory:/job\n") == 2000);
  CHECK(limit("0::/\n") == detail::unlimited_memory);

  const auto of_each_rank = [&] {
    return detail::control_group_memory(directory.write("cgroup", "0::/job/step/task_3\n"),
                                        directory / "", 4);
  };
  CHECK(of_each_rank() == 750);
  std::filesystem::create_directories(directory / "job/step/task_3");
  directory.write("job/step/task_3/memory.max", "600\n");
  CHECK(of_each_rank() == 600);
}
