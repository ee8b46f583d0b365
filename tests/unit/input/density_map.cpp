#include "fixtures.hpp"
#include "input/density/map_table.hpp"
#include "input/density/smoothing.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

using namespace aqwake::input;

namespace {

double uniform(std::mt19937& random) { return std::uniform_real_distribution<double>()(random); }

std::vector<double> uneven_nodes(std::mt19937& random, double first) {
  std::vector<double> nodes{first};
  for (auto count = 2 + random() % 6; count > 0; --count)
    nodes.push_back(nodes.back() + 0.1 + uniform(random));
  return nodes;
}

double integral(const Profile& profile) {
  double sum = 0;
  for (std::size_t k = 1; k < profile.size(); ++k)
    sum += (profile[k].position - profile[k - 1].position) *
           (profile[k].value + profile[k - 1].value) / 2;
  return sum;
}

double bilinear(double s, double x) { return (2 + s) * (9 + x); }

/// With its rows in random order.
std::string table_of(const std::vector<double>& s, const std::vector<double>& x,
                     std::mt19937& random) {
  std::vector<std::string> rows;
  for (const double along : s) {
    for (const double across : x) {
      std::ostringstream row;
      row.precision(17);
      row << across << ',' << bilinear(along, across) << ',' << along << '\n';
      rows.push_back(row.str());
    }
  }
  std::shuffle(rows.begin(), rows.end(), random);
  std::string text = "x_m,density_m3,z_m\n";
  for (const std::string& row : rows)
    text += row;
  return text;
}

std::optional<DensityMap> map_of(const std::string& text) {
  std::vector<std::string> doubts;
  return map_in(Table::from_string(text, "map.csv"), {}, {}, doubts);
}

} // namespace

TEST_CASE("A map on any grid is exact for a bilinear density, and constant outside") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const auto s = uneven_nodes(random, -1), x = uneven_nodes(random, -2);
    const DensityMap map = map_of(table_of(s, x, random)).value();
    const double at_s = 10 * uniform(random) - 2, at_x = 10 * uniform(random) - 3;
    CHECK(map(at_s, at_x) == Approx(bilinear(std::clamp(at_s, s.front(), s.back()),
                                             std::clamp(at_x, x.front(), x.back()))));
  }
}

TEST_CASE("A damaged map is refused by name, or is whole") {
  std::mt19937 random(2);
  const std::string letters = "0159,-.e\n x";
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const auto s = uneven_nodes(random, 0), x = uneven_nodes(random, 0);
    std::string text = table_of(s, x, random);
    const std::size_t place = random() % text.size(), length = random() % 3;
    text.replace(place, length, 1, letters[random() % letters.size()]);
    try {
      if (const auto map = map_of(text))
        CHECK(map->values.size() == map->s.size() * map->x.size() * map->y.size());
    } catch (const aqwake::InputError& error) {
      CHECK(std::string(error.what()).find("map.csv") != std::string::npos);
      ++refused;
    }
  }
  CHECK(refused > 100);
}

TEST_CASE("Smoothing keeps a profile's integral, and stays within its values") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 200; ++trial) {
    Profile profile;
    for (const double position : uneven_nodes(random, 0))
      profile.push_back({position, 0.1 + 0.9 * uniform(random)});
    profile.front().value *= trial % 2;
    profile.back().value *= trial % 3 == 0 ? 0 : 1;
    const Profile smooth = smoothed(profile, 0.01 + 0.3 * uniform(random));
    CHECK(integral(smooth) == Approx(integral(profile)).epsilon(1e-3));
    CHECK(std::all_of(smooth.begin(), smooth.end(),
                      [](const Point& point) { return point.value >= 0 && point.value <= 1; }));
  }
}
