// The options of each tracker's format that no package at hand writes. tests/exchange has the rest.

#include "fixtures.hpp"

#include "exchange/import/beam_file.hpp"
#include "exchange/import/containers/binary_number.hpp"
#include "exchange/import/containers/npz.hpp"
#include "io/files/atomic_file.hpp"
#include "support/catch.hpp"

#include <cstring>

namespace aqwake::io::test {
namespace {

using Catch::Matchers::ContainsSubstring;
using constants::elementary_charge, constants::speed_of_light;
constexpr double mc = constants::electron_mass * speed_of_light;

using Reader = BeamData (*)(const fs::path&, const BeamFileOptions&);

BeamData read(Reader reader, const std::string& bytes, std::optional<std::int64_t> page = {}) {
  const Folder folder;
  write_file(folder / "beam", bytes);
  return reader(folder / "beam", {"", page});
}

BeamData read_npz(const fs::path& path, const BeamFileOptions& options) {
  return read_npz_beam(path, options, {});
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// Every sample holds 1 pC at ξ = 0 and 1 pC 3 µm behind it, with p/mc = 2000 and p_x/mc = ±2.
void check_pair(const BeamData& beam, double tolerance = 1e-6) {
  REQUIRE(beam.size() == 2);
  CHECK((beam.xi(0) - beam.xi(1)) * 1e6 == Approx(3).epsilon(tolerance));
  for (const std::size_t i : {0, 1}) {
    CHECK(beam.x[i] * 1e6 == Approx(i == 0 ? 1 : -1).epsilon(tolerance));
    CHECK(beam.px[i] / mc == Approx(i == 0 ? 2 : -2).epsilon(tolerance));
    CHECK(beam.pz[i] / mc == Approx(2000).epsilon(tolerance));
    CHECK(beam.weighting[i] * beam.charge[i] * 1e12 == Approx(-1).epsilon(tolerance));
  }
}

const std::string sdds_header = R"(SDDS1
! a comment
&parameter name=Charge, units=pC,
   type=double, fixed_value=2, &end
&column name=x, units=m, type=double &end
&column name=xp, type=double &end
&column name=y, type=double &end  &column name=yp, type=double &end
&column name=t, units="fs", type=double &end
&column name=p, units="m$be$nc", type=double &end
)";
const std::string sdds_rows = "1e-6 1e-3 0 0 0 2000.001\n-1e-6 -1e-3 0 0 10.006923 2000.001\n";
const std::string sdds_text = sdds_header + "&data mode=ascii &end\n2\n" + sdds_rows;

std::string sdds_binary(std::int32_t claimed) {
  const std::array<double, 12> values{1e-6,  1e-3,  0, 0, 0,         2000.001,
                                      -1e-6, -1e-3, 0, 0, 10.006923, 2000.001};
  std::string page(sizeof claimed + sizeof values, '\0');
  std::memcpy(page.data(), &claimed, sizeof claimed);
  std::memcpy(page.data() + sizeof claimed, values.data(), sizeof values);
  return sdds_header + "&data mode=binary, endian=" + (host_is_big_endian ? "big" : "little") +
         " &end\n" + page;
}

/// The reference particle has charge, the clocks tell the time of emission, and one is lost.
const std::string astra_text = R"(
  1.0000E-06  1.0000-101  5.0000E+00  1.021998E+06  0.0000E+00  1.021998E+09  1.6678E+01 -1.0000E-03   1   5
 -1.0000E-06  0.0000E+00 -3.0000E-06 -1.021998E+06  0.0000E+00  0.000000E+00  2.0000E-03 -1.0000E-03   1   3
  1.0000E-02  0.0000E+00 -4.0000E+00  0.000000E+00  0.0000E+00 -1.000000E+09 -2.0000E-03 -1.0000E-03   1 -15
)";

/// As gdf2a prints it with four digits: an instant, and then a screen.
const std::string gpt_text = R"(@logo B&M-General Particle Tracer

time  1.000e-09
          x          y          z          G         Bx         By         Bz          m          q     nmacro         ID
  1.000e-06  0.000e+00  0.000e+00  2.000e+03  1.000e-03  0.000e+00  1.000e+00  9.109e-31 -1.602e-19  6.242e+06  1.000e+00
 -1.000e-06  0.000e+00 -3.000e-06  2.000e+03 -1.000e-03  0.000e+00  1.000e+00  9.109e-31 -1.602e-19  6.242e+06  2.000e+00

position  5.000e-01
          x          y          z          G         Bx         By         Bz          t     nmacro
  1.000e-06  0.000e+00  5.000e-01  2.000e+03  1.000e-03  0.000e+00  1.000e+00  0.000e+00  6.242e+06
 -1.000e-06  0.000e+00  5.000e-01  2.000e+03 -1.000e-03  0.000e+00  1.000e+00  1.001e-14  6.242e+06

cputime  1.500e+00
)";

std::string ocelot_bytes() {
  return npz_bytes({{"rparticles", {{6, 2}, {1e-6, -1e-6, 1e-3, -1e-3, 0, 0, 0, 0, 0, 3e-6, 0, 0}}},
                    {"q_array", {{2}, {1e-12, 1e-12}}},
                    {"E", {{}, {1.0219985}}}});
}

} // namespace

