// h5py's own compression, which the HDF5 library does not have.

#include "hdf5.hpp"

#include <lzf.h>

#include <algorithm>
#include <climits>

namespace aqwake::io::hdf5 {
namespace {

constexpr H5Z_filter_t lzf_filter = 32000;

/// Replaces the buffer by its contents, and returns their size; 0 is a failure.
std::size_t unpack(unsigned flags, std::size_t count, const unsigned* parameters, std::size_t size,
                   std::size_t* capacity, void** buffer) {
  // Three bytes unpack to 264 at most. The third parameter, if there is one, is a chunk's size.
  const std::size_t most = std::min<std::size_t>(88 * size, UINT_MAX);
  const std::size_t room = count >= 3 && parameters[2] > 0 ? parameters[2] : most;
  if ((flags & H5Z_FLAG_REVERSE) == 0 || size == 0 || size > UINT_MAX || room > most)
    return 0;
  void* contents = H5allocate_memory(room, false);
  const std::size_t unpacked = contents == nullptr
                                   ? 0
                                   : lzf_decompress(*buffer, static_cast<unsigned>(size), contents,
                                                    static_cast<unsigned>(room));
  if (unpacked > 0) {
    std::swap(*buffer, contents);
    *capacity = room;
  }
  H5free_memory(contents);
  return unpacked;
}

} // namespace

void register_lzf() {
  static const H5Z_class2_t filter{H5Z_CLASS_T_VERS, lzf_filter, 0,     1, "lzf",
                                   nullptr,          nullptr,    unpack};
  static const herr_t status = H5Zregister(&filter);
  check(status);
}

} // namespace aqwake::io::hdf5
