// The integrals at the edges of what the direct path takes. Narrow registers answer them on the roots.
#include <gtest/gtest.h>

#include <random>

#include "kernels/kernel_answer.hpp"

namespace {

std::vector<double> times(const std::vector<double>& first, const std::vector<double>& second) {
  std::vector<double> product(first.size() + second.size() - 1);
  for (std::size_t i = 0; i < first.size(); ++i) {
    for (std::size_t k = 0; k < second.size(); ++k) product[i + k] += first[i] * second[k];
  }
  return product;
}

// A pair over each part of the range, from far off to a hundredth of its length.
TEST(DirectPath, SeesEveryPairOfADenseBase) {
  for (const std::vector<double>& rest : {std::vector{3.0, 1.0}, {5, 1, 2}, {9, -1, 0, 2, 0, 0, 1}}) {
    for (int k = 0; k < 20; ++k) {
      const double re = (k % 5) / 4.0;
      const double height = std::ldexp(1, -4 * (k / 5));
      const double exponent = std::array{-2.5, -0.5, 0.5, 2.5, -1.0, 0.375}[static_cast<std::size_t>(k % 6)];
      expect_kernel_covers(
          {.kind = general, .terms = {{{{times({re * re + height, -2 * re, 1}, rest), exponent}}}}, .to = 1},
          60);
    }
  }
}

// A multiple root gives the base its fastest growth on an ellipse, which the order must allow for.
TEST(DirectPath, HasEnoughNodesForAHighPowerOfADenseBase) {
  for (const std::vector<double>& root : {std::vector{0.125, 1.0}, {2, 1}, {0.3125, -1, 1}, {2.25, -1, 1}}) {
    for (const std::size_t degree : {4U, 6U, 8U}) {
      std::vector<double> base = root;
      while (base.size() <= degree) base = times(base, root);
      base[0] *= 1 + 0x1p-10;
      for (const double exponent : {0.5, 2.5, 5.5})
        expect_kernel_covers({.kind = general, .terms = {{{{base, exponent}}}}, .to = 1}, 25);
    }
  }
}

// The base is positive at both ends and in the middle, and negative from 1/4 to 9/32.
TEST(DirectPath, LeavesRootsInsideADenseBase) {
  const families::Integral integral{
      .kind = general, .terms = {{{{times(times({-8, 32}, {-9, 32}), {3, 1, 1}), 1.5}}}}, .to = 1};
  const auto got = kernel_answer(integral);
  EXPECT_TRUE(got.is_complex);
  EXPECT_TRUE(references::is_close({got.re, got.im},
                                   references::certified(families::text(integral), "0", "1").value));
}

// The written terms are a million times the base's size.
TEST(DirectPath, KeepsTheDigitsOfADenseBaseFarFromZero) {
  const std::vector<double> base = times(times({-15.9375, 1}, {17.25, -1}), {273.25, -33, 1});
  for (const double exponent : {-1.5, 0.5, 2.25})
    expect_kernel_covers(
        {.kind = general, .terms = {{{{base, exponent}, {{0, 1}, 2}}}}, .from = 16, .to = 17}, 8);
}

TEST(DirectPath, TakesADenseCofactorThatChangesItsSign) {
  const families::Integral integral{
      .kind = general, .terms = {{{{{-1, 12, -30, 20, 1}, 1}, {{0.015625, 1}, -1.5}}}}, .to = 1};
  const auto got = kernel_answer(integral);
  EXPECT_LE(std::abs(got.re - references::certified(families::text(integral), "0", "1").value.real()),
            got.estimate);
}

// The cofactor is (x - 3/2)^4, and 1e-24 of its terms at the lower limit.
TEST(DirectPath, LeavesACofactorThatCancelsUnderAPole) {
  const antideriv::Integrand<double> f{{{5.0625, -13.5, 13.5, -6, 1}}, {{-1.5, 1}, -5.5}};
  for (const double from : {1.500001, 1.50001, 1.5001}) {
    const auto got = f.try_integrate(from, 2.5);
    EXPECT_LE(std::abs(got.value - (2 / std::sqrt(from - 1.5L) - 2)), got.estimate) << from;
  }
}

// Each limit is only the nearest double to its root. Left where it is, it would cost half the digits.
TEST(DirectPath, MovesALimitOnToItsRoot) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 40; ++i) {
    const double c = 0.5 + std::ldexp(static_cast<double>(random() >> 11U), -51);
    const long double root = std::sqrt(static_cast<long double>(c));
    const auto end = static_cast<double>(root);
    const auto bessel =
        kernel_answer({.kind = general, .terms = {{{{{c, 0, -1}, -0.5}}, 1.5}}, .from = -end, .to = end});
    EXPECT_TRUE(references::is_close(bessel.re, references::pi * std::cyl_bessel_il(0, 1.5L * root))) << c;

    const auto quartic = kernel_answer({.kind = general,
                                        .terms = {{{{{c, 0, 0, 0, -1}, -0.75}, {{0, 1}, 2}}}},
                                        .from = -static_cast<double>(std::sqrt(root)),
                                        .to = static_cast<double>(std::sqrt(root))});
    EXPECT_TRUE(references::is_close(quartic.re, references::pi / std::sqrt(2.0L))) << c;

    const auto lines = kernel_answer({.kind = general,
                                      .terms = {{{{{-100, c}, -0.5}, {{101, -c}, -0.5}, {{-99, c}, -1}}}},
                                      .from = 100 / c,
                                      .to = 101 / c});
    EXPECT_TRUE(references::is_close(lines.re, references::pi / (c * std::sqrt(2.0L)))) << c;
  }
}

