#pragma once

#include "io/files/atomic_file.hpp"

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace aqwake::io {

inline constexpr std::int64_t checkpoint_format_version = 1;

/// Writes named flat arrays to a file that replaces the previous checkpoint only at `finish()`.
///
/// `T` is double, float, std::int64_t, std::uint64_t or std::uint8_t. Names may have folders, as in
/// "beam/driver/x". Everything carries a checksum. Failures throw RunError.
class CheckpointWriter {
public:
  explicit CheckpointWriter(const std::filesystem::path& path);
  ~CheckpointWriter();
  CheckpointWriter(CheckpointWriter&&) noexcept;
  CheckpointWriter& operator=(CheckpointWriter&&) noexcept;

  /// Announces an array of `size` elements, to be filled by `write_piece` in any order.
  template <class T>
  void declare(const std::string& name, std::size_t size);
  template <class T>
  void write_piece(const std::string& name, std::size_t offset, const T* values, std::size_t count);

  template <class T>
  void write(const std::string& name, const std::vector<T>& values) {
    declare<T>(name, values.size());
    write_piece(name, 0, values.data(), values.size());
  }
  template <class T>
  void write_scalar(const std::string& name, T value) {
    write(name, std::vector<T>{value});
  }
  void write_text(const std::string& name, std::string_view text);

  void finish(Durability durability = Durability::power_loss);

private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Reads what CheckpointWriter wrote. A damaged or foreign file, a newer format, a missing array
/// or one of another type throws InputError.
class CheckpointReader {
public:
  explicit CheckpointReader(const std::filesystem::path& path);
  ~CheckpointReader();
  CheckpointReader(CheckpointReader&&) noexcept;
  CheckpointReader& operator=(CheckpointReader&&) noexcept;

  bool contains(const std::string& name) const;
  std::size_t size(const std::string& name) const;

  template <class T>
  void read_piece(const std::string& name, std::size_t offset, T* values, std::size_t count) const;

  template <class T>
  std::vector<T> read(const std::string& name) const {
    std::vector<T> values(size(name));
    read_piece(name, 0, values.data(), values.size());
    return values;
  }
  template <class T>
  T read_scalar(const std::string& name) const {
    T value{};
    read_piece(name, 0, &value, 1);
    return value;
  }
  std::string read_text(const std::string& name) const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace aqwake::io
