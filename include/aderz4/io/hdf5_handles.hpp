// HDF5's identifiers, error handler and number types, as C++ objects.
#pragma once

#include <hdf5.h>
#include <limits>
#include <mutex>
#include <type_traits>
#include <utility>

namespace aderz4::detail {

/// Most builds of HDF5 allow one thread at a time, in the whole process.
inline std::unique_lock<std::recursive_mutex> hdf5_lock() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

/// Owns any identifier.
class Hdf5Id {
 public:
  explicit Hdf5Id(hid_t id = -1) : id_(id) {}
  Hdf5Id(Hdf5Id&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Hdf5Id& operator=(Hdf5Id&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Hdf5Id() {
    if (id_ >= 0) {
      const auto lock = hdf5_lock();
      H5Idec_ref(id_);
    }
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_;
};

/// A thread's turn to call HDF5. It keeps HDF5 from printing its errors, and then gives the host
/// its handler back, which may be of either generation of the interface.
class Hdf5Turn {
 public:
  Hdf5Turn() {
    H5Eauto_is_v2(H5E_DEFAULT, &is_newer_);
    if (is_newer_ != 0) {
      H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    }
#if !defined(H5_NO_DEPRECATED_SYMBOLS)
    if (is_newer_ == 0) {
      H5Eget_auto1(&older_handler_, &data_);
    }
#endif
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Hdf5Turn(const Hdf5Turn&) = delete;
  Hdf5Turn& operator=(const Hdf5Turn&) = delete;
  ~Hdf5Turn() {
    H5Eset_auto2(H5E_DEFAULT, handler_, data_);
#if !defined(H5_NO_DEPRECATED_SYMBOLS)
    if (is_newer_ == 0) {
      H5Eset_auto1(older_handler_, data_);
    }
#endif
  }

 private:
  std::unique_lock<std::recursive_mutex> lock_ = hdf5_lock();
  unsigned is_newer_ = 1;
  H5E_auto2_t handler_ = nullptr;
  [[maybe_unused]] herr_t (*older_handler_)(void*) = nullptr;
  void* data_ = nullptr;
};

template <class T>
Hdf5Id hdf5_type() {
  const auto lock = hdf5_lock();
  constexpr int digits = std::numeric_limits<T>::digits;
  if constexpr (std::is_integral_v<T>) {
    static_assert(digits == 8 || digits == 31 || digits == 63);
    return Hdf5Id(H5Tcopy(digits == 8    ? H5T_NATIVE_UINT8
                          : digits == 31 ? H5T_NATIVE_INT32
                                         : H5T_NATIVE_INT64));
  } else if constexpr (std::is_floating_point_v<T>) {
    return Hdf5Id(H5Tcopy(digits == 24   ? H5T_NATIVE_FLOAT
                          : digits == 53 ? H5T_NATIVE_DOUBLE
                                         : H5T_NATIVE_LDOUBLE));
  } else {
    static_assert(digits == 113 && sizeof(T) == 16, "a number in a file must be an IEEE type");
    Hdf5Id binary128(H5Tcopy(H5T_NATIVE_DOUBLE));
    H5Tset_size(binary128, 16);
    H5Tset_precision(binary128, 128);
    H5Tset_fields(binary128, 127, 112, 15, 0, 112);
    H5Tset_ebias(binary128, 16383);
    return binary128;
  }
}

}  // namespace aderz4::detail
