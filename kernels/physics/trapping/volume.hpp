#pragma once

#include "kernels/volume/jet_batch.hpp"
#include "kernels/volume/light.hpp"
#include "kernels/volume/module.hpp"
#include "kernels/volume/push_beams.hpp"
#include "plasma_electrons.hpp"

namespace aqwake::kernels::trapping {

/// The medium of a volume; see lines.hpp.
struct VolumeJets {
  using Module = volume::Module;
  using Lane = volume::Lane;
  static constexpr int per_jet = 2;

  const Lane& lane;

  KOKKOS_FORCEINLINE_FUNCTION const Array<JetPart>& parts() const { return lane.own.parts; }
  KOKKOS_FORCEINLINE_FUNCTION Jet jet(int place) const {
    Jet jet = volume::jets_from(lane, place).get(0);
    jet.x += volume::homes_from(lane, place)(JetComponent::x, 0);
    jet.y += volume::homes_from(lane, place)(JetComponent::y, 0);
    return jet;
  }
  KOKKOS_FORCEINLINE_FUNCTION JetReal* values(JetComponent component, int place) const {
    return &volume::jets_from(lane, place)(component, 0);
  }
  KOKKOS_FORCEINLINE_FUNCTION auto fluxes(const JetPart& part, int place) const {
    return [place, q = values(JetComponent::flux, place),
            at_rest = volume::density_at_rest(lane, part),
            area = &volume::homes_from(lane, place)(JetComponent::flux, 0)](int i) {
      return area[i] * (at_rest[place + i] + q[i]);
    };
  }
  KOKKOS_FORCEINLINE_FUNCTION void empty(const JetPart& part, int place) const {
    *values(JetComponent::flux, place) = -volume::density_at_rest(lane, part)[place];
  }
  KOKKOS_FORCEINLINE_FUNCTION void empty_history(const JetPart& part, int place) const {
    const volume::Departures<float> mean{
        &lane.own.mean_jets(lane.slab_layer(), jet_offset(place, volume::Arrays::components))};
    mean(JetComponent::flux, 0) =
        -0.5F * static_cast<float>(volume::density_at_rest(lane, part)[place]);
  }
  KOKKOS_FORCEINLINE_FUNCTION double ez_at(double x, double y) const {
    const double* ez = lane.row(volume::Carried::ez1, 0);
    return volume::Lattice(lane.mesh).at(x, y, [ez](int entry) { return ez[entry]; });
  }
};

template <bool ponderomotive>
struct VolumeGrid {
  using Model = volume::Model<ponderomotive>;
  template <int width>
  using Batch = volume::JetBatch<ponderomotive, width>;

  const volume::Lane& lane;
  volume::PushSetting setting;

  template <int width>
  KOKKOS_FORCEINLINE_FUNCTION void substep(Batch<width>& batch, int count) const {
    batch.substep(setting, count);
  }

  KOKKOS_FORCEINLINE_FUNCTION bool turn_back(Jet& jet) const {
    const volume::Mesh& mesh = lane.mesh;
    const JetReal x = jet.x, y = jet.y;
    jet.x = at_most(at_least(x, JetReal(mesh.x.low)), JetReal(mesh.x.high));
    jet.y = at_most(at_least(y, JetReal(mesh.y.low)), JetReal(mesh.y.high));
    return jet.x != x || jet.y != y;
  }

  template <class Worker, int width>
  KOKKOS_FORCEINLINE_FUNCTION void deposit(const Amounts<width>& amounts, int count) const {
    volume::DepositShapes<JetReal, width> shapes{};
    shapes.locate(lane.mesh, count, amounts.x, amounts.y);
    for (int i = 0; i < count; ++i) {
      shapes.template deposit<Worker>(i, &lane.own.deposits(lane.id, 0, lane.start_of(0)),
                                      amounts.flux[i],
                                      amounts.jz[i] + JetReal(0.5) * amounts.flux[i],
                                      amounts.chi[i], amounts.jx[i], amounts.jy[i]);
    }
  }
};

/// Trapping in a volume.
class Volume : public PlasmaElectrons<VolumeJets> {
public:
  explicit Volume(Registry& registry) : PlasmaElectrons(registry, uses<Settings>(registry)) {}

