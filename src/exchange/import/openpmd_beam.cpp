// Finds the species that is meant, and hands it to the reader of its convention.

#include "beam_checks.hpp"
#include "codes/openpmd_conventions.hpp"
#include "io/files/isolated_read.hpp"
#include "io/import/openpmd_series.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <deque>

namespace aqwake::io {
namespace fs = std::filesystem;
using hdf5::Handle;
namespace {

using Names = std::vector<std::string>;

bool is_species(hid_t group) {
  return hdf5::has_attribute(group, "speciesType") && hdf5::exists(group, "position");
}

/// BeamPhysics files need no iterations, and archives keep bunches anywhere in their tree. The
/// search is bounded, since links may form a loop.
Names find_bunches(hid_t file) {
  Names found;
  std::deque<std::string> groups{"."};
  for (int visited = 0; visited < 10000 && !groups.empty(); ++visited, groups.pop_front()) {
    const std::string& name = groups.front();
    const Handle group = hdf5::open(file, name);
    if (H5Iget_type(group) != H5I_GROUP)
      continue;
    if (is_species(group))
      found.push_back(name);
    else if (std::count(name.begin(), name.end(), '/') < 5)
      for (const auto& child : hdf5::children(group))
        groups.push_back(name == "." ? child : (name + '/').append(child));
  }
  return found;
}

/// Those of `names` that are `wanted`, or that have it as a part of their path.
Names matching(const Names& names, const std::string& wanted) {
  if (std::find(names.begin(), names.end(), wanted) != names.end())
    return {wanted};
  Names found;
  for (const auto& name : names)
    if (('/' + name + '/').find('/' + wanted + '/') != std::string::npos)
      found.push_back(name);
  return found;
}

std::string choose_species(const fs::path& path, const Names& names,
                           const BeamFileOptions& options) {
  if (names.empty())
    throw InputError(path.string() + " has no particles. Choose another file or iteration.");
  const std::string& wanted = options.species;
  if (wanted.empty() && names.size() == 1)
    return names.front();
  const Names found = matching(names, wanted.empty() ? options.likely_species : wanted);
  if (found.size() == 1)
    return found.front();
  throw InputError(
      path.string() +
      (wanted.empty() || !found.empty() ? " has several species" : " has no species " + wanted) +
      ". Set file_species to one of: " + listing(names) + ".");
}

BeamData read_species(const fs::path& path, hid_t file, hid_t iteration, hid_t parent,
                      const Names& names, const BeamFileOptions& options) {
  const std::string name = choose_species(path, names, options);
  Handle group = hdf5::open(parent, name);
  const bool typed = hdf5::has_attribute(group, "speciesType");
  const SpeciesRecords species(path, std::move(group), options);
  const bool weighted_by_charge =
      typed && !species.has("weighting") && (species.has("weight") || !species.has("mass"));
  BeamData beam = species.has("position/t") ? read_impactx(species)
                  : weighted_by_charge      ? read_beamphysics(species, options)
                                       : read_particle_in_cell(species, file, iteration, options);
  beam.species = name;
  finish_beam(path, beam, options.max_particles);
  return beam;
}

BeamData read_beam(const fs::path& path, const BeamFileOptions& options) {
  if (const Handle file = hdf5::open_file(path); iterations_in(file).empty()) {
    const Names bunches = find_bunches(file);
    if (bunches.empty())
      refuse_as_no_series(path, file);
    if (options.iteration)
      throw InputError(path.string() + " has no iterations. Remove file_iteration.");
    return read_species(path, file, file, file, bunches, options);
  }
  const OpenIteration iteration(path, options.iteration);
  const auto particles = iteration.records("particlesPath");
  // Bmad puts its one species' records straight into the group of particles.
  const Names names = !particles               ? Names{}
                      : is_species(*particles) ? Names{"."}
                                               : hdf5::children(*particles);
  BeamData beam = read_species(path, iteration.file, iteration.group,
                               particles ? *particles : iteration.group, names, options);
  beam.iteration = iteration.index;
  return beam;
}

} // namespace

BeamData read_openpmd_beam(const fs::path& path, const BeamFileOptions& options) {
  const fs::path file = series_file(path, options.iteration);
  BeamData beam;
  read_isolated(
      file, [&] { beam = read_beam(file, options); },
      [&](Transfer& transfer) {
        transfer(beam.x, beam.y, beam.z, beam.px, beam.py, beam.pz, beam.weighting, beam.charge,
                 beam.mass, beam.id, beam.spin[0], beam.spin[1], beam.spin[2], beam.z_offset,
                 beam.time, beam.co_moving, beam.depth, beam.flat, beam.charge_unknown,
                 beam.species, beam.iteration, beam.warnings);
      });
  return beam;
}

} // namespace aqwake::io
