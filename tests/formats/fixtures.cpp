#include "fixtures.hpp"

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <sys/resource.h>

namespace aqwake::io::test {
namespace {

std::uint64_t limit_file_size(std::uint64_t bytes) {
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const std::uint64_t previous = std::exchange(limit.rlim_cur, bytes);
  setrlimit(RLIMIT_FSIZE, &limit);
  return previous;
}

} // namespace

Folder::Folder() {
  std::string name = (fs::temp_directory_path() / "aqwake µ, test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr)
    throw std::runtime_error("cannot create " + name);
  path_ = name;
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::vector<std::string> Folder::names() const {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(path_))
    names.push_back(entry.path().filename());
  std::sort(names.begin(), names.end());
  return names;
}

FullDisk::FullDisk(std::size_t bytes) : previous_limit_(limit_file_size(bytes)) {
  std::signal(SIGXFSZ, SIG_IGN);
}

FullDisk::~FullDisk() { limit_file_size(previous_limit_); }

fs::path data_file(const std::string& name) { return fs::path(AQWAKE_TEST_DATA) / name; }

std::string contents(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string mutated(std::string bytes, std::size_t focus, std::mt19937& random) {
  const auto place = [&] {
    return random() % (random() % 4 == 0 ? bytes.size() : std::min(focus, bytes.size()));
  };
  const auto kind = random() % 8;
  if (kind == 0)
    return bytes.substr(0, place());
  for (auto edits = 1 + random() % 4; edits > 0; --edits) {
    const std::size_t at = place();
    if (kind < 5) {
      bytes[at] = static_cast<char>(bytes[at] ^ (1 << random() % 8));
    } else {
      const std::size_t run = std::min<std::size_t>(1 + random() % 8, bytes.size() - at);
      bytes.replace(at, run, run, static_cast<char>(kind == 5 ? 0xff : kind == 6 ? 0 : random()));
    }
  }
  return bytes;
}

ForeignFile::ForeignFile(const fs::path& path, int index)
    : file(hdf5::create_file(path)),
      iteration(hdf5::create_group(file, "data/" + std::to_string(index))) {
  hdf5::set_attribute(file, "openPMD", "1.1.0");
  hdf5::set_attribute(file, "particlesPath", "p/");
  hdf5::set_attribute(file, "meshesPath", "m/");
}

hdf5::Handle ForeignFile::array(const std::string& name, const std::vector<double>& values,
                                double unit) const {
  hdf5::Handle dataset(H5Dcreate2(iteration, name.c_str(), H5T_IEEE_F64BE,
                                  hdf5::make_space({values.size()}), hdf5::with_parents(),
                                  H5P_DEFAULT, H5P_DEFAULT));
  hdf5::check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  hdf5::set_attribute(dataset, "unitSI", unit);
  return dataset;
}

hdf5::Handle ForeignFile::constant(const std::string& name, double value, double unit) const {
  hdf5::Handle group = hdf5::create_group(iteration, name);
  hdf5::set_attribute(group, "value", value);
  hdf5::set_attribute(group, "shape", std::vector<std::uint64_t>{1});
  hdf5::set_attribute(group, "unitSI", unit);
  return group;
}

} // namespace aqwake::io::test
