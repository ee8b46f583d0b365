#include "atomic_file.hpp"

#include "posix_file.hpp"

#include <cerrno>
#include <fcntl.h>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view unfinished_extension = ".aqwake-part";

fs::path folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path() : fs::path(".");
}

} // namespace

AtomicFile::AtomicFile(fs::path target)
    : target_(std::move(target)),
      temporary_(folder_of(target_) /
                 ("." + target_.filename().string() + std::string(unfinished_extension))) {
  std::error_code error;
  fs::create_directories(folder_of(target_), error);
  if (error)
    throw_write_error(target_, error.value());
}

AtomicFile::~AtomicFile() {
  std::error_code ignored;
  if (!committed_)
    fs::remove(temporary_, ignored);
}

void AtomicFile::commit(Durability durability) {
  if (durability == Durability::power_loss)
    PosixFile(temporary_, O_WRONLY, target_).sync();
  std::error_code error;
  fs::rename(temporary_, target_, error);
  if (error)
    throw_write_error(target_, error.value());
  committed_ = true;
  if (durability == Durability::power_loss)
    PosixFile(folder_of(target_), O_RDONLY | O_DIRECTORY, target_).sync();
}

void write_file(const fs::path& path, std::string_view content, Durability durability) {
  AtomicFile atomic(path);
  PosixFile file(atomic.temporary_path(), O_WRONLY | O_CREAT | O_TRUNC, path);
  file.write_at(0, content);
  file.close();
  atomic.commit(durability);
}

std::size_t remove_unfinished_files(const fs::path& folder) {
  std::vector<fs::path> unfinished;
  std::error_code error;
  for (fs::recursive_directory_iterator
           entry(folder, fs::directory_options::skip_permission_denied, error),
       end;
       !error && entry != end; entry.increment(error))
    if (entry->path().extension() == unfinished_extension)
      unfinished.push_back(entry->path());
  std::size_t removed = 0;
  for (const auto& path : unfinished)
    removed += fs::remove(path, error) ? 1 : 0;
  return removed;
}

} // namespace aqwake::io
