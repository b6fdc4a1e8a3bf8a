// A checkpoint's first line, with its length and checksum. It stands in HDF5's user block, so that
// every byte is verified before HDF5 parses any. No format version may change it.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/file.hpp>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <filesystem>
#include <iomanip>
#include <string>
#include <string_view>
#include <vector>
#include <zlib.h>

namespace aderz4::detail {

inline constexpr std::string_view seal_start = "aderz4 checkpoint: ";

inline constexpr std::size_t user_block_size = 512;

/// The length and checksum of the bytes after the line, or of some of them.
struct Seal {
  std::size_t bytes = 0;
  uLong crc = 0;

  void add(std::string_view more) {
    bytes += more.size();
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(more.data()), more.size());
  }

  void add(const Seal& following) {
    bytes += following.bytes;
    crc = crc32_combine(crc, following.crc, static_cast<z_off_t>(following.bytes));
  }

  std::string line() const {
    return message(seal_start, std::setfill('0'), std::setw(20), bytes, " bytes follow, CRC-32 ",
                   std::hex, std::setw(8), crc, "\n");
  }
};

/// A range of the file that one rank has written.
struct SealedRange {
  std::size_t offset;
  Seal seal{};

  void append(const File& file, std::string_view bytes) {
    file.move_to(offset + seal.bytes);
    file.write(bytes);
    seal.add(bytes);
  }
};

/// Fills what the ranges leave out from `rest`, which stands for the whole file, or else with
/// zeros. Then it writes the line.
inline void complete_and_seal(const File& file, std::vector<SealedRange> ranges,
                              std::string_view rest) {
  std::erase_if(ranges, [](const SealedRange& range) { return range.seal.bytes == 0; });
  std::sort(ranges.begin(), ranges.end(),
            [](const SealedRange& a, const SealedRange& b) { return a.offset < b.offset; });
  SealedRange all{Seal().line().size()};
  const auto fill_up_to = [&](std::size_t end) {
    if (const std::size_t begin = all.offset + all.seal.bytes; begin < end) {
      std::string gap(rest.substr(std::min(begin, rest.size()), end - begin));
      gap.resize(end - begin);
      all.append(file, gap);
    }
  };
  for (const SealedRange& range : ranges) {
    fill_up_to(range.offset);
    all.seal.add(range.seal);
  }
  fill_up_to(rest.size());
  SealedRange{0}.append(file, all.seal.line());
}

/// Each rank reads its share.
inline void verify_seal(const std::filesystem::path& path, const Communicator& ranks) {
  const auto refuse = [&](const auto&... cause) {
    throw CorruptCheckpoint(message(path.string(), " is corrupt: ", cause...));
  };
  const File file(path, File::reading);
  const std::string line = file.read(Seal().line().size());
  if (line.size() < Seal().line().size() || !line.starts_with(seal_start)) {
    refuse("it does not begin as a checkpoint does");
  }
  std::size_t declared = 0;
  std::from_chars(line.data() + seal_start.size(), line.data() + line.size(), declared);
  if (const std::size_t size = file.size(); size - line.size() != declared) {
    refuse("it has ", size, " bytes, and should have ", line.size() + declared);
  }
  const std::size_t share = declared / ranks.size() + 1;
  file.move_to(line.size() + share * ranks.rank());
  Seal own;
  for (std::string block = " "; !block.empty(); own.add(block)) {
    block = file.read(std::min<std::size_t>(share - own.bytes, 1U << 20U));
  }
  Seal seal;
  for (const Seal& part : ranks.gather(std::vector{own})) {
    seal.add(part);
  }
  if (line != seal.line()) {
    refuse("its checksum does not match");
  }
}

}  // namespace aderz4::detail
