// The little of message passing that the library needs. Being virtual, it keeps MPI out of every
// other header: one compiled solver runs with and without it.
#pragma once

#include <aderz4/core/interface.hpp>

#include <cstddef>
#include <cstdint>
#include <span>

namespace aderz4::detail {

struct Message {
  int peer;
  std::span<std::byte> bytes;
};

/// Every rank makes the same calls, from one thread. None of them throws.
class Transport : public Interface {
 public:
  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// The number of ranks that share this one's memory.
  virtual int ranks_on_machine() const = 0;
  /// The ranks that the launcher has connected, of which these may be a part.
  virtual int ranks_in_job() const = 0;
  /// Whether a rank may have further threads.
  virtual bool allows_threads() const = 0;

  /// These two reduce entry by entry, over the ranks.
  virtual void maximum(std::span<double> values) = 0;
  virtual void sum(std::span<std::int64_t> values) = 0;
  /// Entry r goes to rank r, and is replaced by what that rank had for this one.
  virtual void transpose(std::span<std::int64_t> values) = 0;
  /// `all` has each rank's bytes in turn, and so far only this one's.
  virtual void gather(std::span<char> all, std::span<const std::int64_t> sizes) = 0;

  /// Starts at most one message to and from each peer. Unless `is_whole`, they leave empty.
  virtual void post(std::span<const Message> out, std::span<const Message> in, bool is_whole) = 0;
  /// Lets the messages move on.
  virtual void poll() = 0;
  /// Waits for the messages, and tells whether all came whole.
  virtual bool wait() = 0;
};

}  // namespace aderz4::detail
