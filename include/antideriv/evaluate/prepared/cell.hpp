// One stretch of a prepared antiderivative in double: F(x) = base + d^order P(t). The distance d is taken
// from the end that is singular or nearer the start, so F keeps its relative accuracy right up to that end.
#pragma once

#include <antideriv/number/scalar.hpp>
#include <antideriv/result.hpp>
#include <antideriv/simd/one_lane.hpp>
#include <vector>

namespace antideriv::detail {

constexpr std::size_t cell_terms = 20;

/// V is double for one cell, or a batch for one cell in each lane.
template <class V>
struct CellShape {
  V origin, origin_low;  ///< Twofold. Zero in a tail, where d is a multiple of 1/x.
  V scale;               ///< d = scale (x - origin) runs from 0 to 1, and t = 2 d - 1.
  V is_tail;             ///< 1 or 0
  V order, order_low;
  V base;
  V tolerance;  ///< A point this close to the origin is on it.

  /// NaN where it is not zero, but too small to keep its digits.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V distance(const V& x) const {
    const auto checked = [](const Mask<V>& is_zero, const V& d) ANTIDERIV_INLINE_LAMBDA {
      return select(is_zero, V(0.0),
                    select(abs(d) < V(0x1p-1000), V(std::numeric_limits<double>::quiet_NaN()), d));
    };
    const V offset = (x - origin) - origin_low;
    const V near = checked(abs(offset) <= tolerance, offset * scale);
    return all(is_tail == V(0.0))
               ? near
               : select(is_tail == V(0.0), near, checked(abs(x) == V(HUGE_VAL), scale / x));
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V position(const V& d) const {
    return select(is_tail == V(0.0), origin + (d / scale + origin_low), scale / d);
  }
};

/// One whose base is NaN could not be fitted, and each of its points is integrated on its own.
template <class V>
struct Cell {
  std::array<V, cell_terms> coefficients;
  CellShape<V> shape;
};

/// P on one cell, with its errors.
struct CellFit {
  std::array<double, cell_terms> coefficients{};
  double least = HUGE_VAL;  ///< About the least size that P takes.
  double noise = 0;         ///< From rounding; NaN where there is no fit.
  double truncation = 0;
  bool rises = false, falls = false;  ///< With the distance from the origin.
};

/// The cells in rising order of x, with F at their ends.
template <class R>
struct CellTable {
  std::vector<R> cuts;
  std::vector<R> values;
  std::vector<Cell<double>> cells;  ///< Empty unless R is double.
  R error = 0;                      ///< The estimated error at any point.
  bool is_ascending = true;         ///< The range starts at the first cut.
  bool rises = false;
  bool falls = false;
  Fault fault;
};

}  // namespace antideriv::detail
