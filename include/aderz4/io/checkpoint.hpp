// Checkpoints: all that a solver needs to go on bit for bit. See docs/checkpoints.md.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/io/checkpoint/reader.hpp>
#include <aderz4/io/checkpoint/seal.hpp>
#include <aderz4/io/checkpoint/writer.hpp>
#include <aderz4/io/hdf5.hpp>
#include <aderz4/solver/fields.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace aderz4 {

/// Replaces `path` atomically. If that fails, the old file is intact. The attachments are the
/// root's.
template <class System, int Dim, class Real>
void write_checkpoint(const std::filesystem::path& path, const Fields<System, Dim, Real>& fields,
                      const Attachments& attachments = {}) {
  detail::write_store(path, fields.store(), attachments);
}

/// An open checkpoint.
class Checkpoint {
 public:
  /// Verifies every byte, and throws CorruptCheckpoint if one is wrong or missing. The ranks share
  /// that work.
  explicit Checkpoint(const std::filesystem::path& path, const Communicator& communicator = {}) {
    communicator.together([&] {
      detail::verify_seal(path, communicator);
      file_.emplace(detail::Hdf5File::open(path))
          .require_version(detail::checkpoint_format_version);
    });
  }

  double time() const { return file_->attribute<double>("time"); }
  std::int64_t steps() const { return file_->attribute<std::int64_t>("steps"); }

  Attachments attachments() const {
    Attachments all;
    for (const std::string& name : file_->members("attachments")) {
      const auto bytes = file_->read<std::uint8_t>(detail::message("attachments/", name));
      all[name].assign(bytes.begin(), bytes.end());
    }
    return all;
  }

  /// Gives a solver this state, time and count of steps, and the cells that regrids have left. One
  /// with another mesh, degree, precision or other variables is refused, and stays as it was.
  template <class System, int Dim, class Real>
  void restore(Fields<System, Dim, Real>& fields) const {
    detail::read_store<Dim, Real>(
        *file_, fields.store(),
        [&](const auto& tree, const auto& limited) { fields.reset_cells(tree, limited); });
  }

 private:
  std::optional<detail::Hdf5File> file_;
};

}  // namespace aderz4
