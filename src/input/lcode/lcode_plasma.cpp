#include "input/deck/config.hpp"
#include "input/tables/table_layout.hpp"
#include "input/text/text.hpp"
#include "input/text/units.hpp"
#include "lcode_cfg.hpp"

#include <fmt/format.h>

#include <cmath>

namespace aqwake::input {
namespace {

/// Lines of "length n_start L n_end". After the last one LCODE's density is 1.
std::string longitudinal(LcodeOptions& options, double end, LcodeConversion& result) {
  constexpr auto key = "plasma-zshape";
  const auto shape = options.take(key).value_or("");
  std::string points;
  double s = 0, last = 1;
  const auto add = [&](double density) {
    points += fmt::format("  [{}, \"{} n0\"],\n", plasma_length(s), short_number(density));
    last = density;
  };
  Cells words;
  for (const auto line : split(shape, '\n')) {
    split_cells(line, ' ', words);
    if (words.empty())
      continue;
    if (words.size() != 4)
      throw options.error(key,
                          "expected lines of \"length n_start L n_end\", not " + excerpt(line));
    if (words[2] != "L") {
      result.dropped.push_back(
          fmt::format("{}: the shape of {}: it is joined by a straight line", key, excerpt(line)));
    }
    if (const double first = options.number(key, words[1]); points.empty() || first != last)
      add(first);
    s += options.number(key, words[0]);
    add(options.number(key, words[3]));
  }
  if (points.empty())
    return "density = \"1 n0\"\n";
  if (s < end && last != 1)
    add(1);
  return "density = [\n" + points + "]\n";
}

std::string transverse(LcodeOptions& options, LcodeConversion& result) {
  // The two programs number their profiles differently.
  const std::vector<std::string> of_lcode{"uniform",   "stepwise", "gaussian",
                                          "arbitrary", "channel",  "subchannel"};
  const std::vector<std::string> of_lcode_py{"uniform", "stepwise", "channel", "parabolic-channel",
                                             "gaussian"};
  const bool python = options.take("plasma-rshape").has_value();
  const auto key = python ? "plasma-rshape" : "plasma-profile";
  auto shape = options.take(key).value_or("uniform");
  const auto& names = python ? of_lcode_py : of_lcode;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (shape == std::to_string(i + 1) || (!python && shape == names[i].substr(0, 1)))
      shape = names[i];
  }
  if (shape == "uniform") {
    for (const auto* unused : {"plasma-width", "plasma-width-2", "plasma-density-2"})
      options.drop(unused, "a uniform plasma fills the window");
    return "";
  }
  const double width = options.take_number("plasma-width").value_or(1);
  const auto second_width = [&] {
    return std::max(width, options.take_number("plasma-width-2").value_or(0));
  };
  const auto second_density = [&] { return options.take_number("plasma-density-2").value_or(0.5); };
  const auto point = [](double r, double factor) {
    return fmt::format("[{}, {}]", plasma_length(r), short_number(factor));
  };
  const auto sampled = [&](double edge, auto factor, double beyond) {
    std::string points;
    for (int i = 0; i <= 100; ++i)
      points += "  " + point(edge * i / 100, factor(edge * i / 100)) + ",\n";
    result.notes.push_back("The " + shape + " radial profile is sampled at 101 points.");
    return "radial_profile = [\n" + points + "  " + point(edge, beyond) + ",\n]\n";
  };
  if (shape == "gaussian")
    return sampled(
        5 * width, [&](double r) { return std::exp(-r * r / (2 * width * width)); }, 0);
  if (!python && shape == "stepwise")
    return "radius = " + plasma_length(width) + "\n";
  if (!python && shape == "channel")
    return "inner_radius = " + plasma_length(width) + "\n";
  if (shape == "stepwise")
    return fmt::format("radial_profile = [{}, {}]\n", point(width, 1), point(second_width(), 0));
  if (shape == "channel")
    return fmt::format("radial_profile = [{}, {}]\n", point(width, second_density()),
                       point(second_width(), 1));
  if (shape == "parabolic-channel") {
    const double floor = second_density();
    if (floor > 0 && floor < 1) {
      return sampled(
          width * std::sqrt(1 / floor - 1),
          [&](double r) { return floor * (1 + r * r / (width * width)); }, 1);
    }
  }
  options.drop(
      key, "this profile is not translated and the plasma is uniform; give plasma.radial_profile");
  options.drop("plasma-width", "it belongs to that profile");
  return "";
}

std::string ions(LcodeOptions& options) {
  const auto model = options.take("ion-model").value_or("background");
  if (model == "Y" || model == "mobile") {
    return fmt::format("ions = \"mobile\"\nion_mass = \"{} me\"\n",
                       short_number(options.take_number("ion-mass").value_or(1836)));
  }
  if (model != "y" && model != "background")
    options.drop("ion-model", "ions are fixed or mobile; the deck has fixed ones");
  options.drop("ion-mass", "the ions are fixed");
  return "";
}

} // namespace

std::string convert_lcode_plasma(LcodeOptions& options, double density, double end,
                                 LcodeConversion& result) {
  using namespace constants;
  std::string text = fmt::format("\n[plasma]\nreference_density = \"{}\"\n",
                                 format_quantity(density, Dimension::density));
  text += longitudinal(options, end, result);
  text += transverse(options, result);

  auto per_cell = options.take_number("plasma-particles-per-cell");
  if (!per_cell) {
    const auto total = options.take_number("plasma-particles-number");
    const auto width = options.take_number("window-width"), step = options.take_number("r-step");
    if (total && width && step && *width > 0) {
      per_cell = std::max(1.0, std::round(*total * *step / *width));
    } else {
      options.drop("plasma-particles-number",
                   "without window-width and r-step it gives no number per cell");
    }
  }
  if (per_cell)
    text += "particles_per_cell = " + short_number(*per_cell) + "\n";
  if (const auto model = lower_case(options.take("plasma-model").value_or("p")); model[0] == 'f') {
    options.drop("plasma-model", "aqwake's plasma is always kinetic");
  }
  if (const double temperature = options.take_number("plasma-temperature").value_or(0);
      temperature != 0) {
    text += fmt::format("temperature = \"{} eV\"\n",
                        short_number(temperature * electron_rest_energy / elementary_charge));
  }
  if (const double field = options.take_number("magnetic-field").value_or(0); field != 0) {
    const double unit =
        electron_mass * speed_of_light * plasma_wavenumber(density) / elementary_charge;
    text += fmt::format("external_bz = \"{} T\"\n", short_number(field * unit));
    result.notes.emplace_back("plasma.external_bz is in tesla at this reference density, and "
                              "scales with its square root.");
    if (options.take("magnetic-field-type").value_or("c")[0] != 'c')
      options.drop("magnetic-field-type", "the external field is constant");
  }
  return text + ions(options);
}

} // namespace aqwake::input
