// Seeded random families of ordinary integrals, for the tests, the survey and the benchmarks. Limits and the
// roots on them are short binary fractions, so that the same integral can be asked exactly.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <random>
#include <vector>

namespace families {

enum class Family {
  trilinear,
  near_root,
  to_infinity,
  beta,
  trinomial,
  two_quadratics,
  quartic,
  many_lines,
  exponential,
  // The kinds on which a kernel may fall off a cliff.
  large_exponents,
  very_near_root,
  exponential_tail,
  oscillating,
  across_root,
  complex_value,
  principal_value,
  sum_of_terms,
  real_stride,
  real_stride_with_exp,
  high_degree,
};

constexpr int ordinary_count = 9;
constexpr std::array names{"trilinear",
                           "a root 1e-6 to 1e-2 outside",
                           "to infinity",
                           "x^a (1-x)^b, 5 to 80",
                           "trinomial",
                           "two lines, two quadratics",
                           "dense quartic",
                           "four to six lines",
                           "two lines and exp",
                           "exponents up to 100",
                           "a root 1e-12 to 1e-6 outside",
                           "to infinity with exp",
                           "two lines and cos",
                           "across a root",
                           "complex value",
                           "principal value",
                           "two terms",
                           "real power in a base",
                           "the same with exp",
                           "degree five to eight"};

struct Factor {
  std::vector<double> base;
  double exponent;
};

/// prod factors * exp(rate x) * cos(frequency x). In a trinomial the factors are x^m and (a + b y + c y^2)^p
/// with y = x^stride.
struct Term {
  std::vector<Factor> factors;
  double rate = 0, frequency = 0;
};

struct Integral {
  enum class Class { trilinear, trinomial, general };

