#include "fixtures.hpp"
#include "io/hdf5/checkpoint_file.hpp"
#include "support/catch.hpp"

#include <algorithm>
#include <numeric>

using namespace aqwake::io;
using namespace aqwake::io::test;
using Catch::Matchers::ContainsSubstring;

namespace {

template <class T>
std::vector<T> ramp(std::size_t size) {
  std::vector<T> values(size);
  std::iota(values.begin(), values.end(), T{1});
  return values;
}

void write_example(const fs::path& path, std::size_t size) {
  CheckpointWriter writer(path);
  writer.write("beam/driver/x", ramp<double>(size));
  writer.write("empty", std::vector<float>{});
  writer.write_scalar<std::int64_t>("step", -7);
  writer.write_text("deck", std::string("µ\0m", 4));
  writer.finish(Durability::process_kill);
}

bool holds_example(const fs::path& path, std::size_t size) {
  const CheckpointReader reader(path);
  return reader.read<double>("beam/driver/x") == ramp<double>(size) &&
         reader.read<float>("empty").empty() && reader.read_scalar<std::int64_t>("step") == -7 &&
         reader.read_text("deck") == std::string("µ\0m", 4);
}

} // namespace

TEST_CASE("a checkpoint is written and read in pieces of any order") {
  const Folder folder;
  constexpr std::size_t piece = 7001, pieces = 90;
  const auto history = ramp<float>(piece * pieces);
  auto order = ramp<std::size_t>(pieces);
  std::shuffle(order.begin(), order.end(), std::mt19937(2));
  CheckpointWriter writer(folder / "c");
  writer.declare<float>("history", history.size());
  for (const std::size_t i : order)
    writer.write_piece("history", (i - 1) * piece, &history[(i - 1) * piece], piece);
  CHECK_FALSE(fs::exists(folder / "c"));
  writer.finish();

  const CheckpointReader reader(folder / "c");
  CHECK((reader.read<float>("history") == history));
  std::vector<float> part(3);
  reader.read_piece("history", 65535, part.data(), 3);
  CHECK(part == std::vector<float>{65536, 65537, 65538});
  CHECK(reader.contains("history"));
  CHECK_FALSE(reader.contains("beam/none/x"));
  CHECK_THAT(refusal([&] { reader.read<double>("history"); }), ContainsSubstring("another type"));
  CHECK_THAT(refusal([&] { reader.size("none"); }), ContainsSubstring("no array none"));
  CHECK_THAT(refusal([&] { reader.read_piece("history", history.size(), part.data(), 1); }),
             ContainsSubstring("shorter"));
}

TEST_CASE("a failed checkpoint leaves the previous one") {
  const Folder folder;
  write_example(folder / "c", 10);
  for (const std::size_t room : {0, 100, 1000, 300'000, 1'040'000})
    CHECK_THROWS_WITH((FullDisk(room), write_example(folder / "c", 131'072)),
                      ContainsSubstring("disk space"));
  {
    CheckpointWriter unfilled(folder / "c");
    unfilled.declare<double>("x", 2);
    CHECK_THROWS_AS(unfilled.finish(), aqwake::RunError);
  }
  CHECK(holds_example(folder / "c", 10));
  CHECK(folder.names().size() == 1);
}

TEST_CASE("foreign and newer checkpoints are refused") {
  const Folder folder;
  CHECK_THAT(refusal([] { CheckpointReader{data_file("beam_waket.h5")}; }),
             ContainsSubstring("not an aqwake checkpoint"));
  hdf5::set_attribute(hdf5::create_file(folder / "c"), "aqwake_checkpoint_version", 2.0);
  CHECK_THAT(refusal([&] { CheckpointReader{folder / "c"}; }), ContainsSubstring("version 2"));
}

TEST_CASE("a damaged checkpoint is refused, never misread") {
  const Folder folder;
  const std::size_t size = GENERATE(300, 8000);
  write_example(folder / "c", size);
  const std::string whole = contents(folder / "c");
  int refused = 0;
  const auto refused_or_right = [&](const std::string& bytes) {
    write_file(folder / "c", bytes);
    bool right = true;
    refused += refusal([&] { right = holds_example(folder / "c", size); }) != "accepted";
    return right;
  };
  std::mt19937 random(3);
  for (int trial = 0; trial < 400; ++trial)
    REQUIRE(refused_or_right(mutated(whole, 5000, random)));
  for (std::size_t block = 0; block < whole.size(); block += 512) {
    const std::size_t length = std::min<std::size_t>(4096, whole.size() - block);
    REQUIRE(refused_or_right(std::string(whole).replace(block, length, length, '\0')));
  }
  CHECK(refused > 200);
}
