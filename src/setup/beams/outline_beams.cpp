#include "beams.hpp"
#include "generated_beam.hpp"
#include "setup/beam_files/file_beam.hpp"
#include "setup/common/quiet_start.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace aqwake::setup {
namespace {

double start_of(const input::BeamConfig& beam, input::Config& config) {
  const input::PropagationConfig& run = config.propagation;
  const double start = beam.start.value_or(run.start);
  const std::string key = "beam." + beam.name + ".start";
  if (start < run.start - rounding_of(run)) {
    config.warn(key, "it lies before the run's start, so the beam starts with the run, at s = " +
                         length_text(run.start));
  }
  return std::max(start, run.start);
}

/// With this depth a slab has the peak density of the three-dimensional beam.
double depth_of(const BeamSource& source, const input::Config& config) {
  if (source.depth > 0) { // its file's
    return source.config.depth.value_or(source.depth);
  }
  const double sigma = source.plane[1].sigma > 0 ? source.plane[1].sigma : source.plane[0].sigma;
  if (!source.config.depth && sigma == 0) {
    throw config.error(source.key("depth"), "the beam has no width to take its depth from; give "
                                            "the extent in y that its charge refers to");
  }
  return source.config.depth.value_or(std::sqrt(2 * constants::pi) * sigma);
}

/// A file's lab position must not stretch an automatic window over metres of empty plasma.
void require_near_window(const BeamSource& source, const input::Config& config,
                         const PlasmaSurvey& plasma) {
  const input::BeamConfig& beam = source.config;
  const bool placed = beam.xi || beam.xi_shift || config.grid.length;
  if (!placed && -source.head > 1000 * plasma.skin_depth() + 10 * source.sigma_xi) {
    throw config.error(source.key("file"),
                       "the file puts the beam at xi = " + length_text(source.centre) +
                           ", far behind the window's front; place it with xi or xi_shift");
  }
}

} // namespace

std::vector<BeamSource> outline_beams(input::Config& config, const PlasmaSurvey& plasma,
                                      const Resources& resources) {
  const auto max_particles = static_cast<std::size_t>(std::min<double>(
      io::max_beam_particles, resources.memory / (3 * sizeof(state::BeamParticle))));
  std::vector<BeamSource> sources;
  std::vector<BeamSource> further;
  for (input::BeamConfig& beam : config.beams) {
    beam.seed = beam.seed.value_or(derive_seed(config.model.seed, beam.name));
    std::vector<BeamSource> kinds(1);
    kinds[0].config = beam;
    kinds[0].name = beam.name;
    kinds[0].start = start_of(beam, config);
    if (beam.file.empty()) {
      outline_generated_beam(kinds[0], config, plasma);
    } else {
      kinds = beams_from_data(kinds[0], read_beam_file(kinds[0], config, max_particles), config);
      require_near_window(kinds[0], config, plasma);
    }
    if (uniform_in_y(config.model.geometry)) {
      beam.depth = depth_of(kinds[0], config);
      for (BeamSource& kind : kinds) {
        kind.depth = *beam.depth;
      }
    }
    sources.push_back(std::move(kinds[0]));
    std::move(kinds.begin() + 1, kinds.end(), std::back_inserter(further));
  }
  std::move(further.begin(), further.end(), std::back_inserter(sources));
  return sources;
}

} // namespace aqwake::setup
