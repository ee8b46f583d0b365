#include "overview.hpp"

#include "diagnostics/common/output_names.hpp"
#include "diagnostics/measures/beam_moments.hpp"
#include "diagnostics/measures/wake_amplitude.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <sstream>

namespace aqwake::diagnostics {

namespace {

constexpr int most_points = 1500;
constexpr std::size_t most_axis_curves = 4;
constexpr double absent = std::numeric_limits<double>::quiet_NaN();
const std::array<std::string, 2> axes{"x", "y"};

/// A few of the output steps, evenly spread, with the last.
std::vector<int> axis_steps(const state::Problem& problem) {
  std::vector<int> outputs, chosen;
  for (const auto& step : problem.steps)
    if (step.output)
      outputs.push_back(step.index);
  if (const int pictured = pictured_step(problem); !problem.steps[pictured].output)
    outputs.insert(std::lower_bound(outputs.begin(), outputs.end(), pictured), pictured);
  if (outputs.size() <= most_axis_curves)
    return outputs;
  for (std::size_t k = 0; k < most_axis_curves; ++k)
    chosen.push_back(outputs[k * (outputs.size() - 1) / (most_axis_curves - 1)]);
  return chosen;
}

std::string axis_curve(int step) { return "axis." + std::to_string(step); }

/// The curves of x have the plain names.
std::string curve_of(const char* quantity, const std::string& axis) {
  return quantity + (axis == "x" ? "" : "_" + axis) + '.';
}

std::string title_of(const Context& context) {
  const auto& problem = context.problem;
  return fmt::format(
      "{}: {}, {}",
      io::plain_text(std::filesystem::path(context.config.origins.deck).filename().string()),
      problem.model.aqsa ? "AQSA" : "QSA", name_of(problem.grid.geometry()));
}

} // namespace

Overview::Overview(const Context& context)
    : problem_(context.problem), path_(context.folder / names::overview), title_(title_of(context)),
      units_(context.problem), picture_(context), meters_(pulse_meters(problem_)),
      stride_(static_cast<int>(problem_.steps.size()) / most_points + 1),
      axis_steps_(axis_steps(problem_)),
      hollow_(std::none_of(problem_.steps.begin(), problem_.steps.end(),
                           [](const auto& step) { return step.density > 0; })) {
  if (context.resume) {
    std::istringstream saved(context.resume->read_text("overview/curves"));
    for (std::string name; saved >> name;)
      curves_[name] = context.resume->read<double>("overview/curve/" + name);
    // Version 0.1.0 kept nothing of y.
    for (const auto& beam : problem_.beams)
      for (const char* quantity : {"sigma", "centroid", "emittance"})
        curves_[curve_of(quantity, "y") + beam.name].resize(curves_["s"].size(), absent);
  }
}

void Overview::save(io::CheckpointWriter& checkpoint) {
  picture_.save(checkpoint);
  std::string saved;
  for (const auto& [name, values] : curves_) {
    checkpoint.write("overview/curve/" + name, values);
    saved += name + ' ';
  }
  checkpoint.write_text("overview/curves", saved);
}

/// Keeps the centroids of a volume's latest slices, which hold equal weights.
void Overview::whole_beam(const state::Step& step, std::size_t beam,
                          const std::vector<state::BeamParticle>& particles) {
  if (!is_volume(problem_.grid.geometry()) || problem_.beams[beam].rigid ||
      problem_.beams[beam].grows)
    return;
  std::vector<const state::BeamParticle*> sorted;
  for (const auto& particle : particles)
    if (is_measured(problem_.grid, step, particle))
      sorted.push_back(&particle);
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](auto* one, auto* other) { return one->zeta < other->zeta; });
  const std::size_t slices = std::min<std::size_t>(sorted.size() / 50, 60);
  const std::string& name = problem_.beams[beam].name;
  auto &xi = curves_["slice_xi." + name], &x = curves_["slice_x." + name],
       &y = curves_["slice_y." + name];
  xi = x = y = {};
  for (std::size_t slice = 0; slice < slices; ++slice) {
    MomentSum sum;
    for (std::size_t k = slice * sorted.size() / slices; k < (slice + 1) * sorted.size() / slices;
         ++k)
      sum.add(*sorted[k]);
    const solver::BeamMoments moments = sum.moments();
    xi.push_back(-units_.um(moments.zeta) / XiAxis(problem_).um);
    x.push_back(units_.um(moments.plane[0].x));
    y.push_back(units_.um(moments.plane[1].x));
  }
}

