#include "lcode_convert.hpp"

#include "input/deck/config.hpp"
#include "input/deck/limits.hpp"
#include "input/text/text.hpp"
#include "lcode_cfg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

/// LCODE works in plasma units, so any density describes the same run.
constexpr double assumed_density = 1e23;

std::string geometry_of(LcodeOptions& options) {
  return lower_case(options.take("geometry").value_or("c"));
}

/// The time at which LCODE would continue, which it keeps beside the beam's file.
double restart_time(const LcodeOptions& options, const std::filesystem::path& folder) {
  std::error_code absent;
  if (!std::filesystem::exists(folder / "beamfile.bit", absent) ||
      !std::filesystem::exists(folder / "beamfile.bin", absent))
    return 0;
  return options.number(
      "beamfile.bit",
      std::string(trim(split(read_bytes(folder / "beamfile.bit", 4096), '\n').at(0))));
}

std::string model_table(LcodeOptions& options, LcodeConversion& result) {
  const auto geometry = geometry_of(options);
  const bool planar = geometry[0] == 'p';
  if (!planar && geometry[0] != 'c' && geometry != "2d")
    options.drop("geometry", "aqwake is cylindrical or planar; the deck is cylindrical");
  if (planar) {
    result.notes.emplace_back("The planar window is centred on x = 0, where LCODE has a wall. "
                              "Currents refer to a depth of 1/k_p, as in LCODE.");
  }
  result.notes.emplace_back("The deck uses LCODE's model, approximation = \"qsa\"; \"aqsa\" adds "
                            "the effect of density gradients.");
  std::string text = fmt::format("\n[model]\ngeometry = \"{}\"\napproximation = \"qsa\"\n",
                                 planar ? "planar" : "cylindrical");
  if (const auto seed = options.take_number("rng-seed"))
    text += "seed = " + short_number(*seed) + "\n";

  text += "\n[grid]\nstretch = false\n";
  const auto carry = [&](const char* theirs, const char* ours, double factor) {
    const auto value = options.take_number(theirs);
    if (value && *value <= 0)
      throw options.error(theirs, "it must be positive");
    if (value)
      text += fmt::format("{} = {}\n", ours, plasma_length(*value * factor));
    return value.has_value();
  };
  bool any = carry("window-width", "half_width", planar ? 0.5 : 1);
  any |= carry("window-length", "length", 1);
  any |= carry("r-step", "dx", 1) || carry("transverse-step", "dx", 1);
  any |= carry("xi-step", "dxi", 1);
  if (!any)
    throw options.error("window-width", "no option of the window is given; is this an lcode.cfg?");
  return text;
}

/// LCODE reads a beam file in its folder in preference to the profile.
std::string beam_tables(LcodeOptions& options, const std::filesystem::path& path,
                        LcodeConversion& result) {
  const auto dxi = options.take_number("xi-step");
  const auto file = std::filesystem::absolute(path).parent_path() / "beamfile.bin";
  std::error_code ignored;
  const bool exists = std::filesystem::exists(file, ignored);
  const bool planar = geometry_of(options)[0] == 'p';
  if (!exists && options.take("beam-profile"))
    return replace_all(convert_lcode_beams(options, dxi.value_or(0.05), result), "\nparticles =",
                       planar ? "\ndepth = " + plasma_length(1) + "\nparticles ="
                              : "\nparticles =");

  require_utf8(file.string());
  for (const auto* key : {"beam-profile", "beam-current", "beam-particles-in-layer"})
    options.drop(key, "the beam comes from beamfile.bin");
  result.notes.push_back((exists ? "The beam is read from "
                                 : "There is no beam-profile, so the beam must be put in ") +
                         file.string() + ".");
  if (!dxi)
    result.notes.emplace_back("xi-step is not given; file_dxi assumes 0.05, and the beam's charge "
                              "is proportional to it.");
  std::string text = fmt::format(
      "\n[beam.driver]\nfile = {}\nfile_format = \"{}\"\nfile_density = \"1 n0\"\nfile_dxi = {}\n",
      toml_string(file.string()), planar ? "lcode_plane" : "lcode",
      plasma_length(dxi.value_or(0.05)));
  if (planar) {
    const auto width = options.take_number("window-width");
    if (!width)
      throw options.error("window-width",
                          "it is missing, and a plane run's beam is placed by it; add it");
    text += "x = " + plasma_length(-*width / 2) + "\n";
  }
  return text + (options.take("rigid-beam").value_or("n")[0] == 'y' ? "rigid = true\n" : "");
}

std::string comments(const std::string& title, const std::vector<std::string>& lines) {
  std::string text = lines.empty() ? "" : "\n# " + title + "\n";
  for (auto line : lines) {
    std::replace_if(
        line.begin(), line.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
    text += "#   " + line + "\n";
  }
  return text;
}

} // namespace

LcodeConversion convert_lcode(const std::filesystem::path& path) {
  return convert_lcode(read_bytes(path, limits::deck_bytes), path);
}

LcodeConversion convert_lcode(std::string_view bytes, const std::filesystem::path& path) {
  LcodeOptions options(bytes, path.string());
  LcodeConversion result;
  result.notes.emplace_back("lcode.cfg is in plasma units. The deck assumes 1e17 cm^-3: set "
                            "plasma.reference_density to yours, and lengths follow.");
  std::string tables = model_table(options, result);

  // A limit such as 200.5 is LCODE's way to be sure of the step at 200.
  const auto step = options.take_number("time-step");
  double end = options.take_number("time-limit").value_or(0);
  if (step && *step <= 0)
    throw options.error("time-step", "it must be positive");
  const double start = restart_time(options, std::filesystem::absolute(path).parent_path());
  if (step)
    end = start + *step * std::floor((end - start) / *step + 1e-9);
  tables += "\n[propagation]\n";
  if (start != 0) {
    result.notes.emplace_back("The run starts at the time in beamfile.bit, as LCODE's would.");
    end = std::max(end, start);
    tables += "start = " + plasma_length(start) + "\n";
  }
  tables += "end = " + plasma_length(end) + "\n";
  if (step)
    tables += "ds = " + plasma_length(*step) + "\n";
  if (options.take("continuation").value_or("n")[0] != 'n')
    options.drop("continuation",
                 "each step starts in undisturbed plasma; lengthen the window instead");

  tables += convert_lcode_plasma(options, assumed_density, end, result);
  tables += beam_tables(options, path, result);
  if (const auto period = options.take_number("output-time-period"); period.value_or(0) > 0) {
    tables += "\n[output]\nevery = " + plasma_length(*period) + "\n";
  }

  try {
    read_config(Deck::from_string(tables));
  } catch (const InputError& error) {
    const std::string_view message = error.what(); // without the line, which the notes will move
    result.notes.push_back("The deck needs a correction before it runs: " +
                           std::string(message.substr(message.find(' ') + 1)));
  }
  const auto unused = options.dropped();
  result.dropped.insert(result.dropped.end(), unused.begin(), unused.end());
  result.deck = "# Converted from an LCODE configuration.\n" + comments("Notes:", result.notes) +
                tables + comments("Not carried over:", result.dropped);
  return result;
}

} // namespace aqwake::input
