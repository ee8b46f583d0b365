#pragma once

#include <hdf5.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

/// Ownership and error handling for HDF5's C API. Private to this folder and its tests.
namespace aqwake::io::hdf5 {

/// A failed call. Writers turn it into RunError and readers into InputError, with the file's name.
class Error : public std::runtime_error {
public:
  explicit Error(const std::string& what, int error_number = 0)
      : std::runtime_error(what), error_number_(error_number) {}
  /// The `errno` behind the failure, or 0.
  int error_number() const { return error_number_; }

private:
  int error_number_;
};

/// HDF5 serves one thread at a time: the one that holds this. A thread may hold several, and so
/// may a process that it forks.
class Turn {
public:
  Turn();
  ~Turn();
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
};

[[noreturn]] void throw_last_error();
[[noreturn]] void throw_as_run_error(const std::filesystem::path& path, const Error& error);
[[noreturn]] void throw_as_input_error(const std::filesystem::path& path, const Error& error);

template <class Status>
Status check(Status status) {
  if (status < 0)
    throw_last_error();
  return status;
}

template <class Action>
auto writing(const std::filesystem::path& path, Action action) {
  const Turn turn;
  try {
    return action();
  } catch (const Error& error) {
    throw_as_run_error(path, error);
  }
}

template <class Action>
auto reading(const std::filesystem::path& path, Action action) {
  const Turn turn;
  try {
    return action();
  } catch (const Error& error) {
    throw_as_input_error(path, error);
  }
}

/// Owns an identifier of any kind.
class Handle {
public:
  Handle() = default;
  /// Takes the result of a call that makes an identifier, and throws if that call failed.
  explicit Handle(hid_t id) : id_(check(id)) {}
  ~Handle() {
    if (id_ >= 0) {
      const Turn turn;
      H5Idec_ref(id_);
    }
  }
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }

  operator hid_t() const { return id_; }
  /// Closes now, reporting the failure that the destructor would have to swallow.
  void close() {
    if (id_ >= 0)
      check(H5Idec_ref(std::exchange(id_, -1)));
  }

private:
  hid_t id_ = -1;
};

using Shape = std::vector<hsize_t>;

enum class Layout {
  portable,   ///< every reader opens it
  checksummed ///< needs HDF5 1.10; damage to the file's structure is detected
};

Handle create_file(const std::filesystem::path& path, Layout layout = Layout::portable);
Handle open_file(const std::filesystem::path& path);
/// Lets the library read arrays that are compressed with lzf. `open_file` calls it.
void register_lzf();

/// Link properties that create missing parent groups.
Handle with_parents();
Handle create_group(hid_t parent, const std::string& name);
Handle make_space(const Shape& shape);
/// The dataset's space with `count` elements from `offset` selected, for one dimension.
Handle select_range(hid_t dataset, hsize_t offset, hsize_t count);

/// `name` may have several levels.
bool exists(hid_t parent, const std::string& name);
Handle open(hid_t parent, const std::string& name);
std::vector<std::string> children(hid_t group);
bool is_dataset(hid_t object);
std::string name_of(hid_t object);
Shape shape_of(hid_t dataset);
/// Throws if the file is too small to hold what the dataset's shape promises.
void require_stored(hid_t dataset);

/// Text is written with a fixed length, as openPMD demands.
void set_attribute(hid_t object, const char* name, const std::string& text);
void set_attribute(hid_t object, const char* name, const std::vector<std::string>& texts);
void set_attribute(hid_t object, const char* name, double value);
void set_attribute(hid_t object, const char* name, std::uint32_t value);
void set_attribute(hid_t object, const char* name, const std::vector<double>& values);
void set_attribute(hid_t object, const char* name, const std::vector<std::uint64_t>& values);

bool has_attribute(hid_t object, const std::string& name);
/// These take any numeric or string type, and give nothing if the attribute is missing.
std::vector<double> numbers(hid_t object, const std::string& name);
std::vector<std::string> texts(hid_t object, const std::string& name);
std::optional<double> number(hid_t object, const std::string& name);
std::optional<std::string> text(hid_t object, const std::string& name);

} // namespace aqwake::io::hdf5
