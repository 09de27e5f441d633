// The kernel on chosen hard integrals, against identities and certified values.
#include <gtest/gtest.h>

#include <antideriv/gradient.hpp>

#include "kernels/kernel_answer.hpp"
#include "kernels/lane_answers.hpp"

namespace {

// The integral of x^alpha (1 + x)^(-alpha - 2) from 0 to 1 is 2^(-alpha - 1) / (alpha + 1).
TEST(Kernel, TakesEveryPowerAtAnEnd) {
  for (const double above : {0x1p-40, 0x1p-11, 0.25 + 0x1p-30, 0.5 - 0x1p-30, 0.5, 0.5 + 0x1p-30, 1 - 0x1p-40,
                             1.0, 1 + 0x1p-40, 9 + 0x1p-12}) {
    const auto got =
        kernel_answer({.kind = general, .terms = {{{{{0, 1}, above - 1}, {{1, 1}, -above - 1}}}}, .to = 1});
    EXPECT_TRUE(references::is_close(got.re, std::exp2(-static_cast<long double>(above)) / above, 8))
        << above;
  }
}

// Most of the integral then lies at the nodes next to the other end.
TEST(Kernel, KeepsItsDigitsWithARootBesideARealPower) {
  for (int k = 0; k < 24; ++k) {
    const double distance = std::ldexp(1, -12 - k % 8);
    expect_kernel_covers({.kind = general,
                          .terms = {{{{{0, 1}, k / 8.0 - 0.8125}, {{distance, 1}, 2.875 - k / 16.0}}}},
                          .to = 1},
                         8);
  }
}

TEST(Kernel, TakesHighPowersAtBothEnds) {
  for (const double first : {7.875, 8.125, 11.25, 70.5}) {
    for (const double second : {-0.25, 8.25, 20.125, 150.75})
      expect_kernel_covers(
          {.kind = general, .terms = {{{{{0, 1}, first}, {{1, -1}, second}, {{0.0625, 1}, -9.5}}}}, .to = 1},
          200);
  }
}

// (x + 1) (x + 1 + gap) (x^2 + 3), beside the range and inside it.
TEST(Kernel, TakesCloseAndDoubleRootsOfADenseBase) {
  for (const double gap : {0.0, 0x1p-16, 0x1p-11}) {
    const std::vector<double> base{3 + 3 * gap, 6 + 3 * gap, 4 + gap, 2 + gap, 1};
    expect_kernel_covers({.kind = general, .terms = {{{{base, -1.5}}}}, .from = -0.875, .to = 2}, 16);
  }
  expect_kernel_covers({.kind = general, .terms = {{{{{3, 6, 4, 2, 1}, -0.25}}}}, .from = -2, .to = 2}, 16);
}

// The integral of x^m exp(-x) (1 + x^g)^2 is a sum of three gamma functions.
TEST(Kernel, TakesTheOriginUnderARealPowerOfX) {
  for (const double m : {-0.96875, -0.5, 0.0, 2.25}) {
    for (const double g : {0.5312501, 1.8980185, 2.9687501}) {
      const auto got = kernel_answer(
          {.kind = general, .terms = {{{{{0, 1}, m}, {{1, 2, 1}, 1}}, -1}}, .to = HUGE_VAL, .stride = g});
      const long double stride = std::round(g * 1e7) / 1e7L;
      const long double wanted =
          std::tgamma(m + 1.0L) + 2 * std::tgamma(m + 1 + stride) + std::tgamma(m + 1 + 2 * stride);
      EXPECT_LE(std::abs(got.re - wanted), got.estimate) << m << ' ' << g;
    }
  }
}

// The integral of x^(-1/2) exp(-x / 16) (c + x^g)^6 up to 1/2, term by term.
TEST(Kernel, CountsACofactorAtTheOriginUnderARealPowerOfX) {
  const long double g = 2.5122351L;
  for (const double c : {0.0, 0x1p-12, 0.125}) {
    const auto got = kernel_answer({.kind = general,
                                    .terms = {{{{{0, 1}, -0.5}, {{c * c, 2 * c, 1}, 3}}, -0.0625}},
                                    .to = 0.5,
                                    .stride = 2.5122351});
    long double wanted = 0;
    for (int k = 0; k <= 6; ++k) {
      for (int n = 0; n < 12; ++n) {
        const long double power = 0.5L + k * g + n;
        wanted += 720 / std::tgamma(k + 1.0L) / std::tgamma(7.0L - k) *
                  std::pow(static_cast<long double>(c), 6 - k) * std::pow(-0.0625L, n) /
                  std::tgamma(n + 1.0L) * std::pow(0.5L, power) / power;
      }
    }
    EXPECT_LE(std::abs(got.re - wanted), got.estimate) << c;
  }
}

// The integral of x^(24 g) exp(-x / 16) lies where the rounding of 1 / g would move x by 7 eps.
TEST(Kernel, KeepsTheSecondWordOfAWavesPower) {
  for (const long double g : {2.0731955L, 1.9468017L, 2.5122351L}) {
    const auto got = kernel_answer({.kind = general,
                                    .terms = {{{{{0, 1}, 0}, {{0, 0, 0, 1}, 8}}, -0.0625}},
                                    .to = HUGE_VAL,
                                    .stride = static_cast<double>(g)});
    EXPECT_TRUE(references::is_close(got.re, std::tgamma(24 * g + 1) * std::pow(16, 24 * g + 1), 30)) << g;
  }
}

// A pair or a pole ahead of the heavier end carries much of the integral, though the exponential is small
// there.
TEST(Kernel, StretchesAPanelUnderAnExponential) {
  for (const double rate : {-24.0, -3.0, 3.0, 24.0}) {
    for (const std::vector<double>& base : {std::vector{0x1p-7, 1.0}, {2 + 0x1p-7, -1}, {1.0625, -2, 1}}) {
      for (const double power : {-5.5, 0.25, 4.5})
        expect_kernel_covers({.kind = general,
                              .terms = {{{{base, power}, {{0x1p-5, 1}, -0.5}, {{3, 1}, 1}}, rate}},
                              .from = 2,
                              .to = 0},
                             40);
    }
  }
}

TEST(Kernel, TakesALongFiniteRangeUnderAnExponential) {
  for (const double to : {90.0, 500.0, 5000.0}) {
    const auto got = kernel_answer({.kind = general, .terms = {{{{{0, 1}, 0.5}}, -1}}, .to = to});
    EXPECT_FALSE(std::isnan(got.estimate)) << to;
    EXPECT_TRUE(references::is_close(got.re, std::sqrt(references::pi) / 2)) << to;
  }
}

// The exponential leaves the range of double, and the cofactor brings the product back.
TEST(Kernel, CountsAnUnderflowBeforeACofactor) {
  using F = antideriv::Integrand<double>;
  const auto f = F{{{1e200, 0, 1e200}, 1}} * F::exp(-1);
  const auto primitive = [](long double x) { return -1e200 * (x * x + 2 * x + 3) * std::exp(-x); };
  EXPECT_TRUE(references::is_close(f.integrate(705, 712), primitive(712) - primitive(705)));
  EXPECT_TRUE(references::is_close(gradient(f, 705, 712).value(), primitive(712) - primitive(705)));

  for (const int pole : {623, 692}) {
    const families::Integral integral{.kind = general,
                                      .terms = {{{{{0x1p500, 0, 0x1p500}, 1}, {{-1.0 * pole, 1}, -1}}, -1}},
                                      .from = pole - 0.375,
                                      .to = pole + 3.0,
                                      .is_principal_value = true};
    const auto wanted = references::certified(families::text(integral), families::text(integral.from),
                                              families::text(integral.to), true);
    EXPECT_TRUE(references::is_close(families::Call<double>(integral).value(), wanted.value, 450)) << pole;
  }
}

TEST(Kernel, TakesADoubleRootAboveDegreeFour) {
  // (x + 3)^2 (x - 3) (x - 5) (x - 6), across the double root.
  const auto got = kernel_answer(
      {.kind = general, .terms = {{{{{810, -27, -162, 12, 8, -1}, -0.25}}}}, .from = -4, .to = 1});
  const auto wanted = references::certified("((x+3)^2*(3-x)*(5-x)*(6-x))^(-1/4)", "-4", "1");
  EXPECT_LE(std::abs(got.re - wanted.value.real()), got.estimate);
}

// The rows' roots differ so much that the lanes take them in another order.
TEST(Kernel, ReturnsSortedRowsToTheirPlaces) {
  std::vector<families::Integral> rows;
  rows.reserve(203);
  for (int i = 0; i < 203; ++i)
    rows.push_back({.kind = general,
                    .terms = {{{{{0, 1}, 0.25}, {{std::ldexp(1 + i / 256.0, -(i * 7 % 19)), 1}, -2.25}}}},
                    .to = 1});
  const auto block = answers_in_lanes(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const long double d = rows[i].terms[0].factors[1].base[0];
    EXPECT_LE(std::abs(block.values[i] - std::pow(1 + d, -1.25L) / (1.25 * d)), block.estimates[i]) << i;
  }
}

// Over its pole, the integral of (x + 2)^2 / (x - 1) from 0 to b is b^2 / 2 + 5 b + 9 log(b - 1).
TEST(Kernel, TakesAPrincipalValueThatCancels) {
  const families::Integral integral{.kind = general,
                                    .terms = {{{{{4, 4, 1}, 1}, {{-1, 1}, -1}}}},
                                    .to = 1.421875,
                                    .is_principal_value = true};
  const long double b = integral.to;
  const long double wanted = b * b / 2 + 5 * b + 9 * std::log(b - 1);
  const auto got = kernel_answer(integral);
  EXPECT_LE(std::abs(got.re - wanted), got.estimate);
  EXPECT_LE(got.estimate, 450 * 0x1p-52 * wanted);
}

// Each row has its poles at -r and r, and its range holds none, one or both.
TEST(Kernel, TakesRowsWithDifferentPolesInOneRegister) {
  std::vector<families::Integral> rows;
  rows.reserve(48);
  for (int i = 0; i < 48; ++i) {
    const double r = 1 + i / 64.0;
    rows.push_back({.kind = general,
                    .terms = {{{{{-r * r, 0, 1}, -1}}}},
                    .from = i % 2 == 0 ? -2.5 : -0.125,
                    .to = i % 3 == 0 ? 2.25 : 0.5,
                    .is_principal_value = true});
  }
  const auto block = answers_in_lanes(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const long double r = 1 + i / 64.0L;
    const auto primitive = [&](long double x) { return std::log(std::abs((x - r) / (x + r))) / (2 * r); };
    EXPECT_LE(std::abs(block.values[i] - (primitive(rows[i].to) - primitive(rows[i].from))),
              block.estimates[i])
        << i;
  }
}

TEST(Kernel, CutsTheWholeLineUnderAPairOnARoot) {
  const auto got = kernel_answer({.kind = general,
                                  .terms = {{{{{0, 1}, 2}, {{1, 0, 1}, -2}, {{-2}, -1}}}},
                                  .from = -HUGE_VAL,
                                  .to = HUGE_VAL});
  EXPECT_FALSE(std::isnan(got.estimate));
  EXPECT_TRUE(references::is_close(got.re, -references::pi / 4));
}

// x^2 (1 + x^g)^(-1 - 3/g) has the antiderivative x^3 (1 + x^g)^(-3/g) / 3.
TEST(Kernel, TakesBothSidesOfZeroInAPowerOfX) {
  for (const int g : {2, 3, 6}) {
    const antideriv::Trinomial<double> f{
        {.m = 2, .a = 1, .b = 1, .n = g, .p = antideriv::Rational{-g - 3, g}}};
    const auto primitive = [&](long double x) {
      return x * x * x * std::pow(1 + std::pow(x, g), -3.0L / g) / 3;
    };
    for (const auto& [from, to] : {std::pair(-0.75, 2.0), std::pair(-0.125, -0.875), std::pair(0.3, -0.7)}) {
      const auto got = model_of(f).by_kernel({from, to, 0x1p-52, {0x1p-52}, {}});
      EXPECT_FALSE(std::isnan(got.estimate)) << g;
      EXPECT_TRUE(references::is_close(got.re, primitive(to) - primitive(from))) << g << ' ' << from;
    }
  }
}

// The distance to the root is lost unless offset + slope x is rounded once.
TEST(Kernel, KeepsItsDigitsBesideARoot) {
  const double root = 1.0 / 3;
  const double from = root + 0x1p-40;
  const long double gap = std::fma(3.0L, from, -1.0L);
  const auto got =
      kernel_answer({.terms = {{{{{-1, 3}, -2.5}, {{1, 0}, 1}, {{1, 0}, 1}}}}, .from = from, .to = HUGE_VAL});
  EXPECT_TRUE(references::is_close(got.re, std::pow(gap, -1.5L) / 4.5));
}

// The integral of p' p^(-1/2) is 2 sqrt p.
TEST(Kernel, CutsOnAComputedRoot) {
  const std::vector<double> p{1, 13, -15.0 / 256, -2.25};
  const auto at = [&](long double x) { return p[0] + x * (p[1] + x * (p[2] + x * p[3])); };
  const auto got = kernel_answer(
      {.kind = general, .terms = {{{{p, -0.5}, {{p[1], 2 * p[2], 3 * p[3]}, 1}}}}, .from = -0.625, .to = 1});
  EXPECT_TRUE(references::is_close({got.re, got.im}, {2 * std::sqrt(at(1)), -2 * std::sqrt(-at(-0.625L))}));
}

// The integral of x (1 + x)^30, from where the root -1 is a millionth of the range away.
TEST(Kernel, DropsNoPanelBesideAVeryNearRoot) {
  const auto got =
      kernel_answer({.kind = general, .terms = {{{{{0, 1}, 1}, {{1, 1}, 30}}}}, .from = 0.5, .to = 0x1p20});
  const auto primitive = [](long double x) { return std::pow(1 + x, 32) / 32 - std::pow(1 + x, 31) / 31; };
  EXPECT_TRUE(references::is_close(got.re, primitive(0x1p20) - primitive(0.5), 100));
}

// The integral of x^40 exp(x) (1 - 1000 x)^10 below 0, whose peak is a thousandth of the range from its end.
TEST(Kernel, FindsAPeakBesideAZero) {
  const auto got = kernel_answer(
      {.kind = general, .terms = {{{{{0, 1}, 40}, {{-1, 1000}, 10}}, 1}}, .from = -40000, .to = 0});
  long double wanted = 0;
  for (int k = 0; k <= 10; ++k)
    wanted += std::pow(1000.0L, k) * std::tgamma(41.0L + k) * 3628800 / std::tgamma(k + 1.0L) /
              std::tgamma(11.0L - k);
  EXPECT_TRUE(references::is_close(got.re, wanted, 100));
}

// Most of the cofactor's size lies where the exponential leaves nothing of it.
TEST(Kernel, CountsACofactorUnderASteepExponential) {
  for (int rate = 1; rate <= 40; ++rate) {
    const auto got =
        kernel_answer({.kind = general, .terms = {{{{{0, 0, 0, 0, 0, 1}, 2}}, -rate / 8.0}}, .to = HUGE_VAL});
    EXPECT_LE(std::abs(got.re - 3628800 * std::pow(8.0L / rate, 11)), got.estimate) << rate;
  }
}

TEST(Kernel, KeepsALimitBesideTheRootOfABaseWithoutAPower) {
  const double from = 1.0 / 3;
  const auto got = kernel_answer(
      {.terms = {{{{{-1, 3}, 0}, {{1, 0}, 1}, {{1, 0}, 1}}}}, .from = from, .to = from + 0x1p-40});
  EXPECT_TRUE(references::is_close(got.re, 0x1p-40));
}

TEST(Kernel, LeavesADivergentEndToTheGeneralPath) {
  for (const double exponent : {-1.0, -1 - 0x1p-40, -1.5})
    EXPECT_TRUE(
        std::isnan(kernel_answer({.kind = general, .terms = {{{{{0, 1}, exponent}}}}, .to = 1}).estimate))
        << exponent;
}

}  // namespace
