#include "units.hpp"

#include "common/constants.hpp"
#include "number.hpp"
#include "spelling.hpp"
#include "text.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace aqwake::input {
namespace {

using namespace constants;

/// How a unit depends on the reference density.
enum class Scale { fixed, skin_depth, wavenumber, density };

struct NamedUnit {
  std::string_view spellings; ///< separated by '|', the usual one first
  Unit unit;
  bool customary = false;
  Scale scale = Scale::fixed;

  std::string name() const { return std::string(spellings.substr(0, spellings.find('|'))); }
};

struct Family {
  Dimension dimension;
  std::string_view name, si;
  std::vector<NamedUnit> units;
};

const std::vector<Family>& families() {
  constexpr double eV = elementary_charge, c = speed_of_light;
  constexpr bool usual = true;
  // clang-format off
  static const std::vector<Family> all = {
    {Dimension::number, "pure number", "", {{"%|percent|pct", {-2}}}},
    {Dimension::length, "length", "m", {
      {"um|micron|microns", {-6}, usual}, {"mm", {-3}, usual}, {"m", {0}, usual}, {"nm", {-9}},
      {"cm", {-2}}, {"km", {3}}, {"/kp|1/kp|kp^-1|c/wp", {}, false, Scale::skin_depth}}},
    {Dimension::inverse_length, "quantity per length", "/m", {
      {"/m|1/m|m^-1|rad/m", {0}, usual}, {"/cm|1/cm|cm^-1|rad/cm", {2}},
      {"/mm|1/mm|mm^-1|rad/mm|mrad/um", {3}}, {"/um|1/um|um^-1|rad/um", {6}}, {"mrad/m", {-3}},
      {"mrad/mm", {0}}, {"%/m", {-2}}, {"%/cm", {0}}, {"%/mm", {1}}, {"%/um", {4}},
      {"kp", {}, false, Scale::wavenumber}}},
    {Dimension::emittance, "emittance", "m", {
      {"um|um rad|micron", {-6}, usual}, {"mm mrad|mm-mrad|mm.mrad", {-6}}, {"nm|nm rad", {-9}},
      {"pm|pm rad", {-12}}, {"mm|mm rad", {-3}}, {"m|m rad", {0}},
      {"/kp|1/kp|kp^-1|c/wp", {}, false, Scale::skin_depth}}},
    {Dimension::angle, "angle", "rad", {
      {"mrad", {-3}, usual}, {"rad", {0}, usual}, {"urad", {-6}},
      {"deg|degree|degrees", {0, pi / 180}}}},
    {Dimension::time, "time", "s", {
      {"fs", {-15}, usual}, {"ps", {-12}, usual}, {"ns", {-9}, usual}, {"s|sec", {0}, usual},
      {"us", {-6}}, {"ms", {-3}}, {"min|minutes", {0, 60}}, {"h|hour|hours", {0, 3600}},
      {"d|day|days", {0, 86400}}}},
    {Dimension::density, "density", "m^-3", {
      {"cm^-3|/cm3|1/cm3|cm3|/cc|1/cc|per cm3|per cc", {6}, usual},
      {"m^-3|/m3|1/m3|m3|per m3", {0}}, {"mm^-3|/mm3|1/mm3", {9}}, {"um^-3|/um3|1/um3", {18}},
      {"n0", {}, false, Scale::density}}},
    {Dimension::charge, "charge", "C", {
      {"e", {0, eV}, usual}, {"fC", {-15}, usual}, {"pC", {-12}, usual}, {"nC", {-9}, usual},
      {"uC", {-6}}, {"mC", {-3}}, {"C", {0}}}},
    {Dimension::current, "current", "A", {
      {"A", {0}, usual}, {"kA", {3}, usual}, {"mA", {-3}}, {"MA", {6}}}},
    {Dimension::energy, "energy", "J", {
      {"eV", {0, eV}, usual}, {"keV", {3, eV}, usual}, {"MeV", {6, eV}, usual},
      {"GeV", {9, eV}, usual}, {"TeV", {12, eV}, usual}, {"meV", {-3, eV}},
      {"uJ", {-6}}, {"mJ", {-3}, usual}, {"J", {0}, usual}, {"kJ", {3}}, {"MJ", {6}}}},
    {Dimension::temperature, "temperature", "J", {
      {"eV", {0, eV}, usual}, {"keV", {3, eV}, usual}, {"meV", {-3, eV}}, {"MeV", {6, eV}},
      {"K", {0, boltzmann}}, {"J", {0}}}},
    {Dimension::momentum, "momentum", "kg m/s", {
      {"eV/c|eVc", {0, eV / c}, usual}, {"keV/c|keVc", {3, eV / c}, usual},
      {"MeV/c|MeVc", {6, eV / c}, usual}, {"GeV/c|GeVc", {9, eV / c}, usual},
      {"TeV/c|TeVc", {12, eV / c}, usual}, {"me c", {0, electron_mass * c}},
      {"kg m/s|kgms", {0}}}},
    {Dimension::mass, "mass", "kg", {
      {"me", {0, electron_mass}, usual}, {"mp", {0, proton_mass}, usual},
      {"u|amu|Da", {0, atomic_mass_unit}, usual}, {"keV/c^2", {3, eV / (c * c)}},
      {"MeV/c^2", {6, eV / (c * c)}}, {"GeV/c^2", {9, eV / (c * c)}}, {"kg", {0}}}},
    {Dimension::electric_field, "electric field", "V/m", {
      {"V/m|Vm", {0}, usual}, {"kV/m", {3}, usual}, {"MV/m|MVm", {6}, usual},
      {"GV/m|GVm", {9}, usual}, {"TV/m", {12}, usual}, {"V/cm", {2}}, {"kV/cm", {5}},
      {"MV/cm", {8}}, {"GV/cm", {11}}}},
    {Dimension::magnetic_field, "magnetic field", "T", {
      {"T", {0}, usual}, {"mT", {-3}}, {"kT", {3}}, {"G", {-4}}, {"kG", {-1}}, {"MG", {2}}}},
    {Dimension::magnetic_gradient, "magnetic gradient", "T/m", {
      {"T/m", {0}, usual}, {"kT/m", {3}}, {"MT/m", {6}}, {"T/cm", {2}}, {"T/mm", {3}},
      {"G/cm", {-2}}, {"kG/cm", {1}}}},
  };
  // clang-format on
  return all;
}

const Family& family_of(Dimension dimension) {
  return *std::find_if(families().begin(), families().end(),
                       [&](const Family& family) { return family.dimension == dimension; });
}

/// Without the marks that differ between ways of writing one unit: cm^-3, cm**-3, cm$^{-3}$.
std::string skeleton(std::string_view name) {
  std::string bare;
  for (const char c : replace_all(plain_characters(name), "\\mu", "u")) {
    if (std::string_view(" \t*^_{}()$").find(c) == std::string_view::npos)
      bare += c;
  }
  return bare;
}

struct Spelling {
  std::string skeleton, lower;
  const NamedUnit* unit;
};

/// Made once, since each separator in a table's header is tried against every unit.
const std::vector<Spelling>& spellings_of(const Family& family) {
  static const auto all = [] {
    std::vector<std::vector<Spelling>> lists;
    for (const auto& each : families()) {
      auto& list = lists.emplace_back();
      for (const auto& unit : each.units)
        for (const auto spelling : split(unit.spellings, '|'))
          list.push_back({skeleton(spelling), lower_case(skeleton(spelling)), &unit});
    }
    return lists;
  }();
  return all[static_cast<std::size_t>(&family - families().data())];
}

const NamedUnit* look_up(std::string_view name, const Family& family) {
  const auto typed = skeleton(name);
  // "UM" and "gev" lost their case on the way; "Mm" did not. "mev" has two readings, so none.
  const auto has = [&](char from, char to) {
    return std::any_of(typed.begin(), typed.end(), [&](char c) { return c >= from && c <= to; });
  };
  const bool caseless = !has('a', 'z') || !has('A', 'Z');
  const auto lower = caseless && typed.size() >= 2 ? lower_case(typed) : "";
  const NamedUnit* loose = nullptr;
  bool unique = true;
  for (const auto& known : spellings_of(family)) {
    if (known.skeleton == typed)
      return known.unit;
    if (lower.empty() || known.lower != lower)
      continue;
    unique = unique && (!loose || loose == known.unit);
    loose = known.unit;
  }
  return unique ? loose : nullptr;
}

/// Takes the factor off a unit such as "1e17 cm^-3" or "x10^17 cm^-3".
double take_factor(std::string& name) {
  const std::size_t start = starts_with(name, "*1") || starts_with(name, "x1") ? 1 : 0;
  const auto factor = scan_number(std::string_view(name).substr(start));
  // Only a power of ten is a factor: the "5" of "0. 5 um" is a slip, and the "1" of "1/m" no
  // number.
  if (!factor || name.substr(start, factor->length).find_first_of("eE^") == std::string::npos)
    return 1;
  name.erase(0, start + factor->length);
  return factor->value;
}

} // namespace