void Overview::step_done(const state::Step& step, const solver::StepReport& report) {
  if (std::binary_search(axis_steps_.begin(), axis_steps_.end(), step.index))
    for (const double ez : report.axis_ez)
      curves_[axis_curve(step.index)].push_back(units_.gv_per_m(ez));
  if (step.index % stride_ != 0 && step.index != problem_.steps.back().index)
    return;

  curves_["s"].push_back(units_.um(step.s));
  // A hollow channel is shown by its wall.
  curves_["density"].push_back(units_.per_cm3(hollow_ ? step.peak_density : step.density));
  curves_["ez"].push_back(units_.gv_per_m(wake_amplitude(report.axis_ez)));
  for (std::size_t b = 0; b < problem_.beams.size(); ++b) {
    const auto& beam = problem_.beams[b];
    const auto& all = report.beams[b].all;
    const auto add = [&](const std::string& quantity, double value) {
      curves_[quantity + beam.name].push_back(all.weight > 0 ? value : absent);
    };
    add("energy.", BeamUnits(problem_, beam).mev(all.gamma));
    add("spread.", 100 * rms(all.gamma_variance) / std::max(all.gamma, 1.0));
    for (std::size_t k = 0; k < axes.size(); ++k) {
      add(curve_of("sigma", axes[k]), units_.um(rms(all.plane[k].xx)));
      add(curve_of("centroid", axes[k]), units_.um(all.plane[k].x));
      add(curve_of("emittance", axes[k]), units_.um(emittance(all.plane[k])));
    }
  }
  for (const auto& meter : meters_) {
    const LaserMeasure pulse = meter.measure(report);
    const bool there = step.index >= meter.first_plane && step.index <= meter.last_plane;
    curves_["a0." + meter.name].push_back(there ? pulse.a0 : absent);
    curves_["waist." + meter.name].push_back(there ? units_.um(pulse.waist) : absent);
  }
}

void Overview::finish() {
  if (curves_.count("s") == 0)
    return;
  io::Figure figure;
  figure.title = title_ + ". Trust: " + trust_;
  picture_.add_panels(figure.panels);
  if (auto axis = axis_panel(); !axis.lines.empty())
    figure.panels.emplace_back(std::move(axis));
  figure.panels.emplace_back(plasma_panel());
  for (auto& panel :
       {energy_panel(), size_panel("x"), planes_differ() ? size_panel("y") : io::LinePanel{},
        centroid_panel(), slice_panel(), laser_panel()})
    if (!panel.lines.empty())
      figure.panels.emplace_back(panel);
  figure.columns = figure.panels.size() > 8 ? 3 : 2;
  io::write_png(path_, figure);
}

io::LinePanel Overview::axis_panel() const {
  const XiAxis xi_axis(problem_);
  io::LinePanel panel{"Field on the axis", {xi_axis.label}, {"E_z (GV/m)"}, {}, {}};
  std::vector<double> xi;
  for (int layer = 0; layer <= problem_.grid.layers(); ++layer)
    xi.push_back(units_.um(-layer * problem_.grid.dzeta()) / xi_axis.um);
  double lowest = 0, highest = 0, amplitude = 0;
  for (const int step : axis_steps_) {
    const auto curve = curves_.find(axis_curve(step));
    if (curve == curves_.end())
      continue;
    panel.lines.push_back({units_.caption(problem_.steps[step].s), xi, curve->second});
    amplitude = std::max(amplitude, wake_amplitude(curve->second));
    for (const double ez : curve->second) {
      lowest = std::min(lowest, ez);
      highest = std::max(highest, ez);
    }
  }
  // The spike behind a bubble would flatten the rest.
  if (amplitude > 0 && lowest < -3 * amplitude)
    panel.y.min = -3 * amplitude;
  if (amplitude > 0 && highest > 3 * amplitude)
    panel.y.max = 3 * amplitude;
  return panel;
}

namespace {

/// Micrometres per unit of the s axis, and that unit.
std::pair<double, const char*> s_unit(double span_um) {
  if (span_um > 3e6)
    return {1e6, "m"};
  return span_um > 3e3 ? std::pair{1e3, "mm"} : std::pair{1.0, "µm"};
}

/// Two quantities of one source share a colour; the one on the right axis is dashed.
void add_pair(io::LinePanel& panel, io::Line left, io::Line right) {
  left.colour = right.colour = panel.lines.size() / 2;
  right.on_right_axis = right.dashed = true;
  panel.lines.push_back(std::move(left));
  panel.lines.push_back(std::move(right));
}

} // namespace

io::LinePanel Overview::panel_along_s(std::string title, std::string left,
                                      std::string right) const {
  const auto unit = s_unit(units_.um(problem_.steps.back().s - problem_.steps.front().s)).second;
  return {
      std::move(title), {fmt::format("s ({})", unit)}, {std::move(left)}, {std::move(right)}, {}};
}

io::Line Overview::along_s(const std::string& curve, std::string label, double scale) const {
  const double per_unit =
      s_unit(units_.um(problem_.steps.back().s - problem_.steps.front().s)).first;
  io::Line line{std::move(label), curves_.at("s"), curves_.at(curve)};
  for (double& s : line.x)
    s /= per_unit;
  for (double& value : line.y)
    value *= scale;
  return line;
}

