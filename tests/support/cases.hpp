// Seeded integrals, both as objects of any floating type and as exact text.
#pragma once

#include <antideriv/rational.hpp>
#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace cases {

using antideriv::Rational;

/// The sanitizers run ten times slower, and need the code's paths more than the draws' numbers.
constexpr int draws(int count) {
#ifdef ANTIDERIV_SANITIZED
  return (count + 3) / 4;
#else
  return count;
#endif
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// From low to high, both included; the same on every platform.
  int whole(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<std::uint64_t>(high - low + 1));
  }
  bool one_in(int count) { return whole(1, count) == 1; }
  int sign() { return one_in(2) ? 1 : -1; }
  /// A multiple of 1/8 that is not zero.
  double eighths(int most) { return sign() * whole(1, 8 * most) / 8.0; }
  /// In (low, high), with a denominator of 1, 2, 3, 4 or 7.
  Rational exponent(int low, int high);

 private:
  std::mt19937_64 engine_;
};

/// Exactly, as the parser reads it.
std::string text(double value);
std::string text(Rational value);

struct Line {
  double offset = 1, slope = 0;
  Rational exponent;
};

struct TrilinearCase {
  std::array<Line, 3> lines;
  std::vector<double> cofactor{1};
  double from = 0, to = 1;

  [[nodiscard]] std::string text() const;

  template <template <class> class Trilinear, class T>
  [[nodiscard]] Trilinear<T> as() const {
    const auto& [a, b, c] = lines;
    if (cofactor.size() == 1) {
      return Trilinear<T>{{T(a.offset), T(a.slope), a.exponent},
                          {T(b.offset), T(b.slope), b.exponent},
                          {T(c.offset), T(c.slope), c.exponent}};
    }
    return {{T(a.offset), T(a.slope), a.exponent},
            {T(b.offset), T(b.slope), b.exponent},
            {T(c.offset), T(c.slope), c.exponent},
            std::vector<T>(cofactor.begin(), cofactor.end())};
  }
};

struct TrinomialCase {
  Rational m, q, n, p;
  double a = 1, b = 1, c = 1, offset = 0, slope = 1, from = 0, to = 1;

  [[nodiscard]] std::string text() const;

  template <template <class> class Trinomial, class T>
  [[nodiscard]] Trinomial<T> as() const {
    return Trinomial<T>{{m, T(a), q, T(b), n, T(c), p, T(offset), T(slope)}};
  }
};

/// Roots in any order and of any multiplicity, zero slopes, and limits on roots or at infinity.
/// Some of the integrals are complex and some diverge. Every number is exact in float.
TrilinearCase ordinary_trilinear(Random& random);
TrinomialCase ordinary_trinomial(Random& random);

}  // namespace cases
