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
    by_carlson += result.method == antideriv::Method::elliptic ? 1 : 0;
  }
  EXPECT_GE(by_carlson, 75);  // The others cancel, and go to the series.
}

}  // namespace
