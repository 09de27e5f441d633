#include "reduce/algebraic_part.hpp"

#include "exact/coprime.hpp"
#include "formula/expression_of.hpp"

namespace antideriv::detail {
namespace {

// Chosen limits on the cost. A form with fewer leaves is left alone.
constexpr std::size_t least_reworked_leaves = 12;
constexpr int max_reworked_degree = 400;

// The digits of the polynomial in powers of the base, times base^(exponent + k).
std::vector<Formula> in_powers_of(ExactPolynomial polynomial, const ExactPolynomial& base, Exact exponent,
                                  const Substitution& substitution) {
  std::vector<Formula> terms;
  for (; !polynomial.is_zero(); exponent += 1) {
    auto [quotient, digit] = divide(polynomial, base);
    if (!digit.is_zero()) terms.push_back(substitution.power(digit) * substitution.power(base, exponent));
    polynomial = std::move(quotient);
  }
  return terms;
}

class AlgebraicForms {
 public:
  AlgebraicForms(const ExactPolynomial& integrand, const Substitution& substitution)
      : substitution_(substitution) {
    if (integrand.degree() < 1) return;
    for (const ExactPolynomial& factor : factors_of(integrand)) {
      ExactPolynomial rest = integrand;
      if (remove_factor(rest, factor, 2) > 1 || factor.degree() <= 2)
        bases_.push_back(substitution.positive(factor));
    }
  }

  void add_base(const ExactPolynomial& base) {
    const auto is_same = [&](const ExactPolynomial& known) {
      return known * base.lead() == base * known.lead();
    };
    std::erase_if(bases_, is_same);
    if (base.degree() == 1) bases_.push_back(base);
  }

  void of_radicals(const Product<Exact>& product, Shortest& best) const {
    for (std::size_t j = 0; j < product.factors.size(); ++j) {
      const auto& [base, exponent, raises] = product.factors[j];
      if (base.degree() > 1 && product.factors.size() > 1) continue;
      Product<Exact> others{{1}, product.factors, 0};
      others.factors.erase(others.factors.begin() + static_cast<std::ptrdiff_t>(j));
      const Formula rest = substitution_.product(others, 1);
      best.offer(rest * substitution_.power(base, exponent + 1) *
                 Formula::sum(in_powers_of(product.numerator, base, 0, substitution_)));
      best.offer(rest * Formula::sum(in_powers_of(product.numerator, base, exponent + 1, substitution_)));
    }
  }

  // top / prod poles^-exponent
  void of_quotient(const ExactPolynomial& top, const std::vector<Factor<Exact>>& poles,
                   Shortest& best) const {
    ExactPolynomial bottom{1};
    for (const Factor<Exact>& pole : poles) bottom = bottom * whole_power(pole.base, -pole.exponent.to_int());
    // With the constant that makes it vanish at a root of its derivative, it has that root as a multiple
    // factor.
    for (const ExactPolynomial& base : bases_) {
      const ExactPolynomial above = top % base, below = bottom % base;
      if (below.is_zero() || above.degree() != below.degree()) continue;
      const Exact constant = above.lead() / below.lead();
      if (above == below * constant) best.offer(substitution_.product({top - bottom * constant, poles, 0}));
    }
    const auto [whole, proper] = divide(top, bottom);
    Shortest polynomial(substitution_.power(whole.without(0)));
    for (const ExactPolynomial& base : bases_) {
      if (base.degree() == 1 && whole.degree() > 0)
        polynomial.offer(Formula::sum(in_powers_of(whole / base, base, 1, substitution_)));
    }
    std::vector<Formula> terms{polynomial.formula()};
    for (const Factor<Exact>& pole : poles) {
      // The digits come one by one, since an inverse modulo a high power is slow.
      const int order = -pole.exponent.to_int();
      const ExactPolynomial others = bottom / whole_power(pole.base, order);
      const ExactPolynomial inverse = inverse_modulo(others, pole.base);
      ExactPolynomial rest = proper;
      for (int k = order; k > 0; --k) {
        const ExactPolynomial digit = rest % pole.base * inverse % pole.base;
        terms.push_back(substitution_.power(digit) * substitution_.power(pole.base, -k));
        rest = (rest - digit * others) / pole.base;
      }
    }
    best.offer(Formula::sum(terms));
    if (whole.degree() > 0 && !poles.empty())
      best.offer(polynomial.formula() + substitution_.product({proper, poles, 0}));
  }

 private:
  const Substitution& substitution_;
  std::vector<ExactPolynomial> bases_;
};

}  // namespace

Formula algebraic_part(const Product<Exact>& product, const ExactPolynomial& integrand,
                       const Substitution& substitution) {
  if (product.numerator.is_zero()) return 0;
  Shortest best(substitution.product(product, 1));
  if (best.leaves() < least_reworked_leaves || product.numerator.degree() > max_reworked_degree)
    return best.formula();
  const auto is_pole = [](const Factor<Exact>& factor) {
    return factor.exponent.is_whole() && factor.exponent < 0;
  };
  if (!std::all_of(product.factors.begin(), product.factors.end(), is_pole)) {
    if (product.numerator.degree() > 0) AlgebraicForms({}, substitution).of_radicals(product, best);
    return best.formula();
  }
  AlgebraicForms forms(integrand, substitution);
  std::vector<Factor<Exact>> poles;
  for (const Factor<Exact>& factor : product.factors) {
    forms.add_base(factor.base);
    if (factor.exponent < -1) poles.push_back({factor.base, factor.exponent + 1});
  }
  forms.of_quotient(product.numerator, poles, best);
  return best.formula();
}

}  // namespace antideriv::detail
