// VTK's XML formats: an image (.vti), and the index of a time series (.pvd).
#pragma once

#include <aderz4/analysis/image.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/io/file.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace aderz4::detail {

/// Of the library's use of these formats. It stands in each image.
inline constexpr int image_format_version = 1;

/// An attribute's value, with its quotes.
inline std::string xml_quoted(const std::string& text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (std::string_view("<>&\"'\t\n\r").find(letter) == std::string_view::npos) {
      quoted += letter;
    } else {
      quoted += message("&#", int{letter}, ";");
    }
  }
  return quoted + "\"";
}

inline std::string vtk_opening(const char* type) {
  return message("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
                 R"(" version="1.0" byte_order=")",
                 std::endian::native == std::endian::little ? "Little" : "Big",
                 "Endian\" header_type=\"UInt64\">\n");
}

/// The arrays follow the XML as raw bytes, each after its length.
inline void write_vti(const std::filesystem::path& path, const Image& image,
                      const std::vector<std::string>& names, double time, std::int64_t steps) {
  std::string arrays;
  std::vector<std::string_view> blocks;
  std::size_t offset = 0;
  const auto add_array = [&](const char* type, const std::string& name, const auto& values) {
    arrays += message("<DataArray type=\"", type, "\" Name=", xml_quoted(name),
                      R"( format="appended" offset=")", offset, "\"/>\n");
    blocks.emplace_back(reinterpret_cast<const char*>(values.data()),
                        values.size() * sizeof(values[0]));
    offset += sizeof(std::uint64_t) + blocks.back().size();
  };
  for (std::size_t q = 0; q < names.size(); ++q) {
    add_array("Float64", names[q], image.values[q]);
  }
  std::vector<std::uint8_t> ghosts = image.is_excised;
  if (!ghosts.empty()) {
    constexpr std::uint8_t hidden_cell = 32;
    std::replace(ghosts.begin(), ghosts.end(), std::uint8_t{1}, hidden_cell);
    add_array("UInt8", "vtkGhostType", ghosts);
  }
  const auto number = [](const char* type, const char* name, const auto& value) {
    return message("<DataArray type=\"", type, "\" Name=\"", name,
                   R"(" NumberOfTuples="1" format="ascii">)", value, "</DataArray>\n");
  };
  const std::string extent = joined(image.pixels, " ", [](auto n) { return message("0 ", n); });

  File file(path, File::replacing);
  // ParaView reads TimeValue, and VisIt reads TIME and CYCLE.
  file.write(message(vtk_opening("ImageData"), "<ImageData WholeExtent=\"", extent, "\" Origin=\"",
                     joined(image.origin, " ", shortest_text), "\" Spacing=\"",
                     joined(image.spacing, " ", shortest_text), "\">\n<FieldData>\n",
                     number("Int32", "format_version", image_format_version),
                     number("Float64", "TimeValue", shortest_text(time)),
                     number("Float64", "TIME", shortest_text(time)),
                     number("Int64", "CYCLE", steps), "</FieldData>\n<Piece Extent=\"", extent,
                     "\">\n<CellData",
                     names.empty() ? "" : message(" Scalars=", xml_quoted(names[0])), ">\n", arrays,
                     "</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_"));
  for (const std::string_view block : blocks) {
    const std::uint64_t length = block.size();
    file.write({reinterpret_cast<const char*>(&length), sizeof(length)});
    file.write(block);
  }
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.close();
}

/// It is whole after each entry, so that a run can be watched.
class PvdIndex {
 public:
  explicit PvdIndex(const std::filesystem::path& path) : file_(path, File::replacing) {
    file_.write(message(vtk_opening("Collection"), "<Collection>\n", closing));
  }

  void add(double time, const std::string& relative_path) const {
    file_.step_back(closing.size());
    file_.write(message("<DataSet timestep=\"", shortest_text(time),
                        "\" file=", xml_quoted(relative_path), "/>\n", closing));
  }

 private:
  static constexpr std::string_view closing = "</Collection>\n</VTKFile>\n";

  File file_;
};

}  // namespace aderz4::detail
