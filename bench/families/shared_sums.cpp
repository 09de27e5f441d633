// Gradients and families beside one integral, and two applications beside formulas written by hand.
#include <fmt/core.h>

#include <antideriv/gradient.hpp>
#include <deque>

#include "families/by_hand.hpp"
#include "families/timing.hpp"
#include "support/family_calls.hpp"

namespace bench {
namespace {

void print_costs(int count, std::uint64_t seed) {
  fmt::print(
      "| Family | The value | Its gradient, in values | Ten moments, in values |\n|---|--:|--:|--:|\n");
  const auto moments = antideriv::Family<double>::moments(10);
  std::array<double, 10> values;
  for (std::size_t family = 0; family < families::ordinary_count; ++family) {
    families::Generator generator(seed + family);
    const auto kind = static_cast<families::Family>(family);
    std::deque<families::Call<double>> calls;
    std::vector<Job> jobs;
    for (int n = 0; n < count; ++n) {
      const families::Integral integral = generator.draw(kind);
      families::Call<double>& call = calls.emplace_back(integral);
      const double from = integral.from, to = integral.to;
      jobs.emplace_back([&call] { return call.value(); });
      jobs.emplace_back([&call, from, to] {
        return call.with_integrand([&](const auto& f) { return antideriv::gradient(f, from, to)[1]; });
      });
      jobs.emplace_back([&, from, to] {
        return std::isinf(to) ? 0 : call.with_integrand([&](const auto& f) {
          moments.integrate(f, from, to, values);
          return values[9];
        });
      });
    }
    const std::vector<double> times = best_times(jobs);
    std::array<GeometricMean, 3> means;
    for (std::size_t j = 0; j < times.size(); ++j) means[j % 3].add(times[j]);
    const double value = means[0].value();
    fmt::print("| {} | {:.0f} ns | {:.1f} | {} |\n", families::names[family], value, means[1].value() / value,
               kind == families::Family::to_infinity ? "" : fmt::format("{:.1f}", means[2].value() / value));
  }
}

constexpr std::size_t application_rows = 1024;

// Both jobs fill their arrays with the same numbers.
void print_application(const char* name, const Job& ours, const Job& by_hand,
                       const std::vector<double>& values, const std::vector<double>& others) {
  // Each runs for milliseconds on its own, since wide registers lower the clock for whatever follows.
  double time = HUGE_VAL, other_time = HUGE_VAL;
  for (int round = 0; round < 20; ++round) {
    time = std::min(time, best_times({ours}, 8, 1)[0] / application_rows);
    other_time = std::min(other_time, best_times({by_hand}, 8, 1)[0] / application_rows);
  }
  double gap = 0;
  for (std::size_t i = 0; i < values.size(); ++i) gap = std::max(gap, std::abs(others[i] / values[i] - 1));
  fmt::print("| {} | {:.0f} ns | {:.0f} ns | {:.1f} | {:.0e} |\n", name, time, other_time, other_time / time,
             gap);
}

// Rays about a hole of spin 0.9 that turn outside it, out to a radius of 20 to 1000. The pole is the horizon.
void print_kerr(std::mt19937_64& random) {
  constexpr double spin = 0.9;
  const double horizon = 1 + std::sqrt(1 - spin * spin);
  std::vector<double> p, q, r, from, to, values(application_rows), others(application_rows);
  const auto uniform = [&](double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(random() >> 11U), -53);
  };
  while (p.size() < application_rows) {
    const double momentum = uniform(-15, 15), carter = uniform(0.1, 200);
    const double quadratic = spin * spin - carter - momentum * momentum,
                 linear = 2 * (carter + (momentum - spin) * (momentum - spin)),
                 constant = -spin * spin * carter;
    long double root = real_quartic_roots(quadratic, linear, constant)[3];
    if (!(root > horizon && root < 19)) continue;
    // A turning point has to be right to two ulp.
    root -= (((root * root + quadratic) * root + linear) * root + constant) /
            ((4 * root * root + 2 * quadratic) * root + linear);
    p.push_back(quadratic);
    q.push_back(linear);
    r.push_back(constant);
    from.push_back(static_cast<double>(root));
    to.push_back(20 * std::pow(50, uniform(0, 1)));
  }
  const antideriv::Sweep sweep(antideriv::Integrand<double>{{{1, 1, 1, 0, 1}, -0.5}, {{-horizon, 1}, -1}},
                               {0, 1, 2});
  print_application(
      "Kerr sweep",
      [&] {
        sweep.integrate({r, q, p, from, to}, values);
        return values[0];
      },
      [&] {
        for (std::size_t i = 0; i < application_rows; ++i)
          others[i] = kerr_by_hand(p[i], q[i], r[i], horizon, to[i]);
        return others[0];
      },
      values, others);
}

// The semi-axes lie between 1 and 10.
void print_ellipsoids(std::mt19937_64& random) {
  std::array<std::vector<double>, 3> squares;
  for (std::vector<double>& column : squares) {
    for (std::size_t i = 0; i < application_rows; ++i)
      column.push_back(std::pow(100, std::ldexp(static_cast<double>(random() >> 11U), -53)));
  }
  const antideriv::Family<double> family{{},        {{-1}},       {{0, -1}},  {{0, 0, -1}},  {{-2}},
                                         {{0, -2}}, {{0, 0, -2}}, {{-1, -1}}, {{-1, 0, -1}}, {{0, -1, -1}}};
  const auto integrand = [&](std::size_t i) {
    return antideriv::Trilinear<double>({squares[0][i], 1, -0.5}, {squares[1][i], 1, -0.5},
                                        {squares[2][i], 1, -0.5});
  };
  std::vector<double> values(family.size() * application_rows), others(values.size());
  const auto fill = [&](std::vector<double>& columns, const auto& row_of) {
    for (std::size_t i = 0; i < application_rows; ++i) {
      const std::array<double, 10> row = row_of(i);
      for (std::size_t m = 0; m < row.size(); ++m) columns[m * application_rows + i] = row[m];
    }
    return columns[0];
  };
  const Job by_hand = [&] {
    return fill(others, [&](std::size_t i) {
      return ellipsoid_by_hand({squares[0][i], squares[1][i], squares[2][i]});
    });
  };
  const antideriv::Sweep sweep(integrand(0), {0, 3, 6});
  print_application(
      "An ellipsoid's ten integrals, in a sweep",
      [&] {
        sweep.integrate(family, {squares[0], squares[1], squares[2], 0, HUGE_VAL}, values);
        return values[0];
      },
      by_hand, values, others);
  const auto singly = [&](std::size_t i) {
    std::array<double, 10> row;
    family.integrate(integrand(i), 0, HUGE_VAL, row);
    return row;
  };
  print_application(
      "The same, one at a time", [&] { return fill(values, singly); }, by_hand, values, others);
}

}  // namespace

void print_shared_sums(int count, std::uint64_t seed) {
  print_costs(count, seed);
  fmt::print("\n| Job | A row | By hand | Ratio | Largest difference |\n|---|--:|--:|--:|--:|\n");
  std::mt19937_64 random(seed);
  print_kerr(random);
  print_ellipsoids(random);
}

}  // namespace bench
