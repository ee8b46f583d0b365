#include "setup.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>

namespace aqwake::setup {
namespace {

std::string line(std::string label, const std::string& text) {
  label.resize(std::max<std::size_t>(label.size() + 1, 12), ' ');
  return label + text + "\n";
}

std::string model_lines(const Setup& setup) {
  const input::ModelConfig& model = setup.resolved.model;
  const bool advanced = setup.problem.model.advanced;
  std::string text = name_of(model.geometry);
  text += advanced ? " AQSA" : " QSA";
  text += model.scheme == input::Scheme::paper ? ", the paper's scheme" : ", conservative scheme";
  if (advanced) {
    text += ", theta = " + number_text(*model.theta) + ", lag = " + length_text(*model.lag);
  }
  const state::Units& units = setup.problem.units;
  const double peak = setup.advice.peak_density;
  return line("model", text) +
         line("plasma", peak > 0 ? "up to " + density_text(peak) : "none, the run is in vacuum") +
         line("units", "n0 = " + density_text(units.density) +
                           ", k_p = " + number_text(1e-6 / units.length) +
                           " /um, 1/k_p = " + length_text(units.length) +
                           ", E0 = " + number_text(units.electric_field / 1e9) + " GV/m");
}

std::string grid_lines(const Setup& setup) {
  const state::Grid& grid = setup.problem.grid;
  const double unit = setup.problem.units.length;
  double jets = 0;
  for (const state::JetFamily& family : setup.problem.plasma.families) {
    jets += static_cast<double>(family.size());
  }
  const auto cell = [&](const std::string& name, double size, double advised) {
    return name + " = " + length_text(size * unit) + " (" + number_text(size) + "/k_p; advised " +
           length_text(advised) + ")";
  };
  return line("window", "half width " + length_text(grid.half_width() * unit) + ", length " +
                            length_text(grid.length() * unit)) +
         line("grid", count_text(grid.nodes()) + " nodes, " + count_text(grid.layers()) +
                          " layers, " + count_text(jets) + " jets" +
                          (grid.stretched() ? "; cells widen beyond " +
                                                  length_text(grid.mesh().fine_width * unit)
                                            : "")) +
         line("resolution", cell("dx", grid.dx(), setup.advice.dx) + ", " +
                                cell("dxi", grid.dzeta(), setup.advice.dxi));
}

std::string beam_line(const state::Beam& beam, const state::Units& units) {
  double weight = 0;
  double gamma = 0;
  for (const state::BeamParticle& p : beam.particles) {
    weight += p.weight;
    gamma += p.weight * p.gamma;
  }
  if (weight == 0) {
    return line("beam",
                beam.name + (beam.trapped ? ": the electrons that the wake traps" : ": empty"));
  }
  const double charge = weight * beam.depth * beam.charge * units.charge;
  const std::string count = count_text(static_cast<double>(beam.particles.size()));
  return line("beam",
              beam.name + ": " + number_text(charge * 1e9) + " nC, gamma " +
                  number_text(gamma / weight) + ", " +
                  (beam.rigid ? "rigid" : count + (beam.test ? " test" : "") + " particles"));
}

std::string laser_lines(const Setup& setup) {
  std::string text;
  auto envelope_a0 = setup.advice.envelope_a0.begin();
  for (const input::LaserConfig& laser : setup.resolved.lasers) {
    text += line("laser", laser.name + ": a0 = " +
                              (laser.model == input::LaserModel::envelope
                                   ? number_text(*envelope_a0++) + ", as an envelope"
                                   : number_text(laser.amplitude()) + ", " +
                                         number_text(*laser.wavelength / *setup.resolved.grid.dxi) +
                                         " layers to a wavelength"));
  }
  return text;
}

std::string gas_line(const Setup& setup) {
  const input::PlasmaConfig& plasma = setup.resolved.plasma;
  if (!plasma.gas) {
    return "";
  }
  const auto levels = static_cast<int>(setup.problem.plasma.gas.levels.size());
  return line("gas", levels == 0 ? "no field of the run can ionise it"
                                 : "followed from charge " + std::to_string(plasma.gas_level) +
                                       " up to " + std::to_string(plasma.gas_level + levels));
}

std::string step_lines(const Setup& setup) {
  const std::vector<double>& s = setup.positions;
  std::string text = "1, at s = " + length_text(s.front());
  if (s.size() > 1) {
    double shortest = s.back() - s.front();
    double longest = 0;
    for (std::size_t m = 1; m < s.size(); ++m) {
      shortest = std::min(shortest, s[m] - s[m - 1]);
      longest = std::max(longest, s[m] - s[m - 1]);
    }
    text = std::to_string(s.size()) + ", from s = " + length_text(s.front()) + " to " +
           length_text(s.back()) +
           "; ds = " + (shortest < 0.999 * longest ? length_text(shortest) + " to " : "") +
           length_text(longest);
  }
  const auto outputs = std::count_if(setup.problem.steps.begin(), setup.problem.steps.end(),
                                     [](const state::Step& step) { return step.output; });
  text = line("steps", text) + line("outputs", std::to_string(outputs));
  if (setup.advice.ds) {
    text += line("step advice", "ds = " + length_text(*setup.advice.ds) + " or less, set by " +
                                    setup.advice.ds_reason);
  }
  return text;
}

} // namespace

std::string check_text(const Setup& setup) {
  std::string text = model_lines(setup) + grid_lines(setup);
  for (const state::Beam& beam : setup.problem.beams) {
    text += beam_line(beam, setup.problem.units);
  }
  text += laser_lines(setup) + gas_line(setup);
  const Advice& advice = setup.advice;
  const std::string verb = setup.problem.model.advanced ? "AQSA is " : "not used; AQSA would be ";
  return text + step_lines(setup) + line("memory", "about " + bytes_text(advice.memory)) +
         line("range", verb + (advice.in_range ? "in" : "out of") + " its range (ramp number " +
                           number_text(advice.ramp_number) + ")");
}

} // namespace aqwake::setup
