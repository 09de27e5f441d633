#include <boost/multiprecision/cpp_bin_float.hpp>

#include "support/precision.hpp"

namespace {

TEST(Precision, CppBinFloat) {
  precision::expect_all_calls_work<boost::multiprecision::cpp_bin_float_50>(20);
}

}  // namespace
