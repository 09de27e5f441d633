// The Gaussian and the trigonometric bases of the headers, against certified values and identities.
#include <gtest/gtest.h>

#include <antideriv/certified.hpp>
#include <antideriv/integrand.hpp>
#include <numbers>
#include <random>

#include "exact/exact.hpp"

namespace antideriv {
namespace {

using Doubles = Integrand<double>;
constexpr double unit_roundoff = std::numeric_limits<double>::epsilon();

std::string exactly(double x) {
  return !std::isfinite(x) ? (x < 0 ? "-inf" : "inf")
                           : "(" + detail::Exact::of_midpoint(detail::Ball::of_double(x)).text() + ")";
}

template <class Function>
void expect_certified(const Function& f, const std::string& text, double from, double to,
                      double tolerance = 100) {
  const certified::Enclosure proved = certified::integrate(text, exactly(from), exactly(to));
  const std::complex<long double> wanted(std::stold(proved.value), std::stold(proved.imag));
  const ComplexResult<double> got = f.try_integrate_complex(from, to);
  ASSERT_TRUE(got) << text << ": " << got.message();
  const auto error = static_cast<double>(std::abs(std::complex<long double>(got.value) - wanted));
  EXPECT_LE(error, 2 * got.estimate) << text << " from " << from << " to " << to;
  EXPECT_LE(error, tolerance * unit_roundoff * std::abs(got.value))
      << text << " from " << from << " to " << to;
}

TEST(TrigonometricBases, MatchCertifiedValuesOverManyPeriods) {
  std::mt19937_64 random(17);
  std::uniform_real_distribution<double> share(-0.95, 0.95), limit(-12, 12);
  for (int draw = 0; draw < 12; ++draw) {
    const double k = share(random), c = share(random), p = 3 * share(random), from = limit(random),
                 to = limit(random);
    const std::string power = ")^" + exactly(p);
    expect_certified(Doubles::of_sine({1, 0, k}, p), "(1+" + exactly(k) + "*sin(x)^2" + power, from, to);
    expect_certified(Doubles::of_cosine({1, k}, p), "(1+" + exactly(k) + "*cos(x)" + power, from, to);
    expect_certified(Doubles::of_sine({1, k}, p) * Doubles::of_cosine({2, 0, c}, -1),
                     "(1+" + exactly(k) + "*sin(x)" + power + "/(2+" + exactly(c) + "*cos(x)^2)", from, to);
    expect_certified(3 * Trigonometric<double>({{2}, {k, 1, 1}, {c, 0, 3}}, p),
                     "3*(2+" + exactly(k) + "*sin(x)*cos(x)+" + exactly(c) + "*cos(x)^3" + power, from, to);
  }
}

// Long double takes the series in tan^2 x, which has nothing in common with that rule.
TEST(TrigonometricBases, TheOrderOfTheRuleInXIsEnough) {
  std::mt19937_64 random(19);
  std::uniform_real_distribution<double> share(0, 1);
  for (int draw = 0; draw < 400; ++draw) {
    const double least = std::pow(10, 3 - 7 * share(random)), p = std::round(1024 * share(random)) / 64 - 8;
    const double from = draw % 2 * share(random), to = from + 4 * std::pow(share(random), 2);
    const Result<double> got = Doubles::of_cosine({least, 0, 1}, p).try_integrate(from, to);
    const long double wanted = Integrand<long double>::of_cosine({least, 0, 1}, p).integrate(from, to);
    EXPECT_LE(std::abs(got.value - wanted), got.estimate) << least << ' ' << p << ' ' << from << ' ' << to;
  }
}

TEST(TrigonometricBases, KeepShortRangesFarRangesAndBranches) {
  const auto f = Doubles::of_cosine({2, 1}, 0.5);
  for (const auto& [from, to] :
       {std::pair{1.0, 1 + 1e-12}, {3.14159265, 3.14159266}, {-1e-9, 1e-9}, {0.0, 1e9}, {1e6, 1e6 + 0.5}})
    expect_certified(f, "sqrt(2+cos(x))", from, to);
  expect_certified(Doubles::of_cosine({0, 1}, 0.5), "sqrt(cos(x))", -1, 7);
}

TEST(TrigonometricBases, EndOnARoot) {
  const auto beta = Doubles::of_sine({0, 1}, -0.5) * Doubles::of_cosine({0, 1}, -0.25);
  EXPECT_NEAR(beta.integrate(0, std::numbers::pi / 2), std::beta(0.25, 0.375) / 2, 1e-13);
  // A pendulum's quarter period.
  for (const double amplitude : {0.125, 1.0, 2.0, 3.0}) {
    EXPECT_NEAR(Doubles::of_cosine({-std::cos(amplitude), 1}, -0.5).integrate(0, amplitude),
                std::numbers::sqrt2 * std::comp_ellint_1(std::sin(amplitude / 2)), 1e-13);
  }
}

TEST(TrigonometricBases, NameTheirFaults) {
  const auto secant = Doubles::of_cosine({0, 1}, -1);
  EXPECT_EQ(secant.try_integrate(2, 6).message(), "the integral diverges at x = 4.71238898038469");
  EXPECT_EQ(secant.try_integrate(0, HUGE_VAL).status, Status::divergent);
  EXPECT_EQ(secant.try_integrate(0, NAN).status, Status::domain);
  EXPECT_EQ(Doubles::of_sine({0, 1}, 0.5).try_integrate(0, 4).status, Status::domain);
  EXPECT_EQ(Trigonometric<double>({{1, -1, 0}}, 1).try_integrate(1, 2).status, Status::domain);
}

TEST(Gaussians, MatchCertifiedValues) {
  std::mt19937_64 random(18);
  std::uniform_real_distribution<double> size(0.2, 3);
  for (int draw = 0; draw < 8; ++draw) {
    const double rate = size(random), m = size(random) - 1, c = size(random), from = -size(random),
                 to = size(random);
    const std::string gaussian = "*exp(-" + exactly(rate) + "*x^2)";
    const auto power = Doubles::x(m) * Doubles::gaussian(rate);
    expect_certified(power, "x^" + exactly(m) + gaussian, 0, HUGE_VAL);
    expect_certified(power, "x^" + exactly(m) + gaussian, 0, to);
    expect_certified(power, "x^" + exactly(m) + gaussian, c, HUGE_VAL);
    expect_certified(power, "x^" + exactly(m) + gaussian, to, to + 1e-10);
    expect_certified(Doubles::gaussian(rate) * Doubles{{{4, 1}, m}, {{c, 1, 1}, 2}},
                     "(4+x)^" + exactly(m) + "*(" + exactly(c) + "+x+x^2)^2" + gaussian, to, from);
    expect_certified(Doubles::gaussian(rate) * (Doubles{{{c, 1}, -1, {2, 1}}} + Doubles::x(0.5)),
                     "(1/(" + exactly(c) + "+x^2)+sqrt(x))" + gaussian, -HUGE_VAL, to);
  }
}

TEST(Gaussians, NameTheirFaults) {
  const Doubles pole{{{2, 1}, -1}};
  EXPECT_EQ((pole * Doubles::gaussian()).try_integrate(-3, 0).message(), "the integral diverges at x = -2");
  EXPECT_EQ(Doubles::gaussian(-1).try_integrate(0, HUGE_VAL).status, Status::divergent);
  EXPECT_EQ((Doubles::cos(1) * Doubles::gaussian()).try_integrate(0, 1).status, Status::unsupported);
}

}  // namespace
}  // namespace antideriv
