#include "schema.hpp"

#include "input/deck/limits.hpp"
#include "input/module.hpp"

#include <algorithm>

namespace aqwake::input {

Key& Keys::add(std::string_view name, Target target, std::string_view meaning) {
  return all.emplace_back(name, std::move(target), meaning);
}

const Key* Keys::find(std::string_view name) const {
  const auto key =
      std::find_if(all.begin(), all.end(), [&](const Key& k) { return k.name == name; });
  return key == all.end() ? nullptr : &*key;
}

std::vector<std::string> Keys::names() const {
  std::vector<std::string> list;
  for (const auto& key : all)
    list.emplace_back(key.name);
  return list;
}

const std::vector<std::string>& field_names() {
  static const auto names = [] {
    std::vector<std::string> all{"E", "B", "rho", "n_e", "n_i", "psi", "focusing"};
    for (const LaserModel& model : laser_models())
      if (!model.mesh.empty())
        all.push_back(model.mesh);
    return all;
  }();
  return names;
}

Keys keys_of(ModelConfig& model) {
  Keys keys;
  keys.add("geometry", choice(model.geometry, {"cylindrical", "planar", "3d"}),
           "Symmetry of the plasma and the fields; 3d has none.");
  keys.add("approximation", choice(model.approximation, {"aqsa", "qsa"}),
           "The advanced quasistatic approximation, or the ordinary one.");
  keys.add("scheme", choice(model.scheme, {"conservative", "paper", "light_front"}),
           "How the derivatives in s are taken. The light front drops no term; the conservative "
           "scheme and that of the publication keep those of first order.")
      .by_default("light_front; conservative if lag is set");
  keys.add("theta", &model.theta,
           "Weight of the new step in the field solve: 0.5 is centred, as light needs, and 1 damps "
           "ringing.")
      .within(0.5, 1)
      .automatic();
  keys.add("lag", &model.lag,
           "Least distance over which derivatives in s are taken. Longer is quieter and less "
           "accurate.")
      .length(usual_size)
      .at_least(0)
      .automatic();
  keys.add("max_acceleration", &model.max_acceleration,
           "Cap on v_z/(c - v_z) of a jet. Capped jets are counted in steps.csv.")
      .positive();
  keys.add("seed", &model.seed, "Seed of all random numbers.").at_least(0);
  return keys;
}

namespace {

void add_volume_grid(Keys& keys, GridConfig& grid) {
  keys.add("half_width_y", &grid.half_width_y, "3D: the same in y. Auto is half_width.")
      .length(usual_size)
      .positive()
      .automatic()
      .in_volume();
  keys.add("dy", &grid.dy, "3D: size in y of the finest cells. Auto is dx, if the deck gives that.")
      .length(usual_cell)
      .positive()
      .automatic()
      .in_volume();
  keys.add("mirror", &grid.mirror,
           "3D: solve only one side of x = 0 or y = 0 if the deck is symmetric about it.")
      .in_volume();
  const auto stretching = [&](const char* name, std::optional<double>* member,
                              const char* meaning) -> Key& {
    return keys.add(name, member, meaning)
        .length(usual_size)
        .automatic()
        .in_volume()
        .idle_if(!grid.stretch, "stretch is false");
  };
  stretching("fine_width_y", &grid.fine_width_y,
             "3D: distance from the centre within which the cells are dy wide. Auto is fine_width, "
             "if the deck gives that.")
      .positive();
  stretching("wake_cell", &grid.wake_cell, "3D: the size to which cells grow within wake_width.")
      .positive();
  stretching("wake_width", &grid.wake_width,
             "3D: distance from the centre beyond which cells grow further.")
      .positive();
  stretching("centre_x", &grid.centre_x,
             "3D: where the finest cells lie, in x. Auto is the first driver's place.");
  stretching("centre_y", &grid.centre_y, "3D: the same in y.");
}

} // namespace

Keys keys_of(GridConfig& grid) {
  Keys keys;
  keys.add("half_width", &grid.half_width, "From the axis to the wall.")
      .length(usual_size)
      .positive()
      .automatic();
  keys.add("length", &grid.length, "The window covers xi from 0 to -length.")
      .length(usual_window)
      .positive()
      .automatic();
  keys.add("dx", &grid.dx, "Transverse size of the cells near the axis.")
      .length(usual_cell)
      .positive()
      .automatic();
  keys.add("dxi", &grid.dxi, "Thickness of a layer.").length(usual_cell).positive().automatic();
  keys.add("stretch", &grid.stretch, "Let the cells widen far from the axis.");
  keys.add("fine_width", &grid.fine_width,
           "Distance from the axis, or in 3D from the centre, within which the cells are dx wide.")
      .length(usual_size)
      .positive()
      .automatic()
      .idle_if(!grid.stretch, "stretch is false");
  add_volume_grid(keys, grid);
  return keys;
}

Keys keys_of(PropagationConfig& propagation) {
  Keys keys;
  keys.add("start", &propagation.start, "Position s of the first sweep.")
      .length(usual_distance)
      .by_default("0, or with no end the first point of a density profile that begins before 0");
  keys.add("end", &propagation.end,
           "Position s of the last sweep; equal to start for a single sweep.")
      .length(usual_distance)
      .by_default("the density profile's last point, or start");
  keys.add("ds", &propagation.ds,
           "Step in s: one value, or [s, step] points that each hold from their s on. Steps are "
           "shortened to land on outputs and on the end.")
      .length(usual_size)
      .positive()
      .automatic();
  keys.add("accuracy", &propagation.accuracy,
           "Factor on automatic steps and on the particles' sub-steps: 0.5 halves them.")
      .within(1e-4, 100);
  keys.add("coast", &propagation.coast,
           "In long stretches of vacuum, count beams beyond the wall too, and solve no fields "
           "unless space charge matters.");
  keys.add("step_rules", &propagation.step_rules,
           "Edition of the rules for automatic steps. 1 is that of version 0.1.0, whose runs "
           "resume with it.")
      .within(1, PropagationConfig::latest_step_rules)
      .automatic()
      .idle_if(propagation.fixed_steps(), "ds is not \"auto\"");
  return keys;
}

Keys keys_of(OutputConfig& output) {
  Keys keys;
  keys.add("at", &output.at,
           "Positions s at which fields and particles are written. The last step always is.")
      .length(usual_distance);
  keys.add("every", &output.every, "Also write at this interval.")
      .length(usual_distance)
      .positive();
  keys.add("fields", &output.fields,
           "Meshes to write: rho is the total charge, n_e and n_i the plasma's electrons and ions, "
           "psi the wake potential. A laser with a mesh of its own adds it to the default. [] "
           "writes none.");
  keys.add("particles", &output.particles, "Write the beams' particles.");
  keys.add("particle_stride", &output.particle_stride, "Write one particle in this many.")
      .at_least(1);
  keys.add("xi_min", &output.xi_min, "Crop the meshes behind this xi.").length(usual_window);
  keys.add("xi_max", &output.xi_max, "Crop the meshes ahead of this xi.").length(usual_window);
  keys.add("x_max", &output.x_max, "Crop the meshes beyond this distance from the axis.")
      .length(usual_size)
      .positive();
  keys.add("stride_x", &output.stride_x, "Write one transverse node in this many.")
      .within(1, limits::transverse_cells);
  keys.add("stride_xi", &output.stride_xi, "Write one layer in this many.")
      .within(1, limits::layers);
  keys.add("volume", &output.volume,
           "3D: write the meshes as volumes, in place of the planes x-xi and y-xi.")
      .in_volume();
  keys.add("y_max", &output.y_max,
           "3D: crop the meshes in y. It and x_max count from the grid's centre.")
      .length(usual_size)
      .positive()
      .by_default("x_max")
      .in_volume();
  keys.add("stride_y", &output.stride_y, "3D: write one node in this many along y.")
      .within(1, limits::transverse_cells)
      .by_default("stride_x")
      .in_volume();
  keys.add("full_arrays", &output.full_arrays,
           "Write every mesh component as an array of doubles, even one that is zero, as "
           "openPMD-viewer's theta=None needs.");
  keys.add("slices", &output.slices, "Slices of each beam in slices_NAME.csv; 0 for none.")
      .within(0, limits::bins);
  keys.add("spectrum_bins", &output.spectrum_bins,
           "Bins of each beam's energy spectrum; 0 for none.")
      .within(0, limits::bins);
  keys.add("jets", &output.jets, "Transverse start positions of the jets whose paths are written.")
      .length(usual_size);
  keys.add("probes", &output.probes,
           "[x, y] of the lines along xi whose fields are written to probes.csv.")
      .length(usual_size);
  keys.add("overview", &output.overview, "Draw overview.png.");
  return keys;
}

Keys keys_of(CheckpointConfig& checkpoint) {
  Keys keys;
  keys.add("every", &checkpoint.every, "Write a checkpoint at this interval.")
      .length(usual_distance)
      .positive();
  keys.add("wall_time", &checkpoint.wall_time,
           "Write a checkpoint and stop before this much time has passed: \"90 min\", \"12 h\" or "
           "\"12:00:00\".")
      .unit(Dimension::time)
      .positive();
  return keys;
}

Keys keys_of(NamedTable& table) {
  Keys keys;
  for (const auto& module : modules())
    if (const auto group = module->table_group(); group && group->name == table.group)
      module->add_table_keys(keys, table);
  return keys;
}

std::vector<Section> sections_of(Config& config) {
  Keys top;
  top.add("deck_version", &config.deck_version, "Version of the deck's format.").at_least(1);
  std::vector<Section> sections;
  const auto add = [&](std::string name, Keys keys) {
    for (Key& key : keys.all)
      key.idle_if(key.needs_volume && !is_volume(config.model.geometry),
                  "model.geometry is not \"3d\"");
    sections.push_back({std::move(name), std::move(keys)});
  };
  add("", std::move(top));
  add("model", keys_of(config.model));
  add("grid", keys_of(config.grid));
  add("propagation", keys_of(config.propagation));
  add("plasma", keys_of(config.plasma));
  for (auto& beam : config.beams)
    add("beam." + beam.name, keys_of(beam));
  for (auto& laser : config.lasers)
    add("laser." + laser.name, keys_of(laser));
  for (auto& table : config.tables)
    add(table.group + "." + table.name, keys_of(table));
  add("output", keys_of(config.output));
  add("checkpoint", keys_of(config.checkpoint));
  return sections;
}

} // namespace aqwake::input
