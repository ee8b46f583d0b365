#include "lcode_cfg.hpp"

#include "input/text/number.hpp"
#include "input/text/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace aqwake::input {
namespace {

constexpr auto npos = std::string_view::npos;

std::string general_reason(std::string_view key) {
  const auto has = [&](std::initializer_list<std::string_view> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](auto part) { return key.find(part) != npos; });
  };
  if (has({"substepping", "trapped-path", "corrector", "noise", "declustering", "viscosity"}))
    return "a setting of LCODE's solver; aqwake chooses its own sub-steps";
  if (has({"foc"}))
    return "aqwake has no external focusing";
  if (has({"laser"}))
    return "describe the pulse in a [laser.NAME] table";
  if (has({"sav"}))
    return "use [checkpoint] to save the run's state";
  if (has({"output", "colormaps", "subwindow", "-scale", "-step", "histogram", "trajectories",
           "draw", "palette", "f(xi)", "-radius", "picture", "indication", "write"})) {
    return "a setting of LCODE's diagnostics; see [output]";
  }
  return "aqwake has no such option";
}

} // namespace

LcodeOptions::LcodeOptions(std::string_view bytes, std::string name) : name_(std::move(name)) {
  const auto text = plain_characters(decode_text(bytes, name_));
  std::map<std::string, std::size_t> latest;
  std::size_t line = 1;
  std::string_view rest = text;
  const auto advance = [&](std::size_t length) {
    const auto passed = rest.substr(0, length);
    line += static_cast<std::size_t>(std::count(passed.begin(), passed.end(), '\n'));
    rest.remove_prefix(passed.size());
    return passed;
  };
  while (advance(rest.find_first_not_of(" \t\n;")), !rest.empty()) {
    if (rest[0] == '#') {
      advance(rest.find('\n'));
      continue;
    }
    Option option{"", "", line, false, ""};
    option.key = lower_case(trim(advance(rest.find_first_of("=\n;#"))));
    if (option.key.empty() || !starts_with(rest, "=")) {
      throw InputError(fmt::format("{}:{}: expected key = value, not {}; start comments with #",
                                   name_, line, excerpt(option.key)));
    }
    advance(rest.find_first_not_of(" \t", 1));
    if (starts_with(rest, "\"")) {
      const auto quote = advance(starts_with(rest, "\"\"\"") ? 3 : 1);
      const auto close = rest.find(quote);
      if (close == npos)
        throw InputError(
            fmt::format("{}:{}: {}: the quotes are never closed", name_, line, option.key));
      option.value = trim(advance(close));
      advance(quote.size());
    } else {
      option.value = trim(advance(rest.find_first_of("\n;#")));
    }
    if (const auto earlier = latest.find(option.key); earlier != latest.end()) {
      options_[earlier->second].why = fmt::format("set again on line {}", option.line);
    }
    latest[option.key] = options_.size();
    options_.push_back(std::move(option));
  }
}

std::optional<std::string> LcodeOptions::take(std::string_view key) {
  for (auto option = options_.rbegin(); option != options_.rend(); ++option) {
    if (option->key != key)
      continue;
    option->taken = true;
    if (option->value.empty())
      break;
    return option->value;
  }
  return {};
}

std::optional<double> LcodeOptions::take_number(std::string_view key) {
  const auto text = take(key);
  if (!text)
    return {};
  return number(key, *text);
}

void LcodeOptions::drop(std::string_view key, std::string why) {
  const auto option = std::find_if(options_.rbegin(), options_.rend(),
                                   [&](const Option& o) { return o.key == key; });
  if (option == options_.rend())
    return;
  option->taken = false;
  option->why = std::move(why);
}

std::vector<std::string> LcodeOptions::dropped() const {
  std::vector<std::string> list;
  for (const auto& option : options_) {
    if (option.taken)
      continue;
    const bool plain =
        !option.value.empty() && option.value.size() < 40 && option.value.find('\n') == npos;
    list.push_back(fmt::format("{} = {}: {}", option.key,
                               plain ? option.value : excerpt(option.value),
                               option.why.empty() ? general_reason(option.key) : option.why));
  }
  return list;
}

double LcodeOptions::number(std::string_view key, std::string_view text) const {
  const auto parsed = whole_number(text);
  if (!parsed || !std::isfinite(parsed->value) || text.find(',') != npos) {
    throw error(key, excerpt(text) + " is not a number; write it like 0.05 or 1e-5, with no comma");
  }
  return parsed->value;
}

InputError LcodeOptions::error(std::string_view key, const std::string& message) const {
  const auto option = std::find_if(options_.rbegin(), options_.rend(),
                                   [&](const Option& o) { return o.key == key; });
  const auto line = option == options_.rend() ? "" : ":" + std::to_string(option->line);
  return InputError(fmt::format("{}{}: {}: {}", name_, line, key, message));
}

std::string short_number(double value) { return fmt::format("{:.12g}", value + 0.0); }

std::string plasma_length(double value) { return '"' + short_number(value) + " /kp\""; }

} // namespace aqwake::input
