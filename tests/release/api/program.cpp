// Uses every name of the C++ library of version 0.1.0. Do not change it to make a test pass.

#include <aqwake/converge.hpp>
#include <aqwake/convert.hpp>
#include <aqwake/processes.hpp>
#include <aqwake/reference.hpp>
#include <aqwake/simulation.hpp>

#include <fstream>
#include <iostream>

namespace {

using Status = aqwake::RunResult::Status;

void print_run(const aqwake::Deck& deck) {
  const aqwake::Simulation simulation(deck);
  const auto [text, planned, warnings] = simulation.check();
  std::cout << "check " << !text.empty() << ' ' << planned << ' ' << warnings.empty() << '\n';

  aqwake::StepInfo last;
  aqwake::RunOptions options{"run", 1, false, true, 2, false, {}, [] { return false; }};
  options.on_step = [&last](const aqwake::StepInfo& step) {
    last = step;
    return true;
  };
  const auto [status, reason, steps, said] = simulation.run(options);
  std::cout << "stopped " << (status == Status::stopped) << ' ' << steps << ' ' << !reason.empty()
            << ' ' << said.empty() << '\n';
  options.resume = true;
  options.stop_after = 0;
  std::cout << "done " << (simulation.run(options).status == Status::done) << '\n';
  std::cout << "step " << last.index << ' ' << last.steps << ' ' << last.s << ' ' << last.density
            << ' ' << last.dxi << ' ' << last.axis_ez.size() << '\n';
}

void print_study(const aqwake::Deck& deck) {
  aqwake::RunOptions options;
  options.folder = "study";
  const aqwake::ConvergenceReport study = aqwake::converge(deck, options);
  const aqwake::Refinement& first = study.refinements.at(0);
  const aqwake::Effect& effect = first.effects.at(0);
  std::cout << "study "
            << (study.status == Status::done && !study.text.empty() &&
                !study.refine_first.empty() && study.warnings.empty())
            << ' ' << first.name << first.skipped << ' ' << first.overrides.size() << ' '
            << effect.result << ' ' << (effect.base > 0 && effect.refined > 0 && effect.change > 0)
            << '\n';
}

} // namespace

int main() {
  aqwake::Deck deck = aqwake::Deck::from_string("[plasma]\ndensity = 1", ".");
  aqwake::on_all_processes([&deck] { deck = aqwake::Deck::from_file("deck.toml"); });
  deck.set("propagation.end", "60 um").set("beam.driver.particles=2000");
  print_run(aqwake::Deck::from_string(deck.to_toml()));
  print_study(deck);

  std::ofstream("lcode.cfg") << "window-width = 5\nfoil-position = 3\n";
  const aqwake::Conversion conversion = aqwake::convert("lcode.cfg");
  std::cout << "convert " << !conversion.deck.empty() << ' '
            << (conversion.dropped.size() + conversion.notes.size() > 0) << '\n';
  std::cout << "reference "
            << (!aqwake::version().empty() && !aqwake::build_description().empty() &&
                aqwake::keys() != aqwake::keys(aqwake::KeysFormat::markdown) &&
                aqwake::is_main_process())
            << '\n';
  try {
    deck.set("grid.dz=1").to_toml();
  } catch (const aqwake::InputError&) {
    std::cout << aqwake::RunError("refused").what() << '\n';
  }
}
