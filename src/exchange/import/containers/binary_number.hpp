#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace aqwake::io {

inline constexpr bool host_is_big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

/// How a binary file stores a number.
struct NumberType {
  char kind = 'f'; ///< 'f' for floating point, 'i' for a signed integer, 'u' for an unsigned one
  std::size_t size = 8; ///< bytes: 1, 2, 4 or 8; or 16 for the padded 80-bit float of x86
  bool big_endian = false;

  double decode(const char* stored) const {
    std::array<unsigned char, 16> bytes{};
    std::memcpy(bytes.data(), stored, size);
    if (big_endian)
      std::reverse(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(size));
    std::uint64_t bits = 0;
    for (std::size_t i = 8; i-- > 0;)
      bits = bits << 8 | bytes[i];
    if (kind == 'u')
      return static_cast<double>(bits);
    if (kind == 'i') {
      const std::uint64_t sign = std::uint64_t{1} << (8 * size - 1);
      return static_cast<double>(static_cast<std::int64_t>((bits ^ sign) - sign));
    }
    if (size == 16) {
      const int exponent = (bytes[9] & 0x7f) << 8 | bytes[8];
      return std::ldexp(static_cast<double>(bits), exponent - 16383 - 63) *
             (bytes[9] >> 7 ? -1 : 1);
    }
    return size == 4 ? from_bits<float>(static_cast<std::uint32_t>(bits)) : from_bits<double>(bits);
  }

private:
  template <class Float, class Bits>
  static double from_bits(Bits bits) {
    Float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  }
};

} // namespace aqwake::io
