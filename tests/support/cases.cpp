#include "support/cases.hpp"

#include <fmt/core.h>

#include <cmath>

namespace cases {
namespace {

// A root from the list, infinity, or a point near the origin.
double limit_among(Random& random, const std::vector<double>& roots) {
  if (random.one_in(8)) return random.sign() * HUGE_VAL;
  if (!roots.empty() && random.one_in(3))
    return roots[static_cast<std::size_t>(random.whole(0, static_cast<int>(roots.size()) - 1))];
  return random.eighths(5);
}

}  // namespace

Rational Random::exponent(int low, int high) {
  constexpr std::array denominators{1, 2, 2, 2, 3, 4, 7};
  const int denominator = denominators[static_cast<std::size_t>(whole(0, 6))];
  return {whole(low * denominator + (denominator > 1 ? 1 : 0), high * denominator), denominator};
}

std::string text(double value) {
  if (std::isinf(value)) return value < 0 ? "-inf" : "inf";
  int twos = 0;
  auto whole = static_cast<long long>(std::ldexp(std::frexp(value, &twos), 53));
  for (twos -= 53; whole % 2 == 0 && twos < 0; ++twos) whole /= 2;
  if (twos > -20 && twos <= 0)
    return twos == 0 ? fmt::format("({})", whole) : fmt::format("({}/{})", whole, 1 << -twos);
  return fmt::format("({}*2^({}))", whole, twos);
}

std::string text(Rational value) {
  return fmt::format("({}/{})", value.numerator, value.denominator);
}

std::string TrilinearCase::text() const {
  std::string written = "(0";
  for (std::size_t k = 0; k < cofactor.size(); ++k)
    written += fmt::format("+{}*x^{}", cases::text(cofactor[k]), k);
  written += ")";
  for (const Line& line : lines) {
    written += fmt::format("*({}+{}*x)^{}", cases::text(line.offset), cases::text(line.slope),
                           cases::text(line.exponent));
  }
  return written;
}

std::string TrinomialCase::text() const {
  return fmt::format("{0}^{1}*({2}*{0}^{3}+{4}*{0}^{5}+{6}*{0}^(2*{5}-{3}))^{7}",
                     fmt::format("({}+{}*x)", cases::text(offset), cases::text(slope)), cases::text(m),
                     cases::text(a), cases::text(q), cases::text(b), cases::text(n), cases::text(c),
                     cases::text(p));
}

TrilinearCase ordinary_trilinear(Random& random) {
  TrilinearCase drawn;
  std::vector<double> roots;
  const bool has_half_powers = random.one_in(3);
  for (Line& line : drawn.lines) {
    const double root = !roots.empty() && random.one_in(8) ? roots[0] : random.eighths(4);
    const double slope = random.sign() * random.whole(1, 5);
    line = {-slope * root, slope,
            has_half_powers ? Rational{2 * random.whole(-2, 1) + 1, 2}
                            : random.exponent(random.one_in(3) ? -3 : -1, 3)};
    if (random.one_in(16)) line.slope = 0;
    if (line.slope != 0) roots.push_back(root);
  }
  if (random.one_in(4)) {
    for (int k = random.whole(1, 5); k > 0; --k) drawn.cofactor.push_back(random.eighths(3));
  }
  drawn.from = limit_among(random, roots);
  drawn.to = limit_among(random, roots);
  if (random.one_in(2)) {  // Real at the start, as most integrals in use are.
    const double inside = std::isinf(drawn.from) ? std::copysign(99.0, drawn.from)
                                                 : drawn.from + (drawn.to > drawn.from ? 0.01 : -0.01);
    for (Line& line : drawn.lines) {
      if (line.offset + line.slope * inside < 0) line = {-line.offset, -line.slope, line.exponent};
    }
  }
  return drawn;
}

TrinomialCase ordinary_trinomial(Random& random) {
  TrinomialCase drawn;
  const bool is_fractional = random.one_in(5);
  const int denominator = is_fractional ? random.whole(2, 3) : 1;
  const int q = random.whole(-1, 3);
  drawn.m = random.one_in(2) ? Rational{random.whole(-2, 4), 1} : random.exponent(-2, 3);
  drawn.q = {q, denominator};
  drawn.n = {q + (random.one_in(6) ? random.whole(-2, 0) : random.whole(1, 3)), denominator};
  drawn.p = random.exponent(-2, 2);
  drawn.a = random.one_in(12) ? 0 : random.eighths(4);
  drawn.b = random.one_in(12) ? 0 : random.eighths(4);
  drawn.c = random.eighths(4);
  if (random.one_in(2)) {
    drawn.a = std::abs(drawn.a);
    drawn.c = std::abs(drawn.c);
  }
  if (random.one_in(4)) {  // Roots at y = 1 and at y = other, which may be the same.
    const double other = random.one_in(3) ? 1 : random.eighths(3);
    drawn.a = drawn.c * other;
    drawn.b = -drawn.c * (1 + other);
  }
  drawn.from = limit_among(random, {0, 1});
  drawn.to = limit_among(random, {0, 1});
  if (is_fractional || random.one_in(2)) {
    drawn.from = std::abs(drawn.from);
    drawn.to = std::abs(drawn.to);
  }
  if (random.one_in(5)) {
    drawn.offset = random.eighths(2);
    drawn.slope = 2 * random.sign();
    drawn.from = (drawn.from - drawn.offset) / drawn.slope;
    drawn.to = (drawn.to - drawn.offset) / drawn.slope;
  }
  return drawn;
}

}  // namespace cases
