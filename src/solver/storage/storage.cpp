#include "storage.hpp"

#include "grid_coefficients.hpp"
#include "kernels/schedule/workspace.hpp"
#include "kernels/volume/workspace.hpp"
#include "volume_constants.hpp"

#include <algorithm>
#include <cstdint>

namespace aqwake::solver {
namespace {

using namespace kernels;

/// Cuts each family's tiles into parts, and says on which grids they deposit.
void divide_jets(const state::Problem& problem, const JetOrder& order, const Division& division,
                 std::vector<JetPart>& parts, std::vector<DepositGrid>& grids) {
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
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
      added.starts_empty = family.starts_empty();
      if (tiles > 0 && family.y.empty()) {
        added.middle_node =
            int(problem.grid.node_at(family.x[std::min(middle, family.size() - 1)]));
      }
    }
  }
}

bool drives_rigidly(const state::Beam& beam) {
  return beam.rigid && !beam.test && !beam.rigid->jz.empty();
}

Sizes sizes_of(const state::Problem& problem, const JetOrder& order, const state::Slab& slab) {
  Sizes sizes;
  sizes.physics = problem.model;
  sizes.physics.geometry = problem.grid.geometry();
  sizes.physics.changing_beams = false;
  for (const state::Beam& beam : problem.beams) {
    sizes.physics.changing_beams |=
        !beam.test && (!beam.rigid || beam.start_step > 0 || beam.ends());
    sizes.moving_beams += beam.rigid ? 0 : 1;
    sizes.rigid_beams += drives_rigidly(beam) ? 1 : 0;
    sizes.rigid_values +=
        drives_rigidly(beam)
            ? static_cast<double>(beam.rigid->jz.size() + beam.rigid->scales.size())
            : 0;
  }
  sizes.planes = problem.tilted_steps.empty() ? 0 : static_cast<double>(problem.steps.size());
  for (const state::Step& step : problem.tilted_steps) {
    sizes.planes_per_step =
        std::max<double>(sizes.planes_per_step, step.end_plane - step.first_plane);
  }
  problem.set_grid_sizes(sizes);
  sizes.layers = problem.grid.layers();
  sizes.slab_layers = slab.blocks() * block_layers;
  sizes.jets = order.tiles() * tile_jets;
  sizes.jet_families = static_cast<double>(problem.plasma.families.size());
  sizes.tracked_jets = static_cast<double>(problem.tracked_jets.size());
  sizes.modules = problem.modules;
  return sizes;
}

void load_jets(const CoreArrays& all, const state::Problem& problem, const JetOrder& order) {
  for (std::size_t f = 0; f < problem.plasma.families.size(); ++f) {
    const state::JetFamily& family = problem.plasma.families[f];
    for (const bool odd : {false, true}) {
      // The paper's scheme takes the divergence of j_x, which needs no correction.
      std::vector<double> inverses =
          odd && !all.physics.paper ? family.odd_node_volume : family.node_volume;
      for (double& volume : inverses) {
        volume = 1 / volume;
      }
      upload(slice(all.jets.per_volume, f, odd), inverses);
    }
  }
  std::vector<int> tracked;
  for (const int jet : problem.tracked_jets) {
    tracked.push_back(order.places(0).at(jet));
  }
  upload(slice(all.jets.tracked), tracked);
}

void load_rigid_beams(const BeamArrays& arrays, const state::Problem& problem) {
  std::vector<RigidBeam> beams;
  std::size_t offset = 0;
  for (const state::Beam& beam : problem.beams) {
    if (drives_rigidly(beam)) {
      const state::RigidCurrent& rigid = *beam.rigid;
      const auto [first, end] = problem.driving_sweeps(beam);
      beams.push_back({rigid.first_layer,
                       rigid.layers,
                       rigid.first_node,
                       rigid.nodes,
                       offset,
                       {first, end},
                       rigid.rotation,
                       rigid.first_node_y,
                       rigid.nodes_y,
                       !rigid.scales.empty(),
                       {rigid.centre[0], rigid.centre[1]}});
      for (const std::vector<double>* values : {&rigid.jz, &rigid.scales}) {
        upload(slice(arrays.rigid_jz).part(offset, values->size()), *values);
        offset += values->size();
      }
    }
  }
  upload(slice(arrays.rigid), beams);
}

} // namespace

