#pragma once

#include "io/hdf5/hdf5.hpp"

#include <string>
#include <vector>

namespace aqwake::io {

/// One axis of an openPMD mesh, in SI.
struct MeshAxis {
  std::string label;
  std::size_t size = 1;
  std::size_t stride = 0; ///< from one value along it to the next, as the array is stored
  double first = 0, step = 0;
};

/// The axes of a scalar mesh with this shape, the slowest first. If the array has one dimension
/// more than it has labels, that comes first, as the axis "mode". Throws std::invalid_argument with
/// the cause.
std::vector<MeshAxis> axes_of(hid_t mesh, const hdf5::Shape& shape);

/// Null if there is none with this label.
const MeshAxis* find_axis(const std::vector<MeshAxis>& axes, const std::string& label);

} // namespace aqwake::io
