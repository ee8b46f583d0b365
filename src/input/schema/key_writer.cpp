#include "key_writer.hpp"

#include "input/text/text.hpp"
#include "schema.hpp"

namespace aqwake::input {
namespace {

std::string quantity_text(double value, Dimension dimension) {
  const auto text = format_quantity(value, dimension);
  return dimension == Dimension::number ? text : toml_string(text);
}

struct Visitor {
  Dimension dimension;

  template <class List, class Write>
  static std::string list(const List& items, Write write) {
    std::string text;
    const std::string gap = items.size() > 4 ? "\n  " : "";
    for (const auto& item : items)
      text += (text.empty() ? gap : gap.empty() ? ", " : "," + gap) + write(item);
    return "[" + text + (gap.empty() ? "]" : ",\n]");
  }

  std::string operator()(const bool* member) const { return *member ? "true" : "false"; }
  std::string operator()(const int* member) const { return std::to_string(*member); }
  std::string operator()(const std::int64_t* member) const { return std::to_string(*member); }
  std::string operator()(const double* member) const { return quantity_text(*member, dimension); }
  std::string operator()(const std::string* member) const {
    return member->empty() ? "" : toml_string(*member);
  }
  std::string operator()(const std::filesystem::path* member) const {
    return member->empty() ? "" : toml_string(std::filesystem::absolute(*member).string());
  }
  std::string operator()(const Choice& member) const {
    return member.get() < 0 ? ""
                            : toml_string(member.names.at(static_cast<std::size_t>(member.get())));
  }
  std::string operator()(const Beta* member) const {
    return member->matched ? "\"matched\"" : (*this)(&member->length);
  }
  std::string operator()(const Interval* member) const {
    return member->steps ? (*this)(&member->steps) : (*this)(&member->length);
  }
  std::string operator()(const Profile* member) const {
    if (member->empty())
      return "";
    if (member->size() == 1 && dimension == Dimension::density)
      return (*this)(&member->front().value);
    return list(*member, [&](const Point& point) {
      return "[" + quantity_text(point.position, Dimension::length) + ", " + (*this)(&point.value) +
             "]";
    });
  }
  std::string operator()(const PropagationConfig::Steps* member) const {
    const Profile& table = member->table;
    return table.size() == 1 ? (*this)(&table.front().value) : (*this)(&table);
  }
  std::string operator()(const std::vector<double>* member) const {
    return list(*member, [&](double item) { return (*this)(&item); });
  }
  std::string operator()(const std::array<double, 2>* member) const {
    return list(*member, [&](double item) { return (*this)(&item); });
  }
  std::string operator()(const std::vector<std::array<double, 2>>* member) const {
    return member->empty() ? "" : list(*member, [&](const auto& pair) { return (*this)(&pair); });
  }
  std::string operator()(const std::vector<std::string>* member) const {
    return list(*member, [](const std::string& name) { return toml_string(name); });
  }
  template <class T>
  std::string operator()(const std::optional<T>* member) const {
    return *member ? (*this)(&**member) : "";
  }
};

} // namespace

std::string value_text(const Key& key) { return std::visit(Visitor{key.dimension}, key.target); }

} // namespace aqwake::input
