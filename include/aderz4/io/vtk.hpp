// VTK's XML formats: an image (.vti), and the index of a time series (.pvd).
#pragma once

#include <aderz4/analysis/image.hpp>
#include <aderz4/core/errors.hpp>
#include <aderz4/core/text.hpp>
#include <aderz4/io/file.hpp>
#include <aderz4/io/shared_file.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// The version of the library's use of these formats. It stands in each image.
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

/// An array of an image, and a rank's part of it.
struct VtkArray {
  std::string name;
  std::size_t width;  ///< of a value: 8 for a double, or 1
  std::string_view own;
};

/// The arrays follow it as raw bytes, each after its length.
inline std::string vti_header(const Image& image, const std::vector<VtkArray>& all, double time,
                              std::int64_t steps) {
  std::string arrays;
  std::size_t offset = 0;
  for (const VtkArray& array : all) {
    arrays += message("<DataArray type=\"", array.width == 1 ? "UInt8" : "Float64",
                      "\" Name=", xml_quoted(array.name), R"( format="appended" offset=")", offset,
                      "\"/>\n");
    offset += sizeof(std::uint64_t) + image.pixel_count() * array.width;
  }
  const auto number = [](const char* type, const char* name, const auto& value) {
    return message("<DataArray type=\"", type, "\" Name=\"", name,
                   R"(" NumberOfTuples="1" format="ascii">)", value, "</DataArray>\n");
  };
  const std::string extent = joined(image.pixels, " ", [](auto n) { return message("0 ", n); });
  const bool has_scalars = !image.values.empty();
  // ParaView reads TimeValue, and VisIt reads TIME and CYCLE.
  return message(vtk_opening("ImageData"), "<ImageData WholeExtent=\"", extent, "\" Origin=\"",
                 joined(image.origin, " ", shortest_text), "\" Spacing=\"",
                 joined(image.spacing, " ", shortest_text), "\">\n<FieldData>\n",
                 number("Int32", "format_version", image_format_version),
                 number("Float64", "TimeValue", shortest_text(time)),
                 number("Float64", "TIME", shortest_text(time)), number("Int64", "CYCLE", steps),
                 "</FieldData>\n<Piece Extent=\"", extent, "\">\n<CellData",
                 has_scalars ? message(" Scalars=", xml_quoted(all[0].name)) : "", ">\n", arrays,
                 "</CellData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_");
}

inline void write_vti(const std::filesystem::path& path, const Image& image,
                      const std::vector<std::string>& names, bool has_excision, double time,
                      std::int64_t steps, const Communicator& ranks) {
  std::vector<VtkArray> arrays;
  for (std::size_t q = 0; q < names.size(); ++q) {
    arrays.push_back({names[q], sizeof(double), bytes_of(image.values[q])});
  }
  constexpr std::uint8_t hidden_cell = 32;
  std::vector<std::uint8_t> ghosts = image.is_excised;
  std::replace(ghosts.begin(), ghosts.end(), std::uint8_t{1}, hidden_cell);
  if (has_excision) {
    arrays.push_back({"vtkGhostType", 1, bytes_of(ghosts)});
  }
  write_shared(path, ranks, [&](const File& file) {
    std::size_t end = 0;
    const auto add_on_root = [&](std::string_view bytes) {
      file.move_to(std::exchange(end, end + bytes.size()));
      file.write(ranks.is_root() ? bytes : "");
    };
    add_on_root(vti_header(image, arrays, time, steps));
    for (const VtkArray& array : arrays) {
      const std::array<std::uint64_t, 1> length{image.pixel_count() * array.width};
      add_on_root(bytes_of(length));
      file.move_to(end + image.first_pixel * array.width);
      file.write(array.own);
      end += length[0];
    }
    add_on_root("\n</AppendedData>\n</VTKFile>\n");
  });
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
