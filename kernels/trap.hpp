#pragma once

#include "beam_pool.hpp"
#include "record_layer.hpp"
#include <cstdlib>

namespace aqwake::kernels {

inline double knob(const char* n, double d) { const char* v = std::getenv(n); return v ? std::atof(v) : d; }

/// Particles that share what one jet hands over in a step, spread over the slice and the azimuth.
inline constexpr int particles_per_birth = 8;

template <class Worker>
KOKKOS_INLINE_FUNCTION double follow_wake(const Worker& worker, const Lane& lane) {
  const double *w = lane[Row::w], *half_cell = lane[Table::half_cell];
  const int axis = lane.all.mesh.axis_node;
  const double psi = worker.sum(lane.nodes - 1 - axis, [&](int i) {
    return half_cell[axis + i] * (w[axis + i] + w[axis + i + 1]);
  });
  Trail* trail = &lane.all.trails(lane.id, 0);
  if (worker.rank() == 0) {
    double& mean = *lane[Memory::mean_psi];
    Trail& now = trail[lane.layer];
    now = {mean, psi < 0 ? trail[lane.layer - 1].recession : 0};
    if (psi < 0 && mean < psi && lane[Row::ez][axis] < 0) {
      int layer = lane.layer;
      while (layer > 0 && trail[layer].mean_psi < psi) {
        --layer;
      }
      const double past = (trail[layer].mean_psi - psi) / (trail[layer].mean_psi - trail[layer + 1].mean_psi);
      const double recession = (lane.layer - layer - past) * lane.h * lane.step.per_lag;
      static const double mode = knob("VMODE", 0), floor = knob("FLOOR", -0.5);
      if (psi > floor) now.recession = mode == 0 ? at_least(now.recession, recession) : recession;
    }
    mean += lane.step.blend * (psi - mean);
  }
  worker.sync();
  return trail[lane.layer].recession;
}

/// Row::source becomes the potential of the wake in its own frame, ∫(E_x − v B_y)dx to the wall.
template <class Worker>
KOKKOS_INLINE_FUNCTION void find_wake_potential(const Worker& worker, const Lane& lane, double recession) {
  const double *w = lane[Row::w], *ex = lane[Row::ex], *half_cell = lane[Table::half_cell];
  double* potential = lane[Row::source];
  const double slowness = recession / (1 + recession);
  const auto force = [&](int l) { return w[l] + slowness * (ex[l] - w[l]); };
  const int last = lane.nodes - 1;
  worker.template scan<double>(
      lane.nodes,
      [&](int i) { return i < last ? half_cell[last - i - 1] * (force(last - i) + force(last - i - 1)) : 0; },
      [&](int i, double outside) { potential[last - i] = outside; });
  worker.sync();
}

/// Moves a jet's flux through this step's slice of s into the lane's nursery.
template <class Worker>
KOKKOS_INLINE_FUNCTION void hand_over(const Lane& lane, int place, const Jet& jet, double a, double flux, double recession) {
  const Workspace& all = lane.all;
  const Step& step = lane.step;
  const double weight = flux * step.blend / step.per_lag;
  const double gamma = (1 + jet.psi) * (1 + a);
  const int first = Kokkos::atomic_fetch_add(&all.births(lane.id), particles_per_birth);
  for (int k = 0; k < particles_per_birth; ++k) {
    constexpr double golden_angle = 2.399963229728653;
    const double angle = lane.planar() ? 0 : golden_angle * (place + step.index) + 2.356194490192345 * k;
    const double cos = std::cos(angle), sin = std::sin(angle);
    Birth& birth = all.nursery(lane.id, first + k);
    BeamParticle& p = birth.particle;
    p = BeamParticle{};
    p.x = cos * jet.x - sin * jet.y;
    p.y = sin * jet.x + cos * jet.y;
    p.px = cos * jet.px - sin * jet.py;
    p.py = sin * jet.px + cos * jet.py;
    p.gamma = gamma;
    p.pz = std::sqrt(gamma * gamma - 1 - p.px * p.px - p.py * p.py);
    p.weight = weight / particles_per_birth;
    const double later = ((k + 0.5) / particles_per_birth - 0.5) * at_most(step.s_next - step.s, step.blend / step.per_lag);
    p.s = step.s + later;
    p.zeta = lane.layer * lane.h;
    p.index = place * particles_per_birth + k;
    p.flight = Flight::midway;
    set_birth_step(p, step.index);
    birth.recession = recession;
  }
  Worker::add(all.tallies(lane.id, 0, static_cast<int>(Tally::trapped)), weight);
  Worker::add(all.tallies(lane.id, 0, static_cast<int>(Tally::trapped_energy)), flux * (gamma - 1));

  // The beams' mean current gets it too, as if it had always been there. Their j_x, which follows
  // from continuity, would otherwise fetch the new charge from the wall.
  const Bearing bearing = bearing_of<JetModel<Geometry::cylindrical, true>>(jet.x, jet.y);
  const auto shape = lane.planar() ? shape_at<Geometry::planar, double>(all.mesh, bearing.distance, bearing.cos < 0 ? -1 : 1)
                                   : shape_at<Geometry::cylindrical, double>(all.mesh, bearing.distance, 1);
  const double shares[3] = {shape.below, shape.at, shape.above};
  for (int k = 0; k < 3; ++k) {
    const int node = shape.node - 1 + k < 0 ? 1 : shape.node - 1 + k;
    Worker::add(lane[Memory::mean_beam][node], -weight / lane.h * shares[k] * lane[Table::per_volume][node]);
  }
}

template <class Worker> KOKKOS_INLINE_FUNCTION void trap_jets(const Worker& worker, const Lane& lane) {
  const Workspace& all = lane.all;
  double recession = follow_wake(worker, lane);
  if (4 * all.physics.max_acceleration * recession < 1) {
    recession = 0;
  }
  if (lane.step.index == 0 || !(lane.step.blend > 0) || (recession == 0 && all.gas_jets.extent(0) == 0)) {
    return;
  }
  find_wake_potential(worker, lane, recession);
  const double per_gamma_squared = recession * (2 + recession) / ((1 + recession) * (1 + recession));
  const int components = all.physics.jet_components;
  JetReal* jets = &all.jets(lane.id, 0);
  static const double crit = knob("CRIT", 0);
  for (int index = 0; index < static_cast<int>(all.parts.extent(0)); ++index) {
    const JetPart part = all.parts(index);
    if (part.charge_to_mass > 0 || (!part.from_gas && recession == 0)) {
      continue;
    }
    const int end = (part.first_tile + part.tiles) * tile_jets;
    for (int place = part.first_tile * tile_jets + worker.rank(); place < end; place += worker.size()) {
      using Full = JetModel<Geometry::cylindrical, true, false>;
      const Jet jet = stored_jet(jets, components, place);
      const double u = 1 + jet.psi;
      const double mass_squared = 1 + jet.px * jet.px + jet.py * jet.py;
      if (mass_squared < 3 * u * u) {
        continue;
      }
      JetReal& flux = jets[jet_offset(place, components) + static_cast<int>(JetComponent::flux) * tile_jets];
      std::uint8_t& mark = all.marks(lane.id, place);
      const double a = acceleration<Full>(jet, JetReal(1 / u));
      const double x = lane.planar() ? jet.x : bearing_of<Full>(jet.x, jet.y).distance;
      const double level = 1 + value_at(all.mesh, lane[Row::source], x);
      bool caught = a * recession >= 1;
      if (part.from_gas) caught = caught || a >= all.physics.max_acceleration;
      else if (crit == 1) caught = level < 0 || level * level <= mass_squared * per_gamma_squared;
      else if (crit == 2) caught = level < 0 || level * level <= per_gamma_squared;
      if (caught && flux > 0 && (mark & 4) == 0 && value_at(all.mesh, lane[Row::ez], x) < 0) {
        hand_over<Worker>(lane, place, jet, at_most(a, all.physics.max_acceleration), flux, recession);
        flux = 0;
        mark |= 4;
      }
    }
  }
}

} // namespace aqwake::kernels
