// One file, of which each rank writes its own ranges. They must all see the same file system.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/file.hpp>

#include <filesystem>
#include <optional>
#include <string_view>
#include <unistd.h>

namespace aderz4::detail {

std::string_view bytes_of(const auto& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0])};
}

/// Replaces the file, and calls write(file) on every rank.
void write_shared(const std::filesystem::path& path, const Communicator& ranks, const auto& write) {
  std::optional<File> file;
  on_root(ranks, [&] { file.emplace(path, File::replacing); });
  ranks.together([&] {
    if (!file) {
      file.emplace(path, File::updating);
    }
    write(*file);
    file->close();
  });
}

/// Writes a shared file under another name, and renames it once the disk has all ranks' parts. Even
/// after a power cut, the path then has all of its old content or all of the new.
void replace_shared(const std::filesystem::path& path, const Communicator& ranks,
                    const auto& write) {
  const std::filesystem::path partial = path.string() + partial_suffix;
  try {
    write_shared(partial, ranks, [&](const File& file) {
      write(file);
      file.sync();
    });
    on_root(ranks, [&] {
      rename_file(partial, path);
      // Some file systems cannot sync a directory, which is no reason to give up.
      ::fsync(File(std::filesystem::absolute(path).parent_path(), File::reading).descriptor());
    });
  } catch (...) {
    if (ranks.is_root()) {
      ::unlink(partial.c_str());
    }
    throw;
  }
}

}  // namespace aderz4::detail
