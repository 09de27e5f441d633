#include "definite/parameter_point.hpp"

#include "exact/fraction.hpp"
#include "formula/expression_of.hpp"

namespace antideriv::detail {
namespace {

// A root or a power that is one atom, as its base and exponent.
std::optional<std::pair<Exact, Exact>> base_and_exponent(const Exact& factor) {
  const Fraction* own = factor.fraction();
  if (own == nullptr || own->atoms.size() != 1 || !(factor == atom_power(*own->atoms[0])))
    return std::nullopt;
  const Atom& atom = *own->atoms[0];
  if (atom.kind == Atom::Kind::root) return {{atom.argument, Exact(1, atom.index)}};
  if (atom.kind == Atom::Kind::power) return {{atom.argument, atom.exponent}};
  return std::nullopt;
}

bool has_mixed_signs(const Exact& factor) {
  const auto monomials = factor.fraction()->numerator.monomials();
  return std::any_of(monomials.begin(), monomials.end(), [&](const Multivariate::Monomial& own) {
    return own.coefficient.sign() != monomials[0].coefficient.sign();
  });
}

}  // namespace

ComplexBall ParameterPoint::value(const Formula& constant) {
  const auto [known, is_new] = values_.try_emplace(constant.key());
  if (is_new) known->second = evaluation_.at(program_.add(expression_of(constant, {"@t"}), ""), 0);
  return known->second;
}

bool ParameterPoint::vanishes(const Formula& constant) {
  const ComplexBall z = value(constant);
  return is_finite(z) && arb_contains_zero(z.re.get()) != 0 && arb_contains_zero(z.im.get()) != 0;
}

int ParameterPoint::unrecorded_sign(const Formula& constant) {
  const ComplexBall z = value(constant);
  if (arb_contains_zero(z.im.get()) == 0) return 0;
  return z.re.is_positive() ? 1 : z.re.is_negative() ? -1 : 0;
}

int ParameterPoint::sign(const Formula& constant) {
  const int sign = unrecorded_sign(constant);
  if (sign == 0) return 0;
  const Exact whole = constant.powers().coefficient;
  for (const auto& [base, exponent] : constant.powers().factors) {
    if (base.kind() == Formula::Kind::number && !exponent.is_whole()) static_cast<void>(this->sign(base));
  }
  const Exact condition = sign_deciding_part(whole * unrecorded_sign(whole));
  if (condition.has_symbols() && std::find(assumed.begin(), assumed.end(), condition) == assumed.end())
    assumed.push_back(condition);
  return sign;
}

// Their product is the modulus.
std::vector<std::pair<Formula, Exact>> ParameterPoint::positive_factors(const Formula& constant) {
  std::vector<std::pair<Formula, Exact>> found;
  const auto add_all = [&](const Formula& inner, const Exact& exponent) {
    for (const auto& [base, own] : positive_factors(inner)) found.emplace_back(base, own * exponent);
  };
  const Factored parts = factored(constant.powers().coefficient);
  found.emplace_back(abs(parts.unit).numerator(), 1);
  found.emplace_back(parts.unit.denominator(), -1);
  for (const auto& [factor, count] : parts.factors) {
    if (const auto inner = base_and_exponent(factor); inner && unrecorded_sign(inner->first) > 0) {
      add_all(inner->first, inner->second * count);
      continue;
    }
    // An even power needs no condition where the sign is open.
    const int own = factor.has_symbols() && count % 2 == 0 && has_mixed_signs(factor) ? 0 : sign(factor);
    found.emplace_back(own == 0 ? Formula::call("Abs", {factor}) : factor * own, count);
  }
  for (const auto& [base, exponent] : constant.powers().factors) {
    const int own = unrecorded_sign(base);
    if (base.kind() == Formula::Kind::number && own != 0) {
      add_all(base, exponent);
    } else if (base.name() != "I") {
      found.emplace_back(own == 0 ? Formula::call("Abs", {base}) : base * own, exponent);
    }
  }
  return found;
}

Formula ParameterPoint::power(const Formula& constant, const Exact& exponent) {
  const int own = exponent.is_whole() ? 0 : unrecorded_sign(constant);
  if (own == 0) return raised(constant, exponent);
  Formula result = own < 0 ? unit_power(exponent) : 1;
  for (const auto& [base, count] : positive_factors(constant)) {
    result = result * (base.kind() == Formula::Kind::number && base.number() == exp(Exact(1))
                           ? Formula::call("exp", {count * exponent})
                           : raised(base, count * exponent));
  }
  return result;
}

Formula ParameterPoint::logarithm(const Formula& constant) {
  const int own = unrecorded_sign(constant);
  if (own == 0) return Formula::call("log", {constant});
  Formula sum = own < 0 ? Exact::pi() * Formula::imaginary_unit() : 0;
  const auto add = [&](const Formula& base, const Exact& count) {
    if (base.kind() == Formula::Kind::number && (base.number() == 1 || base.number() == exp(Exact(1)))) {
      sum = sum + count * log(base.number());
    } else {
      sum = sum + count * Formula::call("log", {base});
    }
  };
  for (const auto& [base, count] : positive_factors(constant)) {
    if (base.kind() != Formula::Kind::number || !base.number().is_rational()) {
      add(base, count);
      continue;
    }
    // Small primes apart, so that log(4) - 2 log(2) cancels.
    Exact whole = base.number();
    for (const int prime : {2, 3, 5, 7}) {
      for (; (whole / prime).is_whole(); whole = whole / prime) add(prime, count);
    }
    add(whole, count);
  }
  return sum;
}

Formula ParameterPoint::inverse_value(const Formula& call) {
  constexpr int parts = 120;  // Every angle with square roots of 2, 3 and 5 that is met in practice.
  const double share = value(call).re.rough() / std::numbers::pi * parts;
  if (!std::isfinite(share)) return call;
  const Exact angle = Exact::pi() * Exact(std::lround(share), parts);
  return vanishes(call - angle) ? angle : call;
}

SubstitutionContext context_at(ParameterPoint& point, std::string_view text) {
  const auto sign = [&point](const Exact& x) { return x.has_symbols() ? point.sign(x) : x.sign(); };
  const auto floor = [&point](const Exact& x) {
    if (!x.has_symbols()) return x.floor();
    Exact whole = Exact::of_midpoint(point.value(x).re).floor();
    static_cast<void>(point.sign(x - whole) + point.sign(whole + 1 - x));
    return whole;
  };
  return {.text = text, .sign = sign, .floor = floor};
}

Exact sign_deciding_part(const Exact& x) {
  if (!x.has_symbols()) return x.sign();
  const Factored parts = factored(x);
  Exact product = parts.unit.sign();
  for (const auto& [factor, count] : parts.factors) {
    if (count % 2 != 0 && !base_and_exponent(factor))
      product *= factor.has_symbols() ? factor : factor.sign();
  }
  return product;
}

bool is_evidently_positive(const Exact& x, const std::vector<Exact>& positive) {
  const auto is_listed = [&](const Exact& own) {
    return std::find(positive.begin(), positive.end(), own) != positive.end();
  };
  if (is_listed(x)) return true;
  if (!x.has_symbols()) return x > 0;
  if (x.denominator().has_symbols()) return false;
  const Fraction& fraction = *x.fraction();
  for (const Multivariate::Monomial& monomial : fraction.numerator.monomials()) {
    int sign = monomial.coefficient.sign();
    for (std::size_t i = 0; i < fraction.atoms.size(); ++i) {
      const Exact atom = atom_power(*fraction.atoms[i]);
      if (monomial.exponents[i] % 2 == 0 || base_and_exponent(atom)) continue;
      sign *= !atom.has_symbols() ? atom.sign() : is_listed(atom) ? 1 : is_listed(-atom) ? -1 : 0;
    }
    if (sign <= 0) return false;
  }
  return true;
}

}  // namespace antideriv::detail
