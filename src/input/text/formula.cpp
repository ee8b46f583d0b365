#include "formula.hpp"

#include "common/constants.hpp"
#include "input/deck/limits.hpp"
#include "number.hpp"
#include "postfix.hpp"
#include "spelling.hpp"
#include "text.hpp"
#include "units.hpp"

#include <aqwake/error.hpp>

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <charconv>
#include <mutex>

namespace aqwake::input {
namespace {

void check_size(const std::string& text) {
  if (text.size() > limits::formula_characters) {
    throw InputError(fmt::format("the formula is longer than the limit of {} characters; give the "
                                 "profile as a table",
                                 limits::formula_characters));
  }
  std::size_t depth = 0;
  for (const char c : text) {
    if (c == ')' && depth > 0)
      --depth;
    if (c == '(' && ++depth > limits::formula_nesting) {
      throw InputError(fmt::format("brackets are nested deeper than the limit of {}; simplify the "
                                   "formula",
                                   limits::formula_nesting));
    }
  }
}

std::size_t word_length(std::string_view text) {
  return static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_word_character) -
                                  text.begin());
}

constexpr std::pair<const char*, double> field_units[] = {{"T", 1},    {"mT", 1e-3}, {"kT", 1e3},
                                                          {"MT", 1e6}, {"V", 1},     {"kV", 1e3},
                                                          {"MV", 1e6}, {"GV", 1e9}};

/// Takes the unit that follows a number, and returns the two as one operand, so that "s / 5 mm"
/// divides by five millimetres.
std::optional<std::string> take_unit(double number, std::string_view& text, bool field) {
  const auto rest = text.substr(std::min(text.size(), text.find_first_not_of(' ')));
  auto unit = rest.substr(0, word_length(rest));
  for (const std::string_view power : {"^-3", "-3", "^(-3)"}) {
    // "5 cm-3" is a density, as elsewhere in the deck, but "5 cm-3 mm" is a difference.
    const auto after = trim(rest.substr(std::min(rest.size(), unit.size() + power.size())));
    const bool ends = after.empty() || (!is_word_character(after[0]) && after[0] != '.');
    if (ends && starts_with(rest.substr(unit.size()), power))
      unit = rest.substr(0, unit.size() + power.size());
  }
  std::optional<std::string> operand;
  if (unit == "n0")
    operand = "(" + format_number(number) + "*n0)";
  for (const auto& [name, value] : field_units) {
    if (field && unit == name)
      operand = format_number(number * value);
  }
  for (const auto dimension : {Dimension::length, Dimension::density}) {
    if (operand || unit.empty() || unit == "kp^-1")
      break;
    if (const auto scale = find_unit(unit, dimension))
      operand = format_number(scale->to_si(number));
  }
  if (!operand)
    return {};
  text = rest.substr(unit.size());
  if (starts_with(trim(text), "^")) {
    throw InputError(fmt::format("the power after \"{0} {1}\" is ambiguous; write ({0} {1})^2 or "
                                 "{0}*{1}^2",
                                 format_number(number), unit));
  }
  return operand;
}

/// Rewrites what muparser does not know: units after numbers, µ, and Python's power.
std::string translate(const std::string& formula, bool field) {
  const auto plain = replace_all(replace_all(plain_characters(formula), "**", "^"), "\n", " ");
  std::string result;
  for (std::string_view rest = plain; !rest.empty();) {
    const auto token = rest;
    double number = 0;
    std::size_t length = std::max<std::size_t>(1, word_length(rest));
    bool numeric = false;
    if (is_digit(rest[0]) || rest[0] == '.') {
      const auto parsed = std::from_chars(rest.data(), rest.data() + rest.size(), number);
      numeric = parsed.ec == std::errc();
      if (numeric)
        length = static_cast<std::size_t>(parsed.ptr - rest.data());
    } else if (rest.size() > 1 && rest[1] == '=' &&
               std::string_view("<>!=").find(rest[0]) != std::string_view::npos) {
      length = 2;
    } else if (rest[0] == '=') {
      throw InputError(
          "\"=\" is not allowed; give only the right-hand side, and compare with \"==\"");
    }
    rest.remove_prefix(length);
    const auto before = trim(result);
    const auto operand = numeric ? take_unit(number, rest, field) : std::nullopt;
    if (operand && !before.empty() && before.back() == '^') {
      throw InputError("a unit follows an exponent; write 1e17 cm^-3, not 10^17 cm^-3");
    }
    result += operand ? *operand : token.substr(0, length);
  }
  return result;
}

