#pragma once

#include "kernels/beams/push_beams.hpp"
#include "lane.hpp"
#include "shapes.hpp"

namespace aqwake::kernels {

/// The fields at a batch of beam particles in a volume.
template <bool full, int width>
class alignas(batch_alignment<width>) BeamGather<Geometry::cartesian, full, width>
    : public BlockLayers {
public:
  KOKKOS_INLINE_FUNCTION explicit BeamGather(const volume::Lane& lane)
      : BlockLayers(lane), lane_(lane) {}

  KOKKOS_FORCEINLINE_FUNCTION bool inside(double x, double y) const {
    return (int{std::fabs(x) < lane_.mesh.x.wall} & int{std::fabs(y) < lane_.mesh.y.wall}) != 0;
  }

  template <class Where>
  KOKKOS_FORCEINLINE_FUNCTION void gather(const Where& where) {
    double x[width], y[width], now[width], before[width];
    int slot[width];
    const double solved = lane_.step.coasts ? 0 : 1;
    vector_for(width, [&](int i) {
      const Position position = where(i);
      x[i] = position.x;
      y[i] = position.y;
      slot[i] = slot_of(position.zeta);
      const double share = inside(x[i], y[i]) ? solved : 0, beyond = past(position.zeta, slot[i]);
      now[i] = share * (1 + beyond);
      before[i] = -share * beyond;
    });
    volume::GatherShapes<double, width> shapes;
    shapes.locate(lane_.mesh, width, x, y);
    const double centre_x = lane_.mesh.x[volume::AxisRow::position][lane_.mesh.x.centre];
    const double centre_y = lane_.mesh.y[volume::AxisRow::position][lane_.mesh.y.centre];
    vector_for(width, [&](int i) {
      const double distance = std::fabs(x[i] - centre_x) + std::fabs(y[i] - centre_y);
      per_distance_[i] = at_most(1 / at_least(distance, 1e-100),
                                 at_least(shapes.x.per_width[i], shapes.y.per_width[i]));
    });
    const volume::Arrays& own = lane_.own;
    const int start = lane_.start_of(0);
    const auto layer = static_cast<std::ptrdiff_t>(own.record.extents[2]);
    for (int i = 0; i < width; ++i) {
      const volume::Pair<double>* pairs = &own.record(lane_.id, slot[i] + 1, start);
      if constexpr (full) {
        double phi_zeta = 0;
        if (lane_.all.physics.ponderomotive) {
          const Quad<double>* quads = &own.shown(lane_.id, slot[i] + 1, start);
          shapes.each_node(i, [&](int k, double share) {
            phi_zeta += share * (now[i] * quads[k][volume::Shown::phi_zeta] +
                                 before[i] * quads[k - layer][volume::Shown::phi_zeta]);
          });
        }
        phi_zeta_[i] = phi_zeta;
      }
      shapes.gather(
          i,
          [&](int k, bool edge) {
            return pairs[k].load(edge).scale(now[i]).add(before[i], pairs[k - layer].load(edge));
          },
          values_);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION BeamFields operator[](int i) const {
    const auto& f = values_;
    if constexpr (full) {
      return {f.ex[i], f.ey[i],    f.ez[i],    f.wx[i],     f.wy[i],
              f.bz[i], f.phi_x[i], f.phi_y[i], phi_zeta_[i]};
    } else {
      return {f.ex[i], f.ey[i], f.ez[i], f.wx[i], f.wy[i]};
    }
  }
  KOKKOS_FORCEINLINE_FUNCTION double per_distance(int i) const { return per_distance_[i]; }

private:
  volume::Gathered<double, width> values_;
  double phi_zeta_[width], per_distance_[width];
  const volume::Lane& lane_;
};

} // namespace aqwake::kernels

namespace aqwake::kernels::volume {

template <BeamModel model>
struct PushBeams : LaneKernel<Phase::beams> {
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void operator()(const Worker& worker, const Lane& lane,
                                         const Modules& modules, int /*item*/) const {
    push_pooled_beams<Geometry::cartesian, model>(worker, modules, lane);
  }
};

} // namespace aqwake::kernels::volume
