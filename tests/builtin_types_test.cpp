#include "support/precision.hpp"

namespace {

TEST(Precision, Float) {
  precision::expect_all_calls_work<float>(40);
}

TEST(Precision, HardCasesInFloat) {
  precision::expect_hard_cases_pass<float>(cases::draws(500));
}

TEST(Precision, HardCasesInDouble) {
  precision::expect_hard_cases_pass<double>(cases::draws(1000));
}

TEST(Precision, HardCasesInLongDouble) {
  precision::expect_hard_cases_pass<long double>(cases::draws(300));
}

TEST(Precision, LongDouble) {
  precision::expect_all_calls_work<long double>(40);
}

}  // namespace
