#include "support/hard_cases.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cases {
namespace {

class Generator {
 public:
  Generator(Random& random, int bits) : random_(random), bits_(bits), range_(bits < 53 ? 30 : 300) {}

  HardCase draw() {
    for (Line& line : lines())
      line = {std::abs(random_.eighths(8)), static_cast<double>(random_.whole(1, 4)),
              random_.exponent(-3, 3)};
    drawn_.family = HardCase::Family::trilinear;
    drawn_.to = std::abs(random_.eighths(6));
    using Kind = std::pair<const char*, void (Generator::*)()>;
    static constexpr std::array<Kind, 14> kinds{{{"close roots", &Generator::close_roots},
                                                 {"between close roots", &Generator::between_close_roots},
                                                 {"short range", &Generator::short_range},
                                                 {"long range", &Generator::long_range},
                                                 {"root just outside", &Generator::root_just_outside},
                                                 {"nearly whole exponent", &Generator::nearly_whole},
                                                 {"large exponents", &Generator::large_exponents},
                                                 {"extreme scale", &Generator::extreme_scale},
                                                 {"principal value", &Generator::principal_value},
                                                 {"cancelling cofactor", &Generator::cancelling_cofactor},
                                                 {"trinomial", &Generator::trinomial},
                                                 {"high degree", &Generator::high_degree},
                                                 {"waves", &Generator::waves},
                                                 {"ordinary", &Generator::ordinary}}};
    const auto& [name, make] = kinds[static_cast<std::size_t>(random_.whole(0, kinds.size() - 1))];
    drawn_.kind = name;
    (this->*make)();
    if (random_.one_in(8)) std::swap(drawn_.from, drawn_.to);
    return drawn_;
  }

 private:
  std::array<Line, 3>& lines() { return drawn_.trilinear.lines; }
  double tiny() { return std::ldexp(1.0, -random_.whole(4, bits_ - 8)); }
  double huge() { return std::ldexp(1.0, random_.whole(5, range_)); }
  Rational integrable() {
    return random_.one_in(2) ? Rational{-1, random_.whole(2, 4)} : Rational{random_.whole(-6, 20), 7};
  }
  // Any number of the type, from 1 to 2.
  double full() {
    return 1 + std::ldexp(std::floor(std::ldexp(
                              random_.whole(0, 1 << 30) + random_.whole(0, 1 << 30) * 0x1p-30, bits_ - 31)),
                          1 - bits_);
  }

  void ordinary() {
    if (random_.one_in(2)) {
      drawn_.trilinear = ordinary_trilinear(random_);
      drawn_.from = drawn_.trilinear.from;
      drawn_.to = drawn_.trilinear.to;
      return;
    }
    for (Line& line : lines()) line = {full() * 4, full() * random_.sign(), line.exponent};
    drawn_.from = -full();
    drawn_.to = full();
  }

  void close_roots() {
    lines()[0] = {1, 1, random_.exponent(-6, 3)};
    lines()[1] = {1 + tiny(), 1, random_.exponent(-6, 3)};
    if (random_.one_in(3)) lines()[2] = {1 - tiny(), 1, random_.exponent(-3, 3)};
  }

  void between_close_roots() {
    drawn_.from = 1;
    drawn_.to = 1 + tiny();
    lines()[0] = {-1, 1, integrable()};
    lines()[1] = {drawn_.to, -1, integrable()};
  }

  void short_range() {
    const bool is_at_zero = random_.one_in(2);
    drawn_.from = is_at_zero ? 0 : 1;
    drawn_.to = is_at_zero ? 1 / huge() : 1 + tiny();
    if (is_at_zero) lines()[0] = {0, 1, integrable()};
  }

  void long_range() {
    for (Line& line : lines()) line.exponent = random_.exponent(-1, 1);
    if (random_.one_in(3)) lines()[0].slope = 1 / huge();
    drawn_.to = random_.one_in(4) ? HUGE_VAL : huge();
  }

  void root_just_outside() {
    drawn_.to = 1;
    lines()[0] = random_.one_in(2) ? Line{1 / huge(), 1, random_.exponent(-2, 2)}
                                   : Line{1 + tiny(), -1, random_.exponent(-3, 2)};
    if (random_.one_in(2)) lines()[1] = {1, -1, integrable()};
    if (random_.one_in(2)) lines()[2] = {0, 1, integrable()};
  }

  void nearly_whole() {
    const auto denominator = static_cast<std::int64_t>(1 / tiny()) + 1;
    for (Line& line : lines())
      line.exponent = {random_.whole(-2, 2) * denominator + random_.sign(), denominator};
    if (random_.one_in(2)) lines()[0] = {0, 1, {1 - denominator, denominator}};
    if (random_.one_in(4)) drawn_.to = HUGE_VAL;
  }