io::LinePanel Overview::plasma_panel() const {
  const auto& density = curves_.at("density");
  const double highest = *std::max_element(density.begin(), density.end());
  const int decade = highest > 0 ? static_cast<int>(std::floor(std::log10(highest) + 1e-9)) : 0;
  auto panel = panel_along_s("Plasma density and wake amplitude",
                             fmt::format("n (10^{{{}}} cm^{{-3}})", decade),
                             "90th percentile of |E_z| (GV/m)");
  panel.y.min = panel.y_right.min = 0;
  panel.lines = {along_s("density", "n", std::pow(10.0, -decade)), along_s("ez", "wake")};
  panel.lines.back().on_right_axis = panel.lines.back().dashed = true;
  return panel;
}

io::LinePanel Overview::energy_panel() const {
  auto panel = panel_along_s("Beam energy", "mean energy (MeV)", "rms spread (%), dashed");
  for (const auto& beam : problem_.beams)
    if (!beam.rigid)
      add_pair(panel, along_s("energy." + beam.name, io::plain_text(beam.name)),
               along_s("spread." + beam.name, ""));
  panel.y_right.min = 0;
  return panel;
}

/// Whether y needs a panel of its own. The noise of a round beam does not count.
bool Overview::planes_differ() const {
  const auto alike = [](double x, double y) { return !(std::abs(x - y) > 0.1 * std::max(x, y)); };
  const auto differ = [&](const char* quantity, const state::Beam& beam) {
    const auto& x = curves_.at(curve_of(quantity, "x") + beam.name);
    return !std::equal(x.begin(), x.end(), curves_.at(curve_of(quantity, "y") + beam.name).begin(),
                       alike);
  };
  return is_volume(problem_.grid.geometry()) ||
         std::any_of(problem_.beams.begin(), problem_.beams.end(), [&](const state::Beam& beam) {
           return !beam.rigid && (differ("sigma", beam) || differ("emittance", beam));
         });
}

io::LinePanel Overview::size_panel(const std::string& axis) const {
  auto panel =
      panel_along_s(planes_differ() ? "Beam size in " + axis : "Beam size, alike in x and y",
                    "σ_" + axis + " (µm)", "ε_" + axis + " (µm), dashed");
  for (const auto& beam : problem_.beams)
    if (!beam.rigid)
      add_pair(panel, along_s(curve_of("sigma", axis) + beam.name, io::plain_text(beam.name)),
               along_s(curve_of("emittance", axis) + beam.name, ""));
  panel.y.min = panel.y_right.min = 0;
  return panel;
}

/// Only of the beams that leave the axis, as in hosing.
io::LinePanel Overview::centroid_panel() const {
  auto panel = panel_along_s("Beam centroid", "x, and y dashed (µm)", "");
  for (std::size_t b = 0; b < problem_.beams.size(); ++b) {
    const auto& beam = problem_.beams[b];
    for (const std::string& axis : axes) {
      const auto& centroid = curves_.at(curve_of("centroid", axis) + beam.name);
      const auto& sigma = curves_.at(curve_of("sigma", axis) + beam.name);
      const bool centred =
          std::equal(centroid.begin(), centroid.end(), sigma.begin(),
                     [](double x, double size) { return !(std::abs(x) > size / 100); });
      if (beam.rigid || beam.grows || centred)
        continue;
      panel.lines.push_back(along_s(curve_of("centroid", axis) + beam.name,
                                    io::plain_text(beam.name) + (axis == "x" ? "" : ", y")));
      panel.lines.back().dashed = axis != "x";
    }
  }
  return panel;
}

io::LinePanel Overview::slice_panel() const {
  io::LinePanel panel{"Centroids of slices, at the last output",
                      {XiAxis(problem_).label},
                      {"x, and y dashed (µm)"},
                      {},
                      {}};
  for (const auto& beam : problem_.beams) {
    const auto xi = curves_.find("slice_xi." + beam.name);
    if (xi == curves_.end() || xi->second.empty())
      continue;
    const std::size_t colour = panel.lines.size() / 2;
    panel.lines.push_back({io::plain_text(beam.name), xi->second,
                           curves_.at("slice_x." + beam.name), false, false, colour});
    panel.lines.push_back(
        {"", xi->second, curves_.at("slice_y." + beam.name), false, true, colour});
  }
  return panel;
}

io::LinePanel Overview::laser_panel() const {
  auto panel = panel_along_s("Laser", "a_0", "waist (µm), dashed");
  for (const auto& laser : meters_)
    add_pair(panel, along_s("a0." + laser.name, io::plain_text(laser.name)),
             along_s("waist." + laser.name, ""));
  return panel;
}

} // namespace aqwake::diagnostics
