// The kernel on seeded random families: it answers, and its estimate covers the error against the certified
// value.
#include <gtest/gtest.h>

#include "kernels/kernel_answer.hpp"
#include "kernels/lane_answers.hpp"

namespace {

using families::Family;

class RandomFamily : public testing::TestWithParam<std::size_t> {
 protected:
  static Family family() { return static_cast<Family>(GetParam()); }
  families::Integral draw() { return generator_.draw(family()); }

  // Integrals of one shape, with the exponents of the first, that have a value of the family's kind.
  std::vector<families::Integral> draw_rows(std::size_t count) {
    const auto shape = [](const families::Integral& integral) {
      std::vector<std::size_t> sizes;
      for (const auto& term : integral.terms) {
        for (const auto& factor : term.factors) sizes.push_back(factor.base.size());
      }
      return sizes;
    };
    std::vector<families::Integral> rows{draw()};
    while (rows.size() < count) {
      families::Integral row = draw();
      if (shape(row) != shape(rows[0])) continue;
      row.stride = rows[0].stride;
      for (std::size_t t = 0; t < row.terms.size(); ++t) {
        for (std::size_t j = 0; j < row.terms[t].factors.size(); ++j)
          row.terms[t].factors[j].exponent = rows[0].terms[t].factors[j].exponent;
      }
      const auto result = families::Call<double>(row).result();
      if (result && (row.is_complex || result.value.imag() == 0)) rows.push_back(row);
    }
    return rows;
  }

 private:
  families::Generator generator_{GetParam()};
};

TEST_P(RandomFamily, IsAnsweredByTheKernel) {
  int answered = 0;
  for (int i = 0; i < 1000; ++i) answered += std::isnan(kernel_answer(draw()).estimate) ? 0 : 1;
  EXPECT_GE(answered, 990);
}

TEST_P(RandomFamily, IsAnsweredInLanes) {
  int answered = 0;
  int in_second_pass = 0;
  for (int round = 0; round < 10; ++round) {
    const std::vector<families::Integral> rows = draw_rows(50);
    const auto block = answers_in_lanes(rows);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (std::isnan(block.values[i])) {
        // A principal value that cancels has its nodes across the lanes, in twofold precision.
        in_second_pass += rows[i].is_principal_value && !std::isnan(kernel_answer(rows[i]).estimate) ? 1 : 0;
        continue;
      }
      ++answered;
      const auto single = families::Call<double>(rows[i]).result();
      EXPECT_NEAR(block.values[i], single.value.real(), block.estimates[i] + single.estimate)
          << families::text(rows[i]);
      EXPECT_NEAR(block.imaginary[i], single.value.imag(), block.estimates[i] + single.estimate)
          << families::text(rows[i]);
    }
    if (family() == Family::real_stride_with_exp || std::isnan(block.values[7])) continue;
    const auto wanted = references::certified(families::text(rows[7]), families::text(rows[7].from),
                                              families::text(rows[7].to), rows[7].is_principal_value);
    EXPECT_LE(references::larger_part(references::Value(block.values[7], block.imaginary[7]) - wanted.value),
              block.estimates[7])
        << families::text(rows[7]);
  }
  EXPECT_GE(answered + in_second_pass, 495);
  EXPECT_LE(in_second_pass, 40);
}

TEST_P(RandomFamily, HasTwofoldNodesThatCoverTheirErrorOverAPole) {
  if (family() == Family::oscillating || family() == Family::real_stride_with_exp) {
    const families::Integral integral = draw();
    EXPECT_TRUE(std::isnan(twofold_answer(integral).estimate)) << families::text(integral);
    return;
  }
  int answered = 0;
  for (int i = 0; i < 8; ++i) {
    families::Integral integral = draw();
    if (integral.stride == 1 && std::isnan(integral.inner_root)) {
      const double pole = integral.from + (2 * i + 1) / 32.0;
      integral.kind = general;
      integral.terms[0].factors.push_back({{-3 * pole, 3}, -1});
      integral.is_principal_value = true;
    }
    const auto got = twofold_answer(integral);
    if (std::isnan(got.estimate)) continue;
    ++answered;
    const auto wanted = references::certified(families::text(integral), families::text(integral.from),
                                              families::text(integral.to), integral.is_principal_value);
    EXPECT_LE(references::larger_part(references::Value(got.re, got.im) - wanted.value), got.estimate)
        << families::text(integral);
  }
  EXPECT_GE(answered, 6);
}

TEST_P(RandomFamily, HasAnEstimateThatCoversItsError) {
  for (int i = 0; i < 12; ++i) {
    const families::Integral integral = draw();
    const std::string text = families::text(integral);
    const auto got = families::Call<double>(integral).result();
    if (family() == Family::real_stride_with_exp) {
      // These have no certified value.
      const auto rough =
          references::quadrature(text, families::text(integral.from), families::text(integral.to));
      EXPECT_LE(std::abs(got.value.real() - rough.value.real()),
                got.estimate + 10 * rough.error + 1e-15 * rough.scale)
          << text;
      continue;
    }
    const auto wanted = references::certified(text, families::text(integral.from),
                                              families::text(integral.to), integral.is_principal_value);
    ASSERT_TRUE(wanted && got) << text;
    EXPECT_LE(references::larger_part(references::Value(got.value) - wanted.value), got.estimate) << text;
    if (integral.terms[0].frequency == 0 && std::isnan(integral.inner_root))
      EXPECT_LE(got.estimate, 450 * 0x1p-52 * std::abs(wanted.value)) << text;
  }
}

INSTANTIATE_TEST_SUITE_P(Kernel, RandomFamily, testing::Range<std::size_t>(0, families::names.size()));

}  // namespace