std::string explain(const mu::ParserError& error, const mu::Parser& parser) {
  const std::string_view token = error.GetToken();
  const std::string word(token.substr(0, word_length(token)));
  if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN || word.empty() || !is_letter(word[0])) {
    return fmt::format("cannot read the formula: {} (in {})", error.GetMsg(),
                       excerpt(trim(parser.GetExpr())));
  }
  if (word == "n0" || word == "kp") {
    return fmt::format("{} needs a reference density; set plasma.reference_density in cm^-3", word);
  }
  if (word == "z")
    return "unknown name \"z\"; the distance along the plasma is called s";
  if (word == "y")
    return R"(unknown name "y"; a density can depend on it only if model.geometry = "3d")";
  std::vector<std::string> names;
  for (const auto& entry : parser.GetVar())
    names.push_back(entry.first);
  for (const auto& entry : parser.GetConst())
    names.push_back(entry.first);
  for (const auto& entry : parser.GetFunDef())
    names.push_back(entry.first);
  if (std::count(names.begin(), names.end(), word) > 0) {
    return fmt::format("{0} needs brackets straight after its name, as in {0}(s)", word);
  }
  return fmt::format("unknown name {}; {}", excerpt(word), suggestion(word, names));
}

/// Gives a parser that has its variables the rest, and the formula. Returns that as it was read.
std::string prepare(mu::Parser& expression, const std::string& text,
                    std::optional<double> reference_density, bool field) {
  check_size(text);
  try {
    // Its optimiser expands (s − a)·b into s·b − a·b, which loses the exact zero at s = a.
    expression.EnableOptimizer(false);
    expression.ClearConst();
    expression.DefineConst("pi", constants::pi);
    for (const char* unit : {"nm", "um", "mm", "cm", "m"}) {
      expression.DefineConst(unit, parse_unit(unit, Dimension::length).to_si(1));
    }
    for (const auto& [name, value] : field_units) {
      if (field)
        expression.DefineConst(name, value);
    }
    if (reference_density) {
      expression.DefineConst("n0", *reference_density);
      expression.DefineConst("kp", constants::plasma_wavenumber(*reference_density));
    }
    expression.DefineFun(
        "erf", +[](double value) { return std::erf(value); });
    expression.DefineFun(
        "floor", +[](double value) { return std::floor(value); });
    auto translated = translate(text, field);
    expression.SetExpr(translated);
    expression.Eval();
    if (expression.GetNumResults() != 1) {
      throw InputError("a comma splits the formula in two; write decimals with a point");
    }
    return translated;
  } catch (const mu::ParserError& error) {
    throw InputError(explain(error, expression));
  }
}

} // namespace

struct Formula::Parser {
  mu::Parser expression;
  double s = 0, r = 0, x = 0, y = 0;
  bool transverse = false;
  std::mutex mutex;
};

Formula::Formula(const std::string& text, std::optional<double> reference_density, bool has_y)
    : parser_(std::make_unique<Parser>()) {
  auto& expression = parser_->expression;
  expression.DefineVar("s", &parser_->s);
  expression.DefineVar("r", &parser_->r);
  expression.DefineVar("x", &parser_->x);
  if (has_y)
    expression.DefineVar("y", &parser_->y);
  prepare(expression, text, reference_density, false);
  const auto used = expression.GetUsedVar();
  parser_->transverse = used.count("r") + used.count("x") + used.count("y") > 0;
}

Formula::~Formula() = default;

double Formula::operator()(double s, double x, double y) const {
  const std::lock_guard lock(parser_->mutex);
  parser_->s = s;
  parser_->x = x;
  parser_->y = y;
  parser_->r = std::hypot(x, y);
  try {
    return parser_->expression.Eval();
  } catch (const mu::ParserError&) { // some builds of muparser throw on domain errors
    return std::nan("");
  }
}

bool Formula::transverse() const { return parser_->transverse; }

// muparser finds the faults and words them. Its own byte code holds addresses on the host.
std::vector<Instruction> compile_field(const std::string& text,
                                       std::optional<double> reference_density) {
  mu::Parser expression;
  std::map<std::string, Instruction> names;
  double unused = 0;
  for (const char* name : {"s", "r", "x", "y", "xi"}) {
    expression.DefineVar(name, &unused);
    names.emplace(name,
                  Instruction{Instruction::Kind::variable, static_cast<double>(names.size())});
  }
  const std::string translated = prepare(expression, text, reference_density, true);
  for (const auto& [name, value] : expression.GetConst())
    names[name] = {Instruction::Kind::number, value};
  return to_postfix(translated, names);
}

} // namespace aqwake::input
