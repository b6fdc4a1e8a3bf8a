// The directory of a run, chosen so that no earlier result is lost.
#pragma once

#include <aderz4/core/errors.hpp>

#include <filesystem>
#include <string>
#include <system_error>

namespace aderz4::detail {

inline constexpr const char* parameters_file = "parameters.toml";
inline constexpr const char* summary_file = "summary.json";

/// Whether the directory was made, and was not there before.
inline bool make_directory(const std::filesystem::path& path) {
  std::error_code error;
  const bool made = std::filesystem::create_directories(path, error);
  if (error) {
    throw FileError(message("cannot make the directory ", path.string(), ": ", error.message()));
  }
  return made;
}

/// Makes runs/NAME, or else runs/NAME-2, and so on.
inline std::filesystem::path make_numbered_directory(const std::string& name) {
  std::filesystem::path path = "runs/" + name;
  for (int number = 2; !make_directory(path); ++number) {
    path = message("runs/", name, "-", number);
  }
  return path;
}

/// Throws if the directory has a file of a kind that a run writes.
inline void require_no_results(const std::filesystem::path& path) {
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(path, absent)) {
    const auto name = entry.path().filename();
    if (name == parameters_file || name == summary_file || name.extension() == ".csv" ||
        name.extension() == ".png") {
      throw InvalidInput(message("--out ", path.string(), " already holds results, such as ",
                                 name.string(), ": choose another directory, or add --overwrite"));
    }
  }
}

}  // namespace aderz4::detail
