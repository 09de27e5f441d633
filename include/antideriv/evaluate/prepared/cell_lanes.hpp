// A prepared antiderivative and its inverse in double lanes, each lane in its own cell. NaN leaves a lane to
// the general path.
#pragma once

#include <antideriv/evaluate/prepared/cell.hpp>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/simd/power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The power of d, which is 0 at d <= 0 and NaN for a d that is too small for a logarithm.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V checked_power(const V& d, const PowerProduct<V>& power) {
  return select(d <= V(0.0), V(0.0),
                select(d < V(0x1p-1000), V(std::numeric_limits<double>::quiet_NaN()), power.value()));
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> is_square_root(const V& order, const V& order_low) {
  return order == V(0.5) && order_low == V(0.0);
}

/// d^order for 0 <= d <= 1; NaN where a logarithm needs subnormal numbers.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V unit_power(const V& d, const V& order, const V& order_low) {
  V simple = max(d, V(0.0));
  Mask<V> is_simple = order == V(1.0);
  if (all(is_simple)) return simple;
  if (const Mask<V> is_root = is_square_root(order, order_low); any(is_root)) {
    simple = select(is_root, sqrt(simple), simple);
    is_simple = is_simple || is_root;
    if (all(is_simple)) return simple;
  }
  PowerProduct<V> power;
  power.multiply(d, order, order_low);
  return select(is_simple, simple, checked_power(d, power));
}

/// For each lane, the cell between the two of the rising `edges` that hold its key.
template <class V>
class CellsOfLanes {
 public:
  [[ANTIDERIV_ALWAYS_INLINE]] CellsOfLanes(const Cell<double>* cells, std::span<const double> edges,
                                           const V& key) {
    const std::span<const double> inner = edges.subspan(1, edges.size() - 2);
    if (inner.size() <= max_scanned_edges) {
      V index(0.0);
      for (const double edge : inner) index += select(key >= V(edge), V(1.0), V(0.0));
      const auto indices = lanes_of(index);
      unrolled<count>([&](auto i)
                          ANTIDERIV_INLINE_LAMBDA { cells_[i] = cells + static_cast<int>(indices[i]); });
    } else {
      const auto keys = lanes_of(key);
      for (std::size_t i = 0; i < count; ++i)
        cells_[i] = cells + (std::upper_bound(inner.begin(), inner.end(), keys[i]) - inner.begin());
    }
  }

  [[nodiscard]] const Cell<double>* last() const { return cells_.back(); }

  /// The k-th coefficients.
  [[ANTIDERIV_ALWAYS_INLINE]] V operator[](std::size_t k) const {
    return gathered<V>([&](std::size_t i) ANTIDERIV_INLINE_LAMBDA { return cells_[i]->coefficients[k]; });
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] CellShape<V> shape() const {
    using One = CellShape<double>;
    const auto field = [&](double One::*member) ANTIDERIV_INLINE_LAMBDA {
      return gathered<V>([&](std::size_t i) ANTIDERIV_INLINE_LAMBDA { return cells_[i]->shape.*member; });
    };
    return {field(&One::origin), field(&One::origin_low), field(&One::scale), field(&One::is_tail),
            field(&One::order),  field(&One::order_low),  field(&One::base),  field(&One::tolerance)};
  }

 private:
  static constexpr std::size_t count = LaneTraits<V>::count, max_scanned_edges = 8 * count;

  std::array<const Cell<double>*, count> cells_;
};

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V nan_unless(const Mask<V>& is_good, const V& value) {
  return select(is_good, value, V(std::numeric_limits<double>::quiet_NaN()));
}

/// `power` is d^order.
template <class V, class Coefficients>
[[ANTIDERIV_ALWAYS_INLINE]] inline V value_from(const Coefficients& coefficients, const V& base, const V& d,
                                                const V& power) {
  return mul_add(power, horner<V, Coefficients, cell_terms>(coefficients, d + d - V(1.0)), base);
}

template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V value_by_lane(const CellTable<double>& table,
                                                   const CellsOfLanes<V>& cells, const V& x) {
  const CellShape<V> shape = cells.shape();
  const V d = shape.distance(x);
  return nan_unless(x >= V(table.cuts.front()) && x <= V(table.cuts.back()),
                    value_from(cells, shape.base, d, unit_power(d, shape.order, shape.order_low)));
}

/// The same for up to a block of points in one cell, which fill whole registers. Each step is a short loop,
/// of which many rounds run at once. False if it leaves a NaN.
template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool values_of_run(const Cell<double>& cell,
                                                             std::span<const double> xs, double* out) {
  constexpr std::size_t width = LaneTraits<V>::count;
  const std::size_t count = xs.size() / width;
  const CellShape<double>& one = cell.shape;
  const CellShape<V> shape{V(one.origin), V(one.origin_low), V(one.scale), V(one.is_tail),
                           V(one.order),  V(one.order_low),  V(one.base),  V(one.tolerance)};
  std::array<V, block_size / width> d, powers;
  for (std::size_t i = 0; i < count; ++i) d[i] = shape.distance(load_lanes<V>(&xs[i * width]));
  if (one.order == 1 || is_square_root(one.order, one.order_low) || has_power_tables<V>) {
    for (std::size_t i = 0; i < count; ++i) powers[i] = unit_power(d[i], shape.order, shape.order_low);
  } else {
    const SplitExponent<V> order(one.order, one.order_low);
    std::array<ReducedLogarithm<V>, block_size / width> reduced;
    for (std::size_t i = 0; i < count; ++i) reduced[i] = reduce_logarithm(d[i]);
    for (std::size_t i = 0; i < count; ++i) powers[i] = rest_of_logarithm(reduced[i].s);
    for (std::size_t i = 0; i < count; ++i) {
      PowerProduct<V> product;
      product.multiply({reduced[i].k, powers[i]}, order);
      powers[i] = checked_power(d[i], product);
    }
  }
  Mask<V> is_complete(true);
  for (std::size_t i = 0; i < count; ++i) {
    const V value = value_from(cell.coefficients, shape.base, d[i], powers[i]);
    store_lanes(value, out + i * width);
    is_complete = is_complete && abs(value) >= V(0.0);
  }
  return all(is_complete);
}

