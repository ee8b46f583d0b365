#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

namespace aqwake::io {

/// One end of a pipe. The same calls send values in the child and receive them in the parent.
class Transfer {
public:
  Transfer(int descriptor, bool sending) : descriptor_(descriptor), sending_(sending) {}

  template <class... Values>
  void operator()(Values&... values) {
    (pass(values), ...);
  }

private:
  void pass_bytes(void* data, std::size_t size) const;

  template <class Value>
  void pass(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      pass_bytes(&value, sizeof value);
    } else {
      std::size_t size = value.size();
      pass(size);
      value.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename Value::value_type>)
        pass_bytes(value.data(), size * sizeof(value[0]));
      else
        for (auto& element : value)
          pass(element);
    }
  }

  int descriptor_;
  bool sending_;
};

/// Calls `read` in a child process and brings back the variables that `results` names.
///
/// Ordinary HDF5 files have no checksums, and one wrong byte can make the library crash or loop
/// for ever. In a child either becomes an InputError that names `path`, as does anything that
/// `read` throws. Where no child can be started, `read` runs in this process.
void read_isolated(const std::filesystem::path& path, const std::function<void()>& read,
                   const std::function<void(Transfer&)>& results);

/// Throws InputError if reading `path` would take more memory than the machine has.
void require_memory(const std::filesystem::path& path, double bytes);

} // namespace aqwake::io
