#include "checkpoint.hpp"

#include "diagnostics/module.hpp"
#include "stored_deck.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>

namespace aqwake::run {

namespace {

std::string solver_key(const std::string& name) { return "solver/" + name; }

class Sink final : public solver::StateSink {
public:
  explicit Sink(io::CheckpointWriter& file) : file_(file) {}
  void declare(const std::string& name, std::size_t size) override {
    file_.declare<double>(solver_key(name), size);
  }
  void write(const std::string& name, std::size_t offset, const double* values,
             std::size_t count) override {
    file_.write_piece(solver_key(name), offset, values, count);
  }

private:
  io::CheckpointWriter& file_;
};

class Source final : public solver::StateSource {
public:
  explicit Source(const io::CheckpointReader& file) : file_(file) {}
  std::size_t size(const std::string& name) const override { return file_.size(solver_key(name)); }
  void read(const std::string& name, std::size_t offset, double* values,
            std::size_t count) const override {
    file_.read_piece(solver_key(name), offset, values, count);
  }

private:
  const io::CheckpointReader& file_;
};

diagnostics::Fingerprints fingerprints(const state::Problem& problem) {
  diagnostics::Fingerprints prints;
  auto& plasma = prints["the plasma profile or the steps"] = std::vector<double>(4);
  const state::Step* densest = &problem.steps.front();
  for (const auto& step : problem.steps) {
    plasma[0] += std::abs(step.s);
    plasma[1] += step.density;
    plasma[2] += step.density * step.index;
    densest = step.peak_density > densest->peak_density ? &step : densest;
  }
  std::vector<double> across(problem.grid.x().size());
  if (problem.plasma.profile)
    problem.plasma.profile(densest->s, problem.grid.x(), across);
  for (std::size_t node = 0; node < across.size(); ++node)
    plasma[3] += across[node] * static_cast<double>(node + 1);

  if (is_volume(problem.grid.geometry())) {
    auto& cells = prints["the grid"];
    for (const state::Axis& axis : problem.grid.axes())
      cells.insert(cells.end(), axis.x().begin(), axis.x().end());
  }
  for (const auto& beam : problem.beams) {
    const state::BeamCensus& all = beam.census;
    prints["beam " + beam.name] = {all.weight, all.zeta, all.gamma, all.position, all.momentum};
  }
  for (const auto& module : diagnostics::modules_of(problem))
    module->add_fingerprints(prints);
  return prints;
}

/// The margin covers the last digits of the physical constants, in which releases differ.
bool alike(const std::vector<double>& one, const std::vector<double>& other) {
  return std::equal(one.begin(), one.end(), other.begin(), other.end(),
                    [](double a, double b) { return std::abs(a - b) <= 1e-8 * std::abs(a); });
}

} // namespace

void write_checkpoint(const std::filesystem::path& path, const state::Problem& problem,
                      const std::string& deck, solver::Solver& solver,
                      diagnostics::Diagnostic* diagnostics) {
  if (!diagnostics) {
    solver.save(nullptr);
    return;
  }
  io::CheckpointWriter file(path);
  Sink sink(file);
  solver.save(&sink);
  diagnostics->save(file);
  file.write_scalar<std::int64_t>("next_step", solver.next_step());
  file.write_text("deck", deck);
  for (const auto& [name, sums] : fingerprints(problem))
    file.write("fingerprint/" + name, sums);
  file.finish();
}

void restore_solver(const io::CheckpointReader& checkpoint, const std::filesystem::path& path,
                    const state::Problem& problem, const std::string& deck,
                    solver::Solver& solver) {
  const auto refusal = [&path](const std::string& cause) {
    return InputError(path.string() + ": cannot resume: " + cause +
                      ". Restore the input, or start again with --overwrite in place of --resume");
  };
  if (const auto difference = StoredDeck(checkpoint.read_text("deck")).difference(StoredDeck(deck)))
    throw refusal(*difference);
  for (const auto& [name, sums] : fingerprints(problem))
    if (!alike(checkpoint.read<double>("fingerprint/" + name), sums))
      throw refusal(name + " changed, with a file that the deck reads or with aqwake's version");
  const auto step = checkpoint.read_scalar<std::int64_t>("next_step");
  if (step < 0 || step > static_cast<std::int64_t>(problem.steps.size()))
    throw refusal("its step is not one of this run");
  solver.restore(Source(checkpoint), static_cast<int>(step));
}

} // namespace aqwake::run
