// The special functions' direct paths and array forms, on seeded arguments, against Arb's own functions.
#include <Eigen/Core>
#include <antideriv/elliptic.hpp>
#include <antideriv/hypergeometric.hpp>

#include "exact/ball.hpp"
#include "support/references.hpp"

namespace function_arrays {
namespace {

using antideriv::ComplexResult;
using antideriv::Result;
using antideriv::Status;
using antideriv::detail::Acb;
using Complex = std::complex<double>;
using Numbers = std::vector<double>;
using references::Value;

constexpr std::size_t rows = 301;  // More than a block, and no multiple of the lanes.
constexpr slong bits = 400;

Numbers uniform(std::uint64_t seed, double low, double high) {
  cases::Random random(seed);
  Numbers numbers(rows);
  for (double& x : numbers) x = low + (high - low) * (random.whole(0, 999'999'999) + 0.5) / 1e9;
  return numbers;
}

std::vector<Complex> in_disc(std::uint64_t seed, double radius) {
  const Numbers sizes = uniform(seed, 0, radius);
  const Numbers angles = uniform(seed + 100, -3.14, 3.14);
  std::vector<Complex> numbers;
  for (std::size_t i = 0; i < rows; ++i) numbers.push_back(std::polar(sizes[i], angles[i]));
  return numbers;
}

Acb ball(Complex z) {
  Acb result;
  acb_set_d_d(result, z.real(), z.imag());
  return result;
}

Value value_of(const Acb& z) {
  const auto part = [](const arb_struct* x) {
    const antideriv::detail::Ball whole(x, bits);
    return static_cast<long double>(whole.rough()) +
           (whole - antideriv::detail::Ball::of_double(whole.rough())).rough();
  };
  EXPECT_GT(acb_rel_accuracy_bits(z), 70);
  return {part(&z->real), part(&z->imag)};
}

Value arb_2f1(double a, double b, double c, Complex z) {
  Acb value;
  acb_hypgeom_2f1(value, ball(a), ball(b), ball(c), ball(z), 0, bits);
  return value_of(value);
}

template <class Answer>
void expect_covered(const Answer& answer, Value exact, double ulps) {
  EXPECT_LE(references::larger_part(Value(answer.value) - exact), answer.estimate) << answer.message();
  EXPECT_TRUE(references::is_close(Value(answer.value), exact, ulps));
}

// `arb` fills its first argument from the others.
template <class Ours, class Arb, class... Columns>
void expect_like_arb(double ulps, Ours ours, Arb arb, const Columns&... columns) {
  std::vector<Result<double>> results(rows);
  ASSERT_EQ(ours(columns..., results), Status::ok);
  for (std::size_t i = 0; i < rows; ++i) {
    SCOPED_TRACE(i);
    Acb exact;
    arb(exact, ball(columns[i])...);
    expect_covered(results[i], value_of(exact), ulps);
    expect_covered(ours(columns[i]...), value_of(exact), ulps);
  }
}

TEST(FunctionArrays, CarlsonsIntegralsOverManyMagnitudes) {
  for (const double span : {1, 8, 40}) {
    std::array<Numbers, 4> x;
    for (std::size_t j = 0; j < 4; ++j) {
      x[j] = uniform(j, -span, span);
      for (double& power : x[j]) power = std::exp(power);
    }
    x[0][7] = 0;
    expect_like_arb(
        8, [](auto&&... a) { return antideriv::try_carlson_rf(a...); },
        [](Acb& out, const auto&... a) { acb_elliptic_rf(out, a..., 0, 128); }, x[0], x[1], x[2]);
    expect_like_arb(
        8, [](auto&&... a) { return antideriv::try_carlson_rd(a...); },
        [](Acb& out, const Acb& a, const Acb& b, const Acb& c) { acb_elliptic_rj(out, a, b, c, c, 0, 128); },
        x[0], x[1], x[2]);
    expect_like_arb(
        12, [](auto&&... a) { return antideriv::try_carlson_rj(a...); },
        [](Acb& out, const auto&... a) { acb_elliptic_rj(out, a..., 0, 192); }, x[0], x[1], x[2], x[3]);
  }
}

TEST(FunctionArrays, LegendresIntegralsOverSeveralPeriods) {
  const Numbers n = uniform(1, -3, 1);
  const Numbers m = uniform(2, -2, 1);
  Numbers phi = uniform(3, -8, 8);
  for (std::size_t k = 1; k < 6; ++k) phi[k] = static_cast<double>(k * references::pi / 2);
  const auto second = [](auto&&... a) { return antideriv::try_ellint_e(a...); };
  const auto third = [](auto&&... a) { return antideriv::try_ellint_pi(a...); };
  expect_like_arb(
      8, [](auto&&... a) { return antideriv::try_ellint_f(a...); },
      [](Acb& out, const auto&... a) { acb_elliptic_f(out, a..., 0, 192); }, phi, m);
  expect_like_arb(
      20, second, [](Acb& out, const auto&... a) { acb_elliptic_e_inc(out, a..., 0, 192); }, phi, m);
  expect_like_arb(
      20, third, [](Acb& out, const auto&... a) { acb_elliptic_pi_inc(out, a..., 0, 192); }, n, phi, m);
  expect_like_arb(
      6, [](auto&&... a) { return antideriv::try_ellint_k(a...); },
      [](Acb& out, const Acb& a) { acb_elliptic_k(out, a, 128); }, m);
  expect_like_arb(
      6, second, [](Acb& out, const Acb& a) { acb_elliptic_e(out, a, 128); }, m);
  expect_like_arb(
      6, third, [](Acb& out, const auto&... a) { acb_elliptic_pi(out, a..., 128); }, n, m);
}

TEST(FunctionArrays, GaussFunctionOnTheLineAndInThePlane) {
  const Numbers a = uniform(1, -5, 5);
  const Numbers b = uniform(2, -5, 5);
  const auto ours = [](auto&&... given) { return antideriv::try_hyp2f1(given...); };
  const auto arb = [](Acb& out, const auto&... given) { acb_hypgeom_2f1(out, given..., 0, bits); };
  expect_like_arb(128, ours, arb, a, b, uniform(3, 0.2, 6), uniform(4, -0.99, 0.99));
  const Numbers c = uniform(3, -4, 6);
  expect_like_arb(128, ours, arb, a, b, c, uniform(4, -30, 0));
  const std::vector<Complex> z = in_disc(5, 3);
  std::vector<ComplexResult<double>> results(rows);
  ASSERT_EQ(antideriv::try_hyp2f1(a, b, c, z, results), Status::ok);
  for (std::size_t i = 0; i < rows; ++i) {
    expect_covered(results[i], arb_2f1(a[i], b[i], c[i], z[i]), 128);
    expect_covered(ours(a[i], b[i], c[i], z[i]), arb_2f1(a[i], b[i], c[i], z[i]), 128);
  }
}

TEST(FunctionArrays, TheLanesAnswerOrdinaryArguments) {
  Numbers numbers;
  for (const Numbers& column :
       {uniform(1, -5, 5), uniform(2, -5, 5), uniform(3, 0.2, 6), uniform(4, -0.95, 0.95)})
    numbers.insert(numbers.end(), column.begin(), column.end());
  std::array<double, antideriv::detail::block_size> re{}, im{}, estimates{};
  const auto declined = [&] {
    return std::count_if(estimates.begin(), estimates.end(), [](double x) { return !(x > 0); });
  };
  antideriv::detail::lauricella_rows(
      1, false, {numbers.data(), rows, re.size(), re.data(), im.data(), estimates.data()});
  EXPECT_EQ(declined(), 0);
  for (double& x : numbers) x = std::abs(x) / 7;
  for (int function = 0; function < 9; ++function) {
    estimates.fill(0);
    elliptic_rows(static_cast<antideriv::detail::EllipticFunction>(function),
                  {numbers.data(), rows, re.size(), re.data(), im.data(), estimates.data()});
    EXPECT_EQ(declined(), 0) << function;
  }
}

// F1(a; b1, b2; b1 + b2; x, y) = (1 - y)^-a 2F1(a, b1; b1 + b2; (x - y) / (1 - y)), DLMF 16.16.1.
TEST(FunctionArrays, AppellsFunctionReducesToGauss) {
  const Numbers a = uniform(1, -3, 3);
  const std::vector<Complex> x = in_disc(2, 0.95);
  const std::vector<Complex> y = in_disc(3, 0.95);
  std::vector<Complex> values(rows);
  std::vector<Complex> with_three(rows);
  antideriv::appell_f1(a, 2.25, -0.75, 1.5, x, y, values);
  antideriv::lauricella_fd(a, {2, -0.75, 0.25}, 1.5, {x, y, x}, with_three);
  for (std::size_t i = 0; i < rows; ++i) {
    Acb rest, z, exact;
    acb_sub(rest, ball(1), ball(y[i]), bits);
    acb_sub(z, ball(x[i]), ball(y[i]), bits);
    acb_div(z, z, rest, bits);
    acb_hypgeom_2f1(exact, ball(a[i]), ball(2.25), ball(1.5), z, 0, bits);
    acb_pow(rest, rest, ball(-a[i]), bits);
    acb_mul(exact, exact, rest, bits);
    EXPECT_TRUE(references::is_close(values[i], value_of(exact), 128)) << i;
    EXPECT_TRUE(references::is_close(with_three[i], value_of(exact), 128)) << i;
  }
}

// A pole next to c magnifies the rounding of terms that a whole b has all but cancelled.
TEST(FunctionArrays, ParametersNextToNegativeWholeNumbers) {
  for (const auto [a, b, c, x] :
       {std::array{-0.9999999996098512, -6.0, -2.9999999902091812, -0.50301020004239638},
        {-5, -0.99999999996451361, 2.1638964228788137e-13, -48.417914765328838},
        {-7, -1.9999999999, -3.00000001, -900}}) {
    expect_covered(antideriv::try_hyp2f1(a, b, c, x), arb_2f1(a, b, c, x), 128);
    EXPECT_TRUE(references::is_close(antideriv::hyp2f1(a, b, c, static_cast<long double>(x)),
                                     arb_2f1(a, b, c, x), 0.25));
  }
}

TEST(FunctionArrays, TakesEigenArraysExpressionsAndOtherTypes) {
  const Eigen::ArrayXd x = Eigen::ArrayXd::LinSpaced(20, 0.05, 0.45);
  Eigen::ArrayXd values(20);
  Eigen::ArrayXf rough(20);
  std::vector<long double> fine(20);
  antideriv::hyp2f1(1, 1, 2, -2 * x, values);
  antideriv::hyp2f1(1, 1, 2, -2 * x, rough);
  antideriv::hyp2f1(std::vector(20, 1), 1, 2, -2 * x, std::span(fine));
  for (int i = 0; i < 20; ++i) {
    const long double exact = std::log1p(2.0L * x[i]) / (2 * x[i]);
    EXPECT_TRUE(references::is_close(values[i], exact, 4));
    EXPECT_TRUE(references::is_close(rough[i], exact, 0x1p29));
    EXPECT_TRUE(references::is_close(fine[i], exact, 0.02));
  }
}

TEST(FunctionArrays, ARowThatFailsIsNamedAndLeavesTheOthers) {
  const Numbers m{0, 1, 2, NAN, 0};
  Numbers values(5);
  EXPECT_EQ(antideriv::try_ellint_k(m, values), Status::divergent);
  EXPECT_TRUE(std::isnan(values[1]) && std::isnan(values[2]) && std::isnan(values[3]));
  EXPECT_TRUE(references::is_close(values[4], references::pi / 2, 2));
  try {
    antideriv::ellint_k(m, values);
    ADD_FAILURE();
  } catch (const antideriv::Error& error) {
    EXPECT_TRUE(std::string(error.what()).starts_with("row 1: ")) << error.what();
  }
  values.resize(4);
  EXPECT_EQ(antideriv::try_ellint_k(m, values), Status::domain);
  // K(2) = (1 - i) K(1/2) / sqrt 2, and a complex row beside real ones is no real one.
  std::vector<Complex> complex(2);
  antideriv::ellint_k(std::vector<Complex>{2, {0.5, 1}}, complex);
  EXPECT_TRUE(references::is_close(complex[0], Value(1, -1) * (antideriv::ellint_k(0.5L) / std::sqrt(2.0L))));
  Acb exact;
  acb_elliptic_k(exact, ball({0.5, 1}), bits);
  EXPECT_TRUE(references::is_close(complex[1], value_of(exact)));
}

}  // namespace
}  // namespace function_arrays
