// Many integrals with the same exponents, across SIMD lanes. Each column is one number for all of them, or a
// span, a vector or an Eigen array with one for each; it is not copied.
#pragma once

#include <antideriv/evaluate/models/sweep.hpp>
#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>

namespace antideriv {
namespace detail {

/// A row is a, b, c, d, e, f, from, to.
template <class T>
struct TrilinearFamily {
  static constexpr std::size_t width = 8;

  std::array<Exponent<T>, 3> exponents;
  std::vector<T> cofactor;
  FloatSum<Working<T>> pattern = model_of(integrand({1, 1, 1, 1, 1, 1})).sum();

  [[nodiscard]] Trilinear<T> integrand(const std::array<T, width>& row) const {
    const auto line = [&](std::size_t j) { return LinearPower<T>{row[2 * j], row[2 * j + 1], exponents[j]}; };
    if (cofactor.size() == 1 && cofactor[0] == 1) return Trilinear<T>(line(0), line(1), line(2));
    return {line(0), line(1), line(2), cofactor};
  }

  [[nodiscard]] Result<T> single(const std::array<T, width>& row) const {
    return integrand(row).try_integrate(row[6], row[7]);
  }

  [[nodiscard]] bool has_lanes() const { return true; }
  [[nodiscard]] const double* place(std::size_t j) const {
    return &pattern.terms[0].nodes[j / 2].coefficients[j % 2];
  }
};

/// A row is a, b, c, from, to.
template <class T>
struct TrinomialFamily {
  static constexpr std::size_t width = 5;

  Exponent<T> m, q, n, p;
  FloatSum<Working<T>> pattern = model_of(integrand({1, 1, 1})).sum();

  [[nodiscard]] Trinomial<T> integrand(const std::array<T, width>& row) const {
    return Trinomial<T>({m, row[0], q, row[1], n, row[2], p});
  }

  [[nodiscard]] Result<T> single(const std::array<T, width>& row) const {
    return integrand(row).try_integrate(row[3], row[4]);
  }

  /// With n = q the pattern has one coefficient only.
  [[nodiscard]] bool has_lanes() const { return pattern.terms[0].nodes.back().coefficients.size() == 3; }
  [[nodiscard]] const double* place(std::size_t j) const {
    return &pattern.terms[0].nodes.back().coefficients[held(n) < held(q) ? 2 - j : j];
  }
};

}  // namespace detail

/// P(x) (a + b x)^m (c + d x)^n (e + f x)^p
template <Scalar T>
class TrilinearSweep {
  using Column = detail::Column<T>;

 public:
  struct Columns {
    Column a, b, c = 1, d = 0, e = 1, f = 0, from, to;
  };

  /// The cofactor P, in rising order, is the same for all.
  explicit TrilinearSweep(const Exponent<T>& m, const Exponent<T>& n = 0, const Exponent<T>& p = 0,
                          const std::vector<T>& cofactor = {1})
      : family_{{m, n, p}, cofactor} {}

  /// Throws Error for the first row that fails.
  void integrate(const Columns& columns, detail::Items<T> values) const { over(columns).values(values); }
  /// Every row's own result, and the status of the first that fails.
  [[nodiscard]] Status try_integrate(const Columns& columns, std::span<Result<T>> results) const noexcept {
    return over(columns).results(results);
  }

 private:
  using Family = detail::TrilinearFamily<T>;

  [[nodiscard]] detail::Sweep<T, Family> over(const Columns& c) const {
    return {family_, {&c.a, &c.b, &c.c, &c.d, &c.e, &c.f, &c.from, &c.to}};
  }

  Family family_;
};

/// x^m (a x^q + b x^n + c x^(2n-q))^p.
template <Scalar T>
class TrinomialSweep {
  using Column = detail::Column<T>;

 public:
  struct Exponents {
    Exponent<T> m = 0, q = 0, n = 1, p = 1;
  };
  struct Columns {
    Column a, b, c, from, to;
  };

  explicit TrinomialSweep(const Exponents& exponents)
      : family_{exponents.m, exponents.q, exponents.n, exponents.p} {}

  void integrate(const Columns& columns, detail::Items<T> values) const { over(columns).values(values); }
  [[nodiscard]] Status try_integrate(const Columns& columns, std::span<Result<T>> results) const noexcept {
    return over(columns).results(results);
  }

 private:
  using Family = detail::TrinomialFamily<T>;

  [[nodiscard]] detail::Sweep<T, Family> over(const Columns& c) const {
    return {family_, {&c.a, &c.b, &c.c, &c.from, &c.to}};
  }

  Family family_;
};

}  // namespace antideriv
