#include "wake_picture.hpp"

#include "cross_section_picture.hpp"
#include "diagnostics/common/output_units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

constexpr int image_rows = 321;

/// The value that `share` of them stay below. Colour scales end at such values, since the spike
/// behind a bubble would leave the rest of the map blank.
double quantile(std::vector<float> values, double share) {
  const auto at = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

double highest_magnitude(const std::vector<float>& values) {
  double highest = 0;
  for (const float value : values)
    highest = std::max<double>(highest, std::abs(value));
  return highest;
}

void limit_colours(io::ImagePanel& image, double background) {
  const double low = quantile(image.values, 0.002), high = quantile(image.values, 0.995);
  if (image.map == io::ColourMap::diverging) {
    if (const double end = std::max(-low, high); end > 0) {
      image.colour.min = -end;
      image.colour.max = end;
    }
  } else if (high > low) {
    const bool blown_out = low < 0.3 * background;
    image.colour.min = blown_out ? 0 : low;
    image.colour.max = background > 0 ? std::min(high, 4 * background) : high;
  }
}

} // namespace

XiAxis::XiAxis(const state::Problem& problem)
    : um(OutputUnits(problem).um(problem.grid.length()) > 3e3 ? 1e3 : 1),
      label(um > 1 ? "ξ (mm)" : "ξ (µm)") {}

WakePicture::WakePicture(const Context& context)
    : problem_(context.problem), sampler_(problem_), nodes_(sampler_.nodes()) {
  if (context.resume) {
    layers_seen_ = context.resume->read_scalar<std::uint64_t>("overview/layers");
    density_ = context.resume->read<float>("overview/density");
    ez_ = context.resume->read<float>("overview/ez");
    light_ = context.resume->read<float>("overview/light");
    if (sampler_.section_layer() >= 0)
      section_ = context.resume->read<float>("overview/section");
  }
}

void WakePicture::save(io::CheckpointWriter& checkpoint) const {
  checkpoint.write_scalar("overview/layers", layers_seen_);
  checkpoint.write("overview/density", density_);
  checkpoint.write("overview/ez", ez_);
  checkpoint.write("overview/light", light_);
  if (sampler_.section_layer() >= 0)
    checkpoint.write("overview/section", section_);
}

void WakePicture::add(const solver::Excerpt& excerpt) {
  if (excerpt.output == section_output) {
    section_.assign(excerpt.values.begin(), excerpt.values.end());
    return;
  }
  density_.resize(sampler_.columns() * nodes_.size());
  ez_.resize(density_.size());
  light_.resize(sampler_.light_label() ? density_.size() : 0);
  for (std::size_t k = 0; k < excerpt.layers * nodes_.size(); ++k) {
    const double* point = &excerpt.values[k * PictureSampler::values_per_point];
    const std::size_t to = excerpt.first_layer * nodes_.size() + k;
    density_[to] += static_cast<float>(point[PictureSampler::density]);
    ez_[to] += static_cast<float>(point[PictureSampler::ez]);
    if (!light_.empty())
      light_[to] = std::max(light_[to], static_cast<float>(point[PictureSampler::light]));
  }
  layers_seen_ += static_cast<std::uint64_t>(excerpt.values.back());
}

/// How far from the axis there is something to see.
double WakePicture::active_half_width(const PictureSampler::Cut& cut) const {
  double reach = 0;
  const Map& second = light_.empty() ? ez_ : light_;
  for (const Map* map : {&ez_, &second}) {
    std::vector<float> strength(nodes_.size());
    for (std::size_t i = 0; i < map->size(); ++i)
      strength[i % nodes_.size()] += std::abs((*map)[i]);
    const double faint = 0.04 * highest_magnitude(strength);
    for (std::size_t k = 0; k < cut.positions.size(); ++k)
      if (strength[cut.first + k] > faint)
        reach = std::max(reach, std::abs(cut.positions[k] - cut.centre));
  }
  const double wall = cut.positions.back() - std::abs(cut.centre);
  return reach > 0 ? std::min(1.3 * reach, wall) : wall;
}

