// A run's tables and series, which a checkpoint carries across a restart.
#pragma once

#include <aderz4/driver/run/directory.hpp>
#include <aderz4/driver/run/restart.hpp>
#include <aderz4/driver/run/simulation.hpp>
#include <aderz4/driver/run/table.hpp>
#include <aderz4/io/checkpoint.hpp>
#include <aderz4/io/field_writer.hpp>

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

namespace aderz4::detail {

using Json = nlohmann::ordered_json;

/// A path need not be UTF-8, but JSON must.
inline std::string json_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

/// The record of the run whose checkpoint has these attachments.
inline Json record_in(const Attachments& attachments) {
  return attachments.contains(record_attachment) ? Json::parse(attachments.at(record_attachment))
                                                 : Json::object();
}

class Results {
 public:
  /// Puts the directory back to where the checkpoint with these attachments left it. Without one,
  /// it removes the results of any earlier run, and first its checkpoints.
  Results(RunDirectory directory, std::string parameters, const Attachments& earlier,
          Communicator ranks)
      : directory_(std::move(directory)),
        ranks_(std::move(ranks)),
        parameters_(std::move(parameters)),
        frame_times_(record_in(earlier).value("frame_times", FrameTimes{})) {
    on_root(ranks_, [&] { go_back_to(earlier); });
    for (const auto& [name, text] : earlier) {
      if (name.ends_with(".csv")) {
        open_table(name, text);
      }
    }
  }

  const std::filesystem::path& path() const { return directory_.path(); }

  void record(const std::string& table, const CsvRow& row) {
    open_table(table + ".csv", "").write(row);
  }

  bool has_table(const std::string& table) const { return tables_.contains(table + ".csv"); }
  std::filesystem::path claim(const std::string& name) { return directory_.claim(name); }

  std::vector<double> column(const std::string& table, const std::string& name) const {
    const auto found = tables_.find(table + ".csv");
    if (found == tables_.end()) {
      throw InvalidInput(message("nothing is recorded in a table named '", table, "'"));
    }
    return found->second.column(name, ranks_);
  }

  void open_series(const std::string& index, const ImageSettings& settings, bool even_if_new) {
    if (even_if_new || frame_times_.contains(index)) {
      series_.try_emplace(index, directory_.claim(index), settings, frame_times_[index], ranks_);
    }
  }

  void write_frames(const Simulation& simulation) {
    for (auto& [index, writer] : series_) {
      writer.write(simulation.image(writer.settings()), simulation.facts().has_excision,
                   simulation.now().time, simulation.now().steps);
      frame_times_[index].push_back(writer.times().back());
    }
  }

  /// Writes the whole mesh as a series of one frame, which a restart removes, and gives its path.
  std::filesystem::path write_lone_frame(const std::string& index, const Simulation& simulation,
                                         const std::vector<std::string>& quantities) {
    const SimulationFacts facts = simulation.facts();
    const ImageSettings settings{
        .quantities = quantities, .level = 0, .by_cells = facts.is_refined};
    FieldWriter(claim(index), settings, {}, ranks_)
        .write(simulation.image(settings), facts.has_excision, simulation.now().time,
               simulation.now().steps);
    return path() / index;
  }

  /// Adds the results to the `attachments`. Older checkpoints are only removed once the new one is
  /// on the disk.
  void write_checkpoint(const Simulation& simulation, Json record, Attachments attachments,
                        int kept) const {
    const NumberedFiles files = checkpoints_in(path());
    on_root(ranks_, [&] {
      make_directory(files.directory);
      attach(std::move(record), attachments);
    });
    simulation.save(files.path(simulation.now().steps), attachments);
    on_root(ranks_, [&] { prune(files, kept); });
  }

 private:
  using FrameTimes = std::map<std::string, std::vector<double>>;

  /// A process may open only so many files, so the later tables are closed between rows.
  RunTable& open_table(const std::string& name, const std::string& earlier) {
    constexpr std::size_t most_open = 32;
    return tables_
        .try_emplace(name, directory_.claim(name), earlier, ranks_, tables_.size() < most_open)
        .first->second;
  }

  void go_back_to(const Attachments& earlier) const {
    for (const auto& files : {checkpoints_in(path(), partial_suffix), checkpoints_in(path())}) {
      if (earlier.empty() || files.suffix.ends_with(partial_suffix)) {
        prune(files, 0);
      }
    }
    replace_file(path() / parameters_file, parameters_);
    directory_.remove_results([&](const std::string& name) {
      return earlier.contains(name) || frame_times_.contains(name);
    });
  }

  /// A checkpoint holds the tables too, so that it alone is enough to go on elsewhere.
  void attach(Json record, Attachments& all) const {
    record["frame_times"] = frame_times_;
    all[record_attachment] = json_text(record);
    all[parameters_file] = parameters_;
    for (const auto& [name, table] : tables_) {
      all[name] = table.text();
    }
  }

  static void prune(const NumberedFiles& files, std::size_t kept) {
    const auto numbers = files.numbers();
    for (std::size_t k = 0; k + kept < numbers.size(); ++k) {
      remove_file(files.path(numbers[k]));
    }
  }

  RunDirectory directory_;
  Communicator ranks_;
  std::string parameters_;
  FrameTimes frame_times_;  // by index
  std::map<std::string, RunTable> tables_;
  std::map<std::string, FieldWriter> series_;
};

}  // namespace aderz4::detail
