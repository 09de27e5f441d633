#include <boost/multiprecision/mpfr.hpp>

#include "support/precision.hpp"

namespace {

using boost::multiprecision::mpfr_float;

TEST(Precision, MpfrAtTwoRunTimePrecisions) {
  for (const unsigned digits : {30, 80}) {
    mpfr_float::default_precision(digits);
    precision::expect_all_calls_work<mpfr_float>(15);
  }
}

TEST(Precision, HardCasesInMpfr) {
  mpfr_float::default_precision(30);
  precision::expect_hard_cases_pass<mpfr_float>(40);
}

TEST(Precision, HighPrecisionTakesTheClosedFormUnlessItCancels) {
  mpfr_float::default_precision(60);
  const antideriv::Trilinear<mpfr_float> f{{1, 2, 0.5}, {3, 1, -0.5}, {4, -1, -0.5}};
  EXPECT_EQ(f.try_integrate(-0.5, 3).method, antideriv::Method::elliptic);
  // Carlson's formulas between two limits do not cancel on a short range, but the recurrences do.
  EXPECT_EQ(f.try_integrate(1, 1.0001).method, antideriv::Method::elliptic);
  const antideriv::Trilinear<mpfr_float> g{{1, 2, 2.5}, {3, 1, -2.5}, {4, -1, -1.5}};
  EXPECT_EQ(g.try_integrate(1, 1.0001).method, antideriv::Method::series);
}

}  // namespace
