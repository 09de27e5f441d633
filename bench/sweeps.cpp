// Many integrals with the same exponents, whose coefficients vary by up to an eighth.
#include <fmt/core.h>

#include <antideriv/sweep.hpp>
#include <random>

#include "workloads.hpp"

namespace bench {
namespace {

constexpr std::size_t row_count = 2048;
constexpr std::size_t checked_count = 32;  // The peers are timed on these.

class Dice {
 public:
  bool flip() { return engine_() % 2 == 0; }
  double near(double value) { return value * static_cast<double>(56 + engine_() % 17) / 64; }

 private:
  std::mt19937_64 engine_{1};
};

// A limit on a root stays on it, and the other roots stay outside the range.
template <std::derived_from<Lines> Workload>
Workload varied(Workload row, Dice& dice) {
  const double b = dice.near(row.b);
  row.a = Workload::ends.left != 0 ? -b * row.from : dice.near(row.a);
  row.b = b;
  for (double* number : {&row.c, &row.e}) *number = dice.near(*number * 1.125);
  for (double* number : {&row.d, &row.f}) *number = dice.near(*number);
  return row;
}

template <std::derived_from<Quadratic> Workload>
Workload varied(Workload row, Dice& dice) {
  for (double* number : {&row.a, &row.b, &row.c}) *number = dice.near(*number);
  return row;
}

// Moves the other two roots to either side of the range, each at its old distance.
template <class Workload>
void shuffle_roots(Workload& row, Dice& dice) {
  for (const auto& [offset, slope] : {std::pair(&row.c, &row.d), std::pair(&row.e, &row.f)}) {
    if (std::isinf(row.to)) {
      if (dice.flip()) *offset /= 16;
    } else if (dice.flip()) {
      *offset += *slope * (row.from + row.to);
      *slope = -*slope;
    }
  }
}

std::string power_text(const std::string& base, Rational exponent) {
  return fmt::format("({})^({}/{})", base, exponent.numerator, exponent.denominator);
}

std::string text_of(const Lines& row, const Powers& powers) {
  const auto line = [](double offset, double slope) {
    return exact_text(offset) + "+" + exact_text(slope) + "*x";
  };
  return power_text(line(row.a, row.b), powers[0]) + power_text(line(row.c, row.d), powers[1]) +
         power_text(line(row.e, row.f), powers[2]);
}

std::string text_of(const Quadratic& row, const std::array<Rational, 4>& powers) {
  const std::string quadratic =
      fmt::format("({}+{}*x+{}*x^2)", exact_text(row.a), exact_text(row.b), exact_text(row.c));
  return power_text("x", powers[0]) + power_text(power_text("x", powers[1]) + quadratic, powers[3]);
}

template <class Workload, class Base>
std::vector<double> column(const std::vector<Workload>& rows, double Base::*member) {
  std::vector<double> numbers(rows.size());
  std::transform(rows.begin(), rows.end(), numbers.begin(), [&](const Workload& row) { return row.*member; });
  return numbers;
}

// With `is_mixed`, half of the rows are mirrored at x = 0, which puts the singular end on the right.
template <std::derived_from<Lines> Workload>
auto sweep_of(std::vector<Workload> rows, bool is_mixed, Dice& dice) {
  for (Lines& row : rows) {
    if (is_mixed && dice.flip()) row = {row.a, -row.b, row.c, -row.d, row.e, -row.f, -row.to, -row.from};
  }
  const std::array c{column(rows, &Lines::a),    column(rows, &Lines::b), column(rows, &Lines::c),
                     column(rows, &Lines::d),    column(rows, &Lines::e), column(rows, &Lines::f),
                     column(rows, &Lines::from), column(rows, &Lines::to)};
  const antideriv::TrilinearSweep<double> sweep(Workload::powers[0], Workload::powers[1],
                                                Workload::powers[2]);
  return [=](std::vector<double>& out) {
    sweep.integrate({c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]}, out);
  };
}

template <std::derived_from<Quadratic> Workload>
auto sweep_of(const std::vector<Workload>& rows, bool /*is_mixed*/, Dice& /*dice*/) {
  const std::array c{column(rows, &Quadratic::a), column(rows, &Quadratic::b), column(rows, &Quadratic::c),
                     column(rows, &Quadratic::from), column(rows, &Quadratic::to)};
  const auto& powers = Workload::powers;
  const antideriv::TrinomialSweep<double> sweep({powers[0], powers[1], powers[2], powers[3]});
  return [=](std::vector<double>& out) { sweep.integrate({c[0], c[1], c[2], c[3], c[4]}, out); };
}

template <bool IsMixed, class Workload>
void enter_sweep(const std::string& name, const Workload& given) {
  Dice dice;
  std::vector<Workload> rows;
  for (std::size_t i = 0; i < row_count; ++i) {
    rows.push_back(varied(given, dice));
    if constexpr (IsMixed) shuffle_roots(rows.back(), dice);
  }
  const auto sweep = sweep_of(rows, IsMixed, dice);
  rows.resize(checked_count);
  std::vector<long double> exact(checked_count);
  std::transform(rows.begin(), rows.end(), exact.begin(), [](const Workload& row) {
    return reference(text_of(row, Workload::powers), exact_text(row.from), exact_text(row.to));
  });
  const auto worst_error = [&](const auto& values) {
    double worst = 0;
    for (std::size_t i = 0; i < checked_count; ++i) {
      if (const double error = relative_error(values[i], exact[i]); !(error <= worst) && !std::isnan(worst))
        worst = error;
    }
    return worst;
  };

  std::vector<double> out(row_count);
  sweep(out);
  enter({"sweep", name, "antideriv", worst_error(out), row_count, false}, [sweep, out]() mutable {
    sweep(out);
    return out.data();
  });
  for_each_peer(std::isinf(given.to), Workload::ends, [&](const char* peer, auto rule) {
    const auto job = [rows, rule](double tolerance) {
      std::array<double, checked_count> values{};
      for (std::size_t i = 0; i < checked_count; ++i)
        values[i] = rule(rows[i], rows[i].from, rows[i].to, tolerance);
      return values;
    };
    enter_tuned(
        {"sweep", name, peer, 0, checked_count},
        [&](double tolerance) { return worst_error(job(tolerance)); }, job);
  });
}

}  // namespace

void enter_sweeps() {
  for_each_workload([]<class Workload>(const std::string& name, const Workload& workload) {
    if constexpr (!std::same_as<Workload, Elementary> && !std::same_as<Workload, Gauss>) {
      enter_sweep<false>(name, workload);
      if constexpr (std::derived_from<Workload, Lines>) enter_sweep<true>(name + ", mixed roots", workload);
    }
  });
}

}  // namespace bench
