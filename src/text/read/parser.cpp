#include <fmt/core.h>

#include <map>

#include "text/expression.hpp"
#include "text/read/lexer.hpp"

namespace antideriv::detail {
namespace {

using TokenKind = Token::Kind;

std::string lower_case(std::string name) {
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return name;
}

struct Function {
  std::string_view name;
  std::size_t arguments;
};

// The functions that can occur in an integrand of the class, under every spelling.
const Function* known_function(const std::string& typed) {
  static const std::map<std::string, Function, std::less<>> functions{
      {"sqrt", {"sqrt", 1}},   {"dsqrt", {"sqrt", 1}}, {"sqrtf", {"sqrt", 1}},    {"sqrtl", {"sqrt", 1}},
      {"cbrt", {"cbrt", 1}},   {"cbrtf", {"cbrt", 1}}, {"cuberoot", {"cbrt", 1}}, {"nthroot", {"surd", 2}},
      {"surd", {"surd", 2}},   {"pow", {"pow", 2}},    {"powf", {"pow", 2}},      {"powl", {"pow", 2}},
      {"power", {"pow", 2}},   {"exp", {"exp", 1}},    {"dexp", {"exp", 1}},      {"expf", {"exp", 1}},
      {"cos", {"cos", 1}},     {"dcos", {"cos", 1}},   {"cosf", {"cos", 1}},      {"sin", {"sin", 1}},
      {"dsin", {"sin", 1}},    {"sinf", {"sin", 1}},   {"cosh", {"cosh", 1}},     {"sinh", {"sinh", 1}},
      {"abs", {"abs", 1}},     {"fabs", {"abs", 1}},   {"dabs", {"abs", 1}},      {"log", {"log", 1}},
      {"ln", {"log", 1}},      {"tan", {"tan", 1}},    {"rational", {"over", 2}}, {"fraction", {"over", 2}},
      {"mpf", {"same", 1}},    {"dble", {"same", 1}},  {"dlog", {"log", 1}},      {"logf", {"log", 1}},
      {"log1p", {"log1p", 1}}, {"log2", {"log2", 1}},  {"log10", {"log10", 1}}};
  const auto found = functions.find(lower_case(typed));
  return found == functions.end() ? nullptr : &found->second;
}

// These are also common as the names of parameters, so they are functions only right before a bracket.
std::string_view bracketed_function(const std::string& typed) {
  std::string name = lower_case(typed);
  if (name.starts_with("arc")) name = "a" + name.substr(3);
  if (name == "tgamma" || name == "cosec") name = name == "cosec" ? "csc" : "gamma";
  static constexpr std::array<std::string_view, 14> names{"cot",   "sec",   "csc",   "tanh", "coth",
                                                          "sech",  "csch",  "atan",  "asin", "acos",
                                                          "asinh", "acosh", "atanh", "gamma"};
  const auto* const found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? std::string_view() : *found;
}

class Parser {
 public:
  Parser(std::string_view text, const std::function<bool(const std::string&)>& is_given)
      : text_(text), tokens_(tokenize(text)), is_given_(is_given) {}

  Expression run() {
    if (next().kind == TokenKind::end) fail("the expression is empty");
    Expression whole = sum();
    if (next().kind == TokenKind::close) fail(fmt::format("'{}' closes no bracket", next().text));
    if (next().kind == TokenKind::comma) fail("unexpected ','; a decimal is written with a point");
    if (next().kind != TokenKind::end) fail("expected an operator");
    return whole;
  }

 private:
  [[nodiscard]] const Token& next() const { return tokens_[at_]; }

  bool take(TokenKind kind) {
    if (next().kind != kind) return false;
    ++at_;
    return true;
  }

  [[noreturn]] void fail(const std::string& cause) const { syntax_error(text_, next().begin, cause); }

  template <class... Operands>
  Expression node(Expression::Kind kind, std::size_t begin, Operands... operands) const {
    Expression result{kind, {}, {}, {}, begin, tokens_[at_ - 1].end};
    (result.operands.push_back(std::move(operands)), ...);
    return result;
  }

