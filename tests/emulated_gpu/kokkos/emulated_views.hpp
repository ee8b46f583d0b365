#pragma once

#include "Kokkos_Macros.hpp"
#include "emulated_runtime.hpp"

#include <algorithm>
#include <memory>
#include <string>
#include <type_traits>

namespace emulated_gpu {

/// Device memory that holds NaN and counts as never written. The last owner frees it.
std::shared_ptr<void> allocate(const std::string& label, std::size_t bytes);

/// Bytes, and the side on which their View says that they are.
struct Span {
  const void* data;
  std::size_t bytes;
  bool on_device;
};
void copy(const Span& to, const Span& from);
void fill(const Span& to, const void* value, std::size_t value_bytes);

template <class T>
struct Shape {
  using type = T;
  static constexpr int rank = 0;
};
template <class T>
struct Shape<T*> {
  using type = typename Shape<T>::type;
  static constexpr int rank = Shape<T>::rank + 1;
};

struct Unwritten {};
struct Allocation {
  std::string label;
};

} // namespace emulated_gpu

namespace Kokkos {

struct LayoutRight {};
enum MemoryTraitsFlags { Unmanaged = 1 };
template <unsigned>
struct MemoryTraits {};
using MemoryUnmanaged = MemoryTraits<Unmanaged>;

inline constexpr emulated_gpu::Unwritten WithoutInitializing;
inline emulated_gpu::Allocation view_alloc(emulated_gpu::Unwritten, const std::string& label) {
  return {label};
}

template <class Shape, class... Traits>
class View {
  static constexpr int rank = emulated_gpu::Shape<Shape>::rank;
  static constexpr bool on_device = !(std::is_same_v<Traits, HostSpace> || ...);

public:
  using value_type = typename emulated_gpu::Shape<Shape>::type;
  using memory_space = std::conditional_t<on_device, EmulatedSpace, HostSpace>;

  View() = default;
  template <class... N>
  View(value_type* data, N... n) : data_(data), extents_{static_cast<std::size_t>(n)...} {}
  template <class... N>
  View(const emulated_gpu::Allocation& allocation, N... n)
      : extents_{static_cast<std::size_t>(n)...} {
    static_assert(on_device, "the emulated GPU allocates only device memory");
    owner_ = emulated_gpu::allocate(allocation.label, size() * sizeof(value_type));
    data_ = static_cast<value_type*>(owner_.get());
  }
  template <class... N>
  View(const std::string& label, N... n) : View(emulated_gpu::Allocation{label}, n...) {
    const value_type zero{};
    emulated_gpu::fill(span_of_bytes(), &zero, sizeof zero);
  }

  value_type* data() const { return data_; }
  std::size_t extent(int k) const { return k < rank ? extents_[k] : 1; }
  std::size_t size() const { return extent(0) * extent(1) * extent(2) * extent(3); }
  emulated_gpu::Span span_of_bytes() const {
    return {data_, size() * sizeof(value_type), on_device};
  }

  template <class... I>
  KOKKOS_FORCEINLINE_FUNCTION value_type& operator()(I... i) const {
    static_assert(sizeof...(I) == rank);
    std::size_t at = 0;
    int k = 0;
    bool inside = true;
    ((inside &= std::size_t(i) < extents_[k], at = at * extents_[k++] + std::size_t(i)), ...);
    if (!inside) {
      __builtin_trap();
    }
    return data_[at];
  }

private:
  std::shared_ptr<void> owner_;
  value_type* data_ = nullptr;
  std::size_t extents_[rank] = {};
};

template <class... To, class... From>
void deep_copy(const View<To...>& to, const View<From...>& from) {
  emulated_gpu::copy(to.span_of_bytes(), from.span_of_bytes());
}

template <class... To>
void deep_copy(const View<To...>& to, const typename View<To...>::value_type& value) {
  emulated_gpu::fill(to.span_of_bytes(), &value, sizeof value);
}

template <class V>
void resize(V& view, std::size_t size) {
  const V larger("resized", size);
  const std::size_t kept = std::min(size, view.size());
  deep_copy(V(larger.data(), kept), V(view.data(), kept));
  view = larger;
}

} // namespace Kokkos
