#include "text/read/lexer.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <span>

#include "text/expression.hpp"

namespace antideriv::detail {
namespace {

using TokenKind = Token::Kind;

constexpr slong max_decimal_exponent = 100'000;

struct OperatorText {
  std::string_view typed;
  TokenKind kind;
  std::string_view text = {};
};

// Longer spellings stand before their prefixes.
constexpr std::array<OperatorText, 36> spellings{{
    {"**", TokenKind::caret},
    {".^", TokenKind::caret},
    {".*", TokenKind::times},
    {"./", TokenKind::over},
    {"^", TokenKind::caret},
    {"ˆ", TokenKind::caret},
    {"+", TokenKind::plus},
    {"-", TokenKind::minus},
    {"−", TokenKind::minus},
    {"–", TokenKind::minus},
    {"‐", TokenKind::minus},
    {"‑", TokenKind::minus},
    {"*", TokenKind::times},
    {"·", TokenKind::times},
    {"⋅", TokenKind::times},
    {"×", TokenKind::times},
    {"∗", TokenKind::times},
    {"∙", TokenKind::times},
    {"/", TokenKind::over},
    {"÷", TokenKind::over},
    {"∕", TokenKind::over},
    {"⁄", TokenKind::over},
    {",", TokenKind::comma},
    {"(", TokenKind::open, "("},
    {"[", TokenKind::open, "["},
    {"{", TokenKind::open, "{"},
    {")", TokenKind::close, ")"},
    {"]", TokenKind::close, "]"},
    {"}", TokenKind::close, "}"},
    {"√", TokenKind::radical, "sqrt"},
    {"∛", TokenKind::radical, "cbrt"},
    {"π", TokenKind::name, "pi"},
    {"∞", TokenKind::name, "inf"},
    {"𝑥", TokenKind::name, "x"},
    {"ℯ", TokenKind::name, "E"},
    {"\\[Pi]", TokenKind::name, "pi"},
}};

// No-break, thin, narrow and zero-width spaces, the byte-order mark, and Fortran's continuation mark.
constexpr std::array<std::string_view, 12> blanks{" ",      "\t",     "\n",     "\r",     "\u00a0", "\u2002",
                                                  "\u2003", "\u2009", "\u202f", "\u200b", "\ufeff", "&"};
constexpr std::array<std::string_view, 10> superscripts{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
constexpr std::array<std::string_view, 10> namespaces{"numpy.", "np.",     "math.", "cmath.", "sympy.",
                                                      "sp.",    "mpmath.", "mp.",   "std::",  "Math."};

struct VulgarFraction {
  std::string_view typed;
  slong numerator;
  ulong denominator;
};
constexpr std::array<VulgarFraction, 5> vulgar_fractions{
    {{"½", 1, 2}, {"⅓", 1, 3}, {"⅔", 2, 3}, {"¼", 1, 4}, {"¾", 3, 4}}};

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

class Lexer {
 public:
  explicit Lexer(std::string_view text) : text_(text) {}

  std::vector<Token> run() && {
    tokens_.reserve(std::min<std::size_t>(text_.size() + 1, 256));
    while (at_ < text_.size()) {
      start_ = at_;
      const bool is_sign = peek() >= '(' && peek() <= '9';  // No blank and no namespace starts so.
      if (!is_sign && take_any(is_letter(peek()) ? std::span<const std::string_view>(namespaces) : blanks))
        continue;
      if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) {
        number();
      } else if (is_letter(peek()) || greek_letter()) {
        name();
      } else if (!spelling() && !superscript() && !vulgar_fraction() && !is_closing_semicolon()) {
        unexpected();
      }
    }
    start_ = at_;
    emit(TokenKind::end);
    return std::move(tokens_);
  }

 private:
  [[nodiscard]] char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  bool take(std::string_view expected) {
    if (peek() != expected[0] || !text_.substr(at_).starts_with(expected)) return false;
    at_ += expected.size();
    return true;
  }

  template <class List>
  bool take_any(const List& list) {
    return std::any_of(list.begin(), list.end(), [&](std::string_view expected) { return take(expected); });
  }

  void emit(TokenKind kind, std::string_view text = {}, Exact number = {}) {
    tokens_.push_back({kind, std::string(text), std::move(number), start_, at_});
  }

  std::string digits() {
    std::string found;
    for (; is_digit(peek()) || (peek() == '_' && !found.empty() && is_group_of_three()); ++at_) {
      if (peek() != '_') found += peek();
    }
    return found;
  }

  [[nodiscard]] bool is_group_of_three() const {
    return is_digit(peek(1)) && is_digit(peek(2)) && is_digit(peek(3));
  }

  static Exact whole_number(const std::string& digits) {
    if (slong word = 0; std::from_chars(digits.data(), digits.data() + digits.size(), word).ec == std::errc())
      return word;
    Integer value;
    fmpz_set_str(value, digits.c_str(), 10);
    return Exact::of_integer(value);
  }

  void number() {
    std::string mantissa = digits();
    Exact exponent;
    const bool has_point = take(".");
    if (has_point) {
      const std::string fraction = digits();
      mantissa += fraction;
      exponent = -static_cast<slong>(fraction.size());
    }
    const std::size_t before_exponent = at_;
    if ((is_letter(peek()) || peek() == '*') &&
        take_any(std::array<std::string_view, 5>{"e", "E", "d", "D", "*^"})) {
      const bool is_negative = take("-") || take("−");
      if (!is_negative) take("+");
      if (is_digit(peek())) {
        const Exact written = whole_number(digits());
        if (written > max_decimal_exponent) throw Error(Status::limit, "a decimal exponent is above 100000");
        exponent += is_negative ? -written : written;
      } else {
        at_ = before_exponent;
      }
    }
    skip_type_suffix(has_point || at_ != before_exponent);
    emit(TokenKind::number, {},
         exponent.is_zero() ? whole_number(mantissa) : whole_number(mantissa) * power(Exact(10), exponent));
  }

  // Fortran's 1.0_dp and C's 1.0f or 1.0L.
  void skip_type_suffix(bool is_floating) {
    if (peek() == '_') {
      while (is_letter(peek()) || is_digit(peek())) ++at_;
    } else if (is_floating && (peek() == 'f' || peek() == 'L') && !is_letter(peek(1)) && !is_digit(peek(1))) {
      ++at_;
    }
  }

  // U+0391 to U+03C9, apart from pi.
  [[nodiscard]] bool greek_letter() const {
    const auto first = static_cast<unsigned char>(peek());
    const auto second = static_cast<unsigned char>(peek(1));
    return (first == 0xce && second >= 0x91 && second <= 0xbf) ||
           (first == 0xcf && second > 0x80 && second <= 0x89);
  }

  void name() {
    if (greek_letter()) {
      at_ += 2;
    } else {
      while (is_letter(peek()) || is_digit(peek())) ++at_;
    }
    emit(TokenKind::name, text_.substr(start_, at_ - start_));
  }

  bool spelling() {
    const char first = peek();
    for (const OperatorText& known : spellings) {
      if (known.typed[0] != first || !take(known.typed)) continue;
      emit(known.kind, known.text);
      return true;
    }
    return false;
  }

  std::string superscript_digits() {
    std::string found;
    for (std::size_t digit = 0; digit < superscripts.size();) {
      if (take(superscripts[digit])) {
        found += static_cast<char>('0' + digit);
        digit = 0;
      } else {
        ++digit;
      }
    }
    return found;
  }

  bool superscript() {
    const bool is_negative = take("⁻");
    const std::string top = superscript_digits();
    if (top.empty()) {
      at_ = start_;
      return false;
    }
    Exact value = whole_number(top);
    const std::size_t before_slash = at_;
    const std::string bottom = take("/") || take("⁄") || take("ᐟ") ? superscript_digits() : "";
    if (bottom.empty()) {
      at_ = before_slash;
    } else {
      value = value / whole_number(bottom);
    }
    emit(TokenKind::caret);
    emit(TokenKind::number, {}, is_negative ? -value : value);
    return true;
  }

  bool vulgar_fraction() {
    for (const VulgarFraction& known : vulgar_fractions) {
      if (!take(known.typed)) continue;
      emit(TokenKind::number, {}, Exact(known.numerator, known.denominator));
      return true;
    }
    return false;
  }

  bool is_closing_semicolon() {
    return text_.find_first_not_of(" \t\r\n", at_ + 1) == std::string_view::npos && take(";");
  }

  [[noreturn]] void unexpected() const {
    const auto byte = static_cast<unsigned char>(peek());
    const bool is_sequence = byte >= 0xc2 && (static_cast<unsigned char>(peek(1)) & 0xc0) == 0x80;
    if (byte >= 0x80 && !is_sequence)
      syntax_error(text_, at_, "a byte that is not UTF-8; save the file as UTF-8 or UTF-16");
    syntax_error(text_, at_,
                 byte > 32 && byte < 127 ? fmt::format("unexpected '{}'", peek()) : "unexpected character");
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t start_ = 0;
  std::vector<Token> tokens_;
};

}  // namespace

std::size_t column_of(std::string_view text, std::size_t offset) {
  const auto starts_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xc0) != 0x80; };
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count_if(before.begin(), before.end(), starts_character));
}

void syntax_error(std::string_view text, std::size_t offset, const std::string& cause) {
  throw Error(Status::syntax, fmt::format("column {}: {}", column_of(text, offset), cause));
}

std::vector<Token> tokenize(std::string_view text) {
  if (text.size() > max_text_bytes) throw Error(Status::limit, "an expression is longer than 1000000 bytes");
  return Lexer(text).run();
}

}  // namespace antideriv::detail
