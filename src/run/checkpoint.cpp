#include "checkpoint.hpp"

#include "stored_deck.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cmath>
#include <map>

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

/// Sums that change with the content of the deck's files, by what they describe. Unlike a hash they
/// can be compared across machines whose round-off differs.
std::map<std::string, std::vector<double>> fingerprints(const state::Problem& problem) {
  std::map<std::string, std::vector<double>> prints;
  auto& plasma = prints["the plasma profile or the steps"] = std::vector<double>(4);
  const state::Step* densest = &problem.steps.front();
  for (const auto& step : problem.steps) {
    plasma[0] += std::abs(step.s);
    plasma[1] += step.density;
    plasma[2] += step.density * step.index;
    densest = step.peak_density > densest->peak_density ? &step : densest;
  }
  std::vector<double> across(problem.grid.nodes());
  if (problem.plasma.profile)
    problem.plasma.profile(densest->s, problem.grid.x(), across);
  for (std::size_t node = 0; node < across.size(); ++node)
    plasma[3] += across[node] * static_cast<double>(node + 1);

  for (const auto& beam : problem.beams) {
    auto& sums = prints["beam " + beam.name] = std::vector<double>(5);
    for (const auto& particle : beam.particles) {
      sums[0] += particle.weight;
      sums[1] += particle.weight * particle.zeta;
      sums[2] += particle.weight * particle.gamma;
      sums[3] += particle.weight * (std::abs(particle.x) + std::abs(particle.y));
      sums[4] += particle.weight * (std::abs(particle.px) + std::abs(particle.py));
    }
  }
  std::vector<std::complex<double>> layer(problem.grid.nodes());
  for (const auto& envelope : problem.envelopes) {
    auto& sums = prints["laser " + envelope.name] = {envelope.wavenumber, 0, 0};
    for (int n = 1; n <= problem.grid.layers(); ++n) {
      envelope.fill(n, layer.data());
      for (std::size_t node = 1; node < layer.size(); ++node) {
        sums[1] += std::norm(layer[node]) * n;
        sums[2] += std::norm(layer[node] - 0.5 * layer[node - 1]);
      }
    }
  }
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
