#pragma once

#include "beam_config.hpp"

namespace aqwake::input {

/// The format of a beam's file when the deck names none.
BeamFormat format_by_name(const std::filesystem::path& file);

} // namespace aqwake::input
