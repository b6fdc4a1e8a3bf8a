#include <aderz4/io/csv_writer.hpp>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"

using namespace aderz4;

TEST_CASE("CSV has one header, quoted names and exact numbers") {
  const ScratchDirectory directory;
  CsvWriter writer(directory / "table.csv");
  writer.write({{"t", 0.1}, {"a,\"b\"", 1.0 / 3}});
  writer.write({{"t", 2}, {"a,\"b\"", -1e-300}});
  check_throws<InvalidInput>([&] { writer.write({{"t", 3}}); }, {"columns"});
  CHECK(directory.read("table.csv") == "t,\"a,\"\"b\"\"\"\n0.1,0.3333333333333333\n2,-1e-300\n");

  CsvWriter later(directory / "table.csv", writer.text());
  later.write({{"t", 3}, {"a,\"b\"", 4}});
  CHECK(directory.read("table.csv") == writer.text() + "3,4\n");
  CHECK(later.column("a,\"b\"") == std::vector{1.0 / 3, -1e-300, 4.0});
  check_throws<InvalidInput>([&] { later.column("b"); }, {"no column is named 'b'"});
}

TEST_CASE("a file that cannot be written is named") {
  const ScratchDirectory directory;
  check_throws<FileError>([&] { return CsvWriter(directory / "absent/table.csv"); },
                          {"absent/table.csv", "No such file"});
}
