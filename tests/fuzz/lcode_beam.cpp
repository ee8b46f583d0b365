// LCODE's beamfile.bin.
#include "binary_readers.hpp"
#include "fuzzing.hpp"

using namespace aqwake;
using namespace aqwake::fuzz;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr const char* file = "beamfile.bin";
  save(file, as_text(data, size));
  require_named(refusal_of([&] { check_beam(io::read_lcode_beam(file, {1e23, 1e-6})); }), file);
  return 0;
}
