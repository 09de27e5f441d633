#include "text/read/fold.hpp"

namespace antideriv::detail {
namespace {

// The root of a base c (x - root)^k or a product of such; they must agree with `line`.
bool has_single_root(const WrittenPower& factor, std::optional<NeedsHalfLine>& line) {
  if (factor.base.empty()) {
    return std::all_of(factor.group.begin(), factor.group.end(),
                       [&](const WrittenPower& inner) { return has_single_root(inner, line); });
  }
  const auto& [low, low_coefficient] = *factor.base.begin();
  const auto& [high, high_coefficient] = *factor.base.rbegin();
  if (high.is_zero() && low.is_zero()) return true;
  if (factor.base.size() > 1 && !(factor.base.size() == 2 && low.is_zero() && high == 1)) return false;
  const Exact own = factor.base.size() == 1 ? Exact(0) : -low_coefficient / high_coefficient;
  if (!line) line = {own, high == 1 ? high_coefficient : 1};
  return line->root == own;
}

// For u >= 0, c u^k as the value of a power of a monomial; nothing if it is complex.
std::optional<Sparse> monomial(const WrittenPower& factor) {
  Sparse base = factor.base.empty() ? Sparse{{0, 1}} : factor.base;
  for (const WrittenPower& inner : factor.group) {
    const auto value = monomial(inner);
    if (!value) return std::nullopt;
    base = base * *value;
  }
  const auto& [degree, coefficient] = *base.begin();
  if (base.size() > 1) return std::nullopt;
  if (coefficient.has_symbols()) {
    // |c|^e is (c^2)^(e/2), and the odd branch has c / |c| beside it.
    const Exact odd = factor.branch == Branch::odd ? 1 : 0;
    return Sparse{
        {degree * factor.exponent,
         factor.branch == Branch::principal
             ? power(coefficient, factor.exponent)
             : power(coefficient, odd) * power(coefficient * coefficient, (factor.exponent - odd) / 2)}};
  }
  int sign = coefficient.sign();
  const Exact size = power(coefficient * sign, factor.exponent);
  if (sign < 0 && factor.branch == Branch::principal && !factor.exponent.is_whole()) return std::nullopt;
  if (factor.branch == Branch::even ||
      (factor.branch == Branch::principal && factor.exponent.is_whole() && (factor.exponent / 2).is_whole()))
    sign = 1;
  return Sparse{{degree * factor.exponent, size * sign}};
}

bool is_plain(const WrittenPower& factor) {
  return factor.group.empty() && factor.branch == Branch::principal && factor.exponent.is_whole() &&
         factor.logarithms == 0;
}

bool can_fold(const WrittenSum& sum, bool forced, const Expansion& how) {
  std::optional<NeedsHalfLine> line;
  bool has_fractional_power = false;
  for (const WrittenTerm& term : sum) {
    if (term.wave.varies() || has_logarithm(term)) return false;
    for (const WrittenPower& factor : term.powers) {
      if (is_plain(factor)) {
        if (!forced && factor.base.size() > 1 && (factor.exponent < 0 || factor.exponent > max_folded_power))
          return false;
      } else if (how.is_half_line
                     ? !monomial(factor)
                     : !(forced || factor.exponent.is_rational()) || !has_single_root(factor, line)) {
        return false;
      } else {
        has_fractional_power = true;
      }
    }
  }
  if (!has_fractional_power || how.is_half_line) return true;
  if (line && (forced || !(how.distributes || how.has_parameters))) throw NeedsHalfLine(*line);
  return false;
}

Quotient quotient_of(const WrittenTerm& term) {
  Quotient result{
      {{0, term.wave.offset.is_zero() ? term.coefficient : term.coefficient * exp(term.wave.offset)}}, {}};
  for (const WrittenPower& factor : term.powers) {
    if (const auto single = factor.base.size() > 1 ? std::nullopt : monomial(factor)) {
      result.top = result.top * *single;
      continue;
    }
    const auto count = factor.exponent.small_whole();
    if (!count) throw Error(Status::limit, "a sum is too large to multiply out");
    if (*count < 0) {
      result.power_of(factor.base) -= *count;
    } else {
      result.top = result.top * whole_power(factor.base, *count);
    }
  }
  return result;
}

}  // namespace

bool has_logarithm(const WrittenTerm& term) {
  return std::any_of(term.powers.begin(), term.powers.end(),
                     [](const WrittenPower& factor) { return factor.logarithms > 0; });
}

std::optional<Quotient> folded(const WrittenSum& sum, bool forced, const Expansion& how) {
  if (!can_fold(sum, forced, how)) return std::nullopt;
  std::vector<Quotient> terms;
  Quotient total;
  for (const WrittenTerm& term : sum) {
    terms.push_back(quotient_of(term));
    for (const auto& [base, count] : terms.back().bottom)
      total.power_of(base) = std::max(total.power_of(base), count);
  }
  for (Quotient& term : terms) {
    for (const auto& [base, count] : total.bottom)
      term.top = term.top * whole_power(base, count - term.power_of(base));
    add_to(total.top, term.top);
  }
  return total;
}

}  // namespace antideriv::detail
