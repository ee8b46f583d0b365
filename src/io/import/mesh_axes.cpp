#include "mesh_axes.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::io {

std::vector<MeshAxis> axes_of(hid_t mesh, const hdf5::Shape& shape) {
  const auto labels = hdf5::texts(mesh, "axisLabels");
  const std::size_t count = labels.size();
  if (count == 0 || (shape.size() != count && shape.size() != count + 1))
    throw std::invalid_argument("axisLabels does not have one name for each axis");
  const auto spacing = hdf5::numbers(mesh, "gridSpacing");
  const auto offset = hdf5::numbers(mesh, "gridGlobalOffset");
  if (spacing.size() != count || offset.size() != count)
    throw std::invalid_argument("gridSpacing or gridGlobalOffset does not have one value per axis");
  auto stagger = hdf5::numbers(mesh, "position");
  stagger.resize(count);
  // Since openPMD 2.0 each axis has its own unit.
  auto unit = hdf5::numbers(mesh, "gridUnitSI");
  if (unit.size() != count)
    unit.assign(count, unit.empty() ? 1 : unit[0]);
  // A Fortran code lists them in its own order, which is the reverse of the file's.
  const bool reversed = hdf5::text(mesh, "dataOrder") == "F";

  std::vector<MeshAxis> axes;
  if (shape.size() > count)
    axes.push_back({"mode", shape[0], 0, 0, 1});
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t i = reversed ? count - 1 - k : k;
    if (find_axis(axes, labels[i]) != nullptr)
      throw std::invalid_argument("two of its axes are called " + labels[i]);
    const MeshAxis axis{labels[i], shape[axes.size()], 0,
                        (offset[i] + stagger[i] * spacing[i]) * unit[i], spacing[i] * unit[i]};
    const double last = axis.first + axis.step * static_cast<double>(axis.size);
    const double rounding = 1e-14 * std::max(std::abs(axis.first), std::abs(last));
    if (!(axis.step > rounding) || !std::isfinite(last))
      throw std::invalid_argument("axis " + labels[i] + " does not have finite, rising points");
    axes.push_back(axis);
  }
  std::size_t stride = 1;
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    if (axis->size == 0)
      throw std::invalid_argument("axis " + axis->label + " has no points");
    axis->stride = stride;
    stride *= axis->size;
  }
  return axes;
}

const MeshAxis* find_axis(const std::vector<MeshAxis>& axes, const std::string& label) {
  const auto found = std::find_if(axes.begin(), axes.end(),
                                  [&](const MeshAxis& axis) { return axis.label == label; });
  return found == axes.end() ? nullptr : &*found;
}

} // namespace aqwake::io
