#include "stored_deck.hpp"

#include "input/deck/echo.hpp"
#include "input/schema/schema.hpp"

#include <toml++/toml.h>

#include <algorithm>
#include <cstring>
#include <iterator>
#include <sstream>

namespace aqwake::run {

namespace {

constexpr const char* choices_heading = "\n# Chosen automatically:";
constexpr const char* automatic = "\"auto\"";
constexpr const char* not_set = "not set";

bool is_open(const std::string& value) { return value == automatic || value == not_set; }

void flatten(const toml::table& table, const std::string& prefix, KeyValues& values) {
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

KeyValues flatten(const std::string& text) {
  KeyValues values;
  try {
    flatten(toml::parse(text), "", values);
  } catch (const toml::parse_error&) {
    return {};
  }
  return values;
}

bool may_change(const std::string& key) {
  const std::set<std::string> snapshot_keys{
      "output.fields",      "output.particles", "output.particle_stride", "output.xi_min",
      "output.xi_max",      "output.x_max",     "output.stride_x",        "output.stride_xi",
      "output.full_arrays", "output.volume",    "output.y_max",           "output.stride_y"};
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

std::string echo_with_choices(const input::Config& asked, const input::Config& resolved) {
  const KeyValues before = flatten(input::echo(asked));
  std::string text = input::echo(resolved), names;
  for (const auto& [key, value] : flatten(text)) {
    const auto found = before.find(key);
    if (value != automatic && (found == before.end() || found->second == automatic))
      names += ' ' + key;
  }
  return text + choices_heading + names;
}

input::Config read_with_choices(Deck deck, const KeyValues& choices) {
  std::string listed;
  for (const auto& [key, value] : choices) {
    deck.set(key, value);
    listed += (listed.empty() ? "" : ", ") + key + " = " + value;
  }
  input::Config config = input::read_config(deck);
  for (const auto& choice : choices)
    config.origins.places.erase(choice.first);
  if (!choices.empty())
    config.warnings.push_back("--resume: the run keeps the values that it began with (" + listed +
                              "), though a new run would choose others; to use those, start again "
                              "with --overwrite in place of --resume");
  return config;
}

StoredDeck::StoredDeck(const std::string& text) {
  if (const auto start = text.rfind(choices_heading); start != std::string::npos) {
    std::istringstream rest(text.substr(start + std::strlen(choices_heading)));
    std::string line;
    std::getline(rest, line);
    std::istringstream names(line);
    chosen_.emplace(std::istream_iterator<std::string>(names),
                    std::istream_iterator<std::string>());
  }
  try {
    input::Config config = input::read_config(Deck::from_string(text));
    if (!chosen_ && !config.propagation.fixed_steps()) // version 0.1.0 wrote it
      config.propagation.step_rules = 1;
    values_ = flatten(input::echo(config));
    for (const auto& section : input::sections_of(config))
      for (const auto& key : section.keys.all)
        if (!key.idle.empty())
          idle_.insert(section.path(key.name));
  } catch (const InputError&) {
    // It names a file that is gone, or a key of a later version. The comparison will say which.
    values_ = flatten(text);
  }
}

std::string StoredDeck::value(const std::string& key) const {
  const auto found = values_.find(key);
  return found == values_.end() ? not_set : found->second;
}

std::set<std::string> StoredDeck::changed_keys(const StoredDeck& now) const {
  auto all = values_;
  all.insert(now.values_.begin(), now.values_.end());
  std::set<std::string> changed;
  for (const auto& entry : all) {
    const std::string& key = entry.first;
    const std::string before = value(key);
    const bool left_open_in_both = is_open(before) && now.chose(key);
    const bool idle_in_both = idle_.count(key) > 0 && now.idle_.count(key) > 0;
    if (before != now.value(key) && !may_change(key) && !left_open_in_both && !idle_in_both)
      changed.insert(key);
  }
  return changed;
}

std::optional<std::string> StoredDeck::difference(const StoredDeck& now) const {
  const auto changed = changed_keys(now);
  if (changed.empty())
    return {};
  // One change moves the automatic values too, so the keys that the user sets come first.
  std::vector<std::string> keys(changed.begin(), changed.end());
  std::stable_partition(keys.begin(), keys.end(),
                        [&](const std::string& key) { return !now.chose(key); });
  constexpr std::size_t most_listed = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(keys.size(), most_listed); ++i)
    text += (i == 0 ? "" : "; ") + describe(keys[i], value(keys[i]), now.value(keys[i]));
  if (keys.size() > most_listed)
    text += "; and " + std::to_string(keys.size() - most_listed) + " more";
  return text;
}

KeyValues StoredDeck::choices_to_keep(const StoredDeck& now) const {
  // All of them, since one automatic value may follow from another.
  KeyValues choices;
  for (const auto& [key, before] : values_)
    if (now.chose(key) && !is_open(before) && (!chosen_ || chose(key)))
      choices[key] = before;
  const auto changed = changed_keys(now);
  const auto kept = [&](const std::string& key) { return choices.count(key) > 0; };
  if (changed.empty() || !std::all_of(changed.begin(), changed.end(), kept))
    return {};
  return choices;
}

} // namespace aqwake::run
