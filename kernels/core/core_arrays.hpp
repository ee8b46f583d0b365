#pragma once

#include "kernels/beams/beam_arrays.hpp"
#include "kernels/fields/field_arrays.hpp"
#include "kernels/geometry/coefficients.hpp"
#include "kernels/jets/jet_arrays.hpp"
#include "step.hpp"

namespace aqwake::kernels {

/// Which step and block a lane works on in this launch.
struct Cursor {
  int lane = 0, block = 0;
  Step step;
};

/// The arrays that every run has, and its constants.
struct CoreArrays : ArrayGroup {
  explicit CoreArrays(Registry& registry)
      : ArrayGroup(registry), jets(registry), beams(registry), fields(registry),
        conservative(registry), corrections(registry), front(registry), paper(registry),
        out_of_plane(registry), beam_current(registry), record(registry) {}

  Mesh mesh;
  Physics physics = sizes().physics;
  int first_block = 0; ///< of this process's slab
  int rim_nodes = 0;   ///< in the fifth of the half width that is next to a wall

  Array<double, 2> coefficients =
      shared("grid_coefficients", count_of<GridCoefficient>, row_stride());
  Array<Cursor> cursors = shared("cursors", sizes().lanes);
  Array<double, 3> node_fields; ///< see Registry::add_node_field_block

  JetArrays jets;
  BeamArrays beams;
  FieldArrays fields;
  ConservativeArrays conservative;
  CorrectionArrays corrections;
  FrontArrays front;
  PaperArrays paper;
  OutOfPlaneArrays out_of_plane;
  BeamCurrentArrays beam_current;
  RecordArrays record;
};

} // namespace aqwake::kernels
