// The general Integrand: identities, and every pattern of coinciding roots up to degree four.
#include <fmt/core.h>

#include <antideriv/integrand.hpp>

#include "support/references.hpp"

namespace {

using antideriv::Method;
using antideriv::Rational;
using antideriv::Route;
using antideriv::Status;
using references::is_close;
using references::Value;
using F = antideriv::Integrand<double>;
using references::inf;
using references::pi;

TEST(Integrand, HasDecayingAndOscillatingTails) {
  EXPECT_TRUE(is_close((F::x(Rational{-1, 3}) * F::exp(-2)).integrate(0, inf),
                       std::tgamma(2.0L / 3) / std::cbrt(4.0L)));
  EXPECT_TRUE(is_close((F::sin(3) / F::x()).integrate(-inf, inf), pi));
  EXPECT_TRUE(is_close((F::cos(1) * F::x(-0.5)).integrate(0, inf), std::sqrt(pi / 2)));
  // 3e-6 of the first wave's area is left, so this needs the twofold sum.
  EXPECT_TRUE(
      is_close((F::cos(11) * F{{{1, 0, 1}, -0.5}}).integrate(0, inf), std::cyl_bessel_k(0.0L, 11.0L)));
  EXPECT_EQ(F::cos(1).try_integrate(0, inf).status, Status::divergent);
  EXPECT_EQ((F::exp(1) * F::x(-9)).try_integrate(1, inf).status, Status::divergent);
}

TEST(Integrand, ManyWavesTakeFewSteps) {
  // The integral of x cos(w x) is cos(w x) / w^2 + x sin(w x) / w.
  const long double w = 1e12L;
  EXPECT_TRUE(
      is_close((F::x() * F::cos(1e12)).integrate(0, 1), (std::cos(w) - 1) / (w * w) + std::sin(w) / w, 100));
}

TEST(Integrand, DivergencesCancelBetweenTerms) {
  EXPECT_TRUE(is_close(((F::constant(1) - F::cos(1)) * F::x(-2)).integrate(0, inf), pi / 2));
  EXPECT_TRUE(is_close(((F::exp(-1) - F::exp(-3)) / F::x()).integrate(0, inf), std::log(3.0L)));
  EXPECT_TRUE(is_close((F::sin(1) * F::sin(1) * F::x(-2)).integrate(0, inf), pi / 2));
  EXPECT_TRUE(is_close((F::x(-1) - F{{{1, 1}, -1}}).integrate(1, inf), std::log(2.0L)));
  EXPECT_EQ(((F::exp(-1) - 2 * F::exp(-3)) / F::x()).try_integrate(0, inf).status, Status::divergent);
}

TEST(Integrand, TakesPolynomialsInAPowerOfX) {
  const F high{{{1, 1}, -1, {1000}}};
  const auto moment = [](long double s) { return pi / 1000 / std::sin(pi * s / 1000); };
  EXPECT_TRUE(is_close((F{{{1, 3}}} * high).integrate(0, inf), moment(1) + 3 * moment(2), 100));
  // With x = t^6 the integrand is 6 t^3 / (1 + t).
  EXPECT_TRUE(
      is_close((F::x(Rational{-1, 3}) * F{{{1, 1}, -1, {1, 6}}}).integrate(0, 1), 5 - 6 * std::log(2.0L)));
  EXPECT_TRUE(is_close((F::exp(-1) * F{{{0, 1}, 1, {1, 2}}}).integrate(0, inf), std::sqrt(pi) / 2));
}

TEST(Integrand, TakesABaseOfDegree64) {
  // 1 + x + ... + x^64 = (1 - x^65) / (1 - x)
  const F f{{std::vector<double>(65, 1), -1}};
  EXPECT_TRUE(
      is_close(f.integrate(0, inf), pi / 65 * (1 / std::tan(pi / 65) - 1 / std::tan(2 * pi / 65)), 50));
}

// Some roots of each cluster could be one within rounding, but the others would then have to move. The range
// is far from them all, so a wave with a tiny frequency changes nothing but the path that answers.
TEST(Integrand, KeepsItsDigitsFarFromClusteredRoots) {
  const std::vector<std::vector<double>> bases{
      {5.2546826557665005, 21.81022058347099, 34.906416345379967, 26.400869923428928, 9.0499916032891292, 1},
      {5.6910456805727376, 14.738526443784496, 14.313548463135135, 6.1781440366582254, 1},
      {1.3 * 1.3 * 1.300004, 1.3 * (1.3 + 2 * 1.300004), 2.6 + 1.300004, 1},
      {1.3 * 1.3 * 1.3001, 1.3 * (1.3 + 2 * 1.3001), 2.6 + 1.3001, 1}};
  for (const std::vector<double>& base : bases) {
    std::string text = "(0";
    for (std::size_t k = 0; k < base.size(); ++k) text += fmt::format("+{:.60g}*x^{}", base[k], k);
    const antideriv::Power<double> power{base, -0.5};
    EXPECT_TRUE(is_close((F(std::span(&power, 1)) * F::cos(1e-30)).integrate(0, 1),
                         references::quadrature(text + ")^(-1/2)", "0", "1").value, 100))
        << text;
  }
}

TEST(Integrand, TakesTheRootOfAQuotientAsAWhole) {
  // Both lines are negative, so the quotient is positive.
  const F f = pow(F{{{-1, -1}}} / F{{{-1, 1}}}, 0.5);
  EXPECT_TRUE(is_close(f.integrate(-1, 1), pi));
}

TEST(Integrand, ReportsWhatWentWrongInBuilding) {
  EXPECT_EQ(pow(F::x() + F::cos(1), 0.5).try_integrate(0, 1).status, Status::unsupported);
  EXPECT_EQ((F::x() * F{{{1, 1}, 1, {-1, 1}}}).try_integrate(0, 1).status, Status::domain);
  EXPECT_EQ((F{{std::vector<double>(600, 1), 0.5}}).try_integrate(0, 1).status, Status::limit);
}

TEST(Integrand, TermsThatShareANormalFormAreReducedTogether) {
  // The derivative of x (1 + x^3 + x^4)^(1/3), written as two terms.
  const std::vector<double> base{1, 0, 0, 1, 1};
  const F f = F{{base, Rational{1, 3}}} + F{{{0, 0, 0, 3, 4}}, {base, Rational{-2, 3}}, {{3}, -1}};
  const auto form = f.reduce(1);
  ASSERT_EQ(form.parts.size(), 1);
  EXPECT_EQ(form.parts[0].terminal, Method::algebraic);
  EXPECT_TRUE(is_close(form.algebraic_part(2), 2 * std::cbrt(25.0L)));
}

TEST(Integrand, NamesTheTerminalsWithAnExponential) {
  const auto method = [](const F& f) { return f.try_integrate(1, 2, {Route::closed_form}).method; };
  EXPECT_EQ(method(F::x(3) * F::exp(2) * F::sin(1)), Method::algebraic);
  EXPECT_EQ(method(F::x(Rational{5, 7}) * F::cos(2)), Method::gamma);
  EXPECT_EQ(method(F{{{0, 1}, 0.25}, {{1, 1}, 0.5}} * F::exp(1)), Method::humbert);
  EXPECT_EQ(method(F{{{1, 1, 0, 1}, Rational{1, 7}}, {{3, 1}, 0.25}}), Method::lauricella);
}

// A positive entry is the multiplicity of a real root, a negative one that of a conjugate pair.
const std::vector<std::vector<int>> patterns{{1}, {1, 1},     {2},          {-1},      {1, 1, 1}, {2, 1},
                                             {3}, {1, -1},    {1, 1, 1, 1}, {2, 1, 1}, {2, 2},    {3, 1},
                                             {4}, {1, 1, -1}, {2, -1},      {-1, -1},  {-2}};

struct Drawn {
  F integrand = F::constant(1);
  std::string written = "1";
  double from = 0, to = 0;

