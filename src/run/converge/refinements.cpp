#include "refinements.hpp"

#include "input/deck/echo.hpp"
#include "input/schema/schema.hpp"
#include "input/text/number.hpp"
#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::run {

namespace {

/// E_z is compared at about so many places, since the last step may lie in vacuum.
constexpr std::size_t ez_samples = 8;

std::size_t sample_stride(const setup::Setup& setup) {
  return std::max<std::size_t>(1, (setup.positions.size() - 1) / ez_samples);
}

std::string length_text(double length) {
  return input::format_quantity(length, input::Dimension::length);
}

Refinement halved(const char* name, const std::string& key, double length) {
  return {name, {key + '=' + length_text(length / 2)}, "", {}};
}

Refinement refine_cells(const input::Config& config) {
  const input::GridConfig& grid = config.grid;
  Refinement cells = halved("dx", "grid.dx", *grid.dx);
  if (is_volume(config.model.geometry))
    cells.overrides.push_back("grid.dy=" + length_text(*grid.dy / 2));
  if (is_volume(config.model.geometry) && grid.stretch)
    cells.overrides.push_back("grid.wake_cell=" + length_text(*grid.wake_cell / 2));
  return cells;
}

Refinement refine_steps(const setup::Setup& setup) {
  const auto& run = setup.resolved.propagation;
  if (setup.positions.size() == 1)
    return {"ds", {}, "the run is a single sweep", {}};
  if (!run.fixed_steps())
    return {"ds", {"propagation.accuracy=" + input::format_number(run.accuracy / 2)}, "", {}};
  const input::Profile stretches = run.stretches();
  if (stretches.size() > 1) {
    std::string points;
    for (const auto& [s, ds] : stretches)
      points += fmt::format("{}[\"{}\", \"{}\"]", points.empty() ? "" : ", ", length_text(s),
                            length_text(ds / 2));
    return {"ds", {"propagation.ds=[" + points + ']'}, "", {}};
  }
  const double ds = stretches.front().value;
  // Outputs or the end may cut every step shorter than the deck's.
  double longest = 0;
  for (std::size_t m = 1; m < setup.positions.size(); ++m)
    longest = std::max(longest, setup.positions[m] - setup.positions[m - 1]);
  return halved("ds", "propagation.ds", longest < 0.99 * ds ? longest : ds);
}

Refinement refine_jets(const setup::Setup& setup) {
  if (setup.problem.plasma.jets() == 0)
    return {"jets", {}, "there is no plasma", {}};
  Refinement jets{"jets", {}, "", {}};
  // In a volume, the next square.
  const auto more = [&](int count) {
    return is_volume(setup.problem.grid.geometry()) ? count + 2 * std::lround(std::sqrt(count)) + 1
                                                    : 2L * count;
  };
  input::PlasmaConfig plasma = setup.resolved.plasma;
  for (const input::Key& key : input::keys_of(plasma).all)
    if (key.name.find("particles_per_cell") != std::string_view::npos && key.idle.empty())
      jets.overrides.push_back(
          fmt::format("plasma.{}={}", key.name, more(*std::get<int*>(key.target))));
  return jets;
}

Refinement refine_particles(const input::Config& config) {
  Refinement particles{"particles", {}, "", {}};
  for (const auto& beam : config.beams)
    if (!beam.rigid && beam.file.empty())
      particles.overrides.push_back(
          fmt::format("beam.{}.particles={}", beam.name, 2 * beam.particles));
  if (particles.overrides.empty())
    particles.skipped =
        config.beams.empty() ? "there is no beam" : "each beam is rigid or from a file";
  return particles;
}

/// Makes a run with other steps write where the base run does.
void write_at_base_outputs(Deck& deck, const setup::Setup& setup) {
  const auto& config = setup.resolved;
  if (config.output.every.length)
    return;
  std::vector<double> places = config.output.at;
  const auto& run = config.propagation;
  const input::Profile stretches = run.stretches();
  const std::size_t stride = sample_stride(setup);
  for (std::size_t m = 0; m < setup.positions.size(); m += stride) {
    const double s = stretches.size() == 1 ? run.start + static_cast<double>(m) * stretches[0].value
                                           : setup.positions[m];
    places.push_back(std::min(s, run.end));
  }
  std::string list;
  for (const double s : places)
    list += '"' + length_text(s) + "\", ";
  deck.set("output.every", "").set("output.at", '[' + list + ']');
}

} // namespace

Deck base_deck(Deck deck, const setup::Setup& setup) {
  for (const char* assignment :
       {"output.fields=[]", "output.particles=false", "output.slices=0", "output.spectrum_bins=0",
        "output.overview=false", "output.probes=[]"})
    deck.set(assignment);
  // Outputs at a number of steps, unlike those at a length, add no step.
  if (!setup.resolved.output.every.length)
    deck.set("output.every", std::to_string(sample_stride(setup)));
  return deck;
}

std::vector<PlannedRun> plan_refinements(const setup::Setup& setup) {
  const auto& config = setup.resolved;
  const Deck chosen = base_deck(Deck::from_string(input::echo(config)), setup);
  std::vector<PlannedRun> runs;
  for (const Refinement& refinement :
       {halved("dxi", "grid.dxi", *config.grid.dxi), refine_cells(config), refine_steps(setup),
        refine_jets(setup), refine_particles(config)}) {
    Deck deck = chosen;
    for (const auto& assignment : refinement.overrides)
      deck.set(assignment);
    if (refinement.name == "ds")
      write_at_base_outputs(deck, setup);
    runs.push_back({refinement, deck});
  }
  return runs;
}

} // namespace aqwake::run
