// A checkpoint is an HDF5 file in the 1.10 layout, whose structure carries checksums, with a
// Fletcher-32 checksum on every chunk of data.
#include "checkpoint_file.hpp"

#include "hdf5.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <map>
#include <stdexcept>
#include <type_traits>

namespace aqwake::io {
namespace fs = std::filesystem;
using hdf5::check;
using hdf5::Handle;
namespace {

constexpr const char* version_attribute = "aqwake_checkpoint_version";
/// Small enough to stay in the processor's cache between copy, checksum and write.
constexpr std::size_t chunk_bytes = 256 << 10;
/// Smaller arrays are kept in their headers, under the structure's checksum. Fletcher-32 would
/// pass a chunk zeroed along with its sum, which one lost disk block can do to a small one.
constexpr std::size_t compact_bytes = 60'000;

template <class T>
hid_t native_type() {
  if constexpr (std::is_same_v<T, double>)
    return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<T, float>)
    return H5T_NATIVE_FLOAT;
  if constexpr (std::is_same_v<T, std::int64_t>)
    return H5T_NATIVE_INT64;
  if constexpr (std::is_same_v<T, std::uint64_t>)
    return H5T_NATIVE_UINT64;
  return H5T_NATIVE_UINT8;
}

bool holds_type(hid_t dataset, hid_t type) {
  const Handle stored(H5Dget_type(dataset));
  return check(H5Tequal(Handle(H5Tget_native_type(stored, H5T_DIR_DEFAULT)), type)) > 0;
}

bool fits(std::size_t offset, std::size_t count, std::size_t size) {
  return offset <= size && count <= size - offset;
}

} // namespace

struct CheckpointWriter::State {
  explicit State(const fs::path& path) : atomic(path) {}

  struct Array {
    Handle dataset;
    std::size_t size = 0, written = 0;
  };
  AtomicFile atomic;
  Handle file;
  /// Only arrays still being filled stay open, since each has its own chunk cache.
  std::map<std::string, Array> unfinished;
};

CheckpointWriter::CheckpointWriter(const fs::path& path) : state_(std::make_unique<State>(path)) {
  hdf5::writing(path, [&] {
    state_->file = hdf5::create_file(state_->atomic.temporary_path(), hdf5::Layout::checksummed);
    hdf5::set_attribute(state_->file, version_attribute, std::uint32_t{checkpoint_format_version});
  });
}

CheckpointWriter::~CheckpointWriter() = default;
CheckpointWriter::CheckpointWriter(CheckpointWriter&&) noexcept = default;
CheckpointWriter& CheckpointWriter::operator=(CheckpointWriter&&) noexcept = default;

template <class T>
void CheckpointWriter::declare(const std::string& name, std::size_t size) {
  hdf5::writing(state_->atomic.target(), [&] {
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    if (size * sizeof(T) <= compact_bytes) {
      check(H5Pset_layout(creation, H5D_COMPACT));
    } else {
      const hsize_t chunk = std::min(size, chunk_bytes / sizeof(T));
      check(H5Pset_chunk(creation, 1, &chunk));
      check(H5Pset_fletcher32(creation));
    }
    Handle dataset(H5Dcreate2(state_->file, name.c_str(), native_type<T>(),
                              hdf5::make_space({size}), hdf5::with_parents(), creation,
                              H5P_DEFAULT));
    if (size > 0)
      state_->unfinished[name] = {std::move(dataset), size, 0};
  });
}

template <class T>
void CheckpointWriter::write_piece(const std::string& name, std::size_t offset, const T* values,
                                   std::size_t count) {
  if (count == 0)
    return;
  hdf5::writing(state_->atomic.target(), [&] {
    const auto found = state_->unfinished.find(name);
    if (found == state_->unfinished.end())
      throw hdf5::Error("array " + name + " is not declared, or is already full");
    auto& array = found->second;
    if (!fits(offset, count, array.size) || !holds_type(array.dataset, native_type<T>()))
      throw hdf5::Error("a piece does not fit array " + name);
    check(H5Dwrite(array.dataset, native_type<T>(), hdf5::make_space({count}),
                   hdf5::select_range(array.dataset, offset, count), H5P_DEFAULT, values));
    array.written += count;
    if (array.written != array.size)
      return;
    array.dataset.close();
    state_->unfinished.erase(found);
  });
}

void CheckpointWriter::write_text(const std::string& name, std::string_view text) {
  write(name, std::vector<std::uint8_t>(text.begin(), text.end()));
}

void CheckpointWriter::finish(Durability durability) {
  hdf5::writing(state_->atomic.target(), [&] {
    if (!state_->unfinished.empty())
      throw hdf5::Error("array " + state_->unfinished.begin()->first +
                        " was not filled exactly once");
    check(H5Fflush(state_->file, H5F_SCOPE_LOCAL));
    state_->file.close();
  });
  state_->atomic.commit(durability);
}

