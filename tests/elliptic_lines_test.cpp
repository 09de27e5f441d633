// Elliptic Trilinears in long double, against Boost's quadrature and the certified series.
#include <antideriv/certified.hpp>
#include <antideriv/trilinear.hpp>

#include "support/references.hpp"

namespace {

TEST(EllipticLines, AgreeWithTheCertifiedSeries) {
  cases::Random random(13);
  int by_carlson = 0;
  for (int i = 0; i < 150; ++i) {
    const bool is_infinite = i % 5 == 0;
    std::array<antideriv::LinearPower<long double>, 3> lines{};
    std::string text = "1";
    for (int j = 0; j < 3; ++j) {
      const bool is_left = is_infinite || j == 0 || (j == 2 && random.one_in(2));
      const bool is_on_limit = j < (is_infinite ? 1 : 2) && random.one_in(3);
      const double distance = is_on_limit ? 0 : (3 * random.whole(0, 8) + j + 1) / 8.0;
      const double exponent = random.whole(is_on_limit ? 0 : -2, is_infinite ? 0 : 2) - 0.5;
      const double slope = random.whole(1, 3) * (is_left ? 1 : -1);
      const double offset = slope * (is_left ? distance : -2 - distance);
      lines[j] = {offset, slope, exponent};
      text += "*(" + cases::text(offset) + "+" + cases::text(slope) + "*x)^" + cases::text(exponent);
    }
    const bool has_cofactor = i % 5 == 1;
    if (has_cofactor) text += "*(3-x+x^2)";
    SCOPED_TRACE(text);
    const antideriv::Trilinear<long double> f(
        lines[0], lines[1], lines[2], has_cofactor ? std::vector{3.0L, -1.0L, 1.0L} : std::vector{1.0L});
    const auto result = f.try_integrate(is_infinite ? HUGE_VALL : 2, 0);
    const std::string to = is_infinite ? "inf" : "2";
    const long double exact = std::stold(
        antideriv::certified::integrate(text, to, "0", {.digits = 25, .route = antideriv::Route::series})
            .value);
    EXPECT_LE(std::abs(result.value - exact), result.estimate);
    EXPECT_LE(result.estimate, 450 * std::numeric_limits<long double>::epsilon() * -exact);
    if (i < 10)
      EXPECT_TRUE(references::is_close(-result.value, references::quadrature(text, "0", to).value, 100));
    const auto& model = model_of(f);
    const auto direct = antideriv::detail::EllipticLines<long double>::integrate(
        model.lines, model.cofactor, is_infinite ? HUGE_VALL : 2, 0,
        std::numeric_limits<long double>::epsilon());
    if (!direct) continue;
    ++by_carlson;
    const auto by_formulas =
        f.try_integrate(is_infinite ? HUGE_VALL : 2, 0, {.route = antideriv::Route::closed_form});
    EXPECT_EQ(by_formulas.method, antideriv::Method::elliptic);
    EXPECT_LE(std::abs(by_formulas.value - exact), by_formulas.estimate);
  }
  EXPECT_GE(by_carlson, 75);  // The others cancel.
}

// The integral of x^a (x + d)^(-a - 2) from 0 to t is (t / (t + d))^(a + 1) / ((a + 1) d).
TEST(WideLines, TakeEachKindOfEndInOnePanel) {
  using Wide = antideriv::detail::WideLines<long double>;
  constexpr long double eps = std::numeric_limits<long double>::epsilon();
  for (const long double a : {-0.5L, 0.0L, 0.5L, 3.0L, 6.5L}) {
    for (const long double d : {0x1p-18L, 0x1p-7L, 3.0L, 0x1p12L}) {
      for (const long double side : {1, -1}) {
        const antideriv::detail::ThreeLines<long double> lines{{{{0, side}, {d, side}, {1, 0}}},
                                                               {a, -a - 2, 0}};
        const auto got = Wide::integrate(lines, std::min(side, 0.0L), std::max(side, 0.0L), eps).value();
        EXPECT_LE(std::abs(got.value * std::pow(1 + d, a + 1) * (a + 1) * d - 1), got.roundings * eps)
            << a << ' ' << d;
      }
      const auto whole =
          Wide::integrate({{{{0, 1}, {d, 1}, {1, 0}}}, {a, -a - 2, 0}}, 0, HUGE_VALL, eps).value();
      EXPECT_LE(std::abs(whole.value * (a + 1) * d - 1), whole.roundings * eps) << a << ' ' << d;
    }
  }
}

// With both limits on roots, which no long double holds, the integral is pi / sqrt(3 * 7).
TEST(WideLines, MoveTheLimitsOnToTheirRoots) {
  const antideriv::Trilinear<long double> f({-1, 3, -0.5}, {5, -7, -0.5});
  const auto got = f.try_integrate(1.0L / 3, 5.0L / 7);
  EXPECT_LE(std::abs(got.value - references::pi / std::sqrt(21.0L)), got.estimate);
  EXPECT_EQ(f.try_integrate(0.25L, 0.5L).status, antideriv::Status::domain);
  EXPECT_EQ(antideriv::Trilinear<long double>({0, 1, -1}, {1, 1, 0.5}).try_integrate(0, 1).status,
            antideriv::Status::divergent);
}

}  // namespace