  Class kind = Class::trilinear;
  std::vector<Term> terms = {{}};
  double from = 0, to = 0;
  double stride = 1;
  double inner_root = NAN;  ///< A singular point between the limits.
  bool is_complex = false, is_principal_value = false;
};

/// The integral's numbers in the order in which `Call` writes them. Null stands for one that is always the
/// same.
inline std::vector<const double*> numbers_of(const Integral& f) {
  const Term& first = f.terms[0];
  if (f.kind == Integral::Class::trinomial) {
    const auto& [c, p] = first.factors[1];
    return {&first.factors[0].exponent, c.data(), nullptr, &c[1], nullptr, &c[2], &p, nullptr, nullptr};
  }
  std::vector<const double*> numbers;
  for (const Term& term : f.terms) {
    for (std::size_t j = f.stride == 1 ? 0 : 1; j < term.factors.size(); ++j) {
      for (const double& c : term.factors[j].base) numbers.push_back(&c);
      numbers.push_back(&term.factors[j].exponent);
    }
  }
  if (f.stride != 1) numbers.push_back(&first.factors[0].exponent);
  if (first.rate != 0 || first.frequency != 0)
    numbers.insert(numbers.end(), {first.rate != 0 ? &first.rate : &first.frequency, nullptr});
  return numbers;
}

class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed) {}

  /// Rows of a sweep: the exponents, the degrees and the limits that lie on roots are the same in all.
  std::vector<Integral> draw_rows(Family family, std::size_t count) {
    const std::uint64_t seed = random_();
    std::vector<Integral> rows(count);
    for (Integral& row : rows) {
      shape_.emplace(seed);
      row = draw(family);
    }
    shape_.reset();
    return rows;
  }

  Integral draw(Family family) {
    f_ = {};
    f_.from = grid(-2, 2);
    f_.to = f_.from + grid(0.5, 3);
    switch (family) {
      case Family::trilinear:
        add_lines(3);
        break;
      case Family::near_root:
        add_lines_with_near_root(1e-6, 1e-2);
        break;
      case Family::very_near_root:
        add_lines_with_near_root(1e-12, 1e-6);
        break;
      case Family::to_infinity:
        draw_to_infinity();
        break;
      case Family::beta:
        draw_beta();
        break;
      case Family::trinomial:
        draw_trinomial(fixed_whole(1, 3));
        break;
      case Family::real_stride:
        draw_trinomial(fixed_uniform(0.5, 3));
        break;
      case Family::real_stride_with_exp:
        draw_trinomial(fixed_whole(5'000'000, 30'000'000) / 1e7);
        f_.kind = Integral::Class::general;
        f_.to = chance(0.5) ? f_.to : HUGE_VAL;
        term().rate = -log_uniform(0.2, 4);
        break;
      case Family::high_degree:
        draw_dense_power(fixed_whole(5, 8));
        break;
      case Family::two_quadratics:
        add_lines(2);
        add(pair(), exponent());
        add(pair(), exponent());
        break;
      case Family::quartic:
        draw_dense_power(4);
        break;
      case Family::many_lines:
        add_lines(fixed_whole(4, 6));
        break;
      case Family::exponential:
        add_lines(2);
        term().rate = uniform(-4, 4);
        break;
      case Family::oscillating:
        add_lines(2);
        term().frequency = uniform(1, 10);
        break;
      case Family::large_exponents:
        for (int j = 0; j < 3; ++j)
          add(outside_line(log_uniform(0.05, 7), j == 1), fixed_uniform(-40, 100) / (j == 2 ? 2 : 1));
        break;
      case Family::exponential_tail:
        add_lines_below(2);
        term().rate = -log_uniform(0.2, 4);
        break;
      case Family::across_root:
        add_lines(2);
        add_inner_root(true);
        break;
      case Family::complex_value:
        add_lines(2);
        add_inner_root(false);
        break;
      case Family::principal_value:
        add_lines(2);
        add_pole();
        break;
      case Family::sum_of_terms:
        add_lines(3);
        f_.terms.emplace_back();
        for (int j = 0; j < 2; ++j) add(outside_line(log_uniform(0.05, 7), chance(0.5)), exponent());
        break;
    }
    const bool is_three_lines = f_.terms.size() == 1 && term().factors.size() == 3 &&
                                term().factors[2].base.size() == 2 && term().rate == 0 &&
                                term().frequency == 0;
    if (f_.kind == Integral::Class::trilinear && !is_three_lines) f_.kind = Integral::Class::general;
    return f_;
  }

 private:
  // The standard's distributions differ between libraries.
  double uniform(double low, double high) {
    return low + (high - low) *
                     std::ldexp(static_cast<double>((is_shape_ ? shape_.value()() : random_()) >> 11U), -53);
  }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform(0, 1)); }
  double grid(double low, double high) { return std::round(uniform(low, high) * 64) / 64; }
  int whole(int low, int high) { return static_cast<int>(std::floor(uniform(low, high + 1))); }
  bool chance(double share) { return uniform(0, 1) < share; }

  // A draw that decides the integral's shape.
  template <class Draw>
  auto of_shape(Draw draw_one) {
    is_shape_ = shape_.has_value();
    const auto value = draw_one();
    is_shape_ = false;
    return value;
  }
  double fixed_uniform(double low, double high) {
    return of_shape([&] { return uniform(low, high); });
  }
  int fixed_whole(int low, int high) {
    return of_shape([&] { return whole(low, high); });
  }
  bool fixed_chance(double share) {
    return of_shape([&] { return chance(share); });
  }

  Term& term() { return f_.terms.back(); }
  void add(const std::vector<double>& base, double power) { term().factors.push_back({base, power}); }

  // Half are half-integers up to 3.5 in size, a quarter -1, -2 or -3, and a quarter any reals up to 3.
  double exponent(double above = -4) {
    for (;;) {
      const double power = fixed_chance(0.5)   ? fixed_whole(-4, 3) + 0.5
                           : fixed_chance(0.5) ? fixed_whole(-3, -1)
                                               : fixed_uniform(-3, 3);
      if (power > above) return power;
    }
  }

  std::vector<double> line_through(double root, bool is_above) {
    const double slope = grid(0.5, 3) * (is_above ? -1 : 1);
    return {-slope * root, slope};
  }
  std::vector<double> outside_line(double distance, bool is_above) {
    return line_through(is_above ? f_.to + distance : f_.from - distance, is_above);
  }
  std::vector<double> pair() {
    const double re = uniform(f_.from - 2, f_.to + 2);
    const double im = log_uniform(0.2, 3);
    const double lead = uniform(0.5, 3);
    return {lead * (re * re + im * im), -2 * lead * re, lead};
  }

  // The range starts on a root in half the cases, and ends on one in a third.
  void add_lines(int count) {
    if ((starts_on_root_ = fixed_chance(0.5))) add(outside_line(0, false), exponent(-1));
    if ((ends_on_root_ = fixed_chance(1.0 / 3))) add(outside_line(0, true), exponent(-1));
    while (static_cast<int>(term().factors.size()) < count)
      add(outside_line(log_uniform(0.05, 7), chance(0.5)), exponent());
  }

  void add_lines_with_near_root(double nearest, double farthest) {
    add_lines(2);
    const bool is_above = !ends_on_root_ && (starts_on_root_ || chance(0.5));
    add(outside_line(log_uniform(nearest, farthest), is_above), exponent());
  }

  void add_lines_below(int count) {
    f_.to = HUGE_VAL;
    if (fixed_chance(0.5)) add(outside_line(0, false), exponent(-1));
    while (static_cast<int>(term().factors.size()) < count)
      add(outside_line(log_uniform(0.05, 7), false), exponent());
  }

  void draw_to_infinity() {
    for (double growth = 0; growth > -1.2;) {
      term().factors.clear();
      add_lines_below(3);
      growth = term().factors[0].exponent + term().factors[1].exponent + term().factors[2].exponent;
    }
  }

  void draw_beta() {
    f_.from = 0;
    f_.to = 1;
    add({0, 1}, fixed_uniform(5, 80));
    add({1, -1}, fixed_uniform(5, 80));
    add({log_uniform(0.05, 7), 1}, exponent());
  }

  void draw_trinomial(double stride) {
    f_.kind = Integral::Class::trinomial;
    f_.stride = stride;
    const double length = f_.to - f_.from;
    f_.from = fixed_chance(0.5) ? 0 : grid(0.1, 2);
    f_.to = f_.from + length;
    add({0, 1}, f_.from == 0 ? exponent(-1) : exponent());
    const double a = uniform(0.5, 3);
    const double c = uniform(0.5, 3);
    add({a, uniform(-1.5, 3) * std::sqrt(a * c), c}, exponent());
  }

  void draw_dense_power(int degree) {
    std::vector<double> product{grid(0.5, 3)};
    const auto multiply = [&](const std::vector<double>& factor) {
      std::vector<double> next(product.size() + factor.size() - 1);
      for (std::size_t i = 0; i < next.size(); ++i) {
        for (std::size_t k = 0; k < factor.size(); ++k)
          next[i] += i >= k && i - k < product.size() ? product[i - k] * factor[k] : 0;
      }
      product = next;
    };
    // A longer product is rounded, which would move its roots off the limits.
    const bool on_from = fixed_chance(0.5) && degree == 4;
    const bool on_to = fixed_chance(1.0 / 3) && degree == 4;
    const double power = fixed_whole(on_from || on_to ? -1 : -4, 3) + 0.5;
    if (on_from) multiply({-f_.from, 1});
    if (on_to) multiply({f_.to, -1});
    while (std::ssize(product) <= degree) {
      const double re = grid(f_.from - 2, f_.to + 2);
      const double distance =
          degree == 4 ? std::round(log_uniform(0.05, 7) * 512) / 512 : log_uniform(0.05, 7);
      multiply(std::ssize(product) < degree && chance(degree == 4 ? 0.4 : 0.8)
                   ? std::vector{re * re + grid(0.05, 4), -2 * re, 1.0}
               : chance(0.5) ? std::vector{distance - f_.from, 1.0}
                             : std::vector{f_.to + distance, -1.0});
    }
    add(product, power);
    add({0, 1}, fixed_whole(0, 3));
  }

  double inner_point() {
    return f_.inner_root = f_.from + std::round((f_.to - f_.from) * uniform(0.1, 0.9) * 64) / 64;
  }

  void add_inner_root(bool is_real) {
    const double root = inner_point();
    const double power = exponent(-1);
    f_.is_complex = !is_real;
    add(is_real ? std::vector{root * root, -2 * root, 1.0} : line_through(root, chance(0.5)),
        is_real ? power / 2 : power);
  }

  void add_pole() {
    f_.is_principal_value = true;
    add(line_through(inner_point(), false), -1);
  }

  std::mt19937_64 random_;
  std::optional<std::mt19937_64> shape_;
  Integral f_;
  bool is_shape_ = false, starts_on_root_ = false, ends_on_root_ = false;
};

}  // namespace families
