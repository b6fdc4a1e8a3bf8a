// Equations of state from the files that other codes use. See docs/equations-of-state.md.
#pragma once

#include <aderz4/io/eos_tables/cold_formats.hpp>
#include <aderz4/io/eos_tables/compose.hpp>
#include <aderz4/io/eos_tables/stellar_collapse.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

namespace aderz4 {

/// What a file holds: either a cold table or a hot one.
struct EosFile {
  std::string format;  ///< with the units in which it was read
  std::optional<ColdTable> cold{};
  std::optional<HotTable> hot{};
};

/// Reads a table of RNS, LORENE, LALSuite, stellarcollapse.org, CompOSE or AthenaK. Throws
/// InvalidInput, which names the file, if it is none of them.
template <class = detail::CompiledOnce>
EosFile read_eos_table(const std::filesystem::path& path) {
  const auto hot = [](const char* format, HotTable::Columns columns) {
    return EosFile{format, {}, HotTable(std::move(columns))};
  };
  try {
    const std::string start = std::filesystem::is_regular_file(path)
                                  ? detail::File(path, detail::File::reading).read(16)
                                  : "";
    if (start.starts_with("\x89HDF")) {
      return hot("stellarcollapse.org (cgs and MeV)", detail::read_stellar_collapse(path));
    }
    if (start.starts_with("<metadatabegin>")) {
      return hot("AthenaK (1/fm^3 and MeV)",
                 detail::parse_athtab(detail::bytes_of(path, detail::hot_table_megabytes)));
    }
    if (path.extension() == ".thermo" || path.extension() == ".table") {
      return hot("CompOSE (1/fm^3 and MeV)", path.extension() == ".thermo"
                                                 ? detail::read_compose_thermo(path)
                                                 : detail::read_compose_output(path));
    }
    auto [table, format] = detail::parse_cold_table(detail::bytes_of(path, 16));
    return {format, std::move(table)};
  } catch (const std::runtime_error& error) {
    detail::fail<InvalidInput>("the table ", path.string(), ": ", error.what());
  }
}

}  // namespace aderz4
