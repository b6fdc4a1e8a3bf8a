// A Communicator over MPI. This is the only header that needs it, with the target aderz4::mpi.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/ranks/transport.hpp>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <iostream>
#include <memory>
#include <mpi.h>
#include <numeric>
#include <span>
#include <vector>

namespace aderz4 {
namespace detail {

/// Between the host's start of MPI and its end.
inline bool mpi_is_running() {
  int has_started = 0;
  int has_ended = 0;
  MPI_Initialized(&has_started);
  MPI_Finalized(&has_ended);
  return has_started != 0 && has_ended == 0;
}

inline int mpi_thread_level() {
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level;
}

/// One thread's turn to call MPI. Calls that come at once would pair up wrongly among the ranks,
/// and give wrong numbers. No exception could then reach them all, so this ends the job as MPI's
/// own errors do.
class MpiTurn {
 public:
  MpiTurn(MPI_Comm comm, int level, std::atomic<int>& of_communicator)
      : callers_(level == MPI_THREAD_MULTIPLE ? of_communicator : of_process) {
    int is_main = 1;
    if (level < MPI_THREAD_SERIALIZED) {
      MPI_Is_thread_main(&is_main);
    }
    if (callers_++ > 0 || is_main == 0) {
      std::cerr << "aderz4: solvers on several threads each need a Communicator of their own from "
                   "from_mpi, and MPI_THREAD_MULTIPLE\n";
      MPI_Abort(comm, 1);
    }
  }
  MpiTurn(const MpiTurn&) = delete;
  MpiTurn& operator=(const MpiTurn&) = delete;
  ~MpiTurn() { --callers_; }

 private:
  static inline std::atomic<int> of_process = 0;
  std::atomic<int>& callers_;
};

/// On a duplicate of the host's communicator, so that their messages never meet.
class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(MPI_Comm host) {
    MPI_Comm_dup(host, &comm_);
    MPI_Comm_set_errhandler(comm_, MPI_ERRORS_ARE_FATAL);  // no rank could tell the others
    MPI_Comm_rank(comm_, &rank_);
    MPI_Comm_size(comm_, &size_);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks_in_job_);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &ranks_on_machine_);
    MPI_Comm_free(&machine);
  }

  ~MpiTransport() override {
    if (mpi_is_running()) {
      MPI_Comm_free(&comm_);
    }
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int ranks_on_machine() const override { return ranks_on_machine_; }
  int ranks_in_job() const override { return ranks_in_job_; }
  bool allows_threads() const override { return thread_level_ > MPI_THREAD_SINGLE; }

  void maximum(std::span<double> values) override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    MPI_Allreduce(MPI_IN_PLACE, values.data(), count(values), MPI_DOUBLE, MPI_MAX, comm_);
  }

  void sum(std::span<std::int64_t> values) override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    MPI_Allreduce(MPI_IN_PLACE, values.data(), count(values), MPI_INT64_T, MPI_SUM, comm_);
  }

  void transpose(std::span<std::int64_t> values) override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    const std::vector sent(values.begin(), values.end());
    MPI_Alltoall(sent.data(), 1, MPI_INT64_T, values.data(), 1, MPI_INT64_T, comm_);
  }

  void gather(std::span<char> all, std::span<const std::int64_t> sizes) override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    const std::vector<int> counts(sizes.begin(), sizes.end());
    std::vector<int> offsets(counts.size());
    std::exclusive_scan(counts.begin(), counts.end(), offsets.begin(), 0);
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, all.data(), counts.data(), offsets.data(), MPI_BYTE,
                   comm_);
  }

  void post(std::span<const Message> out, std::span<const Message> in, bool is_whole) override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    for_each_piece(in, [&](int peer, std::span<std::byte> piece) {
      MPI_Irecv(piece.data(), count(piece), MPI_BYTE, peer, 0, comm_, &requests_.emplace_back());
    });
    statuses_.resize(requests_.size());
    for_each_piece(out, [&](int peer, std::span<std::byte> piece) {
      MPI_Isend(piece.data(), is_whole ? count(piece) : 0, MPI_BYTE, peer, 0, comm_,
                &requests_.emplace_back());
    });
  }

  /// Unlike a test, this keeps the requests for `wait`.
  void poll() override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    for (int is_done = 1; is_done != 0 && done_ < requests_.size(); done_ += is_done != 0 ? 1 : 0) {
      MPI_Request_get_status(requests_[done_], &is_done, MPI_STATUS_IGNORE);
    }
  }

  bool wait() override {
    const MpiTurn turn(comm_, thread_level_, callers_);
    MPI_Waitall(count(statuses_), requests_.data(), statuses_.data());
    MPI_Waitall(count(requests_), requests_.data(), MPI_STATUSES_IGNORE);
    requests_.clear();
    done_ = 0;
    return std::all_of(statuses_.begin(), statuses_.end(), [](MPI_Status& status) {
      int bytes = 0;
      MPI_Get_count(&status, MPI_BYTE, &bytes);
      return bytes > 0;
    });
  }

 private:
  static int count(const auto& values) { return static_cast<int>(values.size()); }

  /// MPI counts in an int. An empty message has no piece.
  static void for_each_piece(std::span<const Message> messages, const auto& body) {
    constexpr std::size_t longest = 1U << 30U;
    for (const auto& [peer, bytes] : messages) {
      for (std::size_t first = 0; first < bytes.size(); first += longest) {
        body(peer, bytes.subspan(first, std::min(longest, bytes.size() - first)));
      }
    }
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  int ranks_on_machine_ = 1;
  int ranks_in_job_ = 1;
  int thread_level_ = mpi_thread_level();
  std::atomic<int> callers_ = 0;
  std::vector<MPI_Request> requests_;  // first the receives
  std::vector<MPI_Status> statuses_;   // of those
  std::size_t done_ = 0;
};

}  // namespace detail

/// All ranks of `host` must call this. The host starts MPI, with at least MPI_THREAD_FUNNELED if
/// the solver has threads, and ends it. Solvers that run at once each need a call of their own.
inline Communicator from_mpi(MPI_Comm host) {
  if (!detail::mpi_is_running()) {
    throw InvalidInput("from_mpi: the host has not started MPI, or has already ended it");
  }
  if (host == MPI_COMM_NULL) {
    throw InvalidInput("from_mpi: the communicator is MPI_COMM_NULL");
  }
  return Communicator(std::make_shared<detail::MpiTransport>(host));
}

}  // namespace aderz4
