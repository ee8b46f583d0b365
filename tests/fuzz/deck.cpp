// A deck, then after each form feed one --set. An accepted deck echoes to itself.
#include "fuzzing.hpp"
#include "input/deck/density.hpp"
#include "input/deck/document.hpp"
#include "input/deck/echo.hpp"
#include "input/text/text.hpp"

#include <algorithm>
#include <cmath>

using namespace aqwake;
using namespace aqwake::fuzz;

namespace {

/// An invented path must not lead out of the scratch folder.
bool names_outside_file(const input::Value& value) {
  if (value.key.find("file") != std::string::npos &&
      value.text.find_first_of("/\\~") != std::string::npos)
    return true;
  return std::any_of(value.items.begin(), value.items.end(), names_outside_file);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto parts = input::split(as_text(data, size), '\f');
  std::optional<input::Config> config;
  refusal_of([&] {
    Deck deck = Deck::from_string(parts.front());
    for (std::size_t i = 1; i < parts.size(); ++i)
      deck.set(parts[i]);
    if (!names_outside_file(deck.document().root))
      config = input::read_config(deck);
  });
  if (!config)
    return 0;

  const std::string echoed = input::echo(*config);
  const auto refusal = refusal_of([&] {
    const std::string again = Deck::from_string(echoed).to_toml();
    require(again == echoed, "the echo is a fixed point:\n" + echoed + "\nbecame\n" + again);
  });
  require(!refusal, "the echo is accepted: " + refusal.value_or("") + "\n" + echoed);

  refusal_of([&] {
    const input::Density density(*config);
    for (const double s : {config->propagation.start, config->propagation.end})
      for (const double n : {density(s), density(s, 1e-5), density.maximum()})
        require(std::isfinite(n) && n >= 0, "densities are finite and not negative:\n" + echoed);
  });
  return 0;
}
