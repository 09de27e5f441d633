// Sweeps and the single fast paths, row by row against the certified value.
#include <Eigen/Core>
#include <antideriv/sweep.hpp>

#include "support/references.hpp"

namespace {

using antideriv::Rational;
using antideriv::Result;
using antideriv::Status;
using cases::Random;
using references::is_close;
using references::status_of;

constexpr std::size_t rows_per_sweep = 37;  // No multiple of a lane count.

template <class Case, class T>
void expect_certified(const Case& drawn, const std::initializer_list<Result<T>>& results,
                      bool turns_complex = false) {
  const auto wanted = references::certified(drawn);
  const bool is_complex = wanted && (turns_complex || std::abs(wanted.value.imag()) > wanted.estimate);
  for (const Result<T>& result : results) {
    ASSERT_EQ(result.status, is_complex ? Status::domain : wanted.status) << references::describe(drawn);
    if (!result) continue;
    EXPECT_LE(std::abs(result.value - wanted.value.real()), result.estimate + wanted.estimate)
        << references::describe(drawn);
  }
}

template <class T>
std::size_t count_of_values(const std::vector<Result<T>>& results) {
  return std::count_if(results.begin(), results.end(), [](const Result<T>& result) { return bool(result); });
}

template <class T, class Case, class Read>
std::vector<T> column(const std::vector<Case>& rows, Read read) {
  std::vector<T> numbers(rows.size());
  std::transform(rows.begin(), rows.end(), numbers.begin(),
                 [&](const Case& row) { return static_cast<T>(std::invoke(read, row)); });
  return numbers;
}

enum class Roots { far, anywhere_outside, on_a_limit, any };

// The first line may vanish at a limit, and all of them may be negative together.
cases::TrilinearCase trilinear_row(Random& random, const cases::TrilinearCase& pattern, Roots roots) {
  cases::TrilinearCase row = pattern;
  row.from = random.eighths(2);
  row.to = row.from + random.eighths(2);
  const double length = std::abs(row.to - row.from);
  const int sign = roots == Roots::any && random.one_in(4) ? -1 : 1;
  for (cases::Line& line : row.lines) {
    const bool is_on_limit =
        &line == row.lines.data() && roots >= Roots::on_a_limit && !(roots == Roots::any && random.one_in(2));
    const double gap =
        is_on_limit ? 0
                    : length * std::ldexp(random.whole(4, 7),
                                          roots == Roots::far ? random.whole(-3, 2) : random.whole(-7, 2));
    line.slope = random.eighths(2);
    const double root = line.slope > 0 ? std::min(row.from, row.to) - gap : std::max(row.from, row.to) + gap;
    line.offset =
        -line.slope * (roots == Roots::any && random.one_in(12) ? (row.from + row.to) / 2 : root) * sign;
    line.slope *= sign;
  }
  if (roots == Roots::any && random.one_in(6)) row.to = random.sign() * HUGE_VAL;
  return row;
}

template <class T>
void expect_trilinear_sweep(const std::array<Rational, 3>& powers, const std::vector<double>& cofactor,
                            Roots roots, Random& random) {
  using Case = cases::TrilinearCase;
  const Case pattern{{{{1, 0, powers[0]}, {1, 0, powers[1]}, {1, 0, powers[2]}}}, cofactor};
  std::vector<Case> rows(rows_per_sweep);
  for (Case& row : rows) row = trilinear_row(random, pattern, roots);
  const auto offsets = [&](std::size_t j) {
    return column<T>(rows, [&](const Case& row) { return row.lines[j].offset; });
  };
  const auto slopes = [&](std::size_t j) {
    return column<T>(rows, [&](const Case& row) { return row.lines[j].slope; });
  };
  const antideriv::TrilinearSweep<T> sweep(powers[0], powers[1], powers[2],
                                           {cofactor.begin(), cofactor.end()});
  std::vector<Result<T>> results(rows.size());
  const Status status =
      sweep.try_integrate({offsets(0), slopes(0), offsets(1), slopes(1), offsets(2), slopes(2),
                           column<T>(rows, &Case::from), column<T>(rows, &Case::to)},
                          results);
  EXPECT_EQ(status == Status::ok, count_of_values(results) == rows.size());
  EXPECT_GE(count_of_values(results), roots == Roots::any ? rows.size() / 4 : rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Case& row = rows[i];
    // Imaginary parts may cancel, but the integrand is complex all the same.
    const bool turns_complex =
        std::isinf(row.to) && powers[0].denominator == 2 && powers[2].numerator == -1 &&
        std::any_of(row.lines.begin(), row.lines.end(), [&](const cases::Line& line) {
          return (line.offset + line.slope * row.from) * (line.offset + line.slope * row.to) < 0;
        });
    expect_certified(row,
                     {results[i], row.as<antideriv::Trilinear, T>().try_integrate(static_cast<T>(row.from),
                                                                                  static_cast<T>(row.to))},
                     turns_complex);
    if (results[i] && cofactor.size() == 1 && powers[2].denominator > 1)
      EXPECT_LE(results[i].estimate, 450 * std::numeric_limits<T>::epsilon() * std::abs(results[i].value));
  }
}

TEST(Sweep, TrilinearRowsInEveryRootConfiguration) {
  Random random(11);
  const std::vector<std::array<Rational, 3>> families{
      {{{-1, 2}, {-1, 2}, {-1, 2}}}, {{{-1, 3}, {2, 5}, {-6, 7}}}, {{{-1, 2}, {-3, 2}, {-1, 2}}},
      {{{-1, 2}, {-7, 2}, {2, 1}}},  {{{5, 2}, {-4, 1}, {7, 2}}},  {{{1, 2}, {-1, 2}, {-1, 2}}},
      {{{1, 3}, {2, 3}, {-3, 1}}},   {{{7, 3}, {-17, 4}, {5, 7}}}};
  for (const auto& powers : std::span(families).first(cases::draws(8))) {
    for (const Roots roots : {Roots::far, Roots::anywhere_outside, Roots::on_a_limit, Roots::any})
      expect_trilinear_sweep<double>(powers, {1}, roots, random);
    expect_trilinear_sweep<double>(powers, {3, -1, 0.5}, Roots::on_a_limit, random);
    expect_trilinear_sweep<float>(powers, {1}, Roots::any, random);
  }
}

TEST(Sweep, TrinomialRowsWithRealAndComplexRoots) {
  using Case = cases::TrinomialCase;
  Random random(12);
  const std::vector<Case> families{{{2, 1}, {1, 1}, {2, 1}, {-1, 2}},
                                   {{1, 2}, {2, 1}, {3, 1}, {1, 3}},
                                   {{-1, 2}, {0, 1}, {1, 1}, {-5, 2}},
                                   {{1, 1}, {0, 1}, {2, 1}, {-3, 4}}};
  for (int round = 0; round < cases::draws(16); ++round) {
    const Case& pattern = families[static_cast<std::size_t>(round) % families.size()];
    std::vector<Case> rows(rows_per_sweep, pattern);
    for (Case& row : rows) {
      row.a = random.whole(1, 32) / 8.0;
      row.b = round < 8 ? random.whole(0, 64) / 8.0 : random.eighths(6);
      row.c = round < 12 ? random.whole(1, 32) / 8.0 : random.eighths(2);
      row.from = round < 4 || random.one_in(2) ? 0 : random.whole(1, 8) / 8.0;
      row.to = round >= 8 && random.one_in(8) ? HUGE_VAL : row.from + random.whole(1, 24) / 8.0;
    }
    const antideriv::TrinomialSweep<double> sweep({pattern.m, pattern.q, pattern.n, pattern.p});
    std::vector<Result<double>> results(rows.size());
    static_cast<void>(sweep.try_integrate(
        {column<double>(rows, &Case::a), column<double>(rows, &Case::b), column<double>(rows, &Case::c),
         column<double>(rows, &Case::from), column<double>(rows, &Case::to)},
        results));
    EXPECT_GE(count_of_values(results), round < 8 ? rows.size() : rows.size() / 4);
    for (std::size_t i = 0; i < rows.size(); ++i)
      expect_certified(rows[i], {results[i], rows[i].as<antideriv::Trinomial, double>().try_integrate(
                                                 rows[i].from, rows[i].to)});
  }
}

TEST(Sweep, TakesEigenArraysAndSharedNumbers) {
  const Eigen::ArrayXd ends = Eigen::ArrayXd::LinSpaced(21, -1, 1);
  Eigen::ArrayXXd table(21, 2);
  antideriv::TrilinearSweep<double>(-0.5, -0.5)
      .integrate({.a = 1, .b = 1, .c = 1, .d = -1, .from = 0, .to = ends}, table.col(1));
  for (Eigen::Index i = 0; i < ends.size(); ++i) EXPECT_TRUE(is_close(table(i, 1), std::asin(ends[i])));
}

// (x - a)^(-1/2) from 0 to 9 is 2 sqrt(9 - a) - 2 sqrt(-a), with the principal roots.
template <class T>
void expect_complex_rows() {
  const antideriv::Sweep sweep(antideriv::Integrand<T>{{{1, 1}, -0.5}}, {0});
  std::vector<T> offsets(rows_per_sweep);
  for (std::size_t i = 0; i < offsets.size(); ++i) offsets[i] = static_cast<T>(i * 11 % 37) / 2 - T(12.25);
  std::vector<std::complex<T>> values(offsets.size());
  std::vector<antideriv::ComplexResult<T>> results(offsets.size());
  sweep.integrate_complex({offsets, 0, 9}, values);
  ASSERT_EQ(sweep.try_integrate_complex({offsets, 0, 9}, results), Status::ok);
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    const references::Value wanted =
        2.0L * (std::sqrt(references::Value(9 + offsets[i])) - std::sqrt(references::Value(offsets[i])));
    EXPECT_LE(references::larger_part(references::Value(results[i].value) - wanted),
              results[i].estimate + 2e-18L)
        << i;
    EXPECT_EQ(values[i], results[i].value) << i;
  }
}

