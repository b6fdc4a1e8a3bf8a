// What --restart finds in a run's directory, and which parameters it may change.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/driver/parameters/parsing.hpp>
#include <aderz4/driver/run/directory.hpp>
#include <aderz4/io/checkpoint.hpp>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

namespace aderz4::detail {

/// A run's own attachment. The others are its parameters, its tables and its saved states.
inline constexpr const char* record_attachment = "record.json";

/// Whether a key changes neither the problem nor the shape of its files.
inline bool may_change_at_restart(const std::string& key) {
  constexpr std::array keys{"threads",       "memory_limit_gb",  "output.every",
                            "fields.stride", "fields.variables", "import.file"};
  return key.starts_with("time.") || key.starts_with("checkpoint.") || key.starts_with("health.") ||
         std::find(keys.begin(), keys.end(), key) != keys.end();
}

/// The checkpoint that a run goes on from. To find it changes nothing in the directory.
class Restart {
 public:
  /// Takes the last checkpoint that is whole, and names those after it.
  Restart(const std::filesystem::path& run, const std::string& name, const Communicator& ranks,
          std::ostream& warnings)
      : run_(run) {
    const NumberedFiles files = checkpoints_in(run);
    auto steps = ranks.gather(ranks.is_root() ? files.numbers() : std::vector<std::int64_t>());
    for (; !steps.empty() && !checkpoint_; steps.pop_back()) {
      try {
        path_ = files.path(steps.back());
        checkpoint_.emplace(path_, ranks);
        attachments_ = checkpoint_->attachments();
      } catch (const CorruptCheckpoint& error) {
        warnings << name << ": warning: " << error.what() << "\n";
        corrupt_.push_back(path_);
      }
    }
    if (!checkpoint_ && !corrupt_.empty()) {
      throw FileError(message("every checkpoint in ", files.directory.string(),
                              " is corrupt; --overwrite starts the run again"));
    }
    if (!checkpoint_ && std::filesystem::exists(run / summary_file)) {
      throw InvalidInput(message(run.string(),
                                 " holds a finished run, but no checkpoint to go on "
                                 "from; --overwrite starts it again"));
    }
    if (checkpoint_ &&
        !(attachments_.contains(record_attachment) && attachments_.contains(parameters_file))) {
      throw InvalidInput(path_.string() + " was not written by a driver's run");
    }
    if (!corrupt_.empty()) {
      warnings << name << ": warning: using the earlier checkpoint " << path_.string() << "\n";
    }
  }

  /// The checkpoint, or null if the run was killed before its first.
  const Checkpoint* checkpoint() const { return checkpoint_ ? &*checkpoint_ : nullptr; }
  const std::filesystem::path& path() const { return path_; }
  const Attachments& attachments() const { return attachments_; }

  /// Whether a run has begun in the directory.
  bool has_run() const { return checkpoint_ || std::filesystem::exists(run_ / parameters_file); }

  /// Completes the given values with the run's, and refuses those that make another run of it.
  /// A limit on the steps is not inherited, since it would stop the run where it stands.
  void inherit(GivenValues& given) const {
    GivenValues latest;
    if (const auto file = run_ / parameters_file; std::filesystem::exists(file)) {
      latest = parse_toml_file(read_parameter_text(file), file.string());
    }
    const GivenValues original =
        checkpoint_ ? parse_toml_file(attachments_.at(parameters_file), path_.string()) : latest;
    latest.insert(original.begin(), original.end());
    latest.erase("time.max_steps");
    given.merge(latest);

    std::string differences;
    for (const auto& [key, before] : original) {
      const auto now = given.find(key);
      if (!may_change_at_restart(key) && !is_unchanged(now->second, before.node)) {
        differences +=
            message("\n  ", key, " = ", abridged(now->second.node.text), ", but the run has ",
                    before.node.text, " (", now->second.origin, ")");
      }
    }
    if (!differences.empty()) {
      throw InvalidInput(
          message("the restart differs from the run in ", run_.string(), ":", differences));
    }
  }

  /// Renames the corrupt checkpoints, so that they neither count as kept nor are lost.
  void set_aside_corrupt() const {
    for (const auto& path : corrupt_) {
      rename_file(path, path.string() + ".corrupt");
    }
  }

 private:
  static bool is_unchanged(const GivenValue& now, const TomlNode& before) {
    return same_value(now.node, before) || (now.unquoted && now.unquoted == before.string);
  }

  std::filesystem::path run_;
  std::optional<Checkpoint> checkpoint_;
  std::filesystem::path path_;
  Attachments attachments_;
  std::vector<std::filesystem::path> corrupt_;
};

}  // namespace aderz4::detail
