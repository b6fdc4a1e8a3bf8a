// Rows of numbers in a text file, as people have them.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/csv.hpp>
#include <aderz4/io/file.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace aderz4::detail {

/// All bytes of a file, which may be a pipe. A larger one than `most_megabytes` is refused.
inline std::string bytes_of(const std::filesystem::path& path, std::size_t most_megabytes) {
  const File file(path, File::reading);
  const std::size_t most = most_megabytes << 20U;
  std::string bytes;
  for (std::string more; file.size() <= most && bytes.size() <= most; bytes += more) {
    if (more = file.read(std::size_t{1} << 20U); more.empty()) {
      return bytes;
    }
  }
  fail<InvalidInput>("it is larger than ", most_megabytes, " MB, the limit for such a table");
}

/// Reads line by line. A comment starts with #, ! or %. Blanks, commas and semicolons separate
/// numbers, whose exponent may have Fortran's D.
class NumberRows {
 public:
  explicit NumberRows(std::string_view text) : rest_(text) {
    if (rest_.starts_with("\xEF\xBB\xBF")) {
      rest_.remove_prefix(3);
    }
    if (rest_.find('\0') != std::string_view::npos) {
      throw InvalidInput("it is not plain text; if it is UTF-16 or compressed, convert it");
    }
  }

  /// Goes to the next line that has more than a comment, if there is one.
  bool next() {
    numbers_.clear();
    word_.clear();
    while (numbers_.empty() && word_.empty() && !rest_.empty()) {
      std::string_view line = rest_.substr(0, rest_.find_first_of("\r\n"));
      rest_.remove_prefix(line.size());
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(rest_.size(), 1));
      ++line_;
      parse(line.substr(0, line.find_first_of("#!%\x1A")));
    }
    return !numbers_.empty() || !word_.empty();
  }

  /// The numbers of this line, up to its first `word`.
  const std::vector<double>& numbers() const { return numbers_; }
  const std::string& word() const { return word_; }

  /// The numbers of a line that must have at least this many, and no word.
  const std::vector<double>& at_least(std::size_t count) const {
    if (!word_.empty()) {
      refuse("'" + printable(word_.substr(0, 40)) + "' is not a finite number");
    }
    if (numbers_.size() < count) {
      refuse(message("it has ", numbers_.size(), " numbers, and needs ", count));
    }
    return numbers_;
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    fail<InvalidInput>("line ", line_, ": ", cause);
  }

 private:
  static std::string printable(std::string text) {
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    return text;
  }

  void parse(std::string_view line) {
    constexpr std::string_view gaps = " \t\v\f,;";
    for (std::size_t at = line.find_first_not_of(gaps); at < line.size() && word_.empty();) {
      const std::size_t end = std::min(line.find_first_of(gaps, at), line.size());
      token_ = line.substr(at, end - at);
      std::replace_if(
          token_.begin(), token_.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
      char* after = nullptr;
      const double value = locale_.number(token_.c_str(), after);
      if (*after == '\0' && std::isfinite(value)) {
        numbers_.push_back(value);
      } else {
        word_ = line.substr(at, end - at);
      }
      at = line.find_first_not_of(gaps, end);
    }
  }

  std::string_view rest_;
  long line_ = 0;
  std::vector<double> numbers_;
  std::string word_;
  std::string token_;
  PlainLocale locale_;
};

}  // namespace aderz4::detail
