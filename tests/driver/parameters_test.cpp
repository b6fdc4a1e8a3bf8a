#include <aderz4/driver/parameters.hpp>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

TEST_CASE("an assignment replaces the file's value, which replaces the default") {
  const ScratchDirectory directory;
  Parameters parameters;
  parameters.load(directory.write("run.toml", "degree = 4\n[time]\nend = 2\ncfl = 0.5\n"));
  parameters.set("time.cfl=0.25");
  parameters.set("precision=quad");
  CHECK(parameters.get<std::string>("precision", "double", "", one_of({"double", "quad"})) ==
        "quad");
  CHECK(parameters.get("degree", 3, "") == 4);
  CHECK(parameters.get("time.end", 1.0, "") == 2.0);
  CHECK(parameters.get("time.cfl", 0.9, "") == 0.25);
  CHECK(parameters.get("output.every", 0.1, "") == 0.1);
  CHECK_NOTHROW(parameters.refuse_unknown());
}

TEST_CASE("resolved parameters read back exactly") {
  Random random(8);
  std::vector<double> numbers{1, -0.0, 1e22, 1e-300, 123456789012345680.0};
  for (int i = 0; i < 100; ++i) {
    numbers.push_back(random.uniform(-1, 1) * std::pow(10, random.uniform(-30, 30)));
  }
  const std::string text = "a \"b\"\n\\ # $c";
  Parameters first;
  first.get("list.numbers", numbers, "help");
  first.get("list.text", text, "help");
  first.get("flag", true, "help");

  const ScratchDirectory directory;
  Parameters second;
  second.load(directory.write("resolved.toml", first.resolved()));
  CHECK(second.get("list.numbers", std::vector<double>{}, "help") == numbers);
  CHECK(second.get("list.text", std::string{}, "help") == text);
  CHECK(second.get("flag", false, "help"));
  CHECK_NOTHROW(second.refuse_unknown());
}

TEST_CASE("a parameter file is read however an editor saved it") {
  const std::u16string wide = u"# Größe [[[\n[time]\n\tend\t= 2 # \"\nname = \"é # 𝛼\"\n";
  const std::string plain = "# Größe [[[\n[time]\n\tend\t= 2 # \"\nname = \"é # 𝛼\"\n";
  const auto utf16 = [&](int first_shift) {
    std::string bytes;
    for (const char16_t unit : wide) {
      bytes +=
          {static_cast<char>(unit >> first_shift), static_cast<char>(unit >> (8 - first_shift))};
    }
    return bytes;
  };
  const auto with_line_ends = [&](const char* end) {
    return detail::joined(plain, "", [&](char c) { return c == '\n' ? end : std::string(1, c); });
  };
  using detail::message;
  for (const std::string& text :
       {plain, message("\xEF\xBB\xBF", plain), message("\xFF\xFE", utf16(0)),
        message("\xFE\xFF", utf16(8)), utf16(0), utf16(8), message("# Gr\xF6\xDF\n", plain),
        with_line_ends("\r\n"), with_line_ends("\r"), plain.substr(0, plain.size() - 1),
        plain + "\x1A"}) {
    CAPTURE(text);
    const ScratchDirectory directory;
    Parameters parameters;
    parameters.load(directory.write("run.toml", text));
    CHECK(parameters.get("time.end", 1.0, "") == 2);
    CHECK(parameters.get<std::string>("time.name", "", "") == "é # 𝛼");
  }
}

TEST_CASE("a string on the command line needs no quotes, and survives the resolved file") {
  for (const std::string text :
       {"a b/<c> & $d's.h5", "12", "true", "C:\\x", "", "x # y", "[1", "é\t\""}) {
    Parameters first;
    first.set(detail::message("file=", text));
    CHECK(first.get<std::string>("file", "none", "two\nlines") == text);
    const ScratchDirectory directory;
    Parameters second;
    second.load(directory.write("resolved.toml", first.resolved()));
    CHECK(second.get<std::string>("file", "none", "") == text);
  }
  Parameters parameters;
  parameters.set("end=1d3");
  check_throws<InvalidInput>([&] { parameters.get("end", 1.0, ""); }, {"--set end=1d3", "Fortran"});
}

TEST_CASE("a bad parameter is named with its value and its origin") {
  const auto refuses = [](const std::string& text, std::initializer_list<const char*> parts) {
    const ScratchDirectory directory;
    const auto read = [&] {
      Parameters parameters;
      parameters.load(directory.write("run.toml", "# a run\n" + text));
      parameters.get("degree", 3, "", from_to(1, 7));
      parameters.get("time.end", 1.0, "", at_least(0.0));
      parameters.get("mesh.cells", std::vector{4}, "", of_length<int>(1, 2));
      parameters.refuse_unknown();
    };
    check_throws<InvalidInput>(read, parts);
  };
  refuses("degree = 9", {"run.toml:2", "degree = 9", "from 1 to 7"});
  refuses("degree = 2.5", {"degree = 2.5", "integer"});
  refuses("degree = true", {"degree = true", "integer"});
  refuses("degree = 4294967299", {"4294967299", "32-bit"});
  refuses("time.end = -1", {"time.end = -1", "at least 0"});
  refuses("time.end = nan", {"time.end = nan", "finite"});
  refuses("mesh.cells = 4", {"mesh.cells = 4", "a list"});
  refuses("mesh.cells = [1, 2, 3]", {"[1, 2, 3]", "length 1 to 2"});
  refuses("time.edn = 1", {"run.toml:2", "unknown key time.edn", "did you mean time.end?"});
  refuses("cells = [1]", {"did you mean mesh.cells?"});
  refuses("viscosity = 1", {"unknown key viscosity", "--help"});
  refuses("time.end = 1.d-3", {"run.toml:2", "1.d-3", "Fortran"});
  refuses("time.end = 0,5", {"decimal comma"});
  refuses("time.end = .5", {"a digit on each side"});
  refuses("time.end = 1 ! Fortran", {"starts with #"});
  refuses("degree = True", {"lower case"});
  refuses("degree = three", {"needs quotes"});
  refuses("time.end = −1", {"plain -"});
  refuses("time.end = 'long'", {"run.toml:2", "a finite number", "at least 0"});
  refuses("name = 'caf\xE9'", {"run.toml:2", "not UTF-8"});
  refuses("'time.end' = 1\ntime.end = 2", {"given twice"});
  refuses(std::string("a\0b", 3), {"zero bytes"});
  refuses(std::string(1 << 20, '#'), {"at most 1 MiB"});
  refuses(detail::message("a = ", std::string(500000, '[')), {"run.toml:2", "at most 16 deep"});
  refuses(detail::joined(std::string(400000, 'a'), ".") + " = 1", {"at most 16 deep"});
  refuses("format_version = 2", {"format_version = 2", "version 1"});

  check_throws<InvalidInput>([] { Parameters().set("degree"); }, {"KEY=VALUE"});
  check_throws<FileError>([] { Parameters().load("absent.toml"); },
                          {"absent.toml", "No such file"});
  check_throws<FileError>([] { Parameters().load("."); }, {"directory"});
}
