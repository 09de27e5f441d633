// A cell's polynomial from the integrand at the kernel's nodes. With dF/dd = d^(order - 1) g, it solves
// order P + (1 + t) P' = g in Chebyshev's basis.
#pragma once

#include <antideriv/evaluate/prepared/cell.hpp>
#include <antideriv/kernel/nodes.hpp>
#include <antideriv/kernel/phase.hpp>
#include <antideriv/kernel/reader.hpp>
#include <numbers>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The last four coefficients only measure the error.
constexpr std::size_t cell_nodes = cell_terms + 4;

using CellNumbers = std::array<double, cell_nodes>;

struct alignas(64) ChebyshevTables {
  CellNumbers d, complements;  ///< The nodes, and one less each.
  std::array<CellNumbers, cell_nodes> of_value,
      of_term;  ///< A value's share in each coefficient; T_k in monomials.

  [[ANTIDERIV_COLD, ANTIDERIV_NOINLINE]] ChebyshevTables() : of_term{} {
    of_term[0][0] = of_term[1][1] = 1;
    for (std::size_t i = 0; i < cell_nodes; ++i) {
      const long double angle = std::numbers::pi_v<long double> * (2 * i + 1) / (2 * cell_nodes);
      d[i] = static_cast<double>(std::cos(angle / 2) * std::cos(angle / 2));
      complements[i] = static_cast<double>(std::sin(angle / 2) * std::sin(angle / 2));
      for (std::size_t k = 0; k < cell_nodes; ++k) {
        // The angle is reduced while it is a whole multiple.
        const std::size_t multiple = k * (2 * i + 1) % (4 * cell_nodes);
        of_value[i][k] =
            static_cast<double>(std::cos(angle / (2 * i + 1) * multiple) * (k == 0 ? 1 : 2) / cell_nodes);
        if (i >= 2) of_term[i][k] = (k == 0 ? 0 : 2 * of_term[i - 1][k - 1]) - of_term[i - 2][k];
      }
    }
  }

  /// sum items[i] rows[i], for the first `count` items.
  [[ANTIDERIV_ALWAYS_INLINE]] static CellNumbers combine(const CellNumbers& items,
                                                         const std::array<CellNumbers, cell_nodes>& rows,
                                                         std::size_t count) {
    std::array<Batch, cell_nodes / batch_width> sums;
    unrolled<cell_nodes / batch_width>([&](auto k) ANTIDERIV_INLINE_LAMBDA { sums[k] = Batch(0.0); });
    // The small terms come first.
    ANTIDERIV_UNROLL(4)
    for (std::size_t n = 1; n <= count; ++n) {
      const std::size_t i = count - n;
      unrolled<cell_nodes / batch_width>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        sums[k] = mul_add(Batch(items[i]), load_lanes<Batch>(&rows[i][k * batch_width]), sums[k]);
      });
    }
    return std::bit_cast<CellNumbers>(sums);
  }
};

/// Adds one term's values at x = near v + far u, and returns their largest error in eps; NaN if the kernel
/// declines.
template <class Term>
[[ANTIDERIV_ALWAYS_INLINE]] inline double add_term_values(Term& term, const KernelPoint<double>& near,
                                                          const KernelPoint<double>& far,
                                                          const GaussRule& nodes, CellNumbers& values) {
  const double turns = half_turns_between(term, near, far);
  if (!has_moderate_lines(term, near, far) || has_root_between(term, near, far) || floor(turns) != turns ||
      (term.has_wave && far.w == 0))
    return no_estimate;
  const KernelPanel<double> panel(near, far);
  CellNumbers own;
  NodeSum sum(term, panel);

  const RuleSum<double> total = sum.sum(PanelRule<double>(nodes), cell_nodes, true);
  for (std::size_t i = 0; i < cell_nodes; i += batch_width)
    store_lanes(sum.nodes.all()[i / batch_width].value, &own[i]);
  double largest = 0;
  for (std::size_t i = 0; i < cell_nodes; ++i) {
    own[i] *= turns == 0 ? term.coefficient : -term.coefficient;
    values[i] += own[i];
    largest = max(largest, abs(own[i]));
  }
  return largest * total.error / total.size;
}

