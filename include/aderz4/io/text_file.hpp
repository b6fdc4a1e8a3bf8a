// Text files whose every failure is an exception.
#pragma once

#include <aderz4/core/errors.hpp>

#include <array>
#include <cerrno>
#include <charconv>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace aderz4::detail {

/// The shortest text that reads back as the same double, in any locale.
inline std::string shortest_text(double value) {
  std::array<char, 32> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
}

/// Replaces the file at `path`. Each write reaches the system before it returns.
class TextFile {
 public:
  explicit TextFile(std::filesystem::path path) : path_(std::move(path)), stream_(path_) {
    check();
  }

  void write(std::string_view text) {
    stream_ << text << std::flush;
    check();
  }

 private:
  void check() const {
    if (!stream_) {
      const std::error_code cause(errno, std::generic_category());
      throw FileError(message("cannot write ", path_.string(), ": ", cause.message()));
    }
  }

  std::filesystem::path path_;
  std::ofstream stream_;
};

}  // namespace aderz4::detail
