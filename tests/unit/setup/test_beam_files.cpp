#include "decks.hpp"

#include "io/openpmd/openpmd_writer.hpp"

#include <cmath>

namespace aqwake::test {
namespace {

const std::string file_deck = R"(
propagation = {end = "1 mm", ds = "0.1 mm"}
plasma.density = "1e17 cm^-3"
)";

setup::Setup from_file(const std::string& path, Overrides overrides = {}) {
  overrides.push_back("beam.b.file=" + path);
  return set_up(file_deck, overrides);
}

} // namespace

TEST_CASE("Wake-T's beam loads with its charge, energy, sizes and emittance") {
  const std::string path = AQWAKE_TEST_DATA "/beam_waket.h5";
  const auto setup = from_file(path);
  const Bunch beam(setup);
  CHECK(beam.charge() == near(-100e-12, 1e-5));
  CHECK(beam.mean(lorentz) * 0.51099895 == near(1000, 1e-5));
  CHECK(beam.mean(xi) == near(-135e-6, 1e-5));
  CHECK(beam.rms(xi) == near(2.9984e-6, 1e-4));
  CHECK(beam.rms(x) == near(1e-6, 1e-4));
  CHECK(beam.emittance(y, uy) == near(2e-6, 1e-4));
  CHECK_FALSE(warns(setup, ""));
  CHECK_FALSE(setup.problem.model.out_of_plane);

  CHECK(Bunch(from_file(path, {"beam.b.xi=-60 um"})).mean(xi) == near(-60e-6));
  CHECK(Bunch(from_file(path, {"beam.b.xi_shift=35 um"})).mean(xi) == near(-100e-6, 1e-5));
  CHECK(Bunch(from_file(path, {"beam.b.xi_min=-135 um"})).charge() == near(-50e-12, 0.01));
  CHECK(refused(file_deck, {"beam.b.file=" + path, "beam.b.xi_shift=1 m"}, {"whole beam"}));

  const auto frozen = from_file(path, {"beam.b.rigid=true"}).problem;
  const state::RigidCurrent& rigid = frozen.beams[0].rigid.value();
  double current = 0;
  for (std::size_t i = 0; i < rigid.jz.size(); ++i) {
    current += rigid.jz[i] * frozen.grid.volume()[rigid.first_node + i % rigid.nodes];
  }
  CHECK(current * frozen.grid.dzeta() * frozen.units.charge == near(beam.charge()));
}

TEST_CASE("Our own output gives the same beam") {
  const Bunch written(set_up(stage_deck), 1);
  const double mc = constants::electron_mass * constants::speed_of_light;
  io::ParticleBlock block;
  for (const auto& p : written.particles) {
    block.x.push_back(p.x);
    block.y.push_back(p.y);
    block.xi.push_back(p.xi);
    block.px.push_back(p.ux * mc);
    block.py.push_back(p.uy * mc);
    block.pz.push_back(p.uz * mc);
    block.weighting.push_back(-p.charge / constants::elementary_charge);
    block.id.push_back(7 * block.id.size());
  }
  const Scratch folder;
  io::OpenPmdWriter writer(folder.path, {3, 2.5, 1e-3});
  writer.append_particles(
      writer.add_species({"w", -constants::elementary_charge, constants::electron_mass}), block);
  writer.finish();

  const auto setup = from_file(io::iteration_path(folder.path, 3).string());
  const Bunch read(setup);
  CHECK(read.charge() == near(written.charge()));
  CHECK(read.mean(xi) == near(written.mean(xi)));
  CHECK(read.rms(xi) == near(written.rms(xi)));
  CHECK(read.emittance(x, ux) == near(written.emittance(x, ux)));
  CHECK(setup.problem.beams[0].ids == block.id);
}

