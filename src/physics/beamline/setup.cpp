#include "config.hpp"
#include "setup/build_element.hpp"
#include "state/on_host.hpp"

#include "setup/common/wording.hpp"
#include "setup/module.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::physics::beamline {
namespace {

using namespace setup;
using namespace kernels::beamline;

bool is_element(const input::NamedTable& table) { return table.group == group; }

class Loader final : public setup::Module {
public:
  explicit Loader(input::Config& config) : config_(config) {}

  void outline(Scene& scene) override {
    for (const BeamSource& beam : scene.beams) {
      reach_ = std::max(reach_, beam.reach(Geometry::cartesian, 3));
    }
    // Plasma units whose length is a metre.
    state::Units units;
    units.electric_field = constants::electron_rest_energy / constants::elementary_charge;
    units.magnetic_field = units.electric_field / constants::speed_of_light;
    in_metres_ = build_line(config_, units, reach_);
    scene.optics.carry = [this](kernels::BeamParticle& p, double charge_to_mass, double from,
                                double to) { carry(in_metres_, p, charge_to_mass, from, to); };
    for (const Element& element : in_metres_.elements) {
      scene.optics.starts.push_back(element.start);
    }
  }

  void demand(const Scene& scene, Demands& demands) const override {
    demands.model.escorts = true;
    for (const Element& element : in_metres_.elements) {
      if (!config_.propagation.fixed_steps()) {
        demands.stops.insert(demands.stops.end(), {element.start, element.end});
      }
    }
    demands.steps.push_back({" in an element", Demands::any,
                             [this, &scene](double s, double /*density*/, const char** cause) {
                               if (cause != nullptr) {
                                 *cause = "the beams' focusing";
                               }
                               return step_at(s, scene);
                             }});
  }

  bool keeps_mirror(int axis) const override {
    return std::all_of(config_.tables.begin(), config_.tables.end(), [&](const auto& table) {
      if (!is_element(table)) {
        return true;
      }
      const auto& keys = table.values.template get<ElementConfig>();
      return (keys.type == Type::plasma_lens || keys.type == Type::quadrupole) && keys.roll == 0 &&
             (axis == 0 ? keys.x : keys.y) == 0;
    });
  }

  void load(const Scene& scene, state::Problem& problem) override {
    problem.modules.get<Settings>() = build_line(config_, problem.units, reach_);
    for (const input::NamedTable& table : config_.tables) {
      if (is_element(table)) {
        check(table, scene, problem);
      }
    }
  }

  void describe(std::vector<Advice::Line>& lines) const override {
    lines.push_back(
        {"elements", count_text(static_cast<double>(in_metres_.elements.size())) +
                         ", from s = " + length_text(in_metres_.elements.front().start) + " on"});
  }

private:
  /// Particles take their own way through an element. The steps only sample the beams' moments.
  double step_at(double s, const Scene& scene) const {
    constexpr double phase = 0.3, fewest = 4, most = 64;
    double ds = Demands::any;
    for (const Element& element : in_metres_.elements) {
      const double length = element.end - element.start;
      for (const BeamSource& beam : scene.beams) {
        if (s >= element.start && s <= element.end && beam.moves() && beam.is_at(s)) {
          const double response = std::abs(beam.charge) / (beam.mass * beam.gamma);
          const double wavenumber =
              std::sqrt(response * element.gradient) + response * std::abs(element.bz) / 2;
          ds = std::min(ds, std::clamp(phase / wavenumber, length / most, length / fewest));
        }
      }
    }
    return ds;
  }

  void check(const input::NamedTable& table, const Scene& scene,
             const state::Problem& problem) const {
    const auto& keys = table.values.get<ElementConfig>();
    const double from = *keys.start, to = from + *keys.length, unit = problem.units.length;
    const double run_end = config_.propagation.end;
    const auto passes = [&](const BeamSource& beam) {
      return beam.moves() && beam.start < to && beam.end(run_end) > from;
    };
    const auto densest = [&](double first, double last) {
      double most = 0;
      for (const state::Step& step : problem.steps) {
        const double middle = (step.s + step.s_next) / 2 * unit;
        most = std::max(most,
                        middle > first && middle < last ? step.density * problem.units.density : 0);
      }
      return most;
    };
    const bool born =
        std::any_of(problem.beams.begin(), problem.beams.end(), std::mem_fn(&state::Beam::grows));
    if (from < run_end && !born && std::none_of(scene.beams.begin(), scene.beams.end(), passes)) {
      config_.warn(
          table.path("start"),
          "no beam that moves is there, so the element does nothing; rigid beams do not feel it");
    }
    // From ω_c/ω_p of a few per cent on, a field changes the wake.
    const double cyclotron = keys.field.value_or(0) * constants::elementary_charge /
                             (constants::electron_mass * constants::speed_of_light);
    if (const double n = densest(from, to);
        n > 0.1 * scene.plasma.peak() &&
        std::abs(cyclotron) > 0.03 * constants::plasma_wavenumber(n)) {
      config_.doubt("range", table.path("field"),
                    "the plasma does not feel an element, and this one is strong enough to change "
                    "the wake; use plasma.external_bz for a field along the axis");
    }
    for (const BeamSource& beam : scene.beams) {
      // One that comes out of a drift is judged by its outline at the plasma.
      if (has_axis(config_.model.geometry) && passes(beam) && beam.drives() &&
          to > beam.outline_position() && densest(from, beam.end(run_end)) > 0 &&
          !is_round(table, config_, reach_)) {
        config_.doubt("symmetry", table.path("type"),
                      "the element is not round, and beam " + beam.name +
                          " drives a wake after it. In cylindrical geometry its own field is "
                          "averaged over angle, so its sizes, emittances and centroid are void "
                          "there; set model.geometry = \"3d\"");
      }
    }
  }

  input::Config& config_;
  Settings in_metres_;
  double reach_ = 1e-6; ///< of the beams from the axis, as they start
};

} // namespace

std::unique_ptr<setup::Module> make_setup_module(input::Config& config) {
  return std::any_of(config.tables.begin(), config.tables.end(), is_element)
             ? std::make_unique<Loader>(config)
             : nullptr;
}

} // namespace aqwake::physics::beamline