double Unit::to_si(double number) const { return shift_decades(number, decade) * factor; }

std::optional<Unit> find_unit(std::string_view name, Dimension dimension,
                              std::optional<double> reference_density) {
  auto plain = plain_characters(trim(name));
  const double factor = take_factor(plain);
  const NamedUnit* named = look_up(plain, family_of(dimension));
  if (!named)
    return {};
  Unit unit = named->unit;
  if (named->scale != Scale::fixed) {
    if (!reference_density) {
      throw InputError(fmt::format("the unit {} needs a reference density, which the profile does "
                                   "not give here; set plasma.reference_density in cm^-3",
                                   named->name()));
    }
    const double kp = plasma_wavenumber(*reference_density);
    unit.factor = named->scale == Scale::density      ? *reference_density
                  : named->scale == Scale::wavenumber ? kp
                                                      : 1 / kp;
  }
  if (!(factor > 0) || !std::isfinite(factor))
    return {};
  const auto decades = static_cast<int>(std::lround(std::log10(factor)));
  unit.decade += decades;
  unit.factor *= shift_decades(factor, -decades);
  return unit;
}

bool is_unit(std::string_view name) {
  return std::any_of(families().begin(), families().end(), [&](const Family& family) {
    return find_unit(name, family.dimension, 1.0).has_value();
  });
}

