#include "reduce/torsion.hpp"

#include "exact/coprime.hpp"
#include "exact/places.hpp"
#include "exact/real_factors.hpp"
#include "formula/usual_signs.hpp"

namespace antideriv::detail {
namespace {

// The bounds on n deg D. A point of order k needs at most 2 k, and the search costs n^3.
constexpr int max_rational_norm_degree = 16, max_irrational_norm_degree = 12;

struct NormRelation {
  ExactPolynomial a, b;
  Exact k;
};

ExactPolynomial reversed_to(const ExactPolynomial& polynomial, int degree) {
  std::vector<Exact> coefficients;
  for (int j = degree; j >= 0; --j) coefficients.push_back(polynomial[j]);
  return ExactPolynomial(std::move(coefficients));
}

// Looks for A^2 U - k B^2 V = c D^n, where U V = W. `root` is a square root of k W modulo D.
std::optional<NormRelation> find_relation(const ExactPolynomial& w, const ExactPolynomial& u,
                                          const ExactPolynomial& d, ExactPolynomial root) {
  const Exact k = (root * root % d).lead() / (w % d).lead();
  const ExactPolynomial v = w / u;
  root = root * inverse_modulo(u, d) % d;
  const ExactPolynomial slope_inverse = inverse_modulo(root * u * Exact(2), d);
  const bool are_rational = is_rational(w) && is_rational(d) && is_rational(root);
  const int bound = are_rational ? max_rational_norm_degree : max_irrational_norm_degree / (3 - d.degree());
  for (ExactPolynomial modulus = d; modulus.degree() <= bound; modulus = modulus * d) {
    NormRelation last{modulus, {}, k}, next{root, {1}, k};
    while (!next.a.is_zero() && 2 * next.a.degree() + u.degree() > modulus.degree()) {
      const auto [quotient, remainder] = divide(last.a, next.a);
      const Exact scale = remainder.is_zero() ? 1 : 1 / remainder.lead();
      last = std::exchange(next, {remainder * scale, (last.b - quotient * next.b) * scale, k});
    }
    if (!next.a.is_zero() && 2 * next.b.degree() + v.degree() <= modulus.degree() && !(next.b % d).is_zero())
      return {{next.a * u, next.b, k}};
    root = root + modulus * ((v * k - root * root * u) / modulus * slope_inverse % d);
  }
  return std::nullopt;
}

// A factor of W halves the degrees. With a line as V, the argument is zero and not infinite at the line's
// root.
std::optional<NormRelation> find_relation(const ExactPolynomial& w, const ExactPolynomial& d,
                                          const ExactPolynomial& root) {
  std::optional<NormRelation> best = find_relation(w, {1}, d, root);
  for (const ExactPolynomial& v : best ? factors_of(w) : std::vector<ExactPolynomial>()) {
    const auto next =
        v.degree() < w.degree() && v.degree() <= 2 ? find_relation(w, w / v, d, root) : std::nullopt;
    if (next && std::pair(next->a.degree() + next->b.degree() - (w / v).degree(), v.degree()) <
                    std::pair(best->a.degree() + best->b.degree(), 2))
      best = next;
  }
  return best;
}

// Up to a constant, W has one square root modulo a line, and none or two modulo a quadratic.
std::vector<ExactPolynomial> roots_modulo(const ExactPolynomial& w, const ExactPolynomial& d) {
  if (d.degree() == 1) return {{1}};
  const ExactPolynomial z = d.derivative();
  const auto [odd, even] = divide(w % d, z);
  if (odd.is_zero()) return {{1}, z};
  // (1 + s z)^2 = 1 + s^2 disc + 2 s z
  const ExactPolynomial condition{odd[0], -2 * even[0], odd[0] * discriminant(d)};
  std::vector<ExactPolynomial> roots;
  if (discriminant(condition) <= 0 ||
      (is_rational(condition) && !square_root(discriminant(condition)).is_rational()))
    return roots;
  for (const ExactComplex& s : small_roots(condition)) roots.push_back(ExactPolynomial{1} + z * s.re);
  return roots;
}

class TorsionTerms {
 public:
  TorsionTerms(const Product<Exact>& branches, const Substitution& substitution, const Style& style)
      : radicand_(product_of_bases(branches.factors)),
        monic_(radicand_ * (1 / radicand_.lead())),
        root_(substitution.product(branches, 1)),
        substitution_(substitution),
        style_(style) {}

