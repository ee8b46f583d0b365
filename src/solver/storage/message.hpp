#pragma once

#include "solver/slab_link.hpp"

#include <cstring>
#include <stdexcept>
#include <type_traits>
#include <vector>

/// Plain values in and out of the messages between slabs, which all run one program.
namespace aqwake::solver {

template <class T>
void put(Message& message, const T* values, std::size_t count) {
  static_assert(std::is_trivially_destructible_v<T>);
  const auto* bytes = reinterpret_cast<const std::byte*>(values);
  message.insert(message.end(), bytes, bytes + count * sizeof(T));
}
template <class T>
void put(Message& message, const T& value) {
  put(message, &value, 1);
}
template <class T>
void put(Message& message, const std::vector<T>& values) {
  put(message, values.size());
  put(message, values.data(), values.size());
}

class MessageReader {
public:
  explicit MessageReader(const Message& message) : message_(message) {}

  bool done() const { return position_ == message_.size(); }

  template <class T>
  T get() {
    T value{};
    read(&value, sizeof(T));
    return value;
  }
  template <class T>
  std::vector<T> get_vector() {
    std::vector<T> values(get<std::size_t>());
    read(values.data(), values.size() * sizeof(T));
    return values;
  }

private:
  void read(void* to, std::size_t bytes) {
    if (bytes > message_.size() - position_) {
      throw std::logic_error("a message between slabs ends early");
    }
    if (bytes > 0) {
      std::memcpy(to, message_.data() + position_, bytes);
    }
    position_ += bytes;
  }

  const Message& message_;
  std::size_t position_ = 0;
};

} // namespace aqwake::solver