  [[nodiscard]] std::string text() const { return written; }

  void multiply(const std::vector<double>& base, Rational exponent) {
    integrand = integrand * F{{base, exponent}};
    written += "*(0";
    for (std::size_t k = 0; k < base.size(); ++k) written += fmt::format("+{}*x^{}", cases::text(base[k]), k);
    written += ")^" + cases::text(exponent);
  }
};

Drawn draw(cases::Random& random, const std::vector<int>& pattern) {
  antideriv::detail::Polynomial<double> base{random.eighths(2)};
  std::vector<double> roots;
  for (const int multiplicity : pattern) {
    do {
      roots.push_back(random.whole(-12, 12) / 4.0);
    } while (std::count(roots.begin(), roots.end(), roots.back()) > 1 && (roots.pop_back(), true));
    const double r = roots.back();
    for (int k = 0; k < std::abs(multiplicity); ++k) {
      base = base * (multiplicity > 0 ? antideriv::detail::Polynomial<double>{-r, 1}
                                      : antideriv::detail::Polynomial<double>{r * r + 0.75, -2 * r, 1});
    }
  }
  Drawn drawn;
  drawn.multiply(base.coefficients(),
                 random.one_in(2) ? Rational{2 * random.whole(-2, 1) + 1, 2} : random.exponent(-1, 2));
  // A second factor, which may share a root with the first, and a pair of poles or an exponential.
  if (random.one_in(2))
    drawn.multiply({random.one_in(2) ? -roots[0] : random.eighths(4), 1},
                   random.one_in(2) ? Rational{-1} : random.exponent(-1, 2));
  if (random.one_in(4)) drawn.multiply({3, random.eighths(3), 1}, {-1});
  if (random.one_in(5)) {
    drawn.integrand = drawn.integrand * F::exp(-0.5) * F::sin(3, 1);
    drawn.written += "*exp(-x/2)*sin(3*x+1)";
  }
  drawn.from = random.one_in(2) ? roots.back() : random.eighths(4);
  drawn.to = random.one_in(8) ? inf : drawn.from + random.eighths(3);
  return drawn;
}

TEST(Integrand, EveryPatternOfRootsAgreesWithQuadrature) {
  cases::Random random(8);
  for (const std::vector<int>& pattern : patterns) {
    int compared = 0;
    for (int i = 0; i < 24; ++i) {
      const Drawn drawn = draw(random, pattern);
      SCOPED_TRACE(references::describe(drawn));
      const auto exact = references::certified(drawn);
      const auto series = drawn.integrand.try_integrate_complex(drawn.from, drawn.to);
      ASSERT_EQ(series.status, exact.status) << series.message();
      if (!series) continue;
      const auto closed = drawn.integrand.try_integrate_complex(drawn.from, drawn.to, {Route::closed_form});
      for (const auto& result : {series, closed})
        EXPECT_LE(references::larger_part(Value(result.value) - exact.value),
                  result.estimate + exact.estimate);
      const references::Quadrature wanted = references::quadrature(drawn);
      if (!wanted.is_conclusive()) continue;
      ++compared;
      EXPECT_LE(std::abs(Value(series.value) - wanted.value), 1e-13L * wanted.scale + 10 * wanted.error);
      EXPECT_LE(std::abs(exact.value - wanted.value), 10 * wanted.error);
    }
    EXPECT_GE(compared, 5);
  }
}

// With y = x^g, the integrand is the derivative of -exp(-x) / (1 + y), and with sin that of sin(x) / (1 + y).
template <class T>
void expect_waves_beside_a_real_power() {
  using F = antideriv::Integrand<T>;
  const antideriv::Rational stride{18'980'185, 10'000'000};
  const T g = T(stride.numerator) / T(stride.denominator);
  const F inverse{{{1, 1}, -1, stride}};
  const F slope = g * F::x(antideriv::Rational{8'980'185, 10'000'000}) * inverse * inverse;
  const auto decaying = (F::exp(-1) * (inverse + slope)).try_integrate(0, HUGE_VAL);
  EXPECT_LE(std::abs(decaying.value - 1), decaying.estimate) << decaying.message();
  EXPECT_LE(decaying.estimate, 450 * std::numeric_limits<T>::epsilon());
  const auto waving = (F::cos(1) * inverse - F::sin(1) * slope).try_integrate(0, 2);
  EXPECT_LE(std::abs(waving.value - std::sin(2.0L) / (1 + std::pow(2.0L, 1.8980185L))), waving.estimate)
      << waving.message();
  EXPECT_LE(waving.estimate, 900 * std::numeric_limits<T>::epsilon());
  EXPECT_EQ((F::sin(1) * F::x(-1.5) * inverse).try_integrate(0, 1).status, antideriv::Status::unsupported);
}

TEST(Integrand, TakesWavesBesideARealPowerOfX) {
  expect_waves_beside_a_real_power<double>();
  expect_waves_beside_a_real_power<long double>();
}

}  // namespace
