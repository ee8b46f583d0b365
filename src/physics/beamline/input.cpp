#include "config.hpp"

#include "input/module.hpp"
#include "input/schema/schema.hpp"
#include "input/text/formula.hpp"

#include <algorithm>

namespace aqwake::physics::beamline {
namespace {

using namespace input;

void add_fields(Keys& keys, ElementConfig& element) {
  const auto is_not = [&](auto... types) {
    return element.type && ((*element.type != types) && ...);
  };
  keys.add("gradient", &element.gradient,
           "Of a plasma lens or a quadrupole. Positive focuses electrons: in x, for a quadrupole.")
      .unit(Dimension::magnetic_gradient)
      .refused_if(is_not(Type::plasma_lens, Type::quadrupole),
                  "only a plasma lens or a quadrupole has a gradient");
  keys.add("radius", &element.radius,
           "Of a plasma lens's current. Beyond it the field falls as 1/r.")
      .length(usual_size)
      .positive()
      .refused_if(is_not(Type::plasma_lens), "only a plasma lens has a radius");
  keys.add("field", &element.field,
           "B_z of a solenoid, or B_y of a dipole, where positive bends electrons towards +x.")
      .unit(Dimension::magnetic_field)
      .refused_if(is_not(Type::solenoid, Type::dipole),
                  "only a solenoid or a dipole has the key field");
  constexpr std::array meanings{
      "Type field: E_x as a formula in s, xi, x, y and r, such as \"20 MV/m * x / 1 mm\".",
      "The same for E_y.",
      "The same for E_z.",
      "The same for B_x, such as \"50 T/m * y\".",
      "The same for B_y.",
      "The same for B_z."};
  for (std::size_t k = 0; k < formula_keys.size(); ++k)
    keys.add(formula_keys[k], &element.formulas[k], meanings[k])
        .refused_if(is_not(Type::field), "only an element of type \"field\" has formulas");
}

void check(const NamedTable& table, Config& config) {
  const auto& element = table.values.get<ElementConfig>();
  const auto require = [&](bool given, const char* key, const char* example) {
    if (!given)
      throw config.error(table.path(key), std::string("the element needs it; give it, as in ") +
                                              key + " = " + example);
  };
  require(element.type.has_value(), "type",
          R"("plasma_lens", "quadrupole", "solenoid", "dipole" or "field")");
  require(element.start.has_value(), "start", "\"40 mm\"");
  require(element.length.has_value(), "length", "\"20 mm\"");
  if (element.type == Type::plasma_lens || element.type == Type::quadrupole)
    require(element.gradient.has_value(), "gradient", "\"500 T/m\"");
  else if (element.type != Type::field)
    require(element.field.has_value(), "field", "\"1 T\"");
  else
    require(!std::all_of(element.formulas.begin(), element.formulas.end(),
                         std::mem_fn(&std::string::empty)),
            "by", "\"50 T/m * x\", or another component");
  for (std::size_t k = 0; k < formula_keys.size(); ++k) {
    try {
      if (!element.formulas[k].empty())
        compile_field(element.formulas[k], config.plasma.reference_density);
    } catch (const InputError& error) {
      throw config.error(table.path(formula_keys[k]), error.what());
    }
  }
}

class Input final : public input::Module {
public:
  std::optional<TableGroup> table_group() const override { return TableGroup{group, "lens"}; }

  void add_table_keys(Keys& keys, NamedTable& table) const override {
    auto& element = table.values.get<ElementConfig>();
    keys.add("type",
             choice(element.type, {"plasma_lens", "quadrupole", "solenoid", "dipole", "field"}),
             "The kind of field. It acts on beams, and adds to the wake's.")
        .by_default("required");
    keys.add("start", &element.start, "Position s of its entrance.")
        .length(1e5)
        .by_default("required");
    keys.add("length", &element.length, "From there to its exit. Both edges are sharp.")
        .length(usual_distance)
        .positive()
        .by_default("required");
    add_fields(keys, element);
    keys.add("x", &element.x, "Offset of its axis in x.").length(usual_size);
    keys.add("y", &element.y, "The same in y.").length(usual_size);
    keys.add("roll", &element.roll, "Turns it about its axis, from x towards y.")
        .unit(Dimension::angle);
  }

  void complete(Config& config) const override {
    for (const NamedTable& table : config.tables)
      if (table.group == group)
        check(table, config);
  }
};

} // namespace

std::unique_ptr<input::Module> make_input_module() { return std::make_unique<Input>(); }

} // namespace aqwake::physics::beamline
