#pragma once

#include <optional>
#include <string>
#include <vector>

namespace aqwake::cli {

enum class Exit { done = 0, bad_input = 2, failed = 3, stopped = 4 };

/// The command line's values; each command reads those that it offers.
struct Arguments {
  std::string file;
  std::vector<std::string> files, overrides;
  std::optional<std::string> output;
  std::string beam, at, format;
  int threads = 0;
  int stop_after = 0, workers = 0;
  bool resume = false, overwrite = false, quiet = false, markdown = false;
};

Exit run(const Arguments& arguments);
Exit ensemble(const Arguments& arguments);
Exit converge(const Arguments& arguments);
Exit check(const Arguments& arguments);
Exit keys(const Arguments& arguments);
Exit convert(const Arguments& arguments);
Exit export_beam(const Arguments& arguments);

} // namespace aqwake::cli
