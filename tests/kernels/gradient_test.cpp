// Gradients against central differences of certified values.
#include <antideriv/antideriv.hpp>
#include <antideriv/certified.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include "support/family_calls.hpp"
#include "support/family_text.hpp"
#include "support/references.hpp"

namespace {

// value(change) is the certified value with that text added to one number.
template <class Value>
long double central_difference(Value value) {
  using Wide = boost::multiprecision::cpp_bin_float_50;
  return static_cast<long double>((Wide(value("(1e-14)").value) - Wide(value("(-1e-14)").value)) *
                                  Wide("5e13"));
}

// Of the real part.
template <class T, class Value>
void expect_derivative(const antideriv::Gradient<T, Value>& gradient, std::size_t i, long double wanted) {
  const antideriv::Result<T, Value> got = gradient.try_derivative(i);
  ASSERT_TRUE(got) << i << ": " << got.message();
  const long double size = std::max<long double>(std::abs(wanted), std::abs(gradient.value()));
  const long double error = std::abs(std::real(got.value) - wanted);
  EXPECT_LE(error, got.estimate + 1e-19L * size) << i;
  EXPECT_LE(error, 4000 * std::numeric_limits<T>::epsilon() * size) << i;
}

// The texts hold the numbers as {0}, {1}, ..., in the gradient's order; the last two are the limits.
template <class T>
void expect_differences(const antideriv::Gradient<T>& gradient, const std::string& integrand,
                        const std::vector<std::string>& numbers) {
  SCOPED_TRACE(integrand);
  ASSERT_EQ(gradient.size(), numbers.size());
  for (std::size_t i = 0; i < numbers.size(); ++i)
    expect_derivative(gradient, i, central_difference([&](const std::string& change) {
                        std::vector<std::string> own = numbers;
                        own[i] += "+" + change;
                        std::string text = integrand;
                        for (std::size_t j = 0; j < own.size(); ++j)
                          for (std::size_t at = 0; (at = text.find(fmt::format("{{{}}}", j))) < text.size();)
                            text.replace(at, text.find('}', at) + 1 - at, "(" + own[j] + ")");
                        return antideriv::certified::integrate(text, own[own.size() - 2], own.back(),
                                                               {.digits = 40});
                      }));
}

template <class T>
void expect_written_numbers() {
  using F = antideriv::Integrand<T>;
  expect_differences(
      gradient(antideriv::Trilinear<T>({1, 2, -0.25}, {3, 1, 2}, {4, -1, -1}, {1, -0.5}), 0, 3),
      "({0}+{1}*x)^{2}*({3}+{4}*x)^{5}*({6}+{7}*x)^{8}*({9}+{10}*x)",
      {"1", "2", "-1/4", "3", "1", "2", "4", "-1", "-1", "1", "-1/2", "0", "3"});
  expect_differences(
      gradient(3 * pow(F{{{1, 0, 2}, 0.5}}, -1.5) * F::exp(-1, 0.5) + log(F{{{2, 1}, 1}}) * F::cos(2, 1), 0.5,
               2),
      "{0}*(({1}+{2}*x+{3}*x^2)^{4})^{5}*exp({6}*x+{7})+log(({8}+{9}*x)^{10})*cos({11}*x+{12})",
      {"3", "1", "0", "2", "1/2", "-3/2", "-1", "1/2", "2", "1", "1", "2", "1", "1/2", "2"});
}

TEST(Gradient, HasTheNumbersInTheirWrittenOrder) {
  expect_written_numbers<float>();
  expect_written_numbers<double>();
  expect_written_numbers<long double>();
}

// A difference at fixed limits is no derivative then.
bool moves_a_root_off_a_limit(const families::Integral& f, const double* number) {
  for (const families::Factor& factor : f.terms[0].factors) {
    if (std::none_of(factor.base.begin(), factor.base.end(), [&](const double& c) { return &c == number; }))
      continue;
    for (const double limit : {f.from, f.to}) {
      long double value = 0;
      for (std::size_t k = factor.base.size(); k-- > 0;) value = value * limit + factor.base[k];
      if (std::abs(value) < 1e-12L) return true;
    }
  }
  return false;
}

TEST(Gradient, AgreesWithDifferencesInTheRandomFamilies) {
  families::Generator generator(14);
  for (int family = 0; family < families::ordinary_count; ++family) {
    const families::Integral f = generator.draw_rows(static_cast<families::Family>(family), 1)[0];
    SCOPED_TRACE(families::text(f));
    const auto found = families::Call<double>(f).with_integrand(
        [&](const auto& integrand) { return gradient_complex(integrand, f.from, f.to); });
    const std::vector<const double*> numbers = families::numbers_of(f);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (numbers[i] == nullptr || moves_a_root_off_a_limit(f, numbers[i])) continue;
      expect_derivative(found, i, central_difference([&](const std::string& change) {
                          return antideriv::certified::integrate(families::text(f, numbers[i], change),
                                                                 families::text(f.from), families::text(f.to),
                                                                 {.digits = 40});
                        }));
    }
  }
}

