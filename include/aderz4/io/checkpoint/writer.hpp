// The root lays a checkpoint out with HDF5. Each rank then writes the rows of its own cells, after
// those of the lower ranks, as plain bytes. So the file is the same kind on any number of ranks,
// and HDF5 need not know of MPI.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/checkpoint/layout.hpp>
#include <aderz4/io/checkpoint/seal.hpp>
#include <aderz4/io/hdf5.hpp>
#include <aderz4/io/shared_file.hpp>
#include <aderz4/solver/cell_store.hpp>

#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <numeric>
#include <span>
#include <string>
#include <vector>

namespace aderz4 {

/// A host's own bytes, by name, which a checkpoint keeps for it.
using Attachments = std::map<std::string, std::string>;

namespace detail {

inline void write_repairs(const Hdf5File& file, const Repairs& repairs) {
  std::vector<double> events;
  std::vector<std::string> causes;
  for (const Repair& repair : repairs.first) {
    events.push_back(repair.time);
    events.insert(events.end(), repair.position.begin(), repair.position.end());
    causes.push_back(repair.cause);
  }
  file.set_attribute("repair_count", repairs.count);
  file.add_group("repairs");
  file.add("repairs/event", {causes.size(), 4}, events.data());
  file.add_strings("repairs/cause", causes);
}

/// More than HDF5 takes to describe them.
inline std::size_t header_bytes(const Attachments& attachments) {
  std::size_t bytes = 0;
  for (const auto& attachment : attachments) {
    bytes += 512 + 4 * attachment.first.size();
  }
  return bytes;
}

inline void write_attachments(const Hdf5File& file, const Attachments& attachments) {
  file.add_group("attachments");
  for (const auto& [name, bytes] : attachments) {
    if (name.empty() || name == "." || name.find('/') != std::string::npos) {
      throw InvalidInput(message("an attachment is named '", name, "': must be a file's name"));
    }
    file.add(message("attachments/", name), {bytes.size()},
             reinterpret_cast<const std::uint8_t*>(bytes.data()));
  }
}

/// A rank's rows of a dataset.
struct RowRange {
  hsize_t first = 0;
  hsize_t total = 0;  ///< the rows of all ranks

  RowRange(const Communicator& ranks, int own) {
    const auto counts = ranks.gather(std::vector<hsize_t>(1, own));
    first = std::accumulate(counts.begin(), counts.begin() + ranks.rank(), hsize_t{0});
    total = std::accumulate(counts.begin(), counts.end(), hsize_t{0});
  }
};

template <int Dim, class Real>
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const CellStore<Dim, Real>& store)
      : store_(store),
        cells_(store.communicator(), store.cell_count()),
        limited_(store.communicator(), store.limited_cell_count()) {}

  void write(const std::filesystem::path& path, const Attachments& attachments) {
    const Communicator& ranks = store_.communicator();
    std::string outline(user_block_size, '\0');
    on_root(ranks, [&] { outline += lay_out(path, attachments); });
    offsets_ = ranks.gather(offsets_);
    replace_shared(path, ranks, [&](const File& file) {
      const std::vector<SealedRange> ranges = ranks.gather(write_rows(file));
      if (ranks.is_root()) {
        complete_and_seal(file, ranges, outline);
      }
    });
  }

 private:
  enum Dataset { levels, indices, limited_rows, limited_means, state, datasets };

  std::string lay_out(const std::filesystem::path& path, const Attachments& attachments) {
    Hdf5File file = Hdf5File::create(path, header_bytes(attachments));
    file.set_attribute("format_version", checkpoint_format_version);
    file.set_attribute("time", store_.history().time);
    file.set_attribute("steps", store_.history().steps);
    file.set_attribute("refinement_factor", store_.topology().mesh().refinement.factor);
    CheckpointLayout(store_).write(file);
    write_attachments(file, attachments);
    write_repairs(file, store_.history().repairs);
    file.add_group("cells");
    file.add_group("limited");
    const auto shapes = checkpoint_shapes(store_, cells_.total, limited_.total);
    offsets_ = {file.reserve<int>("cells/level", {cells_.total}),
                file.reserve<int>("cells/index", {cells_.total, Dim}),
                file.reserve<std::int64_t>("limited/row", {limited_.total}),
                file.reserve<Real>("limited/means", shapes.second),
                file.reserve<Real>("state", shapes.first)};
    return file.take_image();
  }

  std::vector<SealedRange> write_rows(const File& file) const {
    const auto shapes = checkpoint_shapes(store_, cells_.first, limited_.first);
    const std::array<std::size_t, datasets> of_lower_ranks{
        cells_.first * sizeof(int), cells_.first * sizeof(Index<Dim>),
        limited_.first * sizeof(std::int64_t), element_count(shapes.second) * sizeof(Real),
        element_count(shapes.first) * sizeof(Real)};
    std::vector<SealedRange> ranges;
    for (int dataset = 0; dataset < datasets; ++dataset) {
      SealedRange range{user_block_size + offsets_[dataset] + of_lower_ranks[dataset]};
      Bytes block;
      for (int cell = 0; cell < store_.cell_count(); ++cell) {
        add_row(static_cast<Dataset>(dataset), cell, block);
        if (block.size() >= block_bytes || cell + 1 == store_.cell_count()) {
          range.append(file, block);
          block.clear();
        }
      }
      ranges.push_back(range);
    }
    return ranges;
  }

  void add_row(Dataset dataset, int cell, Bytes& block) const {
    if (dataset == levels) {
      pack(block, store_.topology().cells()[cell].level);
    } else if (dataset == indices) {
      pack(block, store_.topology().cells()[cell].index);
    } else if (dataset == state) {
      for (int v = 0; v < store_.variable_count(); ++v) {
        block += bytes_of(std::span(store_.values(cell, v), store_.nodes_per_cell()));
      }
    } else if (dataset == limited_rows && store_.is_limited(cell)) {
      pack(block, static_cast<std::int64_t>(cells_.first + cell));
    } else if (store_.is_limited(cell)) {
      block += bytes_of(store_.means(cell));
    }
  }

  const CellStore<Dim, Real>& store_;
  RowRange cells_;
  RowRange limited_;
  std::vector<std::size_t> offsets_;  // by Dataset
};

template <int Dim, class Real>
void write_store(const std::filesystem::path& path, const CellStore<Dim, Real>& store,
                 const Attachments& attachments) {
  store.require_usable();
  CheckpointWriter(store).write(path, attachments);
}

}  // namespace detail
}  // namespace aderz4
