#include "allocate_sources.hpp"

#include "allocate.hpp"
#include "kernels/physics/trapping.hpp"
#include "transfer.hpp"

#include <algorithm>

namespace aqwake::solver {

using namespace kernels;

void add_rigid_beams(Workspace& all, const state::Problem& problem) {
  std::vector<RigidBeam> beams;
  std::vector<double> currents;
  for (const state::Beam& beam : problem.beams) {
    if (beam.rigid && !beam.test && !beam.rigid->jz.empty()) {
      const state::RigidCurrent& rigid = *beam.rigid;
      beams.push_back({rigid.first_layer, rigid.layers, rigid.first_node, rigid.nodes,
                       currents.size(), beam.start_step, rigid.rotation});
      currents.insert(currents.end(), rigid.jz.begin(), rigid.jz.end());
    }
  }
  all.rigid_beams = on_device("rigid_beams", beams);
  all.rigid_jz = on_device("rigid_jz", currents);
}

void add_lasers(Workspace& all, const state::Problem& problem) {
  std::vector<LaserAxis> axes;
  for (const state::Laser& laser : problem.lasers) {
    axes.push_back({laser.axis_at(0), laser.angle});
  }
  all.lasers = on_device("lasers", axes);
  const std::size_t stride = all.node_history.extent(2);
  std::vector<double> history_host;
  for (std::size_t k = 0; !axes.empty() && k < all.node_history.extent(0); ++k) {
    const int layer = 1 + all.first_block * block_layers + static_cast<int>(k);
    history_host.assign(all.node_history.extent(1) * stride, 0);
    const auto add = [&](const auto& pulse, Memory memory) {
      if (pulse && layer <= all.mesh.layers) {
        pulse(layer, &history_host[all.memory_slot[static_cast<int>(memory)] * stride]);
      }
    };
    for (const state::Laser& laser : problem.lasers) {
      add(laser.add_in_plane, Memory::wave);
      add(laser.add_out_of_plane, Memory::a_wave);
    }
    upload(slice(all.node_history, k), history_host.data());
  }
}

void add_envelopes(Workspace& all, const state::Problem& problem, const Slab& slab) {
  std::vector<EnvelopeLaser> lasers;
  for (const state::Envelope& envelope : problem.envelopes) {
    lasers.push_back(
        {envelope.wavenumber, envelope.circular, {envelope.axis_at(0), envelope.angle}});
  }
  const std::size_t lanes = all.cursors.extent(0), count = lasers.size(), nodes = all.mesh.nodes;
  const int layers = slab.blocks() * block_layers;
  all.envelope_lasers = on_device("envelope_lasers", lasers);
  all.envelope_rows = Array<Complex****>("envelope_rows", lanes, count, count_of<EnvelopeRow>,
                                         row_stride(all.mesh.nodes));
  all.envelope_history = Array<Complex***>("envelope_history", layers, count, nodes);
  all.envelope_record = Array<Complex****>("envelope_record", lanes, count, block_layers, nodes);
  all.envelope_summaries =
      Array<EnvelopeSummary***>("envelope_summaries", lanes, count, all.mesh.layers + 1);
  const int first_layer = 1 + slab.first_block * block_layers;
  for (int k = 0; count > 0 && k < layers && first_layer + k <= all.mesh.layers; ++k) {
    std::vector<std::complex<double>> pulses(count * nodes);
    for (std::size_t laser = 0; laser < count; ++laser) {
      problem.envelopes[laser].fill(first_layer + k, &pulses[laser * nodes]);
    }
    const std::vector<Complex> pulses_host(pulses.begin(), pulses.end());
    upload(slice(all.envelope_history, k), pulses_host.data());
  }
}

void add_gas(Workspace& all, const state::Problem& problem, const JetOrder& order) {
  std::vector<GasLevel> levels;
  for (const state::GasLevel& level : problem.plasma.gas.levels) {
    levels.push_back({level.rate, level.field, level.power});
  }
  std::vector<GasJet> jets;
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
    for (std::size_t j = 0; family.gas_level >= 0 && j < family.size(); ++j) {
      const double node = problem.grid.node_at(family.x[j]);
      const auto below = static_cast<int>(node);
      jets.push_back({order.places(f)[j], family.gas_level, below, node - below, family.x[j],
                      family.volume[j], double(family.turn[j]), double(family.turns[j])});
    }
  }
  all.gas_levels = on_device("gas_levels", levels);
  all.gas_jets = on_device("gas_jets", jets);
  all.gas = Array<double***>("gas", all.cursors.extent(0),
                             levels.empty() ? 0 : 1 + 2 * levels.size(), all.mesh.nodes);
}

void add_nursery(Workspace& all, const JetOrder& order) {
  const std::size_t lanes = all.physics.trapping ? all.cursors.extent(0) : 0;
  // A jet hands over once a step at most.
  const std::size_t most = std::size_t(order.tiles()) * tile_jets * particles_per_birth;
  all.trails = Array<Trail**>("trails", lanes, all.mesh.layers + 1);
  all.nursery =
      Array<Birth**>(Kokkos::view_alloc(Kokkos::WithoutInitializing, "nursery"), lanes, most);
  all.births = Array<int*>("births", lanes);
}

} // namespace aqwake::solver