TEST(Sweep, GivesComplexValues) {
  expect_complex_rows<double>();
  expect_complex_rows<float>();
}

// Over its pole, the integral of 1 / (x + a) from 0 to 9 is log |1 + 9 / a|.
TEST(Sweep, GivesPrincipalValuesWhenAsked) {
  const antideriv::Sweep sweep(antideriv::Trilinear<double>({1, 1, -1}), {0});
  std::vector<double> offsets(rows_per_sweep);
  for (std::size_t i = 0; i < offsets.size(); ++i) offsets[i] = static_cast<double>(i) / 3 - 10.505;
  std::vector<double> values(offsets.size());
  std::vector<Result<double>> results(offsets.size());
  for (const auto route : {antideriv::Route::automatic, antideriv::Route::closed_form}) {
    sweep.integrate({offsets, 0, 9}, values, {.route = route, .principal_value = true});
    for (std::size_t i = 0; i < offsets.size(); ++i)
      EXPECT_TRUE(is_close(values[i], std::log(std::abs(1 + 9.0L / offsets[i])), 450)) << i;
  }
  EXPECT_EQ(sweep.try_integrate({offsets, 0, 9}, results, {}), Status::divergent);
  EXPECT_EQ(count_of_values(results), 10);
}

// (a + x)^m (c + x)^(-m - 2) has the antiderivative ((a + x) / (c + x))^(m + 1) / ((m + 1) (c - a)). The rows
// start far from their roots, and end on one. With a third line, the second's power is split.
TEST(Sweep, TakesRowsThatAreClearOfTheirRootsAndThenOthers) {
  std::vector<double> a(100), c(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i] = static_cast<double>(a.size() - 1 - i) / 16;
    c[i] = a[i] + 2;
  }
  for (const double m : {-0.375, 2.625}) {
    for (const double p : {0.0, 0.25}) {
      std::vector<Result<double>> results(a.size());
      EXPECT_EQ(
          antideriv::TrilinearSweep<double>(m, -m - 2 - p, p)
              .try_integrate({.a = a, .b = 1, .c = c, .d = 1, .e = c, .f = 1, .from = 0, .to = 1}, results),
          Status::ok);
      for (std::size_t i = 0; i < a.size(); ++i) {
        const auto at = [&](long double x) {
          return std::pow((a[i] + x) / (c[i] + x), m + 1.0L) / (2 * (m + 1));
        };
        EXPECT_LE(std::abs(results[i].value - (at(1) - at(0))), results[i].estimate)
            << m << ' ' << p << ' ' << i;
        EXPECT_TRUE(is_close(results[i].value, at(1) - at(0), 10)) << m << ' ' << p << ' ' << i;
      }
    }
  }
}

TEST(Sweep, NamesTheRowThatFails) {
  const antideriv::TrilinearSweep<double> sweep(-2);
  const std::vector<double> offsets{1, 2, -0.5, 3, std::nan("")};
  std::vector<double> values(5);
  try {
    sweep.integrate({.a = offsets, .b = 1, .from = 0, .to = 1}, values);
    ADD_FAILURE();
  } catch (const antideriv::Error& error) {
    EXPECT_STREQ(error.what(), "row 2: the integral diverges at x = 0.5");
  }
  std::vector<Result<double>> results(5);
  EXPECT_EQ(sweep.try_integrate({.a = offsets, .b = 1, .from = 0, .to = 1}, results), Status::divergent);
  EXPECT_TRUE(is_close(results[3].value, 1.0L / 12));
  EXPECT_EQ(results[4].status, Status::domain);
  values.pop_back();
  EXPECT_EQ(status_of([&] { sweep.integrate({.a = offsets, .b = 1, .from = 0, .to = 1}, values); }),
            Status::domain);
}

}  // namespace
