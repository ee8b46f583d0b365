#include "config.hpp"

#include "input/module.hpp"
#include "input/schema/schema.hpp"

namespace aqwake::physics::beam_loading {
namespace {

using namespace input;

class Input final : public input::Module {
public:
  void add_beam_keys(Keys& keys, BeamConfig& beam) const override {
    auto& own = beam.modules.get<LoadingConfig>();
    keys.add("loading", choice(own.kind, {"none", "flat", "given"}),
             "Shape the current of a flat top, so that E_z along it stays as at its head, or is "
             "loading_field. charge is then the most that it may have.")
        .by_default("given if there is a loading_field, or else none");
    keys.add("loading_field", &own.field,
             "The E_z to hold, negative to accelerate electrons: one value, or [xi, E_z] points.")
        .unit(Dimension::electric_field)
        .refused_if(own.kind == Loading::flat,
                    "a flat loading takes the field from the beam's head");
    keys.add("loading_at", &own.at,
             "Position s whose plasma and drivers the current is shaped for.")
        .length(usual_distance)
        .by_default("where the beam first meets its highest density")
        .idle_if(own.kind == Loading::none && own.field.empty(), "the beam has no loading");
  }

  void complete(Config& config) const override {
    for (BeamConfig& beam : config.beams) {
      auto& own = beam.modules.get<LoadingConfig>();
      const std::string key = "beam." + beam.name + ".loading";
      if (!own.field.empty() && !config.origins.given(key))
        own.kind = Loading::given;
      if (own.kind == Loading::none)
        continue;
      if (own.kind == Loading::given && own.field.empty())
        throw config.error(key, R"(no field is given; add one, as in loading_field = "-8 GV/m")");
      if (beam.profile != BeamProfile::flat_top || !beam.file.empty() || beam.rise.value_or(0) > 0)
        throw config.error(
            key,
            R"(the current is shaped between a head and a tail; give profile = "flat_top", length and xi, and no rise)");
      if (beam.test)
        throw config.error(key, "a test beam cannot load the wake; remove test = true");
      // Only the automatic choices see it.
      constexpr double usual_current = 3e3;
      if (!beam.charge && !beam.peak_current)
        beam.peak_current = usual_current;
    }
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::beam_loading
