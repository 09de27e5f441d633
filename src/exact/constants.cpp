// Powers, logarithms and gamma of exact numbers, in the normal forms that make equal ones compare equal.
#include "exact/fraction.hpp"
#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

// Chosen limits on the cost.
constexpr int max_multiplied_exponent = 10'000;
constexpr double max_number_bits = 1 << 23;
constexpr int max_root_index = 1000;
constexpr slong trial_primes = 1000;

Exact whole_power_of(const Exact& base, const Exact& exponent) {
  if (exponent.sign() < 0) return whole_power_of(1 / base, -exponent);
  if (exponent.is_zero()) return 1;
  if (base.is_zero() || base == 1) return base;
  if (base == -1) return fmpz_is_even(&exponent.ratio()->num) != 0 ? 1 : -1;
  const double bits = base.is_rational() ? static_cast<double>(fmpq_height_bits(base.ratio())) : 64;
  if (bits * exponent.rough() > max_number_bits)
    throw Error(Status::limit, "a power of a constant is too large");
  const int count = exponent.to_int();
  if (base.is_rational()) {
    Ratio result;
    fmpq_pow_si(result, base.ratio(), count);
    return Exact(std::move(result));
  }
  const Exact half = whole_power_of(base, count / 2);
  return count % 2 == 0 ? half * half : half * half * base;
}

// base^exponent with one new atom, for a base that is not taken apart.
Exact indivisible_power(const Exact& base, const Exact& exponent) {
  const auto index = exponent.is_rational() ? exponent.denominator().small_whole() : std::nullopt;
  if (index && *index <= max_root_index && abs(exponent) < max_multiplied_exponent) {
    const Exact whole = exponent.floor();
    const auto share = static_cast<ulong>(((exponent - whole) * *index).to_int());
    return whole_power_of(base, whole) *
           atom_power({Atom::Kind::root, bracketed(base), base, {}, static_cast<ulong>(*index)}, share);
  }
  return atom_power(
      {Atom::Kind::power, "(" + bracketed(base) + "**" + bracketed(exponent) + ")", base, exponent});
}

Exact integer_power(const fmpz* base, const Exact& exponent) {
  fmpz_factor_t factors;
  fmpz_factor_init(factors);
  fmpz_factor_trial(factors, base, trial_primes);
  std::vector<std::pair<Integer, ulong>> found(static_cast<std::size_t>(factors->num));
  Integer rest;
  fmpz_set(rest, base);
  for (std::size_t i = 0; i < found.size(); ++i) {
    fmpz_set(found[i].first, factors->p + i);
    found[i].second = static_cast<ulong>(fmpz_remove(rest, rest, found[i].first));
  }
  fmpz_factor_clear(factors);
  if (fmpz_is_one(rest) == 0) found.emplace_back(rest, 1);

  Exact result = 1;
  for (auto& [factor, count] : found) {
    Integer root;
    for (int k = 0; fmpz_bits(factor) > 24 && (k = fmpz_is_perfect_power(root, factor)) > 1; factor = root) {
      count *= static_cast<ulong>(k);
    }
    result *= indivisible_power(Exact::of_integer(factor), exponent * static_cast<slong>(count));
  }
  return result;
}

// The rational term of a polynomial in the atoms.
Exact rational_term(const Exact& x) {
  if (x.is_rational()) return x;
  const auto last = x.fraction()->numerator.monomials().back();
  const bool is_constant =
      std::all_of(last.exponents.begin(), last.exponents.end(), [](ulong e) { return e == 0; });
  return is_constant && x.denominator() == 1 ? last.coefficient : 0;
}

// For a single positive atom to a power: that atom's base and the exponent.
std::optional<std::pair<Exact, Exact>> as_power(const Exact& x) {
  const Fraction& fraction = *x.fraction();
  const auto monomials = fraction.numerator.monomials();
  if (fraction.atoms.size() != 1 || monomials.size() != 1 || !(monomials[0].coefficient == 1) ||
      !(x.denominator() == 1)) {
    return std::nullopt;
  }
  const Atom& atom = *fraction.atoms[0];
  const Exact exponent(static_cast<slong>(monomials[0].exponents[0]), atom.index);
  if (atom.kind == Atom::Kind::root) return {{atom.argument, exponent}};
  if (atom.kind == Atom::Kind::power) return {{atom.argument, exponent * atom.exponent}};
  return std::nullopt;
}