  struct Hand {};
  struct SetForces {};
  template <bool ponderomotive>
  struct Cross {};
  struct Join {};
  struct PushNewborn {};

  template <class Run>
  void before_push(Run& launch) const {
    launch(ForLane<Hand>{});
    launch(volume::Stage<Volume, SetForces>{});
    with_flag(launch.storage.core().physics.ponderomotive, [&](auto ponderomotive) {
      launch(ForLane<Cross<decltype(ponderomotive)::value>>{});
    });
  }
  template <class Run>
  void after_record(Run& launch, int slot) const {
    if (slot > 0) {
      launch(ForLane<Join>{});
    }
  }
  template <class Run>
  void before_beams(Run& launch) const {
    launch(ForLane<PushNewborn>{});
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Hand, const Worker& worker, const volume::Lane& lane,
                                  const Modules& modules, int /*item*/) const {
    if (worker.rank() == 0) {
      earlier(lane.id) = births(lane.id);
    }
    worker.sync();
    if (lane.step.index > 0) {
      hand_over(worker, lane, modules);
    }
  }

  /// The jets' forces, which are those of the middle of the layer, half a layer further on.
  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(SetForces, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int i) const {
    using volume::Carried;
    using volume::Force;
    if (count(lane) == 0) {
      return;
    }
    const volume::Pair<JetReal>* of_jets = &lane.own.forces(lane.id, lane.start_of(i));
    volume::Pair<JetReal>* own = &forces(lane.id, lane.start_of(i));
    const double *ez = lane.row(Carried::ez1, i), *ez_guess = lane.row(Carried::ez_guess, i);
    for (int c = 0; c < 2; ++c) {
      const double *w = lane.row(Carried::w1, i, c), *b = lane.row(Carried::c1, i, c);
      const double *w_guess = lane.row(Carried::w_guess, i, c),
                   *e_guess = lane.row(Carried::e_guess, i, c);
      worker.each(lane.mesh.y.cells, [&](int j) {
        const Packed<JetReal> change(JetReal(w_guess[j] - w[j]), JetReal(e_guess[j] - w[j] - b[j]),
                                     JetReal(c * (ez_guess[j] - ez[j])), 0);
        of_jets[j].load(c == 0).add(1, change).store(c == 0 ? own[j].edge : own[j].node);
      });
    }
  }

  template <bool ponderomotive, class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Cross<ponderomotive>, const Worker& worker, const Lane& lane,
                                  const Modules& /*modules*/, int /*item*/) const {
    if (lane.step.index > 0 && count(lane) > 0) {
      const JetQuad* potential =
          ponderomotive ? &lane.own.potential(lane.id, lane.start_of(0)) : nullptr;
      const VolumeGrid<ponderomotive> grid{
          lane, {lane.mesh, &forces(lane.id, lane.start_of(0)), potential, -1, JetReal(1e6)}};
      cross_layer(worker, lane, grid, earlier(lane.id));
    }
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(Join, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int /*item*/) const {
    join_and_leave(worker, lane);
  }

  template <class Worker, class Modules>
  KOKKOS_INLINE_FUNCTION void run(PushNewborn, const Worker& worker, const volume::Lane& lane,
                                  const Modules& /*modules*/, int /*item*/) const {
    push_newborn<Geometry::cartesian, true>(worker, lane);
  }

private:
  template <class Tag>
  using ForLane = volume::Stage<Volume, Tag, volume::LaneKernel<volume::Phase::jets>>;

  Array<volume::Pair<JetReal>, 2> forces = scratch("fast_forces", entries());
  Array<int> earlier = scratch("fast_earlier"); ///< births, before this layer's
};

} // namespace aqwake::kernels::trapping