// With y = c x^k, x^(k - 1) (1 - y)^(-1/2) has the integral 2 / (k c) up to its root, which is rounded.
TEST(DirectPath, MovesOneEndOfADenseBase) {
  for (const double c : {0.7, 1.1, 2.9}) {
    for (const int k : {3, 4, 5, 8}) {
      for (const double sign : {1.0, -1.0}) {
        std::vector<double> base(static_cast<std::size_t>(k + 1));
        base[0] = 1;
        base.back() = -c * std::pow(sign, k);
        const auto root = static_cast<double>(std::pow(static_cast<long double>(c), -1.0L / k));
        const auto got = kernel_answer({.kind = general,
                                        .terms = {{{{base, -0.5}, {{0, sign}, k - 1.0}}}},
                                        .from = std::min(0.0, sign * root),
                                        .to = std::max(0.0, sign * root)});
        EXPECT_TRUE(references::is_close(got.re, 2.0L / k / c)) << c << ' ' << k << ' ' << sign;
      }
    }
  }
}

// The nearest root comes from far off to just past the reach up to which the lines are read side by side.
TEST(DirectPath, TakesThreeRealPowersClearOfTheRange) {
  for (const double distance : {40.0, 3.0, 0.5, 0.25, 0.1875}) {
    for (const double scale : {0x1p-150, 0x1p-40, 1.0, 0x1p40}) {
      for (const double exponent : {-7.125 + 0x1p-40, -0.375 + 0x1p-40, 2.0}) {
        expect_kernel_covers({.terms = {{{{{distance * scale, scale}, exponent},
                                          {{1 + 2 * distance, -1}, 1.625 + 0x1p-40},
                                          {{3 * distance / scale, 1 / scale}, exponent + 0.125 + 0x1p-40}}}},
                              .to = 1},
                             20);
      }
    }
  }
}

// Rounding splits the root of (x - 2.6)^5, which would change the integral in its sixth digit.
TEST(DirectPath, LeavesAMultipleRootToBeMerged) {
  const antideriv::Integrand<double> f{{{118.81376, -228.488, 175.76, -67.6, 13, -1}, -0.5}};
  EXPECT_NEAR(f.integrate(0, 2.5), (std::pow(0.1, -1.5) - std::pow(2.6, -1.5)) / 1.5, 1e-11);
}

