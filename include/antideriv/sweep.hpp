// Many integrals with the same exponents, across SIMD lanes. Each column is one number for all of them, or a
// span, a vector or an Eigen array with one for each; it is not copied.
#pragma once

#include <antideriv/evaluate/sweep.hpp>
#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>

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
      : family_{{m, n, p}, cofactor, model_of(Family::integrand({m, n, p}, cofactor, {}))} {}

  /// Throws Error for the first row that fails.
  void integrate(const Columns& columns, detail::Items<T> values) const { over(columns).values(values); }
  /// Every row's own result, and the status of the first that fails.
  [[nodiscard]] Status try_integrate(const Columns& columns, std::span<Result<T>> results) const noexcept {
    return over(columns).results(results);
  }

 private:
  struct Family {
    static constexpr std::size_t width = 8;

    std::array<Exponent<T>, 3> exponents;
    std::vector<T> cofactor;
    detail::TrilinearModel<detail::Working<T>> model;

    static Trilinear<T> integrand(const std::array<Exponent<T>, 3>& powers, const std::vector<T>& polynomial,
                                  const std::array<T, width>& row) {
      const auto line = [&](std::size_t j) { return LinearPower<T>{row[2 * j], row[2 * j + 1], powers[j]}; };
      if (polynomial.size() == 1 && polynomial[0] == 1) return Trilinear<T>(line(0), line(1), line(2));
      return {line(0), line(1), line(2), polynomial};
    }

    [[nodiscard]] Result<T> single(const std::array<T, width>& row) const {
      return integrand(exponents, cofactor, row).try_integrate(row[6], row[7]);
    }

    [[nodiscard]] bool has_short_way() const {
      return model.plan.may_be_smooth() || model.plan.kind != detail::TrilinearPlan::Kind::series;
    }

    template <bool WithSeries, class V>
    detail::Quick<V> quick(const std::array<V, width>& row, Method& method) const {
      if (!model.plan.is_quick) return {V(0.0), V(detail::no_estimate)};
      const std::array offsets{row[0], row[2], row[4]};
      const std::array slopes{row[1], row[3], row[5]};
      if constexpr (!WithSeries) {
        if (model.plan.may_be_smooth())
          return detail::smooth_batch(model.plan, offsets, slopes, row[6], row[7], detail::epsilon<T>());
      }
      return detail::QuickTrilinear<V>(model.plan, offsets, slopes, row[6], row[7], detail::epsilon<T>())
          .template integrate<WithSeries>(model.cofactor, Route::automatic, method);
    }
  };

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

  explicit TrinomialSweep(const Exponents& exponents) : family_{exponents} {}

  void integrate(const Columns& columns, detail::Items<T> values) const { over(columns).values(values); }
  [[nodiscard]] Status try_integrate(const Columns& columns, std::span<Result<T>> results) const noexcept {
    return over(columns).results(results);
  }

 private:
  struct Family : Exponents {
    static constexpr std::size_t width = 5;

    bool is_quadratic = detail::snap_to_whole(held(this->n) - held(this->q)) == 1;

    [[nodiscard]] Result<T> single(const std::array<T, width>& row) const {
      return Trinomial<T>({this->m, row[0], this->q, row[1], this->n, row[2], this->p})
          .try_integrate(row[3], row[4]);
    }

    template <bool WithSeries, class V>
    detail::Quick<V> quick(const std::array<V, width>& row, Method& /*method*/) const {
      if (!is_quadratic) return {V(0.0), V(detail::no_estimate)};
      return detail::quick_trinomial<V>({held(this->m), held(this->q), held(this->p)},
                                        {row[0], row[1], row[2]}, row[3], row[4]);
    }
  };

  [[nodiscard]] detail::Sweep<T, Family> over(const Columns& c) const {
    return {family_, {&c.a, &c.b, &c.c, &c.from, &c.to}};
  }

  Family family_;
};

}  // namespace antideriv