Unit parse_unit(std::string_view name, Dimension dimension,
                std::optional<double> reference_density) {
  if (const auto unit = find_unit(name, dimension, reference_density))
    return *unit;
  const Family& wanted = family_of(dimension);
  std::vector<std::string> names;
  for (const auto& unit : wanted.units)
    names.push_back(unit.name());
  const auto valid =
      dimension == Dimension::number ? "give no unit, or %" : "use " + list_of(names);
  const auto nearest = nearest_spelling(plain_characters(name), names);
  const auto guess = nearest.empty() ? "" : fmt::format(" (did you mean \"{}\"?)", nearest);
  for (const auto& other : families()) {
    if (!find_unit(name, other.dimension, 1.0))
      continue;
    throw InputError(fmt::format("{} is a unit of {}, not of {}; {}", excerpt(name), other.name,
                                 wanted.name, valid));
  }
  throw InputError(fmt::format("unknown unit {}{}; {}", excerpt(name), guess, valid));
}

bool allows_bare_number(Dimension dimension) {
  return dimension != Dimension::energy && dimension != Dimension::temperature &&
         dimension != Dimension::momentum;
}

std::string_view dimension_name(Dimension dimension) { return family_of(dimension).name; }

std::string_view si_unit(Dimension dimension) { return family_of(dimension).si; }

std::vector<std::string> customary_units(Dimension dimension) {
  std::vector<std::string> names;
  for (const auto& unit : family_of(dimension).units) {
    if (unit.customary)
      names.push_back(unit.name());
  }
  return names;
}

} // namespace aqwake::input