// x^(1/2) (1 + x)^(-5/2) has the antiderivative (x / (1 + x))^(3/2) / 1.5.
TEST(DirectPath, NeverLosesAFactorToUnderflow) {
  for (int twos = -180; twos <= 180; twos += 12) {
    const double scale = std::ldexp(1, twos);
    const auto got = kernel_answer(
        {.kind = general,
         .terms =
             {{{{{0, scale}, 0.5}, {{scale, scale}, -7.25}, {{scale, scale}, 8}, {{scale, scale}, -3.25}}}},
         .to = 1});
    EXPECT_TRUE(references::is_close(got.re, std::ldexp(1 / (3 * std::sqrt(2.0L)), -2 * twos), 30)) << twos;
  }
}

// A base's scale comes out as a power, up to and past the point where the base overflows on the range.
TEST(DirectPath, NeverHidesAnOverflowInALogarithm) {
  for (const std::vector<double>& base :
       {std::vector{0.0, 1.0}, {0.0625, 1}, {1, -0.25}, {1, 0.5, 1}, {0.125, 1, 0.125}, {1, 0, 0, 1, 1}}) {
    for (const double to : {1.0, 3.0}) {
      const long double unscaled =
          references::certified(families::text({.kind = general, .terms = {{{{base, -0.375}}}}}), "0",
                                families::text(to))
              .value.real();
      for (const int twos : {200, 504, 520, 1000, 1016, 1022, 1023}) {
        std::vector<double> scaled = base;
        for (double& c : scaled) c = std::ldexp(c, twos);
        const long double wanted = unscaled * std::exp2(-0.375L * twos);
        const auto expect_covered = [&](const auto& f) {
          const auto got = model_of(f).by_kernel({0, to, 0x1p-52, {0x1p-52}, {}});
          EXPECT_FALSE(std::abs(got.re - wanted) > got.estimate) << base[0] << ' ' << to << ' ' << twos;
        };
        expect_covered(antideriv::Integrand<double>{antideriv::Power<double>{scaled, -0.375}});
        if (base.size() == 2) expect_covered(antideriv::Trilinear<double>({scaled[0], scaled[1], -0.375}));
      }
    }
  }
  const antideriv::Trilinear<double> f({0, 1e300, 0.25});
  EXPECT_TRUE(references::is_close(f.integrate(0, 1e10), 0.8L * std::pow(1e300 * 1e50L, 0.25L)));
  // Here only the discriminant overflows. The base is 1e200 x to all digits.
  const auto got = antideriv::Integrand<double>{{{1, 1e200, 1}, 0.25}}.try_integrate(1, 16);
  EXPECT_FALSE(got &&
               !references::is_close(got.value, 24.8L * std::pow(static_cast<long double>(1e200), 0.25L)));
}

// Real and complex roots in y, near the range and far from it, with powers of x that are no halves in y.
TEST(DirectPath, TakesATrinomialInX) {
  for (int k = 0; k < 48; ++k) {
    const double b = std::array{-1.875, -1.5, 0.0, 2.0, 2.5, 40.0}[static_cast<std::size_t>(k % 6)];
    const double exponent = std::array{-2.5, 1.5, -1.0, 0.375, 2.0}[static_cast<std::size_t>(k % 5)];
    expect_kernel_covers({.kind = families::Integral::Class::trinomial,
                          .terms = {{{{{0, 1}, 0.5 + k % 4}, {{1, b, 1}, exponent}}}},
                          .from = k % 7 < 3 ? 0 : 0.125 * (k % 7),
                          .to = 1 + k / 8.0,
                          .stride = 2 + std::floor(k / 16.0)},
                         30);
  }
}

}  // namespace
