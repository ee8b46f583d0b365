#include "mesh_records.hpp"

#include "diagnostics/measures/pulse_meter.hpp"
#include "mesh_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

using solver::Field;
using solver::FieldBlock;
using Fill = decltype(MeshRecord::fill);

Fill copy_of(const state::Problem& problem, Field field) {
  const bool third = field == Field::ey || field == Field::bx || field == Field::bz;
  if (third && !problem.model.out_of_plane)
    return {};
  return [field, nodes = problem.grid.nodes()](const FieldBlock& block, std::size_t offset,
                                               double* on_nodes) {
    std::copy_n(block[field].data() + offset, nodes, on_nodes);
  };
}

Fill focusing(const state::Grid& grid) {
  return [&grid](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    for (int node = 0; node < grid.nodes(); ++node)
      on_nodes[node] = block[Field::ex][offset + node] - block[Field::by][offset + node];
  };
}

Fill potential(const state::Grid& grid) {
  return [&grid](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    std::vector<double> force(grid.nodes());
    focusing(grid)(block, offset, force.data());
    wake_potential(grid, force.data(), on_nodes);
  };
}

/// The root of the sum of a₀² over the envelope lasers.
Fill envelope_amplitude(const state::Problem& problem) {
  return [&problem](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    for (int node = 0; node < problem.grid.nodes(); ++node) {
      double squared = 0;
      for (std::size_t e = 0; e < problem.envelopes.size(); ++e)
        squared +=
            std::norm(block.envelopes[e][offset + node] * amplitude_scale(problem.envelopes[e]));
      on_nodes[node] = std::sqrt(squared);
    }
  };
}

Fill envelope_part(const state::Grid& grid, std::size_t envelope, bool real) {
  return [&grid, envelope, real](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    const auto* a = &block.envelopes[envelope][offset];
    for (int node = 0; node < grid.nodes(); ++node)
      on_nodes[node] = real ? a[node].real() : a[node].imag();
  };
}

} // namespace

std::vector<MeshRecord> mesh_records(const state::Problem& problem, const input::Config& config) {
  namespace dimension = io::dimension;
  const auto& units = problem.units;
  const bool radial = has_axis(problem.grid.geometry());
  std::vector<MeshRecord> records;
  const auto scalar = [&](const std::string& name, io::UnitDimension unit, double to_si,
                          Fill fill) {
    records.push_back({{name, "", unit, to_si}, std::move(fill)});
  };
  const auto vector = [&](const char* name, io::UnitDimension unit, double to_si, Field x, Field y,
                          Field z) {
    records.push_back({{name, radial ? "r" : "x", unit, to_si}, copy_of(problem, x)});
    records.push_back({{name, radial ? "t" : "y", unit, to_si}, copy_of(problem, y)});
    records.push_back({{name, "z", unit, to_si}, copy_of(problem, z)});
  };

  for (const input::Field field : config.output.fields) {
    switch (field) {
    case input::Field::E:
      vector("E", dimension::electric_field, units.electric_field, Field::ex, Field::ey, Field::ez);
      break;
    case input::Field::B:
      vector("B", dimension::magnetic_field, units.magnetic_field, Field::bx, Field::by, Field::bz);
      break;
    case input::Field::rho:
      scalar("rho", dimension::charge_density, units.charge_density, copy_of(problem, Field::rho));
      break;
    case input::Field::n_e:
      scalar("n_e", dimension::number_density, units.density, copy_of(problem, Field::electrons));
      break;
    case input::Field::n_i:
      scalar("n_i", dimension::number_density, units.density / config.plasma.ion_charge,
             copy_of(problem, Field::ions));
      break;
    case input::Field::psi:
      scalar("psi", dimension::potential, units.electric_field * units.length,
             potential(problem.grid));
      break;
    case input::Field::focusing:
      scalar("focusing", dimension::electric_field, units.electric_field, focusing(problem.grid));
      break;
    case input::Field::envelope:
      if (problem.envelopes.empty())
        throw config.error("output.fields", "\"envelope\" needs a laser with model = \"envelope\"; "
                                            "a resolved pulse is part of \"E\"");
      scalar("envelope", dimension::none, 1, envelope_amplitude(problem));
      for (std::size_t e = 0; e < problem.envelopes.size(); ++e) {
        const auto& envelope = problem.envelopes[e];
        for (const bool real : {true, false})
          scalar("envelope_" + envelope.name + (real ? "_real" : "_imag"), dimension::none,
                 amplitude_scale(envelope), envelope_part(problem.grid, e, real));
      }
      break;
    }
  }
  for (MeshRecord& record : records) {
    record.component.double_precision = config.output.full_arrays;
    if (config.output.full_arrays && !record.fill)
      record.fill = [nodes = problem.grid.nodes()](const FieldBlock&, std::size_t, double* values) {
        std::fill_n(values, nodes, 0.0);
      };
  }
  return records;
}

} // namespace aqwake::diagnostics