TEST_CASE("SDDS text is read with or without counts, and with rows over several lines") {
  check_pair(read(read_elegant_beam, sdds_text));
  const std::string uncounted = sdds_header + "&data mode=ascii, no_row_counts=1,\n" +
                                "additional_header_lines=1 &end\nskipped\n";
  const std::string pages = uncounted + "0 0 0 0 0 5\n\n! page 2\n" + sdds_rows;
  check_pair(read(read_elegant_beam, pages));
  CHECK(read(read_elegant_beam, pages, 1).size() == 1);
  CHECK_THAT(refusal([&] { read(read_elegant_beam, pages, 3); }), ContainsSubstring("from 1 to 2"));
  check_pair(
      read(read_elegant_beam,
           replaced(replaced(sdds_text, "ascii", "ascii, lines_per_row=2"), " 10.00", "\n10.00")));
}

TEST_CASE("an SDDS file whose rows do not fit its header or count is refused") {
  const auto refusal_of = [](const std::string& bytes) {
    return refusal([&] { read(read_elegant_beam, bytes); });
  };
  CHECK_THAT(refusal_of(replaced(sdds_text, "\n2\n", "\n3\n")), ContainsSubstring("ends before"));
  CHECK_THAT(refusal_of(replaced(sdds_text, "\n2\n", "\n1\n")), ContainsSubstring("beam:13"));
  CHECK_THAT(refusal_of(replaced(sdds_text, "0 0 0 2000", "0 0 2000")),
             ContainsSubstring("p is missing"));
  CHECK_THAT(refusal_of(replaced(sdds_text, "name=t,", "name=s,")),
             ContainsSubstring("columns t; it has"));
  CHECK_THAT(refusal_of(replaced(sdds_text, "\"fs\"", "m")), ContainsSubstring("no unit of time"));
  check_pair(read(read_elegant_beam, sdds_binary(2)));
  CHECK_THAT(refusal_of(sdds_binary(100)), ContainsSubstring("cut short"));
  check_pair(
      read(read_elegant_beam, replaced(sdds_binary(100), "! a comment", "!# fixed-rowcount")));
}

TEST_CASE("ASTRA's reference particle counts, and its clocks and lost particles do not") {
  const BeamData beam = read(read_astra_beam, astra_text);
  check_pair(beam);
  CHECK(beam.xi(0) == Approx(5 - speed_of_light * 16.678e-9));
  CHECK_THAT(beam.warnings.at(0), ContainsSubstring("1 particles are left out"));
  const auto absolute = replaced(astra_text, "0.000000E+00  2.0", "1.021998E+09  2.0");
  CHECK_THAT(read(read_astra_beam, absolute).warnings.back(), ContainsSubstring("first row"));
}

TEST_CASE("GPT's instants and screens are read, with the energy from G") {
  const BeamData instant = read(read_gpt_beam, gpt_text, 1), screen = read(read_gpt_beam, gpt_text);
  check_pair(instant, 5e-4);
  CHECK(instant.charge[0] == -elementary_charge);
  CHECK(instant.xi(0) == Approx(-speed_of_light * 1e-9));
  CHECK(instant.warnings.empty());
  check_pair(screen, 5e-4);
  CHECK(screen.xi(0) == Approx(0.5));
  CHECK_THAT(screen.warnings.at(0), ContainsSubstring("2 blocks"));
  CHECK(screen.warnings.size() == 1);
  const auto unnamed = replaced(gpt_text, "Bz          t", "vz          t");
  CHECK_THAT(read(read_gpt_beam, unnamed).warnings.at(0), ContainsSubstring("line 10 are not"));
  CHECK_THAT(refusal([] { read(read_gpt_beam, "x y z Bx By Bz\n0 0 0 0 0 0.99999\n"); }),
             ContainsSubstring("column G"));
  CHECK_THAT(refusal([] { read(read_gpt_beam, replaced(gpt_text, "1.001e-14", "oops")); }),
             ContainsSubstring("beam:11"));
}

TEST_CASE("binary numbers of every width are decoded") {
  CHECK(NumberType{'i', 2, true}.decode("\xff\xfe") == -2);
  CHECK(NumberType{'u', 2, false}.decode("\xff\xfe") == 0xfeff);
  CHECK(NumberType{'f', 4, true}.decode("\xbf\xc0\0\0") == -1.5);
  CHECK(NumberType{'f', 16, false}.decode("\0\0\0\0\0\0\0\xc0\0\xc0\0\0\0\0\0\0") == -3);
}

TEST_CASE("a changed byte in an archive fails its checksum") {
  std::string bytes = ocelot_bytes();
  check_pair(read(read_npz, bytes));
  bytes[bytes.find("NUMPY") + 130] ^= 1;
  CHECK_THAT(refusal([&] { read(read_npz, bytes); }), ContainsSubstring("CRC"));
}

TEST_CASE("a tracker's mutated file is refused or finite") {
  std::mt19937 random(11);
  for (const auto& sample : {std::pair<Reader, std::string>{read_elegant_beam, sdds_text},
                             {read_elegant_beam, sdds_binary(2)},
                             {read_astra_beam, astra_text},
                             {read_gpt_beam, gpt_text},
                             {read_npz, ocelot_bytes()}}) {
    int refused = 0;
    for (int trial = 0; trial < 200; ++trial)
      refused +=
          "accepted" != refusal([&] {
            const auto beam =
                read(sample.first, mutated(sample.second, sample.second.size(), random));
            for (std::size_t i = 0; i < beam.size(); ++i)
              REQUIRE(std::isfinite(beam.x[i] + beam.xi(i) + beam.gamma(i) + beam.weighting[i]));
          });
    CHECK(refused > 20);
  }
}

} // namespace aqwake::io::test
