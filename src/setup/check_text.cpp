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
  const bool advanced = setup.problem.model.aqsa;
  std::string text = name_of(model.geometry);
  text += advanced ? " AQSA" : " QSA";
  const bool light_front = setup.problem.model.light_front;
  text += light_front                            ? ", light-front scheme"
          : model.scheme == input::Scheme::paper ? ", the paper's scheme"
                                                 : ", conservative scheme";
  if (advanced) {
    text += ", theta = " + number_text(*model.theta) +
            (light_front ? "" : ", lag = " + length_text(*model.lag));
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

std::string symmetry_line(const state::Grid& grid) {
  const std::string plane = grid.axes()[0].mirrored() ? "x = 0" : "y = 0";
  return grid.images() == 1
             ? ""
             : line("symmetry", (grid.images() == 4 ? "mirrors at x = 0 and y = 0, so a quarter"
                                                    : "a mirror at " + plane + ", so half") +
                                    " of the grid is solved");
}

std::string grid_lines(const Setup& setup) {
  const state::Grid& grid = setup.problem.grid;
  const double unit = setup.problem.units.length;
  const auto jets = static_cast<double>(setup.problem.plasma.jets());
  const auto cell = [&](const std::string& name, double size, double advised) {
    return name + " = " + length_text(size * unit) + " (" + number_text(size) + "/k_p; advised " +
           length_text(advised) + ")";
  };
  if (is_volume(grid.geometry())) {
    const auto& [x, y] = grid.axes();
    const input::GridConfig& keys = setup.resolved.grid;
    return line("window", "half widths " + length_text(x.wall() * unit) + " and " +
                              length_text(y.wall() * unit) + ", length " +
                              length_text(grid.length() * unit)) +
           line("grid",
                count_text(x.cells()) + " by " + count_text(y.cells()) + " cells, " +
                    count_text(grid.layers()) + " layers, " + count_text(jets) + " jets" +
                    (keys.stretch
                         ? "; cells of up to " +
                               length_text(std::max({*keys.wake_cell, *keys.dx, *keys.dy})) +
                               " within " + length_text(*keys.wake_width)
                         : "")) +
           line("resolution", cell("dx", x.finest(), setup.advice.dx) + ", " +
                                  cell("dy", y.finest(), setup.advice.dy) + ", " +
                                  cell("dxi", grid.dzeta(), setup.advice.dxi)) +
           symmetry_line(grid);
  }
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
  const double weight = beam.census.weight;
  if (weight == 0) {
    return line("beam",
                beam.name + (beam.grows ? ": takes its particles from the plasma" : ": empty"));
  }
  const double charge = weight * beam.depth * beam.charge * units.charge;
  const std::string count = count_text(static_cast<double>(beam.census.count));
  return line("beam",
              beam.name + ": " + number_text(charge * 1e9) + " nC, gamma " +
                  number_text(beam.census.gamma / weight) + ", " +
                  (beam.rigid ? "rigid" : count + (beam.test ? " test" : "") + " particles"));
}

std::string step_lines(const Setup& setup) {
  const std::vector<double>& s = setup.positions;
  std::string text = "1, at s = " + length_text(s.front());
  if (setup.outlined) {
    text = "about " + count_text(setup.advice.steps) + ", from s = " + length_text(s.front()) +
           " to " + length_text(s.back());
  } else if (s.size() > 1) {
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
  text = line("steps", text) + line("outputs", count_text(setup.advice.outputs));
  if (setup.advice.ds) {
    text += line("step advice", "ds = " + length_text(*setup.advice.ds) + " or less, set by " +
                                    setup.advice.ds_reason);
  }
  return text;
}

std::string time_line(const Advice& advice) {
  constexpr double efficiency = 0.85;
  const std::string shared =
      advice.threads == 1
          ? ""
          : ", " +
                time_text(advice.unshared_seconds + (advice.seconds - advice.unshared_seconds) /
                                                        (1 + efficiency * (advice.threads - 1))) +
                " on " + std::to_string(advice.threads);
  return line("time", "about " + time_text(advice.seconds) + " on one CPU thread" + shared +
                          "; most is for " + advice.seconds_reason);
}

std::string range_line(const Setup& setup) {
  const std::string verb = setup.problem.model.aqsa ? "AQSA is " : "not used; AQSA would be ";
  return line("range", setup.outlined ? "not judged, as the steps are too many to build for a check"
                                      : verb + (setup.advice.in_range ? "in" : "out of") +
                                            " its range (ramp number " +
                                            number_text(setup.advice.ramp_number) + ")");
}

} // namespace

std::string check_text(const Setup& setup, const std::vector<Advice::Line>& more) {
  std::string text = model_lines(setup) + grid_lines(setup);
  for (const state::Beam& beam : setup.problem.beams) {
    text += beam_line(beam, setup.problem.units);
  }
  const Advice& advice = setup.advice;
  for (const Advice::Line& own : advice.lines) {
    text += line(own.label, own.text);
  }
  const std::string on_device =
      advice.memory.device > 0 ? ", and " + bytes_text(advice.memory.device) + " on the GPU" : "";
  const std::string streamed =
      advice.memory.streams_history ? "; the history streams from the host" : "";
  text += step_lines(setup) +
          line("memory", "about " + bytes_text(advice.memory.host) + on_device + streamed) +
          time_line(advice);
  for (const Advice::Line& own : more) {
    text += line(own.label, own.text);
  }
  return text + range_line(setup);
}

} // namespace aqwake::setup