template <int>
[[ANTIDERIV_FLATTEN]] CellFit fit_cell(const FloatSum<double>& sum, const Resolution<double>& resolution,
                                       const CellShape<double>& shape, bool is_singular, double other) {
  static const ChebyshevTables tables;
  const bool is_tail = shape.is_tail != 0;
  CellNumbers v = tables.complements;
  CellNumbers u = tables.d;
  CellNumbers weights;
  for (std::size_t i = 0; i < cell_nodes; i += batch_width) {
    const auto d = load_lanes<Batch>(&tables.d[i]);
    PowerProduct<Batch> power;
    const Twofold<double> exponent = Twofold<double>::sum(is_tail ? -1 : 1, -shape.order) - shape.order_low;
    if (exponent.hi != 0) power.multiply(d, exponent.hi, exponent.lo);
    store_lanes((exponent.hi == 0 ? Batch(1.0) : power.value()) * Batch(is_tail ? -other : 1 / shape.scale),
                &weights[i]);
    if (!is_tail) continue;
    store_lanes(load_lanes<Batch>(&v[i]) * Batch(abs(other)) / d, &u[i]);
    store_lanes(Batch(1.0), &v[i]);
  }

  CellFit fit;
  CellNumbers g{};
  for (const FloatTerm<double>& written : sum.terms) {
    KernelTerm<double> term;
    KernelPoint<double> near;
    KernelPoint<double> far;
    const bool is_placed =
        read_term(written, sum.variable, min(shape.origin, other) < 0 ? Side::whole_line : Side::positive,
                  resolution, term) &&
        near.place(term, is_tail ? other : shape.origin, shape.origin_low,
                   is_singular ? abs(shape.origin) * 0x1p-60 : 0) &&
        far.place(term, is_tail ? other * HUGE_VAL : other, 0, 0);
    fit.noise += is_placed
                     ? add_term_values(term, near, far, {v.data(), u.data(), weights.data()}, g) * 0x1p-52
                     : no_estimate;
  }
  Batch lowest(HUGE_VAL);
  Batch highest(-HUGE_VAL);
  for (std::size_t i = 0; i < cell_nodes; i += batch_width) {
    lowest = min(lowest, load_lanes<Batch>(&g[i]));
    highest = max(highest, load_lanes<Batch>(&g[i]));
  }
  const double least = Across<double>::least(lowest);
  const double greatest = Across<double>::most(highest);
  fit.rises = greatest > fit.noise;
  fit.falls = least < -fit.noise;
  fit.least = max(max(least, -greatest), 0) / shape.order;
  fit.noise = fit.noise / shape.order + max(greatest, -least) * shape.order * 0x1p-53;

  // Without the first value the coefficients are rounded at their own size.
  const double first = g[0];
  for (double& value : g) value -= first;
  CellNumbers p = ChebyshevTables::combine(g, tables.of_value, cell_nodes);
  p[0] += first;
  // (1 + t) T_k' = k (T_k + 2 T_(k-1) + ... + 2 T_1 + T_0)
  double higher = 0;
  for (int k = cell_nodes - 1; k > 0; --k) {
    double& c = p[static_cast<std::size_t>(k)];
    const double inverse = 1 / (shape.order + k);
    const double before =
        std::exchange(higher, mul_add(higher, (shape.order - k) * inverse, k * inverse * c));
    c = (c - 2 * before) * inverse;
  }
  p[0] = (p[0] - higher) / shape.order;
  for (std::size_t k = cell_terms; k < cell_nodes; ++k) fit.truncation += abs(p[k]);
  std::copy_n(ChebyshevTables::combine(p, tables.of_term, cell_terms).begin(), cell_terms,
              fit.coefficients.begin());
  return fit;
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
