#include <aderz4/core/parallel.hpp>

#include <stdexcept>
#include <vector>

#include "support/catch.hpp"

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
