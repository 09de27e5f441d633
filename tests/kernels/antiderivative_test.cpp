// F and its inverse, one point at a time and across lanes, against identities and the certified value.
#include <Eigen/Core>
#include <antideriv/integrand.hpp>
#include <antideriv/trilinear.hpp>

#include "support/references.hpp"

namespace {

using antideriv::Rational;
using antideriv::Status;
using references::is_close;
using references::status_of;
using Trilinear = antideriv::Trilinear<double>;

TEST(Antiderivative, KeepsItsRelativeAccuracyUpToASingularEnd) {
  // The integral of x^(-2/3) (1 + x)^(-4/3) is 3 (x / (1 + x))^(1/3).
  const auto prepared =
      Trilinear({0, 1, Rational{-2, 3}}, {1, 1, Rational{-4, 3}}).antiderivative(0, HUGE_VAL);
  cases::Random random(21);
  std::vector<double> xs{0, HUGE_VAL, 5e-324};
  while (xs.size() < 203)
    xs.push_back(std::ldexp(random.whole(1, 999),
                            random.one_in(2) ? random.whole(-14, -4) : random.whole(-1000, 1000)));
  std::vector<double> ys(xs.size());
  std::vector<double> back(xs.size());
  prepared(xs, ys);
  prepared.inverse(ys, back);
  for (std::size_t i = 0; i < xs.size(); ++i) {
    const long double x = xs[i];
    const long double wanted = std::isinf(x) ? 3 : 3 * std::cbrt(x / (1 + x));
    EXPECT_TRUE(is_close(ys[i], wanted, 8)) << x;
    EXPECT_TRUE(is_close(prepared(xs[i]), wanted, 8)) << x;
    if (x > 10 || x < 1e-300) continue;
    EXPECT_TRUE(is_close(back[i], x, 30 * (1 + x))) << x;
    EXPECT_TRUE(is_close(prepared.inverse(ys[i]), x, 30 * (1 + x))) << x;
  }
}

TEST(Antiderivative, AgreesWithTheCertifiedValueAndItsOwnInverse) {
  cases::Random random(22);
  int prepared_count = 0;
  int inverted_count = 0;
  for (int round = 0; round < 150; ++round) {
    cases::TrilinearCase drawn = cases::ordinary_trilinear(random);
    const auto prepared = drawn.as<antideriv::Trilinear, double>().try_antiderivative(drawn.from, drawn.to);
    if (!prepared) continue;
    ++prepared_count;
    const double low = std::max(std::min(drawn.from, drawn.to), -99.0);
    const double high = std::min(std::max(drawn.from, drawn.to), 99.0);
    std::vector<double> xs{drawn.to};
    while (xs.size() < 9) xs.push_back(low + (high - low) * random.whole(0, 256) / 256);
    std::vector<double> ys(xs.size());
    prepared.value(xs, ys);
    std::vector<double> again = ys;
    const bool is_monotonic = prepared.value.try_inverse(again, again) == Status::ok;
    inverted_count += is_monotonic ? 1 : 0;
    for (std::size_t i = 0; i < xs.size(); ++i) {
      drawn.to = xs[i];
      const auto wanted = references::certified(drawn);
      EXPECT_LE(std::abs(ys[i] - wanted.value.real()), prepared.estimate + wanted.estimate)
          << references::describe(drawn);
      if (is_monotonic && std::abs(again[i] - xs[i]) > 1e-15 * std::abs(xs[i]))
        EXPECT_NEAR(prepared.value(again[i]), ys[i], 4 * prepared.estimate) << references::describe(drawn);
    }
  }
  EXPECT_GT(prepared_count, 30);
  EXPECT_GT(inverted_count, 20);
}

TEST(Antiderivative, InvertsInEitherDirectionAndWithEitherSign) {
  for (const double sign : {1, -1}) {
    for (const double end : {1, -1}) {
      const auto arcsine = Trilinear({1, 1, -0.5}, {1, -1, -0.5}, {sign, 0, 1}).antiderivative(0, end);
      for (const double angle : {0.0, 1e-200, 0.25, 1.0, 1.5, std::asin(1.0)})
        EXPECT_TRUE(
            is_close(arcsine.inverse(sign * end * angle), end * std::sin(static_cast<long double>(angle))))
            << angle;
      EXPECT_EQ(status_of([&] { return arcsine.inverse(sign * end * 1.6); }), Status::domain);
      EXPECT_EQ(status_of([&] { return arcsine.inverse(std::nan("")); }), Status::domain);
    }
  }
  EXPECT_EQ(status_of([] {
              return Trilinear({0, 1, 1}).antiderivative(-1, 2).inverse(1.0);
            }),
            Status::domain);
}

TEST(Antiderivative, TakesEigenArraysExpressionsAndFloats) {
  const auto prepared = Trilinear({1, 1, -1}).antiderivative(0, 1e9);
  const Eigen::ArrayXXd xs = Eigen::ArrayXd::LinSpaced(15, 0, 7).reshaped(3, 5);
  Eigen::ArrayXXd out(3, 5);
  prepared(xs, out);
  EXPECT_TRUE(out.isApprox(xs.log1p(), 1e-15));
  EXPECT_TRUE(prepared(xs.row(1).square()).isApprox(xs.row(1).square().log1p(), 1e-15));
  EXPECT_TRUE(prepared.inverse(xs).isApprox(xs.expm1(), 1e-14));
  const Eigen::ArrayXf narrow = Eigen::ArrayXf::LinSpaced(19, 0, 9);
  EXPECT_TRUE(
      antideriv::Trilinear<float>({1, 1, -1}).antiderivative(0, 9)(narrow).isApprox(narrow.log1p(), 2e-7F));
}

TEST(Antiderivative, TakesSortedPointsCellByCell) {
  const auto prepared =
      Trilinear({0, 1, Rational{-2, 3}}, {1, 1, Rational{-4, 3}}).antiderivative(0, HUGE_VAL);
  std::vector<double> xs(1000);
  for (std::size_t i = 0; i < xs.size(); ++i) xs[i] = std::pow(static_cast<double>(i) / 400, 3);
  std::vector<double> ys(xs.size());
  prepared(xs, ys);
  for (std::size_t i = 0; i < xs.size(); ++i)
    EXPECT_TRUE(is_close(ys[i], 3 * std::cbrt(xs[i] / (1.0L + xs[i])), 8)) << xs[i];
}

// The distances in the first and the last cell are subnormal or underflow, though F is far from that.
TEST(Antiderivative, KeepsItsDigitsWhereACellsDistanceUnderflows) {
  const std::vector<double> xs{1e-300, 1e-305, 3e-308, 1e-312, 1e-320};
  std::vector<double> ys(xs.size());
  for (const double exponent : {-0.5, -0.75}) {
    Trilinear({0, 1, exponent}).antiderivative(0, 1e10)(xs, ys);
    for (std::size_t i = 0; i < xs.size(); ++i)
      EXPECT_TRUE(is_close(ys[i], std::pow(static_cast<long double>(xs[i]), exponent + 1) / (exponent + 1)))
          << xs[i];
  }
  const auto tail = Trilinear({0x1p-80, 1, -1 - 0x1p-7}).antiderivative(0, HUGE_VAL);
  EXPECT_TRUE(is_close(tail(0x1p1020), 128 * (std::exp2(80.0L / 128) - std::exp2(-1020.0L / 128))));
}

// p' p^13 has the antiderivative p^14 / 14, and its root is no end of a cell.
TEST(Antiderivative, KeepsTheSignOfAWholePowerAcrossItsRoot) {
  const auto p = [](long double x) { return x * x * x + 16 * x - 1; };
  const auto prepared =
      antideriv::Integrand<double>{{{-1, 16, 0, 1}, 13}, {{16, 0, 3}, 1}}.antiderivative(0, 0.25);
  for (const double x : {0.03125, 0.0625, 0.078125, 0.09375, 0.25})
    EXPECT_TRUE(is_close(prepared(x), (std::pow(p(x), 14) - 1) / 14, 200)) << x;
}

TEST(Antiderivative, APointOutsideFailsAlone) {
  const auto prepared = Trilinear({0, 2, 1}).antiderivative(0, 2);
  const std::vector<double> xs{1, 2.5, std::nan(""), 0.5, -HUGE_VAL};
  std::vector<double> out(xs.size());
  EXPECT_EQ(status_of([&] { prepared(xs, out); }), Status::domain);
  EXPECT_EQ(prepared.try_evaluate(xs, out), Status::domain);
  EXPECT_TRUE(is_close(out[0], 1) && is_close(out[3], 0.25));
  EXPECT_TRUE(std::isnan(out[1]) && std::isnan(out[2]) && std::isnan(out[4]));
  EXPECT_EQ(prepared.try_evaluate(std::span(xs).first(1), out), Status::domain);
  EXPECT_EQ(status_of([] { return antideriv::Antiderivative<double>()(0.0); }), Status::domain);
}

}  // namespace
