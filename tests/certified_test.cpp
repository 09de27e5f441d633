// Enclosures against Arb's own functions, against each other, and against quadrature.
#include <antideriv/certified.hpp>

#include "enclose/fixed_point_series.hpp"
#include "enclose/tails.hpp"
#include "enclose/walk.hpp"
#include "support/references.hpp"
#include "text/read/question.hpp"

namespace {

using namespace antideriv;
using namespace antideriv::detail;

ComplexBall ball_of(const certified::Enclosure& enclosure, slong bits) {
  ComplexBall ball{read_real(enclosure.value).ball(bits), read_real(enclosure.imag).ball(bits)};
  for (Ball* part : {&ball.re, &ball.im}) part->widen(read_real(enclosure.radius).ball(64));
  return ball;
}

// The enclosure holds the value and is as narrow as the digits say.
testing::AssertionResult encloses(const certified::Enclosure& enclosure, const Ball& value, int digits) {
  const ComplexBall ball = ball_of(enclosure, value.bits());
  if (acb_contains(to_acb(ball), to_acb(value)) != 0 && ball.re.accurate_bits() >= 3.32 * digits - 4)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << enclosure.value.substr(0, 60) << " +- " << enclosure.radius
                                     << " against " << value.rough();
}

TEST(Certified, MatchesConstantsToAThousandDigits) {
  const std::vector<std::array<std::string, 4>> known{
      {"1/sqrt(1-x^2)", "-1", "1", "pi"},
      {"1/(1+x^4)", "-inf", "inf", "pi/sqrt(2)"},
      {"x^(-1/3)/(1+x)", "0", "inf", "2*pi/sqrt(3)"},
      {"1/(x*sqrt(1+x))", "3", "8", "log(3/2)"},
      {"sqrt(3-x^2)", "0", "sqrt(3)", "3*pi/4"},
      {"1/(1+x^(1/3))", "0", "2", "3/2*2^(2/3)-3*2^(1/3)+3*log(1+2^(1/3))"},
      {"x^(sqrt(2)-1)", "0", "pi", "pi^sqrt(2)/sqrt(2)"},
  };
  for (const auto& [integrand, from, to, value] : known) {
    EXPECT_TRUE(encloses(certified::integrate(integrand, from, to, {.digits = 1000}),
                         read_real(value).ball(3600), 1000))
        << integrand;
  }
}

TEST(Certified, MatchesConstantsThroughBinarySplitting) {
  const std::vector<std::array<std::string, 4>> known{
      {"1/sqrt(1-x^2)", "0", "1/2", "pi/6"},
      {"(1+x^2)/(2+x)", "0", "1", "5*log(3/2)-3/2"},
      {"x^(-2/3)*(1+x)^(-4/3)", "0", "1/4", "3/5^(1/3)"},
      {"(1-x)/(x^2*(1+x)^3)-1/x^2+4/x", "0", "1/4", "4*log(5/4)+3*(1-4/5)+(1-16/25)"},
      {"x*cos(x)", "0", "1", "cos(1)+sin(1)-1"},
  };
  for (const auto& [integrand, from, to, value] : known) {
    EXPECT_TRUE(encloses(certified::integrate(integrand, from, to, {.digits = 12000, .route = Route::series}),
                         read_real(value).ball(41000), 12000))
        << integrand;
  }
}

TEST(Certified, ReachesIrrationalLimitsByBitBurst) {
  for (const auto& [integrand, from, to, value] : std::vector<std::array<std::string, 4>>{
           {"1/(1+x^2)", "1/sqrt(3)", "sqrt(3)", "pi/6"},
           {"x^(1/3)", "0", "pi", "3/4*pi^(4/3)"},
           {"x*exp(-x)", "-log(2)", "1+1e-300*pi", "2-2*log(2)-(2+1e-300*pi)*exp(-1-1e-300*pi)"}}) {
    EXPECT_TRUE(encloses(certified::integrate(integrand, from, to, {.digits = 2500, .route = Route::series}),
                         read_real(value).ball(9000), 2500))
        << integrand;
  }
}

TEST(Certified, ASteepPowerEndsAnOscillatingTail) {
  // By parts, the integral of (1 + x)^-n cos x is 1/(n-1) - 1/((n-1)(n-2)(n-3)) + n^-5 + O(n^-6).
  EXPECT_TRUE(encloses(certified::integrate("(1+x)^-100001*cos(x)", "0", "inf", {.digits = 15}),
                       read_real("1/100000-1/(100000*99999*99998)+10^-25").ball(100), 15));
}

TEST(Certified, MatchesArbsHypergeometricFunction) {
  // The integral of x^(-2/7) (1 + 900 x)^(-2/5) over [0, 1] is 7/5 2F1(2/5, 5/7; 12/7; -900).
  constexpr slong bits = 1200;
  const auto ball = [](slong top, ulong bottom) { return to_acb(Exact(top, bottom).ball(bits)); };
  Acb value;
  acb_hypgeom_2f1(value, ball(2, 5), ball(5, 7), ball(12, 7), ball(-900, 1), 0, bits);
  const auto enclosure = certified::integrate("x^(-2/7) (1+900x)^(-2/5)", "0", "1", {.digits = 300});
  EXPECT_TRUE(encloses(enclosure, from_acb(value, bits).re * 7 / 5, 300));
}

TEST(Certified, AnEmptyRangeOnARootIsZeroWhicheverSideIsReal) {
  for (const char* integrand : {"1/(2+sqrt(1-x))", "1/(2+sqrt(x-1))"})
    EXPECT_EQ(certified::integrate(integrand, "1", "1").value, "0");
}

TEST(Certified, RoundsTheLastDigitCorrectly) {
  EXPECT_EQ(certified::integrate("4/(1+x^2)", "0", "1", {.digits = 5}).value, "3.1416");
  EXPECT_EQ(certified::integrate("1", "0", "0.99996", {.digits = 4}).value, "1.000");
  EXPECT_EQ(certified::integrate("x^99", "0", "1/10", {.digits = 3}).value, "1.00e-102");
}

TEST(Certified, RaisesThePrecisionThroughCancellation) {
  const auto enclosure = certified::integrate("x*sqrt(1+x^2)", "-1", "1+10^-200");
  EXPECT_EQ(enclosure.value, "1.4142135623730950488e-200");
}

TEST(Certified, ZeroGetsATinyRadius) {
  const auto enclosure = certified::integrate("(1-x^2)/((1+x^2)*sqrt(1+x^4))", "0", "inf", {.digits = 30});
  EXPECT_EQ(enclosure.value, "0");
  EXPECT_LT(read_real(enclosure.radius), read_real("1e-31"));
}

TEST(Certified, ATwistAndAWaveTurnTheAngleTogether) {
  // The weight is the real part of (1 - i y) exp(i y), which is cos y + y sin y.
  constexpr slong bits = 200;
  BallWeight weight{{1}, {{{1, 0, 1}, Exact(1, 2)}}, {roots_of({1, 0, 1}, bits)}, {.frequency = 1}};
  weight.phase_factors.push_back({0, {0, 1}, 1});
  const Ball value = integrate_by_series(weight, rational_place(0, bits), rational_place(1, bits), 100, {});
  EXPECT_TRUE(arb_contains(value.get(), read_real("2*sin(1)-cos(1)").ball(bits).get()));
  EXPECT_GT(value.accurate_bits(), 90);
}

TEST(Certified, ASeriesWhoseDivisorIsLostInItsErrorAsksForPrecision) {
  for (const slong divisor : {0, 1, -1}) {
    LocalEquation equation{{{std::vector<Integer>(1), {}, {}}, 1, 2}, 0, 1};
    fmpz_set_si(equation.polynomials.values[0][0], divisor);
    EXPECT_THROW(StepEquation{equation}, NeedsPrecision);
  }
}

TEST(Certified, TheBoundOfThePowersIsAboveTheirExactSum) {
  // In double, 4/3 + 1/3 + 1/3 is below 2.
  const BallWeight weight{
      {1}, {{{1, 1}, Exact(4, 3)}, {{2, 1}, Exact(1, 3)}, {{3, 1}, Exact(-1, 3)}}, {}, {}};
  EXPECT_EQ(weight.power_bound(), 3);
}

template <class Draw>
void expect_consistent_enclosures(Draw draw) {
  cases::Random random(7);
  int compared = 0;
  for (int i = 0; i < 150; ++i) {
    const auto drawn = draw(random);
    if (!references::certified(drawn)) continue;
    const auto enclose = [&](int digits, Route route) {
      return ball_of(certified::integrate(drawn.text(), cases::text(drawn.from), cases::text(drawn.to),
                                          {.digits = digits, .route = route}),
                     600);
    };
    const ComplexBall fine = enclose(random.whole(60, 150), Route::series);
    const ComplexBall coarse = enclose(random.whole(1, 50), Route::closed_form);
    EXPECT_TRUE(acb_overlaps(to_acb(fine), to_acb(coarse))) << references::describe(drawn);
    const references::Quadrature quadrature = references::quadrature(drawn);
    if (!quadrature.is_conclusive()) continue;
    ++compared;
    EXPECT_LE(std::abs(references::Value(fine.re.rough(), fine.im.rough()) - quadrature.value),
              10 * quadrature.error)
        << references::describe(drawn);
    EXPECT_LE(mag_get_d(&fine.re.get()->rad), 1e-59 * quadrature.scale);
  }
  EXPECT_GT(compared, 50);
}

TEST(Certified, TrilinearEnclosuresOverlapAcrossPrecisionsAndRoutes) {
  expect_consistent_enclosures(cases::ordinary_trilinear);
}

TEST(Certified, TrinomialEnclosuresOverlapAcrossPrecisionsAndRoutes) {
  expect_consistent_enclosures(cases::ordinary_trinomial);
}

}  // namespace
