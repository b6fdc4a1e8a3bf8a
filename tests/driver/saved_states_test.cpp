#include <aderz4/driver/run/saved_states.hpp>

#include <string>

#include "support/catch.hpp"

using namespace aderz4;

namespace {

struct Counter {
  int count = 0;

  std::string save() const { return std::to_string(count); }
  void load(const std::string& bytes) { count = std::stoi(bytes); }
};

struct OtherCounter : Counter {};

}  // namespace

TEST_CASE("An observer's state survives restarts, also one in which nothing asks for it") {
  Attachments first;
  detail::SavedStates run;
  run.get<Counter>("calls").count += 3;
  run.get<Counter>("calls").count += 4;
  run.save(first);

  Attachments second;
  detail::SavedStates idle;
  idle.restore(first);
  idle.save(second);

  detail::SavedStates last;
  last.restore(second);
  CHECK(last.get<Counter>("calls").count == 7);
  CHECK(last.get<Counter>("others").count == 0);
  check_throws<InvalidInput>([&] { last.get<OtherCounter>("calls"); }, {"calls", "two types"});
  check_throws<InvalidInput>([&] { last.get<Counter>("a/b"); }, {"a/b"});
}
