#pragma once

#include "state/problem.hpp"

#include <aqwake/converge.hpp>

#include <map>

namespace aqwake::run {

/// The names of the tables that hold the main results, without ".csv".
struct ResultTables {
  explicit ResultTables(const state::Problem& problem);
  std::vector<std::string> beams, lasers;
};

/// The numbers by which a finished run is judged, read from its folder.
class MainResults {
public:
  /// Throws RunError if a table is missing or damaged.
  MainResults(const std::filesystem::path& folder, const ResultTables& tables);

  /// `refined` has the same layers, or a whole number of them for each of this run's.
  std::vector<Effect> effects_of(const MainResults& refined) const;

  using Columns = std::map<std::string, std::vector<double>>;

private:
  struct Value {
    std::string name;
    double value;
    double negligible; ///< a smaller value is round-off, and so is any change of it
  };
  void add_beam(const std::string& name, const Columns& table, const std::string& part);

  Columns axis_ez_;
  std::vector<Value> values_;
};

} // namespace aqwake::run
