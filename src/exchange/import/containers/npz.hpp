#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

struct zip;

/// NumPy's .npz: a zip archive, stored or deflated, with one .npy file for each array.
namespace aqwake::io {

struct NumpyArray {
  std::vector<std::size_t> shape; ///< empty for a scalar
  std::vector<double> values;     ///< the last index runs fastest
};

/// Failures throw InputError.
class NpzFile {
public:
  explicit NpzFile(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  const std::vector<std::string>& names() const { return names_; }
  bool has(const std::string& name) const;
  /// An array of real numbers, of at most two dimensions and `limit` values.
  NumpyArray read(const std::string& name, std::size_t limit) const;

private:
  std::filesystem::path path_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::vector<std::string> names_;
};

struct NamedArray {
  std::string name;
  NumpyArray array;
};

/// The bytes of an archive of float64 arrays. Throws RunError.
std::string npz_bytes(const std::vector<NamedArray>& arrays);

} // namespace aqwake::io
