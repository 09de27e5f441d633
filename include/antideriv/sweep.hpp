// Many integrals with the same exponents, across SIMD lanes. Each column is one number for all of them, or a
// span, a vector or an Eigen array with one for each; it is not copied.
#pragma once

#include <antideriv/evaluate/models/sweep.hpp>
#include <antideriv/evaluate/models/sweep_families.hpp>

namespace antideriv {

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

/// x^m (a x^q + b x^n + c x^(2n-q))^p. The lanes serve where n = q + 1.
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
