#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::input {

/// A file's bytes. Throws InputError if it is missing, unreadable or longer than `max_bytes`.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// UTF-8, UTF-16 or Windows-1252 (a superset of Latin-1) with any line ends → UTF-8 with "\n" and
/// no byte-order mark. Throws InputError, naming `name`, if the bytes are not text.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Throws InputError unless the text is UTF-8, which is all that a deck can hold. Paths and
/// command-line arguments need not be.
void require_utf8(std::string_view text);

/// Replaces what word processors and spreadsheets put in numbers and units (µ, −, ×, superscripts,
/// fixed spaces) by ASCII.
std::string plain_characters(std::string_view text);

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
bool starts_with(std::string_view text, std::string_view prefix);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// A user's text for a message: in quotes, on one line, and shortened if long.
std::string excerpt(std::string_view text);
/// A TOML string literal.
std::string toml_string(std::string_view text);

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

} // namespace aqwake::input
