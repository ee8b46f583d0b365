#pragma once

#include "beam_config.hpp"

#include <string_view>

/// Telling the format of a beam's file, when the deck names none.
namespace aqwake::input {

class Table;

/// The first guess.
BeamFormat format_by_name(const std::filesystem::path& file);

/// What the file's ends show it to be. Empty if they do not tell, or if it cannot be read.
std::optional<BeamFormat> format_by_content(const std::filesystem::path& file);

/// Whether a line names the columns of GPT's particles.
bool is_gpt_header(std::string_view line);

/// Whether a table has ASTRA's ten columns, the last two of whole numbers.
bool has_astra_columns(const Table& table);

/// Fortran drops the E before an exponent of three digits, as in 1.5-101. This puts it back.
std::string with_exponent_marks(std::string_view text);

} // namespace aqwake::input