  static Expression constant(slong value) { return {Expression::Kind::number, value, {}, {}}; }

  Expression negated(Expression operand, std::size_t begin) const {
    return node(Expression::Kind::product, begin, constant(-1), std::move(operand));
  }

  Expression inverted(std::size_t begin, Expression operand) const {
    return node(Expression::Kind::power, begin, std::move(operand), constant(-1));
  }

  Expression chain(Expression::Kind kind, std::size_t begin, std::vector<Expression> operands) const {
    if (operands.size() == 1) return std::move(operands[0]);
    Expression result = node(kind, begin);
    result.operands = std::move(operands);
    return result;
  }

  Expression sum() {
    const std::size_t begin = next().begin;
    std::vector<Expression> terms;
    terms.push_back(product());
    while (next().kind == TokenKind::plus || next().kind == TokenKind::minus) terms.push_back(product());
    return chain(Expression::Kind::sum, begin, std::move(terms));
  }

  [[nodiscard]] bool starts_operand() const {
    const TokenKind kind = next().kind;
    return kind == TokenKind::number || kind == TokenKind::name || kind == TokenKind::open ||
           kind == TokenKind::radical;
  }

  Expression product() {
    const std::size_t begin = next().begin;
    std::vector<Expression> factors;
    factors.push_back(signed_power());
    for (bool divided = false;;) {
      if (take(TokenKind::over)) {
        const std::size_t divisor_begin = next().begin;
        factors.push_back(inverted(divisor_begin, signed_power()));
        divided = true;
        continue;
      }
      if (!take(TokenKind::times)) {
        if (!starts_operand()) break;
        if (divided) fail("a product after '/' is ambiguous: write (a/b)*c or a/(b*c)");
        if (next().kind == TokenKind::number && tokens_[at_ - 1].kind != TokenKind::close)
          fail("expected an operator before the number");
      }
      factors.push_back(signed_power());
      divided = false;
    }
    return chain(Expression::Kind::product, begin, std::move(factors));
  }

  Expression signed_power() {
    if (++depth_ > max_nesting) {
      throw Error(Status::limit, fmt::format("column {}: brackets or powers nest more than {} deep",
                                             column_of(text_, next().begin), max_nesting));
    }
    const std::size_t begin = next().begin;
    bool is_negative = false;
    for (; next().kind == TokenKind::plus || next().kind == TokenKind::minus; ++at_)
      is_negative ^= next().kind == TokenKind::minus;
    Expression result = primary();
    if (take(TokenKind::caret)) {
      Expression exponent = signed_power();
      result = node(Expression::Kind::power, begin, std::move(result), std::move(exponent));
    }
    --depth_;
    if (is_negative) return negated(std::move(result), begin);
    return result;
  }

  Expression primary() {
    const Token& token = next();
    if (take(TokenKind::number))
      return {Expression::Kind::number, token.number, {}, {}, token.begin, token.end};
    if (token.kind == TokenKind::open) return std::move(bracketed(1)[0]);
    if (take(TokenKind::radical)) return radical(token);
    if (!take(TokenKind::name))
      fail(token.kind == TokenKind::end ? "the expression ends too early"
                                        : "expected a number, a name or a bracket");
    if (const Function* function = known_function(token.text)) {
      if (next().kind != TokenKind::open) fail(fmt::format("{} needs its argument in brackets", token.text));
      return call(function->name, token.begin, bracketed(function->arguments));
    }
    const bool is_call = next().kind == TokenKind::open && next().begin == token.end && token.text.size() > 1;
    if (const std::string_view name = is_call ? bracketed_function(token.text) : "";
        !name.empty() && !(is_given_ && is_given_(token.text)))
      return derived_call(name, token.begin, bracketed(1)[0]);
    return {Expression::Kind::symbol, {}, token.text + (is_call ? "(" : ""), {}, token.begin, token.end};
  }

