#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace aqwake::io {

/// Throws the RunError for an `errno` met while writing `path`, with advice where there is any.
[[noreturn]] void throw_write_error(const std::filesystem::path& path, int error_number);

/// Throws InputError unless `path` is a regular file that can be read; returns its size in bytes.
std::uint64_t readable_file_size(const std::filesystem::path& path);

/// An unbuffered file for writing. Unlike a stream it can be synced and cut, and says why it
/// failed.
class PosixFile {
public:
  /// `flags` are those of open(2). Errors speak of `shown_as`, the name that the user knows.
  PosixFile(const std::filesystem::path& path, int flags, std::filesystem::path shown_as);
  ~PosixFile();
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;

  /// On failure the file is cut back to `offset`, so that it never ends in half a record.
  void write_at(std::uint64_t offset, std::string_view bytes);
  void truncate(std::uint64_t size);
  void sync();
  /// Network file systems report a full disk only here.
  void close();

private:
  std::filesystem::path shown_as_;
  int descriptor_;
};

} // namespace aqwake::io
