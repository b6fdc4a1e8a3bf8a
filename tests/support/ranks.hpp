// Ranks that are threads of the test, so that it can compare them with one rank at once.
#pragma once

#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/ranks/transport.hpp>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdlib>
#include <exception>
#include <functional>
#include <iostream>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

/// Where all ranks show a value to each other. A rank that waits in vain, or meets another kind of
/// call, would hang under MPI: here it ends the test.
class MeetingPlace {
 public:
  explicit MeetingPlace(int ranks) : shown_(ranks), calls_(ranks) {}

  int size() const { return static_cast<int>(shown_.size()); }

  template <class T>
  void meet(int rank, const std::string& call, const T& own, const auto& look_at) {
    shown_[rank] = &own;
    calls_[rank] = call;
    wait_for_all();
    insist(std::count(calls_.begin(), calls_.end(), call) == size(), "ranks make different calls");
    for (int other = 0; other < size(); ++other) {
      look_at(other, *static_cast<const T*>(shown_[other]));
    }
    wait_for_all();
  }

  static void insist(bool holds, const char* fault) {
    if (!holds) {
      std::cerr << fault << "\n";
      std::abort();
    }
  }

 private:
  void wait_for_all() {
    std::unique_lock lock(mutex_);
    const long round = arrivals_++ / size();
    const auto is_over = [&] { return arrivals_ / size() > round; };
    if (is_over()) {
      all_here_.notify_all();
    }
    insist(all_here_.wait_for(lock, std::chrono::minutes(5), is_over), "a rank hangs");
  }

  std::vector<const void*> shown_;
  std::vector<std::string> calls_;
  std::mutex mutex_;
  std::condition_variable all_here_;
  long arrivals_ = 0;
};

/// A message leaves when it is posted, and its receiver sees none of it before `wait`.
class ThreadTransport final : public aderz4::detail::Transport {
  using Message = aderz4::detail::Message;

 public:
  ThreadTransport(MeetingPlace& place, int rank) : place_(place), rank_(rank) {}

  int rank() const override { return rank_; }
  int size() const override { return place_.size(); }
  int ranks_on_machine() const override { return size(); }
  int ranks_in_job() const override { return size(); }
  bool allows_threads() const override { return true; }

  void maximum(std::span<double> values) override {
    reduce("maximum", values, [](double a, double b) { return std::max(a, b); });
  }
  void sum(std::span<std::int64_t> values) override { reduce("sum", values, std::plus{}); }

  void transpose(std::span<std::int64_t> values) override {
    place_.meet(rank_, "transpose", std::vector(values.begin(), values.end()),
                [&](int other, const auto& theirs) { values[other] = theirs[rank_]; });
  }

  void gather(std::span<char> all, std::span<const std::int64_t> sizes) override {
    std::size_t first = 0;
    place_.meet(rank_, "gather", std::string(all.begin(), all.end()),
                [&](int other, const std::string& theirs) {
                  first += theirs.copy(all.data() + first, sizes[other], first);
                });
  }

  void post(std::span<const Message> out, std::span<const Message> in, bool is_whole) override {
    in_.assign(in.begin(), in.end());
    sent_.assign(size(), {});
    is_whole_ = is_whole;
    for (const auto& [peer, bytes] : out) {
      sent_[peer].assign(bytes.begin(), bytes.end());
    }
  }

  void poll() override {}

  bool wait() override {
    bool are_whole = true;
    place_.meet(rank_, "wait", *this, [&](int other, const ThreadTransport& theirs) {
      const auto found =
          std::find_if(in_.begin(), in_.end(), [&](const Message& m) { return m.peer == other; });
      const auto room = found == in_.end() ? std::span<std::byte>() : found->bytes;
      const std::vector<std::byte>& bytes = theirs.sent_[rank_];
      MeetingPlace::insist(room.size() == bytes.size(), "a message has not the expected size");
      are_whole = are_whole && (bytes.empty() || theirs.is_whole_);
      std::copy(bytes.begin(), bytes.end(), room.begin());
    });
    return are_whole;
  }

 private:
  template <class T>
  void reduce(const std::string& call, std::span<T> values, const auto& combine) {
    place_.meet(rank_, call + std::to_string(values.size()),
                std::vector(values.begin(), values.end()),
                [&](int other, const std::vector<T>& theirs) {
                  for (std::size_t k = 0; k < values.size() && other != rank_; ++k) {
                    values[k] = combine(values[k], theirs[k]);
                  }
                });
  }

  MeetingPlace& place_;
  int rank_;
  std::vector<Message> in_;
  std::vector<std::vector<std::byte>> sent_;  // by peer
  bool is_whole_ = true;
};

/// Calls `body` on each rank. Catch's macros must stay outside it.
inline std::vector<std::exception_ptr> failures_on_ranks(
    int ranks, const std::function<void(const aderz4::Communicator&)>& body) {
  MeetingPlace place(ranks);
  std::vector<std::exception_ptr> failures(ranks);
  std::vector<std::thread> threads(ranks);
  for (int rank = 0; rank < ranks; ++rank) {
    threads[rank] = std::thread([&, rank] {
      try {
        body(aderz4::Communicator(std::make_shared<ThreadTransport>(place, rank)));
      } catch (...) {
        failures[rank] = std::current_exception();
      }
    });
  }
  for (std::thread& thread : threads) {
    thread.join();
  }
  return failures;
}

/// What `body(communicator)` gives on each rank.
template <class Result>
std::vector<Result> on_ranks(int ranks,
                             const std::function<Result(const aderz4::Communicator&)>& body) {
  std::vector<Result> results(ranks);
  for (const auto& failure :
       failures_on_ranks(ranks, [&](const aderz4::Communicator& communicator) {
         results[communicator.rank()] = body(communicator);
       })) {
    if (failure) {
      std::rethrow_exception(failure);
    }
  }
  return results;
}
