#include "hdf5_script.hpp"

#include "io/hdf5/hdf5.hpp"

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <sstream>

namespace aqwake::fuzz {
namespace {

namespace hdf5 = io::hdf5;
using hdf5::check;
using hdf5::Handle;
using Words = std::vector<std::string>;

constexpr double most_values = 2000;
constexpr std::size_t text_length = 32;

Handle make_type(const std::string& name) {
  if (name == "c16") {
    Handle type(H5Tcreate(H5T_COMPOUND, 2 * sizeof(double)));
    check(H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE));
    check(H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE));
    return type;
  }
  if (name == "text" || name == "vtext") {
    Handle type(H5Tcopy(H5T_C_S1));
    check(H5Tset_size(type, name == "text" ? text_length : H5T_VARIABLE));
    return type;
  }
  return Handle(H5Tcopy(name == "f4"   ? H5T_NATIVE_FLOAT
                        : name == "i4" ? H5T_NATIVE_INT32
                        : name == "i8" ? H5T_NATIVE_INT64
                        : name == "u8" ? H5T_NATIVE_UINT64
                                       : H5T_NATIVE_DOUBLE));
}

/// The TYPE, SHAPE and VALUEs of a line.
class Array {
public:
  explicit Array(const Words& line)
      : type(make_type(line[2])), type_name_(line[2]), values_(line.begin() + 4, line.end()) {
    hdf5::Shape shape;
    std::istringstream extents(line[3]);
    for (hsize_t extent = 0; shape.size() < 4 && extents >> extent; extents.ignore()) {
      shape.push_back(extent);
      count_ *= static_cast<double>(extent);
    }
    space = line[3] == "null" ? Handle(H5Screate(H5S_NULL)) : hdf5::make_space(shape);
  }

  bool huge() const { return count_ > most_values; }

  /// Calls `write(type in memory, values)`.
  template <class Write>
  void fill(Write write) const {
    if (values_.empty() || huge() || count_ == 0)
      return;
    const bool complex = type_name_ == "c16";
    std::vector<double> numbers;
    std::vector<const char*> pointers;
    std::string packed;
    for (std::size_t i = 0; i < static_cast<std::size_t>(count_) * (complex ? 2 : 1); ++i) {
      const std::string& value = values_[i % values_.size()];
      numbers.push_back(std::strtod(value.c_str(), nullptr));
      pointers.push_back(value.c_str());
      packed += value;
      packed.resize((i + 1) * text_length);
    }
    if (type_name_ == "text")
      check(write(type, packed.data()));
    else if (type_name_ == "vtext")
      check(write(type, pointers.data()));
    else
      check(write(complex ? static_cast<hid_t>(type) : H5T_NATIVE_DOUBLE, numbers.data()));
  }

  Handle type, space;

private:
  std::string type_name_;
  Words values_;
  double count_ = 1;
};

void apply(const Words& line, hid_t file, Handle& object) {
  if (line.size() >= 2 && line[0] == "group") {
    object = line[1] == "/" ? hdf5::open(file, "/") : hdf5::create_group(file, line[1]);
  } else if (line.size() >= 3 && line[0] == "link") {
    check(
        H5Lcreate_soft(line[2].c_str(), file, line[1].c_str(), hdf5::with_parents(), H5P_DEFAULT));
  } else if (line.size() >= 4 && line[0] == "data") {
    const Array array(line);
    object = Handle(H5Dcreate2(file, line[1].c_str(), array.type, array.space, hdf5::with_parents(),
                               H5P_DEFAULT, H5P_DEFAULT));
    array.fill([&](hid_t type, const void* values) {
      return H5Dwrite(object, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
    });
  } else if (line.size() >= 4 && line[0] == "attr") {
    const Array array(line);
    if (array.huge())
      return;
    const Handle attribute(
        H5Acreate2(object, line[1].c_str(), array.type, array.space, H5P_DEFAULT, H5P_DEFAULT));
    array.fill([&](hid_t type, const void* values) { return H5Awrite(attribute, type, values); });
  }
}

} // namespace

void write_hdf5(const char* file, std::string_view script) {
  const Handle output = hdf5::create_file(file);
  Handle object = hdf5::open(output, "/");
  std::istringstream lines{std::string(script)};
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    try {
      apply({std::istream_iterator<std::string>(words), {}}, output, object);
    } catch (const hdf5::Error&) {
      // A name that is taken, or a shape that HDF5 cannot hold.
    }
  }
}

} // namespace aqwake::fuzz
