#pragma once

#include "io/hdf5/hdf5.hpp"

#include <aqwake/error.hpp>

#include <filesystem>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace aqwake::io::test {

namespace fs = std::filesystem;

/// An empty folder that is removed with its contents.
class Folder {
public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  const fs::path& path() const { return path_; }
  fs::path operator/(const std::string& name) const { return path_ / name; }
  std::vector<std::string> names() const; ///< sorted

private:
  fs::path path_;
};

/// While it lives, no file grows past `bytes`: writes fail as they do on a full disk.
class FullDisk {
public:
  explicit FullDisk(std::size_t bytes);
  ~FullDisk();
  FullDisk(const FullDisk&) = delete;
  FullDisk& operator=(const FullDisk&) = delete;

private:
  std::uint64_t previous_limit_;
};

fs::path data_file(const std::string& name);
std::string contents(const fs::path& path);

/// The message of the InputError that `action` throws, or "accepted".
std::string refusal(const std::function<void()>& action);

/// Flips bits, overwrites runs or cuts the end off, mostly within the first `focus` bytes.
std::string mutated(std::string bytes, std::size_t focus, std::mt19937& random);

/// A one-iteration openPMD file under construction, laid out as other codes do it.
struct ForeignFile {
  explicit ForeignFile(const fs::path& path, int index = 0);

  hdf5::Handle operator[](const std::string& name) const { return hdf5::open(iteration, name); }
  hdf5::Handle array(const std::string& name, const std::vector<double>& values,
                     double unit = 1) const;
  hdf5::Handle constant(const std::string& name, double value, double unit = 1) const;

  hdf5::Handle file, iteration;
};

} // namespace aqwake::io::test
