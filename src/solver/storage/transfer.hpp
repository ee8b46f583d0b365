#pragma once

#include "kernels/core/array.hpp"
#include "solver/device/memory.hpp"

#include <stdexcept>
#include <vector>

/// The only ways between host and device memory.
namespace aqwake::solver {

/// A Courier may put these off, or have made them ahead, but they seem to happen at once.
void copy_to_device(void* to, const void* from_host, std::size_t bytes);
void copy_to_host(void* to_host, const void* from, std::size_t bytes);
void zero_on_device(void* first, std::size_t bytes);

/// Consecutive values in device memory.
template <class T>
struct DeviceSpan {
  T* data = nullptr;
  std::size_t size = 0;

  DeviceSpan part(std::size_t first, std::size_t count) const {
    if (first + count > size) {
      throw std::logic_error("a copy reaches beyond its array");
    }
    return {data + first, count};
  }
};

/// All values whose first indices are the given ones.
template <class T, int rank, class... Index>
DeviceSpan<T> slice(const kernels::Array<T, rank>& array, Index... indices) {
  DeviceSpan<T> span{array.data, 1};
  for (const std::size_t extent : array.extents) {
    span.size *= extent;
  }
  [[maybe_unused]] auto narrow = [&span, extent = &array.extents[0]](std::size_t index) mutable {
    const std::size_t size = span.size > 0 ? span.size / *extent++ : 0;
    span = span.part(index * size, size);
  };
  (narrow(static_cast<std::size_t>(indices)), ...);
  return span;
}

/// Fills the start of `to`.
template <class T>
void upload(const DeviceSpan<T>& to, const std::vector<T>& from_host) {
  copy_to_device(to.part(0, from_host.size()).data, from_host.data(), from_host.size() * sizeof(T));
}

template <class T>
void download(const DeviceSpan<T>& from, std::vector<T>& to_host) {
  to_host.resize(from.size);
  copy_to_host(to_host.data(), from.data, from.size * sizeof(T));
}

template <class T>
std::vector<T> download(const DeviceSpan<T>& from) {
  std::vector<T> values_host;
  download(from, values_host);
  return values_host;
}

template <class T>
void clear(const DeviceSpan<T>& span) {
  zero_on_device(span.data, span.size * sizeof(T));
}

} // namespace aqwake::solver
