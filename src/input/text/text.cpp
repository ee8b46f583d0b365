#include "text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace aqwake::input {

std::string plain_characters(std::string_view text) {
  static constexpr std::pair<std::string_view, std::string_view> twins[] = {
      {"\u00b5", "u"},  {"\u03bc", "u"}, {"\u039c", "U"}, {"\u2212", "-"}, {"\u2013", "-"},
      {"\u2010", "-"},  {"\u2011", "-"}, {"\u00a0", " "}, {"\u202f", " "}, {"\u2009", " "},
      {"\u3000", " "},  {"\u200b", ""},  {"\u200e", ""},  {"\u200f", ""},  {"\ufeff", ""},
      {"\u00d7", "*"},  {"\u00b7", "*"}, {"\u22c5", "*"}, {"\u2019", "'"}, {"\u00b0", "deg"},
      {"\u03be", "xi"}, {"\u03c9", "w"}, {"\u2080", "0"}, {"\u2091", "e"}, {"\u209a", "p"}};
  static constexpr std::string_view superscripts[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3",
                                                      "\u2074", "\u2075", "\u2076", "\u2077",
                                                      "\u2078", "\u2079", "\u207b"};
  std::string plain;
  plain.reserve(text.size());
  bool raised = false;
  while (!text.empty()) {
    const bool was_raised = std::exchange(raised, false);
    std::size_t used = 0;
    if (static_cast<unsigned char>(text[0]) >= 0x80) {
      for (const auto& [fancy, ascii] : twins) {
        if (!starts_with(text, fancy))
          continue;
        plain += ascii;
        used = fancy.size();
      }
      for (std::size_t i = 0; i < std::size(superscripts); ++i) {
        if (!starts_with(text, superscripts[i]))
          continue;
        if (!was_raised)
          plain += '^';
        plain += "0123456789-"[i];
        used = superscripts[i].size();
        raised = true;
      }
    }
    if (used == 0)
      plain += text[used++];
    text.remove_prefix(used);
  }
  return plain;
}

std::string_view trim(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; };
  while (!text.empty() && blank(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && blank(text.back()))
    text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z')
      c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

bool starts_with(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (;;) {
    const auto end = text.find(separator);
    parts.push_back(text.substr(0, end));
    if (end == std::string_view::npos)
      return parts;
    text.remove_prefix(end + 1);
  }
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length < text.size() && (text[length] & 0xc0) == 0x80)
    ++length; // a whole character
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

std::string toml_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (code < ' ' || code == 0x7f) {
      literal += fmt::format("\\u{:04x}", unsigned{code});
      continue;
    }
    if (c == '"' || c == '\\')
      literal += '\\';
    literal += c;
  }
  return literal + '"';
}

} // namespace aqwake::input
