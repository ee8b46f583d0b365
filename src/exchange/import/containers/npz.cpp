// A .npy file is a magic word, a version, the length of a header, the header as a Python dictionary
// with the keys descr, fortran_order and shape, and the values.

#include "npz.hpp"

#include "binary_number.hpp"
#include "input/text/text.hpp"
#include "io/files/isolated_read.hpp"
#include "io/files/posix_file.hpp"

#include <aqwake/error.hpp>

#include <zip.h>

#include <algorithm>
#include <charconv>
#include <optional>

namespace aqwake::io {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view magic = "\x93NUMPY", suffix = ".npy";
constexpr auto npos = std::string_view::npos;

[[noreturn]] void refuse_archive(const fs::path& path, const std::string& cause) {
  throw InputError(path.string() + " cannot be unpacked as a NumPy .npz archive (" + cause +
                   "). Copy it again, or write it with numpy.savez.");
}

/// One member of an archive, read from its start.
class Member {
public:
  Member(zip_t* archive, const std::string& name, const fs::path& path)
      : file_(zip_fopen(archive, name.c_str(), 0), zip_fclose), path_(path) {
    if (!file_)
      refuse_archive(path, zip_strerror(archive));
  }

  std::string take(std::size_t size) {
    std::string bytes(size, '\0');
    for (std::size_t done = 0; done < size;) {
      const auto got = zip_fread(file_.get(), bytes.data() + done, size - done);
      if (got <= 0)
        refuse_archive(path_, got < 0 ? zip_file_strerror(file_.get()) : "an array is cut short");
      done += static_cast<std::size_t>(got);
    }
    return bytes;
  }

  /// The checksum is compared only on reading past the end.
  void finish() {
    char next = 0;
    if (const auto got = zip_fread(file_.get(), &next, 1); got != 0)
      refuse_archive(path_, got < 0 ? zip_file_strerror(file_.get())
                                    : "an array is longer than its shape says");
  }

private:
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  const fs::path& path_;
};

/// The header from the value of `key` on.
std::string_view value_of(std::string_view header, std::string_view key) {
  const auto colon = header.find(':', header.find(key));
  return colon == npos ? "" : input::trim(header.substr(colon + 1));
}

/// From a text such as '<f8'.
std::optional<NumberType> type_of(std::string_view text) {
  if (text.size() < 5 || text[0] != text[4])
    return {};
  const NumberType type{text[2], static_cast<std::size_t>(text[3] - '0'), text[1] == '>'};
  const bool wide = type.size == 4 || type.size == 8, narrow = type.size == 1 || type.size == 2;
  const bool integer = type.kind == 'i' || type.kind == 'u';
  return (type.kind == 'f' && wide) || (integer && (wide || narrow)) ? std::optional(type)
                                                                     : std::nullopt;
}

/// From a text such as (6, 100).
std::optional<std::vector<std::size_t>> shape_of(std::string_view text) {
  if (!input::starts_with(text, "(") || text.find(')') == npos)
    return {};
  std::vector<std::size_t> shape;
  for (auto part : input::split(text.substr(1, text.find(')') - 1), ',')) {
    part = input::trim(part);
    if (!part.empty() &&
        std::from_chars(part.data(), part.data() + part.size(), shape.emplace_back()).ec !=
            std::errc())
      return {};
  }
  return shape;
}

std::vector<double> transposed(const std::vector<double>& values, std::size_t rows) {
  std::vector<double> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    result[i % rows * (values.size() / rows) + i / rows] = values[i];
  return result;
}

std::string npy_bytes(const NumpyArray& array) {
  std::string header = std::string("{'descr': '") + (host_is_big_endian ? '>' : '<') +
                       "f8', 'fortran_order': False, 'shape': (";
  for (const std::size_t extent : array.shape)
    header += std::to_string(extent) + ",";
  header += ")}";
  constexpr std::size_t length = 118; // the values then begin at a multiple of 64
  header.resize(length - 1, ' ');
  std::string bytes = std::string(magic) + std::string{1, 0, char{length}, 0} + header + '\n';
  return bytes.append(reinterpret_cast<const char*>(array.values.data()),
                      array.values.size() * sizeof(double));
}

} // namespace

