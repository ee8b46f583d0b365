#include <aqwake/simulation.hpp>

#include "agreement.hpp"
#include "launch.hpp"
#include "resources.hpp"

namespace aqwake {

struct Simulation::Plan {
  setup::Setup setup;
  std::string deck; ///< the text of input.toml
  double seconds = 0;
};

Simulation::Simulation(const Deck& deck) : plan_(std::make_unique<Plan>()) {
  const auto started = run::Clock::now();
  const auto world = parallel::join_world();
  run::together(*world.link, [&] {
    plan_->setup = setup::set_up(input::read_config(deck), run::resources_of(world));
    diagnostics::plan_outputs(plan_->setup.problem, plan_->setup.resolved);
    plan_->deck = run::deck_to_store(plan_->setup.resolved, plan_->setup.problem);
  });
  run::require_same_deck(*world.link, plan_->deck);
  plan_->seconds = run::seconds_since(started);
}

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
  return run::Launch(plan_->setup, plan_->deck, options, plan_->seconds).run();
}

} // namespace aqwake
