#include "echo.hpp"

#include "input/schema/key_writer.hpp"
#include "input/schema/schema.hpp"

namespace aqwake::input {

std::string echo(const Config& config) {
  Config bound = config; // the schema binds to members that it may write
  std::string text =
      "# The deck with every default filled in. Running it gives the same results.\n";
  for (const auto& section : sections_of(bound)) {
    if (!section.name.empty())
      text += "\n[" + section.name + "]\n";
    for (const auto& key : section.keys.all) {
      if (!key.conflict.empty())
        continue;
      if (!key.idle.empty() && !config.origins.given(section.path(key.name)))
        continue;
      auto value = value_text(key);
      if (value.empty() && key.default_text == "auto")
        value = "\"auto\"";
      if (!value.empty())
        text += std::string(key.name) + " = " + value + "\n";
    }
  }
  return text;
}

} // namespace aqwake::input
