// Families and general sweeps, against certified values.
#include <antideriv/antideriv.hpp>

#include "support/family_calls.hpp"
#include "support/family_text.hpp"
#include "support/references.hpp"

namespace {

using Outcome = antideriv::Result<double>;

void expect_value(const Outcome& got, const std::string& integrand, double from, double to) {
  SCOPED_TRACE(fmt::format("{} from {} to {}", integrand, from, to));
  const auto wanted = references::certified(integrand, families::text(from), families::text(to));
  ASSERT_EQ(got.status, wanted.status) << got.message();
  if (!got) return;
  EXPECT_LE(std::abs(got.value - wanted.value.real()), got.estimate + wanted.estimate);
  EXPECT_TRUE(references::is_close(got.value, wanted.value, 450));
}

// The first factor's exponent falls by one, and the cofactor is x^4.
std::string member_text(families::Integral f) {
  f.terms[0].factors[0].exponent -= 1;
  return "x^4*(" + families::text(f) + ")";
}

TEST(Family, MembersAreRightSinglyAndInSweeps) {
  const antideriv::Family<double> family{{}, {{-1}, {0, 0, 0, 0, 1}}};
  families::Generator generator(15);
  constexpr std::size_t count = 19;
  for (int kind = 0; kind < families::ordinary_count; ++kind) {
    const auto rows = generator.draw_rows(static_cast<families::Family>(kind), count);
    std::vector<Outcome> swept(2 * count);
    static_cast<void>(families::Rows<double>(rows).with_sweep(
        [&](const auto& sweep, const auto& columns) { return sweep.try_integrate(family, columns, swept); }));
    for (const std::size_t i : {std::size_t{3}, count - 1}) {
      const families::Integral& f = rows[i];
      std::vector<Outcome> single(2);
      static_cast<void>(families::Call<double>(f).with_integrand(
          [&](const auto& integrand) { return family.try_integrate(integrand, f.from, f.to, single); }));
      expect_value(swept[i], families::text(f), f.from, f.to);
      expect_value(swept[count + i], member_text(f), f.from, f.to);
      expect_value(single[1], member_text(f), f.from, f.to);
    }
  }
}

TEST(Family, MomentsOfABetaDensity) {
  std::vector<double> moments(10);
  antideriv::Family<double>::moments(10).integrate(antideriv::Trilinear<double>({0, 1, -0.25}, {1, -1, 0.5}),
                                                   0, 1, moments);
  for (std::size_t k = 0; k < 10; ++k)
    EXPECT_TRUE(references::is_close(moments[k], std::beta(k + 0.75L, 1.5L)));
}

// The reduction divides by differences of the squares, so that it must not serve the later rows.
// The moments of sqrt(1 - x^4) over (0, 1) are B((k + 1) / 4, 3/2) / 4, and the odd ones over (-1, 1) vanish.
TEST(Family, MomentsOfADenseBase) {
  const antideriv::Integrand<double> f{{{1, 0, 0, 0, -1}, 0.5}};
  for (const double from : {0.0, -1.0}) {
    std::array<antideriv::Result<double>, 20> got;
    ASSERT_EQ(antideriv::Family<double>::moments(got.size()).try_integrate(f, from, 1.0, got),
              antideriv::Status::ok);
    for (std::size_t k = 0; k < got.size(); ++k) {
      const long double half = std::betal((k + 1) / 4.0L, 1.5L) / 4;
      EXPECT_LE(std::abs(got[k].value - (from == 0    ? half
                                         : k % 2 == 0 ? 2 * half
                                                      : 0)),
                got[k].estimate)
          << k;
      EXPECT_LE(got[k].estimate, 450 * 0x1p-52 * 2 * half) << k;
    }
  }
}

// The cofactor (x - 3/2)^4 is written out, and cancels just where the high moments have their weight.
TEST(Family, EachMemberCountsACofactorsCancellation) {
  const antideriv::Trilinear<double> f({0, 1, 0.5}, {}, {}, {5.0625, -13.5, 13.5, -6, 1});
  std::array<antideriv::Result<double>, 24> got;
  ASSERT_EQ(antideriv::Family<double>::moments(got.size()).try_integrate(f, 0.0, 1.5, got),
            antideriv::Status::ok);
  for (std::size_t k = 0; k < got.size(); ++k) {
    const long double wanted = std::pow(1.5L, k + 5.5L) * std::betal(k + 1.5L, 5);
    EXPECT_LE(std::abs(got[k].value - wanted), got[k].estimate) << k;
    EXPECT_TRUE(references::is_close(got[k].value, wanted, 450)) << k;
  }
}

TEST(Family, AnEllipsoidsIntegralsDoNotCancelNearASphere) {
  const std::vector<std::vector<int>> shifts{{0, 0, 0},  {-1, 0, 0}, {0, -1, 0},  {0, 0, -1},  {-2, 0, 0},
                                             {0, -2, 0}, {0, 0, -2}, {-1, -1, 0}, {-1, 0, -1}, {0, -1, -1}};
  std::vector<antideriv::Member<double>> members(shifts.size());
  for (std::size_t j = 0; j < shifts.size(); ++j) members[j].shifts = shifts[j];
  const std::vector<double> a{9, 1e4, 1.25, 1 + 0x1p-10, 1 + 0x1p-30, 1};
  const std::vector<double> b{4, 30, 3, 0.5, 1 - 0x1p-30, 1};
  std::vector<Outcome> results(a.size() * shifts.size());
  const antideriv::Sweep sweep(antideriv::Trilinear<double>({1, 1, -0.5}, {1, 1, -0.5}, {1, 1, -0.5}),
                               {0, 3});
  ASSERT_EQ(sweep.try_integrate(antideriv::Family<double>(members), {a, b, 0, HUGE_VAL}, results),
            antideriv::Status::ok);
  std::vector<double> values(results.size());
  sweep.integrate(antideriv::Family<double>(members), {a, b, 0, HUGE_VAL}, values);
  for (std::size_t i = 0; i < values.size(); ++i) EXPECT_EQ(values[i], results[i].value);
  for (std::size_t i = 0; i < a.size(); ++i)
    for (std::size_t j = 0; j < shifts.size(); ++j)
      expect_value(results[j * a.size() + i],
                   fmt::format("({}+x)^({}-1/2)*({}+x)^({}-1/2)*(1+x)^({}-1/2)", families::text(a[i]),
                               shifts[j][0], families::text(b[i]), shifts[j][1], shifts[j][2]),
                   0, HUGE_VAL);
}

// The integral of (a + x)^m from 0 to t is ((a + t)^(m + 1) - a^(m + 1)) / (m + 1).
TEST(GeneralSweep, HasGradientsAndInverses) {
  const antideriv::Sweep sweep(antideriv::Integrand<double>{{{1, 1}, -0.5}}, {0});
  const std::vector<double> a{1, 4, 9};
  std::vector<double> out(4 * a.size());
  sweep.gradient({a, 0, 16}, out);
  std::vector<double> points(a.size());
  sweep.inverse({a, 0, 16}, 2, points);
  for (std::size_t i = 0; i < a.size(); ++i) {
    const long double first = std::sqrt(a[i] + 0.0L);
    const long double last = std::sqrt(a[i] + 16.0L);
    EXPECT_TRUE(references::is_close(out[i], 2 * (last - first)));
    EXPECT_TRUE(references::is_close(out[3 + i], 1 / last - 1 / first));
    EXPECT_TRUE(references::is_close(out[6 + i], -1 / first));
    EXPECT_TRUE(references::is_close(out[9 + i], 1 / last));
    EXPECT_TRUE(references::is_close(points[i], 1 + 2 * first));
  }
  EXPECT_EQ(references::status_of([&] { sweep.inverse({a, 0, 16}, 5, points); }), antideriv::Status::domain);
}

TEST(GeneralSweep, TakesExponentsAsAColumn) {
  const std::vector<double> m{-0.75, 2, -1, 0.375};
  std::vector<Outcome> results(m.size());
  const antideriv::Sweep sweep(antideriv::Integrand<double>{{{0, 1}, 0.5}, {{1, 0, 1}, -0.25}}, {2});
  EXPECT_EQ(sweep.try_integrate({m, 0, 2}, results), antideriv::Status::divergent);
  for (std::size_t i = 0; i < m.size(); ++i)
    expect_value(results[i], fmt::format("x^({})*(1+x^2)^(-1/4)", m[i]), 0, 2);
}

TEST(Logarithm, IsAFactorOfAnIntegrand) {
  using F = antideriv::Integrand<double>;
  const F f = pow(log(F::x(1)), 2) * log(F{{{1, 0, 1}, 1}}) * F::x(-0.5);
  expect_value(f.try_integrate(0, 3), "log(x)^2*log(1+x^2)/sqrt(x)", 0, 3);
  expect_value((log(F::x(1)) * F::x(-1)).try_integrate(0, 1), "log(x)/x", 0, 1);
  const auto prepared = log(F::x(1)).antiderivative(0, 1);
  for (const double x : {1e-200, 1e-9, 0.3, 1.0})
    EXPECT_TRUE(references::is_close(prepared(x), x * (std::log(x + 0.0L) - 1), 450));
}

}  // namespace
