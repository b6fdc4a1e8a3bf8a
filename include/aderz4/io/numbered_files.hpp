// A directory's files that are named by a prefix, a number and a suffix.
#pragma once

#include <aderz4/core/errors.hpp>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <filesystem>
#include <iomanip>
#include <string>
#include <system_error>
#include <vector>

namespace aderz4::detail {

struct NumberedFiles {
  std::filesystem::path directory;
  std::string prefix;
  int digits;  ///< at least
  std::string suffix;

  std::string name(std::int64_t number) const {
    return message(prefix, std::setfill('0'), std::setw(digits), number, suffix);
  }

  std::filesystem::path path(std::int64_t number) const { return directory / name(number); }

  /// The numbers of the files that exist, rising.
  std::vector<std::int64_t> numbers() const {
    std::vector<std::int64_t> found;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(directory, absent)) {
      const std::string text = entry.path().filename().string();
      std::int64_t number = 0;
      std::from_chars(text.data() + std::min(prefix.size(), text.size()), text.data() + text.size(),
                      number);
      if (text == name(number)) {
        found.push_back(number);
      }
    }
    std::sort(found.begin(), found.end());
    return found;
  }
};

}  // namespace aderz4::detail
