#include "allocate.hpp"

#include "allocate_sources.hpp"
#include "tables.hpp"
#include "transfer.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace aqwake::solver {
namespace {

using namespace kernels;

Physics physics_of(const state::Problem& problem, const JetOrder& order) {
  Physics physics;
  physics.geometry = problem.grid.geometry();
  physics.advanced = problem.model.advanced;
  physics.paper = problem.model.scheme == state::Scheme::paper;
  physics.third = problem.model.out_of_plane;
  physics.changing_beams =
      std::any_of(problem.beams.begin(), problem.beams.end(), [](const state::Beam& beam) {
        return !beam.test && (!beam.rigid || beam.start_step > 0);
      });
  physics.radiation = std::any_of(problem.beams.begin(), problem.beams.end(),
                                  [](const state::Beam& beam) { return beam.radiation != 0; });
  physics.envelope = !problem.envelopes.empty();
  physics.trapping = !problem.beams.empty() && problem.beams.back().trapped;
  physics.jet_components = order.components();
  physics.external_bz = problem.model.external_bz;
  physics.max_acceleration = problem.model.max_acceleration;
  physics.substep_phase = problem.model.substep_phase;
  if (physics.geometry == Geometry::planar) {
    physics.least_chi = 1e-4 / std::pow(problem.grid.half_width(), 2);
  }
  for (const state::Laser& laser : problem.lasers) {
    // Midway, by ratio, between the carrier and the plasma wave; any will do in vacuum.
    const double kp = std::max(std::sqrt(problem.steps.front().density), 0.1 / laser.length);
    physics.light_start = std::max(physics.light_start, kp * std::sqrt(kp / laser.wavenumber) / 2);
    if (physics.light_cutoff == 0 || laser.wavenumber / 8 < physics.light_cutoff) {
      physics.light_cutoff = laser.wavenumber / 8;
    }
  }
  return physics;
}

/// The history is swept once a group of lanes; small pages would cost a fault and a TLB miss each.
template <class View, class... Extents>
View allocate_history(const char* label, Extents... extents) {
  View view(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label)), extents...);
#if defined(MADV_HUGEPAGE)
  if constexpr (std::is_same_v<typename View::memory_space, Kokkos::HostSpace>) {
    constexpr std::size_t page = 2 << 20;
    void* first = view.data();
    std::size_t bytes = view.size() * sizeof(typename View::value_type);
    if (std::align(page, page, first, bytes) != nullptr) {
      madvise(first, bytes / page * page, MADV_HUGEPAGE);
    }
  }
#endif
  clear(whole(view));
  return view;
}

Array<double**> table_on_device(const std::string& label,
                                const std::vector<std::vector<double>>& rows, int nodes) {
  Array<double**> array(label, rows.size(), row_stride(nodes));
  for (std::size_t k = 0; k < rows.size(); ++k) {
    upload(part(slice(array, k), 0, nodes), rows[k].data());
  }
  return array;
}

void divide_jets(Workspace& all, const state::Problem& problem, const JetOrder& order,
                 const Division& division) {
  std::vector<JetPart> parts;
  std::vector<DepositGrid> grids;
  std::vector<std::vector<double>> per_volume;
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
    // The paper's scheme takes the divergence of j_x, which needs no correction.
    for (const auto* volumes :
         {&family.node_volume, all.physics.paper ? &family.node_volume : &family.odd_node_volume}) {
      for (double& volume : per_volume.emplace_back(*volumes)) {
        volume = 1 / volume;
      }
    }
    const int tiles = order.tiles(f);
    const int count = std::clamp(tiles, 1, division.parts);
    for (int k = 0; k < count; ++k) {
      if (k == 0 || !division.shared_grids) {
        grids.push_back({static_cast<int>(f), family.charge_sign, family.charge_to_mass});
      }
      const auto boundary = [&](int index) { return int(std::int64_t{tiles} * index / count); };
      const std::size_t middle = std::size_t(boundary(k) + boundary(k + 1)) * tile_jets / 2;
      JetPart& added = parts.emplace_back();
      added.first_tile = order.first_tile(f) + boundary(k);
      added.tiles = boundary(k + 1) - boundary(k);
      added.grid = static_cast<int>(grids.size()) - 1;
      added.charge_to_mass = JetReal(family.charge_to_mass);
      added.from_gas = family.gas_level >= 0;
      if (tiles > 0) {
        added.middle_node =
            int(problem.grid.node_at(family.x[std::min(middle, family.size() - 1)]));
      }
    }
  }
  if (grids.empty()) {
    grids.emplace_back();
    per_volume.resize(2, std::vector<double>(problem.grid.nodes(), 0));
  }
  all.parts = on_device("parts", parts);
  all.grids = on_device("grids", grids);
  all.jet_per_volume = table_on_device("jet_per_volume", per_volume, problem.grid.nodes());
}