  void large_exponents() {
    const int size = random_.one_in(10) ? 100'000 : random_.one_in(2) ? 2000 : 60;
    const int power = random_.whole(size / 8, size);
    // Each product peaks near 1, so that the value stays in range.
    if (random_.one_in(2)) {
      lines()[0] = {0, 2, {2 * power + 1, 2}};
      lines()[1] = {2, -2, {3 * power + random_.whole(0, 2), 3}};
      drawn_.to = random_.one_in(2) ? 1 : 0.5 + random_.sign() * tiny();
    } else {
      lines()[0] = {1, 1, {-2 * power - 1, 2}};
      lines()[1] = {1, 0.5, {power, 3}};
      if (random_.one_in(2)) drawn_.to = HUGE_VAL;
    }
  }

  void extreme_scale() {
    const double scale = std::ldexp(1.0, random_.sign() * random_.whole(range_, bits_ < 53 ? 115 : 1000));
    if (random_.one_in(2)) {
      for (Line& line : lines()) line = {line.offset * scale, line.slope * scale, line.exponent};
      lines()[1].exponent = {-lines()[0].exponent.numerator, lines()[0].exponent.denominator};
      lines()[2].exponent = {random_.whole(-3, 3), 7};
    } else {
      for (Line& line : lines()) line = {line.offset * scale, line.slope, {-random_.whole(1, 4), 7}};
      drawn_.to *= scale;
    }
  }

  void principal_value() {
    drawn_.principal_value = true;
    lines()[0] = {-drawn_.to / 8 * random_.whole(1, 7), 1, {-1}};
  }

  // (1 - x)^n multiplied out, near its root.
  void cancelling_cofactor() {
    std::vector<double>& c = drawn_.trilinear.cofactor;
    for (int n = random_.whole(2, bits_ < 53 ? 8 : 14); n > 0; --n) {
      c.push_back(0);
      for (std::size_t k = c.size() - 1; k > 0; --k) c[k] -= c[k - 1];
    }
    drawn_.from = 1 - std::ldexp(1.0, -random_.whole(0, 2));
    drawn_.to = 1 + std::ldexp(1.0, -random_.whole(0, 3));
  }

  void trinomial() {
    drawn_.family = HardCase::Family::trinomial;
    TrinomialCase& f = drawn_.trinomial = ordinary_trinomial(random_);
    drawn_.from = f.from;
    drawn_.to = f.to;
    const int twist = random_.whole(0, 3);
    if (twist == 0) f.c *= tiny();
    if (twist == 1) {  // Roots close to each other, real or complex, on the path.
      f = {f.m,
           f.q,
           f.n,
           {random_.whole(-6, 12), 7},
           1 + random_.sign() * std::max(tiny(), std::ldexp(1.0, 17 - bits_)),
           -2,
           1};
      drawn_.from = 0.5;
      drawn_.to = 3;
    }
    if (twist == 2) f.p = {random_.whole(-80, 80), 2};
  }

  void high_degree() {
    drawn_.family = HardCase::Family::general;
    for (int count = random_.whole(1, 3); count > 0; --count) {
      HardCase::Power power{{}, random_.one_in(2) ? integrable() : Rational{-1, 2}};
      for (int k = random_.whole(2, random_.one_in(8) ? 12 : 5); k > 0; --k)
        power.base.push_back(std::ldexp(random_.eighths(4), random_.one_in(6) ? random_.whole(-12, 12) : 0));
      drawn_.powers.push_back(power);
    }
    drawn_.from = random_.eighths(3);
  }

  void waves() {
    drawn_.family = HardCase::Family::general;
    drawn_.powers = {{{0, 1}, integrable()},
                     {{lines()[0].offset, random_.one_in(2) ? 0.0 : 1.0, 1}, random_.exponent(-3, 1)}};
    const int which = random_.whole(1, 3);
    if (which != 1) drawn_.rate = -std::ldexp(random_.whole(1, 7), random_.whole(-6, 12));
    if (which != 2) drawn_.frequency = std::ldexp(random_.whole(1, 7), random_.whole(-3, 16));
    if (which != 1 && random_.one_in(2)) drawn_.to = HUGE_VAL;
  }

  Random& random_;
  int bits_;
  int range_;
  HardCase drawn_;
};

}  // namespace

std::string HardCase::powers_text() const {
  if (family != Family::general) return family == Family::trilinear ? trilinear.text() : trinomial.text();
  std::string written = "1";
  for (const Power& power : powers) {
    written += "*(0";
    for (std::size_t k = 0; k < power.base.size(); ++k)
      written += fmt::format("+{}*x^{}", cases::text(power.base[k]), k);
    written += ")^" + cases::text(power.exponent);
  }
  return written;
}

std::string HardCase::text() const {
  return powers_text() + fmt::format("*exp({}*x)*cos({}*x)", cases::text(rate), cases::text(frequency));
}

std::string HardCase::size_text() const {
  return fmt::format("abs({})*exp({}*x)", powers_text(), cases::text(rate));
}

HardCase hard_case(Random& random, int bits) {
  return Generator(random, bits).draw();
}

}  // namespace cases
