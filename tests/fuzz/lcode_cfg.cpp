// LCODE's configuration. The deck that it becomes is accepted, or comes with a note that says why
// not.
#include "fuzzing.hpp"
#include "input/lcode/lcode_convert.hpp"

#include <aqwake/deck.hpp>

using namespace aqwake;
using namespace aqwake::fuzz;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr const char* file = "lcode.cfg";
  std::string deck;
  const auto refusal =
      refusal_of([&] { deck = input::convert_lcode(as_text(data, size), file).deck; });
  require_named(refusal, file);
  if (refusal || deck.find("needs a correction") != std::string::npos)
    return 0;
  const auto fault = refusal_of([&] { Deck::from_string(deck).to_toml(); });
  require(!fault, "the deck is accepted: " + fault.value_or("") + "\n" + deck);
  return 0;
}
