// Sound HDF5 files with any tree, attributes, types and values. Unlike damaged bytes, these get
// past the library and into the readers.
#include "binary_readers.hpp"
#include "fuzzing.hpp"
#include "hdf5_script.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <random>

using namespace aqwake::fuzz;

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr const char* file = "tree.h5";
  write_hdf5(file, as_text(data, size));
  read_as_beam(file, Process::here);
  read_as_laser(file, Process::here);
  read_as_density(file, Process::here);
  return 0;
}

/// Half of the mutations replace a whole word, since a changed byte mostly just spoils a name.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  constexpr std::array words{"0",     "1",          "-1",    "2",    "3",      "nan", "inf",
                             "1e308", "1e-320",     "1e-30", "1e30", "f4",     "i8",  "u8",
                             "c16",   "text",       "vtext", "null", "scalar", "2x2", "1x0x3",
                             "3x2x2", "4000000000", "group", "link", "/",      "."};
  std::minstd_rand random(seed);
  if (size == 0 || random() % 2 == 0)
    return LLVMFuzzerMutate(data, size, most);
  std::string script(as_text(data, size));
  const std::size_t start = script.find_last_of(" \n", random() % size) + 1;
  script.replace(start, script.find_first_of(" \n", start) - start, words[random() % words.size()]);
  script.resize(std::min(script.size(), most));
  std::memcpy(data, script.data(), script.size());
  return script.size();
}