TEST(Gradient, FollowsARootOnALimit) {
  // The integral of (a - x^2)^m between its roots is a^(m + 1/2) B(1/2, m + 1).
  const auto found = gradient(antideriv::Integrand<double>{{{4, 0, -1}, -0.75}}, -2, 2);
  const long double value = std::beta(0.5L, 0.25L) / std::sqrt(2.0L);
  EXPECT_TRUE(references::is_close(found.value(), value));
  expect_derivative(found, 0, -value / 16);
  expect_derivative(found, 1, 0);
  expect_derivative(found, 2, value / 2);
  // psi(1/4) - psi(3/4) = -pi
  expect_derivative(found, 3, value * (std::log(4.0L) - references::pi));
  EXPECT_EQ(found.try_derivative(found.size()).status, antideriv::Status::domain);
}

TEST(Gradient, MovesALimitOnARootForAllTerms) {
  using F = antideriv::Integrand<double>;
  // The integral of (a + b x)^(-1/2) + x^2 from -a / b to 3 is 2 sqrt(a + 3b) / b + 9 + (a / b)^3 / 3.
  const F root{{{-2, 1}, -0.5}};
  const auto found = gradient(root + F::x(2), 2, 3);
  expect_derivative(found, 0, 1 + 4);
  expect_derivative(found, 1, 3 - 2 + 8);
  expect_derivative(found, found.size() - 2, 0);
  EXPECT_EQ(gradient(root + F{{{-2, 1}, -0.25}}, 2, 3).try_derivative(0).status,
            antideriv::Status::divergent);

  // The root of a - sqrt(x) is a^2, and up to there its square root has the integral 8 a^(5/2) / 15.
  const F strided{{{4, -1}, 0.5, antideriv::Rational{1, 2}}};
  expect_derivative(gradient(strided + F::constant(3), 0, 16), 0, 32.0L / 3 + 3 * 8);
}

// sqrt(x) / sqrt(x + x^2) is 1 / sqrt(1 + x), but is written with a root at 0.
TEST(Gradient, KeepsALimitOnARootWhosePowersCancel) {
  using F = antideriv::Integrand<double>;
  const F cancelling{{{0, 1}, 0.5}, {{0, 1, 1}, -0.5}};
  for (const F& f : {cancelling, cancelling + F::constant(2), pow(F::x(2), 0.5) + F::constant(2)}) {
    const auto found = gradient(f, 0, 3);
    expect_derivative(found, found.size() - 2, 0);
  }
  const auto trinomial = gradient(
      antideriv::Trinomial<double>{{.m = -1, .a = 4, .q = 2, .b = 1, .n = 3, .c = 1, .p = 0.5}}, 0, 3);
  expect_derivative(trinomial, trinomial.size() - 2, 0);
  const auto regular = gradient(F::x(2) + F::constant(2), 0, 3);
  expect_derivative(regular, regular.size() - 2, -2);
}

