// Whether a program has the ranks that it was started with.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>

#include <charconv>
#include <cstdlib>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

namespace aderz4::detail {

inline std::optional<int> number_in_environment(const char* name) {
  const char* found = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing here sets any
  const std::string_view text = found != nullptr ? found : "";
  int value = 0;
  const bool is_number =
      std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc();
  return is_number ? std::optional(value) : std::nullopt;
}

/// The processes that mpirun, mpiexec or srun has started, this one among them.
inline int launched_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const auto count = number_in_environment(name)) {
      return *count;
    }
  }
  // A batch script has the job's count too, but is no step of it.
  const bool is_task =
      number_in_environment("SLURM_PROCID") > 0 || number_in_environment("SLURM_STEP_ID");
  return is_task ? number_in_environment("SLURM_NTASKS").value_or(1) : 1;
}

/// `asked` is the value of --ranks. A program without MPI may be a host's task, so it is only
/// warned.
inline void require_ranks(const Communicator& ranks, std::optional<int> asked,
                          const std::string& name, std::ostream& warnings) {
  if (asked && asked != ranks.size()) {
    fail<InvalidInput>("--ranks ", *asked, ": the program runs on ", ranks.size(),
                       "; start its MPI build with mpirun -n ", *asked,
                       ", or with srun --mpi=pmix");
  }
  const int launched = launched_processes();
  if (asked || launched <= 1) {
    return;
  }
  if (ranks.transport() == nullptr) {
    warnings << name << ": warning: " << launched
             << " processes were started, but this program has no MPI, so each makes a run of its "
                "own; start its MPI build, or add --ranks 1\n";
  } else if (ranks.transport()->ranks_in_job() == 1) {
    fail<InvalidInput>(
        launched,
        " processes were started, but MPI has not connected them, so each would make "
        "a run of its own; use srun --mpi=pmix or this MPI's own mpirun, or add "
        "--ranks 1");
  }
}

}  // namespace aderz4::detail