TEST_CASE("Tables in any of their conventions give the same beam") {
  const std::string table = GENERATE(
      "x_um,y_um,xi_um,ux,uy,uz,charge_pC\n1,0,-49,2,0,2000,10\n-1,0,-51,-2,0,2000,30\n",
      "\xEF\xBB\xBFx (mm);z (mm);px (MeV/c);pz (MeV/c);q (nC)\r\n"
      "0,001;-0,049;1,0219979;1021,9979;-0,01\r\n-0,001;-0,051;-1,0219979;1021,9979;-0,03\r\n",
      "x[um] t[fs] xp[mrad] gamma weight\n"
      "1 163.44641 1 2000.00125 62415091\n-1 170.11769 -1 2000.00125 187245272\n",
      "x_um,z_um,x_prime,kinetic_energy_MeV,weight,charge\n"
      "1,-49,1e-3,1021.48754,62415091,-1.602176634e-19\n"
      "-1,-51,-1e-3,1021.48754,187245272,-1.602176634e-19\n");
  INFO(table);
  const Scratch folder;
  const Bunch beam(from_file(folder.write("beam.csv", table)));
  CHECK(beam.charge() == near(-40e-12, 1e-7));
  CHECK(beam.mean(xi) == near(-50.5e-6, 1e-7));
  CHECK(beam.mean(x) == near(-0.5e-6, 1e-7));
  CHECK(beam.mean(ux) == near(-1, 1e-7));
  CHECK(beam.mean(uz) == near(2000, 1e-7));
}

TEST_CASE("A file that mixes kinds of particle gives a beam of each") {
  const Scratch folder;
  const auto setup = from_file(folder.write("beam.csv", R"(x_um,xi_um,uz,weight,charge,mass
1,-50,400,1e6,1.602176634e-19,1.67262192369e-27
1,-50,2000,1e6,-1.602176634e-19,9.1093837015e-31
2,-51,2000,1e6,-3.204353268e-19,1.8218767403e-30
)"));
  REQUIRE(setup.problem.beams.size() == 2);
  CHECK(Bunch(setup, 0).charge() == near(-3e6 * constants::elementary_charge));
  CHECK(setup.problem.beams[0].mass == near(1));
  CHECK(setup.problem.beams[1].mass == near(1836.15267, 1e-8));
  CHECK(Bunch(setup, 1).mean(uz) == near(400));
  CHECK(warns(setup, "form the beam b_2"));
}

TEST_CASE("An LCODE file's charge refers to its own layers") {
  const std::vector<double> records{-2,      0.1, 1000, 0, 0, -1, -0.01, 1, //
                                    -3,      0.2, 1000, 0, 0, -1, -0.01, 2, //
                                    -100000, 0,   0,    0, 0, 1,  0,     0};
  const Scratch folder;
  const std::string path = folder.write(
      "beamfile.bin", {reinterpret_cast<const char*>(records.data()), 8 * records.size()});
  const double kp = constants::plasma_wavenumber(1e23);
  const Bunch beam(from_file(path, {"beam.b.file_dxi=0.05 /kp"}));
  CHECK(beam.charge() ==
        near(-0.02 * 0.025 * constants::alfven_current / (kp * constants::speed_of_light), 1e-7));
  CHECK(beam.mean(xi) == near(-2.5 / kp, 1e-7));
  CHECK(refused(file_deck, {"beam.b.file=" + path}, {"file_dxi"}));
}

TEST_CASE("A table that cannot be a beam is refused with what it lacks") {
  const Scratch folder;
  const auto refuses = [&](const std::string& table, const Overrides& words) {
    return refused(file_deck, {"beam.b.file=" + folder.write("beam.csv", table)}, words);
  };
  CHECK(refuses("1,2,3\n4,5,6\n", {"beam.b.file", "no header"}));
  CHECK(refuses("x_um,uz,weight\n1,2,3\n", {"xi, z and t", "it has x_um, uz, weight"}));
  CHECK(refuses("x_um,xi_um,uz\n1,-2,3\n", {"charge"}));
  CHECK(refuses("x_um,xi_um,weight\n1,-2,3\n", {"gamma"}));
  CHECK(refuses("x_um,xi_um,pz,weight\n1,-2,300,1\n", {"'pz' has no unit"}));
  CHECK(refuses("x_um,xi_um,uz,weight\n1,-2,300,1\n1,-2,300,-1\n", {"beam.csv:3", "negative"}));
  CHECK(refuses("x_um,xi_um,uz,weight\n1,-2,300,0\n", {"no charge"}));
  CHECK(refuses("x_um,xi_um,uz,weight\n1,-2,-300,1\n", {"forward"}));
  CHECK(refuses("x_um,z_m,uz,weight\n1,-20,300,1\n", {"xi or xi_shift"}));
}

} // namespace aqwake::test
