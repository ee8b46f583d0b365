#include "checks.hpp"
#include "input/deck/limits.hpp"
#include "input/text/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

std::string length_text(double value) { return describe_quantity(value, Dimension::length); }

void check_count(const Config& config, const std::string& key, std::optional<double> step,
                 std::optional<double> span, const char* noun, std::int64_t most) {
  if (!step || !span || *span / *step <= static_cast<double>(most))
    return;
  throw config.error(
      key,
      fmt::format(
          "{} over {} makes {:.3g} {}, past the limit of {} on memory and time; make it larger",
          length_text(*step), length_text(*span), *span / *step, noun, most));
}

void check_grid(const Config& config) {
  const auto& grid = config.grid;
  if (grid.dx && grid.half_width && *grid.dx >= *grid.half_width) {
    throw config.error("grid.dx",
                       fmt::format("{} is not less than half_width, {}; make it smaller",
                                   length_text(*grid.dx), length_text(*grid.half_width)));
  }
  const auto wall_y = grid.half_width_y ? grid.half_width_y : grid.half_width;
  if (is_volume(config.model.geometry) && grid.dy && wall_y && *grid.dy >= *wall_y) {
    throw config.error("grid.dy",
                       fmt::format("{} is not less than the half width in y, {}; make it smaller",
                                   length_text(*grid.dy), length_text(*wall_y)));
  }
  if (grid.dxi && grid.length && *grid.dxi >= *grid.length) {
    throw config.error("grid.dxi", fmt::format("{} is not less than length, {}; make it smaller",
                                               length_text(*grid.dxi), length_text(*grid.length)));
  }
  // How many cells a stretched grid has is for set-up to say.
  check_count(config, "grid.dx", grid.dx, grid.stretch ? grid.fine_width : grid.half_width, "cells",
              limits::transverse_cells);
  check_count(config, "grid.dxi", grid.dxi, grid.length, "layers", limits::layers);
}

void complete_output(Config& config) {
  auto& output = config.output;
  const auto& run = config.propagation;
  const double slack = 1e-12 * std::max(std::abs(run.start), std::abs(run.end));
  std::vector<double> inside, outside;
  for (const double s : output.at) {
    if (s < run.start - slack || s > run.end + slack) {
      outside.push_back(s);
    } else {
      inside.push_back(std::clamp(s, run.start, run.end));
    }
  }
  if (!outside.empty()) {
    config.warn(
        "output.at",
        fmt::format(
            "{}{} outside the run, from {} to {}, and will not be written", length_text(outside[0]),
            outside.size() == 1 ? " is" : fmt::format(" and {} more are", outside.size() - 1),
            length_text(run.start), length_text(run.end)));
  }
  std::sort(inside.begin(), inside.end());
  inside.erase(std::unique(inside.begin(), inside.end()), inside.end());
  output.at = inside;

  if (output.xi_min && *output.xi_min >= output.xi_max.value_or(0)) {
    throw config.error("output.xi_min",
                       "it must be negative and less than xi_max, or nothing is left to write");
  }
}

} // namespace

void complete_run(Config& config) {
  check_grid(config);
  const double distance = config.propagation.end - config.propagation.start;
  const Profile stretches = config.propagation.stretches();
  for (std::size_t k = 0; k < stretches.size(); ++k) {
    const double end =
        k + 1 < stretches.size() ? stretches[k + 1].position : config.propagation.end;
    check_count(config, "propagation.ds", stretches[k].value, end - stretches[k].position, "steps",
                limits::steps);
  }
  check_count(config, "output.every", config.output.every.length, distance, "outputs",
              limits::steps);
  check_count(config, "checkpoint.every", config.checkpoint.every.length, distance, "checkpoints",
              limits::steps);
  complete_output(config);
}

} // namespace aqwake::input
