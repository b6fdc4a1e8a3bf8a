#include <aderz4/core/parallel.hpp>

#include <stdexcept>
#include <vector>

#include "support/catch.hpp"

TEST_CASE("A caller that waits for its threads takes fewer, and later tries them all again") {
  aderz4::detail::Crowding crowding;
  double now = 0;
  const auto loops = [&](double seconds, double lost) {
    int team = 0;
    for (const double end = now + seconds; now < end;) {
      team = crowding.threads(4, now);
      now += 1e-4 + (team > 2 ? lost : 0);
      crowding.note(team > 2 ? lost : 0, now);
    }
    return team;
  };
  CHECK(loops(1, 5e-4) == 4);  // threads that only have to wake
  CHECK(loops(0.15, 4e-3) == 2);
  CHECK(loops(5, 0) == 4);
}

TEST_CASE("parallel_for visits each index once, and rethrows the first failure") {
  const int threads = GENERATE(1, 2, 5);
  std::vector<int> visits(37);
  const auto body = [&](int i) {
    ++visits[i];
    if (i == 11 || i == 30) {
      throw std::range_error(std::to_string(i));
    }
  };
  check_throws<std::range_error>([&] { aderz4::detail::parallel_for(threads, 37, body); }, {"11"});
  CHECK(visits == std::vector<int>(37, 1));
}

TEST_CASE("parallel_by_thread gives each index to one thread, and rethrows the first failure") {
  const int threads = GENERATE(1, 2, 5);
  std::vector<std::vector<std::size_t>> taken(threads);
  const auto body = [&](int thread, std::size_t i) {
    taken[thread].push_back(i);
    if (i % 100 == 71) {
      throw std::range_error("at " + std::to_string(i));
    }
  };
  check_throws<std::range_error>([&] { aderz4::detail::parallel_by_thread(threads, 333, body); },
                                 {"at 71"});
  std::vector<int> visits(333);
  for (const auto& of_thread : taken) {
    for (const std::size_t i : of_thread) {
      ++visits[i];
    }
  }
  CHECK(visits == std::vector<int>(333, 1));
}
