#pragma once

#include "array.hpp"
#include "sizes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

/// Every array is declared once, as a member of an ArrayGroup. Its allocation, the messages between
/// ranks, checkpoints and the memory estimate all follow from the list that the declarations make.
namespace aqwake::kernels {

enum class Life {
  shared,   ///< one for the process, filled by the host
  growing,  ///< the same, but its owner allocates it as the need arises
  scratch,  ///< one for each lane; means nothing once the lane's block is done
  along_xi, ///< one for each lane; zero at the window's front, and handed from rank to rank
  along_s   ///< one for each layer; kept from step to step, and in checkpoints
};

struct ArrayEntry {
  std::string name; ///< labels the allocation; for Life::along_s also its name in a checkpoint
  Life life = Life::shared;
  double copies = 1; ///< lanes or layers
  double bytes = 0;  ///< of one copy
  std::byte* data = nullptr;
  // For checkpoints: a copy starts with so many numbers that matter, and these are floats.
  double stored_numbers = 0;
  bool single_precision = false;
};

class Registry {
public:
  /// Returns zeroed device memory for all copies.
  using Allocate = std::function<std::byte*(const ArrayEntry&)>;

  /// Without `allocate` it only lists the arrays.
  explicit Registry(Sizes sizes, Allocate allocate = {})
      : sizes_(std::move(sizes)), allocate_(std::move(allocate)) {}

  const Sizes& sizes() const { return sizes_; }
  const std::vector<ArrayEntry>& entries() const { return entries_; }

  /// The numbers in a row over the nodes, margins included. It is an odd number of cache lines, so
  /// that the rows of a loop fall into different cache sets.
  double row_stride() const {
    return (2 * std::floor(std::ceil((row_margin + sizes_.nodes + 1) / 8) / 2) + 1) * 8;
  }

  /// For a life with lanes or layers, the first extent counts those. Extents are rounded down.
  template <class T, std::size_t rank>
  Array<T, rank> add(const std::string& name, Life life, std::array<double, rank> extents) {
    static_assert(alignof(T) <= 64);
    ArrayEntry entry{name, life, 1, sizeof(T)};
    const bool repeated = life != Life::shared && life != Life::growing;
    for (std::size_t axis = 0; axis < rank; ++axis) {
      extents[axis] = std::floor(extents[axis]);
      (repeated && axis == 0 ? entry.copies : entry.bytes) *= extents[axis];
    }
    entry.single_precision = std::is_same_v<T, float>;
    entry.stored_numbers = entry.bytes / (entry.single_precision ? sizeof(float) : sizeof(double));
    Array<T, rank> array;
    if (allocate_ && life != Life::growing) {
      entry.data = allocate_(entry);
      array.data = reinterpret_cast<T*>(entry.data);
      std::copy(extents.begin(), extents.end(), array.extents);
    }
    entries_.push_back(entry);
    return array;
  }

  NodeField add_node_field() { return {node_fields_++}; }
  /// The block that holds all NodeFields, once they are declared: lane, field, margin and nodes.
  Array<double, 3> add_node_field_block() {
    return add<double, 3>("node_fields", Life::along_xi,
                          {sizes_.lanes, static_cast<double>(node_fields_), row_stride()});
  }

  History add_history(const std::string& name) {
    const bool kept = sizes_.physics.aqsa;
    const auto rows = [&](const std::string& label, bool per_layer) {
      const auto array =
          add<double, 2>(label, per_layer ? Life::along_s : Life::along_xi,
                         {per_layer ? sizes_.slab_layers : sizes_.lanes, row_stride()});
      entries_.back().stored_numbers = sizes_.nodes;
      return array;
    };
    History history{rows("nodes/" + name, kept), {}};
    if (sizes_.physics.second_order) {
      history.last = rows("nodes/last/" + name, true);
    }
    return history;
  }

private:
  Sizes sizes_;
  Allocate allocate_;
  std::vector<ArrayEntry> entries_;
  int node_fields_ = 0;
};

/// An array's declaration, which takes its element type from the member that it initialises.
template <std::size_t rank>
struct Declaration {
  Registry* registry; ///< null for a group that is not in use
  const char* name;
  Life life;
  std::array<double, rank> extents;

  template <class T>
  operator Array<T, rank>() const {
    return registry ? registry->add<T, rank>(name, life, extents) : Array<T, rank>{};
  }
};

/// The owner of some arrays. A derived struct declares each where it defines the member:
///
///     Array<double, 2> background = along_xi("background", sizes().nodes);   // lane, node
///
/// The arrays of a group that is not in use are empty and cost nothing.
class ArrayGroup {
public:
  explicit ArrayGroup(Registry& registry, bool in_use = true)
      : registry_(&registry), in_use_(in_use) {}

  KOKKOS_FORCEINLINE_FUNCTION bool in_use() const { return in_use_; }

protected:
  // These serve only while the group is being constructed.
  const Sizes& sizes() const { return registry_->sizes(); }
  double row_stride() const { return registry_->row_stride(); }

  template <class... N>
  Declaration<sizeof...(N)> shared(const char* name, N... extents) const {
    return declare(name, Life::shared, extents...);
  }
  Declaration<1> growing(const char* name, double expected) const {
    return declare(name, Life::growing, expected);
  }
  /// The lane comes before the given extents.
  template <class... N>
  Declaration<1 + sizeof...(N)> scratch(const char* name, N... extents) const {
    return declare(name, Life::scratch, sizes().lanes, extents...);
  }
  template <class... N>
  Declaration<1 + sizeof...(N)> along_xi(const char* name, N... extents) const {
    return declare(name, Life::along_xi, sizes().lanes, extents...);
  }
  /// The layer in the slab comes before the given extents.
  template <class... N>
  Declaration<1 + sizeof...(N)> along_s(const char* name, N... extents) const {
    return declare(name, Life::along_s, sizes().slab_layers, extents...);
  }
  NodeField node_field() const { return in_use_ ? registry_->add_node_field() : NodeField{}; }
  History history(const char* name) const {
    return in_use_ ? registry_->add_history(name) : History{};
  }

private:
  template <class... N>
  Declaration<sizeof...(N)> declare(const char* name, Life life, N... extents) const {
    return {in_use_ ? registry_ : nullptr, name, life, {static_cast<double>(extents)...}};
  }

  Registry* registry_;
  bool in_use_;
};

} // namespace aqwake::kernels
