// A libFuzzer target for what the library parses itself. The first byte picks the parser. Each
// must accept its input, or refuse it with an exception of the library's.
#include <aderz4/driver/parameters/definitions.hpp>
#include <aderz4/io/checkpoint/seal.hpp>
#include <aderz4/io/csv_writer.hpp>
#include <aderz4/io/eos_tables.hpp>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/scratch_directory.hpp"

using namespace aderz4;

namespace {

const ScratchDirectory scratch;

void expect(bool holds, const std::string& what) {
  if (!holds) {
    throw std::logic_error(what);
  }
}

const std::string& declare_all(Parameters& p) {
  p.get("degree", 3, "", from_to(1, 7));
  p.get("time.end", 1.0, "");
  p.get("octant", true, "");
  p.get<std::string>("scheme", "mc", "");
  p.get("mesh.cells", std::vector<std::int64_t>{}, "");
  p.get("names", std::vector<std::string>{}, "");
  p.get("points", std::vector<std::vector<double>>{}, "");
  p.refuse_unknown();
  return p.resolved();
}

/// What is accepted must come back from the resolved file unchanged.
void check_round_trip(Parameters& given) {
  const std::string& resolved = declare_all(given);
  Parameters again;
  try {
    again.load(scratch.write("resolved.toml", resolved));
    expect(declare_all(again) == resolved, "this reads back changed: " + resolved);
  } catch (const Error& error) {
    expect(false, error.what());
  }
}

void parse(int parser, const std::string& text) {
  Parameters parameters;
  if (parser == 0) {
    parameters.load(scratch.write("given.toml", text));
    check_round_trip(parameters);
  } else if (parser == 1) {
    parameters.set(text);
    check_round_trip(parameters);
  } else if (parser == 2) {
    const CsvWriter table(scratch / "table.csv", text);
    expect(table.column("time").size() <= text.size(), "more rows than bytes");
  } else if (parser == 4) {
    read_eos_table(scratch.write("matter.dat", text));
  } else if (parser == 5) {
    read_eos_table(scratch.write("matter.athtab", "<metadatabegin>\n" + text));
  } else if (parser > 5) {
    // The text up to its first | serves as each of the small files.
    const std::size_t bar = std::min(text.find('|'), text.size());
    for (const char* name : {"eos.quantities", "eos.t", "eos.nb", "eos.yq"}) {
      scratch.write(name, text.substr(0, bar));
    }
    read_eos_table(scratch.write(parser == 6 ? "eos.table" : "eos.thermo",
                                 text.substr(std::min(bar + 1, text.size()))));
  } else {
    detail::verify_seal(scratch.write("checkpoint.h5", text), {});
    detail::Seal seal;
    seal.add(text.substr(seal.line().size()));
    expect(text.starts_with(seal.line()), "a wrong seal is accepted");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    if (size > 0) {
      parse(bytes[0] % 8, std::string(bytes + 1, bytes + size));
    }
  } catch (const Error&) {
    // refused
  }
  return 0;
}
