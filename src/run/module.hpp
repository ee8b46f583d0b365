#pragma once

#include "setup/setup.hpp"

#include <memory>

namespace aqwake::run {

/// A physics module's work between the set-up and the run, for which it needs the solver.
class Module {
public:
  virtual ~Module() = default;

  /// Every process calls it, once the solver's runtime has started. It may refuse the deck or warn.
  virtual void prepare(setup::Setup& setup) const = 0;
};

/// Returns null if the deck does not use it.
using ModuleFactory = std::unique_ptr<Module>(const input::Config& config);
const std::vector<ModuleFactory*>& module_factories();

} // namespace aqwake::run
