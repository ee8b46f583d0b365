#pragma once

#include <stdexcept>
#include <type_traits>

/// The geometries and what sets them apart. Other code asks for the property that it depends on,
/// and never compares with a geometry's name, so that a new geometry is not taken for an old one.
namespace aqwake {

enum class Geometry { cylindrical, planar, cartesian };

struct GeometryProperties {
  const char* name;
  /// The transverse directions in which fields can vary and a beam can spread its charge.
  int dimensions;
  /// Whether the grid starts at an axis of symmetry and holds radii. Otherwise it spans both signs
  /// of x, from wall to wall.
  bool has_axis;
  /// Whether a layer is a plane of nodes in x and y. Otherwise it is a line of nodes.
  bool is_volume;
};

constexpr GeometryProperties properties_of(Geometry geometry) {
  switch (geometry) {
  case Geometry::cylindrical:
    return {"cylindrical", 2, true, false};
  case Geometry::planar:
    return {"planar", 1, false, false};
  case Geometry::cartesian:
    return {"3d", 2, false, true};
  }
  return {};
}

constexpr const char* name_of(Geometry geometry) { return properties_of(geometry).name; }
constexpr int dimensions(Geometry geometry) { return properties_of(geometry).dimensions; }
constexpr bool has_axis(Geometry geometry) { return properties_of(geometry).has_axis; }
constexpr bool is_volume(Geometry geometry) { return properties_of(geometry).is_volume; }
/// Whether nothing depends on y, so that charges and energies are per unit of depth.
constexpr bool uniform_in_y(Geometry geometry) { return dimensions(geometry) == 1; }

/// Calls `use` with the geometry as a compile-time constant, for the kernels of a line of nodes.
template <class Use>
void with_geometry(Geometry geometry, const Use& use) {
  switch (geometry) {
  case Geometry::cylindrical:
    return use(std::integral_constant<Geometry, Geometry::cylindrical>{});
  case Geometry::planar:
    return use(std::integral_constant<Geometry, Geometry::planar>{});
  case Geometry::cartesian:
    throw std::logic_error("a volume has kernels of its own");
  }
}

} // namespace aqwake
