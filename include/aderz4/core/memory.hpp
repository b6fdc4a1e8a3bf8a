// The memory that this process can have.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/inline.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <limits>
#include <optional>
#include <string>

#if __has_include(<sys/resource.h>)
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace aderz4::detail {

inline constexpr double unlimited_memory = std::numeric_limits<double>::infinity();

/// The lowest limit among the control groups that `listing` names and their parents. Batch systems
/// and containers set these. A line of the listing is "number:controllers:/group". A group holds
/// all the `ranks` of a machine, unless it lies in one of Slurm's task_N.
template <class = CompiledOnce>
double control_group_memory(const std::filesystem::path& listing = "/proc/self/cgroup",
                            const std::filesystem::path& root = "/sys/fs/cgroup", int ranks = 1) {
  double least = unlimited_memory;
  std::ifstream lines(listing);
  for (std::string line; std::getline(lines, line);) {
    const bool is_version_1 = line.find(":memory:/") != std::string::npos;
    if (!is_version_1 && !line.starts_with("0::/")) {
      continue;
    }
    std::filesystem::path group = is_version_1 ? root / "memory" : root;
    int sharing = ranks;
    for (const auto& part : std::filesystem::path(line.substr(line.find('/')))) {
      group /= part.relative_path();
      sharing = part.string().starts_with("task_") ? 1 : sharing;
      std::ifstream file(group / (is_version_1 ? "memory.limit_in_bytes" : "memory.max"));
      if (double limit = 0; file >> limit) {
        least = std::min(least, limit / sharing);
      }
    }
  }
  return least;
}

/// The bytes that a rank can have: its share of the machine's, or less under a limit. Swap does not
/// count.
template <class = CompiledOnce>
double machine_memory(int ranks_on_machine = 1) {
  double bytes = control_group_memory("/proc/self/cgroup", "/sys/fs/cgroup", ranks_on_machine);
#if __has_include(<sys/resource.h>)
  bytes = std::min(bytes, static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                              static_cast<double>(sysconf(_SC_PAGESIZE)) / ranks_on_machine);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
#endif
  return bytes;
}

inline std::string size_text(double bytes) {
  constexpr std::array units{"B", "kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) {
    bytes /= 1000;
  }
  return message(std::setprecision(3), bytes, " ", units[unit]);
}

/// Throws InvalidInput if `what` cannot fit. It takes `bytes` on each rank.
template <class = CompiledOnce>
void require_memory(const std::string& what, double bytes, std::optional<double> limit = {},
                    int ranks_on_machine = 1) {
  if (const double available = limit ? *limit : machine_memory(ranks_on_machine);
      bytes > available) {
    throw InvalidInput(message(what, " needs about ", size_text(bytes), " of memory, but ",
                               limit ? "the limit is " : "this process can have ",
                               size_text(available)));
  }
}

}  // namespace aderz4::detail