  [[nodiscard]] const ExactPolynomial& monic() const { return monic_; }

  // The T for which T / (D sqrt W) is the derivative of `value`.
  [[nodiscard]] ExactPolynomial numerator(const NormRelation& relation, const ExactPolynomial& d) const {
    const auto& [a, b, k] = relation;
    const ExactPolynomial top =
        a * (b.derivative() * monic_ + b * monic_.derivative() * Exact(1, 2)) - a.derivative() * b * monic_;
    return top * d / (a * a - b * b * monic_ * k) * radicand_.lead();
  }

  [[nodiscard]] Formula value(const NormRelation& relation) const {
    const auto& [a, b, k] = relation;
    const Exact square = k / radicand_.lead();
    if (usual_sign(square) < 0) {
      ExactPolynomial u{1};
      for (const ExactPolynomial& factor : factors_of(monic_)) u = (a % factor).is_zero() ? u * factor : u;
      return angle(a / u, u, b, -square) / usual_root(square, 2);
    }
    const Formula ratio = usual_root(square, 2) * in_factors(b) * root_ / in_factors(a);
    // The argument stays inside (-1, 1); with parameters, as it does near 0.
    const ExactPolynomial norm = a * a - b * b * monic_ * k;
    const int side =
        substitution_.is_symbolic() && !norm[0].is_zero() ? usual_sign(norm[0]) : substitution_.sign(norm);
    return Formula::call("atanh", {raised(ratio, side)}) / usual_root(square, 2);
  }

 private:
  // So that a factor of W cancels against its root.
  [[nodiscard]] Formula in_factors(ExactPolynomial polynomial) const {
    Formula product = 1;
    for (const ExactPolynomial& factor : factors_of(monic_)) {
      const ExactPolynomial base = substitution_.positive(factor);
      product = product * substitution_.power(base, remove_factor(polynomial, base));
    }
    return product * substitution_.power(polynomial);
  }

  // With `is_closed`, a root of W counts too.
  [[nodiscard]] bool has_zero_under_root(const ExactPolynomial& polynomial, bool is_closed) const {
    for (const ExactPolynomial& factor :
         polynomial.degree() > 0 ? factors_of(polynomial) : std::vector<ExactPolynomial>()) {
      for (const ComplexBall& root : roots_of(factor, 128)) {
        if (is_real(root) &&
            (is_closed || !(balls_of(monic_, 128)(root.re) * usual_sign(radicand_.lead())).is_negative()))
          return true;
      }
    }
    return false;
  }

  // atan(ratio), where the ratio has the sign of `top` and sqrt(below) as a divisor. It is made 0 at a root
  // of that.
  [[nodiscard]] Formula from_root(const Formula& ratio, const ExactPolynomial& top,
                                  const ExactPolynomial& below) const {
    if (substitution_.is_symbolic() || !has_zero_under_root(below, true))
      return Formula::call("atan", {ratio});
    const int sign = balls_of(top, 128)(roots_of(below, 128)[0].re).is_negative() ? -1 : 1;
    Formula root = 1;
    for (const ExactPolynomial& factor : factors_of(below))
      root = root * substitution_.power(substitution_.positive(factor), Exact(1, 2));
    return -sign * Formula::call("atan2", {root, sign * ratio * root});
  }