NpzFile::NpzFile(fs::path path) : path_(std::move(path)), archive_(nullptr, zip_discard) {
  readable_file_size(path_);
  int code = 0;
  archive_.reset(zip_open(path_.c_str(), ZIP_RDONLY, &code));
  if (!archive_) {
    zip_error_t error;
    zip_error_init_with_code(&error, code);
    const std::string cause = zip_error_strerror(&error);
    zip_error_fini(&error);
    refuse_archive(path_, cause);
  }
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i) {
    const char* name = zip_get_name(archive_.get(), static_cast<zip_uint64_t>(i), 0);
    if (const fs::path member = name != nullptr ? name : ""; member.extension() == suffix)
      names_.push_back(fs::path(member).replace_extension().string());
  }
}

bool NpzFile::has(const std::string& name) const {
  return std::find(names_.begin(), names_.end(), name) != names_.end();
}

NumpyArray NpzFile::read(const std::string& name, std::size_t limit) const {
  const auto fault = [&](const std::string& what) {
    return InputError(path_.string() + ": the array " + name + " " + what + ".");
  };
  if (!has(name))
    throw fault("is missing. Write the file again");
  Member member(archive_.get(), name + std::string(suffix), path_);
  const std::string start = member.take(magic.size() + 2);
  const NumberType length_type{'u', start[magic.size()] == 1 ? 2U : 4U};
  const double length = length_type.decode(member.take(length_type.size).data());
  if (!input::starts_with(start, magic) || length > 1e6)
    throw fault("is not in NumPy's format. Write the file again");
  const std::string header = member.take(static_cast<std::size_t>(length));
  const auto type = type_of(value_of(header, "descr"));
  const auto shape = shape_of(value_of(header, "shape"));
  if (!type || !shape || shape->size() > 2)
    throw fault("is not a plain array of real numbers. Save it as float64");
  double count = 1;
  for (const std::size_t extent : *shape)
    count *= static_cast<double>(extent);
  if (count > static_cast<double>(limit))
    throw fault("has more than the limit of " + std::to_string(limit) + " values. Thin the beam");
  require_memory(path_, 3 * sizeof(double) * count);

  // Piece by piece, so that memory is taken only for values that are really there.
  NumpyArray array{*shape, {}};
  for (auto left = static_cast<std::size_t>(count); left > 0;) {
    const std::size_t piece = std::min<std::size_t>(left, 1 << 14);
    const std::string bytes = member.take(piece * type->size);
    for (std::size_t i = 0; i < piece; ++i)
      array.values.push_back(type->decode(&bytes[i * type->size]));
    left -= piece;
  }
  member.finish();
  if (shape->size() == 2 && input::starts_with(value_of(header, "fortran_order"), "True"))
    array.values = transposed(array.values, shape->front());
  return array;
}

std::string npz_bytes(const std::vector<NamedArray>& arrays) {
  const auto require = [](bool done) {
    if (!done)
      throw RunError("cannot pack a .npz archive, for lack of memory");
  };
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  require(buffer != nullptr);
  std::vector<std::string> members(arrays.size());
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr), zip_discard);
  require(archive != nullptr);
  zip_source_keep(buffer.get());
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    members[i] = npy_bytes(arrays[i].array);
    zip_source_t* source =
        zip_source_buffer(archive.get(), members[i].data(), members[i].size(), 0);
    const std::string name = arrays[i].name + std::string(suffix);
    require(source != nullptr && zip_file_add(archive.get(), name.c_str(), source, 0) >= 0);
    require(zip_set_file_compression(archive.get(), i, ZIP_CM_STORE, 0) == 0);
  }
  require(zip_close(archive.get()) == 0);
  [[maybe_unused]] const zip_t* freed = archive.release();

  zip_stat_t status;
  require(zip_source_stat(buffer.get(), &status) == 0 && zip_source_open(buffer.get()) == 0);
  std::string bytes(status.size, '\0');
  require(zip_source_read(buffer.get(), bytes.data(), bytes.size()) ==
          static_cast<zip_int64_t>(bytes.size()));
  return bytes;
}

} // namespace aqwake::io
