#include <algorithm>
#include <aqwake/simulation.hpp>
#include <cstdio>

int main() {
  aqwake::RunOptions options;
  options.on_step = [](const aqwake::StepInfo& step) {
    return std::printf("%.17g\n", *std::min_element(step.axis_ez.begin(), step.axis_ez.end())) > 0;
  };
  auto deck = aqwake::Deck::from_file("deck.toml");
  deck.set("plasma.density", "1e17 cm^-3");
  return aqwake::Simulation(deck).run(options).status == aqwake::RunResult::Status::done ? 0 : 4;
}
