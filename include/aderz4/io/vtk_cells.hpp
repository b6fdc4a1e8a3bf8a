// An image by cells as VTK's unstructured grid (.vtu), in which each pixel is a box of its own
// size.
#pragma once

#include <aderz4/analysis/image.hpp>
#include <aderz4/core/index.hpp>
#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/io/vtk.hpp>

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace aderz4::detail {

/// The corners of the pixels in one rank's share of the cells. The pixels of a cell share theirs.
class PixelCorners {
 public:
  PixelCorners(const Image& image, const Communicator& ranks) : pixels_(image.pixels) {
    for (int d = 0; d < 3; ++d) {
      if (pixels_[d] > 0) {
        axes_.push_back(d);
      }
    }
    const std::int64_t cells = std::ssize(image.cells);
    first_cell_ = cells * ranks.rank() / ranks.size();
    for (auto cell = first_cell_; cell < cells * (ranks.rank() + 1) / ranks.size(); ++cell) {
      add_points(image.cells[cell]);
      add_pixels(cell);
    }
  }

  std::int64_t points_per_cell() const {
    return (pixels_[0] + 1) * (pixels_[1] + 1) * (pixels_[2] + 1);
  }

  /// The points, and then the three arrays that VTK calls its cells.
  std::array<VtkArray, 4> arrays(std::int64_t cells) const {
    const auto array = [&](const char* name, const char* type, std::int64_t bytes_per_cell,
                           const Bytes& own) {
      return VtkArray{name, type, cells * bytes_per_cell, first_cell_ * bytes_per_cell, own};
    };
    const std::int64_t pixels = along(0) * along(1) * along(2);
    return {array("points", "Float64", 24 * points_per_cell(), points_),
            array("connectivity", "Int64", 8 * pixels * corners(), connectivity_),
            array("offsets", "Int64", 8 * pixels, offsets_),
            array("types", "UInt8", pixels, types_)};
  }

 private:
  std::int64_t along(int d) const { return std::max<std::int64_t>(pixels_[d], 1); }
  int corners() const { return 1 << axes_.size(); }

  void add_points(const Box<3>& box) {
    for (std::int64_t point = 0; point < points_per_cell(); ++point) {
      for (std::int64_t d = 0, rest = point; d < 3; rest /= pixels_[d++] + 1) {
        const auto place = static_cast<double>(rest % (pixels_[d] + 1));
        pack(points_, std::lerp(box.lower[d], box.upper[d],
                                place / static_cast<double>(along(static_cast<int>(d)))));
      }
    }
  }

  /// VTK's line, pixel and voxel all have their corners with x fastest.
  void add_pixels(std::int64_t cell) {
    constexpr std::array<std::uint8_t, 4> vertex_line_pixel_voxel{1, 3, 8, 11};
    const std::array<std::int64_t, 3> stride{1, pixels_[0] + 1,
                                             (pixels_[0] + 1) * (pixels_[1] + 1)};
    const std::int64_t count = along(0) * along(1) * along(2);
    for (std::int64_t pixel = 0; pixel < count; ++pixel) {
      const std::int64_t lowest = cell * points_per_cell() + pixel % along(0) +
                                  pixel / along(0) % along(1) * stride[1] +
                                  pixel / along(0) / along(1) * stride[2];
      for (int corner = 0; corner < corners(); ++corner) {
        std::int64_t point = lowest;
        for (std::size_t k = 0; k < axes_.size(); ++k) {
          point += (corner >> k) % 2 * stride[axes_[k]];
        }
        pack(connectivity_, point);
      }
      pack(offsets_, (cell * count + pixel + 1) * corners());
      pack(types_, vertex_line_pixel_voxel[axes_.size()]);
    }
  }

  std::array<std::int64_t, 3> pixels_;  // of each cell
  std::vector<int> axes_;               // along which the image extends
  std::int64_t first_cell_;
  Bytes points_;
  Bytes connectivity_;
  Bytes offsets_;
  Bytes types_;
};

inline void write_vtu(const std::filesystem::path& path, const Image& image,
                      const std::vector<std::string>& names, double time, std::int64_t steps,
                      const Communicator& ranks) {
  const PixelCorners corners(image, ranks);
  const auto geometry = corners.arrays(std::ssize(image.cells));
  VtkArrays arrays;
  std::string text =
      message(vtk_opening("UnstructuredGrid"), "<UnstructuredGrid>\n", field_data(time, steps),
              "<Piece NumberOfPoints=\"", std::ssize(image.cells) * corners.points_per_cell(),
              "\" NumberOfCells=\"", image.pixel_count(), "\">\n<Points>\n",
              arrays.add(geometry[0], 3), "</Points>\n<Cells>\n");
  for (std::size_t k = 1; k < geometry.size(); ++k) {
    text += arrays.add(geometry[k]);
  }
  text += "</Cells>\n" + cell_data(image, names, nullptr, arrays);
  arrays.write(path, text + "</Piece>\n</UnstructuredGrid>\n", ranks);
}

}  // namespace aderz4::detail