  // By its definition, where the others give it.
  Expression derived_call(std::string_view name, std::size_t begin, const Expression& z) {
    has_node(z, [&](const Expression&) { return ++copied_ > max_text_bytes; });
    if (copied_ > max_text_bytes) throw Error(Status::limit, "the functions nest too deeply");
    const auto of = [&](std::string_view own) { return call(own, begin, {z}); };
    const auto over = [&](Expression top, Expression bottom) {
      return call("over", begin, {std::move(top), std::move(bottom)});
    };
    const auto plus = [&](Expression a, Expression b) {
      return node(Expression::Kind::sum, begin, std::move(a), std::move(b));
    };
    if (name == "cot") return over(of("cos"), of("sin"));
    if (name == "sec" || name == "csc") return inverted(begin, of(name == "sec" ? "cos" : "sin"));
    if (name == "tanh") return over(of("sinh"), of("cosh"));
    if (name == "coth") return over(of("cosh"), of("sinh"));
    if (name == "sech" || name == "csch") return inverted(begin, of(name == "sech" ? "cosh" : "sinh"));
    const auto shifted = [&](std::string_view own, const Expression& term, int shift) {
      return call(own, begin, {plus(term, constant(shift))});
    };
    // These have the principal branches for every real z.
    if (name == "atanh")
      return over(plus(shifted("log", z, 1), negated(shifted("log", negated(z, begin), 1), begin)),
                  constant(2));
    if (name == "asinh")
      return call("log", begin, {plus(z, shifted("sqrt", call("pow", begin, {z, constant(2)}), 1))});
    if (name != "acosh") return of(name);
    return call(
        "log", begin,
        {plus(z, node(Expression::Kind::product, begin, shifted("sqrt", z, 1), shifted("sqrt", z, -1)))});
  }

  Expression radical(const Token& sign) {
    const bool has_brackets = next().kind == TokenKind::open;
    if (next().kind == TokenKind::radical) fail("a root of a root needs brackets");
    std::vector<Expression> operand;
    operand.push_back(primary());
    const bool touches = starts_operand() && next().kind != TokenKind::open &&
                         next().kind != TokenKind::radical && next().begin == tokens_[at_ - 1].end;
    if (!has_brackets && (touches || next().kind == TokenKind::caret))
      fail("the reach of the root sign is ambiguous: use brackets");
    return call(sign.text, sign.begin, std::move(operand));
  }

  Expression call(std::string_view name, std::size_t begin, std::vector<Expression> operands) const {
    if (name == "same") return std::move(operands[0]);
    if (name == "log1p")
      return call("log", begin, {node(Expression::Kind::sum, begin, constant(1), std::move(operands[0]))});
    if (name == "log2" || name == "log10")
      return call(
          "over", begin,
          {call("log", begin, std::move(operands)), call("log", begin, {constant(name == "log2" ? 2 : 10)})});
    if (name == "over") operands[1] = inverted(begin, std::move(operands[1]));
    Expression result = node(name == "over"  ? Expression::Kind::product
                             : name == "pow" ? Expression::Kind::power
                                             : Expression::Kind::call,
                             begin);
    result.name = name;
    result.operands = std::move(operands);
    return result;
  }

  std::vector<Expression> bracketed(std::size_t count) {
    const Token& open = tokens_[at_++];
    std::vector<Expression> operands;
    operands.push_back(sum());
    while (operands.size() < count) {
      if (!take(TokenKind::comma)) fail("expected ',' and another argument");
      operands.push_back(sum());
    }
    const std::string_view closer = open.text == "(" ? ")" : open.text == "[" ? "]" : "}";
    if (next().kind == TokenKind::comma) fail("unexpected ','; a decimal is written with a point");
    if (next().kind != TokenKind::close || next().text != closer) {
      fail(fmt::format("expected '{}' to close the bracket in column {}", closer,
                       column_of(text_, open.begin)));
    }
    ++at_;
    return operands;
  }

  std::string_view text_;
  std::vector<Token> tokens_;
  const std::function<bool(const std::string&)>& is_given_;
  std::size_t copied_ = 0;
  std::size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Expression parse(std::string_view text, const std::function<bool(const std::string&)>& is_given) {
  return Parser(text, is_given).run();
}

}  // namespace antideriv::detail
