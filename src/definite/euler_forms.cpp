// The derivations are in docs/closed-forms.md.
#include "definite/euler_forms.hpp"

#include <antideriv/integrand/variable.hpp>

#include "definite/elliptic_forms.hpp"
#include "definite/gamma_forms.hpp"
#include "definite/simplest.hpp"
#include "exact/coprime.hpp"
#include "exact/real_factors.hpp"

namespace antideriv::detail {
namespace {

Formula tuple_of(std::vector<Formula> items) {
  return Formula::call("tuple", std::move(items));
}

Exact take_exponent(Product<Exact>& product, const ExactPolynomial& base) {
  Exact exponent;
  std::erase_if(product.factors, [&](const Factor<Exact>& factor) {
    if (factor.base == base) exponent = factor.exponent;
    return factor.base == base;
  });
  return exponent;
}

class EulerIntegrals {
 public:
  explicit EulerIntegrals(ParameterPoint& point) : point_(point) {}

  std::optional<Formula> of(const ExactPart& part, const Extended& low, const Extended& high) {
    if (!part.logarithms.empty() || part.numerator_degree() > max_euler_terms) return std::nullopt;
    if (low.infinite != 0 && high.infinite != 0) {
      const ExactPolynomial base = part.factors.empty() ? ExactPolynomial{0, 1} : part.factors[0].base;
      const Extended centre{centre_of(base)};
      const auto below = of(part, low, centre), above = of(part, centre, high);
      return below && above ? std::optional(*below + *above) : std::nullopt;
    }
    Formula constant = unit_power(part.half_turns);
    for (const ConstantPower& factor : part.constants)
      constant = constant * point_.power(factor.base, factor.exponent);
    // y = top / bottom takes (0, infinity) to the range.
    const bool is_finite = low.infinite == 0 && high.infinite == 0;
    const ExactPolynomial top = is_finite            ? ExactPolynomial{low.value, high.value}
                                : high.infinite != 0 ? ExactPolynomial{low.value, 1}
                                                     : ExactPolynomial{high.value, -1};
    const ExactPolynomial bottom{1, is_finite ? 1 : 0};
    const auto weight = [&](const ExactPolynomial& numerator) {
      EulerWeight own = moved({constant, 1, {numerator, part.factors, 0}}, top, bottom);
      if (is_finite) own.constant = own.constant * (high.value - low.value);
      return own;
    };
    if (!part.wave.varies()) return on_half_line(weight(part.numerator));
    if (is_finite || (part.wave_degree != 1 && !top[0].is_zero())) return std::nullopt;
    const Wave<Exact>& wave = part.wave;
    const Wave<Exact> in_v{wave.rate * top[1], wave.rate * top[0], wave.frequency * top[1],
                           wave.phase + wave.frequency * top[0]};
    Formula sum;
    for (const bool is_sine : {false, true}) {
      const ExactPolynomial& numerator = is_sine ? part.sine_numerator : part.numerator;
      if (numerator.is_zero()) continue;
      const EulerWeight own = weight(numerator);
      if (!own.rest.factors.empty()) return std::nullopt;
      for (int k = 0; k <= own.rest.numerator.degree(); ++k) {
        if (own.rest.numerator[k].is_zero()) continue;
        sum = sum + own.constant * (own.rest.numerator[k] / part.wave_degree) *
                        laplace_transform((own.p + k) / part.wave_degree, in_v, is_sine);
      }
    }
    return sum;
  }

 private:
  void multiply(EulerWeight& weight, ExactPolynomial base, const Exact& exponent) {
    if (exponent.is_zero()) return;
    weight.p += exponent * remove_factor(base, {0, 1});
    weight.constant = weight.constant * point_.power(base[0], exponent);
    if (base.degree() == 0) return;
    base = base * (1 / base[0]);
    const Exact total = take_exponent(weight.rest, base) + exponent;
    if (!total.is_zero()) weight.rest.factors.push_back({base, total});
  }

