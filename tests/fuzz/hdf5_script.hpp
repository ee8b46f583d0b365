#pragma once

#include <string_view>

namespace aqwake::fuzz {

/// Writes a sound HDF5 file from lines of these forms, passing over those that HDF5 refuses:
///
///     group PATH
///     data PATH TYPE SHAPE VALUE...
///     link PATH TARGET
///     attr NAME TYPE SHAPE VALUE...     of the last group or data
///
/// TYPE is f4, f8, i4, i8, u8, c16, text or vtext; SHAPE is `scalar`, `null` or like 1x4x3. Values
/// repeat to fill the shape. With none, or for a huge shape, the dataset is left unwritten.
void write_hdf5(const char* file, std::string_view script);

} // namespace aqwake::fuzz
