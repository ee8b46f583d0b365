#pragma once

#include "kernels/core/module.hpp"
#include "kernels/jets/jet_batch.hpp"
#include "settings.hpp"

namespace aqwake::kernels::trapping {

/// What fast electrons deposit, as jets do: Q = ρ − j_z, j_z, χ and j⊥.
template <int width>
struct Amounts {
  JetReal x[width], y[width], flux[width], jz[width], chi[width], jx[width], jy[width];
};

/// A *medium* gives trapping the jets and the grid that it works on. These are those of a line.
struct LineJets {
  using Module = kernels::Module;
  using Lane = kernels::Lane;
  /// Electrons that share what a jet hands over, spread over the step and the azimuth.
  static constexpr int per_jet = 4;

  const Lane& lane;

  KOKKOS_FORCEINLINE_FUNCTION const Array<JetPart>& parts() const { return lane.all.jets.parts; }
  KOKKOS_FORCEINLINE_FUNCTION Jet jet(int place) const {
    return stored_jet(&lane.all.jets.state(lane.id, 0), jet_components(lane.all.physics), place);
  }
  /// The run of a component from a place to the end of its tile.
  KOKKOS_FORCEINLINE_FUNCTION JetReal* values(JetComponent component, int place) const {
    return &lane.all.jets.state(lane.id, offset(component, place));
  }
  /// Gives the flux of the jet `i` places on.
  KOKKOS_FORCEINLINE_FUNCTION auto fluxes(const JetPart& /*part*/, int place) const {
    return [first = values(JetComponent::flux, place)](int i) { return first[i]; };
  }
  KOKKOS_FORCEINLINE_FUNCTION void empty(const JetPart& /*part*/, int place) const {
    *values(JetComponent::flux, place) = 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION void empty_history(const JetPart& /*part*/, int place) const {
    lane.all.jets.mean(lane.slab_layer(), offset(JetComponent::flux, place)) = 0;
  }
  KOKKOS_FORCEINLINE_FUNCTION double ez_at(double x, double y) const {
    return value_at(lane.all.mesh, lane[lane.all.fields.ez],
                    lane.has_axis() ? std::sqrt(x * x + y * y) : x);
  }

private:
  KOKKOS_FORCEINLINE_FUNCTION int offset(JetComponent component, int place) const {
    return jet_offset(place, jet_components(lane.all.physics)) +
           static_cast<int>(component) * tile_jets;
  }
};

template <Geometry geometry>
struct LineGrid {
  using Model = JetModel<geometry, true, true>;
  template <int width>
  using Batch = JetBatch<Model, width>;

  /// `in_plane` are the forces on the layer itself, which is the middle of a particle's cell.
  KOKKOS_INLINE_FUNCTION LineGrid(const Lane& at, const JetQuad* in_plane)
      : lane(at), setting{lane.all.mesh,
                          in_plane,
                          lane[ForcePlane::out_of_plane],
                          lane[ForcePlane::ponderomotive],
                          -1,
                          JetReal(1e6)} {}

  const Lane& lane;
  PushSetting setting;

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void substep(Batch<width>& batch, int count) const {
    vector_for(count, [&](int i) {
      batch.per_u[i] = 1 / (1 + batch.psi[i]);
      batch.remaining[i] = 0;
    });
    batch.substep(setting, count);
  }

  /// Puts a jet that is beyond the wall back inside, and tells whether it was.
  KOKKOS_FORCEINLINE_FUNCTION bool turn_back(Jet& jet) const {
    const RadialFrame frame = frame_of<Model>(jet.x, jet.y);
    if (!(frame.distance > setting.mesh.jet_wall)) {
      return false;
    }
    const JetReal inside =
        at_least(JetReal(2 * setting.mesh.jet_wall) - frame.distance, JetReal(0));
    jet.x = inside * frame.cos;
    jet.y = inside * frame.sin;
    return true;
  }

  template <class Worker, int width>
  KOKKOS_FORCEINLINE_FUNCTION void deposit(Amounts<width>& amounts, int count) const {
    ShapeBatch<width> shapes;
    vector_for(count, [&](int i) {
      const RadialFrame frame = frame_of<Model>(amounts.x[i], amounts.y[i]);
      const JetReal cos = Model::round ? frame.cos : 1, jx = amounts.jx[i], jy = amounts.jy[i];
      shapes.set(i, shape_at<geometry>(setting.mesh,
                                       at_most(frame.distance, JetReal(setting.mesh.jet_wall)),
                                       frame.cos));
      amounts.jx[i] = cos * jx + frame.sin * jy;
      amounts.jy[i] = cos * jy - frame.sin * jx;
    });
    for (int i = 0; i < count; ++i) {
      JetQuad* near = &lane.all.jets.deposits(lane.id, 0, shapes.node[i]);
      const JetQuad quad{
          {amounts.jx[i], amounts.jz[i], amounts.chi[i], amounts.jz[i] + amounts.flux[i]}};
      const JetReal shares[] = {shapes.below[i], shapes.at[i], shapes.above[i]};
      for (int node = 0; node < 3; ++node) {
        if constexpr (Worker::alone) {
          Packed<JetReal>(near[node]).add(shares[node], Packed<JetReal>(quad)).store(near[node]);
        } else {
          for (int k = 0; k < 4; ++k) {
            Worker::add(near[node][k], shares[node] * quad[k]);
          }
        }
        if (lane.all.physics.out_of_plane) {
          Worker::add(lane.all.jets.deposits_y(lane.id, 0, shapes.node[i] + node),
                      shares[node] * amounts.jy[i]);
        }
      }
    }
  }
};

} // namespace aqwake::kernels::trapping