  // The weight after v -> top / bottom, without the map's determinant.
  EulerWeight moved(const EulerWeight& given, const ExactPolynomial& top, const ExactPolynomial& bottom) {
    EulerWeight weight{given.constant, 1, {homogeneous(given.rest.numerator, top, bottom), {}, 0}};
    weight.p += remove_factor(weight.rest.numerator, {0, 1});
    Exact growth = given.p + 1 + given.rest.numerator.degree();
    multiply(weight, top, given.p - 1);
    for (const Factor<Exact>& factor : given.rest.factors) {
      multiply(weight, homogeneous(factor.base, top, bottom), factor.exponent);
      growth += factor.exponent * factor.base.degree();
    }
    multiply(weight, bottom, -growth);
    return weight;
  }

  // The integral of v^(p - 1) times the wave from 0 to infinity; DLMF 5.9.1.
  Formula laplace_transform(const Exact& p, const Wave<Exact>& wave, bool is_sine) {
    const Formula scale = gamma_form(p) * (wave.offset.is_zero() ? 1 : Formula::call("exp", {wave.offset}));
    if (!wave.oscillates()) return scale * point_.power(-wave.rate, -p);
    const Exact square = wave.rate * wave.rate + wave.frequency * wave.frequency;
    const auto trigonometric = [&](const Exact& angle) { return is_sine ? sin(angle) : cos(angle); };
    if (p.is_whole() && p > 0 && p <= max_euler_terms) {
      ExactComplex z{cos(wave.phase), sin(wave.phase)};
      for (int k = 0; k < p.to_int(); ++k) z = z / ExactComplex{-wave.rate, -wave.frequency};
      return scale * (is_sine ? z.im : z.re);
    }
    if (wave.rate.is_zero()) {
      return scale * point_.power(square, -p / 2) *
             trigonometric(wave.phase + Exact::pi() * p * point_.sign(wave.frequency) / 2);
    }
    const Formula angle = p * Formula::call("atan", {-wave.frequency / wave.rate}) + wave.phase;
    return scale * raised(square, -p / 2) * Formula::call(is_sine ? "sin" : "cos", {angle});
  }

  Formula on_half_line(EulerWeight weight) {
    int stride = 0;
    for (const Factor<Exact>& factor : weight.rest.factors) stride = std::gcd(stride, stride_of(factor.base));
    if (stride > 1) {
      Formula sum;
      for (int k = 0; k < stride; ++k) {
        EulerWeight own{weight.constant / stride,
                        (weight.p + k) / stride,
                        {every_nth(weight.rest.numerator, stride, k), weight.rest.factors, 0}};
        for (Factor<Exact>& factor : own.rest.factors) factor.base = every_nth(factor.base, stride);
        if (!own.rest.numerator.is_zero()) sum = sum + on_half_line(own);
      }
      return sum;
    }
    for (const Factor<Exact>& factor : std::exchange(weight.rest.factors, {})) {
      if (factor.base.degree() != 2 || point_.sign(discriminant(factor.base)) <= 0) {
        multiply(weight, factor.base, factor.exponent);
        continue;
      }
      for (const ExactComplex& z : small_roots(factor.base.reversed()))
        multiply(weight, {1, -z.re}, factor.exponent);
    }
    std::optional<Formula> best = by_residues(weight);
    std::vector<Exact> slopes;
    for (const Factor<Exact>& factor : weight.rest.factors) {
      if (factor.base.degree() == 1) slopes.push_back(factor.base[1]);
    }
    if (slopes.empty()) slopes.emplace_back(1);
    // v = t / (r (1 - t)) sends the root of 1 + r v to infinity.
    for (const Exact& r : best ? std::vector<Exact>() : slopes) {
      EulerWeight own = moved(weight, {0, 1}, {r, -r});
      own.constant = own.constant * r;
      const Formula next = on_unit_range(own);
      if (!best || is_simpler(next, *best)) best = next;
    }
    for (const EulerWeight& own : {weight, moved(weight, {1}, {0, 1})}) {
      if (const auto next = symmetric_elliptic(own, point_); next && is_simpler(*next, best.value()))
        best = next;
    }
    return best.value();
  }