// sqrt(a + b sqrt c) = sqrt((a + d) / 2) +- sqrt((a - d) / 2), if d^2 = a^2 - b^2 c has a rational root.
std::optional<Exact> denested_root(const Exact& x) {
  const Exact a = rational_term(x);
  const Exact rest_squared = (x - a) * (x - a);
  if (x.has_symbols() || !rest_squared.is_rational() || a.sign() <= 0 || a * a < rest_squared)
    return std::nullopt;
  const Exact half(1, 2);
  const Exact d = power(a * a - rest_squared, half);
  if (!d.is_rational()) return std::nullopt;
  return power((a + d) / 2, half) + (x - a).sign() * power((a - d) / 2, half);
}

// x as root^n, so that log(4) and log(2) are commensurable.
std::pair<Exact, Exact> as_perfect_power(const Exact& x) {
  if (x < 1 && x.numerator() == 1) {
    const auto [root, count] = as_perfect_power(1 / x);
    return {root, -count};
  }
  Integer root;
  const int count = x.is_whole() && x < 1'000'000 ? fmpz_is_perfect_power(root, &x.ratio()->num) : 0;
  if (count < 2) return {x, 1};
  const auto [inner, times] = as_perfect_power(Exact::of_integer(root));
  return {inner, times * count};
}

Exact euler() {
  return atom_power({Atom::Kind::euler, "E", {}, {}});
}

}  // namespace

Exact power(const Exact& base, const Exact& exponent) {
  if (exponent.is_whole() && (base.is_rational() || abs(exponent) < max_multiplied_exponent))
    return whole_power_of(base, exponent);
  if (exponent.is_whole() && !base.has_symbols() && base.sign() < 0)
    return power(-base, exponent) * whole_power_of(-1, exponent);
  if (base == 1) return base;
  if (base.is_zero()) {
    if (exponent.sign() < 0) throw Error(Status::domain, "division by zero");
    return base;
  }
  if (const Exact term = rational_term(exponent); !exponent.is_rational() && !term.is_zero()) {
    return power(base, term) * power(base, exponent - term);
  }
  if (!exponent.is_rational() && leads_negative(exponent)) return 1 / power(base, -exponent);
  if (base.is_rational())
    return integer_power(&base.ratio()->num, exponent) * integer_power(&base.ratio()->den, -exponent);
  if (base.has_symbols()) return indivisible_power(base, exponent);
  if (const auto inner = as_power(base)) return power(inner->first, inner->second * exponent);
  if (exponent.is_rational() && exponent.denominator() == 2) {
    if (const auto root = denested_root(base)) return power(*root, exponent * 2);
  }
  const Factored parts = factored(base);
  if (parts.factors.size() == 1 && parts.factors[0].second == 1 && abs(parts.unit) == 1) {
    return indivisible_power(base, exponent);
  }
  Exact result = power(abs(parts.unit), exponent);
  for (const auto& [factor, count] : parts.factors) result *= power(abs(factor), exponent * count);
  return result;
}

Exact exp(const Exact& x) {
  Exact rest = x, product = 1;
  for (const auto& [multiple, atom] : take_linear_terms(rest, Atom::Kind::log))
    product *= power(atom.argument, multiple);
  return product * power(euler(), rest);
}

Exact log(const Exact& x) {
  if (x == 1 || x == euler()) return x == 1 ? 0 : 1;
  if (!x.has_symbols() && x.sign() <= 0)
    throw Error(Status::domain, "the logarithm of " + x.text() + " is not real");
  if (const auto inner = x.is_rational() ? std::nullopt : as_power(x))
    return inner->second * log(inner->first);
  const auto [root, count] = x.is_rational() ? as_perfect_power(x) : std::pair(x, Exact(1));
  return count * atom_power({Atom::Kind::log, "log" + bracketed(root), root, {}});
}

Exact gamma_function(const Exact& x) {
  if (x.is_whole() && x <= 0) throw Error(Status::domain, "gamma has a pole at " + x.text());
  if (!x.has_symbols() && abs(x) > 1'000'000) throw Error(Status::limit, "gamma's argument is too large");
  if (!x.is_rational() || abs(x) > max_root_index || (x > 0 && x < 1 && !(x == Exact(1, 2))))
    return atom_power({Atom::Kind::gamma, "gamma" + bracketed(x), x, {}});
  Exact base = x, product = 1;
  for (; base > 1; product *= base) base += -1;
  for (; base < 0; base += 1) product = product / base;
  return product * (base == 1 ? 1 : base == Exact(1, 2) ? power(Exact::pi(), base) : gamma_function(base));
}

}  // namespace antideriv::detail
