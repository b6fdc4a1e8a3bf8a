// One table of a run. Its rows are in its file alone.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/csv.hpp>
#include <aderz4/io/file.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// All ranks know the header, and so refuse the same rows. Only the root has the file.
class RunTable {
 public:
  /// Replaces the file by the `earlier` text. Unless it `stays_open`, each use opens it.
  RunTable(std::filesystem::path path, const std::string& earlier, const Communicator& ranks,
           bool stays_open)
      : path_(std::move(path)), is_root_(ranks.is_root()), stays_open_(stays_open) {
    if (is_root_) {
      file_.emplace(path_, File::replacing_and_reading);
    }
    append(earlier);
  }

  void write(const CsvRow& row) { append(csv_lines(header_, row)); }

  /// All that the file holds, on the root.
  std::string text() const {
    const auto whole = [](const File& file) {
      file.move_to(0);
      return file.read(file.size());
    };
    if (!is_root_) {
      return "";
    }
    return file_ ? whole(*file_) : whole(File(path_, File::reading));
  }

  /// All ranks ask for a column at once.
  std::vector<double> column(const std::string& name, const Communicator& ranks) const {
    std::vector<double> values;
    on_root(ranks, [&] { values = csv_column(text(), name); });
    return ranks.gather(values);
  }

 private:
  void append(const std::string& lines) {
    if (is_root_) {
      File& file = file_ ? *file_ : file_.emplace(path_, File::appending);
      file.write(lines);
      if (!stays_open_) {
        file.close();
        file_.reset();
      }
    }
    if (header_.empty() && !lines.empty()) {
      header_ = joined(csv_names(lines), ",") + "\n";
    }
  }

  std::filesystem::path path_;
  bool is_root_;
  bool stays_open_;
  std::optional<File> file_;
  std::string header_;
};

}  // namespace aderz4::detail
