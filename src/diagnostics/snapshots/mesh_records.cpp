#include "mesh_records.hpp"

#include "diagnostics/module.hpp"
#include "mesh_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace aqwake::diagnostics {

namespace {

using solver::Field;
using solver::FieldBlock;
using Fill = MeshRecord::Fill;

Fill copy_of(const state::Problem& problem, Field field) {
  const bool out_of_plane = field == Field::ey || field == Field::bx || field == Field::bz;
  if (out_of_plane && !problem.model.out_of_plane)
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

Fill focusing_in_y(const state::Grid& grid) {
  return [&grid](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    for (int node = 0; node < grid.nodes(); ++node)
      on_nodes[node] = block[Field::ey][offset + node] + block[Field::bx][offset + node];
  };
}

Fill potential(const state::Grid& grid) {
  return [&grid](const FieldBlock& block, std::size_t offset, double* on_nodes) {
    std::vector<double> force(grid.nodes());
    focusing(grid)(block, offset, force.data());
    wake_potential(grid, force.data(), on_nodes);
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

  for (const std::string& name : config.output.fields) {
    if (name == "E")
      vector("E", dimension::electric_field, units.electric_field, Field::ex, Field::ey, Field::ez);
    else if (name == "B")
      vector("B", dimension::magnetic_field, units.magnetic_field, Field::bx, Field::by, Field::bz);
    else if (name == "rho")
      scalar(name, dimension::charge_density, units.charge_density, copy_of(problem, Field::rho));
    else if (name == "n_e")
      scalar(name, dimension::number_density, units.density, copy_of(problem, Field::electrons));
    else if (name == "n_i")
      scalar(name, dimension::number_density, units.density / problem.plasma.ion_charge,
             copy_of(problem, Field::ions));
    else if (name == "psi")
      scalar(name, dimension::potential, units.electric_field * units.length,
             potential(problem.grid));
    else if (name == "focusing")
      scalar(name, dimension::electric_field, units.electric_field, focusing(problem.grid));
    else
      for (const auto& module : modules_of(problem))
        module->add_meshes(name, records);
    if (name == "focusing" && is_volume(problem.grid.geometry()))
      scalar("focusing_y", dimension::electric_field, units.electric_field,
             focusing_in_y(problem.grid));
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