struct CheckpointReader::State {
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("cannot resume from " + path.string() + ": " + cause +
                     ". Restore it from a copy, or start again with --overwrite.");
  }

  template <class Action>
  auto reading(Action action) const {
    const hdf5::Turn turn;
    try {
      return action();
    } catch (const hdf5::Error& error) {
      refuse(std::string("it is damaged or incomplete (") + error.what() + ")");
    }
  }

  /// Keeps the last array open, so that small pieces share the chunk that it has cached.
  hid_t select(const std::string& name) {
    if (current >= 0 && name == current_name)
      return current;
    if (!hdf5::exists(file, name))
      refuse("it has no array " + name);
    Handle dataset = hdf5::open(file, name);
    if (!hdf5::is_dataset(dataset) || hdf5::shape_of(dataset).size() != 1)
      refuse(name + " is not a flat array");
    hdf5::require_stored(dataset);
    current = std::move(dataset);
    current_name = name;
    return current;
  }

  fs::path path;
  Handle file, current;
  std::string current_name;
};

CheckpointReader::CheckpointReader(const fs::path& path) : state_(std::make_unique<State>()) {
  state_->path = path;
  const auto version = state_->reading([&] {
    state_->file = hdf5::open_file(path);
    return hdf5::number(state_->file, version_attribute);
  });
  if (!version || !(*version >= 1 && *version < 1e9))
    state_->refuse("it is not an aqwake checkpoint");
  if (*version > checkpoint_format_version)
    throw InputError("cannot resume from " + path.string() + ": its format has version " +
                     std::to_string(static_cast<long>(*version)) + ", and this aqwake reads " +
                     std::to_string(checkpoint_format_version) +
                     ". Use the newer aqwake that wrote it.");
}

CheckpointReader::~CheckpointReader() = default;
CheckpointReader::CheckpointReader(CheckpointReader&&) noexcept = default;
CheckpointReader& CheckpointReader::operator=(CheckpointReader&&) noexcept = default;

bool CheckpointReader::contains(const std::string& name) const {
  return state_->reading([&] { return hdf5::exists(state_->file, name); });
}

std::size_t CheckpointReader::size(const std::string& name) const {
  return state_->reading([&] { return hdf5::shape_of(state_->select(name)).front(); });
}

template <class T>
void CheckpointReader::read_piece(const std::string& name, std::size_t offset, T* values,
                                  std::size_t count) const {
  state_->reading([&] {
    const hid_t dataset = state_->select(name);
    if (!holds_type(dataset, native_type<T>()))
      state_->refuse(name + " has another type");
    if (!fits(offset, count, size(name)))
      state_->refuse(name + " is shorter than this run needs");
    if (count > 0)
      check(H5Dread(dataset, native_type<T>(), hdf5::make_space({count}),
                    hdf5::select_range(dataset, offset, count), H5P_DEFAULT, values));
  });
}

std::string CheckpointReader::read_text(const std::string& name) const {
  const auto bytes = read<std::uint8_t>(name);
  return {bytes.begin(), bytes.end()};
}

template void CheckpointWriter::declare<double>(const std::string&, std::size_t);
template void CheckpointWriter::write_piece(const std::string&, std::size_t, const double*,
                                            std::size_t);
template void CheckpointReader::read_piece(const std::string&, std::size_t, double*,
                                           std::size_t) const;
template void CheckpointWriter::declare<float>(const std::string&, std::size_t);
template void CheckpointWriter::write_piece(const std::string&, std::size_t, const float*,
                                            std::size_t);
template void CheckpointReader::read_piece(const std::string&, std::size_t, float*,
                                           std::size_t) const;
template void CheckpointWriter::declare<std::int64_t>(const std::string&, std::size_t);
template void CheckpointWriter::write_piece(const std::string&, std::size_t, const std::int64_t*,
                                            std::size_t);
template void CheckpointReader::read_piece(const std::string&, std::size_t, std::int64_t*,
                                           std::size_t) const;
template void CheckpointWriter::declare<std::uint64_t>(const std::string&, std::size_t);
template void CheckpointWriter::write_piece(const std::string&, std::size_t, const std::uint64_t*,
                                            std::size_t);
template void CheckpointReader::read_piece(const std::string&, std::size_t, std::uint64_t*,
                                           std::size_t) const;
template void CheckpointWriter::declare<std::uint8_t>(const std::string&, std::size_t);
template void CheckpointWriter::write_piece(const std::string&, std::size_t, const std::uint8_t*,
                                            std::size_t);
template void CheckpointReader::read_piece(const std::string&, std::size_t, std::uint8_t*,
                                           std::size_t) const;

} // namespace aqwake::io
