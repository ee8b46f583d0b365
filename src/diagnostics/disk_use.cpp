#include "disk_use.hpp"

#include "diagnostics/snapshots/mesh_records.hpp"
#include "diagnostics/snapshots/mesh_sampler.hpp"

#include <algorithm>

namespace aqwake::diagnostics {

DiskUse estimate_disk_use(const state::Problem& problem, const input::Config& config, double steps,
                          double outputs) {
  // Bytes of a number in a table, of a beam's row, of a particle, of an openPMD file's structure.
  constexpr double number = 17, row = 24 * number, particle = 64, file = 3e4, picture = 3e5;
  const input::OutputConfig& output = config.output;
  const MeshSampler sampler(problem, config);
  double points = 0;
  for (const MeshCut& cut : sampler.cuts())
    points += static_cast<double>(cut.mesh().rows() * cut.mesh().layers);
  const auto records = mesh_records(problem, config);
  const auto components = static_cast<double>(std::count_if(
      records.begin(), records.end(), [](const MeshRecord& record) { return bool(record.fill); }));
  const auto beams = static_cast<double>(problem.beams.size());
  const double layers = problem.grid.layers();

  std::vector<DiskUse> parts{
      {outputs * components * points * (output.full_arrays ? 8 : 4),
       "the meshes, which output.fields, x_max, stride_x and stride_xi thin"},
      {steps * (1 + beams + static_cast<double>(config.lasers.size()) / 2) * row * 0.8,
       "the tables, with a row for each step"},
      {outputs * (layers * number *
                      (1 + 5 * static_cast<double>(output.probes.size()) +
                       8 * static_cast<double>(output.jets.size()) / output.stride_xi) +
                  beams * (output.slices * row + output.spectrum_bins * 4 * number) + file),
       "the tables of each output, which output.every, slices and jets thin"},
      {output.overview ? picture : 0, "the overview"}};
  for (const state::Beam& beam : problem.beams)
    if (output.particles)
      parts.push_back(
          {outputs * static_cast<double>(beam.census.count) * particle /
               static_cast<double>(output.particle_stride),
           "the particles of beam " + beam.name + ", which output.particle_stride thins"});
  DiskUse all = *std::max_element(parts.begin(), parts.end(),
                                  [](auto& a, auto& b) { return a.bytes < b.bytes; });
  all.bytes = 0;
  for (const DiskUse& part : parts)
    all.bytes += part.bytes;
  return all;
}

} // namespace aqwake::diagnostics
