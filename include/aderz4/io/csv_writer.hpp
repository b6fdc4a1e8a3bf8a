#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/csv.hpp>
#include <aderz4/io/file.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace aderz4 {

/// A table of numbers as CSV. The first row gives the header, and every number reads back exactly.
class CsvWriter {
 public:
  /// Replaces the file. It starts with the `text()` of an earlier writer, if that is given.
  /// On several ranks only the root writes, but all keep the text.
  explicit CsvWriter(const std::filesystem::path& path, const std::string& earlier = "",
                     const Communicator& communicator = {}) {
    if (communicator.is_root()) {
      file_.emplace(path, detail::File::replacing);
    }
    append(earlier);
  }

  void write(const CsvRow& row) { append(detail::csv_lines(text_, row)); }

  /// All that the file holds.
  const std::string& text() const { return text_; }

  std::vector<double> column(const std::string& name) const {
    return detail::csv_column(text_, name);
  }

 private:
  void append(const std::string& text) {
    if (file_) {
      file_->write(text);
    }
    text_ += text;
  }

  std::optional<detail::File> file_;
  std::string text_;
};

}  // namespace aderz4
