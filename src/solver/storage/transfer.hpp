#pragma once

#include "kernels/core/workspace.hpp"

#include <string>
#include <vector>

/// The only ways between host and device memory.
namespace aqwake::solver {

template <class T>
using DeviceSpan = Kokkos::View<T*, kernels::Space::memory_space, Kokkos::MemoryUnmanaged>;
template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

template <class View>
auto whole(const View& view) {
  return DeviceSpan<typename View::value_type>(view.data(), view.size());
}

template <class T>
DeviceSpan<T> part(const DeviceSpan<T>& span, std::size_t first, std::size_t count) {
  return DeviceSpan<T>(span.data() + first, count);
}

/// All that has `index` as its first index.
template <class View>
auto slice(const View& view, std::size_t index) {
  const std::size_t size = view.extent(0) == 0 ? 0 : view.size() / view.extent(0);
  return part(whole(view), index * size, size);
}

/// A lane's row on the nodes, without its margins.
inline DeviceSpan<double> row_of(const kernels::Workspace& all, int lane, kernels::Row row) {
  const std::size_t first =
      static_cast<std::size_t>(row) * all.rows.extent(2) + kernels::row_margin;
  return part(slice(all.rows, lane), first, all.mesh.nodes);
}

template <class T>
void upload(const DeviceSpan<T>& to, const T* from_host) {
  if (to.size() > 0) {
    Kokkos::deep_copy(to, HostSpan<const T>(from_host, to.size()));
  }
}

template <class T>
void download(const DeviceSpan<T>& from, std::vector<T>& to_host) {
  to_host.resize(from.size());
  if (from.size() > 0) {
    Kokkos::deep_copy(HostSpan<T>(to_host.data(), from.size()), from);
  }
}

template <class T>
std::vector<T> download(const DeviceSpan<T>& from) {
  std::vector<T> values_host;
  download(from, values_host);
  return values_host;
}

template <class T>
void clear(const DeviceSpan<T>& span) {
  if (span.size() > 0) {
    Kokkos::deep_copy(span, T{});
  }
}

template <class T>
kernels::Array<T*> on_device(const std::string& label, const std::vector<T>& values_host) {
  kernels::Array<T*> array(Kokkos::view_alloc(Kokkos::WithoutInitializing, label),
                           values_host.size());
  upload(whole(array), values_host.data());
  return array;
}

} // namespace aqwake::solver
