#include "common/constants.hpp"
#include "input/deck/limits.hpp"
#include "input/text/text.hpp"
#include "lcode_cfg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace aqwake::input {
namespace {

using namespace constants;

constexpr auto profile_key = "beam-profile";

/// One stretch of the beam. What it leaves out has the defaults of the lcode package.
struct Segment {
  std::map<std::string, std::string> values;
  std::size_t index = 0;

  std::string take(const std::string& name, const std::string& fallback) {
    auto entry = values.extract(name);
    return entry ? entry.mapped() : fallback;
  }
};

/// "xishape=c, ampl=0.5, ..."; a repeated name starts a segment, wherever the lines break.
std::vector<Segment> read_segments(const std::string& profile, const LcodeOptions& options) {
  std::string words;
  for (const auto line : split(profile, '\n'))
    words.append(line.substr(0, line.find('#'))).append(" ");
  std::replace_if(
      words.begin(), words.end(), [](char c) { return c == ',' || c == '\t'; }, ' ');
  words = replace_all(words, "=", " = ");
  auto tokens = split(words, ' ');
  tokens.erase(std::remove(tokens.begin(), tokens.end(), ""), tokens.end());

  std::vector<Segment> segments;
  for (std::size_t i = 0; i < tokens.size(); i += 3) {
    if (i + 2 >= tokens.size() || tokens[i + 1] != "=") {
      throw options.error(profile_key, "expected name=value, not " + excerpt(tokens[i]) +
                                           "; write decimals with a point");
    }
    const auto name = lower_case(tokens[i]);
    if (segments.empty() || segments.back().values.count(name) > 0)
      segments.push_back({{}, segments.size() + 1});
    segments.back().values[name] = tokens[i + 2];
  }
  if (segments.size() > limits::beams)
    throw options.error(profile_key, "too many segments; convert the beam's file instead");
  return segments;
}

/// The current at a fraction `u` of the segment from its head, relative to `ampl`.
std::optional<double> current_shape(const std::string& shape, double u) {
  if (shape == "c" || shape == "cos")
    return (1 - std::cos(2 * pi * u)) / 2;
  if (shape == "h" || shape == "half-cos")
    return (1 - std::cos(pi * u)) / 2;
  if (shape == "b")
    return (1 + std::cos(pi * u)) / 2;
  if (shape == "g" || shape == "gaussian")
    return std::exp(-18 * u * u);
  if (shape == "t")
    return u;
  if (shape == "T")
    return 1 - u;
  if (shape == "l")
    return 1;
  return {};
}

std::string species_keys(double current, double mass) {
  if (mass == 1)
    return current < 0 ? "species = \"electron\"\n" : "species = \"positron\"\n";
  if (current > 0 && std::abs(mass - proton_mass / electron_mass) < 0.5)
    return "species = \"proton\"\n";
  return fmt::format("particle_charge = \"{} e\"\nparticle_mass = \"{} me\"\n",
                     current < 0 ? -1 : 1, short_number(mass));
}

} // namespace

std::string convert_lcode_beams(LcodeOptions& options, double dxi, LcodeConversion& result) {
  auto segments = read_segments(options.take(profile_key).value_or(""), options);
  const auto base_current = options.take_number("beam-current");
  if (!base_current)
    throw options.error("beam-current",
                        "it is missing, and the beam-profile's amplitudes refer to it; add it");
  const double per_layer = options.take_number("beam-particles-in-layer").value_or(200);
  std::string text;
  double tail = 0;
  for (auto& segment : segments) {
    const auto number = [&](const std::string& name, const std::string& fallback) {
      return options.number(profile_key, segment.take(name, fallback));
    };
    const auto drop = [&](const std::string& name, const std::string& value, const char* why) {
      result.dropped.push_back(
          fmt::format("{}, segment {}: {} = {}: {}", profile_key, segment.index, name, value, why));
    };
    const double head = tail, length = number("length", short_number(2 * pi));
    tail -= length;
    const double current = *base_current * number("ampl", "0.5") * alfven_current;
    if (current == 0)
      continue;
    const auto shape = segment.take("xishape", "c");
    if (!current_shape(shape, 0)) {
      drop("xishape", shape, "unknown shape, so the whole segment is left out");
      continue;
    }
    if (shape[0] == 'g') {
      result.notes.push_back(fmt::format("Segment {} is half a Gaussian that peaks at ampl; one "
                                         "generator of the lcode package uses half that current.",
                                         segment.index));
    }
    const double mass = std::abs(number("m/q", "1"));
    text += fmt::format("\n[beam.segment{}]\n{}current_profile = [\n", segment.index,
                        species_keys(current, mass));
    const int intervals = shape == "l" || shape == "t" || shape == "T" ? 1 : 64;
    for (int i = 0; i <= intervals; ++i) {
      const double u = static_cast<double>(i) / intervals;
      text += fmt::format("  [{}, \"{:.7g} A\"],\n", plasma_length(head - u * length),
                          std::abs(current) * *current_shape(shape, u));
    }
    text += "]\n";

    // LCODE's "energy" is the momentum in units of the electron's mc, whatever the particle.
    double momentum = number("energy", "1000");
    const double other = number("espread", "0");
    const auto spectrum = segment.take("eshape", "m");
    if (spectrum[0] == 'g') {
      text += "energy_spread = " + short_number(other / momentum) + "\n";
    } else if (spectrum[0] == 'l') { // from espread at the head to energy at the tail
      text += fmt::format("chirp = \"{} kp\"\n",
                          short_number(2 * (other - momentum) / ((other + momentum) * length)));
      momentum = (momentum + other) / 2;
    } else if (spectrum[0] == 'u') {
      text += "energy_spread = " +
              short_number(std::abs(momentum - other) / (std::sqrt(3.0) * (momentum + other))) +
              "\n";
      momentum = (momentum + other) / 2;
      drop("eshape", spectrum, "the spectrum is a Gaussian of the same mean and rms");
    } else if (spectrum[0] != 'm') {
      drop("eshape", spectrum, "the beam has one energy");
    }
    const double radius = number("radius", "1");
    text += fmt::format("momentum = \"{} me c\"\nsigma_x = {}\nemittance = {}\n",
                        short_number(momentum), plasma_length(radius),
                        plasma_length(radius * number("angspread", "1e-5") * momentum / mass));
    if (const double shift = number("vshift", "0"); shift != 0)
      text += "x = " + plasma_length(shift) + "\n";
    if (const auto across = segment.take("rshape", "g"); across[0] != 'g')
      drop("rshape", across, "the beam is Gaussian across, with sigma_x = radius");
    if (const auto angles = segment.take("angshape", "l"); angles != "l")
      drop("angshape", angles, "the angular spread is the same along the beam");
    const double particles =
        std::clamp(per_layer * length / dxi, 1e3, static_cast<double>(limits::beam_particles));
    text += fmt::format("particles = {:.0f}\n", particles);
    if (options.take("rigid-beam").value_or("n")[0] == 'y')
      text += "rigid = true\n";
    for (const auto& [name, value] : segment.values)
      drop(name, value, "aqwake has no such option");
  }
  return text;
}

} // namespace aqwake::input