void add_lanes(Workspace& all, const state::Problem& problem, const JetOrder& order, int lanes) {
  const int nodes = all.mesh.nodes;
  const int stride = row_stride(nodes);
  const int layers = all.mesh.layers + 1;
  const std::size_t grids = all.grids.extent(0);
  const std::size_t summaries = problem.lasers.empty()
                                    ? static_cast<int>(Summary::x_power)
                                    : count_of<Summary> + 2 * problem.lasers.size();
  const bool third = all.physics.third;
  all.cursors = Array<Cursor*>("cursors", lanes);
  all.jets = Array<JetReal**>(
      "jets", lanes, order.size() + tile_jets * order.components()); // a spare tile to prefetch
  all.marks = Array<std::uint8_t**>("marks", lanes, std::max(order.tiles() * tile_jets, 1));
  all.rows = Array<double***>("rows", lanes, count_of<Row>, stride);
  all.background = Array<double**>("background", lanes, stride);
  all.forces = Array<JetQuad***>("forces", lanes, 3, nodes + 2);
  all.deposits = Array<JetQuad***>("deposits", lanes, grids, nodes + 2);
  all.deposits_y = Array<JetReal***>("deposits_y", lanes, grids, nodes + 2);
  all.tallies = Array<double***>("tallies", lanes, all.parts.extent(0), count_of<Tally>);
  all.summaries = Array<double***>("summaries", lanes, layers, summaries);
  all.paths = Array<Quad<double>***>("paths", lanes, all.tracked.extent(0), layers);
  all.record =
      Array<Quad<double>****>("record", lanes, count_of<Record>, block_layers + 1, nodes + 2);
  all.beam_sources = Array<double****>("beam_sources", lanes, third ? 3 : 2, block_layers, stride);
  all.beams_present = Array<int*>("beams_present", lanes);
}

void add_history(Workspace& all, const JetOrder& order, const Slab& slab) {
  int slots = 0;
  for (int memory = 0; memory < count_of<Memory>; ++memory) {
    all.memory_slot[memory] = keeps(all.physics, static_cast<Memory>(memory)) ? slots++ : -1;
  }
  const int layers = slab.blocks() * block_layers;
  all.jet_history = allocate_history<Array<JetReal**>>("jet_history", layers,
                                                       std::max<std::size_t>(order.size(), 1));
  all.node_history =
      allocate_history<Array<double***>>("node_history", layers, slots, row_stride(all.mesh.nodes));
}

} // namespace

bool keeps(const Physics& physics, Memory memory) {
  switch (memory) {
  case Memory::mean_b:
    return physics.advanced && !physics.paper;
  case Memory::mean_beam:
    return physics.advanced && physics.changing_beams;
  case Memory::mean_a:
  case Memory::a_wave:
    return physics.advanced && physics.third;
  case Memory::z_wave:
    return physics.advanced && physics.paper;
  case Memory::mean_phi:
    return physics.advanced && physics.envelope;
  case Memory::mean_psi:
    return physics.advanced && physics.trapping;
  default:
    return physics.advanced;
  }
}

int row_stride(int nodes) {
  // An odd number of cache lines, so that the rows of a loop fall into different cache sets.
  return ((row_margin + nodes + 1 + 7) / 8 | 1) * 8;
}

Workspace allocate_workspace(const state::Problem& problem, const JetOrder& order, const Slab& slab,
                             const Division& division) {
  Workspace all;
  all.mesh = problem.grid.mesh();
  all.physics = physics_of(problem, order);
  all.first_block = slab.first_block;
  all.tables = table_on_device("tables", make_tables(problem.grid), all.mesh.nodes);
  std::vector<int> tracked;
  for (const int jet : problem.tracked_jets) {
    tracked.push_back(order.places(0).at(jet));
  }
  all.tracked = on_device("tracked", tracked);
  divide_jets(all, problem, order, division);
  add_rigid_beams(all, problem);
  add_lanes(all, problem, order, division.lanes);
  if (all.physics.advanced) {
    add_history(all, order, slab);
    add_lasers(all, problem);
  }
  add_envelopes(all, problem, slab);
  add_gas(all, problem, order);
  add_nursery(all, order);
  return all;
}

} // namespace aqwake::solver
