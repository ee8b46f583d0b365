#include "decks.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <random>

namespace aqwake::test {

const char* const ramp_deck = R"(
grid = {half_width = "250 um", length = "170 um", dx = "0.5 um", dxi = "0.5 um"}
propagation = {end = "320 um", ds = "10 um"}
plasma.density = [["50 um", "1.75e17 cm^-3"], ["220 um", "2.5e17 cm^-3"]]
[beam.d]
peak_current = "11 kA"
gamma = 4e4
sigma_x = "3 um"
sigma_xi = "10 um"
xi = "-40 um"
particles = 4000
)";

const char* const laser_deck = R"(
model.geometry = "planar"
grid = {half_width = "90 um", length = "60 um", dx = "0.2025 um", dxi = "0.02025 um"}
propagation = {end = "1310 um", ds = "20.25 um"}
plasma.density = 0
[laser.p]
model = "resolved"
wavelength = "810 nm"
waist = "13 um"
length = "9 um"
field = "1.26 MV/m"
xi = "-30 um"
)";

const char* const stage_deck = R"(
propagation = {end = "50 mm", ds = "auto"}
plasma.density = [["0 mm", 0], ["2 mm", "1e17 cm^-3"], ["48 mm", "1e17 cm^-3"], ["50 mm", 0]]
[beam.d]
charge = "1 nC"
energy = "10 GeV"
sigma_x = "4 um"
sigma_xi = "12 um"
xi = "-45 um"
emittance = "20 um"
particles = 4000
[beam.w]
charge = "100 pC"
energy = "1 GeV"
sigma_x = "1 um"
sigma_xi = "3 um"
xi = "-135 um"
emittance = "2 um"
particles = 2000
)";

setup::Setup set_up(const std::string& deck, const Overrides& overrides, double memory) {
  Deck document = Deck::from_string(deck);
  for (const std::string& assignment : overrides) {
    document.set(assignment);
  }
  return setup::set_up(input::read_config(document), {memory});
}

bool refused(const std::string& deck, const Overrides& overrides, const Overrides& words) {
  try {
    set_up(deck, overrides);
  } catch (const InputError& error) {
    const std::string message = error.what();
    UNSCOPED_INFO(message);
    return std::all_of(words.begin(), words.end(),
                       [&](auto& word) { return message.find(word) != std::string::npos; });
  }
  return false;
}

bool warns(const setup::Setup& setup, const std::string& words) {
  bool found = false;
  std::vector<std::string> all = setup.warnings;
  all.insert(all.end(), setup.forecasts.begin(), setup.forecasts.end());
  for (const std::string& warning : all) {
    UNSCOPED_INFO(warning);
    found = found || warning.find(words) != std::string::npos;
  }
  return found;
}

Bunch::Bunch(const setup::Setup& setup, std::size_t beam, double xi_min, double xi_max) {
  const state::Beam& loaded = setup.problem.beams.at(beam);
  const state::Units& units = setup.problem.units;
  for (const state::BeamParticle& p : loaded.particles) {
    const double at = -p.zeta * units.length;
    if (at > xi_min && at < xi_max) {
      particles.push_back({p.x * units.length, p.y * units.length, at, p.px, p.py, p.pz, p.gamma,
                           p.weight * loaded.depth * loaded.charge * units.charge});
    }
  }
}

double Bunch::charge() const {
  double sum = 0;
  for (const Particle& p : particles) {
    sum += p.charge;
  }
  return sum;
}

double Bunch::mean(Coordinate a) const {
  double sum = 0;
  for (const Particle& p : particles) {
    sum += p.charge * p.*a;
  }
  return sum / charge();
}

double Bunch::covariance(Coordinate a, Coordinate b) const {
  const double mean_a = mean(a);
  const double mean_b = mean(b);
  double sum = 0;
  for (const Particle& p : particles) {
    sum += p.charge * (p.*a - mean_a) * (p.*b - mean_b);
  }
  return sum / charge();
}

double Bunch::rms(Coordinate a) const { return std::sqrt(covariance(a, a)); }

double Bunch::emittance(Coordinate position, Coordinate u) const {
  return std::sqrt(covariance(position, position) * covariance(u, u) -
                   std::pow(covariance(position, u), 2));
}

Scratch::Scratch()
    : path(std::filesystem::temp_directory_path() /
           ("aqwake-setup-" + std::to_string(std::random_device()()))) {
  std::filesystem::create_directories(path);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

std::string Scratch::write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories((path / name).parent_path());
  std::ofstream(path / name, std::ios::binary) << bytes;
  return (path / name).string();
}

} // namespace aqwake::test
