#pragma once

#include "key.hpp"

/// The one description of the deck, which drives reading, checking, the echo and the key list.
/// To add a key, add a member to config.hpp and a line to its table here.
namespace aqwake::input {

/// Each binds the keys of a table to its members. Conflicts reflect the values at the call.
Keys keys_of(ModelConfig& model);
Keys keys_of(GridConfig& grid);
Keys keys_of(PropagationConfig& propagation);
Keys keys_of(PlasmaConfig& plasma);
Keys keys_of(BeamConfig& beam);
Keys keys_of(LaserConfig& laser);
Keys keys_of(NamedTable& table);
Keys keys_of(OutputConfig& output);
Keys keys_of(CheckpointConfig& checkpoint);

/// A table of the deck, with its dotted name; the top level has none.
struct Section {
  std::string name;
  Keys keys;

  std::string path(std::string_view key) const {
    return (name.empty() ? "" : name + ".") + std::string(key);
  }
};

/// Every table of `config`, with one for each of its beams, lasers and named tables.
std::vector<Section> sections_of(Config& config);

/// The meshes that `output.fields` can name.
const std::vector<std::string>& field_names();

/// Bare lengths beyond these, in metres, were probably meant in smaller units.
inline constexpr double usual_cell = 1e-3, usual_size = 0.05, usual_window = 0.5,
                        usual_distance = 19;
/// Bare densities below this, in m⁻³, were probably meant in cm⁻³.
inline constexpr double usual_least_density = 5e19;

inline Key& as_density(Key& key) {
  return key.unit(Dimension::density).usually(usual_least_density, Range{}.high);
}

} // namespace aqwake::input
