// Fields as a time series for ParaView, VisIt and Python. See docs/output.md.
#pragma once

#include <aderz4/analysis/image.hpp>
#include <aderz4/io/file.hpp>
#include <aderz4/io/numbered_files.hpp>
#include <aderz4/io/vtk.hpp>
#include <aderz4/io/vtk_cells.hpp>
#include <aderz4/solver/fields.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace aderz4 {
namespace detail {

/// NAME/NAME-000000.vti and so on, for the index NAME.pvd. Frames by cells end in .vtu.
inline NumberedFiles frames_of(const std::filesystem::path& index, bool by_cells) {
  return {index.parent_path() / index.stem(), index.stem().string() + "-", 6,
          by_cells ? ".vtu" : ".vti"};
}

inline bool has_frames(const std::filesystem::path& index) {
  return !frames_of(index, false).numbers().empty() || !frames_of(index, true).numbers().empty();
}

inline void remove_frames(const std::filesystem::path& index, std::int64_t first) {
  for (const NumberedFiles& frames : {frames_of(index, false), frames_of(index, true)}) {
    for (const std::int64_t number : frames.numbers()) {
      if (number >= first) {
        remove_file(frames.path(number));
      }
    }
  }
}

}  // namespace detail

/// Writes the index NAME.pvd, and next to it a directory NAME with an image for each time.
class FieldWriter {
 public:
  /// Replaces the series. To go on with one, pass the `times()` of the frames to keep. The
  /// communicator must be the solver's.
  FieldWriter(const std::filesystem::path& index, ImageSettings settings,
              std::vector<double> earlier_times = {}, Communicator communicator = {})
      : settings_(std::move(settings)),
        ranks_(std::move(communicator)),
        frames_(detail::frames_of(checked(index), settings_.by_cells)),
        times_(std::move(earlier_times)) {
    detail::on_root(ranks_, [&] {
      index_.emplace(index);
      detail::make_directory(frames_.directory);
      for (int frame = 0; frame < std::ssize(times_); ++frame) {
        list(frame, times_[frame]);
      }
      detail::remove_frames(index, std::ssize(times_));
    });
  }

  template <class System, int Dim, class Real>
  void write(const Fields<System, Dim, Real>& fields) {
    detail::require("the ranks of a FieldWriter", ranks_.size(),
                    ranks_.size() == fields.communicator().size(), "those of the solver");
    write(sample_image(fields, settings_), fields.mesh().excision.has_value(),
          static_cast<double>(fields.time()), fields.steps());
  }

  /// Writes an image that was sampled with this writer's `settings()`.
  void write(const Image& image, bool has_excision, double time, std::int64_t steps) {
    const std::filesystem::path path = frames_.path(std::ssize(times_));
    if (settings_.by_cells) {
      detail::write_vtu(path, image, settings_.quantities, time, steps, ranks_);
    } else {
      detail::write_vti(path, image, settings_.quantities, has_excision, time, steps, ranks_);
    }
    detail::on_root(ranks_, [&] { list(std::ssize(times_), time); });
    times_.push_back(time);
  }

  const ImageSettings& settings() const { return settings_; }
  const std::vector<double>& times() const { return times_; }

 private:
  static const std::filesystem::path& checked(const std::filesystem::path& index) {
    if (index.extension() != ".pvd") {
      throw InvalidInput(detail::message("the index ", index.string(), ": must end in .pvd"));
    }
    return index;
  }

  /// A frame that the user has deleted keeps its number, but leaves the index.
  void list(std::int64_t frame, double time) const {
    if (std::filesystem::exists(frames_.path(frame))) {
      index_->add(time, (frames_.directory.filename() / frames_.name(frame)).string());
    }
  }

  ImageSettings settings_;
  Communicator ranks_;
  detail::NumberedFiles frames_;
  std::optional<detail::PvdIndex> index_;  // on the root
  std::vector<double> times_;
};

}  // namespace aderz4
