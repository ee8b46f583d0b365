#pragma once

#include "input/deck/document.hpp"
#include "key.hpp"

namespace aqwake::input {

/// Turns values of the document into members of a Config, with units and ranges checked.
struct KeyReader {
  const Deck::Document& document;
  Config& config; ///< takes the warnings
  std::optional<double> reference_density;
  /// While the reference density is being sought: the positions of points do not matter to it.
  bool skip_positions = false;

  /// `path` is the key's dotted name. Throws InputError.
  void read(const Key& key, const Value& value, const std::string& path) const;
};

} // namespace aqwake::input
