#pragma once

#include <cstddef>
#include <filesystem>
#include <string_view>

namespace aqwake::io {

/// What a finished file must survive.
enum class Durability {
  process_kill, ///< the operating system writes it out when it likes
  power_loss    ///< file and folder are synced, which costs a trip to the disk
};

/// A file that appears under its name complete or not at all.
///
/// Write to `temporary_path()`, then `commit()`. The temporary name is hidden and does not end in
/// the target's extension, so viewers that open every `.h5` of a folder pass it by. Without a
/// commit the temporary file is removed and an older target stays as it was.
class AtomicFile {
public:
  /// Creates the target's folder if it is missing. Throws RunError, as does `commit`.
  explicit AtomicFile(std::filesystem::path target);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  const std::filesystem::path& target() const { return target_; }
  const std::filesystem::path& temporary_path() const { return temporary_; }
  void commit(Durability durability = Durability::process_kill);

private:
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  bool committed_ = false;
};

/// Replaces `path` with `content` in one step. Throws RunError.
void write_file(const std::filesystem::path& path, std::string_view content,
                Durability durability = Durability::process_kill);

/// Removes the temporary files that a killed run left in and below `folder`; returns how many.
std::size_t remove_unfinished_files(const std::filesystem::path& folder);

} // namespace aqwake::io
