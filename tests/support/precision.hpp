// The checks that every number type has to pass, against the library's certified values.
#pragma once

#include <antideriv/antideriv.hpp>
#include <antideriv/certified.hpp>

#include "support/references.hpp"
#include "support/survey.hpp"

namespace precision {

using survey::digits;
using survey::read;

/// Within `max_eps` of the certified value, and within the estimate.
template <class T>
void expect_accurate(const antideriv::ComplexResult<T>& result, const antideriv::certified::Enclosure& wanted,
                     const T& scale, int max_eps = 450) {
  using std::abs;
  ASSERT_EQ(result.status, antideriv::Status::ok) << result.message();
  const T error = std::max<T>(abs(result.value.real() - read<T>(wanted.value)),
                              abs(result.value.imag() - read<T>(wanted.imag)));
  ASSERT_TRUE(std::isfinite(static_cast<double>(scale)));
  const T eps = antideriv::detail::epsilon<T>();
  EXPECT_LE(static_cast<double>(T(error / (eps * scale))), max_eps);
  EXPECT_TRUE(survey::is_covered(result, wanted)) << "error " << error << ", estimate " << result.estimate;
}

template <template <class> class Class, class T, class Draw>
void expect_accurate_family(Draw draw, int count) {
  cases::Random random(5);
  for (int done = 0, tried = 0; done < count; ++tried) {
    ASSERT_LT(tried, 4 * count) << "too few cases have a certified value";
    const auto drawn = draw(random);
    if (!references::certified(drawn) || drawn.from == drawn.to) continue;
    ++done;
    SCOPED_TRACE(references::describe(drawn));
    expect_accurate(drawn.template as<Class, T>().try_integrate_complex(T(drawn.from), T(drawn.to)),
                    antideriv::certified::integrate(drawn.text(), cases::text(drawn.from),
                                                    cases::text(drawn.to), {.digits = digits<T>()}),
                    static_cast<T>(references::quadrature(drawn).scale));
  }
}

template <class T>
void expect_general_integrands_work() {
  using F = antideriv::Integrand<T>;
  const auto expect = [](const F& f, const char* text, double from, double to) {
    SCOPED_TRACE(text);
    const auto wanted =
        antideriv::certified::integrate(text, cases::text(from), cases::text(to), {.digits = digits<T>()});
    using std::abs;
    expect_accurate<T>(f.try_integrate_complex(T(from), T(to)), wanted, abs(read<T>(wanted.value)));
  };
  expect(F{{{1, 1, 0, 0, 1}, -0.5}, {{3, 1}, -1}}, "(1+x+x^4)^(-1/2)/(3+x)", -2, 5);
  expect(F{{{-2, 5, -4, 1}, antideriv::Rational{-1, 3}}}, "(-2+5x-4x^2+x^3)^(-1/3)", 0, 3);
  expect(F::cos(2) * F{{{1, 0, 1}, -1}} + F::exp(-1) * F::x(0.25), "cos(2x)/(1+x^2)+exp(-x)*x^(1/4)", 0,
         HUGE_VAL);
  expect(log(F::x(1)) * F{{{1, 1}, -0.5}}, "log(x)/sqrt(1+x)", 0, 3);

  // The exponent's derivative is the integral with a logarithm.
  const auto wanted =
      antideriv::certified::integrate("log(x)/sqrt(x)/(1+x)", "0", "1", {.digits = digits<T>()});
  expect_accurate<T>(gradient_complex(F{{{0, 1}, -0.5}, {{1, 1}, -1}}, T(0), T(1)).try_derivative(2), wanted,
                     T(4));
}

template <class T>
void expect_functions_work() {
  const auto expect = [](const antideriv::ComplexResult<T>& result, const char* name,
                         const std::vector<std::string>& arguments) {
    SCOPED_TRACE(name);
    const auto wanted = antideriv::certified::function(name, arguments, {.digits = digits<T>()});
    using std::abs;
    expect_accurate<T>(result, wanted, abs(read<T>(wanted.value)) + abs(read<T>(wanted.imag)));
  };
  const std::complex<T> z{T(3), T(-0.5)};
  expect(antideriv::try_hyp2f1(T(-2.25), 2, T(0.5), z), "hyp2f1", {"-9/4", "2", "1/2", "3-I/2"});
  expect(antideriv::try_appell_f1(T(0.25), 2, T(-0.5), 3, z, -40), "appell_f1",
         {"1/4", "2", "-1/2", "3", "3-I/2", "-40"});
  expect(antideriv::try_carlson_rj(T(1), 2, z, -3), "carlson_rj", {"1", "2", "3-I/2", "-3"});
  expect(antideriv::try_ellint_pi(T(-1000), z, T(0.75)), "ellint_pi", {"-1000", "3-I/2", "3/4"});
}

/// A share of the accuracy survey.
template <class T>
void expect_hard_cases_pass(int count) {
  int compared = 0;
  survey::run<T>(9, count, [&](const char* kind, const survey::Finding& finding) {
    EXPECT_FALSE(finding.is_faulty) << kind << ", " << finding.error << " eps: " << finding.report;
    EXPECT_TRUE(finding.is_covered) << kind << ", " << finding.error << " eps: " << finding.report;
    compared += finding.has_value ? 1 : 0;
  });
  EXPECT_GE(compared, count * 4 / 5);
}

template <class T>
void expect_all_calls_work(int count) {
  expect_general_integrands_work<T>();
  expect_functions_work<T>();
  using antideriv::Rational;
  expect_accurate_family<antideriv::Trilinear, T>(cases::ordinary_trilinear, count);
  expect_accurate_family<antideriv::Trinomial, T>(cases::ordinary_trinomial, count);

  const antideriv::Trilinear<T> f{{1, 2, Rational{-1, 3}}, {3, 1, T(2) / 5}, {4, -1, 2}};
  const auto wanted = antideriv::certified::integrate("(1+2x)^(-1/3) (3+x)^(2/5) (4-x)^2", "-1/2", "1",
                                                      {.digits = digits<T>()});
  const auto prepared = f.try_antiderivative(T(-0.5), T(4));
  expect_accurate<T>({prepared.value(T(1)), prepared.estimate}, wanted, read<T>(wanted.value), 32);

  using std::abs;
  const T middle = prepared.value.inverse(read<T>(wanted.value));
  EXPECT_LE(static_cast<double>(T(abs(middle - 1) / antideriv::detail::epsilon<T>())), 32);

  // The integral of x sqrt(1 + x) is (2/15) (3x - 2) (1 + x)^(3/2).
  const auto form = antideriv::Trilinear<T>{{0, 1, 1}, {1, 1, Rational{1, 2}}}.reduce(T(3));
  EXPECT_LE(static_cast<double>(
                T(abs(form.algebraic_part(T(3)).real() * 15 / 112 - 1) / antideriv::detail::epsilon<T>())),
            16);
}

}  // namespace precision
