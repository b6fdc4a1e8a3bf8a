// Initial data that are costly to sample, for a boundary that asks for the same points in each
// step.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include "example.hpp"

namespace examples {

/// Samples each point once. Its copies share what they know.
template <class Data, class Real>
class Remembered {
 public:
  explicit Remembered(Data data) : data_(std::move(data)) {}

  SliceData<Real> slice_data(const Vector<Real>& x) const {
    const std::lock_guard lock(memory_->mutex);
    auto found = memory_->known.find(x);
    if (found == memory_->known.end()) {
      found = memory_->known.emplace(x, data_.slice_data(x)).first;
    }
    return found->second;
  }

 private:
  struct Memory {
    std::mutex mutex;
    std::map<Vector<Real>, SliceData<Real>> known;
  };

  Data data_;
  std::shared_ptr<Memory> memory_ = std::make_shared<Memory>();
};

}  // namespace examples
