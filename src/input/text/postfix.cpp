#include "postfix.hpp"

#include "text.hpp"

#include <aqwake/error.hpp>

#include <algorithm>
#include <charconv>

namespace aqwake::input {
namespace {

using Kind = Instruction::Kind;

struct Operator {
  std::string_view text;
  int precedence;
  Kind kind;
};

// Where one begins as another does, the longer comes first.
constexpr Operator operators[] = {
    {"||", 1, Kind::either},   {"&&", 2, Kind::both},    {"<=", 3, Kind::at_most},
    {">=", 3, Kind::at_least}, {"==", 3, Kind::equal},   {"!=", 3, Kind::unequal},
    {"<", 3, Kind::less},      {">", 3, Kind::greater},  {"+", 4, Kind::add},
    {"-", 4, Kind::subtract},  {"*", 5, Kind::multiply}, {"/", 5, Kind::divide},
    {"^", 6, Kind::power}};
constexpr int of_power = 6;

const std::map<std::string, Kind>& functions() {
  static const std::map<std::string, Kind> all{
      {"sin", Kind::sin},     {"cos", Kind::cos},     {"tan", Kind::tan},
      {"asin", Kind::asin},   {"acos", Kind::acos},   {"atan", Kind::atan},
      {"sinh", Kind::sinh},   {"cosh", Kind::cosh},   {"tanh", Kind::tanh},
      {"asinh", Kind::asinh}, {"acosh", Kind::acosh}, {"atanh", Kind::atanh},
      {"exp", Kind::exp},     {"log", Kind::log},     {"log2", Kind::log2},
      {"log10", Kind::log10}, {"sqrt", Kind::sqrt},   {"abs", Kind::abs},
      {"sign", Kind::sign},   {"rint", Kind::rint},   {"floor", Kind::floor},
      {"erf", Kind::erf},     {"atan2", Kind::atan2}, {"min", Kind::min},
      {"max", Kind::max},     {"ln", Kind::log},      {"sum", Kind::add},
      {"avg", Kind::add}};
  return all;
}

// NOLINTBEGIN(misc-no-recursion): the length of a formula bounds the depth
class Compiler {
public:
  Compiler(std::string_view formula, const std::map<std::string, Instruction>& names)
      : rest_(formula), names_(names) {}

  std::vector<Instruction> run() {
    choice();
    if (!trim(rest_).empty())
      refuse();
    return code_;
  }

private:
  [[noreturn]] void refuse() const {
    throw InputError("a field's formula cannot have " + excerpt(rest_) + "; write it more simply");
  }

  bool take(std::string_view text) {
    rest_ = trim(rest_);
    const bool found = starts_with(rest_, text);
    rest_.remove_prefix(found ? text.size() : 0);
    return found;
  }
  void expect(std::string_view text) {
    if (!take(text))
      refuse();
  }

  void emit(Instruction step) {
    depth_ += 1 - step.operands();
    if (depth_ < 1)
      refuse();
    if (depth_ > Instruction::stack_size)
      throw InputError(
          "the formula is nested too deeply; split it over several elements, whose fields add");
    code_.push_back(step);
  }

  void choice() {
    operation(1);
    if (take("?")) {
      choice();
      expect(":");
      choice();
      emit({Kind::choose});
    }
  }

  void operation(int least) {
    operand();
    for (;;) {
      rest_ = trim(rest_);
      const Operator* next =
          std::find_if(std::begin(operators), std::end(operators),
                       [&](const Operator& one) { return starts_with(rest_, one.text); });
      if (next == std::end(operators) || next->precedence < least)
        return;
      take(next->text);
      operation(next->precedence + (next->precedence == of_power ? 0 : 1));
      emit({next->kind});
    }
  }

  void operand() {
    if (take("-")) {
      operation(of_power);
      emit({Kind::negate});
    } else if (take("+")) {
      operation(of_power);
    } else if (take("(")) {
      choice();
      expect(")");
    } else if (!rest_.empty() && is_letter(rest_[0])) {
      name();
    } else {
      double value = 0;
      const auto parsed = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
      if (parsed.ec != std::errc())
        refuse();
      rest_.remove_prefix(static_cast<std::size_t>(parsed.ptr - rest_.data()));
      emit({Kind::number, value});
    }
  }

  void name() {
    const std::string word(rest_.begin(),
                           std::find_if_not(rest_.begin(), rest_.end(), is_word_character));
    if (const auto known = names_.find(word); known != names_.end()) {
      take(word);
      emit(known->second);
      return;
    }
    const auto function = functions().find(word);
    if (function == functions().end())
      refuse();
    take(word);
    expect("(");
    const Instruction step{function->second};
    int count = 1;
    for (choice(); step.operands() == 2 && take(","); ++count) {
      choice();
      emit(step);
    }
    expect(")");
    if (step.operands() == 1)
      emit(step);
    if (word == "avg") {
      emit({Kind::number, static_cast<double>(count)});
      emit({Kind::divide});
    }
  }

  std::string_view rest_;
  const std::map<std::string, Instruction>& names_;
  std::vector<Instruction> code_;
  int depth_ = 0;
};
// NOLINTEND(misc-no-recursion)

} // namespace

std::vector<Instruction> to_postfix(const std::string& formula,
                                    const std::map<std::string, Instruction>& names) {
  return Compiler(formula, names).run();
}

} // namespace aqwake::input
