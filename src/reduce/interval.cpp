#include "reduce/interval.hpp"

#include <antideriv/integrand/variable.hpp>

#include "exact/places.hpp"
#include "exact/real_factors.hpp"

namespace antideriv::detail {
namespace {

constexpr int max_spread_degree = 32;
constexpr slong max_separating_bits = 32'768;

bool are_same(const ExactPart& a, const ExactPart& b) {
  const Exact turns = a.half_turns - b.half_turns;
  const auto same_factor = [](const Factor<Exact>& x, const Factor<Exact>& y) {
    return x.exponent == y.exponent && (x.exponent.is_zero() || x.base == y.base);
  };
  for (const ExactLogarithm& logarithm : a.logarithms) {
    for (std::size_t j = 0; j < a.factors.size(); ++j) {
      if (!logarithm.counts[j].is_zero() && !(a.factors[j].base == b.factors[j].base)) return false;
    }
  }
  return turns.is_whole() && a.numerator == b.numerator * power(Exact(-1), turns) &&
         a.sine_numerator == b.sine_numerator * power(Exact(-1), turns) &&
         std::equal(a.factors.begin(), a.factors.end(), b.factors.begin(), same_factor);
}

Extended x_of(const ExactForm& form, const Place& place) {
  const auto& variable = form.sum().variable;
  if (place.infinite != 0) return {0, place.infinite * form.side() * variable.slope.sign()};
  const auto y = place.exact ? place.exact
                 : place.on  ? real_root(form.bases()[place.on->base], place.on->root)
                             : std::nullopt;
  if (!y)
    throw Error(Status::unsupported,
                "an end of the interval is a root of an irrational polynomial above degree two");
  return {((form.is_whole_line() ? *y : power(*y, 1 / variable.power)) * form.side() - variable.offset) /
          variable.slope};
}

Interval interval_in(const Segment& segment, const Extended& x, slong bits) {
  const ExactSum sum = in_lowest_power(segment.sum);
  const ExactForm form(sum, sides_of(sum, x, {0, 1})[0]);
  std::vector<std::vector<ComplexBall>> roots;
  for (const ExactPolynomial& base : form.bases()) roots.push_back(roots_of(base, bits));
  const Extended bottom{0, form.is_whole_line() && !segment.is_half_line ? -1 : 0};
  const std::vector<Place> places = places_between(form.bases(), roots, bottom, {0, 1}, bits);

  std::size_t low = 0;
  if (const Extended y = form.y_at(x); bottom < y) {
    const std::vector<Place> below = places_between(form.bases(), roots, bottom, y, bits);
    low = below.size() - (below.back().on && form.side() * sum.variable.slope.sign() > 0 ? 1 : 2);
  }
  const auto parts_above = [&](std::size_t i) {
    return form.parts_at(point_between(places[i], places[i + 1]));
  };
  const std::vector<ExactPart> parts = parts_above(low);
  const auto continues = [&](std::size_t i) {
    const std::vector<ExactPart> next = parts_above(i);
    return std::equal(parts.begin(), parts.end(), next.begin(), next.end(), are_same);
  };
  std::size_t high = low + 1;
  while (high + 1 < places.size() && continues(high)) ++high;
  while (low > 0 && continues(low - 1)) --low;
  const Extended first = x_of(form, places[low]);
  const Extended second = x_of(form, places[high]);
  return {sum, form.side(), std::min(first, second), std::max(first, second), parts, x};
}

}  // namespace

bool Interval::is_real() const {
  return std::all_of(parts.begin(), parts.end(), [](const ExactPart& part) {
    const auto is_real = [](const ExactLogarithm& logarithm) { return logarithm.half_turns.is_zero(); };
    return part.half_turns.is_whole() && std::all_of(part.logarithms.begin(), part.logarithms.end(), is_real);
  });
}

Interval interval_at(const WrittenIntegrand& integrand, const Extended& x) {
  const Segment segment = integrand.over(x, x).segments[0];
  for (slong bits = 128; bits <= max_separating_bits; bits *= 4) {
    try {
      return interval_in(segment, x, bits);
    } catch (const NeedsPrecision&) {
      continue;
    }
  }
  throw Error(Status::limit, "the roots cannot be told apart");
}

Interval first_real_interval(const WrittenIntegrand& integrand) {
  std::optional<Interval> chosen;
  std::optional<Error> refusal;
  // A side on which a fractional power inside a sum is complex has no normal form.
  for (const int start : {0, -1, 1}) {
    try {
      for (Extended x{start == 1 ? power(Exact(10), 30) : 0, start == 1 ? 0 : start};
           x.infinite <= 0 && (start >= 0 || x < Extended{});) {
        Interval interval = interval_at(integrand, x);
        if (interval.is_real() && start >= 0) return interval;
        if (!chosen || interval.is_real()) chosen = interval;
        x = interval.to;
      }
    } catch (const Error& error) {
      if (error.status() != Status::unsupported) throw;
      refusal = error;
    }
    if (chosen && start < 0) break;
  }
  if (!chosen) throw Error(refusal.value_or(Error(Status::unsupported, "no interval has a closed form")));
  return *chosen;
}

ExactSum in_lowest_power(const ExactSum& sum) {
  const Exact& power = sum.variable.power;
  if (!power.is_rational() || power.numerator() > max_spread_degree) return sum;
  const int stride = power.numerator().to_int();
  for (const ExactTerm& term : sum.terms) {
    for (const auto& node : term.nodes) {
      if ((static_cast<int>(node.coefficients.size()) - 1) * stride > max_spread_degree) return sum;
    }
  }
  return spread(sum, static_cast<std::size_t>(stride), power.is_whole() ? -1 : 0);
}

}  // namespace antideriv::detail
