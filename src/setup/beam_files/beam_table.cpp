#include "beam_table.hpp"

#include "input/schema/schema.hpp"
#include "input/tables/unused_columns.hpp"
#include "setup/common/wording.hpp"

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
      : table_(table), reference_density_(reference_density), used_(table.columns()) {}

  /// The column counts as used from then on.
  std::optional<std::size_t> find(Names names) {
    const auto found = table_.find(names);
    if (found) {
      used_[*found] = true;
    }
    return found;
  }

  /// The labels of the columns that hold something and were never asked for.
  std::vector<std::string> unused() const {
    std::vector<std::string> labels;
    for (std::size_t k = 0; k < used_.size(); ++k) {
      if (!used_[k] && !input::says_nothing(table_, k)) {
        labels.push_back(input::column_label(table_, k));
      }
    }
    return labels;
  }

  /// Lengths, with a doubt if they have no unit and spread over more than `usual` metres.
  Column lengths(Names names, double usual, io::BeamData& data) {
    Column values = column(names, Dimension::length);
    if (const double span = input::span_of(values);
        span > 4 * usual && table_.unit(*find(names)).empty()) {
      const std::string& heading = table_.headings()[*find(names)];
      data.unit_doubts.push_back(table_.name() + ": the column " + heading +
                                 " has no unit, so it is in metres and spans " + length_text(span) +
                                 "; write a unit in its heading, as in " + heading + "_um");
    }
    return values;
  }

  /// Empty if the table has no such column.
  Column column(Names names, Dimension dimension) {
    const auto found = find(names);
    return found ? table_.values(*found, dimension, reference_density_) : Column{};
  }
  Column or_else(Column values, double value) const {
    return values.empty() ? Column(table_.rows(), value) : values;
  }

  /// In units of each particle's mc, from a column in those or in any unit of momentum.
  Column momentum(Names normalised, Names with_unit, const Column& mass) {
    const auto found = find(with_unit);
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
  Column total_momentum(const Column& mass) {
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
  std::vector<bool> used_;
};

void read_positions(BeamTable& table, io::BeamData& data) {
  data.x = table.lengths({"x"}, input::usual_size, data);
  data.y = table.or_else(table.lengths({"y"}, input::usual_size, data), 0);
  data.z = table.lengths({"xi"}, input::usual_window, data);
  if (data.z.empty()) {
    // Particles at a screen share their z, and those of a snapshot their t. In any case ξ = z − ct.
    const Column t = table.column({"t", "time"}, Dimension::time);
    data.z = table.lengths({"z"}, input::usual_window, data);
    if (!t.empty() && (data.z.empty() || input::span_of(t) > 0)) {
      data.z = table.or_else(data.z, 0);
      for (std::size_t i = 0; i < t.size(); ++i) {
        data.z[i] -= speed_of_light * t[i];
      }
    }
  }
  if (data.x.empty() || data.z.empty()) {
    throw table.missing("a column x and one of xi, z and t");
  }
}

void read_momenta(BeamTable& table, io::BeamData& data) {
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
  const Column xp = slopes(ux, {"xp", "x'", "x_prime", "theta_x", "angle_x"});
  const Column yp = slopes(uy, {"yp", "y'", "y_prime", "theta_y", "angle_y"});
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
void read_charges(BeamTable& table, const input::BeamConfig& beam, io::BeamData& data) {
  const Column charge = table.column({"charge", "q"}, Dimension::charge);
  data.weighting = table.column({"weight", "weighting", "w", "nmacro"}, Dimension::number);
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
    if (!beam.charge) {
      throw table.missing("a column charge (of each macro-particle) or weight, or else the key "
                          "charge in the deck");
    }
    data.weighting.assign(data.size(), 1);
    data.charge_unknown = true;
  }
}

void warn_of_unused_columns(BeamTable& table, const std::string& name, io::BeamData& data) {
  // The momenta determine these.
  for (const char* implied : {"gamma", "energy", "kinetic_energy", "ekin", "p", "momentum"}) {
    table.find({implied});
  }
  const auto all_are = [](const Column& values, double value) {
    return std::all_of(values.begin(), values.end(),
                       [=](double each) { return std::abs(each - value) <= 1e-3 * value; });
  };
  const bool single = !data.charge_unknown && all_are(data.weighting, 1);
  if (const auto unused = table.unused(); !unused.empty()) {
    const bool cold = all_are(data.px, 0) && all_are(data.py, 0);
    data.warnings.push_back(
        name + ": " + input::describe_unused(unused) +
        (cold ? "; no transverse momentum was found, which px, ux or xp would give" : "") +
        (single ? "; each row is one real particle, since no column is called weight" : "") +
        ". Rename what is meant to count, and remove the rest");
  }
}

} // namespace

io::BeamData read_beam_table(const input::Table& table, const input::BeamConfig& beam,
                             std::optional<double> reference_density) {
  BeamTable columns(table, reference_density);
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
  warn_of_unused_columns(columns, table.name(), data);
  return data;
}

} // namespace aqwake::setup