  // The argument of A sqrt(U) + i B sqrt(square V), where U V = W, up to a constant and without a jump. If
  // both A and B have zeros, Rioboo's step takes A D - B C = 1 and leaves the same for C and D, whose degrees
  // are lower.
  [[nodiscard]] Formula angle(const ExactPolynomial& a, const ExactPolynomial& u, const ExactPolynomial& b,
                              const Exact& square) const {
    const Formula scale = usual_root(square, 2);
    const Formula ratio = scale * in_factors(b) * root_ / in_factors(a * u);
    const bool a_has_zero = has_zero_under_root(a, false);
    if (!has_zero_under_root(b, false) && (a_has_zero || has_zero_under_root(u, true)))
      return -arctangent(1 / ratio, style_);
    if (!a_has_zero) return from_root(ratio, a * b * substitution_.sign(u), u);
    const ExactPolynomial d = inverse_modulo(a, b);
    const ExactPolynomial c = (a * d - ExactPolynomial{1}) / b;
    const ExactPolynomial top = a * c * u + b * d * (radicand_ / u) * square;
    return from_root(in_factors(top) / (scale * root_), top, monic_) + angle(c, u, d, square);
  }

  ExactPolynomial radicand_, monic_;
  Formula root_;
  const Substitution& substitution_;
  const Style& style_;
};

}  // namespace

std::optional<ElementaryShare> split_torsion_poles(const Product<Exact>& rest,
                                                   const Substitution& substitution, const Style& style) {
  Product<Exact> branches{{1}, rest.factors, 0};
  std::erase_if(branches.factors, [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); });
  const TorsionTerms terms(branches, substitution, style);
  const ExactPolynomial& w = terms.monic();
  if (has_symbols(w)) return std::nullopt;
  const ExactPolynomial all_poles = product_of_bases(rest.factors) / product_of_bases(branches.factors);
  ElementaryShare share{0, rest};
  const auto split_off = [&](const Exact& multiple, const NormRelation& relation, const ExactPolynomial& d) {
    share.formula = share.formula + multiple * terms.value(relation);
    share.rest.numerator = share.rest.numerator - terms.numerator(relation, d) * (all_poles / d) * multiple;
  };
  const auto cross = [](const ExactPolynomial& p, const ExactPolynomial& q) {
    return p[0] * q[1] - p[1] * q[0];
  };
  for (const auto& pole : split_poles(rest).poles) {
    const ExactPolynomial& base = rest.factors[pole.factor].base;
    const ExactPolynomial d = base * (1 / base.lead());
    if (d.degree() > 2 || has_symbols(d)) continue;
    const std::vector<ExactPolynomial> roots = roots_modulo(w, d);
    for (std::size_t i = 0; i < roots.size(); ++i) {
      // A relation's T is a multiple of root * D' modulo D.
      const ExactPolynomial other = roots[roots.size() - 1 - i] * d.derivative() % d;
      const auto measure = [&](const ExactPolynomial& p) {
        return d.degree() == 1 ? (p % d)[0] : cross(p % d, other);
      };
      const Exact wanted = measure(pole.numerator) / base.lead();
      const auto relation = wanted.is_zero() ? std::nullopt : find_relation(w, d, roots[i]);
      if (relation) split_off(wanted / measure(terms.numerator(*relation, d)), *relation, d);
    }
  }
  // A quartic has two points at infinity, where v / sqrt W has its poles.
  if (const ExactPolynomial whole = share.rest.numerator / all_poles; w.degree() == 4 && whole.degree() > 0) {
    const Exact wanted = whole[1] - whole[2] * w[3] / 2;
    if (const auto found = wanted.is_zero() ? std::nullopt : find_relation(reversed_to(w, 4), {0, 1}, {1})) {
      const int degree = std::max(found->a.degree(), found->b.degree() + 2);
      const NormRelation relation{reversed_to(found->a, degree), reversed_to(found->b, degree - 2), found->k};
      const ExactPolynomial norm = relation.a * relation.a - relation.b * relation.b * w * relation.k;
      if (norm.degree() == 0) split_off(wanted / terms.numerator(relation, {1})[1], relation, {1});
    }
  }
  if (share.formula.is_zero()) return std::nullopt;
  std::erase_if(share.rest.factors, [&](const Factor<Exact>& factor) {
    return factor.exponent.is_whole() && remove_factor(share.rest.numerator, factor.base, 1) > 0;
  });
  return share;
}

}  // namespace antideriv::detail
