// A checkpoint's first line, with its length and checksum. It stands in HDF5's user block, so that
// every byte is verified before HDF5 parses any. No format version may change it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/file.hpp>

#include <charconv>
#include <cstddef>
#include <filesystem>
#include <iomanip>
#include <string>
#include <string_view>
#include <zlib.h>

namespace aderz4 {

/// A checkpoint is cut short, or some of its bytes have changed.
struct CorruptCheckpoint : FileError {
  using FileError::FileError;
};

namespace detail {

inline constexpr std::string_view seal_start = "aderz4 checkpoint: ";

/// Of the bytes after the line.
struct Seal {
  std::size_t bytes = 0;
  uLong crc = 0;

  void add(std::string_view more) {
    bytes += more.size();
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(more.data()), more.size());
  }

  std::string line() const {
    return message(seal_start, std::setfill('0'), std::setw(20), bytes, " bytes follow, CRC-32 ",
                   std::hex, std::setw(8), crc, "\n");
  }
};

inline void write_sealed(const std::filesystem::path& path, std::string_view hdf5_image) {
  constexpr std::size_t user_block = 512;
  Seal seal;
  const std::string padding(user_block - seal.line().size(), '\0');
  seal.add(padding);
  seal.add(hdf5_image);
  replace_file(path, {seal.line(), padding, hdf5_image}, Survives::power_cut);
}

inline void verify_seal(const std::filesystem::path& path) {
  const auto refuse = [&](const auto&... cause) {
    throw CorruptCheckpoint(message(path.string(), " is corrupt: ", cause...));
  };
  const File file(path, File::reading);
  Seal seal;
  const std::string line = file.read(seal.line().size());
  if (line.size() < seal.line().size() || !line.starts_with(seal_start)) {
    refuse("it does not begin as a checkpoint does");
  }
  for (std::string block = " "; !block.empty(); seal.add(block)) {
    block = file.read(1U << 20U);
  }
  std::size_t declared = 0;
  std::from_chars(line.data() + seal_start.size(), line.data() + line.size(), declared);
  if (declared != seal.bytes) {
    refuse("it has ", line.size() + seal.bytes, " bytes, and should have ", line.size() + declared);
  }
  if (line != seal.line()) {
    refuse("its checksum does not match");
  }
}

}  // namespace detail
}  // namespace aderz4
