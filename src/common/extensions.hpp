#pragma once

#include <any>
#include <map>
#include <typeindex>

namespace aqwake {

/// What physics modules add to a struct of the core, which does not know their types. It holds at
/// most one value of each type, and is copied with its owner.
class Extensions {
public:
  /// The value of that type, made by default on first use.
  template <class T>
  T& get() {
    std::any& value = values_[typeid(T)];
    return value.has_value() ? std::any_cast<T&>(value) : value.emplace<T>();
  }
  /// The value of that type, or else a default one.
  template <class T>
  const T& get() const {
    static const T none{};
    const auto found = values_.find(typeid(T));
    return found == values_.end() ? none : std::any_cast<const T&>(found->second);
  }
  template <class T>
  bool has() const {
    return values_.count(typeid(T)) > 0;
  }

private:
  std::map<std::type_index, std::any> values_;
};

} // namespace aqwake
