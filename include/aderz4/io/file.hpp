// Files whose every failure is an exception that names the path and the cause.
#pragma once

#include <aderz4/core/errors.hpp>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <fcntl.h>
#include <filesystem>
#include <string>
#include <string_view>
#include <sys/file.h>
#include <sys/stat.h>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace aderz4::detail {

/// Unbuffered: each write reaches the system before it returns.
class File {
 public:
  enum Mode {
    reading = O_RDONLY,
    updating = O_WRONLY,
    replacing = O_WRONLY | O_CREAT | O_TRUNC,
    replacing_and_reading = O_RDWR | O_CREAT | O_TRUNC,
    appending = O_WRONLY | O_CREAT | O_APPEND,
    appending_and_reading = O_RDWR | O_CREAT | O_APPEND
  };

  File(std::filesystem::path path, Mode mode)
      : path_(std::move(path)),
        mode_(mode),
        descriptor_(::open(path_.c_str(), static_cast<int>(mode) | O_CLOEXEC, 0666)) {
    check(descriptor_);
  }
  File(File&& other) noexcept
      : path_(std::move(other.path_)),
        mode_(other.mode_),
        descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&&) = delete;
  ~File() {
    if (descriptor_ >= 0) {
      ::close(descriptor_);
    }
  }

  int descriptor() const { return descriptor_; }

  std::size_t size() const {
    struct stat status {};
    check(::fstat(descriptor_, &status));
    return status.st_size;
  }

  /// The next bytes, which are fewer only at the end of the file.
  std::string read(std::size_t most) const {
    constexpr std::size_t block = 1U << 16U;
    std::string bytes;
    for (std::size_t got = 1; got > 0 && bytes.size() < most;) {
      const std::size_t filled = bytes.size();
      bytes.resize(std::min(most, filled + block));
      got =
          uninterrupted([&] { return ::read(descriptor_, &bytes[filled], bytes.size() - filled); });
      bytes.resize(filled + got);
    }
    return bytes;
  }

  void write(std::string_view bytes) const {
    while (!bytes.empty()) {
      bytes.remove_prefix(
          uninterrupted([&] { return ::write(descriptor_, bytes.data(), bytes.size()); }));
    }
  }

  /// Where the next read or write begins.
  void move_to(std::size_t offset) const {
    check(::lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET));
  }

  /// The next write goes over this many of the last bytes.
  void step_back(std::size_t bytes) const {
    check(::lseek(descriptor_, -static_cast<off_t>(bytes), SEEK_CUR));
  }

  /// Waits until the disk has it. On macOS, fsync leaves it in the drive's cache.
  void sync() const {
#if defined(F_FULLFSYNC)
    if (::fcntl(descriptor_, F_FULLFSYNC) == 0) {
      return;
    }
#endif
    check(::fsync(descriptor_));
  }

  /// Locks a regular file until it is closed, also against other machines of a cluster. Gives false
  /// if another has the lock, and true if the file system has no locks.
  bool lock() const {
    struct flock whole {};
    whole.l_type = F_WRLCK;
    whole.l_whence = SEEK_SET;
#if defined(F_OFD_SETLK)
    constexpr int command = F_OFD_SETLK;  // also holds against this process's other descriptors
#else
    constexpr int command = F_SETLK;
#endif
    return ::fcntl(descriptor_, command, &whole) == 0 || (errno != EAGAIN && errno != EACCES);
  }

  /// The same for a directory, which network file systems lock on one machine only.
  bool lock_on_this_machine() const {
    return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

  /// A network file system may report a full disk only now.
  void close() { check(::close(std::exchange(descriptor_, -1))); }

 private:
  std::size_t uninterrupted(const auto& call) const {
    auto result = call();
    while (result < 0 && errno == EINTR) {
      result = call();
    }
    check(result);
    return static_cast<std::size_t>(result);
  }

  void check(off_t result) const {
    if (result < 0) {
      const std::error_code cause(errno, std::generic_category());
      throw FileError(message(mode_ == reading ? "cannot read " : "cannot write ", path_.string(),
                              ": ", cause.message()));
    }
  }

  std::filesystem::path path_;
  Mode mode_;
  int descriptor_;
};

/// Whether the directory was made, and was not there before.
inline bool make_directory(const std::filesystem::path& path) {
  std::error_code error;
  const bool made = std::filesystem::create_directories(path, error);
  if (error) {
    throw FileError(message("cannot make the directory ", path.string(), ": ", error.message()));
  }
  return made;
}

/// Removes a file, which need not exist.
inline void remove_file(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::remove(path, error);
  if (error) {
    throw FileError(message("cannot remove ", path.string(), ": ", error.message()));
  }
}

inline void rename_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::error_code error;
  std::filesystem::rename(from, to, error);
  if (error) {
    throw FileError(message("cannot write ", to.string(), ": ", error.message()));
  }
}

inline constexpr const char* partial_suffix = ".partial";

/// After a kill, the path has all of its old content or all of the new.
inline void replace_file(const std::filesystem::path& path, std::string_view content) {
  const std::filesystem::path partial = path.string() + partial_suffix;
  try {
    File file(partial, File::replacing);
    file.write(content);
    file.close();
    rename_file(partial, path);
  } catch (const FileError&) {
    ::unlink(partial.c_str());
    throw;
  }
}

}  // namespace aderz4::detail
