// The special functions' C++ interface, against identities. test_functions.py compares them with mpmath.
#include <antideriv/elliptic.hpp>
#include <antideriv/hypergeometric.hpp>

#include "support/references.hpp"

namespace {

using namespace std::complex_literals;
using antideriv::Status;
using references::is_close;
using references::pi;

TEST(Functions, Hyp2f1IsALogarithmEverywhere) {
  for (const double x : {-1e12, -5.0, -0.5, 0.3, 0.9, 1 - 0x1p-40}) {
    EXPECT_TRUE(is_close(antideriv::hyp2f1(1, 1, 2, x), -std::log1p(-static_cast<long double>(x)) / x, 40))
        << x;
  }
}

TEST(Functions, TheCutIsTakenFromBelowAndNeedsAComplexArgument) {
  EXPECT_TRUE(is_close(antideriv::hyp2f1(1, 1, 2, 3.0 + 0i), references::Value(std::log(2.0L), pi) / -3.0L));
  EXPECT_EQ(antideriv::try_hyp2f1(1, 1, 2, 3.0).status, Status::domain);
  EXPECT_EQ(antideriv::hyp2f1(-1, 1, 2, 4), -1);
}

TEST(Functions, LauricellaWithEqualArgumentsIsGauss) {
  // 2F1(1/2, 1; 3/2; -x^2) = atan(x) / x
  const long double wanted = std::atan(3.0L) / 3;
  EXPECT_TRUE(is_close(antideriv::lauricella_fd(0.5, {0.25, 0.5, 0.25}, 1.5, {-9, -9, -9}), wanted));
  EXPECT_TRUE(is_close(antideriv::appell_f1(1, 1, 1, 2, 3i, -3i), wanted));
  EXPECT_EQ(antideriv::try_lauricella_fd(0.5, {0.25}, 1.5, {-9, -9}).status, Status::domain);
}

// For tiny b and c, F1(2; b1, b2; c; x, y) = 1 + sum b ((1 - x)^-2 - 1) / c, up to the order of b.
TEST(Functions, AppellNextToThePoleAtZero) {
  const references::Value x(-0.11203927116564172, 1.7991176893721486);
  const references::Value y(-0.62487020057213505, -0.093648724896853608);
  const auto share = [](references::Value z) { return 1.0L / ((1.0L - z) * (1.0L - z)) - 1.0L; };
  EXPECT_TRUE(is_close(antideriv::appell_f1(2, 2.6e-15L, 3.2e-16L, 1.1e-22L, x, y),
                       1.0L + (2.6e-15L * share(x) + 3.2e-16L * share(y)) / 1.1e-22L, 100));
}

TEST(Functions, LegendresRelationHolds) {
  const double half = static_cast<double>(pi / 2);
  const long double k = antideriv::ellint_f(half, 0.25);
  const long double other = antideriv::carlson_rf(0, 0.25, 1);
  EXPECT_TRUE(is_close(
      antideriv::ellint_e(half, 0.25) * other + antideriv::ellint_e(half, 0.75) * k - k * other, pi / 2));
}

TEST(Functions, ThePrincipalValueOfPi) {
  // With m = 0 it is atanh(1 / (r tan phi)) / r for r = sqrt(n - 1), past the pole.
  EXPECT_TRUE(is_close(antideriv::ellint_pi(5, 1.0, 0), std::atanh(1 / (2 * std::tan(1.0L))) / 2));
}

TEST(Functions, TheTypeFollowsTheArguments) {
  static_assert(std::is_same_v<decltype(antideriv::carlson_rd(1, 2, 3)), double>);
  static_assert(std::is_same_v<decltype(antideriv::hyp2f1(1, 2, 3, 0.5F)), float>);
  EXPECT_LT(std::abs(antideriv::carlson_rd(0, 1.0F, 1) - 3 * pi / 4), 3e-7);
}

TEST(Functions, NanIsADomainError) {
  EXPECT_EQ(antideriv::try_hyp2f1(1, 1, 2, std::nan("")).status, Status::domain);
  EXPECT_EQ(antideriv::try_ellint_f(HUGE_VAL, 0.5).status, Status::domain);
}

}  // namespace
