// A text table, alone and as each kind of profile or map. An accepted one is rectangular and
// finite.
#include "input/tables/table.hpp"
#include "fuzzing.hpp"
#include "input/density/map_table.hpp"
#include "input/tables/profile.hpp"

#include <algorithm>
#include <cmath>

using namespace aqwake::fuzz;
using namespace aqwake::input;

namespace {

constexpr const char* file = "table.csv";
constexpr double reference_density = 1e23;

void check_column(const Table& table, const std::vector<double>& values) {
  require(values.size() == table.rows(), "a table is rectangular");
  require(std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); }),
          "a table is finite");
}

void check_profile(ProfileKind kind) {
  Config config;
  const Profile profile = read_profile(file, kind, "file", config, reference_density);
  require(std::is_sorted(profile.begin(), profile.end(),
                         [](Point a, Point b) { return a.position < b.position; }),
          "a profile rises");
}

void check_map(const Table& table) {
  std::vector<std::string> doubts;
  if (const auto map = map_in(table, reference_density, reference_density, doubts)) {
    require(map->values.size() == map->s.size() * map->x.size() * map->y.size(),
            "a map fills its grid");
    for (const auto* nodes : {&map->s, &map->x, &map->y})
      require(std::is_sorted(nodes->begin(), nodes->end()), "a map's nodes rise");
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::optional<Table> table;
  require_named(refusal_of([&] { table = Table::from_string(as_text(data, size), file); }), file);
  if (!table)
    return 0;
  require(table->rows() > 0, "a table has a row");
  for (std::size_t column = 0; column < table->columns(); ++column) {
    check_column(*table, table->numbers(column));
    const auto convert = [&] {
      check_column(*table, table->values(column, Dimension::length, reference_density));
    };
    require_named(refusal_of(convert), file);
  }
  require_named(refusal_of([&] { check_map(*table); }), file);
  save(file, as_text(data, size));
  for (const auto kind : {ProfileKind::density, ProfileKind::radial, ProfileKind::current})
    require_named(refusal_of([&] { check_profile(kind); }), file);
  return 0;
}
