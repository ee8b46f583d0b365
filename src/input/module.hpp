#pragma once

#include "input/schema/key.hpp"

#include <memory>

namespace aqwake::input {

/// A way to carry a laser: a choice for the key `model` of [laser.NAME].
struct LaserModel {
  std::string name;
  std::string meaning;
  bool reads_files = false;
  std::string mesh = {}; ///< that shows it, if the core's meshes do not
};

/// Tables [NAME.MEMBER] that a deck may have any number of.
struct TableGroup {
  std::string name;
  std::string usual_member; ///< for messages
};

/// A physics module's part of the deck. It keeps the values of its keys in a table's `modules`.
class Module {
public:
  virtual ~Module() = default;

  virtual void add_plasma_keys(Keys& /*keys*/, PlasmaConfig& /*plasma*/) const {}
  virtual void add_beam_keys(Keys& /*keys*/, BeamConfig& /*beam*/) const {}
  virtual std::optional<TableGroup> table_group() const { return {}; }
  /// The table is of its own group.
  virtual void add_table_keys(Keys& /*keys*/, NamedTable& /*table*/) const {}
  virtual std::optional<LaserModel> laser_model() const { return {}; }
  /// It is also asked while only some of their keys have been read.
  virtual void add_admixtures(const Config& /*config*/, std::vector<Admixture>& /*all*/) const {}

  /// Fills in defaults that depend on other keys, and refuses or warns. All keys have been read,
  /// and the core has yet to check them.
  virtual void complete(Config& /*config*/) const {}
};

using ModuleFactory = std::unique_ptr<Module>();
const std::vector<ModuleFactory*>& module_factories();

const std::vector<std::unique_ptr<Module>>& modules();
/// The first is the default, and for a file the first that reads files.
const std::vector<LaserModel>& laser_models();
std::vector<TableGroup> table_groups();
const LaserModel& model_of(const LaserConfig& laser);
std::vector<Admixture> admixtures_of(const Config& config);

} // namespace aqwake::input
