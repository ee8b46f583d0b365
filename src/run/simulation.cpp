#include <aqwake/simulation.hpp>

#include "agreement.hpp"
#include "diagnostics/disk_use.hpp"
#include "launch.hpp"
#include "module.hpp"
#include "resources.hpp"
#include "setup/common/wording.hpp"
#include "solver/runtime.hpp"

namespace aqwake {

struct Simulation::Plan {
  setup::Setup setup;
  std::string deck; ///< the text of input.toml
  double seconds = 0;
  Deck source;

  /// `choices` stand in for automatic values.
  Plan(const Deck& given, setup::Extent extent, const run::KeyValues& choices = {})
      : source(given) {
    const auto started = run::Clock::now();
    const auto world = parallel::join_world();
    run::together(*world.link, [&] {
      const input::Config asked = input::read_config(source);
      setup = setup::set_up(choices.empty() ? asked : run::read_with_choices(source, choices),
                            run::resources_of(world), extent);
      diagnostics::plan_outputs(setup.problem, setup.resolved);
      deck = run::deck_to_store(asked, setup.resolved, setup.problem);
    });
    run::require_same_deck(*world.link, deck);
    seconds = run::seconds_since(started);
  }

  void prepare(const run::Module& module, const RunOptions& options) {
    const auto started = run::Clock::now();
    const auto world = parallel::join_world();
    run::together(*world.link, [&] {
      solver::start_runtime(options.threads, world.local_rank, world.local_ranks);
      run::claim_room(setup);
      module.prepare(setup);
    });
    seconds += run::seconds_since(started);
  }
};

Simulation::Simulation(const Deck& deck)
    : plan_(std::make_unique<Plan>(deck, setup::Extent::outline)) {}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

CheckReport Simulation::check() const {
  const auto& setup = plan_->setup;
  const auto disk = diagnostics::estimate_disk_use(setup.problem, setup.resolved,
                                                   setup.advice.steps, setup.advice.outputs);
  auto warnings = setup.warnings;
  warnings.insert(warnings.end(), setup.forecasts.begin(), setup.forecasts.end());
  return {setup::check_text(setup, {{"disk", "about " + setup::bytes_text(disk.bytes) +
                                                 "; most is for " + disk.reason}}),
          static_cast<int>(setup.advice.steps), warnings};
}

RunResult Simulation::run(const RunOptions& options) const {
  run::require_threads(options.threads);
  run::require_same_options(*parallel::join_world().link, options);
  run::KeyValues choices;
  if (options.resume) {
    // Another version may have begun the run. Its choices count only if every process sees them.
    choices = run::earlier_choices(options.folder, plan_->deck);
    if (parallel::join_world().link->maximum(choices.empty() ? 1 : 0) > 0)
      choices.clear();
  }
  std::vector<std::unique_ptr<run::Module>> modules;
  for (run::ModuleFactory* factory : run::module_factories())
    if (auto module = factory(plan_->setup.resolved))
      modules.push_back(std::move(module));
  if (!choices.empty() || plan_->setup.outlined || !modules.empty()) {
    Plan whole(plan_->source, setup::Extent::whole, choices);
    for (const auto& module : modules)
      whole.prepare(*module, options);
    return run::Launch(whole.setup, whole.deck, options, plan_->seconds + whole.seconds).run();
  }
  return run::Launch(plan_->setup, plan_->deck, options, plan_->seconds).run();
}

} // namespace aqwake
