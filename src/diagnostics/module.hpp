#pragma once

#include "diagnostics/measures/pulse_meter.hpp"
#include "diagnostics/snapshots/mesh_records.hpp"
#include "diagnostics/trust/doubts.hpp"

#include <map>
#include <memory>

namespace aqwake::diagnostics {

/// Sums that change with the content of the deck's files, by what they describe. Unlike a hash they
/// can be compared across machines whose round-off differs.
using Fingerprints = std::map<std::string, std::vector<double>>;

/// A physics module's part of the outputs. What it adds may refer to the problem, but not to the
/// module itself.
class Module {
public:
  virtual ~Module() = default;

  virtual void add_meters(std::vector<PulseMeter>& /*meters*/) const {}
  /// The components of the mesh with this name, if it is the module's.
  virtual void add_meshes(const std::string& /*name*/, std::vector<MeshRecord>& /*records*/) const {
  }
  /// What the overview calls its light, if it has any, and the square of that field on a block.
  virtual const char* light_label() const { return nullptr; }
  virtual void add_light(const solver::FieldBlock& /*block*/,
                         std::vector<double>& /*squared*/) const {}
  /// Whether outputs of its own need a plane's fields, and what they keep of each block.
  virtual bool needs_fields(const state::Step& /*plane*/) const { return false; }
  virtual void add_excerpts(const state::Step& /*plane*/, const solver::FieldBlock& /*block*/,
                            std::vector<solver::Excerpt>& /*excerpts*/) const {}
  /// Says what it doubts about a finished step.
  virtual void watch(const state::Step& /*step*/, const solver::StepReport& /*report*/,
                     Doubts& /*doubts*/) const {}
  /// Outputs of its own, and the names of the files that they write.
  virtual std::vector<std::unique_ptr<Diagnostic>> diagnostics(const Context& /*context*/) const {
    return {};
  }
  virtual std::vector<std::string> tables() const { return {}; }
  virtual void add_fingerprints(Fingerprints& /*prints*/) const {}
};

using Modules = std::vector<std::unique_ptr<Module>>;

/// Returns null if the run does not need it. It may keep the reference.
using ModuleFactory = std::unique_ptr<Module>(const state::Problem& problem);
const std::vector<ModuleFactory*>& module_factories();

inline Modules modules_of(const state::Problem& problem) {
  Modules modules;
  for (ModuleFactory* factory : module_factories())
    if (auto module = factory(problem))
      modules.push_back(std::move(module));
  return modules;
}

} // namespace aqwake::diagnostics
