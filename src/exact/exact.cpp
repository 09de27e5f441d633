#include "exact/exact.hpp"

#include "exact/fraction.hpp"
#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

// A number that is still not told from zero with this many extra bits is given up.
constexpr slong max_cancelled_bits = 1 << 15;
// Chosen limits on the length of a rational that is made from a ball.
constexpr double max_midpoint_bits = 1e7;
constexpr double max_floor_bits = 1e6;

template <class Operation>
Exact on_ratios(Operation operation, const Exact& a, const Exact& b) {
  Ratio result;
  operation(result, a.ratio(), b.ratio());
  return Exact(std::move(result));
}

// Most coefficients are whole and short, and need none of FLINT's greatest common divisors.
bool are_short(const Exact& a, const Exact& b) {
  const auto is_short = [](const Exact& x) {
    return x.is_rational() && x.ratio()->den == 1 && std::abs(x.ratio()->num) < (1 << 15);
  };
  return is_short(a) && is_short(b);
}

Ball ball_of(const Atom& atom, slong bits) {
  switch (atom.kind) {
    case Atom::Kind::symbol:
      throw Error(Status::unsupported, "the parameter " + atom.key + " has no value");
    case Atom::Kind::pi:
      return Ball::pi(bits);
    case Atom::Kind::euler:
      return Ball::from(bits, arb_const_e);
    case Atom::Kind::root:
      return power(atom.argument.ball(bits), Exact(1, atom.index));
    case Atom::Kind::algebraic:
      return roots_of(atom.minimal, bits)[atom.position].re;
    case Atom::Kind::power:
      return power(atom.argument.ball(bits), atom.exponent);
    case Atom::Kind::log:
      return log(atom.argument.ball(bits));
    case Atom::Kind::cos:
      return cos(atom.argument.ball(bits));
    case Atom::Kind::tan:
      return atom.argument.ball(bits).apply(arb_tan);
    case Atom::Kind::atan:
      return atom.argument.ball(bits).apply(arb_atan);
    case Atom::Kind::gamma:
      return atom.argument.ball(bits).apply(arb_gamma);
    case Atom::Kind::sin:
      break;
  }
  return sin(atom.argument.ball(bits));
}

Ball ball_of(const Multivariate& polynomial, const std::vector<Ball>& atoms, slong bits) {
  Ball sum;
  for (const auto& monomial : polynomial.monomials()) {
    Ball term = monomial.coefficient.ball(bits);
    for (std::size_t i = 0; i < atoms.size(); ++i)
      term *= power(atoms[i], static_cast<slong>(monomial.exponents[i]));
    sum += term;
  }
  return sum;
}

std::string text_of(const Multivariate& polynomial, const Atoms& atoms) {
  std::string text;
  for (const auto& monomial : polynomial.monomials()) {
    std::string term = abs(monomial.coefficient) == 1 ? "" : abs(monomial.coefficient).text();
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      const Exact exponent(static_cast<slong>(monomial.exponents[i]), atoms[i]->index);
      if (exponent.is_zero()) continue;
      term += (term.empty() ? "" : "*") + atoms[i]->key;
      if (!(exponent == 1))
        term += exponent.is_whole() ? "**" + exponent.text() : "**(" + exponent.text() + ")";
    }
    text += monomial.coefficient.sign() < 0 ? "-" : text.empty() ? "" : "+";
    text += term.empty() ? "1" : term;
  }
  return text;
}

}  // namespace

Exact Exact::of_integer(const fmpz* whole) {
  Ratio ratio;
  fmpz_set(&ratio->num, whole);
  return Exact(std::move(ratio));
}

Exact Exact::of_midpoint(const Ball& ball) {
  if (!ball.is_finite() || (!(ball == 0) && std::abs(ball.log2_size()) > max_midpoint_bits)) {
    throw Error(Status::limit, "a number is too large or too small");
  }
  Ratio ratio;
  arf_get_fmpq(ratio, &ball.get()->mid);
  return Exact(std::move(ratio));
}

Exact Exact::symbol(const std::string& name) {
  return atom_power({Atom::Kind::symbol, name, {}, {}});
}

Exact Exact::pi() {
  return atom_power({Atom::Kind::pi, "pi", {}, {}});
}

bool Exact::has_symbols() const {
  return fraction_ && std::any_of(fraction_->atoms.begin(), fraction_->atoms.end(), [](const auto& atom) {
           return atom->kind == Atom::Kind::symbol || atom->argument.has_symbols() ||
                  atom->exponent.has_symbols();
         });
}

Exact Exact::numerator() const {
  return fraction_ ? from_polynomial(fraction_->atoms, fraction_->numerator) : of_integer(&ratio_->num);
}

Exact Exact::denominator() const {
  return fraction_ ? from_polynomial(fraction_->atoms, fraction_->denominator) : of_integer(&ratio_->den);
}

std::optional<int> Exact::small_whole() const {
  if (!is_whole() || fmpz_bits(&ratio_->num) > 31) return std::nullopt;
  return static_cast<int>(fmpz_get_si(&ratio_->num));
}

int Exact::to_int() const {
  if (const auto whole = small_whole()) return *whole;
  throw Error(Status::limit, "a degree or a power is too large: " + text().substr(0, 40));
}

