// Seeded elliptic Trilinears in long double and in 50-digit MPFR, beside Boost's tanh-sinh in the same type.
#include <fmt/core.h>

#include <antideriv/certified.hpp>
#include <antideriv/trilinear.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>
#include <boost/multiprecision/mpfr.hpp>
#include <random>

#include "contest.hpp"

namespace bench {
namespace {

constexpr std::size_t integral_count = 24;

/// (x + a)^m (b - x)^n (x + c)^p from 0 to 1, with each exponent given twice.
struct Lines {
  double a, b, c;
  std::array<int, 3> halves;
};

// Half of them start on a root. `spread` is how far an exponent may lie from -1/2.
std::vector<Lines> draw(int spread) {
  std::mt19937_64 engine(13);
  const auto distance = [&] {
    return std::round(std::exp2(static_cast<double>(engine() % 700) / 100) * 64) / 1024;
  };
  const auto twice = [&] {
    return 2 * (static_cast<int>(engine() % static_cast<unsigned>(2 * spread + 1)) - spread) - 1;
  };
  std::vector<Lines> all;
  while (all.size() < integral_count) {
    Lines lines{distance(), 1 + distance(), distance(), {twice(), twice(), twice()}};
    if (all.size() % 2 == 0)
      lines = {0, lines.b, lines.c, {std::max(lines.halves[0], -1), lines.halves[1], lines.halves[2]}};
    if (lines.a != lines.c) all.push_back(lines);
  }
  return all;
}

template <class T>
T by_quadrature(boost::math::quadrature::tanh_sinh<T>& rule, const Lines& lines, const T& tolerance) {
  const T a = lines.a, b = lines.b, c = lines.c;
  const auto integrand = [&](const T& x) -> T {
    using std::sqrt;
    const std::array<T, 3> bases{x + a, b - x, x + c};
    T value = 1 / sqrt(bases[0] * bases[1] * bases[2]);
    for (std::size_t j = 0; j < 3; ++j) {
      for (int k = lines.halves[j]; k > -1; k -= 2) value *= bases[j];
      for (int k = lines.halves[j]; k < -1; k += 2) value /= bases[j];
    }
    return value;
  };
  return rule.integrate(integrand, T(0), T(1), tolerance);
}

template <class T>
void enter_type(const std::string& title, const std::vector<Lines>& all) {
  using std::abs;
  const auto ours = [](const Lines& lines) {
    const auto& [m, n, p] = lines.halves;
    return antideriv::Trilinear<T>({lines.a, 1, m / 2.0}, {lines.b, -1, n / 2.0}, {lines.c, 1, p / 2.0})
        .integrate(0, 1);
  };
  const T eps = std::numeric_limits<T>::epsilon();
  // Boost cannot place nodes as near to an end as MPFR's exponents reach.
  const auto rule = std::make_shared<boost::math::quadrature::tanh_sinh<T>>(15, T(eps * eps * eps));
  std::vector<T> tolerances;
  std::array<double, 2> worst{};
  for (const Lines& lines : all) {
    const auto& [m, n, p] = lines.halves;
    const std::string text = fmt::format("(x+{})^({}/2) ({}-x)^({}/2) (x+{})^({}/2)", exact_text(lines.a), m,
                                         exact_text(lines.b), n, exact_text(lines.c), p);
    T exact;
    std::istringstream(antideriv::certified::integrate(text, "0", "1", {.digits = 60}).value) >> exact;
    const auto error_of = [&](const T& value) { return static_cast<double>(abs(value / exact - 1)); };
    // The loosest tolerance that keeps our promise of 450 eps.
    T tolerance = 1e-3;
    while (tolerance > eps && error_of(by_quadrature(*rule, lines, tolerance)) > 450 * eps) tolerance /= 10;
    tolerances.push_back(tolerance);
    worst = {std::max(worst[0], error_of(ours(lines))),
             std::max(worst[1], error_of(by_quadrature(*rule, lines, tolerance)))};
  }
  enter({"wide types", title, "antideriv", worst[0], integral_count, false}, [all, ours] {
    T sum = 0;
    for (const Lines& lines : all) sum += ours(lines);
    return static_cast<double>(sum);
  });
  enter({"wide types", title, "Boost tanh-sinh", worst[1], integral_count}, [all, rule, tolerances] {
    T sum = 0;
    for (std::size_t i = 0; i < all.size(); ++i) sum += by_quadrature(*rule, all[i], tolerances[i]);
    return static_cast<double>(sum);
  });
}

}  // namespace

void enter_wide_types() {
  using Mpfr = boost::multiprecision::mpfr_float_50;
  enter_type<long double>("long double, first kind", draw(0));
  enter_type<long double>("long double, -5/2 to 3/2", draw(2));
  enter_type<Mpfr>("MPFR, first kind", draw(0));
  enter_type<Mpfr>("MPFR, -5/2 to 3/2", draw(2));
}

}  // namespace bench
