// The forms that are not HDF5.

#include "beam_writers.hpp"
#include "exchange/import/containers/binary_number.hpp"
#include "exchange/import/containers/npz.hpp"
#include "exchange/import/particle_kinds.hpp"
#include "io/files/csv_writer.hpp"
#include "reference_particle.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <numeric>

namespace aqwake::io {
namespace fs = std::filesystem;
using constants::speed_of_light;
namespace {

std::string_view kind_name(const BeamData& beam) {
  const auto kind = particle_with(beam.charge[0], beam.mass[0]);
  return kind ? kind->name : "";
}

/// Systematic resampling, in the order of ξ so that the current is kept best: each particle is
/// drawn in proportion to its weight, to within one draw.
void equalise_weights(BeamData& beam) {
  const auto [least, most] = std::minmax_element(beam.weighting.begin(), beam.weighting.end());
  if (*most - *least <= 1e-6 * *most)
    return;
  const double each = std::accumulate(beam.weighting.begin(), beam.weighting.end(), 0.0) /
                      static_cast<double>(beam.size());
  std::vector<std::size_t> order(beam.size()), drawn;
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return beam.z[a] > beam.z[b]; });
  double passed = 0;
  for (const std::size_t i : order)
    for (passed += beam.weighting[i]; (static_cast<double>(drawn.size()) + 0.5) * each < passed;)
      drawn.push_back(i);
  drawn.resize(beam.size(), order.back());
  for (auto* values : {&beam.x, &beam.y, &beam.z, &beam.px, &beam.py, &beam.pz})
    *values = for_each_particle(beam, [&](auto i) { return (*values)[drawn[i]]; });
  beam.weighting.assign(beam.size(), each);
  beam.warnings.emplace_back(
      "elegant's particles all have the same charge and the beam's do not, so they are drawn anew "
      "by weight; the charge is kept, and the other moments only to sampling noise");
}

template <class Number>
void append_bytes(std::string& bytes, Number number) {
  bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
}

std::string text_row(std::initializer_list<double> values, char separator) {
  std::string row;
  for (const double value : values)
    (row += format_number(value)) += separator;
  row.back() = '\n';
  return row;
}

} // namespace

void write_ocelot(const fs::path& path, BeamData& beam) {
  if (kind_name(beam) != "electron" && kind_name(beam) != "positron")
    throw InputError("Ocelot tracks particles of the electron's mass, and those of the beam " +
                     beam.species + " differ. Choose the format beamphysics or impactx.");
  if (beam.charge[0] > 0)
    beam.warnings.emplace_back("Ocelot takes the beam's positrons for electrons");
  const ReferenceParticle reference(beam);
  const CanonicalCoordinates canonical(beam, reference);
  NumpyArray rows{{6, beam.size()}, {}};
  for (const auto* row : std::initializer_list<const std::vector<double>*>{
           &beam.x, &canonical.px, &beam.y, &canonical.py, &canonical.delay, &canonical.energy})
    rows.values.insert(rows.values.end(), row->begin(), row->end());
  const double gev = 1e9 * constants::elementary_charge;
  const auto scalar = [](double value) { return NumpyArray{{}, {value}}; };
  write_file(path,
             npz_bytes({{"rparticles", std::move(rows)},
                        {"q_array", {{beam.size()}, macro_charges(beam)}},
                        {"E", scalar(reference.gamma * constants::electron_rest_energy / gev)},
                        {"s", scalar(reference.s)},
                        {"xi_reference", scalar(reference.xi)},
                        {"particle_charge", scalar(beam.charge[0])},
                        {"depth", scalar(beam.depth)}}));
}

void write_elegant(const fs::path& path, BeamData& beam) {
  equalise_weights(beam);
  const ReferenceParticle reference(beam);
  const auto charges = macro_charges(beam);
  struct Parameter {
    const char *name, *unit;
    double value;
  };
  const std::array<Parameter, 6> parameters{
      {{"Charge", "C", std::accumulate(charges.begin(), charges.end(), 0.0)},
       {"pCentral", "m$be$nc", reference.beta_gamma},
       {"s", "m", reference.s},
       {"ParticleCharge", "C", beam.charge[0]},
       {"ParticleMass", "kg", beam.mass[0]},
       {"Depth", "m", beam.depth}}};

  std::string bytes = host_is_big_endian ? "SDDS1\n!# big-endian\n" : "SDDS1\n!# little-endian\n";
  const auto define = [&](const char* what, const char* name, const std::string& unit) {
    bytes += std::string("&") + what + " name=" + name +
             (unit.empty() ? "" : ", units=\"" + unit + '"') + ", type=double, &end\n";
  };
  for (const Parameter& parameter : parameters)
    define("parameter", parameter.name, parameter.unit);
  for (const auto& [name, unit] :
       {std::pair{"x", "m"}, {"xp", ""}, {"y", "m"}, {"yp", ""}, {"t", "s"}, {"p", "m$be$nc"}})
    define("column", name, unit);
  bytes += "&data mode=binary, &end\n";

  append_bytes(bytes, static_cast<std::int32_t>(beam.size()));
  for (const Parameter& parameter : parameters)
    append_bytes(bytes, parameter.value);
  for (std::size_t i = 0; i < beam.size(); ++i)
    for (const double value :
         {beam.x[i], beam.px[i] / beam.pz[i], beam.y[i], beam.py[i] / beam.pz[i],
          (reference.s - beam.xi(i)) / speed_of_light,
          std::hypot(beam.px[i], beam.py[i], beam.pz[i]) / (beam.mass[i] * speed_of_light)})
      append_bytes(bytes, value);
  write_file(path, bytes);
}

void write_astra(const fs::path& path, BeamData& beam) {
  const auto name = kind_name(beam);
  const double kind = name == "electron" ? 1 : name == "positron" ? 2 : name == "proton" ? 3 : 0;
  if (kind == 0)
    throw InputError("ASTRA's files name electrons, positrons and protons, and the beam " +
                     beam.species + " is none of these. Choose the format beamphysics or impactx.");
  constexpr double standard_particle = 5, to_ev = speed_of_light / constants::elementary_charge;
  const ReferenceParticle reference(beam);
  std::string text = text_row({0, 0, reference.s + reference.xi, 0, 0, reference.momentum * to_ev,
                               1e9 * beam.time, 0, kind, standard_particle},
                              ' ');
  for (std::size_t i = 0; i < beam.size(); ++i)
    text += text_row({beam.x[i], beam.y[i], beam.xi(i) - reference.xi, beam.px[i] * to_ev,
                      beam.py[i] * to_ev, (beam.pz[i] - reference.momentum) * to_ev, 0,
                      1e9 * beam.charge[i] * beam.weighting[i], kind, standard_particle},
                     ' ');
  write_file(path, text);
}

void write_beam_table(const fs::path& path, BeamData& beam) {
  std::string text = "x_m,y_m,xi_m,ux,uy,uz,weight,charge_C,mass_kg\n";
  for (std::size_t i = 0; i < beam.size(); ++i) {
    const double mc = beam.mass[i] * speed_of_light;
    text += text_row({beam.x[i], beam.y[i], beam.xi(i), beam.px[i] / mc, beam.py[i] / mc,
                      beam.pz[i] / mc, beam.weighting[i], beam.charge[i], beam.mass[i]},
                     ',');
  }
  write_file(path, text);
}

} // namespace aqwake::io
