#include <boost/multiprecision/cpp_bin_float.hpp>

#include <antideriv/sweep.hpp>

#include "support/precision.hpp"

namespace {

TEST(Precision, CppBinFloat) {
  precision::expect_all_calls_work<boost::multiprecision::cpp_bin_float_50>(20);
}

TEST(Precision, ASweepRunsRowByRowInAnyType) {
  using Float = boost::multiprecision::cpp_bin_float_50;
  const std::vector<Float> ends{3, 8};
  std::vector<Float> values(2);
  antideriv::TrilinearSweep<Float>(-0.5).integrate({.a = 1, .b = 1, .from = 0, .to = ends}, values);
  EXPECT_LT(static_cast<double>(abs(values[0] - 2) + abs(values[1] - 4)), 1e-48);
}

}  // namespace
