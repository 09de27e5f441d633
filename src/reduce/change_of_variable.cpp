#include "reduce/change_of_variable.hpp"

#include "exact/coprime.hpp"
#include "exact/rational_function.hpp"
#include "exact/real_factors.hpp"

namespace antideriv::detail {
namespace {

const ExactPolynomial& variable() {
  static const ExactPolynomial v{0, 1};
  return v;
}

void multiply(Product<Exact>& product, const ExactPolynomial& base, const Exact& exponent) {
  if (exponent.is_zero()) return;
  if (base.degree() == 0) {
    product.numerator = product.numerator * power(base[0], exponent);
    return;
  }
  for (Factor<Exact>& factor : product.factors) {
    if (!(factor.base == base)) continue;
    factor.exponent += exponent;
    return;
  }
  product.factors.push_back({base, exponent});
}

bool is_monomial(const ExactPolynomial& base) {
  return base.degree() == 1 && base[0].is_zero();
}

// base^exponent as powers of the given factors, each of which divides it.
void multiply_in_factors(Product<Exact>& product, Factor<Exact> given,
                         const std::vector<ExactPolynomial>& factors) {
  for (const ExactPolynomial& factor : factors)
    multiply(product, factor, given.exponent * remove_factor(given.base, factor));
  multiply(product, given.base, given.exponent);
}

}  // namespace

// The old variable is h(s) / w(s), with w = 1 / bottom.
Product<Exact> after_moebius(const Product<Exact>& product, const ExactPolynomial& top,
                             const ExactPolynomial& bottom) {
  const Exact scale = 1 / (bottom[1] * top[0] - bottom[0] * top[1]);
  const ExactPolynomial h = ExactPolynomial{top[0], -bottom[0]} * scale;
  const ExactPolynomial w = ExactPolynomial{-top[1], bottom[1]} * scale;
  Product<Exact> result{homogeneous(product.numerator, h, w) * (h[1] * w[0] - h[0] * w[1]), {}, 0};
  Exact at_infinity = -2 - product.numerator.degree();
  for (const Factor<Exact>& factor : product.factors) {
    multiply(result, homogeneous(factor.base, h, w), factor.exponent);
    at_infinity += -factor.exponent * factor.base.degree();
  }
  multiply(result, w, at_infinity);
  return result;
}

Product<Exact> after_root(const Product<Exact>& product, int index) {
  Product<Exact> result{in_power(product.numerator, index) * index, {{variable(), index - 1}}, 0};
  for (const Factor<Exact>& factor : product.factors) {
    if (is_monomial(factor.base)) multiply(result, variable(), factor.exponent * index);
    multiply(result,
             is_monomial(factor.base) ? ExactPolynomial{factor.base[1]} : in_power(factor.base, index),
             factor.exponent);
  }
  return result;
}

std::vector<Product<Exact>> after_power(const Product<Exact>& product, int stride) {
  Product<Exact> common{{Exact(1, static_cast<ulong>(stride))}, {}, 0};
  Exact order = 1;
  for (const Factor<Exact>& factor : product.factors) {
    if (is_monomial(factor.base)) order += factor.exponent;
    multiply(common,
             is_monomial(factor.base) ? ExactPolynomial{factor.base[1]} : every_nth(factor.base, stride),
             factor.exponent);
  }
  std::vector<Product<Exact>> classes;
  for (int first = 0; first < stride; ++first) {
    Product<Exact> next = common;
    next.numerator = next.numerator * every_nth(product.numerator, stride, first);
    multiply(next, variable(), (order + first) / stride - 1);
    if (!next.numerator.is_zero()) classes.push_back(std::move(next));
  }
  return classes;
}

Product<Exact> grouped_by_exponent(const Product<Exact>& product, int stride) {
  const auto stays = [&](const ExactPolynomial& base) {
    return is_monomial(base) || (stride > 0 && stride_of(base) % stride == 0);
  };
  Product<Exact> result{product.numerator, {}, product.rate};
  for (const Factor<Exact>& factor : product.factors) {
    const auto same =
        std::find_if(result.factors.begin(), result.factors.end(), [&](const Factor<Exact>& known) {
          return known.exponent == factor.exponent && !stays(known.base) && !stays(factor.base);
        });
    if (same == result.factors.end()) {
      result.factors.push_back(factor);
    } else {
      same->base = same->base * factor.base;
    }
  }
  return result;
}

Product<Exact> with_coprime_bases(const Product<Exact>& product, const Substitution& substitution) {
  // A fractional power of a base with parameters is kept whole, since its factors' signs are unknown.
  std::vector<ExactPolynomial> kept;
  std::vector<ExactPolynomial> given;
  for (const Factor<Exact>& factor : product.factors) {
    if (substitution.is_symbolic() && !factor.exponent.is_whole()) kept.push_back(factor.base);
  }
  for (Factor<Exact> factor : product.factors) {
    for (const ExactPolynomial& base : kept) remove_factor(factor.base, base);
    given.push_back(factor.base);
  }
  for (const ExactPolynomial& base : coprime_bases(given)) kept.push_back(substitution.positive(base));
  Product<Exact> result{product.numerator, {}, product.rate};
  for (const Factor<Exact>& factor : product.factors) multiply_in_factors(result, factor, kept);
  for (Factor<Exact>& factor : result.factors) {
    if (!factor.exponent.is_whole() || factor.exponent < 0)
      factor.exponent += remove_factor(result.numerator, factor.base);
  }
  std::erase_if(result.factors, [](const Factor<Exact>& factor) { return factor.exponent.is_zero(); });
  return result;
}

std::optional<Product<Exact>> with_real_factors(const Product<Exact>& product,
                                                const Substitution& substitution, bool poles, bool branches) {
  Product<Exact> result{product.numerator, {}, product.rate};
  for (const Factor<Exact>& factor : product.factors) {
    auto factors = (factor.exponent.is_whole() ? poles : branches) ? real_factors(factor.base, true)
                                                                   : std::vector{factor.base};
    if (!factors) return std::nullopt;
    for (ExactPolynomial& part : *factors) part = substitution.positive(part);
    multiply_in_factors(result, factor, *factors);
  }
  return result;
}

}  // namespace antideriv::detail
