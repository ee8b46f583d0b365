#include "build_element.hpp"

#include "input/text/formula.hpp"
#include "physics/beamline/config.hpp"
#include "physics/beamline/state/on_host.hpp"
#include "setup/common/wording.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace aqwake::physics::beamline {
namespace {

using namespace kernels::beamline;

/// An element's formulas on the host. All components are in V/m, the magnetic ones times c.
class Formulas {
public:
  Formulas(const input::NamedTable& table, const input::Config& config)
      : table_(table), config_(config) {
    const auto& texts = table.values.get<ElementConfig>().formulas;
    for (std::size_t k = 0; k < texts.size(); ++k) {
      if (!texts[k].empty()) {
        programs[k] = input::compile_field(texts[k], config.plasma.reference_density);
      }
    }
  }

  double operator()(std::size_t k, double s, double x, double y) const {
    const double value = value_of(programs[k], {s, std::hypot(x, y), x, y, xi});
    if (!std::isfinite(value)) {
      throw config_.error(table_.path(formula_keys[k]),
                          "the formula is not finite at s = " + setup::length_text(s) +
                              ", x = " + setup::length_text(x) + ", y = " + setup::length_text(y) +
                              "; guard it, as in r > 0 ? x / r : 0");
    }
    return k < 3 ? value : value * constants::speed_of_light;
  }

  std::array<std::vector<Instruction>, 6> programs;

private:
  /// Just behind the front, so that a field that is odd in ξ is not zero.
  static constexpr double xi = -1e-5;

  const input::NamedTable& table_;
  const input::Config& config_;
};

/// Sets the largest transverse gradient, and the wavenumber of the field's curvature along s.
void survey(const Formulas& formulas, const ElementConfig& keys, double reach,
            const state::Units& units, Element& element) {
  constexpr int samples = 1024;
  const double ds = *keys.length / samples, step = 0.01 * reach;
  for (std::size_t k = 0; k < formulas.programs.size(); ++k) {
    double largest = 0, curvature = 0, gradient = 0;
    for (const auto& [x, y] :
         {std::pair{0.0, 0.0}, {0.8 * reach, 0.6 * reach}, {-0.28 * reach, -0.96 * reach}}) {
      double before = 0, here = 0;
      for (int i = 0; i < samples && !formulas.programs[k].empty(); ++i) {
        const double s = *keys.start + (i + 0.5) * ds, next = formulas(k, s, x, y);
        largest = std::max(largest, std::abs(next));
        curvature = std::max(curvature, i > 1 ? std::abs(next - 2 * here + before) : 0);
        gradient = std::max(gradient, std::hypot(formulas(k, s, x + step, y) - next,
                                                 formulas(k, s, x, y + step) - next) /
                                          step);
        before = std::exchange(here, next);
      }
    }
    // At a jump that would be a wavenumber of one in each sample.
    const double per_length =
        largest > 0 ? std::min(std::sqrt(curvature / largest) / ds, 100 / *keys.length) : 0;
    element.per_length = std::max(
        {element.per_length, per_length * units.length, 0.1 * units.length / *keys.length});
    element.gradient = std::max(element.gradient, gradient * units.length / units.electric_field);
  }
}

Element without_formulas(const ElementConfig& keys, const state::Units& units) {
  const double unit = units.length;
  Element element{*keys.start / unit,  (*keys.start + *keys.length) / unit,
                  keys.x / unit,       keys.y / unit,
                  std::cos(keys.roll), std::sin(keys.roll)};
  const double gradient = keys.gradient.value_or(0) * unit / units.magnetic_field;
  (keys.type == Type::solenoid ? element.bz : element.by) =
      keys.field.value_or(0) / units.magnetic_field;
  element.by_x = -gradient;
  element.bx_y = keys.type == Type::plasma_lens ? gradient : -gradient;
  element.gradient = std::abs(gradient);
  // A bend's path length, which short pieces alone get right.
  element.per_length = keys.type == Type::dipole ? unit / *keys.length : 0;
  element.radius = keys.radius.value_or(HUGE_VAL) / unit;
  return element;
}

} // namespace

Settings build_line(const input::Config& config, const state::Units& units, double reach) {
  Settings line{{}, {}, {units.length, 1 / units.electric_field, 1 / units.magnetic_field}};
  for (const input::NamedTable& table : config.tables) {
    if (table.group != group) {
      continue;
    }
    const auto& keys = table.values.get<ElementConfig>();
    Element& element = line.elements.emplace_back(without_formulas(keys, units));
    if (keys.type != Type::field) {
      continue;
    }
    const Formulas formulas(table, config);
    survey(formulas, keys, reach, units, element);
    element.programs[0] = static_cast<int>(line.code.size());
    for (std::size_t k = 0; k < formulas.programs.size(); ++k) {
      line.code.insert(line.code.end(), formulas.programs[k].begin(), formulas.programs[k].end());
      element.programs[k + 1] = static_cast<int>(line.code.size());
    }
  }
  std::stable_sort(line.elements.begin(), line.elements.end(),
                   [](const Element& a, const Element& b) { return a.start < b.start; });
  return line;
}

bool is_round(const input::NamedTable& table, const input::Config& config, double reach) {
  const auto& keys = table.values.get<ElementConfig>();
  if (keys.x != 0 || keys.y != 0 || keys.type != Type::field) {
    return keys.x == 0 && keys.y == 0 &&
           (keys.type == Type::plasma_lens || keys.type == Type::solenoid);
  }
  const Formulas f(table, config);
  double size = 0, difference = 0;
  for (int i = 0; i < 16; ++i) {
    const double s = *keys.start + (i + 0.4) / 16 * *keys.length;
    const double cos = std::cos(i + 1), sin = std::sin(i + 1), x = cos * reach, y = sin * reach;
    for (const std::size_t k : {0U, 3U}) {
      const double radial = f(k, s, reach, 0), around = f(k + 1, s, reach, 0),
                   along = f(k + 2, s, reach, 0);
      size += std::hypot(radial, around, along);
      difference +=
          std::hypot(f(k, s, x, y) - (cos * radial - sin * around),
                     f(k + 1, s, x, y) - (sin * radial + cos * around), f(k + 2, s, x, y) - along);
    }
  }
  return difference <= 1e-6 * size;
}

} // namespace aqwake::physics::beamline
