#include "module.hpp"

#include <algorithm>

namespace aqwake::input {

const std::vector<std::unique_ptr<Module>>& modules() {
  static const auto all = [] {
    std::vector<std::unique_ptr<Module>> made;
    for (ModuleFactory* factory : module_factories())
      made.push_back(factory());
    return made;
  }();
  return all;
}

const std::vector<LaserModel>& laser_models() {
  static const auto all = [] {
    std::vector<LaserModel> models;
    for (const auto& module : modules())
      if (const auto model = module->laser_model())
        models.push_back(*model);
    return models;
  }();
  return all;
}

std::vector<TableGroup> table_groups() {
  std::vector<TableGroup> groups;
  for (const auto& module : modules())
    if (auto group = module->table_group())
      groups.push_back(std::move(*group));
  return groups;
}

const LaserModel& model_of(const LaserConfig& laser) {
  const auto& models = laser_models();
  const auto found = std::find_if(models.begin(), models.end(), [&](const LaserModel& model) {
    return laser.model.empty() ? laser.file.empty() || model.reads_files
                               : model.name == laser.model;
  });
  return models.at(found - models.begin());
}

std::vector<Admixture> admixtures_of(const Config& config) {
  std::vector<Admixture> all;
  for (const auto& module : modules())
    module->add_admixtures(config, all);
  return all;
}

} // namespace aqwake::input
