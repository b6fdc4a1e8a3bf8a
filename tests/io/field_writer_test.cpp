#include <aderz4/aderz4.hpp>
#include <aderz4/io/field_writer.hpp>

#include "support/catch.hpp"
#include "support/model_systems.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

namespace {

struct OddlyNamed : Burgers {
  static constexpr std::array variables{"u<\"0\" & $'"};
};

}  // namespace

TEST_CASE("Names stay text in a series, which can go on from an earlier frame") {
  const ScratchDirectory directory;
  AderDGSolver<OddlyNamed, 1, 1> solver{{}, unit_box<1>(2), Periodic{}};
  const ImageSettings settings{{OddlyNamed::variables[0]}};
  FieldWriter writer{directory / "a&b.pvd", settings};
  for (int frame = 0; frame < 3; ++frame) {
    writer.write(solver);
  }
  const auto has = [&](const char* file, const char* text) {
    return directory.read(file).find(text) != std::string::npos;
  };
  CHECK(has("a&b/a&b-000002.vti", "Name=\"u&#60;&#34;0&#34; &#38; $&#39;\""));
  CHECK(has("a&b.pvd", "file=\"a&#38;b/a&#38;b-000002.vti\"/>\n</Collection>"));

  const FieldWriter later{directory / "a&b.pvd", settings, {0.0}};
  CHECK(has("a&b.pvd", "000000.vti\"/>\n</Collection>"));
  CHECK(!std::filesystem::exists(directory / "a&b/a&b-000001.vti"));
}