  // A rational function beside v^(p - 1), by partial fractions. Each is continued analytically in p.
  std::optional<Formula> by_residues(const EulerWeight& weight) {
    ExactPolynomial top = weight.rest.numerator, bottom{1};
    for (const auto& [base, exponent, raises] : weight.rest.factors) {
      if (!exponent.is_whole() || abs(exponent) > 8 || base.degree() > (exponent == -1 ? 2 : 1))
        return std::nullopt;
      ExactPolynomial& home = exponent > 0 ? top : bottom;
      home = home * whole_power(base, std::abs(exponent.to_int()));
    }
    if (weight.p.is_whole()) return std::nullopt;
    Formula sum;
    const Exact& p = weight.p;
    for (const auto& [base, exponent, raises] : weight.rest.factors) {
      if (exponent > 0) continue;
      const ExactPolynomial own = whole_power(base, -exponent.to_int());
      ExactPolynomial share = top * inverse_modulo(bottom / own, own) % own;
      if (base.degree() == 2) {
        sum = sum + share[0] * pole_pair(p, base) - share[1] * pole_pair(p + 1, base);
        continue;
      }
      for (int order = -exponent.to_int(); order > 0; --order, share = share / base)
        sum = sum +
              (share % base)[0] * point_.power(base[1], -p) * beta_form(p, order - p) / beta_form(p, 1 - p);
    }
    return weight.constant * sum * beta_form(p, 1 - p);
  }

  // With the base 1 + 2 r v cos(angle) + r^2 v^2, the integral of v^(p - 1) / base times sin(pi p) / pi.
  Formula pole_pair(const Exact& p, const ExactPolynomial& base) {
    const Formula width = point_.power(-discriminant(base), Exact(1, 2));
    const Formula angle = point_.inverse_value(Formula::call("atan2", {width, base[1]}));
    const Formula multiple = angle * (1 - p);
    return 2 * point_.power(base[2], (1 - p) / 2) / width *
           (multiple.kind() == Formula::Kind::number ? sin(multiple.number())
                                                     : Formula::call("sin", {multiple}));
  }

  // DLMF 15.6.1 and 16.15.1, and the same in more variables.
  Formula on_unit_range(EulerWeight weight) {
    const Exact q = take_exponent(weight.rest, {1, -1}) + 1 + remove_factor(weight.rest.numerator, {1, -1});
    std::erase_if(weight.rest.factors, [&](const Factor<Exact>& factor) {
      const bool is_cofactor = factor.exponent.is_whole() && factor.exponent > 0 && factor.exponent <= 4;
      if (is_cofactor)
        weight.rest.numerator = weight.rest.numerator * whole_power(factor.base, factor.exponent.to_int());
      return is_cofactor;
    });
    if (const auto elliptic = complete_elliptic(weight, q)) return *elliptic;
    std::vector<Formula> b, z;
    for (const auto& [base, exponent, raises] : weight.rest.factors) {
      const ExactPolynomial inverses = base.reversed();
      for (int k = 0; k < base.degree(); ++k) {
        b.emplace_back(-exponent);
        z.push_back(base.degree() > 2 ? Formula::root_of(inverses, k)
                                      : Formula::of(small_roots(inverses)[static_cast<std::size_t>(k)]));
      }
    }
    Formula sum;
    Exact ratio = 1;  // B(p + k, q) / B(p, q)
    for (int k = 0; k <= weight.rest.numerator.degree(); ++k) {
      const Exact a = weight.p + k, c = a + q;
      const Formula function =
          z.empty()       ? 1
          : z.size() == 1 ? Formula::call("hyper", {tuple_of({a, b[0]}), tuple_of({c}), z[0]})
          : z.size() == 2 ? Formula::call("appellf1", {a, b[0], b[1], c, z[0], z[1]})
                          : Formula::call("lauricella_fd", {a, tuple_of(b), c, tuple_of(z)});
      sum = sum + weight.rest.numerator[k] * ratio * function;
      ratio *= a / c;
    }
    return weight.constant * beta_form(weight.p, q) * sum;
  }

  ParameterPoint& point_;
};

}  // namespace

std::optional<Formula> euler_form(const Stretch& stretch, ParameterPoint& point) {
  Formula sum;
  for (const ExactPart& part : stretch.parts) {
    const std::optional<Formula> next = EulerIntegrals(point).of(part, stretch.low, stretch.high);
    if (!next) return std::nullopt;
    sum = sum + *next;
  }
  return sum;
}

}  // namespace antideriv::detail
