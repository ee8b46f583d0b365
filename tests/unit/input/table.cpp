#include "input/tables/table.hpp"
#include "fixtures.hpp"

using namespace aqwake::input;
using namespace aqwake::input::test;

namespace {

using Column = std::vector<double>;

std::string utf16(const std::string& latin1, bool little, bool mark) {
  std::string bytes = !mark ? "" : little ? "\xff\xfe" : "\xfe\xff";
  for (const char c : latin1)
    bytes += little ? std::string{c, 0} : std::string{0, c};
  return bytes;
}

std::string table_refusal(const std::string& text) {
  return refusal_of([&] { Table::from_string(text, "t.csv").values(0, Dimension::length); });
}

} // namespace

TEST_CASE("tables as people save them read like the clean one") {
  const std::string latin1 = "s (\xb5m)\tdensity (cm-3)\r\n0.5\t1.75e17\r\n1250\t2.5e17\r\n";
  const std::vector<std::string> forms{
      "s_um,density_cm3\n0.5,1.75e17\n1250,2.5e17",
      "\ufeffs [µm],density [cm⁻³]\r\n0.5,1.75e17\r\n1250,2.5e17\r\n",
      "s_um,density_cm3\r0.5,1.75e17\r1250,2.5e17\r",
      latin1,
      utf16(latin1, true, true),
      utf16(latin1, false, true),
      utf16(latin1, true, false),
      "sep=;\nShot 12, 2024;\n;\ns_um;density_cm3\n0,5;1,75E+17\n;\n1.250,0;2,5E+17\n\nThe end\n",
      "s_um,density_cm3\n\"0,5\",\"1,75e17\"\n\"1250\",\"2,5e17\"\n",
      "s_um,density_cm3\n0.5,1.75e17\n\"1,250\",2.5e17\n",
      "Density profile\n# s_um density_cm3\n  0,5   1,75e17\n\n 1250  2,5e17 # plateau\n",
      "s (um)  density (1e17 cm^-3)\n0.5  1.75\n1250  2.5\n",
      "s,density\num,cm^-3\n0.5,1.75e17\n1250,2.5e17\n",
      "S Um,Density Cm3\n-,\n0.5,1.75e17\n1250,2.5e17\n",
      "S/MM, DENSITY_CM3,\n0.0005, 1.75D+17,\n1.25, 2.5D+17,\n",
      ",density_cm3,note,s_um\n0,1.75e17,\"foot, rough\",0.5\n1,2.5e17,,1250\n",
      "s_um,density_cm3\n0.5,1.75e17\ns_um,density_cm3\n1250,2.5e17\n",
      "| s_um | density_cm3 |\n|---|---|\n| 0.5 | 1.75e17 |\n| 1250 | 2.5e17 |\n"};
  for (const auto& form : forms) {
    INFO(form);
    const auto table = Table::from_string(form, "t.csv");
    CHECK(table.values(table.find({"s"}).value(), Dimension::length) == Column{0.5e-6, 1250e-6});
    CHECK(table.values(table.find({"density"}).value(), Dimension::density) ==
          Column{1.75e23, 2.5e23});
  }
}

TEST_CASE("columns are found by their whole name") {
  const auto table =
      Table::from_string("xi_um,x_prime,X (mm),p_x [MeV/c],n_e,pz_mc\n1,2,3,4,5,6\n", "t");
  CHECK(table.find({"x"}) == 2U);
  CHECK(table.find({"px"}) == 3U);
  CHECK(table.unit(3) == "MeV/c");
  CHECK(table.unit(4).empty());
  CHECK(table.unit(5) == "mc");
  CHECK_FALSE(table.find({"y"}));
}

TEST_CASE("a bad row is refused with its line, never skipped") {
  check_says(table_refusal("s,n\n0,1\n1,abc\n2,3\n"), {"t.csv:3", "abc"});
  check_says(table_refusal("s,n\n0,\n1,2\n2,3\n"), {"t.csv:2", "empty"});
  check_says(table_refusal("0,1e17x\n1,2\n2,3\n"), {"t.csv:1"});
  check_says(table_refusal("s,n\n0,1\n1,2\nNaN,NaN\n"), {"t.csv:4"});
  check_says(table_refusal("s,n\n0,1\n#N/A,2\n2,3\n"), {"t.csv:3"});
  check_says(table_refusal("s,n\n0,1\n1,2\n2\n"), {"t.csv:4"});
  check_says(table_refusal("s,n\n0,1\n1,5,2\n2,3\n"), {"t.csv:3", "decimal comma"});
  check_says(table_refusal("s_um,n_cm3\n0,5,1,5\n1,5,2,5\n"), {"t.csv:1", "semicolons"});
  check_says(table_refusal("s\tn\n0\t1\n1,500\t2\n"), {"t.csv:3", "1.5", "1500"});
  check_says(table_refusal("s [umm],n\n0,1\n"), {"umm", "did you mean"});
  check_says(table_refusal(""), {"no rows"});
  check_says(table_refusal("PK\x03\x04 sheet"), {"save it as CSV"});
}

TEST_CASE("random tables survive every separator and decimal mark") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    const char separator = ",;\t "[random() % 4];
    const bool comma = separator != ',' && random() % 2 == 0;
    std::vector<Column> columns(2 + random() % 4);
    std::string text = random() % 2 ? "A title\n\n" : "";
    for (auto rows = 1 + random() % 20; rows > 0; --rows) {
      for (auto& column : columns) {
        auto cell = std::to_string(std::uniform_real_distribution<double>(-2000, 2000)(random));
        column.push_back(std::stod(cell));
        if (comma)
          cell[cell.find('.')] = ',';
        text += cell + (&column == &columns.back() ? '\n' : separator);
      }
    }
    INFO(text);
    const auto table = Table::from_string(text, "t");
    REQUIRE(table.columns() == columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i)
      REQUIRE(table.numbers(i) == columns[i]);
  }
}

TEST_CASE("a damaged table is rectangular and finite, or refused by name") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 3000; ++trial) {
    const auto text = damaged("Title\n\"s (um)\";n_cm3\n0,5;1e17\n2;\"3\"\n4;5\n", random);
    INFO(text);
    try {
      const auto table = Table::from_string(text, "t.csv");
      for (std::size_t i = 0; i < table.columns(); ++i) {
        REQUIRE(table.numbers(i).size() == table.rows());
        for (const double value : table.numbers(i))
          REQUIRE(std::isfinite(value));
      }
    } catch (const aqwake::InputError& error) {
      check_says(error.what(), {"t.csv"});
    }
  }
}