/// `levels` are the table's values times `sign`, which makes them rise. Newton's method runs on
/// log(d^order P) against log d, which is nearly a straight line.
template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] V inverse_in_cells(const CellTable<double>& table,
                                                             std::span<const double> levels, double sign,
                                                             const V& y) {
  constexpr int max_steps = 10;
  constexpr double last_step = 0x1p-31, last_residual = 0x1p-20;  // The step's square is below eps.
  const V level = y * V(sign);
  const CellsOfLanes<V> cells(table.cells.data(), levels, level);
  const CellShape<V> shape = cells.shape();
  std::array<V, cell_terms> c;
  V whole(0.0);
  for (std::size_t k = 0; k < cell_terms; ++k) whole += c[k] = cells[k];

  const V rise = y - shape.base;
  const V share = min(rise / whole, V(1.0));
  const Mask<V> is_inside = level >= V(levels.front()) && level <= V(levels.back());
  const Mask<V> is_skipped = !(is_inside && share > V(0.0) && abs(rise) > V(0.0));
  V d = unit_power(share, V(1.0) / shape.order, V(0.0));
  Mask<V> is_done(false);
  for (int step = 0; step < max_steps && !all(is_done || is_skipped); ++step) {
    const V t = d + d - V(1.0);
    V p = c.back();
    V p_slope(0.0);
    ANTIDERIV_UNROLL(20)
    for (std::size_t k = cell_terms - 1; k > 0; --k) {
      p_slope = mul_add(p_slope, t, p);
      p = mul_add(p, t, c[k - 1]);
    }
    const V reached = unit_power(d, shape.order, shape.order_low) * p;
    const V slope = mul_add(d + d, p_slope / p, shape.order);
    // (1 + e) / (1 - e) is exp(2 e) to second order, and likewise (r - 1) / (r + 1) is log(r) / 2.
    const V e = min(max((rise - reached) / ((rise + reached) * slope), V(-0.5)), V(0.5));
    d = min(mul_add(d, (e + e) / (V(1.0) - e), d), V(1.0));
    is_done =
        abs(e) < V(last_step) * min(slope, V(1.0)) && abs(rise - reached) < abs(rise) * V(last_residual);
  }
  const Mask<V> is_at_origin = is_inside && rise == V(0.0);
  const V x = shape.position(select(is_at_origin, V(0.0), d));
  return nan_unless(is_at_origin || (is_done && !is_skipped),
                    min(max(x, V(table.cuts.front())), V(table.cuts.back())));
}

/// False if it stores a NaN.
[[ANTIDERIV_ALWAYS_INLINE]] inline bool store_found(const LongBatch& found, double* out) {
  store_lanes(found, out);
  return all(abs(found) >= LongBatch(0.0));
}

template <int>
[[ANTIDERIV_FLATTEN]] bool values_in_cells(const CellTable<double>& table, std::span<const double> xs,
                                           double* out) {
  using V = LongBatch;
  constexpr std::size_t width = LaneTraits<V>::count;
  if (xs.size() == 1)
    return !isnan(*out = value_by_lane(table, {table.cells.data(), table.cuts, xs[0]}, xs[0]));
  bool is_complete = true;
  // Sorted points mostly share the cell of the last one.
  std::size_t recent = static_cast<std::size_t>(
      CellsOfLanes<double>(table.cells.data(), table.cuts, xs[0]).last() - table.cells.data());
  for (std::size_t first = 0; first < xs.size(); first += width) {
    const auto is_in_recent = [&](const V& x) {
      return all(x >= V(table.cuts[recent]) && x < V(table.cuts[recent + 1]));
    };
    std::size_t end = first;
    while (end + width <= xs.size() && is_in_recent(load_lanes<V>(&xs[end]))) end += width;
    if (end > first) {
      is_complete =
          values_of_run<V>(table.cells[recent], xs.subspan(first, end - first), out + first) && is_complete;
      if ((first = end) == xs.size()) break;
    }
    const V x = load_items<V>(xs.data(), first, xs.size());
    const CellsOfLanes<V> cells(table.cells.data(), table.cuts, x);
    recent = static_cast<std::size_t>(cells.last() - table.cells.data());
    is_complete = store_found(value_by_lane(table, cells, x), out + first) && is_complete;
  }
  return is_complete;
}

template <int>
bool inverses_in_cells(const CellTable<double>& table, std::span<const double> levels,
                       std::span<const double> ys, double* out) {
  const double sign = table.falls ? -1 : 1;
  if (ys.size() == 1) return !isnan(*out = inverse_in_cells(table, levels, sign, ys[0]));
  bool is_complete = true;
  for (std::size_t i = 0; i < ys.size(); i += LaneTraits<LongBatch>::count)
    is_complete =
        store_found(inverse_in_cells(table, levels, sign, load_items<LongBatch>(ys.data(), i, ys.size())),
                    out + i) &&
        is_complete;
  return is_complete;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
