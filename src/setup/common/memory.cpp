#include "memory.hpp"

#include "state/footprint.hpp"
#include "wording.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

/// What a process holds on the host beside the solver's arrays.
double host_bytes(const input::Config& config, const kernels::Sizes& run, const Share& share,
                  double steps, const Resources& resources) {
  constexpr double program = 30e6;
  constexpr double per_step = sizeof(state::Step) + 4 * sizeof(double); // with its planning
  constexpr double per_particle = sizeof(state::BeamParticle);
  const input::OutputConfig& output = config.output;
  // The last process gathers whole beams for these outputs.
  const bool gathers = resources.rank + 1 == resources.ranks &&
                       (output.particles || output.slices > 0 || output.spectrum_bins > 0);
  const double gathered = gathers ? run.beam_particles : 0;
  // The particles as loaded stay, and a sorted copy of them exists for a while before that.
  return program + share.held_bytes + steps * per_step + run.jets * 16 * sizeof(double) +
         (share.particles + std::max(share.particles, gathered)) * per_particle;
}

state::Footprint arrays_of(kernels::Sizes sizes, const Share& share) {
  sizes.slab_layers = share.layers;
  sizes.beam_particles = share.particles;
  sizes.jet_parts = sizes.deposit_grids = sizes.jet_families;
  return state::footprint_of(sizes);
}

} // namespace

Share even_share(const kernels::Sizes& run, const Resources& resources) {
  return {std::ceil(run.layers / kernels::block_layers / resources.ranks) * kernels::block_layers,
          run.beam_particles / resources.ranks};
}

MemoryNeed require_memory(const input::Config& config, const kernels::Sizes& run,
                          const Share& share, double steps, const Resources& resources) {
  const state::Footprint arrays = arrays_of(run, share);
  const double host = host_bytes(config, run, share, steps, resources);
  const bool gpu = resources.device_memory.has_value();
  const double room = gpu ? *resources.device_memory : resources.memory - host;
  // A tenth is left for what the estimate does not see.
  const bool streams = gpu && arrays.with_lanes(1) > 0.9 * room && arrays.history > 0 &&
                       host + arrays.history <= resources.memory;
  const double streamed = streams ? arrays.history : 0;
  if (arrays.with_lanes(1) - streamed <= room && host <= resources.memory) {
    const double most =
        std::clamp(std::floor((0.9 * room - arrays.fixed + streamed) / arrays.per_lane), 1.0, 1e6);
    const double usual =
        gpu || run.has_lines() ? resources.lanes : std::min(resources.lanes, resources.threads);
    const double blocks =
        run.has_lines() ? most : std::max(share.layers / kernels::block_layers, 1.0);
    const double bytes = arrays.with_lanes(std::min({most, steps, usual, blocks})) - streamed;
    return {host + (gpu ? streamed : bytes), gpu ? bytes : 0, static_cast<int>(most), streams};
  }
  const bool on_gpu = gpu && host <= resources.memory;
  const auto needed = [&](const kernels::Sizes& sizes, const Share& part) {
    return (on_gpu ? 0 : host_bytes(config, sizes, part, steps, resources)) +
           (gpu && !on_gpu ? 0 : arrays_of(sizes, part).with_lanes(1));
  };
  const double bytes = needed(run, share);
  const std::string need = std::string(resources.ranks > 1 ? "a process" : "the run") +
                           " needs about " + bytes_text(bytes) +
                           (on_gpu ? " of the GPU's memory and " : " of memory and ") +
                           bytes_text(on_gpu ? room : resources.memory) + " is available: ";
  kernels::Sizes without_beams = run;
  without_beams.beam_particles = 0;
  if (!config.beams.empty() && needed(without_beams, {share.layers, 0}) < bytes / 2) {
    const auto largest =
        std::max_element(config.beams.begin(), config.beams.end(),
                         [](const auto& a, const auto& b) { return a.particles < b.particles; });
    throw config.error("beam." + largest->name + ".particles", need + "the beams have " +
                                                                   count_text(run.beam_particles) +
                                                                   " particles; use fewer");
  }
  throw config.error(
      "grid", need + "it has " + count_text(run.nodes_in_layer()) + " nodes, " +
                  count_text(run.layers) + " layers and " + count_text(run.jets) +
                  " plasma jets; raise grid.dx or grid.dxi, or lower grid.half_width, grid.length "
                  "or plasma.particles_per_cell" +
                  (run.physics.aqsa ? "; model.approximation = \"qsa\" needs far less" : ""));
}

} // namespace aqwake::setup
