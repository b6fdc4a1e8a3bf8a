// The directory of a run, which no other run may use at the same time or replace by accident.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/field_writer.hpp>
#include <aderz4/io/file.hpp>
#include <aderz4/io/numbered_files.hpp>

#include <filesystem>
#include <optional>
#include <set>
#include <sstream>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace aderz4::detail {

inline constexpr const char* parameters_file = "parameters.toml";
inline constexpr const char* summary_file = "summary.json";

/// Makes runs/NAME, or else runs/NAME-2 or the one after the last.
inline std::filesystem::path make_numbered_directory(const std::string& name) {
  const NumberedFiles later{"runs", name + "-", 1, ""};
  const auto numbers = later.numbers();
  std::filesystem::path path = later.directory / name;
  if (numbers.empty() && make_directory(path)) {
    return path;
  }
  std::int64_t number = numbers.empty() ? 2 : numbers.back() + 1;
  while (!make_directory(later.path(number))) {
    ++number;
  }
  return later.path(number);
}

inline std::filesystem::path last_numbered_directory(const std::string& name) {
  const NumberedFiles later{"runs", name + "-", 1, ""};
  const auto numbers = later.numbers();
  return numbers.empty() ? later.directory / name : later.path(numbers.back());
}

/// Numbered by their step.
inline NumberedFiles checkpoints_in(const std::filesystem::path& run,
                                    const char* extra_suffix = "") {
  return {run / "checkpoints", "checkpoint-", 9, message(".h5", extra_suffix)};
}

/// Throws if the directory has a file of a kind that a run writes.
inline void require_no_results(const std::filesystem::path& path) {
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(path, absent)) {
    const auto name = entry.path().filename();
    const auto kind = name.extension();
    if (name == parameters_file || name == summary_file || kind == ".csv" || kind == ".png" ||
        kind == ".pvd" || kind == ".asc" || has_frames(entry.path()) ||
        (name == "checkpoints" && !checkpoints_in(path).numbers().empty())) {
      throw InvalidInput(message("--out ", path.string(), " already holds results, such as ",
                                 name.string(),
                                 ": choose another directory, or add --restart to "
                                 "go on or --overwrite to replace them"));
    }
  }
}

/// It lists the tables and series that it is given, so that it never removes a file of the user's.
/// That list is also its lock.
class RunDirectory {
 public:
  /// Locks a directory that exists, as far as that takes no new file. On any rank but the root, it
  /// only knows the path.
  RunDirectory(std::filesystem::path path, const Communicator& ranks) : path_(std::move(path)) {
    if (!ranks.is_root()) {
      return;
    }
    require_lock(directory_.emplace(path_, File::reading).lock_on_this_machine());
    if (std::error_code absent; std::filesystem::exists(path_ / list_file, absent)) {
      open_list();
    }
  }

  /// Completes the lock, before the first change.
  void take() {
    if (!directory_) {
      return;
    }
    if (!list_) {
      open_list();
    }
    if (listed_.empty()) {
      list_earlier_results();
    }
  }

  const std::filesystem::path& path() const { return path_; }

  /// The path for a table or a series.
  std::filesystem::path claim(const std::string& name) {
    if (!is_plain(name)) {
      throw InvalidInput(message("an output is named '", name, "': must be a file's name"));
    }
    if (list_ && listed_.insert(name).second) {
      list_->write(name + "\n");
    }
    return path_ / name;
  }

  /// Removes the summary, and the tables and series that `is_kept(name)` does not spare.
  void remove_results(const auto& is_kept) const {
    remove_file(path_ / summary_file);
    for (const std::string& name : listed_) {
      if (!is_kept(name)) {
        remove_file(path_ / name);
        if (name.ends_with(".pvd")) {
          remove_frames(path_ / name, 0);
        }
      }
    }
  }

 private:
  static constexpr const char* list_file = "aderz4-outputs.txt";

  static bool is_plain(const std::string& name) {
    return !name.starts_with('.') && name.find_first_of("/\n") == std::string::npos &&
           (name.ends_with(".csv") || name.ends_with(".pvd") || name.ends_with(".asc") ||
            name.ends_with(".h5"));
  }

  static std::vector<std::string> names_in(const File& list) {
    std::vector<std::string> names;
    std::istringstream lines(list.read(list.size()));
    for (std::string name; std::getline(lines, name);) {
      if (is_plain(name)) {
        names.push_back(name);
      }
    }
    return names;
  }

  void require_lock(bool is_granted) const {
    if (!is_granted) {
      throw InvalidInput(message("another run is using ", path_.string()));
    }
  }

  void open_list() {
    require_lock(list_.emplace(path_ / list_file, File::appending_and_reading).lock());
    const std::vector<std::string> names = names_in(*list_);
    listed_.insert(names.begin(), names.end());
  }

  /// Version 1 kept the list in a hidden file. A copy may lack that, but its series are known by
  /// their frames, and its Multipole files by their names.
  void list_earlier_results() {
    std::vector<std::string> names;
    if (const auto hidden = path_ / ".outputs"; std::filesystem::exists(hidden)) {
      names = names_in(File(hidden, File::reading));
    } else if (std::filesystem::exists(path_ / parameters_file)) {
      for (const auto& entry : std::filesystem::directory_iterator(path_)) {
        const std::string name = entry.path().filename().string();
        const bool is_series =
            (name == "fields.pvd" || name.starts_with("slice_")) && name.ends_with(".pvd");
        if (is_series || (name.starts_with("mp_Psi4_l") && name.ends_with(".asc"))) {
          names.push_back(name);
        }
      }
    }
    for (const std::string& name : names) {
      claim(name);
    }
  }

  std::filesystem::path path_;
  std::optional<File> directory_;  // on the root
  std::optional<File> list_;
  std::set<std::string> listed_;
};

}  // namespace aderz4::detail
