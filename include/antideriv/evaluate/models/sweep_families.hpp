// What a sweep needs of each family: one row on its own, and a batch of rows in double.
#pragma once

#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>

namespace antideriv::detail {

/// A row is a, b, c, d, e, f, from, to.
template <class T>
struct TrilinearFamily {
  static constexpr std::size_t width = 8;

  std::array<Exponent<T>, 3> exponents;
  std::vector<T> cofactor;
  TrilinearModel<Working<T>> model = model_of(integrand({}));

  [[nodiscard]] Trilinear<T> integrand(const std::array<T, width>& row) const {
    const auto line = [&](std::size_t j) { return LinearPower<T>{row[2 * j], row[2 * j + 1], exponents[j]}; };
    if (cofactor.size() == 1 && cofactor[0] == 1) return Trilinear<T>(line(0), line(1), line(2));
    return {line(0), line(1), line(2), cofactor};
  }

  [[nodiscard]] Result<T> single(const std::array<T, width>& row) const {
    return integrand(row).try_integrate(row[6], row[7]);
  }

  /// Carlson's formulas, or the smooth panel.
  [[nodiscard]] bool has_short_way() const {
    return model.plan.may_be_smooth() || model.plan.kind != TrilinearPlan::Kind::series;
  }

  template <bool WithSeries, class V>
  Quick<V> quick(const std::array<V, width>& row, Method& method) const {
    if (!model.plan.is_quick) return {V(0.0), V(no_estimate)};
    const std::array offsets{row[0], row[2], row[4]};
    const std::array slopes{row[1], row[3], row[5]};
    if constexpr (!WithSeries) {
      if (model.plan.may_be_smooth())
        return smooth_batch(model.plan, offsets, slopes, row[6], row[7], epsilon<T>());
    }
    return QuickTrilinear<V>(model.plan, offsets, slopes, row[6], row[7], epsilon<T>())
        .template integrate<WithSeries>(model.cofactor, Route::automatic, method);
  }
};

/// A row is a, b, c, from, to.
template <class T>
struct TrinomialFamily {
  static constexpr std::size_t width = 5;

  Exponent<T> m, q, n, p;
  bool is_quadratic = snap_to_whole(held(n) - held(q)) == 1;

  [[nodiscard]] Result<T> single(const std::array<T, width>& row) const {
    return Trinomial<T>({m, row[0], q, row[1], n, row[2], p}).try_integrate(row[3], row[4]);
  }

  template <bool WithSeries, class V>
  Quick<V> quick(const std::array<V, width>& row, Method& /*method*/) const {
    if (!is_quadratic) return {V(0.0), V(no_estimate)};
    return quick_trinomial<V>({held(m), held(q), held(p)}, {row[0], row[1], row[2]}, row[3], row[4]);
  }
};

}  // namespace antideriv::detail
