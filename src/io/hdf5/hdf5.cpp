#include "hdf5.hpp"

#include "io/files/posix_file.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <cstdlib>
#include <mutex>

namespace aqwake::io::hdf5 {
namespace {

std::mutex library;
thread_local int turns = 0;

Handle file_access() {
  // A file that could not be closed (full disk) leaves a dangling identifier in HDF5, on which
  // the library's exit handler crashes. All our files are closed by then, so it is not needed.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
  // Many cluster file systems refuse locks, and no file of ours is visible while it is written.
  check(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

} // namespace

Turn::Turn() {
  if (turns++ == 0)
    library.lock();
}

Turn::~Turn() {
  if (--turns == 0)
    library.unlock();
}

void throw_last_error() {
  std::string cause;
  const H5E_walk2_t keep_innermost = [](unsigned, const H5E_error2_t* entry, void* out) -> herr_t {
    auto& kept = *static_cast<std::string*>(out);
    if (kept.empty() && entry->desc != nullptr)
      kept = entry->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  const std::string marker = "errno = ";
  const auto at = cause.rfind(marker);
  const long code =
      at == std::string::npos ? 0 : std::strtol(cause.c_str() + at + marker.size(), nullptr, 10);
  throw Error(cause.empty() ? "unknown HDF5 error" : cause, static_cast<int>(code));
}

void throw_as_run_error(const std::filesystem::path& path, const Error& error) {
  if (error.error_number() != 0)
    throw_write_error(path, error.error_number());
  throw RunError("cannot write " + path.string() + ": " + error.what());
}

Handle create_file(const std::filesystem::path& path, Layout layout) {
  const Handle access = file_access();
  if (layout == Layout::checksummed)
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  return Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access));
}

Handle open_file(const std::filesystem::path& path) {
  readable_file_size(path);
  const Handle access = file_access();
  register_lzf();
  return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

Handle with_parents() {
  Handle link(H5Pcreate(H5P_LINK_CREATE));
  check(H5Pset_create_intermediate_group(link, 1));
  return link;
}

Handle create_group(hid_t parent, const std::string& name) {
  return Handle(H5Gcreate2(parent, name.c_str(), with_parents(), H5P_DEFAULT, H5P_DEFAULT));
}

Handle make_space(const Shape& shape) {
  if (shape.empty())
    return Handle(H5Screate(H5S_SCALAR));
  return Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

Handle select_range(hid_t dataset, hsize_t offset, hsize_t count) {
  Handle space(H5Dget_space(dataset));
  check(H5Sselect_hyperslab(space, H5S_SELECT_SET, &offset, nullptr, &count, nullptr));
  return space;
}

bool exists(hid_t parent, const std::string& name) {
  if (name.empty())
    return false;
  for (auto end = name.find('/', 1);; end = name.find('/', end + 1)) {
    if (check(H5Lexists(parent, name.substr(0, end).c_str(), H5P_DEFAULT)) == 0)
      return false;
    if (end == std::string::npos || end + 1 == name.size())
      return true;
  }
}

Handle open(hid_t parent, const std::string& name) {
  return Handle(H5Oopen(parent, name.c_str(), H5P_DEFAULT));
}

std::vector<std::string> children(hid_t group) {
  std::vector<std::string> names;
  const H5L_iterate_t collect = [](hid_t, const char* name, const H5L_info_t*, void* out) {
    static_cast<std::vector<std::string>*>(out)->emplace_back(name);
    return herr_t{0};
  };
  check(H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names));
  return names;
}

bool is_dataset(hid_t object) { return H5Iget_type(object) == H5I_DATASET; }

std::string name_of(hid_t object) {
  std::string name(static_cast<std::size_t>(check(H5Iget_name(object, nullptr, 0))), '\0');
  check(H5Iget_name(object, name.data(), name.size() + 1));
  return name;
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  if (H5Sget_simple_extent_type(space) == H5S_NULL)
    return {0};
  Shape shape(static_cast<std::size_t>(check(H5Sget_simple_extent_ndims(space))));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

void require_stored(hid_t dataset) {
  const Handle creation(H5Dget_create_plist(dataset));
  if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) > 0)
    throw Error(name_of(dataset) + " keeps its values in other files");
  auto promised = static_cast<double>(H5Tget_size(Handle(H5Dget_type(dataset))));
  for (const hsize_t extent : shape_of(dataset))
    promised *= static_cast<double>(extent);
  hsize_t file_size = 0;
  check(H5Fget_filesize(Handle(H5Iget_file_id(dataset)), &file_size));
  const auto stored = static_cast<double>(std::min(H5Dget_storage_size(dataset), file_size));
  // Deflate packs 1032:1 at best; other filters do somewhat better on constant data.
  const double compression = check(H5Pget_nfilters(creation)) > 0 ? 1e4 : 1;
  if (promised > stored * compression)
    throw Error(name_of(dataset) + " holds fewer values than its shape says");
}

} // namespace aqwake::io::hdf5
