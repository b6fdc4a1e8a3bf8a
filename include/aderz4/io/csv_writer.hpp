#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/text_file.hpp>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace aderz4 {

/// The values of a row, each with the name of its column.
using CsvRow = std::vector<std::pair<std::string, double>>;

/// A table of numbers as CSV. The first row gives the header, and every number reads back exactly.
class CsvWriter {
 public:
  /// Replaces the file.
  explicit CsvWriter(const std::filesystem::path& path) : file_(path) {}

  void write(const CsvRow& row) {
    std::string header;
    std::string line;
    for (const auto& [column, value] : row) {
      const char* separator = line.empty() ? "" : ",";
      header += separator + quoted(column);
      line += separator + detail::shortest_text(value);
    }
    if (header_.empty()) {
      header_ = header;
      file_.write(header + "\n");
    } else if (header != header_) {
      throw InvalidInput(detail::message("a row has the columns ", header, ", not ", header_));
    }
    file_.write(line + "\n");
  }

 private:
  static std::string quoted(const std::string& name) {
    if (name.find_first_of(",\"\r\n") == std::string::npos) {
      return name;
    }
    std::string text = "\"";
    for (const char letter : name) {
      text.append(letter == '"' ? 2 : 1, letter);
    }
    return text + "\"";
  }

  detail::TextFile file_;
  std::string header_;
};

}  // namespace aderz4
