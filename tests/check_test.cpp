#include <gtest/gtest.h>

#include <antideriv/check.hpp>
#include <antideriv/trilinear.hpp>
#include <numbers>

namespace {

using antideriv::Verdict;

TEST(Check, ItsQuadratureIsRightAtSingularEnds) {
  const auto report =
      antideriv::check(antideriv::Trilinear<double>{{1, 3, -0.5}, {2, -3, -0.5}}, -1.0 / 3, 2.0 / 3);
  EXPECT_EQ(report.verdict, Verdict::agrees);
  EXPECT_LT(std::abs(report.quadrature - std::numbers::pi_v<long double> / 3), 1e-16L);
}

TEST(Check, NoticesAWrongValue) {
  const antideriv::detail::checking::Quadrature quadrature{1, 1e-15L, 1};
  EXPECT_EQ(antideriv::detail::checking::compare(quadrature, 1 + 1e-12L, 1e-15L).verdict, Verdict::differs);
}

TEST(Check, IsInconclusiveForADivergentIntegral) {
  EXPECT_EQ(antideriv::check(antideriv::Trilinear<double>{{0, 1, -1}}, 0, 1).verdict, Verdict::inconclusive);
}

}  // namespace