Storage::Storage(const state::Problem& problem, const JetOrder& order, const state::Slab& slab,
                 const Division& division)
    : slab_(slab) {
  divide_jets(problem, order, division, parts_, grids_);
  Sizes sizes = sizes_of(problem, order, slab);
  sizes.lanes = division.lanes;
  sizes.jet_parts = static_cast<double>(parts_.size());
  sizes.deposit_grids = static_cast<double>(grids_.size());
  registry_ = std::make_unique<Registry>(sizes, [this, division](const ArrayEntry& entry) {
    if (memory_.count(entry.name) > 0) {
      throw std::logic_error("two arrays are named " + entry.name);
    }
    const auto bytes = static_cast<std::size_t>(entry.copies * entry.bytes);
    std::byte* data = division.streams_history && entry.life == Life::along_s
                          ? (memory_[entry.name] = allocate_for_streaming(entry.name, bytes)).get()
                          : allocate(entry.name, bytes);
    zero_on_device(data, bytes);
    return data;
  });
  workspace_ = std::make_unique<Workspace>(*registry_);

  CoreArrays& all = workspace_->core;
  all.mesh = problem.grid.mesh();
  all.first_block = slab.first_block;
  load_rigid_beams(all.beams, problem);
  if (sizes.has_lines()) {
    load_lines(problem, order);
    upload(slice(workspace_->tasks), workspace_->schedule(sizes.moving_beams > 0));
  } else {
    volume_ = std::make_unique<volume::Workspace>(*registry_);
    load_volume_constants(volume_->arrays, problem, order);
    upload(slice(volume_->arrays.parts), parts_);
    upload(slice(volume_->arrays.grids), grids_);
    static_assert(std::is_trivially_copyable_v<volume::Workspace>);
    copy_to_device(allocate("volume", sizeof(volume::Workspace)), volume_.get(),
                   sizeof(volume::Workspace));
  }
  allocate("workspace", sizeof(Workspace));
  publish();
  courier_ = std::make_unique<Courier>(registry_->entries(), division.lanes);
}

Storage::~Storage() = default;

void Storage::load_lines(const state::Problem& problem, const JetOrder& order) {
  CoreArrays& all = workspace_->core;
  all.rim_nodes =
      problem.grid.nodes() -
      static_cast<int>(std::ceil(problem.grid.node_at(0.8 * problem.grid.half_width())));
  const std::vector<std::vector<double>> coefficients = grid_coefficients(problem.grid);
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    upload(slice(all.coefficients, k), coefficients[k]);
  }
  upload(slice(all.jets.parts), parts_);
  upload(slice(all.jets.grids), grids_);
  load_jets(all, problem, order);
}

std::byte* Storage::allocate(const std::string& name, std::size_t bytes) {
  memory_.erase(name);
  return (memory_[name] = allocate_on_device(name, bytes)).get();
}

void Storage::publish() {
  static_assert(std::is_trivially_copyable_v<Workspace>);
  copy_to_device(memory_.at("workspace").get(), workspace_.get(), sizeof(Workspace));
}

const Workspace* Storage::on_device() const {
  return reinterpret_cast<const Workspace*>(memory_.at("workspace").get());
}

const volume::Workspace* Storage::volume_on_device() const {
  return reinterpret_cast<const volume::Workspace*>(memory_.at("volume").get());
}

const CoreArrays* Storage::core_on_device() const { return &on_device()->core; }

const CoreArrays& Storage::core() const { return workspace_->core; }

std::vector<ArrayEntry> Storage::entries(Life life) const {
  std::vector<ArrayEntry> chosen;
  std::copy_if(registry_->entries().begin(), registry_->entries().end(), std::back_inserter(chosen),
               [life](const ArrayEntry& entry) { return entry.life == life && entry.bytes > 0; });
  return chosen;
}

DeviceSpan<double> Storage::nodes_of(int lane, NodeField field) const {
  return slice(core().node_fields, lane, field.row).part(row_margin, core().mesh.nodes);
}

int Storage::first_layer() const { return 1 + slab_.first_block * block_layers; }

int Storage::layers() const {
  return std::clamp(core().mesh.layers + 1 - first_layer(), 0, slab_.blocks() * block_layers);
}

void Storage::reallocate_pool(std::size_t particles, int snapshots) {
  const auto renew = [&](const char* name, auto& array, std::size_t count) {
    using Value = std::remove_pointer_t<decltype(array.data)>;
    array = {reinterpret_cast<Value*>(allocate(name, count * sizeof(Value))), {count}};
  };
  BeamArrays& beams = workspace_->core.beams;
  renew("pool", beams.pool, particles);
  renew("snapshot", beams.snapshot, particles * snapshots);
  renew("misplaced", beams.misplaced, particles);
  publish();
}

} // namespace aqwake::solver
