// Damaged HDF5 files. The library itself may crash on them, which the readers' child process must
// contain. What the child survives is read again here, for its coverage.
#include "binary_readers.hpp"
#include "fuzzing.hpp"

using namespace aqwake::fuzz;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr const char* file = "bytes.h5";
  const auto bytes = as_text(data, size);
  save(file, bytes);
  const auto read = bytes.find("laserEnvelope") != bytes.npos ? read_as_laser : read_as_beam;
  if (read(file, Process::child).value_or("").find("crashed, hung") == std::string::npos)
    read(file, Process::here);
  return 0;
}