Ball Exact::ball(slong bits) const {
  if (!fraction_) return {ratio(), bits};
  std::vector<Ball> atoms;
  for (const auto& atom : fraction_->atoms) atoms.push_back(ball_of(*atom, bits + 16));
  return ball_of(fraction_->numerator, atoms, bits + 16) / ball_of(fraction_->denominator, atoms, bits + 16);
}

Ball Exact::accurate_ball(slong bits) const {
  for (slong extra = 8; extra <= max_cancelled_bits; extra *= 4) {
    if (Ball value = ball(bits + extra); value.accurate_bits() >= bits) return value;
  }
  throw Error(Status::limit, "cannot decide whether " + text().substr(0, 200) + " is zero");
}

int Exact::sign() const {
  if (!fraction_) return fmpq_sgn(ratio_);
  return accurate_ball(8).is_positive() ? 1 : -1;
}

int Exact::formal_sign() const {
  return has_symbols() ? fmpq_sgn(&fraction_->numerator.get()->content[0]) : sign();
}

Exact Exact::floor() const {
  if (!fraction_) {
    Integer whole;
    fmpz_fdiv_q(whole, &ratio_->num, &ratio_->den);
    return of_integer(whole);
  }
  if (has_symbols()) {
    const auto last = fraction_->numerator.monomials().back();
    const bool is_constant =
        std::all_of(last.exponents.begin(), last.exponents.end(), [](ulong e) { return e == 0; });
    return is_constant && denominator() == 1 ? last.coefficient.floor() : 0;
  }
  const double bits = std::max(0.0, accurate_ball(8).log2_size());
  if (bits > max_floor_bits) throw Error(Status::limit, "a number is too large");
  const Exact near = (of_midpoint(accurate_ball(static_cast<slong>(bits) + 32)) + Exact(1, 2)).floor();
  return *this < near ? near - 1 : near;
}

std::string Exact::text() const {
  if (!fraction_) return decimal(&ratio_->num) + (is_whole() ? "" : "/" + decimal(&ratio_->den));
  const std::string top = text_of(fraction_->numerator, fraction_->atoms);
  const std::string bottom = text_of(fraction_->denominator, fraction_->atoms);
  return bottom == "1" ? top : "(" + top + ")/(" + bottom + ")";
}

Exact operator+(const Exact& a, const Exact& b) {
  if (are_short(a, b)) return a.ratio()->num + b.ratio()->num;
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  return a.is_rational() && b.is_rational() ? on_ratios(fmpq_add, a, b) : add_fractions(a, b);
}

Exact operator*(const Exact& a, const Exact& b) {
  if (are_short(a, b)) return a.ratio()->num * b.ratio()->num;
  return a.is_rational() && b.is_rational() ? on_ratios(fmpq_mul, a, b) : multiply_fractions(a, b);
}

Exact operator/(const Exact& a, const Exact& b) {
  if (b.is_zero()) throw Error(Status::domain, "division by zero");
  if (!b.is_rational()) return a * invert_fraction(*b.fraction_);
  return a.is_rational() ? on_ratios(fmpq_div, a, b) : a * (1 / b);
}

Exact operator-(const Exact& a) {
  if (!a.is_rational()) return a * -1;
  Ratio negated;
  fmpq_neg(negated, a.ratio_);
  return Exact(std::move(negated));
}

bool operator==(const Exact& a, const Exact& b) {
  if (a.is_rational() != b.is_rational()) return false;
  return a.is_rational() ? fmpq_equal(a.ratio_, b.ratio_) != 0
                         : a.fraction_ == b.fraction_ || (a - b).is_zero();
}

bool operator<(const Exact& a, const Exact& b) {
  return a.is_rational() && b.is_rational() ? fmpq_cmp(a.ratio_, b.ratio_) < 0 : (a - b).sign() < 0;
}

Exact abs(const Exact& x) {
  return x.sign() < 0 ? -x : x;
}

Exact common_measure(const Exact& a, const Exact& b) {
  return on_ratios(fmpq_gcd, a, b);
}

Ball power(const Ball& base, const Exact& exponent) {
  if (!exponent.is_rational()) return base.apply(arb_pow, exponent.ball(base.bits()));
  return base.apply([&](arb_struct* result, const arb_struct* x, slong bits) {
    arb_pow_fmpq(result, x, exponent.ratio(), bits);
  });
}

ComplexBall half_turns(const Exact& turns, slong bits) {
  Arb sine;
  Arb cosine;
  if (turns.is_rational()) {
    arb_sin_cos_pi_fmpq(sine, cosine, turns.ratio(), bits);
  } else {
    arb_sin_cos_pi(sine, cosine, turns.ball(bits).get(), bits);
  }
  return {Ball(cosine, bits), Ball(sine, bits)};
}

ComplexBall ball_of(const ExactComplex& z, slong bits) {
  return {z.re.accurate_ball(bits), z.im.accurate_ball(bits)};
}

bool is_rational(const ExactPolynomial& polynomial) {
  const auto& c = polynomial.coefficients();
  return std::all_of(c.begin(), c.end(), [](const Exact& coefficient) { return coefficient.is_rational(); });
}

bool has_symbols(const ExactPolynomial& polynomial) {
  const auto& c = polynomial.coefficients();
  return std::any_of(c.begin(), c.end(), [](const Exact& x) { return x.has_symbols(); });
}

Polynomial<Ball> balls_of(const ExactPolynomial& polynomial, slong bits) {
  return polynomial.mapped([&](const Exact& coefficient) { return coefficient.ball(bits); });
}

}  // namespace antideriv::detail
