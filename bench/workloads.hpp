// Each workload holds its coefficients and limits, and gives the integral by antideriv and an efficient
// integrand for the peers: square roots for half powers, and one exponential for all other powers.
#pragma once

#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>
#include <cmath>

#include "peers.hpp"

namespace bench {

using antideriv::Rational;

using Powers = std::array<Rational, 3>;

struct Lines {
  double a, b, c, d, e, f, from, to;

  [[nodiscard, gnu::always_inline]] antideriv::Trilinear<double> with(const Powers& powers) const {
    return antideriv::Trilinear<double>{{a, b, powers[0]}, {c, d, powers[1]}, {e, f, powers[2]}};
  }
};

struct Elementary : Lines {
  static constexpr const char* text = "(2+3x)^2 (1-2x)^(-1/2) (3+5x)^(-3/2)";
  static constexpr EndPowers ends{0, -0.5};
  static constexpr Powers powers{{{2, 1}, {-1, 2}, {-3, 2}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const {
    return (a + b * x) * (a + b * x) / ((e + f * x) * std::sqrt((c + d * x) * (e + f * x)));
  }
  [[nodiscard]] double smooth(double x) const {
    return (a + b * x) * (a + b * x) / ((e + f * x) * std::sqrt(-d * (e + f * x)));
  }
};

struct Gauss : Lines {
  static constexpr const char* text = "(1+2x)^(2/7) (3+x)^(5/7) (2+5x)^3";
  static constexpr EndPowers ends{2.0 / 7, 0};
  static constexpr Powers powers{{{2, 7}, {5, 7}, {3, 1}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const { return times_rest(a + b * x, x); }
  [[nodiscard]] double smooth(double x) const { return times_rest(b, x); }
  [[nodiscard]] double times_rest(double first, double x) const {
    return std::pow(first / (c + d * x), 2.0 / 7) * (c + d * x) * (e + f * x) * (e + f * x) * (e + f * x);
  }
};

struct Elliptic : Lines {
  static constexpr const char* text = "((1+2x)(1-2x)(2+3x))^(-1/2)";
  static constexpr EndPowers ends{-0.5, 0};
  static constexpr Powers powers{{{-1, 2}, {-1, 2}, {-1, 2}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const { return 1 / std::sqrt((a + b * x) * (c + d * x) * (e + f * x)); }
  [[nodiscard]] double smooth(double x) const { return 1 / std::sqrt(b * (c + d * x) * (e + f * x)); }
};

struct Appell : Lines {
  static constexpr const char* text = "(1+2x)^(-1/3) (3+x)^(2/5) (4-x)^(-6/7)";
  static constexpr EndPowers ends{};
  static constexpr Powers powers{{{-1, 3}, {2, 5}, {-6, 7}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const { return std::exp(-1.0 / 3 * std::log(a + b * x) + log_rest(x)); }
  [[nodiscard]] double smooth(double x) const { return std::exp(-1.0 / 3 * std::log(b) + log_rest(x)); }
  [[nodiscard]] double log_rest(double x) const {
    return 0.4 * std::log(c + d * x) - 6.0 / 7 * std::log(e + f * x);
  }
};

struct AppellFromRoot : Appell {
  static constexpr EndPowers ends{-1.0 / 3, 0};
};

struct Ellipsoid : Lines {
  static constexpr const char* text = "(1+x)^(-3/2) (4+x)^(-1/2) (9+x)^(-1/2)";
  static constexpr EndPowers ends{};
  static constexpr Powers powers{{{-3, 2}, {-1, 2}, {-1, 2}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const {
    return 1 / ((a + b * x) * std::sqrt((a + b * x) * (c + d * x) * (e + f * x)));
  }
  [[nodiscard]] double smooth(double x) const { return (*this)(x); }
};

struct Quadratic {
  double a, b, c, from, to;

  /// The powers are m, q, n and p.
  [[nodiscard, gnu::always_inline]] antideriv::Trinomial<double> with(
      const std::array<Rational, 4>& powers) const {
    return antideriv::Trinomial<double>{{powers[0], a, powers[1], b, powers[2], c, powers[3]}};
  }
  [[nodiscard]] double at(double x) const { return a + x * (b + x * c); }
};

struct TrinomialElliptic : Quadratic {
  static constexpr const char* text = "x^2 (2x+3x^2+5x^3)^(-1/2)";
  static constexpr EndPowers ends{1.5, 0};
  static constexpr std::array<Rational, 4> powers{{{2, 1}, {1, 1}, {2, 1}, {-1, 2}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const { return x * std::sqrt(x / at(x)); }
  [[nodiscard]] double smooth(double x) const { return 1 / std::sqrt(at(x)); }
};

struct TrinomialAppell : Quadratic {
  static constexpr const char* text = "x^(1/2) (2x^2+3x^3+5x^4)^(1/3)";
  static constexpr EndPowers ends{7.0 / 6, 0};
  static constexpr std::array<Rational, 4> powers{{{1, 2}, {2, 1}, {3, 1}, {1, 3}}};
  [[nodiscard, gnu::always_inline]] auto integrand() const { return with(powers); }
  double operator()(double x) const { return std::sqrt(x) * std::pow(x * x * at(x), 1.0 / 3); }
  [[nodiscard]] double smooth(double x) const { return std::pow(at(x), 1.0 / 3); }
};

/// Calls visit(name, workload) for the eight workloads of the two families.
template <class Visit>
void for_each_workload(Visit visit) {
  visit("elementary", Elementary{{2, 3, 1, -2, 3, 5, -0.5, 0.5}});
  visit("2F1", Gauss{{1, 2, 3, 1, 2, 5, -0.5, 2}});
  visit("elliptic", Elliptic{{1, 2, 1, -2, 2, 3, -0.5, 0.25}});
  visit("Appell from a root", AppellFromRoot{{{1, 2, 3, 1, 4, -1, -0.5, 3}}});
  visit("Appell, smooth", Appell{{1, 2, 3, 1, 4, -1, 0, 1}});
  visit("trinomial elliptic", TrinomialElliptic{{2, 3, 5, 0, 3}});
  visit("trinomial Appell", TrinomialAppell{{2, 3, 5, 0, 2}});
  visit("ellipsoid", Ellipsoid{{1, 1, 4, 1, 9, 1, 0, HUGE_VAL}});
}

}  // namespace bench
