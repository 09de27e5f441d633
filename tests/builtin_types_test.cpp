#include "support/precision.hpp"

namespace {

TEST(Precision, Float) {
  precision::expect_all_calls_work<float>(40);
}

TEST(Precision, LongDouble) {
  precision::expect_all_calls_work<long double>(40);
}

}  // namespace
