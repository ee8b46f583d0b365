#include "stored_deck.hpp"

#include <toml++/toml.h>

#include <set>
#include <sstream>

namespace aqwake::run {

namespace {

void flatten(const toml::table& table, const std::string& prefix,
             std::map<std::string, std::string>& values) {
  for (const auto& [key, node] : table) {
    const std::string name = prefix + std::string(key.str());
    if (const auto* inner = node.as_table()) {
      flatten(*inner, name + '.', values);
    } else {
      std::ostringstream text;
      text << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
      values[name] = text.str();
    }
  }
}

bool may_change(const std::string& key) {
  const std::set<std::string> snapshot_keys{
      "output.fields",   "output.particles", "output.particle_stride",
      "output.xi_min",   "output.xi_max",    "output.x_max",
      "output.stride_x", "output.stride_xi", "output.full_arrays"};
  return key.rfind("checkpoint.", 0) == 0 || snapshot_keys.count(key) > 0;
}

std::string describe(const std::string& key, const std::string& before, const std::string& now) {
  const auto fits = [](const std::string& value) {
    return value.size() <= 80 && value.find('\n') == std::string::npos;
  };
  if (!fits(before) || !fits(now))
    return key + " has changed";
  return key + " was " + before + " and is now " + now;
}

} // namespace

StoredDeck::StoredDeck(const std::string& text) {
  try {
    flatten(toml::parse(text), "", values_);
  } catch (const toml::parse_error&) {
    values_.clear();
  }
}

std::optional<std::string> StoredDeck::difference(const StoredDeck& now) const {
  const auto value = [](const StoredDeck& deck, const std::string& key) {
    const auto found = deck.values_.find(key);
    return found == deck.values_.end() ? "not set" : found->second;
  };
  auto all = values_;
  all.insert(now.values_.begin(), now.values_.end());

  // One change moves the automatic values too, so the cause may be any of the first few.
  constexpr int most_listed = 8;
  std::string text;
  int count = 0;
  for (const auto& entry : all) {
    const std::string& key = entry.first;
    const std::string before = value(*this, key), after = value(now, key);
    if (before != after && !may_change(key) && ++count <= most_listed)
      text += (text.empty() ? "" : "; ") + describe(key, before, after);
  }
  if (count == 0)
    return {};
  return count > most_listed ? text + "; and " + std::to_string(count - most_listed) + " more"
                             : text;
}

} // namespace aqwake::run