TEST(Gradient, OfATrinomialHasItsInnerExponents) {
  // The integral of x^m (a x^q + b x^n)^p to infinity is B(s, -p - s) a^(p + s) b^-s / (n - q).
  const auto value = [](std::array<std::complex<long double>, 2> z) {
    const auto [q, n] = z;
    const auto s = (1.5L - q) / (n - q);
    return std::pow(2.0L, s - 1.0L) * std::pow(3.0L, -s) * references::pi / std::sin(references::pi * s) /
           (n - q);
  };
  const auto found = gradient(
      antideriv::Trinomial<double>{{.m = 0.5, .a = 2, .q = 1, .b = 3, .n = 3, .c = 0, .p = -1}}, 0, HUGE_VAL);
  const std::complex<long double> step(0, 1e-30L);
  expect_derivative(found, 2, value({1.0L + step, 3}).imag() / step.imag());
  expect_derivative(found, 4, value({1, 3.0L + step}).imag() / step.imag());
}

// The cofactor (x - 3/2)^3 is written out, and cancels beside the root, where the derivative has its weight.
TEST(Gradient, CountsACofactorsCancellation) {
  for (const int bits : {8, 12, 16}) {
    for (const bool starts_on_root : {false, true}) {
      const auto found = antideriv::gradient(
          antideriv::Trilinear<double>({std::ldexp(1, -bits) - 1.5, 1, -1.5},
                                       {starts_on_root ? -1.5 : 3, 1, -0.5}, {}, {-3.375, 6.75, -4.5, 1}),
          1.5, 3.0);
      expect_derivative(found, 0, central_difference([&](const std::string& change) {
                          return antideriv::certified::integrate("(x-3/2+2^(-" + std::to_string(bits) + ")+" +
                                                                     change + ")^(-3/2)*(x-3/2)^3/sqrt(" +
                                                                     (starts_on_root ? "x-3/2)" : "x+3)"),
                                                                 "3/2", "3", {.digits = 40});
                        }));
    }
  }
}

TEST(Gradient, OfSpecialFunctions) {
  const auto expect = [](const auto& found, const char* name, const std::vector<std::string>& arguments) {
    SCOPED_TRACE(name);
    ASSERT_EQ(found.size(), arguments.size());
    for (std::size_t i = 0; i < arguments.size(); ++i)
      expect_derivative(found, i, central_difference([&](const std::string& change) {
                          std::vector<std::string> own = arguments;
                          own[i] += "+" + change;
                          return antideriv::certified::function(name, own, {.digits = 40});
                        }));
  };
  using namespace antideriv;
  expect(hyp2f1_gradient(0.25, -1.5, 2.0, -30.0), "hyp2f1", {"1/4", "-3/2", "2", "-30"});
  expect(appell_f1_gradient(0.5, 1.0, 0.25, 3.0, -4.0, 0.75), "appell_f1",
         {"1/2", "1", "1/4", "3", "-4", "3/4"});
  expect(lauricella_fd_gradient(0.5, {1, 2, 0.25}, 3, {-1, 0.5, -9}), "lauricella_fd",
         {"1/2", "1", "2", "1/4", "3", "-1", "1/2", "-9"});
  expect(carlson_rf_gradient(1.0, 2.0, 2.0), "carlson_rf", {"1", "2", "2"});
  expect(carlson_rd_gradient(1.0, 2.0, 3.0), "carlson_rd", {"1", "2", "3"});
  expect(carlson_rj_gradient(1.0, 2.0, 3.0, 2.0), "carlson_rj", {"1", "2", "3", "2"});
  expect(ellint_f_gradient(4.0, 0.0), "ellint_f", {"4", "0"});
  expect(ellint_k_gradient(0.5F), "ellint_k", {"1/2"});
  expect(ellint_e_gradient(1.0, 0.5), "ellint_e", {"1", "1/2"});
  expect(ellint_pi_gradient(0.5, 0.5), "ellint_pi", {"1/2", "1/2"});
}

}  // namespace
