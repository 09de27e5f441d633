#include "definite/asymptotic_series.hpp"

namespace antideriv::detail {
namespace {

// Limits on the cost.
constexpr std::size_t max_series_terms = 24;
constexpr int max_composed_power = 16;
// Exponents are compared in double, and distinct ones lie much farther apart.
constexpr double exponent_slack = 1e-9;

}  // namespace

AsymptoticSeries AsymptoticAlgebra::monomial(const Formula& coefficient, const Exact& exponent,
                                             int logarithms) const {
  if (coefficient.is_zero()) return {};
  return {{{coefficient, exponent, logarithms, point_.rough(exponent)}}};
}

AsymptoticSeries AsymptoticAlgebra::normalised(Series series) const {
  std::vector<Series::Term>& terms = series.terms;
  for (Series::Term& term : std::exchange(terms, {})) {
    if (term.size > series.order - exponent_slack) continue;
    const auto same = std::find_if(terms.begin(), terms.end(), [&](const Series::Term& known) {
      return known.logarithms == term.logarithms && known.exponent == term.exponent;
    });
    if (same == terms.end()) {
      terms.push_back(std::move(term));
    } else {
      same->coefficient = same->coefficient + term.coefficient;
    }
  }
  std::erase_if(terms, [&](const Series::Term& term) { return point_.vanishes(term.coefficient); });
  std::sort(terms.begin(), terms.end(), [](const Series::Term& a, const Series::Term& b) {
    return a.exponent == b.exponent ? a.logarithms > b.logarithms : a.size < b.size;
  });
  while (!terms.empty() && (terms.size() > max_series_terms || terms.back().size > series.lead() + reach_ ||
                            terms.back().size > series.order - exponent_slack)) {
    series.order = std::min(series.order, terms.back().size);
    terms.pop_back();
  }
  return series;
}

AsymptoticSeries AsymptoticAlgebra::sum(Series a, const Series& b) const {
  a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
  a.order = std::min(a.order, b.order);
  return normalised(std::move(a));
}

AsymptoticSeries AsymptoticAlgebra::product(const Series& a, const Series& b) const {
  Series result{{}, std::min(a.lead() + b.order, b.lead() + a.order)};
  for (const Series::Term& p : a.terms) {
    for (const Series::Term& q : b.terms) {
      if (const double size = p.size + q.size; size > a.lead() + b.lead() + reach_) {
        result.order = std::min(result.order, size);
      } else {
        result.terms.push_back(
            {p.coefficient * q.coefficient, p.exponent + q.exponent, p.logarithms + q.logarithms, size});
      }
    }
  }
  return normalised(std::move(result));
}

AsymptoticSeries AsymptoticAlgebra::composed(const std::function<Formula(int)>& coefficient,
                                             const Series& small) const {
  if (!(small.lead() > exponent_slack)) throw SeriesTooShort();
  Series result = monomial(coefficient(0)), raised = small;
  for (int k = 1; k <= max_composed_power && raised.lead() <= small.lead() + reach_ && !raised.terms.empty();
       ++k) {
    result = sum(result, product(monomial(coefficient(k)), raised));
    raised = product(raised, small);
  }
  return sum(result, {{}, raised.lead()});
}

// The series over its leading term, less 1.
AsymptoticSeries AsymptoticAlgebra::relative_rest(const Series& series) const {
  if (series.terms.empty() || series.terms[0].logarithms > 0) throw SeriesTooShort();
  return product({{series.terms.begin() + 1, series.terms.end()}, series.order},
                 monomial(1 / series.terms[0].coefficient, -series.terms[0].exponent));
}

AsymptoticSeries AsymptoticAlgebra::power(const Series& base, const Exact& exponent) const {
  if (exponent == 1) return base;
  if (base.terms.empty() && point_.rough(exponent) > 0) return {{}, base.order * point_.rough(exponent)};
  if (exponent.is_whole() && exponent > 0 && base.terms[0].logarithms > 0)
    return product(base, power(base, exponent - 1));
  const auto binomial = [&](int k) {
    Exact value = 1;
    for (int j = 0; j < k; ++j) value *= (exponent - j) / (j + 1);
    return value;
  };
  const Series rest = composed(binomial, relative_rest(base));
  const Series::Term& first = base.terms[0];
  return product(monomial(point_.power(first.coefficient, exponent), first.exponent * exponent), rest);
}

AsymptoticSeries AsymptoticAlgebra::logarithm(const Series& argument) const {
  const Series rest =
      composed([](int k) { return k == 0 ? 0 : Exact(k % 2 == 0 ? -1 : 1) / k; }, relative_rest(argument));
  const Series::Term& first = argument.terms[0];
  return sum(sum(monomial(first.exponent, 0, 1), monomial(point_.logarithm(first.coefficient))), rest);
}

}  // namespace antideriv::detail
