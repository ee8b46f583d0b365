#include "beam_table.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::setup {
namespace {

using constants::speed_of_light;
using input::Dimension;
using Column = std::vector<double>;
using Names = std::initializer_list<std::string_view>;

class BeamTable {
public:
  BeamTable(const input::Table& table, std::optional<double> reference_density)
      : table_(table), reference_density_(reference_density) {}

  /// Empty if the table has no such column.
  Column column(Names names, Dimension dimension) const {
    const auto found = table_.find(names);
    return found ? table_.values(*found, dimension, reference_density_) : Column{};
  }
  Column or_else(Column values, double value) const {
    return values.empty() ? Column(table_.rows(), value) : values;
  }

  /// In units of each particle's mc, from a column in those or in any unit of momentum.
  Column momentum(Names normalised, Names with_unit, const Column& mass) const {
    const auto found = table_.find(with_unit);
    if (!found) {
      return column(normalised, Dimension::number);
    }
    Column values = table_.numbers(*found);
    const std::string unit = table_.unit(*found);
    if (unit == "mc") {
      return values;
    }
    // In kg m/s no particle comes near this.
    if (unit.empty() &&
        std::any_of(values.begin(), values.end(), [](double p) { return std::abs(p) > 1e-10; })) {
      const std::string& heading = table_.headings()[*found];
      throw error("the column '" + heading + "' has no unit; call it '" + heading +
                  " (MeV/c)' or '" + heading + " (mc)', or whatever fits");
    }
    if (!unit.empty()) {
      values = table_.values(*found, Dimension::momentum);
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] /= mass[i] * speed_of_light;
    }
    return values;
  }

  /// |p|/mc from a column of γ, energy or momentum.
  Column total_momentum(const Column& mass) const {
    Column values = column({"gamma"}, Dimension::number);
    if (values.empty()) {
      values = column({"kinetic_energy", "ekin"}, Dimension::energy);
      const double rest = values.empty() ? 0 : 1;
      if (values.empty()) {
        values = column({"energy", "e"}, Dimension::energy);
      }
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] = rest + values[i] / (mass[i] * speed_of_light * speed_of_light);
      }
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] < 1) {
        throw InputError(table_.where(i) + ": the energy is below the particle's rest energy; "
                                           "check its unit and the beam's species");
      }
      values[i] = std::sqrt(values[i] * values[i] - 1);
    }
    return values.empty() ? momentum({"u"}, {"p", "momentum"}, mass) : values;
  }

  InputError error(const std::string& message) const {
    return InputError(table_.name() + ": " + message);
  }
  InputError missing(const std::string& what) const {
    std::string found;
    for (const std::string& heading : table_.headings()) {
      found += (found.empty() ? "; it has " : ", ") + heading;
    }
    return error("the beam table needs " + what + found);
  }

private:
  const input::Table& table_;
  std::optional<double> reference_density_;
};

void read_positions(const BeamTable& table, io::BeamData& data) {
  data.x = table.column({"x"}, Dimension::length);
  data.y = table.or_else(table.column({"y"}, Dimension::length), 0);
  data.z = table.column({"xi"}, Dimension::length);
  if (data.z.empty()) {
    data.z = table.column({"z"}, Dimension::length);
  }
  if (data.z.empty()) {
    data.z = table.column({"t"}, Dimension::time);
    for (double& z : data.z) {
      z *= -speed_of_light;
    }
  }
  if (data.x.empty() || data.z.empty()) {
    throw table.missing("a column x and one of xi, z and t");
  }
}

void read_momenta(const BeamTable& table, io::BeamData& data) {
  const Column ux = table.momentum({"ux"}, {"px"}, data.mass);
  const Column uy = table.momentum({"uy"}, {"py"}, data.mass);
  const Column uz = table.momentum({"uz"}, {"pz"}, data.mass);
  const Column total = uz.empty() ? table.total_momentum(data.mass) : Column{};
  if (uz.empty() && total.empty()) {
    throw table.missing("one of the columns pz, uz, p, gamma, energy and kinetic_energy");
  }
  const auto slopes = [&](const Column& momenta, Names names) {
    return table.or_else(momenta.empty() ? table.column(names, Dimension::angle) : Column{}, 0);
  };
  const Column xp = slopes(ux, {"xp", "x'", "x_prime"});
  const Column yp = slopes(uy, {"yp", "y'", "y_prime"});
  for (std::size_t i = 0; i < data.size(); ++i) {
    const double px = ux.empty() ? 0 : ux[i];
    const double py = uy.empty() ? 0 : uy[i];
    const double pz = uz.empty()
                          ? std::sqrt(std::max(total[i] * total[i] - px * px - py * py, 0.0)) /
                                std::hypot(1, xp[i], yp[i])
                          : uz[i];
    const double mc = data.mass[i] * speed_of_light;
    data.px.push_back(mc * (px + xp[i] * pz));
    data.py.push_back(mc * (py + yp[i] * pz));
    data.pz.push_back(mc * pz);
  }
}

/// A charge column is the macro-particle's, unless a weight column says how many it stands for.
void read_charges(const BeamTable& table, const input::BeamConfig& beam, io::BeamData& data) {
  const Column charge = table.column({"charge", "q"}, Dimension::charge);
  data.weighting = table.column({"weight", "weighting", "w"}, Dimension::number);
  data.charge.assign(data.size(), beam.charge_of_particle());
  const auto of_one_particle = [](double q) {
    return std::abs(q) < 200 * constants::elementary_charge;
  };
  if (!charge.empty() && !data.weighting.empty() &&
      std::all_of(charge.begin(), charge.end(), of_one_particle)) {
    data.charge = charge;
  } else if (!charge.empty()) {
    data.weighting.resize(data.size());
    for (std::size_t i = 0; i < data.size(); ++i) {
      data.weighting[i] = std::abs(charge[i] / data.charge[i]);
    }
  } else if (data.weighting.empty()) {
    throw table.missing("a column charge (of each macro-particle) or weight");
  }
}

} // namespace

io::BeamData read_beam_table(const input::Table& table, const input::BeamConfig& beam,
                             std::optional<double> reference_density) {
  const BeamTable columns(table, reference_density);
  if (table.headings().empty()) {
    throw columns.error("the beam table has no header; add a line that names the columns, such "
                        "as x_um,y_um,xi_um,ux,uy,uz,charge_pC");
  }
  io::BeamData data;
  data.co_moving = true;
  read_positions(columns, data);
  data.mass = columns.or_else(columns.column({"mass"}, Dimension::mass), beam.mass_of_particle());
  read_charges(columns, beam, data);
  const Column ids = columns.column({"id"}, Dimension::number);
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (data.weighting[i] < 0 || !(data.mass[i] > 0)) {
      throw InputError(table.where(i) + ": a weight may not be negative, and a mass must be "
                                        "positive; correct or remove the row");
    }
    if (!ids.empty()) {
      if (ids[i] < 0 || ids[i] > 0x1p53 || ids[i] != std::floor(ids[i])) {
        throw InputError(table.where(i) + ": an id must be a whole number from 0 to 2^53; "
                                          "correct it or remove the column");
      }
      data.id.push_back(static_cast<std::uint64_t>(ids[i]));
    }
  }
  read_momenta(columns, data);
  return data;
}

} // namespace aqwake::setup
