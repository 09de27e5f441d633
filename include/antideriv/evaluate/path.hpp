// The general floating path: maps the limits to y, cuts the range at the real roots and sums the pieces.
#pragma once

#include <antideriv/evaluate/join.hpp>
#include <antideriv/evaluate/piece.hpp>
#include <antideriv/normal/limit_on_root.hpp>

namespace antideriv::detail {

template <class R>
Twofold<R> point_inside(const Twofold<R>& from, const Twofold<R>& to) {
  if (isfinite(from.hi) && isfinite(to.hi)) return ldexp(from, -1) + ldexp(to, -1);
  if (isfinite(from.hi)) return from + abs(from) + 1;
  return isfinite(to.hi) ? to - abs(to) - 1 : Twofold<R>(0);
}

template <class R, Features Has>
[[ANTIDERIV_COLD]] void take_finite_parts(const NormalForm<R, Has>& form, const Twofold<R>& from,
                                          const Twofold<R>& to, FinitePart where, PieceSum<R>& piece) {
  if (where == FinitePart::residues_only) piece.integral.re = piece.integral.im = {};
  for (const auto& [y, end] : {std::pair(from, &piece.low), std::pair(to, &piece.high)}) {
    if (where != FinitePart::everywhere && !form.is_moving_root(y)) continue;
    if (where == FinitePart::residues_only) {
      const auto [re, im] = end->residue();
      piece.integral.re.add(re);
      piece.integral.im.add(im);
    }
    end->take_finite_part();
  }
}

/// Adds the pieces between two limits in |u| on one side of u = 0, or in u on the whole line.
template <class R, Features Has>
void add_side(const FloatSum<R>& sum, int side, Limit<R> low, Limit<R> high,
              const PathRequest<R, Has>& request, PieceJoiner<DivergenceSum<R>>& joiner,
              FloatIntegral<R>& total) {
  using Wide = Twofold<R>;
  if constexpr (Has.high_degree) {
    const Wide& exponent = sum.variable.power;
    if (!(exponent == 1) && !(raise_limit(low, exponent) && raise_limit(high, exponent)))
      return total.overflow();
  }
  const NormalForm<R, Has> form(sum, side, request.resolution);
  if (form.fault()) total.fault = form.fault();
  Wide from = snapped(low, form.roots());
  const Wide to = snapped(high, form.roots());
  if (!total.fault && !(from < to))
    total.fault = fault_at(Status::limit, "both limits are within rounding of the root at", form.x_at(to).hi);
  // Equal distances in y are equal distances in x on the whole line and about zero, and else to first order.
  const auto cancel = [&](DivergenceSum<R> below, const DivergenceSum<R>& above, bool is_at_zero) {
    if (!is_at_zero && !form.is_whole_line() && !below.is_only_logarithmic()) return false;
    below.add(above);
    return below.is_balanced();
  };
  while (from < to && !total.fault) {
    Wide next = to;
    for (const Root<R>& root : form.roots()) {
      if (root.is_real() && from < root.re && root.re < next) next = root.re;
    }
    PieceSum<R> piece = integrate_piece(form, from, next, request);
    if constexpr (Has.logarithms) {
      if (request.finite_part != FinitePart::never)
        take_finite_parts(form, from, next, request.finite_part, piece);
    }
    const RealEstimate<R>& im = piece.integral.im;
    if (abs(im.value.hi) > im.error || (sum.terms.size() == 1 && !im.is_empty())) {
      piece.integral.if_real =
          fault_at(Status::domain, "the integrand is complex at", form.x_at(point_inside(from, next)).hi);
    }
    total.add(piece.integral);
    if (!total.fault) total.fault = joiner.lower_end(piece.low, cancel, [&] { return form.x_at(from).hi; });
    if (!total.fault)
      total.fault = joiner.upper_end(piece.high, next == to, [&] { return form.x_at(to).hi; });
    from = next;
  }
}

/// For from < to.
template <class R, Features Has>
FloatIntegral<R> integrate_path(const FloatSum<R>& sum, const R& from, const R& to,
                                const PathRequest<R, Has>& request) {
  Limit<R> low = limit_in_u(from, sum.variable, request.limit_epsilon);
  Limit<R> high = limit_in_u(to, sum.variable, request.limit_epsilon);
  if (sum.variable.slope < 0) std::swap(low, high);
  const bool is_whole_line = sum.variable.power == 1;
  PieceJoiner<DivergenceSum<R>> joiner(request.options.principal_value,
                                       !is_whole_line && low.at.hi < 0 && high.at.hi > 0);
  FloatIntegral<R> total;
  if (isnan(low.at.hi) || isnan(high.at.hi)) {
    total.overflow();
  } else if (is_whole_line) {
    add_side(sum, 1, low, high, request, joiner, total);
  } else if constexpr (Has.high_degree) {
    const Limit<R> inner = high.at.hi < 0 ? Limit<R>{-high.at, high.tolerance} : Limit<R>{};
    if (low.at.hi < 0) add_side(sum, -1, inner, {-low.at, low.tolerance}, request, joiner, total);
    if (high.at.hi > 0) add_side(sum, 1, low.at.hi > 0 ? low : Limit<R>{}, high, request, joiner, total);
  }
  return total;
}

}  // namespace antideriv::detail
