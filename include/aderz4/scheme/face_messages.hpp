// What a step of a level sends to each neighbouring rank, in one message: the traces on the faces
// that they share, those of coarse cells for its finer ones, and the terms of fine cells for its
// coarser ones. The first are written and solved in place. So are the traces on a seam, which a
// rank may also send to itself.
#pragma once

#include <aderz4/basis/element.hpp>
#include <aderz4/core/ranks/exchange.hpp>
#include <aderz4/mesh/routes.hpp>
#include <aderz4/mesh/topology.hpp>
#include <aderz4/scheme/level_faces.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// The buffers of those messages, and the place of each trace in them.
template <class System, int Dim, class Batch>
class FaceMessages {
  using Chunk = StateOf<System, Batch>;
  using Between = LevelFaces<System, Dim, Batch>;

 public:
  FaceMessages(const Topology<Dim>& topology, const Element<aderz4::RealOf<Batch>>& element)
      : levels_(topology.level_count()),
        rank_(topology.cell_count() > 0 ? topology.cells().front().owner : -1),
        points_(element.points()),
        face_points_(power(points_, Dim - 1) * element.times) {
    const int face_nodes = power(element.points(), Dim - 1);
    const int trace_chunks = divide_rounding_up(face_points_, lanes<Batch>);
    sizes_ = {trace_chunks, trace_chunks, topology.factor() * trace_chunks,
              divide_rounding_up(face_nodes, lanes<Batch>)};
    const bool has_messages = topology.partition().ranks() > 1 || topology.has_seam();
    for (int level = 0; level < topology.level_count() && has_messages; ++level) {
      std::array routes{face_routes(topology, level), seam_routes(topology, level),
                        coarse_face_routes(topology, level), link_routes(topology, level)};
      plan(levels_[level][out], routes, &Route::out);
      plan(levels_[level][in], routes, &Route::in);
      starts_.resize(topology.faces().size());
      for (const int way : {out, in}) {
        for (const int kind : {shared_face, seam_face}) {
          for (const Item& item : levels_[level][way].items[kind]) {
            starts_[item.index][way] = item.start;
          }
        }
      }
    }
  }

  /// Takes the memory of the messages, or gives it back.
  void hold_memory(bool holds) {
    for (auto& buffers : levels_) {
      for (Buffer& buffer : buffers) {
        buffer.chunks = std::vector<Chunk>(holds ? buffer.size : 0);
      }
    }
  }

  Chunk* own_trace(int level, int face) { return &levels_[level][out].chunks[starts_[face][out]]; }
  Chunk* ghost_trace(int level, int face) { return &levels_[level][in].chunks[starts_[face][in]]; }

  /// `sweep(advance)` predicts a level. Once its frontier is done it should call `advance()` now
  /// and then, from this thread.
  void exchange(const Communicator& ranks, int level, Between& between, const auto& sweep) {
    Exchange::run(ranks, messages(level, out), messages(level, in), [&](Exchange& exchange) {
      bool is_packed = false;
      const auto advance = [&] {
        if (!std::exchange(is_packed, true)) {
          copy_links(level, out, between);
        }
        exchange.advance();
      };
      sweep(advance);
      advance();
    });
    copy_links(level, in, between);
    receive_seam(level);
  }

 private:
  enum Way { out, in };
  enum Kind { shared_face, seam_face, coarse_face, fine_link, kinds };

  struct Item {
    int index;
    std::size_t start;
  };

  struct Buffer {
    std::size_t size = 0;
    std::vector<Chunk> chunks;  ///< that many, while it has its memory
    std::array<std::vector<Item>, kinds> items;
    std::map<int, std::size_t> lengths;  ///< the chunks in the message of each peer
    std::size_t own_start = 0;           ///< of the rank's message to itself
  };

  void plan(Buffer& buffer, std::array<Routes, kinds>& routes, std::vector<int> Route::*way) {
    for (const Routes& of_kind : routes) {
      for (const auto& entry : of_kind) {
        buffer.lengths[entry.first] = 0;
      }
    }
    std::size_t end = 0;
    for (auto& [peer, length] : buffer.lengths) {
      buffer.own_start = peer == rank_ ? end : buffer.own_start;
      for (int kind = 0; kind < kinds; ++kind) {
        for (const int index : routes[kind][peer].*way) {
          buffer.items[kind].push_back({index, end + length});
          length += sizes_[kind];
        }
      }
      end += length;
    }
    buffer.size = end;
  }

  std::vector<Message> messages(int level, int way) {
    std::vector<Message> all;
    std::span<Chunk> rest = levels_[level][way].chunks;
    for (const auto& [peer, length] : levels_[level][way].lengths) {
      if (peer != rank_) {
        all.push_back({peer, std::as_writable_bytes(rest.first(length))});
      }
      rest = rest.subspan(length);
    }
    return all;
  }

  void copy_links(int level, int way, Between& between) {
    Buffer& buffer = levels_[level][way];
    for (const int kind : {coarse_face, fine_link}) {
      for (const auto [link, start] : buffer.items[kind]) {
        Chunk* kept =
            kind == fine_link ? between.summed_terms(link) : between.coarse_trace(link, 0);
        Chunk* sent = &buffer.chunks[start];
        std::copy_n(way == out ? kept : sent, sizes_[kind], way == out ? sent : kept);
      }
    }
  }

  /// Delivers the rank's message to itself, and gives the traces on the seam their half turn.
  void receive_seam(int level) {
    auto& [sent, arrived] = levels_[level];
    if (const auto own = sent.lengths.find(rank_); own != sent.lengths.end()) {
      std::copy_n(&sent.chunks[sent.own_start], own->second, &arrived.chunks[arrived.own_start]);
    }
    if constexpr (concepts::HasParities<System>) {
      for (const Item& item : arrived.items[seam_face]) {
        turn(&arrived.chunks[item.start]);
      }
    }
  }

  /// A half turn reverses each line of points along y, and is a mirror in both x and y.
  void turn(Chunk* trace) const {
    constexpr int width = lanes<Batch>;
    constexpr int count = variable_count<System>;
    auto* values = reinterpret_cast<aderz4::RealOf<Batch>*>(trace);
    const auto at = [&](int point) {
      return values + point / width * count * width + point % width;
    };
    for (int line = 0; line < face_points_; line += points_) {
      for (int low = line, high = line + points_ - 1; low < high; ++low, --high) {
        for (int v = 0; v < count; ++v) {
          std::swap(at(low)[v * width], at(high)[v * width]);
        }
      }
    }
    for (Chunk& chunk : std::span(trace, sizes_[seam_face])) {
      chunk = mirror_image<System>(mirror_image<System>(chunk, 0), 1);
    }
  }

  std::vector<std::array<Buffer, 2>> levels_;  // by Way
  int rank_;
  int points_;  // along an edge
  int face_points_;
  std::array<int, kinds> sizes_{};                  // in chunks
  std::vector<std::array<std::size_t, 2>> starts_;  // by face and Way
};

}  // namespace aderz4::detail
