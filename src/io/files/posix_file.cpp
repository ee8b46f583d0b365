#include "posix_file.hpp"

#include <aqwake/error.hpp>

#include <cerrno>
#include <fcntl.h>
#include <string>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace aqwake::io {
namespace fs = std::filesystem;

void throw_write_error(const fs::path& path, int error_number) {
  const bool full = error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG;
  throw RunError("cannot write " + path.string() + ": " +
                 std::generic_category().message(error_number) +
                 (full ? ". Free some disk space or write less output."
                       : ". Check that the output folder can be written to."));
}

std::uint64_t readable_file_size(const fs::path& path) {
  const auto refuse = [&](const std::string& cause) {
    return InputError("cannot read " + path.string() + ": " + cause +
                      ". Check the file's name and permissions.");
  };
  if (::access(path.c_str(), R_OK) != 0)
    throw refuse(std::generic_category().message(errno));
  std::error_code error;
  if (!fs::is_regular_file(path, error))
    throw refuse("it is not a regular file");
  const auto size = fs::file_size(path, error);
  if (error)
    throw refuse(error.message());
  return size;
}

PosixFile::PosixFile(const fs::path& path, int flags, fs::path shown_as)
    : shown_as_(std::move(shown_as)), descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0)
    throw_write_error(shown_as_, errno);
}

PosixFile::~PosixFile() {
  if (descriptor_ >= 0)
    ::close(descriptor_);
}

void PosixFile::write_at(std::uint64_t offset, std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const auto written = ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                                  static_cast<off_t>(offset + done));
    if (written > 0) {
      done += static_cast<std::size_t>(written);
    } else if (written == 0 || errno != EINTR) {
      const int cause = written == 0 ? ENOSPC : errno;
      [[maybe_unused]] const int cut = ::ftruncate(descriptor_, static_cast<off_t>(offset));
      throw_write_error(shown_as_, cause);
    }
  }
}

void PosixFile::truncate(std::uint64_t size) {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0)
    throw_write_error(shown_as_, errno);
}

void PosixFile::sync() {
  // EINVAL: this file system has no way to sync, which is no reason to stop a run.
  if (::fsync(descriptor_) != 0 && errno != EINVAL)
    throw_write_error(shown_as_, errno);
}

void PosixFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR)
    throw_write_error(shown_as_, errno);
}

} // namespace aqwake::io
