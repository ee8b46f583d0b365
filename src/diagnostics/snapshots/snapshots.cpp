#include "snapshots.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/common/output_units.hpp"
#include "diagnostics/common/particle_id.hpp"

#include <algorithm>

namespace aqwake::diagnostics {

namespace {

constexpr std::size_t particles_per_write = std::size_t{1} << 16;

/// A checkpoint that outlives a power cut is of no use if the files before it do not.
io::Durability durability_for(const input::CheckpointConfig& checkpoint) {
  const bool planned = checkpoint.every.steps || checkpoint.every.length || checkpoint.wall_time;
  return planned ? io::Durability::power_loss : io::Durability::process_kill;
}

} // namespace

Snapshots::Snapshots(const Context& context)
    : problem_(context.problem), output_(context.config.output),
      folder_(context.folder / names::series_folder),
      durability_(durability_for(context.config.checkpoint)),
      sampler_(context.problem, context.config),
      records_(mesh_records(context.problem, context.config)) {}

Snapshots::File& Snapshots::file_of(const state::Step& step) {
  if (const auto found = open_files_.find(step.index); found != open_files_.end())
    return found->second;

  const double ds =
      step.index > 0 ? step.s - problem_.steps[step.index - 1].s : step.s_next - step.s;
  const double metres = problem_.units.length;
  File file{io::OpenPmdWriter(folder_, {step.index, step.s * metres, ds * metres, AQWAKE_VERSION})};
  for (const auto& record : records_) {
    for (const MeshCut& cut : sampler_.cuts()) {
      io::MeshComponent component = record.component;
      component.record += cut.suffix();
      if (record.fill)
        file.meshes.push_back(file.writer.add_mesh(cut.mesh(), component));
      else
        file.writer.add_constant_mesh(cut.mesh(), component);
    }
  }
  if (output_.particles) {
    for (const auto& beam : problem_.beams) {
      const BeamUnits units(problem_, beam);
      io::SpeciesInfo species{beam.name, units.charge(), units.mass()};
      if (uniform_in_y(problem_.grid.geometry()))
        species.depth = beam.depth * metres;
      if (beam.grows)
        species.extras.push_back({"birth_s", io::dimension::length});
      for (const char* axis : {"/x", "/y", "/z"})
        if (!beam.carried_name.empty())
          species.extras.push_back({beam.carried_name + axis, io::dimension::none});
      file.species.push_back(file.writer.add_species(species));
    }
  }
  return open_files_.emplace(step.index, std::move(file)).first->second;
}

void Snapshots::fields(const state::Step& step, const solver::Excerpt& excerpt) {
  if (excerpt.output < first_mesh_output)
    return;
  File& file = file_of(step);
  file.writer.append_layers(file.meshes.at(excerpt.output - first_mesh_output),
                            excerpt.values.data(), excerpt.layers);
}

void Snapshots::whole_beam(const state::Step& step, std::size_t beam,
                           const std::vector<state::BeamParticle>& particles) {
  if (!output_.particles)
    return;
  File& file = file_of(step);
  const state::Beam& source = problem_.beams[beam];
  const BeamUnits units(problem_, source);
  const double metres = problem_.units.length;
  const auto stride = output_.particle_stride;

  // The weights of a thinned beam grow so as to keep its charge.
  double all = 0, kept = 0;
  for (const auto& particle : particles) {
    all += particle.weight;
    kept += survives_thinning(source, particle, stride) ? particle.weight : 0;
  }
  const double scale = kept > 0 ? all / kept : 1;

  io::ParticleBlock block;
  for (const auto& particle : particles) {
    if (!survives_thinning(source, particle, stride))
      continue;
    block.x.push_back(particle.x * metres);
    block.y.push_back(particle.y * metres);
    block.xi.push_back(-particle.zeta * metres);
    block.px.push_back(units.momentum(particle.px));
    block.py.push_back(units.momentum(particle.py));
    block.pz.push_back(units.momentum(particle.pz));
    block.weighting.push_back(units.real_particles(particle.weight * scale));
    block.id.push_back(id_of(source, particle));
    block.extras.resize((source.grows ? 1 : 0) + (source.carried_name.empty() ? 0 : 3));
    if (source.grows) {
      const double s = problem_.sweeps().at(kernels::birth_step(particle)).s;
      block.extras[0].push_back(
          std::max(problem_.model.z_at(s, particle.zeta), problem_.steps.front().s) * metres);
    }
    for (std::size_t k = 0; k < 3 && !source.carried_name.empty(); ++k)
      block.extras[block.extras.size() - 3 + k].push_back(particle.carried[k]);
    if (block.x.size() == particles_per_write) {
      file.writer.append_particles(file.species[beam], block);
      block = {};
    }
  }
  if (!block.x.empty())
    file.writer.append_particles(file.species[beam], block);
}

void Snapshots::step_done(const state::Step& step, const solver::StepReport&) {
  if (!step.output)
    return;
  file_of(step).writer.finish(durability_);
  open_files_.erase(step.index);
}

} // namespace aqwake::diagnostics
