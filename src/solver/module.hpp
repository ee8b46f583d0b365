#pragma once

#include "observer.hpp"
#include "solver/storage/slab_data.hpp"

#include <memory>

namespace aqwake::solver {

/// Numbers that lie layer after layer, so many to each.
struct Series {
  double* values;
  std::size_t per_layer;

  /// Of a vector whose elements consist of doubles.
  template <class T>
  Series(std::vector<T>& elements, std::size_t elements_per_layer = 1)
      : values(reinterpret_cast<double*>(elements.data())),
        per_layer(elements_per_layer * sizeof(T) / sizeof(double)) {
    static_assert(alignof(T) == alignof(double));
  }
};

/// `value(node)` for a volume's nodes, laid out as its history is.
template <class Value>
std::vector<float> without_far_walls(const state::Grid& grid, const Value& value) {
  const std::size_t nx = grid.axes()[0].cells(), ny = grid.axes()[1].cells();
  std::vector<float> values(nx * ny);
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = static_cast<float>(value(k + k / ny));
  }
  return values;
}

/// A physics module's work on the host while the solver runs. Its constructor fills its arrays.
class Module {
public:
  virtual ~Module() = default;

  /// The lane is at the window's front, and all that it carries along ξ is zero.
  virtual void start_lane(int /*lane*/, const state::Step& /*step*/) {}
  /// The lane has solved the cursor's block, and observers have seen it.
  virtual void after_block(const kernels::Cursor& /*cursor*/, const Cursors& /*active*/) {}
  /// Add what observers are to see of a block, and of a finished sweep.
  virtual void add_fields(int /*lane*/, FieldBlock& /*block*/) const {}
  virtual void add_report(int /*lane*/, StepReport& /*report*/) const {}
  /// List the numbers that those have put among `modules`, for a tilted run to interpolate.
  virtual void list_fields(FieldBlock& /*block*/, std::vector<Series>& /*all*/) const {}
  virtual void list_report(StepReport& /*report*/, std::vector<Series>& /*all*/) const {}
  /// Their last word on a plane. Only a tilted run asks this of fields.
  virtual void settle_fields(const state::Step& /*plane*/, FieldBlock& /*block*/) const {}
  virtual void settle_report(const state::Step& /*plane*/, StepReport& /*report*/) const {}
};

using Modules = std::vector<std::unique_ptr<Module>>;

/// Returns null if the run does not need it. It may keep the reference.
using ModuleFactory = std::unique_ptr<Module>(SlabData& data);
const std::vector<ModuleFactory*>& module_factories();

} // namespace aqwake::solver
