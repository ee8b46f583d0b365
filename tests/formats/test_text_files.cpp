#include "fixtures.hpp"
#include "io/files/csv_writer.hpp"
#include "support/catch.hpp"

#include <cmath>
#include <cstdlib>
#include <fstream>

using namespace aqwake::io;
using namespace aqwake::io::test;
using Catch::Matchers::ContainsSubstring;
using Names = std::vector<std::string>;

TEST_CASE("a file is replaced whole or not at all") {
  const Folder folder;
  write_file(folder / "a.h5", "old", Durability::power_loss);
  {
    const AtomicFile abandoned(folder / "a.h5");
    std::ofstream(abandoned.temporary_path()) << "half";
    CHECK(abandoned.temporary_path().extension() != ".h5");
  }
  CHECK_THROWS_AS((FullDisk(10), write_file(folder / "a.h5", std::string(99, 'x'))),
                  aqwake::RunError);
  CHECK_THROWS_AS(write_file(folder / "a.h5/below", ""), aqwake::RunError);
  CHECK(contents(folder / "a.h5") == "old");
  CHECK(folder.names() == Names{"a.h5"});
}

TEST_CASE("only a killed run's leftovers are removed") {
  const Folder folder;
  const AtomicFile killed(folder / "deep/data.h5");
  std::ofstream(killed.temporary_path()) << "half";
  write_file(folder / ".notes.tmp", "the user's");
  CHECK(remove_unfinished_files(folder.path()) == 1);
  CHECK(remove_unfinished_files(folder / "missing") == 0);
  CHECK(folder.names() == Names{".notes.tmp", "deep"});
}

TEST_CASE("numbers read back exactly, and positions are plain decimals") {
  std::mt19937 random(1);
  for (int i = 0; i < 2000; ++i) {
    const double value = std::ldexp(static_cast<double>(random()) - 2e9, i - 1040);
    REQUIRE(std::strtod(format_number(value).c_str(), nullptr) == value);
  }
  CHECK(format_number(1e6) == "1000000");
  CHECK(format_number(0.1) == "0.1");
  CHECK(position_label(-0.0) == "s0");
  CHECK(position_label(12.5e-6) == "s12.5");
  CHECK(position_label(0.05) == "s50000");
  CHECK(position_label(0.1e-6 + 0.2e-6) == "s0.3");
  CHECK(position_label(-1e-11) == "s-0.00001");
  CHECK(position_label(1e3) == "s1000000000");
}

TEST_CASE("a table resumes at a row or a size, past quoted line ends and half a row") {
  const Folder folder;
  const auto path = folder / "t.csv";
  const Names columns{"s", "a,b"};
  std::uint64_t size = 0;
  {
    CsvWriter table(path, columns);
    table.append({{"a,b", "say \"hi\"\n"}, {"s", 1.0}});
    table.append({{"s", 2.5}});
    size = table.size_bytes();
    table.append_values({3, 4});
  }
  std::ofstream(path, std::ios::app) << "5,6";
  const std::string before = contents(path);
  CHECK_THAT(refusal([&] { CsvWriter::resume_at_row(path, columns, 4); }),
             ContainsSubstring("no longer holds"));
  CHECK_THAT(refusal([&] { CsvWriter::resume_at_size(path, columns, size - 1); }),
             ContainsSubstring("no longer holds"));
  CHECK_THAT(refusal([&] { CsvWriter::resume_at_row(path, {"s"}, 1); }),
             ContainsSubstring("columns"));
  CHECK(contents(path) == before);

  auto table = GENERATE(true, false) ? CsvWriter::resume_at_size(path, columns, size)
                                     : CsvWriter::resume_at_row(path, columns, 2);
  table.append_values({7, 8});
  CHECK(table.row_count() == 3);
  CHECK(contents(path) == "s,\"a,b\"\n1,\"say \"\"hi\"\"\n\"\n2.5,\n7,8\n");
}

TEST_CASE("a full disk leaves a table with whole rows") {
  const Folder folder;
  CsvWriter table(folder / "t.csv", {"s"});
  table.append_values({1});
  CHECK_THROWS_AS((FullDisk(6), table.append_values({12345})), aqwake::RunError);
  CHECK(contents(folder / "t.csv") == "s\n1\n");
}

TEST_CASE("short columns end in empty cells") {
  const Folder folder;
  write_csv(folder / "t.csv", {{"xi", {0, -1}}, {"s0", {0.5}}});
  CHECK(contents(folder / "t.csv") == "xi,s0\n0,0.5\n-1,\n");
}
