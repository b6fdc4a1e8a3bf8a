// What the examples add to a driver: a launch with or without MPI, and a plot of the run.
#pragma once

#include <aderz4/aderz4.hpp>
#include <aderz4/driver.hpp>

#include <array>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <spawn.h>
#include <string>
#include <sys/wait.h>
#include <unistd.h>

#include "../launch/launch.hpp"
#include "solver_choice.hpp"

#if defined(__APPLE__)
extern "C" char** environ;  // which no header declares there
#endif

namespace examples {

/// Runs plot.py on a run's directory, without a shell. The environment may name another Python.
inline bool plot(std::string directory) {
  const char* chosen = std::getenv("ADERZ4_PYTHON");  // NOLINT(concurrency-mt-unsafe)
  std::string python = chosen != nullptr ? chosen : ADERZ4_PYTHON;
  std::string script = ADERZ4_PLOT_SCRIPT;
  const std::array<char*, 4> arguments{python.data(), script.data(), directory.data(), nullptr};
  pid_t child = 0;
  int status = 0;
  return posix_spawnp(&child, python.c_str(), nullptr, nullptr, arguments.data(), environ) == 0 &&
         waitpid(child, &status, 0) == child && status == 0;
}

inline int run_and_plot(const std::string& name, const std::string& description, int argc,
                        const char* const* argv, const std::function<void(Run&)>& body,
                        const std::string& second_preset = "paper") {
  return launch([&](const Communicator& ranks) {
    std::string directory;
    const auto run_body = [&](Run& run) {
      body(run);
      directory = std::filesystem::absolute(run.directory()).string();
    };
    const int status = Run::main(name, description, argc, argv, run_body, ranks, second_preset);
    const bool has_summary = !directory.empty() && status != 1 && status != 2;
    if (has_summary && ranks.is_root() && !plot(directory)) {
      std::cerr << name << ": error: the results are complete, but " << ADERZ4_PLOT_SCRIPT
                << " could not plot them; it needs Python with matplotlib\n";
      return 1;
    }
    return status;
  });
}

}  // namespace examples
