// One table of a run. Its rows are in its file alone.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/csv.hpp>
#include <aderz4/io/file.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aderz4::detail {

/// All ranks know the header, and so refuse the same rows. Only the root has the file.
class RunTable {
 public:
  /// Replaces the file by the `earlier` text.
  RunTable(const std::filesystem::path& path, const std::string& earlier,
           const Communicator& ranks) {
    if (ranks.is_root()) {
      file_.emplace(path, File::replacing_and_reading);
    }
    append(earlier);
  }

  void write(const CsvRow& row) { append(csv_lines(header_, row)); }

  /// All that the file holds, on the root.
  std::string text() const {
    if (!file_) {
      return "";
    }
    file_->move_to(0);
    return file_->read(file_->size());
  }

  /// All ranks ask for a column at once.
  std::vector<double> column(const std::string& name, const Communicator& ranks) const {
    std::vector<double> values;
    on_root(ranks, [&] { values = csv_column(text(), name); });
    return ranks.gather(values);
  }

 private:
  void append(const std::string& lines) {
    if (file_) {
      file_->write(lines);
    }
    if (header_.empty() && !lines.empty()) {
      header_ = joined(csv_names(lines), ",") + "\n";
    }
  }

  std::optional<File> file_;
  std::string header_;
};

}  // namespace aderz4::detail