io::ImagePanel WakePicture::panel(const PictureSampler::Cut& cut, const Map& map, double half_width,
                                  double scale) const {
  const auto& grid = problem_.grid;
  const OutputUnits units(problem_);
  io::ImagePanel image;
  const XiAxis xi_axis(problem_);
  image.x.label = xi_axis.label;
  image.y.label = cut.axis + std::string(" (µm)");
  image.columns = sampler_.columns();
  image.rows = image_rows;
  image.x_first = 0;
  image.x_last = units.xi_um(grid.length()) / xi_axis.um;
  image.y_first = units.um(cut.centre - half_width);
  image.y_last = units.um(cut.centre + half_width);

  // A cylinder is shown cut through its axis.
  const bool mirrored = has_axis(grid.geometry());
  for (int row = 0; row < image_rows; ++row) {
    const double signed_x = cut.centre + half_width * (2 * (row + 0.5) / image_rows - 1);
    const double x = mirrored ? std::abs(signed_x) : signed_x;
    const auto above = std::upper_bound(cut.positions.begin() + 1, cut.positions.end() - 1, x);
    const double inner = above[-1], outer = above[0];
    const double fraction = std::clamp((x - inner) / (outer - inner), 0.0, 1.0);
    for (std::size_t column = 0; column < sampler_.columns(); ++column) {
      const float* pair =
          &map[column * nodes_.size() + cut.first + (above - cut.positions.begin()) - 1];
      image.values.push_back(
          static_cast<float>(scale * (pair[0] + fraction * (pair[1] - pair[0]))));
    }
  }
  return image;
}

void WakePicture::add_panels(std::vector<io::Panel>& panels) const {
  if (layers_seen_ <= static_cast<std::uint64_t>(problem_.grid.layers()))
    return;
  const OutputUnits units(problem_);
  const auto& step = problem_.steps[sampler_.step()];
  const auto where = " at " + units.caption(step.s);
  const PictureSampler::Cut& cut = sampler_.cuts().front();
  double half_width = 0;
  for (const auto& each : sampler_.cuts())
    half_width = std::max(half_width, active_half_width(each));

  if (const double highest = highest_magnitude(density_); highest > 0) {
    const double typical = step.peak_density > 0 ? step.peak_density : highest;
    const int decade = static_cast<int>(std::floor(std::log10(units.per_cm3(typical)) + 1e-9));
    const double scale = units.per_cm3(1) / std::pow(10.0, decade);
    const auto add = [&](io::ImagePanel image, const std::string& place) {
      image.title =
          (problem_.beams.empty() ? "Plasma electrons" : "Plasma electrons and beams") + place;
      image.colour.label = fmt::format("n (10^{{{}}} cm^{{-3}})", decade);
      limit_colours(image, scale * step.peak_density);
      panels.emplace_back(std::move(image));
    };
    for (const auto& each : sampler_.cuts())
      add(panel(each, density_, half_width, scale), where);
    if (!section_.empty())
      add(cross_section_panel(problem_, section_, half_width, scale),
          fmt::format(" at ξ = {:.4g} µm",
                      units.xi_um(sampler_.section_layer() * problem_.grid.dzeta())));
  }

  auto ez = panel(cut, ez_, half_width, units.gv_per_m(1));
  ez.title = "Longitudinal field" + where;
  ez.colour.label = "E_z (GV/m)";
  ez.map = io::ColourMap::diverging;
  limit_colours(ez, 0);
  panels.emplace_back(std::move(ez));

  if (!light_.empty()) {
    auto light = panel(cut, light_, half_width, units.gv_per_m(1));
    light.title = "Laser field" + where;
    light.colour.label = sampler_.light_label();
    panels.emplace_back(std::move(light));
  }
}

} // namespace aqwake::diagnostics
