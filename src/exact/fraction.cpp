#include "exact/fraction.hpp"

#include <array>
#include <map>
#include <numeric>

namespace antideriv::detail {
namespace {

constexpr std::size_t max_atoms = 48;
constexpr ulong max_index = 100'000;
// FLINT aborts on an exponent that does not fit a word.
constexpr slong max_atom_degree = 10'000'000;
constexpr slong max_monomial_pairs = 4'000'000;
// Inverting a sum that has a root of a higher index makes too large a number.
constexpr ulong max_rationalised_index = 6;

using Monomials = std::vector<Multivariate::Monomial>;

class Rings {
 public:
  Rings() {
    for (std::size_t i = 0; i < rings_.size(); ++i)
      fmpq_mpoly_ctx_init(&rings_[i], static_cast<slong>(i + 1), ORD_LEX);
  }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* with(std::size_t variables) const {
    return &rings_[std::max<std::size_t>(variables, 1) - 1];
  }

 private:
  std::array<fmpq_mpoly_ctx_struct, max_atoms> rings_{};
};

bool precedes(const Atom& a, const Atom& b) {
  const auto rank = [](const Atom& atom) { return atom.kind == Atom::Kind::symbol ? 0 : atom.key.size(); };
  return rank(a) != rank(b) ? rank(a) < rank(b) : a.key < b.key;
}

std::shared_ptr<const Atom> with_index(const std::shared_ptr<const Atom>& atom, ulong index) {
  if (atom->index == index) return atom;
  if (index > max_index) throw Error(Status::limit, "the roots of a constant have too large a common index");
  Atom copy = *atom;
  copy.index = index;
  return std::make_shared<const Atom>(std::move(copy));
}

Atoms united(const Exact& a, const Exact& b) {
  Atoms atoms = a.is_rational() ? Atoms() : a.fraction()->atoms;
  if (b.is_rational()) return atoms;
  for (const auto& atom : b.fraction()->atoms) {
    const auto place = std::lower_bound(atoms.begin(), atoms.end(), atom,
                                        [](const auto& x, const auto& y) { return precedes(*x, *y); });
    if (place != atoms.end() && (*place)->key == atom->key) {
      *place = with_index(*place, std::lcm((*place)->index, atom->index));
    } else {
      atoms.insert(place, atom);
    }
  }
  return atoms;
}

// The same polynomial in other atoms, which include all that it uses.
Multivariate moved(const Multivariate& polynomial, const Atoms& from, const Atoms& to) {
  if (from == to) return polynomial;
  Monomials monomials = polynomial.monomials();
  std::vector<std::size_t> places;
  for (const auto& atom : from) {
    const auto is_same = [&](const auto& other) { return other->key == atom->key; };
    places.push_back(static_cast<std::size_t>(std::find_if(to.begin(), to.end(), is_same) - to.begin()));
  }
  for (auto& monomial : monomials) {
    std::vector<ulong> exponents(std::max<std::size_t>(to.size(), 1));
    for (std::size_t i = 0; i < from.size(); ++i) {
      if (places[i] < to.size())
        exponents[places[i]] = monomial.exponents[i] * to[places[i]]->index / from[i]->index;
    }
    monomial.exponents = exponents;
  }
  return Multivariate::of(monomials, to.size());
}

Multivariate constant(const fmpq* value, std::size_t variables) {
  Multivariate result(variables);
  fmpq_mpoly_set_fmpq(result.get(), value, result.ring());
  return result;
}

Fraction lifted(const Exact& x, const Atoms& atoms) {
  if (x.is_rational())
    return {atoms, constant(x.ratio(), atoms.size()), constant(Exact(1).ratio(), atoms.size())};
  const Fraction& given = *x.fraction();
  return {atoms, moved(given.numerator, given.atoms, atoms), moved(given.denominator, given.atoms, atoms)};
}

Multivariate product(const Multivariate& a, const Multivariate& b) {
  if (fmpq_mpoly_length(a.get(), a.ring()) * fmpq_mpoly_length(b.get(), b.ring()) > max_monomial_pairs) {
    throw Error(Status::limit, "an exact coefficient has too many terms");
  }
  Multivariate result = a;
  fmpq_mpoly_mul(result.get(), a.get(), b.get(), a.ring());
  if (fmpq_mpoly_total_degree_si(result.get(), result.ring()) > max_atom_degree)
    throw Error(Status::limit, "a constant or a parameter has an exponent larger than 10^7");
  return result;
}

ulong degree_in(const Multivariate& polynomial, std::size_t variable) {
  return static_cast<ulong>(std::max<slong>(
      0, fmpq_mpoly_degree_si(polynomial.get(), static_cast<slong>(variable), polynomial.ring())));
}

// The coefficient of each power of one variable.
std::map<ulong, Exact> collected(const Atoms& atoms, const Multivariate& polynomial, std::size_t variable) {
  std::map<ulong, Monomials> groups;
  for (auto& monomial : polynomial.monomials()) {
    groups[std::exchange(monomial.exponents[variable], 0)].push_back(monomial);
  }
  std::map<ulong, Exact> coefficients;
  for (const auto& [exponent, group] : groups) {
    coefficients[exponent] = from_polynomial(atoms, Multivariate::of(group, atoms.size()));
  }
  return coefficients;
}

ExactPolynomial dense(const std::map<ulong, Exact>& coefficients) {
  ExactPolynomial result;
  for (const auto& [exponent, coefficient] : coefficients) {
    result = result + ExactPolynomial::monomial(coefficient, static_cast<int>(exponent));
  }
  return result;
}

// Drops the atoms that are not used, and lowers the index of a root that occurs only in powers.
Exact without_unused_atoms(const Fraction& x) {
  std::vector<ulong> strides(x.atoms.size());
  for (std::size_t i = 0; i < x.atoms.size(); ++i) {
    strides[i] =
        x.atoms[i]->index == 1 && degree_in(x.numerator, i) + degree_in(x.denominator, i) > 0 ? 1 : 0;
    if (x.atoms[i]->index == 1) continue;
    for (const Multivariate* polynomial : {&x.numerator, &x.denominator}) {
      for (const auto& monomial : polynomial->monomials())
        strides[i] = std::gcd(strides[i], monomial.exponents[i]);
    }
  }
  Atoms used;
  for (std::size_t i = 0; i < x.atoms.size(); ++i) {
    if (strides[i] != 0)
      used.push_back(with_index(x.atoms[i], x.atoms[i]->index / std::gcd(strides[i], x.atoms[i]->index)));
  }
  if (used.empty()) {
    Ratio value;
    fmpq_mpoly_get_fmpq(value, x.numerator.get(), x.numerator.ring());
    return Exact(value);
  }
  return Exact(std::make_shared<const Fraction>(
      Fraction{used, moved(x.numerator, x.atoms, used), moved(x.denominator, x.atoms, used)}));
}

bool has_whole_root(const Atoms& atoms, const Multivariate& polynomial) {
  for (std::size_t i = 0; i < atoms.size(); ++i) {
    if (atoms[i]->degree() > 0 && degree_in(polynomial, i) >= atoms[i]->degree()) return true;
  }
  return false;
}

Exact normalised(Fraction x) {
  InterruptScope::poll();
  if (has_whole_root(x.atoms, x.numerator) || has_whole_root(x.atoms, x.denominator)) {
    return from_polynomial(x.atoms, x.numerator) / from_polynomial(x.atoms, x.denominator);
  }
  const auto* ring = x.numerator.ring();
  if (fmpq_mpoly_is_fmpq(x.denominator.get(), ring) == 0) {
    Multivariate common(x.atoms.size());
    if (fmpq_mpoly_gcd_cofactors(common.get(), x.numerator.get(), x.denominator.get(), x.numerator.get(),
                                 x.denominator.get(), ring) == 0) {
      throw Error(Status::limit, "an exact coefficient is too large to cancel");
    }
  }
  Ratio lead;
  fmpq_mpoly_get_term_coeff_fmpq(lead, x.denominator.get(), 0, ring);
  fmpq_mpoly_scalar_div_fmpq(x.numerator.get(), x.numerator.get(), lead, ring);
  fmpq_mpoly_scalar_div_fmpq(x.denominator.get(), x.denominator.get(), lead, ring);
  return without_unused_atoms(x);
}

void add_factors(const Atoms& atoms, const Multivariate& polynomial, int sign, Factored& result) {
  fmpq_mpoly_factor_t factors;
  fmpq_mpoly_factor_init(factors, polynomial.ring());
  std::vector<std::pair<Multivariate, int>> found;
  Ratio unit;
  if (fmpq_mpoly_factor(factors, polynomial.get(), polynomial.ring()) != 0 &&
      fmpq_mpoly_factor_make_integral(factors, polynomial.ring()) != 0) {
    fmpq_set(unit, factors->constant);
    for (slong i = 0; i < factors->num; ++i) {
      found.emplace_back(polynomial, static_cast<int>(fmpz_get_si(factors->exp + i)));
      fmpq_mpoly_set(found.back().first.get(), factors->poly + i, polynomial.ring());
    }
  } else {
    fmpq_one(unit);
    found.emplace_back(polynomial, 1);
  }
  fmpq_mpoly_factor_clear(factors, polynomial.ring());
  result.unit *= power(Exact(unit), sign);
  for (const auto& [factor, count] : found)
    result.factors.emplace_back(from_polynomial(atoms, factor), sign * count);
}

}  // namespace

Multivariate::Multivariate(std::size_t variables) : value_(), variables_(variables) {
  if (variables > max_atoms) throw Error(Status::limit, "more than 48 parameters and irrational constants");
  fmpq_mpoly_init(get(), ring());
}

const fmpq_mpoly_ctx_struct* Multivariate::ring() const {
  static const Rings rings;
  return rings.with(variables_);
}

Monomials Multivariate::monomials() const {
  Monomials all;
  for (slong i = 0; i < fmpq_mpoly_length(get(), ring()); ++i) {
    Ratio coefficient;
    std::vector<ulong> exponents(std::max<std::size_t>(variables_, 1));
    fmpq_mpoly_get_term_coeff_fmpq(coefficient, get(), i, ring());
    fmpq_mpoly_get_term_exp_ui(exponents.data(), get(), i, ring());
    all.push_back({Exact(std::move(coefficient)), std::move(exponents)});
  }
  return all;
}

Multivariate Multivariate::of(const Monomials& monomials, std::size_t variables) {
  Multivariate result(variables);
  for (const Monomial& monomial : monomials) {
    fmpq_mpoly_push_term_fmpq_ui(result.get(), monomial.coefficient.ratio(), monomial.exponents.data(),
                                 result.ring());
  }
  fmpq_mpoly_sort_terms(result.get(), result.ring());
  fmpq_mpoly_combine_like_terms(result.get(), result.ring());
  return result;
}

Exact atom_power(Atom atom, ulong exponent) {
  return from_polynomial({std::make_shared<const Atom>(std::move(atom))},
                         Multivariate::of({{1, {exponent}}}, 1));
}

Exact algebraic_root(const ExactPolynomial& minimal, std::size_t position) {
  const std::string key = "root" + std::to_string(position) + "(" + minimal(Exact::symbol("t")).text() + ")";
  return atom_power({.kind = Atom::Kind::algebraic, .key = key, .minimal = minimal, .position = position});
}

Exact formal_root(const Exact& square) {
  return atom_power({Atom::Kind::root, "(" + square.text() + ")", square, {}, 2});
}

Exact from_polynomial(const Atoms& atoms, const Multivariate& polynomial) {
  for (std::size_t i = atoms.size(); i-- > 0;) {
    const Atom& atom = *atoms[i];
    if (atom.degree() == 0 || degree_in(polynomial, i) < atom.degree()) continue;
    if (atom.kind == Atom::Kind::algebraic)
      return (dense(collected(atoms, polynomial, i)) % atom.minimal)(atom_power(atom));
    Exact sum;
    for (const auto& [exponent, coefficient] : collected(atoms, polynomial, i)) {
      sum += coefficient * power(atom.argument, static_cast<slong>(exponent / atom.index)) *
             atom_power(atom, exponent % atom.index);
    }
    return sum;
  }
  return without_unused_atoms({atoms, polynomial, constant(Exact(1).ratio(), atoms.size())});
}

Exact add_fractions(const Exact& a, const Exact& b) {
  const Atoms atoms = united(a, b);
  Fraction x = lifted(a, atoms);
  Fraction y = lifted(b, atoms);
  const auto* ring = x.numerator.ring();
  if (fmpq_mpoly_equal(x.denominator.get(), y.denominator.get(), ring) == 0) {
    x.numerator = product(x.numerator, y.denominator);
    y.numerator = product(y.numerator, x.denominator);
    x.denominator = product(x.denominator, y.denominator);
  }
  fmpq_mpoly_add(x.numerator.get(), x.numerator.get(), y.numerator.get(), ring);
  return normalised(std::move(x));
}

Exact multiply_fractions(const Exact& a, const Exact& b) {
  if (a.is_rational()) return multiply_fractions(b, a);
  if (b.is_zero()) return 0;
  if (b.is_rational()) {
    auto scaled = std::make_shared<Fraction>(*a.fraction());
    fmpq_mpoly_scalar_mul_fmpq(scaled->numerator.get(), scaled->numerator.get(), b.ratio(),
                               scaled->numerator.ring());
    return Exact(std::move(scaled));
  }
  const Atoms atoms = united(a, b);
  const Fraction x = lifted(a, atoms);
  const Fraction y = lifted(b, atoms);
  return normalised({atoms, product(x.numerator, y.numerator), product(x.denominator, y.denominator)});
}

Exact invert_fraction(const Fraction& x) {
  for (std::size_t i = x.atoms.size(); i-- > 0;) {
    const Atom& atom = *x.atoms[i];
    if (atom.degree() == 0 || degree_in(x.numerator, i) == 0) continue;
    const std::map<ulong, Exact> terms = collected(x.atoms, x.numerator, i);
    const Exact top = from_polynomial(x.atoms, x.denominator);
    if (atom.kind == Atom::Kind::algebraic)
      return top * inverse_modulo(dense(terms), atom.minimal)(atom_power(atom));
    if (terms.size() == 1) {
      return top * atom_power(atom, atom.index - terms.begin()->first) /
             (terms.begin()->second * atom.argument);
    }
    if (atom.index > max_rationalised_index) break;
    const auto relation =
        ExactPolynomial::monomial(1, static_cast<int>(atom.index)) - ExactPolynomial{atom.argument};
    return top * inverse_modulo(dense(terms), relation)(atom_power(atom));
  }
  return normalised({x.atoms, x.denominator, x.numerator});
}

Factored factored(const Exact& x) {
  if (x.is_rational()) return {x, {}};
  Factored result{1, {}};
  add_factors(x.fraction()->atoms, x.fraction()->numerator, 1, result);
  add_factors(x.fraction()->atoms, x.fraction()->denominator, -1, result);
  return result;
}

ExactPolynomial polynomial_in(const Exact& x, const std::string& symbol) {
  if (x.is_rational()) return {x};
  const Fraction& given = *x.fraction();
  for (std::size_t i = 0; i < given.atoms.size(); ++i) {
    if (given.atoms[i]->key == symbol)
      return dense(collected(given.atoms, given.numerator, i)) * (1 / x.denominator());
  }
  return {x};
}

}  // namespace antideriv::detail
