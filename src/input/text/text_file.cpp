#include "text.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

namespace aqwake::input {
namespace {

/// Empty if the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  const iconv_t converter = iconv_open("UTF-8", encoding);
  if (converter == reinterpret_cast<iconv_t>(-1))
    return {};
  std::string text;
  std::array<char, 1 << 14> buffer;
  char* in = const_cast<char*>(bytes.data()); // iconv only reads through it
  std::size_t in_left = bytes.size();
  bool valid = true;
  while (valid && in_left > 0) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const auto status = iconv(converter, &in, &in_left, &out, &out_left);
    valid = status != static_cast<std::size_t>(-1) || errno == E2BIG;
    text.append(buffer.data(), out);
  }
  iconv_close(converter);
  if (!valid)
    return {};
  return text;
}

/// The encoding, if its characters are wider than a byte. With no byte-order mark, UTF-16 shows in
/// the zero half of each ASCII character.
const char* wide_encoding(std::string_view bytes) {
  if (starts_with(bytes, {"\xff\xfe\0\0", 4}))
    return "UTF-32LE";
  if (starts_with(bytes, {"\0\0\xfe\xff", 4}))
    return "UTF-32BE";
  if (starts_with(bytes, "\xff\xfe"))
    return "UTF-16LE";
  if (starts_with(bytes, "\xfe\xff"))
    return "UTF-16BE";
  const std::size_t pairs = std::min<std::size_t>(bytes.size(), 1024) / 2;
  std::size_t zeros[2] = {0, 0};
  for (std::size_t i = 0; i < 2 * pairs; ++i)
    zeros[i % 2] += bytes[i] == '\0';
  if (2 * zeros[1] > pairs)
    return "UTF-16LE";
  if (2 * zeros[0] > pairs)
    return "UTF-16BE";
  return nullptr;
}

/// iconv takes sequences past U+10FFFF for UTF-8, which no later reader does.
bool exceeds_unicode(std::string_view bytes) {
  return std::adjacent_find(bytes.begin(), bytes.end(), [](unsigned char lead, unsigned char next) {
           return lead > 0xf4 || (lead == 0xf4 && next >= 0x90);
         }) != bytes.end();
}

std::optional<std::string> transcode(std::string_view bytes) {
  if (const char* wide = wide_encoding(bytes))
    return to_utf8(bytes, wide);
  if (std::all_of(bytes.begin(), bytes.end(), [](unsigned char c) { return c < 0x80; })) {
    return std::string(bytes);
  }
  if (starts_with(bytes, "\ufeff"))
    bytes.remove_prefix(3);
  if (auto text = exceeds_unicode(bytes) ? std::nullopt : to_utf8(bytes, "UTF-8"))
    return text;
  for (const char* encoding : {"CP1252", "ISO-8859-1"}) {
    if (auto text = to_utf8(bytes, encoding))
      return text;
  }
  return {};
}

void unify_line_ends(std::string& text) {
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    // "\r\r\n" is what a Windows line end becomes when it is translated twice.
    if (text[i] == '\r' && (text[i + 1] == '\n' || text.compare(i + 1, 2, "\r\n") == 0))
      continue;
    text[length++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(length);
}

} // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto too_large = [&] {
    return InputError(fmt::format("{}: the file is larger than the limit of {} MiB; is it the "
                                  "right file?",
                                  path.string(), max_bytes >> 20));
  };
  std::error_code failure;
  if (std::filesystem::is_directory(path, failure)) {
    throw InputError(path.string() + ": this is a folder; name a file in it");
  }
  const auto size = std::filesystem::file_size(path, failure);
  if (!failure && size > max_bytes)
    throw too_large();

  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(
        fmt::format("{}: cannot open the file: {}", path.string(), std::strerror(errno)));
  }
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) { // a pipe has no size
    bytes.append(buffer.data(), static_cast<std::size_t>(file.gcount()));
    if (bytes.size() > max_bytes)
      throw too_large();
  }
  if (file.bad())
    throw InputError(path.string() + ": cannot read the file");
  return bytes;
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  if (starts_with(bytes, "PK\x03\x04") || starts_with(bytes, "\xd0\xcf\x11\xe0")) {
    throw InputError(name + ": this is a workbook or an archive; save it as CSV or plain text");
  }
  if (starts_with(bytes, "\x1f\x8b")) {
    throw InputError(name + ": the file is compressed; unpack it with gunzip");
  }
  auto text = transcode(bytes);
  // Padding, and the end-of-file mark of DOS.
  if (text)
    text->erase(text->find_last_not_of(std::string_view("\0\x1a", 2)) + 1);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(name + ": this is not a text file, or it is damaged; save it as UTF-8 text");
  }
  while (starts_with(*text, "\ufeff"))
    text->erase(0, 3);
  unify_line_ends(*text);
  return std::move(*text);
}

void require_utf8(std::string_view text) {
  if (exceeds_unicode(text) || !to_utf8(text, "UTF-8")) {
    throw InputError(toml_string(to_utf8(text, "ISO-8859-1").value_or("")) +
                     " is not in UTF-8, so a deck cannot record it; rename it, or switch the "
                     "terminal to UTF-8");
  }
}

} // namespace aqwake::input
