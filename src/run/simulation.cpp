#include <aqwake/simulation.hpp>

#include "agreement.hpp"
#include "launch.hpp"
#include "resources.hpp"

namespace aqwake {

struct Simulation::Plan {
  setup::Setup setup;
  std::string deck; ///< the text of input.toml
  double seconds = 0;
  Deck source;

  /// `choices` stand in for automatic values.
  explicit Plan(const Deck& given, const run::KeyValues& choices = {}) : source(given) {
    const auto started = run::Clock::now();
    const auto world = parallel::join_world();
    run::together(*world.link, [&] {
      const input::Config asked = input::read_config(source);
      setup = setup::set_up(choices.empty() ? asked : run::read_with_choices(source, choices),
                            run::resources_of(world));
      diagnostics::plan_outputs(setup.problem, setup.resolved);
      deck = run::deck_to_store(asked, setup.resolved, setup.problem);
    });
    run::require_same_deck(*world.link, deck);
    seconds = run::seconds_since(started);
  }
};

Simulation::Simulation(const Deck& deck) : plan_(std::make_unique<Plan>(deck)) {}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

CheckReport Simulation::check() const {
  const auto& setup = plan_->setup;
  return {setup::check_text(setup), static_cast<int>(setup.problem.steps.size()), setup.warnings};
}

RunResult Simulation::run(const RunOptions& options) const {
  constexpr int most_threads = 4096;
  if (options.threads < 0 || options.threads > most_threads)
    throw InputError("threads: " + std::to_string(options.threads) + " is not between 1 and " +
                     std::to_string(most_threads));
  run::require_same_options(*parallel::join_world().link, options);
  if (options.resume) {
    // Another version may have begun the run. Its choices count only if every process sees them.
    const auto choices = run::earlier_choices(options.folder, plan_->deck);
    if (parallel::join_world().link->maximum(choices.empty() ? 1 : 0) == 0) {
      const Plan kept(plan_->source, choices);
      return run::Launch(kept.setup, kept.deck, options, plan_->seconds + kept.seconds).run();
    }
  }
  return run::Launch(plan_->setup, plan_->deck, options, plan_->seconds).run();
}

} // namespace aqwake
