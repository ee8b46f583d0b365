#pragma once

#include "kernels/core/sizes.hpp"
#include "setup.hpp"
#include "setup/scene/scene.hpp"

#include <memory>

namespace aqwake::setup {

/// A physics module's part in setting up one run, in SI. The hooks are called in this order. Each
/// may refuse the deck or warn, and may keep a reference to the scene.
class Module {
public:
  virtual ~Module() = default;

  /// Adds its drivers to a scene that has its beams.
  virtual void outline(Scene& /*scene*/) {}
  /// Sets how many electrons its admixture gives. This is asked before there is a scene too.
  virtual void count_electrons(const Scene* /*scene*/,
                               std::vector<input::Admixture>& /*all*/) const {}
  /// Says what it needs of the model, the grid and the steps, which are yet to be chosen.
  virtual void demand(const Scene& /*scene*/, Demands& /*demands*/) const {}
  /// Whether it leaves a volume its own mirror image along axis 0 or 1, and can run on one side.
  virtual bool keeps_mirror(int /*axis*/) const { return false; }
  /// What it needs of the wall, once the window's length is known.
  virtual double least_half_width(const Scene& /*scene*/) const { return 0; }
  /// The grid's keys are chosen and nothing is built. It checks them, and adds the `Settings` of
  /// its kernels and any jets or beams of its own to the sizes.
  virtual void plan(const Scene& /*scene*/, const Advice& /*advice*/, kernels::Sizes& /*sizes*/) {}
  /// Adds its jets to a problem that has its grid, its electrons and the planned `Settings`.
  virtual void load_jets(const Scene& /*scene*/, state::Problem& /*problem*/) {}
  /// Adds the rest to one that has its steps and the deck's beams too.
  virtual void load(const Scene& /*scene*/, state::Problem& /*problem*/) {}
  /// Adds its lines to the report of `aqwake check`.
  virtual void describe(std::vector<Advice::Line>& /*lines*/) const {}
};

using Modules = std::vector<std::unique_ptr<Module>>;

/// Returns null if the deck does not use it. The module writes its choices to `config`.
using ModuleFactory = std::unique_ptr<Module>(input::Config& config);
const std::vector<ModuleFactory*>& module_factories();

} // namespace aqwake::setup
