#include "checks.hpp"
#include "input/deck/density.hpp"
#include "input/density/load_density.hpp"
#include "input/module.hpp"
#include "input/schema/schema.hpp"
#include "input/tables/profile_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace aqwake::input {
namespace {

std::string density_text(double value) { return describe_quantity(value, Dimension::density); }

/// `reached` is the largest density of the profile of that key.
void check_magnitude(const DensityKeys& keys, const std::string& key, double reached,
                     Config& config) {
  if (!std::isfinite(reached) || reached > 1e40)
    throw config.error(key, "the density is too large; check its exponent and unit");
  if (reached > 1e28) {
    config.doubt_unit(key, fmt::format("the density reaches {}, as in a solid; did you mean m^-3?",
                                       density_text(reached)));
  }
  const auto has = [&](const char* unit) {
    return keys.density_formula.find(unit) != std::string::npos;
  };
  if (!keys.density_formula.empty() && reached > 0 && reached < usual_least_density && !has("m^") &&
      !has("m-3") && !has("n0")) {
    config.doubt_unit(key, fmt::format("a formula gives m^-3, so this one reaches only {}; write a "
                                       "density in it like 1e17 cm^-3",
                                       density_text(reached)));
  }
}

} // namespace

void make_square(int& per_cell, const std::string& key, Config& config) {
  const auto side = static_cast<int>(std::lround(std::sqrt(per_cell)));
  if (side * side != per_cell) {
    config.warn(key, fmt::format("in 3D the jets of a cell form a square, so there are {}; one is "
                                 "usually enough, and the time grows with them",
                                 side * side));
  }
  per_cell = side * side;
}

void complete_plasma(Config& config) {
  auto& plasma = config.plasma;
  load_density(plasma, "plasma", config);
  const auto admixtures = admixtures_of(config);
  for (const Admixture& admixture : admixtures)
    require_finite(admixture.profile, admixture.table, admixture.key(), config);
  fit_run_to_profiles(config);

  const Density density(config, admixtures);
  const std::string key = "plasma." + plasma.profile_key();
  check_magnitude(plasma, key, density.maximum(), config);
  bool empty = density.maximum() == 0;
  for (std::size_t k = 0; k < admixtures.size(); ++k) {
    if (admixtures[k].profile.given()) {
      check_magnitude(admixtures[k].profile, admixtures[k].key(), density.most_admixed(k), config);
      empty = false;
    }
  }
  if (empty && (!config.origins.given(key) || !plasma.density_formula.empty())) {
    config.warn(key,
                "the deck has no plasma, so the run is in vacuum; set density = 0 to confirm that");
  }
}

} // namespace aqwake::input
