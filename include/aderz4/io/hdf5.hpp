// The little of HDF5 that the library uses, with exceptions for its errors.
#pragma once

#include <aderz4/core/errors.hpp>
#include <aderz4/io/file.hpp>
#include <aderz4/io/hdf5_handles.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <hdf5.h>
#include <memory>
#include <new>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace aderz4::detail {

using Extents = std::vector<hsize_t>;

inline hsize_t element_count(const Extents& shape) {
  return std::accumulate(shape.begin(), shape.end(), hsize_t{1}, std::multiplies<>());
}

/// A name is a dataset's path, or an attribute of the root.
class Hdf5File {
 public:
  /// To read.
  static Hdf5File open(const std::filesystem::path& path) {
    File(path, File::reading).read(1);  // for the system's own words on what is wrong
    const Hdf5Turn turn;
    Hdf5File file(path);
    const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
    H5Pset_file_locking(access, false, true);  // parallel file systems often lack it
#endif
    file.id_ = file.own(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access), "it as HDF5");
    return file;
  }

  /// To write, in memory: HDF5 cannot close a file on a full disk, and then crashes at exit.
  /// `path` is for messages. The headers of all datasets must fit in 32 kB and `more_for_headers`,
  /// or one could follow reserved data, which would then be in memory too.
  static Hdf5File create(const std::filesystem::path& path, std::size_t more_for_headers = 0) {
    const Hdf5Turn turn;
    Hdf5File file(path);
    file.image_ = std::make_unique<std::string>();
    const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
    H5Pset_fapl_core(access, 1U << 12U, false);
    H5Pset_meta_block_size(access, (1U << 15U) + more_for_headers);
    keep_image_in(*file.image_, access);
    // HDF5 first tries to load a file of this name.
    const std::string name = message("/dev/null/", static_cast<hid_t>(access));
    file.id_ = file.own(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), "it");
    return file;
  }

  const std::filesystem::path& path() const { return path_; }

  /// Closes a created file, and gives its bytes. They may end before its reserved data do.
  std::string take_image() {
    const Hdf5Turn turn;
    check(H5Fclose(id_.release()), "it");
    return std::move(*image_);
  }

  /// The names in a group.
  std::vector<std::string> members(const std::string& group) const {
    const Hdf5Turn turn;
    H5G_info_t info{};
    check(H5Gget_info_by_name(id_, group.c_str(), &info, H5P_DEFAULT), group);
    std::vector<std::string> names;
    for (hsize_t k = 0; k < info.nlinks; ++k) {
      const auto get = [&](char* name, std::size_t size) {
        return check(H5Lget_name_by_idx(id_, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, k, name,
                                        size, H5P_DEFAULT),
                     group);
      };
      std::string& name = names.emplace_back(get(nullptr, 0), '\0');
      get(name.data(), name.size() + 1);
    }
    return names;
  }

  void add_group(const std::string& name) const {
    const Hdf5Turn turn;
    own(H5Gcreate2(id_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), name);
  }

  template <class T>
  void set_attribute(const std::string& name, const T& value) const {
    write_attribute(name, hdf5_type<T>(), {}, &value);
  }

  template <class T>
  void set_attribute(const std::string& name, const std::vector<T>& values) const {
    write_attribute(name, hdf5_type<T>(), {values.size()}, values.data());
  }

  bool has_attribute(const std::string& name) const {
    const Hdf5Turn turn;
    return H5Aexists(id_, name.c_str()) != 0;
  }

  /// An attribute that is one string, of fixed or of variable length.
  std::string text_attribute(const std::string& name) const {
    const Hdf5Turn turn;
    const Hdf5Id attribute = own(H5Aopen(id_, name.c_str(), H5P_DEFAULT), name);
    const Hdf5Id type(H5Aget_type(attribute));
    if (H5Tget_class(type) != H5T_STRING ||
        element_count(extents(Hdf5Id(H5Aget_space(attribute)))) != 1) {
      refuse(message("the attribute ", name, " must be one string"));
    }
    std::string text(H5Tget_size(type), '\0');
    if (H5Tis_variable_str(type) > 0) {
      char* held = nullptr;
      check(H5Aread(attribute, type, static_cast<void*>(&held)), name);
      text = held != nullptr ? held : "";
      H5free_memory(held);
    } else {
      check(H5Aread(attribute, type, text.data()), name);
    }
    return text.substr(0, text.find_first_of(std::string_view(" \0", 2)));
  }

  template <class T>
  std::vector<T> attribute_list(const std::string& name) const {
    const Hdf5Turn turn;
    const std::string what = message("the attribute ", name);
    if (!has_attribute(name)) {
      refuse(message("it lacks ", what));
    }
    const Hdf5Id attribute = own(H5Aopen(id_, name.c_str(), H5P_DEFAULT), what);
    std::vector<T> values(element_count(extents(Hdf5Id(H5Aget_space(attribute)))));
    if (!values.empty()) {
      check(H5Aread(attribute, hdf5_type<T>(), values.data()), what);
    }
    return values;
  }

  template <class T>
  T attribute(const std::string& name) const {
    const std::vector<T> values = attribute_list<T>(name);
    if (values.size() != 1) {
      refuse(message("the attribute ", name, " has ", values.size(), " values, not one"));
    }
    return values[0];
  }

  Extents shape(const std::string& name) const {
    const Hdf5Turn turn;
    return extents(Hdf5Id(H5Dget_space(dataset(name))));
  }

  template <class T>
  void add(const std::string& name, const Extents& shape, const T* values) const {
    add_dataset(name, hdf5_type<T>(), shape, values);
  }

  /// Gives the offset at which the caller must put the values. Added last, they take no memory.
  template <class T>
  std::size_t reserve(const std::string& name, const Extents& shape) const {
    const Hdf5Turn turn;
    const Hdf5Id creation(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const Hdf5Id made = own(H5Dcreate2(id_, name.c_str(), hdf5_type<T>(), space_of(shape),
                                       H5P_DEFAULT, creation, H5P_DEFAULT),
                            name);
    return element_count(shape) > 0 ? H5Dget_offset(made) : 0;
  }

  template <class T>
  std::vector<T> read(const std::string& name) const {
    const Hdf5Turn turn;
    std::vector<T> values(element_count(shape(name)));
    read_dataset(name, hdf5_type<T>(), values.empty() ? nullptr : values.data());
    return values;
  }

  /// Rows run along the first axis.
  template <class T>
  void read_rows(const std::string& name, hsize_t first, hsize_t count, T* values) const {
    const Hdf5Turn turn;
    const auto [in_memory, in_file] = select_rows(name, first, count);
    check(H5Dread(dataset(name), hdf5_type<T>(), in_memory, in_file, H5P_DEFAULT, values), name);
  }

  /// As strings of one length, padded with zeros.
  void add_strings(const std::string& name, const std::vector<std::string>& strings) const {
    std::size_t length = 1;
    for (const std::string& text : strings) {
      length = std::max(length, text.size());
    }
    std::string padded;
    for (const std::string& text : strings) {
      padded.append(text).append(length - text.size(), '\0');
    }
    const Hdf5Turn turn;
    const Hdf5Id type(H5Tcopy(H5T_C_S1));
    H5Tset_size(type, length);
    H5Tset_strpad(type, H5T_STR_NULLPAD);
    add_dataset(name, type, {strings.size()}, padded.data());
  }

  std::vector<std::string> read_strings(const std::string& name) const {
    const Hdf5Turn turn;
    const Hdf5Id type(H5Dget_type(dataset(name)));
    const std::size_t length = H5Tget_size(type);
    std::string padded(element_count(shape(name)) * length, '\0');
    read_dataset(name, type, padded.data());
    std::vector<std::string> strings;
    for (std::size_t first = 0; first < padded.size(); first += length) {
      strings.emplace_back(padded.substr(first, length).c_str());
    }
    return strings;
  }

  /// Throws InvalidInput, for what the file holds.
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InvalidInput(message(path_.string(), ": ", cause));
  }

  void require_version(int newest) const {
    const int version = attribute<int>("format_version");
    if (version < 1 || version > newest) {
      refuse(message("format_version = ", version, ", but this release reads up to ", newest));
    }
  }

 private:
  explicit Hdf5File(std::filesystem::path path) : path_(std::move(path)) {}

  /// To flush the file would fill its reserved data in, so its memory must outlive it.
  static void keep_image_in(std::string& image, hid_t access) {
    H5FD_file_image_callbacks_t callbacks{};
    callbacks.udata = &image;
    callbacks.udata_copy = [](void* kept) { return kept; };
    callbacks.udata_free = [](void* /*kept*/) { return herr_t{0}; };
    callbacks.image_free = [](void* /*old*/, H5FD_file_image_op_t /*why*/, void* /*kept*/) {
      return herr_t{0};
    };
    callbacks.image_realloc = [](void* /*old*/, std::size_t size, H5FD_file_image_op_t /*why*/,
                                 void* kept) -> void* {
      try {
        static_cast<std::string*>(kept)->resize(size);
        return static_cast<std::string*>(kept)->data();
      } catch (const std::bad_alloc&) {
        return nullptr;
      }
    };
    H5Pset_file_image_callbacks(access, &callbacks);
  }

  /// With the innermost of HDF5's errors as the cause.
  template <class Result>
  Result check(Result result, const std::string& what) const {
    if (result < 0) {
      std::string cause;
      const H5E_walk2_t keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) {
        if (depth == 0 && error->desc != nullptr) {
          *static_cast<std::string*>(text) = error->desc;
        }
        return herr_t{0};
      };
      H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
      throw FileError(message(path_.string(), image_ ? ": cannot write " : ": cannot read ", what,
                              ": ", cause));
    }
    return result;
  }

  Hdf5Id own(hid_t id, const std::string& what) const { return Hdf5Id(check(id, what)); }

  Hdf5Id dataset(const std::string& name) const {
    return own(H5Dopen2(id_, name.c_str(), H5P_DEFAULT), name);
  }

  static Hdf5Id space_of(const Extents& shape) {
    return Hdf5Id(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  }

  static Extents extents(hid_t space) {
    if (H5Sget_simple_extent_type(space) == H5S_NULL) {
      return {0};
    }
    Extents shape(std::max(H5Sget_simple_extent_ndims(space), 0));
    H5Sget_simple_extent_dims(space, shape.data(), nullptr);
    return shape;
  }

  void write_attribute(const std::string& name, hid_t type, const Extents& shape,
                       const void* values) const {
    const Hdf5Turn turn;
    const Hdf5Id attribute =
        own(H5Acreate2(id_, name.c_str(), type, space_of(shape), H5P_DEFAULT, H5P_DEFAULT), name);
    if (values != nullptr) {
      check(H5Awrite(attribute, type, values), name);
    }
  }

  void add_dataset(const std::string& name, hid_t type, const Extents& shape,
                   const void* values) const {
    const Hdf5Turn turn;
    const Hdf5Id made = own(
        H5Dcreate2(id_, name.c_str(), type, space_of(shape), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
        name);
    if (values != nullptr) {
      check(H5Dwrite(made, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), name);
    }
  }

  void read_dataset(const std::string& name, hid_t type, void* values) const {
    if (values != nullptr) {
      require_filters(name);
      check(H5Dread(dataset(name), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), name);
    }
  }

  void require_filters(const std::string& name) const {
    const Hdf5Id creation(H5Dget_create_plist(dataset(name)));
    for (int k = 0; k < H5Pget_nfilters(creation); ++k) {
      std::array<char, 64> title{};
      const H5Z_filter_t filter = H5Pget_filter2(creation, k, nullptr, nullptr, nullptr,
                                                 title.size() - 1, title.data(), nullptr);
      if (H5Zfilter_avail(filter) <= 0) {
        refuse(message(name, " is compressed with the filter ", title.data(), " (number ", filter,
                       "), which this HDF5 lacks: write the file with gzip or without a filter, or "
                       "put that filter's plugin in HDF5_PLUGIN_PATH"));
      }
    }
  }

  /// The spaces in memory and in the file.
  std::pair<Hdf5Id, Hdf5Id> select_rows(const std::string& name, hsize_t first,
                                        hsize_t count) const {
    Hdf5Id in_file(H5Dget_space(dataset(name)));
    Extents block = extents(in_file);
    Extents start(block.size(), 0);
    block.at(0) = count;
    start.at(0) = first;
    check(
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, block.data(), nullptr),
        name);
    return {space_of(block), std::move(in_file)};
  }

  std::filesystem::path path_;
  std::unique_ptr<std::string> image_;  // of a created file
  Hdf5Id id_;
};

}  // namespace aderz4::detail
