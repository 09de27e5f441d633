// The C interface, through its shared library.
#include <antideriv.h>
#include <gtest/gtest.h>

#include <cmath>
#include <memory>
#include <numbers>
#include <thread>

namespace {

using Handle = std::unique_ptr<antideriv_integrand, decltype(&antideriv_free)>;
using Answer = std::unique_ptr<antideriv_answer, decltype(&antideriv_free_answer)>;

Handle handle_of(const char* text, const char* parameters, const char* factors = nullptr) {
  antideriv_integrand* integrand = nullptr;
  EXPECT_EQ(antideriv_parse(text, parameters, nullptr, factors, &integrand), ANTIDERIV_OK)
      << antideriv_message();
  return {integrand, antideriv_free};
}

TEST(CInterface, GivesValuesGradientsAndComplexValues) {
  const Handle f = handle_of("(a+x)^m", "a, m");
  const double parameters[] = {1, -0.5};
  double values[5], estimates[5];
  ASSERT_EQ(antideriv_output_count(f.get(), ANTIDERIV_GRADIENT), 5);
  ASSERT_EQ(antideriv_integrate(f.get(), parameters, 0, 3, ANTIDERIV_GRADIENT, values, estimates),
            ANTIDERIV_OK);
  const double wanted[] = {2, -0.5, 4 * std::log(4.0) - 4, -1, 0.5};
  for (int j = 0; j < 5; ++j) {
    EXPECT_NEAR(values[j], wanted[j], 1e-14);
    EXPECT_LT(estimates[j], 1e-13);
  }
  EXPECT_EQ(antideriv_integrate(f.get(), parameters, -2, 3, 0, values, nullptr), ANTIDERIV_DOMAIN);
  EXPECT_TRUE(std::isnan(values[0]));
  ASSERT_EQ(antideriv_integrate(f.get(), parameters, -2, 3, ANTIDERIV_COMPLEX, values, nullptr),
            ANTIDERIV_OK);
  EXPECT_NEAR(values[0], 4, 1e-14);
  EXPECT_NEAR(values[1], -2, 1e-14);
}

TEST(CInterface, SweepsAFamilyInThreadsAndNamesTheRowThatFails) {
  const Handle f = handle_of("1/(a^2+x^2)", "a", "1, x");
  constexpr std::size_t rows = 1100, failing = 700;
  std::vector<double> inputs, values(2 * rows);
  std::vector<int> statuses(2 * rows);
  for (std::size_t row = 0; row < rows; ++row)
    inputs.insert(inputs.end(), {row == failing ? 0 : 1 + 0.01 * static_cast<double>(row), 0, 1});
  EXPECT_EQ(antideriv_sweep(f.get(), rows, inputs.data(), 0, 2, values.data(), nullptr, statuses.data()),
            ANTIDERIV_DIVERGENT);
  EXPECT_TRUE(std::string(antideriv_message()).starts_with("row 700: "));
  for (std::size_t row = 0; row < rows; ++row) {
    ASSERT_EQ(statuses[2 * row + 1], row == failing ? ANTIDERIV_DIVERGENT : ANTIDERIV_OK);
    if (row == failing) continue;
    const double a = inputs[3 * row];
    EXPECT_NEAR(values[2 * row] * a / std::atan(1 / a), 1, 1e-14);
    EXPECT_NEAR(values[2 * row + 1] * 2 / std::log1p(1 / (a * a)), 1, 1e-14);
  }
}

TEST(CInterface, InvertsRowsAndPreparedAntiderivatives) {
  const double row[] = {2, 0, 9, 1};
  double x = 0, y = 0;
  antideriv_antiderivative* prepared = nullptr;
  {
    const Handle f = handle_of("1/(a+t)", "a");
    ASSERT_EQ(antideriv_sweep(f.get(), 1, row, ANTIDERIV_INVERSE, 1, &x, nullptr, nullptr), ANTIDERIV_OK);
    EXPECT_NEAR(x, 2 * std::expm1(1.0), 1e-14);
    ASSERT_EQ(antideriv_prepare(f.get(), row, 0, 9, &prepared), ANTIDERIV_OK);
  }
  EXPECT_EQ(antideriv_evaluate(prepared, 1, row, 0, &y, nullptr), ANTIDERIV_OK);
  EXPECT_NEAR(y, std::numbers::ln2, 1e-14);
  EXPECT_EQ(antideriv_evaluate(prepared, 1, &y, ANTIDERIV_INVERSE, &x, nullptr), ANTIDERIV_OK);
  EXPECT_NEAR(x, 2, 1e-14);
  antideriv_free_antiderivative(prepared);
}

TEST(CInterface, GivesFunctionsProofsAndFormulas) {
  const double arguments[] = {1, 1, 2, -1};
  double value = 0;
  EXPECT_EQ(antideriv_function("hyp2f1", 4, 1, arguments, 0, &value, nullptr, nullptr), ANTIDERIV_OK);
  EXPECT_NEAR(value, std::numbers::ln2, 1e-15);
  antideriv_answer* made = nullptr;
  ASSERT_EQ(antideriv_prove("a/(1+x^2)", "0", "inf", "a=2", nullptr, 21, 0, &made), ANTIDERIV_OK);
  const Answer proved(made, antideriv_free_answer);
  EXPECT_STREQ(antideriv_field(made, "value"), "3.14159265358979323846");
  EXPECT_EQ(antideriv_field(made, "formula"), nullptr);
  ASSERT_EQ(antideriv_reduce("1/(1+x^2)", nullptr, nullptr, "mathematica", &made), ANTIDERIV_OK);
  const Answer reduced(made, antideriv_free_answer);
  EXPECT_STREQ(antideriv_field(made, "formula"), "ArcTan[x]");
}

TEST(CInterface, TurnsBadInputIntoAStatus) {
  const Handle f = handle_of("a x", "a");
  antideriv_integrand* none = f.get();
  antideriv_answer* answer = nullptr;
  double a = 1, value = 0;
  EXPECT_EQ(antideriv_parse("(1+x", nullptr, nullptr, nullptr, &none), ANTIDERIV_SYNTAX);
  EXPECT_EQ(none, nullptr);
  EXPECT_EQ(antideriv_parse("x^x", nullptr, nullptr, nullptr, &none), ANTIDERIV_UNSUPPORTED);
  EXPECT_EQ(antideriv_parse("a x", "a, a", nullptr, nullptr, &none), ANTIDERIV_SYNTAX);
  EXPECT_EQ(antideriv_parse(nullptr, nullptr, nullptr, nullptr, &none), ANTIDERIV_DOMAIN);
  EXPECT_EQ(antideriv_parse("x", nullptr, nullptr, nullptr, nullptr), ANTIDERIV_DOMAIN);
  EXPECT_EQ(antideriv_integrate(nullptr, &a, 0, 1, 0, &value, nullptr), ANTIDERIV_DOMAIN);
  EXPECT_EQ(antideriv_integrate(f.get(), nullptr, 0, 1, 0, &value, nullptr), ANTIDERIV_DOMAIN);
  EXPECT_TRUE(std::isnan(value));
  EXPECT_EQ(antideriv_integrate(f.get(), &a, 0, 1, 0, nullptr, nullptr), ANTIDERIV_DOMAIN);
  EXPECT_EQ(antideriv_integrate(f.get(), &a, 0, 1, ANTIDERIV_COMPLEX | ANTIDERIV_GRADIENT, &value, nullptr),
            ANTIDERIV_DOMAIN);
  EXPECT_NE(antideriv_function("hyp2f1", 1, 1, &a, 0, &value, nullptr, nullptr), ANTIDERIV_OK);
  EXPECT_NE(antideriv_function("gamma", 1, 1, &a, 0, &value, nullptr, nullptr), ANTIDERIV_OK);
  EXPECT_EQ(antideriv_prove("1/x", "0", "1", nullptr, nullptr, 10, 0, &answer), ANTIDERIV_DIVERGENT);
  EXPECT_STREQ(antideriv_status_name(ANTIDERIV_DIVERGENT), "divergent");
  std::thread([] { EXPECT_STREQ(antideriv_message(), ""); }).join();
}

}  // namespace
