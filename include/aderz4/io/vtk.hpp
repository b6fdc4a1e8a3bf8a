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

/// An array of a frame, and a rank's part of it.
struct VtkArray {
  std::string name;
  const char* type;
  std::int64_t bytes;  ///< of all ranks
  std::int64_t first_byte;
  std::string_view own;
};

/// The arrays that follow a file's XML as raw bytes, each after its length.
class VtkArrays {
 public:
  /// Gives the array's element.
  std::string add(const VtkArray& array, int components = 1) {
    arrays_.push_back(array);
    return message("<DataArray type=\"", array.type, "\" Name=", xml_quoted(array.name),
                   components > 1 ? message(" NumberOfComponents=\"", components, "\"") : "",
                   R"( format="appended" offset=")",
                   std::exchange(offset_, offset_ + sizeof(std::uint64_t) + array.bytes), "\"/>\n");
  }

  void write(const std::filesystem::path& path, const std::string& xml,
             const Communicator& ranks) const {
    write_shared(path, ranks, [&](const File& file) {
      std::size_t end = 0;
      const auto add_on_root = [&](std::string_view bytes) {
        file.move_to(std::exchange(end, end + bytes.size()));
        file.write(ranks.is_root() ? bytes : "");
      };
      add_on_root(xml + "<AppendedData encoding=\"raw\">\n_");
      for (const VtkArray& array : arrays_) {
        add_on_root(bytes_of(std::array{array.bytes}));
        file.move_to(end + array.first_byte);
        file.write(array.own);
        end += array.bytes;
      }
      add_on_root("\n</AppendedData>\n</VTKFile>\n");
    });
  }

 private:
  std::vector<VtkArray> arrays_;
  std::size_t offset_ = 0;
};

/// ParaView reads TimeValue, and VisIt reads TIME and CYCLE.
inline std::string field_data(double time, std::int64_t steps) {
  const auto number = [](const char* type, const char* name, const auto& value) {
    return message("<DataArray type=\"", type, "\" Name=\"", name,
                   R"(" NumberOfTuples="1" format="ascii">)", value, "</DataArray>\n");
  };
  return message("<FieldData>\n", number("Int32", "format_version", image_format_version),
                 number("Float64", "TimeValue", shortest_text(time)),
                 number("Float64", "TIME", shortest_text(time)), number("Int64", "CYCLE", steps),
                 "</FieldData>\n");
}

/// Adds the quantities, the levels unless they are among them, and any flags of hidden pixels.
inline std::string cell_data(const Image& image, const std::vector<std::string>& names,
                             const std::vector<std::uint8_t>* ghosts, VtkArrays& arrays) {
  std::string text =
      message("<CellData", names.empty() ? "" : " Scalars=" + xml_quoted(names[0]), ">\n");
  const auto add = [&](const std::string& name, const auto& values) {
    constexpr std::int64_t width = sizeof(values[0]);
    text += arrays.add({name, width == 1 ? "UInt8" : "Float64", image.pixel_count() * width,
                        image.first_pixel * width, bytes_of(values)});
  };
  for (std::size_t q = 0; q < names.size(); ++q) {
    add(names[q], image.values[q]);
  }
  if (ghosts != nullptr) {
    add("vtkGhostType", *ghosts);
  }
  if (image.has_levels && std::count(names.begin(), names.end(), "level") == 0) {
    add("level", image.levels);
  }
  return text + "</CellData>\n";
}

inline void write_vti(const std::filesystem::path& path, const Image& image,
                      const std::vector<std::string>& names, bool has_excision, double time,
                      std::int64_t steps, const Communicator& ranks) {
  constexpr std::uint8_t hidden_cell = 32;
  std::vector<std::uint8_t> ghosts = image.is_excised;
  std::replace(ghosts.begin(), ghosts.end(), std::uint8_t{1}, hidden_cell);
  const std::string extent = joined(image.pixels, " ", [](auto n) { return message("0 ", n); });
  VtkArrays arrays;
  const std::string xml =
      message(vtk_opening("ImageData"), "<ImageData WholeExtent=\"", extent, "\" Origin=\"",
              joined(image.origin, " ", shortest_text), "\" Spacing=\"",
              joined(image.spacing, " ", shortest_text), "\">\n", field_data(time, steps),
              "<Piece Extent=\"", extent, "\">\n",
              cell_data(image, names, has_excision ? &ghosts : nullptr, arrays),
              "</Piece>\n</ImageData>\n");
  arrays.write(path, xml, ranks);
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
