#pragma once

#include <antideriv/evaluate/cell_fit.hpp>
#include <memory>
#include <span>

namespace antideriv {

/// F(x), the integral from `from` to x, prepared for one range. It is continuous, and F(from) is 0.
/// A point outside the range is a `domain` error.
template <Scalar T>
class Antiderivative {
  using R = detail::Working<T>;

 public:
  Antiderivative() = default;
  /// Made by an integrand's `antiderivative(from, to)`.
  Antiderivative(detail::RangeIntegral<R> integral, detail::CellTable<R> table, bool is_ascending)
      : state_(std::make_shared<const State>(State{std::move(integral), std::move(table), is_ascending})) {}

  T operator()(const T& x) const { return static_cast<T>(value(static_cast<R>(x))); }

  /// out[i] = F(xs[i]), for points in any order.
  void operator()(std::span<const T> xs, std::span<T> out) const {
    if (xs.size() != out.size())
      detail::raise({Status::domain, "the points and the output differ in length"});
    for (std::size_t i = 0; i < xs.size(); ++i) out[i] = (*this)(xs[i]);
  }

 private:
  struct State {
    detail::RangeIntegral<R> integral;
    detail::CellTable<R> table;
    bool is_ascending;
  };

  [[nodiscard]] R value(R x) const {
    if (!state_) detail::raise({Status::domain, "the antiderivative was not prepared"});
    const detail::CellTable<R>& table = state_->table;
    const R inside = std::clamp(x, table.cuts.front(), table.cuts.back());
    const R slack = 2 * detail::unit_in_last_place(x, static_cast<R>(detail::epsilon<T>()));
    if (!(x == inside || (x < inside ? inside - x : x - inside) <= slack)) {
      detail::raise(detail::fault_at(Status::domain, "the antiderivative was not prepared for", x));
    }
    if (table.cuts.size() == 1) return 0;
    const auto i = static_cast<std::size_t>(
        std::upper_bound(table.cuts.begin() + 1, table.cuts.end() - 1, inside) - table.cuts.begin() - 1);
    if constexpr (std::same_as<R, double>) {
      const detail::Cell& cell = table.cells[i];
      const double d = cell.shape.distance(inside);
      const double fitted = cell.shape.base + detail::unit_power(d, cell.shape.order, cell.shape.order_low) *
                                                  detail::horner(cell.coefficients, 2 * d - 1);
      if (cell.is_fitted && !std::isnan(fitted)) return fitted;
    }
    const std::size_t start = state_->is_ascending ? i : i + 1;
    return table.values[start] + detail::value_or_raise(state_->integral(table.cuts[start], inside));
  }

  std::shared_ptr<const State> state_;
};

}  // namespace antideriv
