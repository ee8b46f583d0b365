#include "hdf5.hpp"

#include <algorithm>

namespace aqwake::io::hdf5 {
namespace {

constexpr std::size_t max_attribute_bytes = 1 << 20;

void write(hid_t object, const char* name, hid_t type, const Shape& shape, const void* values) {
  const Handle attribute(
      H5Acreate2(object, name, type, make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, values));
}

Handle string_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, std::max<std::size_t>(length, 1)));
  check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

struct Attribute {
  Attribute(hid_t object, const std::string& name)
      : handle(H5Aopen(object, name.c_str(), H5P_DEFAULT)), type(H5Aget_type(handle)),
        count(static_cast<std::size_t>(
            check(H5Sget_simple_extent_npoints(Handle(H5Aget_space(handle)))))),
        element_size(H5Tget_size(type)) {
    if (element_size == 0 || count > max_attribute_bytes / element_size)
      throw Error("attribute " + name + " of " + name_of(object) + " is absurdly large");
  }
  Handle handle, type;
  std::size_t count, element_size;
};

} // namespace

void set_attribute(hid_t object, const char* name, const std::string& text) {
  write(object, name, string_type(text.size()), {}, text.c_str());
}

void set_attribute(hid_t object, const char* name, const std::vector<std::string>& texts) {
  std::size_t length = 1;
  for (const auto& entry : texts)
    length = std::max(length, entry.size());
  std::string packed;
  for (const auto& entry : texts)
    packed += entry + std::string(length - entry.size(), '\0');
  write(object, name, string_type(length), {texts.size()}, packed.data());
}

void set_attribute(hid_t object, const char* name, double value) {
  write(object, name, H5T_NATIVE_DOUBLE, {}, &value);
}

void set_attribute(hid_t object, const char* name, std::uint32_t value) {
  write(object, name, H5T_NATIVE_UINT32, {}, &value);
}

void set_attribute(hid_t object, const char* name, const std::vector<double>& values) {
  write(object, name, H5T_NATIVE_DOUBLE, {values.size()}, values.data());
}

void set_attribute(hid_t object, const char* name, const std::vector<std::uint64_t>& values) {
  write(object, name, H5T_NATIVE_UINT64, {values.size()}, values.data());
}

bool has_attribute(hid_t object, const std::string& name) {
  return check(H5Aexists(object, name.c_str())) > 0;
}

std::vector<double> numbers(hid_t object, const std::string& name) {
  if (!has_attribute(object, name))
    return {};
  const Attribute attribute(object, name);
  const H5T_class_t kind = H5Tget_class(attribute.type);
  if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM)
    throw Error("attribute " + name + " of " + name_of(object) + " is not a number");
  std::vector<double> values(attribute.count);
  if (!values.empty())
    check(H5Aread(attribute.handle, H5T_NATIVE_DOUBLE, values.data()));
  return values;
}

std::vector<std::string> texts(hid_t object, const std::string& name) {
  if (!has_attribute(object, name))
    return {};
  const Attribute attribute(object, name);
  if (H5Tget_class(attribute.type) != H5T_STRING)
    throw Error("attribute " + name + " of " + name_of(object) + " is not text");
  std::vector<std::string> values;
  if (attribute.count == 0)
    return values;
  if (check(H5Tis_variable_str(attribute.type)) > 0) {
    std::vector<char*> pointers(attribute.count);
    check(H5Aread(attribute.handle, attribute.type, pointers.data()));
    for (char* pointer : pointers) {
      values.emplace_back(pointer != nullptr ? pointer : "");
      H5free_memory(pointer);
    }
    return values;
  }
  std::string packed(attribute.count * attribute.element_size, '\0');
  check(H5Aread(attribute.handle, attribute.type, packed.data()));
  for (std::size_t i = 0; i < attribute.count; ++i) {
    std::string value = packed.substr(i * attribute.element_size, attribute.element_size);
    value.resize(std::min(value.find('\0'), value.size()));
    value.resize(value.find_last_not_of(' ') + 1); // Fortran pads with blanks
    values.push_back(std::move(value));
  }
  return values;
}

std::optional<double> number(hid_t object, const std::string& name) {
  const auto values = numbers(object, name);
  if (values.empty())
    return std::nullopt;
  return values.front();
}

std::optional<std::string> text(hid_t object, const std::string& name) {
  const auto values = texts(object, name);
  if (values.empty())
    return std::nullopt;
  return values.front();
}

} // namespace aqwake::io::hdf5
