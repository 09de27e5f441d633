#include <map>
#include <numeric>

#include "exact/coprime.hpp"
#include "exact/places.hpp"
#include "exact/real_factors.hpp"
#include "formula/expression_of.hpp"
#include "formula/usual_signs.hpp"
#include "reduce/change_of_variable.hpp"
#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {
namespace {

// The integral of 1 / quadratic.
Formula inverse_quadratic(const ExactPolynomial& quadratic, const Substitution& substitution,
                          const Style& style) {
  const Exact square = discriminant(quadratic) / 4;
  const Formula slope = substitution.power(quadratic.derivative() * Exact(1, 2));
  const bool is_circular = square.has_symbols() ? square.numerator().text().starts_with('-') : square < 0;
  if (is_circular) return arctangent(slope / square_root(-square), style) / square_root(-square);
  const bool is_between_roots =
      substitution.is_symbolic() || substitution.sign(quadratic) != quadratic.lead().sign();
  const Formula ratio = is_between_roots ? slope / square_root(square) : square_root(square) / slope;
  return -Formula::call("atanh", {ratio}) / square_root(square);
}

Formula small_pole_form(const ExactPolynomial& numerator, const ExactPolynomial& base,
                        const Substitution& substitution, const Style& style) {
  const auto [multiple, rest] = divide(numerator, base.derivative());
  const Formula logarithmic = multiple[0] * logarithm(substitution.power(substitution.positive(base)));
  return rest.is_zero() ? logarithmic : logarithmic + rest[0] * inverse_quadratic(base, substitution, style);
}

// sum over the roots t of residue(t) log(T - t S), each logarithm turned so that it is real for a real root.
Formula root_sum_form(const ExactPolynomial& numerator, const ExactPolynomial& base,
                      const Substitution& substitution) {
  const ExactPolynomial residue = numerator * inverse_modulo(base.derivative(), base) % base;
  const Formula t = Formula::bound_root();
  Formula line = substitution.top() - t * substitution.bottom();
  if (!substitution.is_symbolic()) {
    Ball gap = abs(substitution.sample()) + 1;
    std::array<bool, 2> has_root_on_side{};
    for (const ComplexBall& root : roots_of(base, substitution.sample().bits())) {
      if (!is_real(root)) continue;
      has_root_on_side[root.re < substitution.sample() ? 0 : 1] = true;
      gap = min(gap, abs(root.re - substitution.sample()));
    }
    if (has_root_on_side[1])
      line = has_root_on_side[0] ? line / (simplest_near(substitution.sample(), gap / 2) - t) : -line;
  }
  const Exact total = numerator[base.degree() - 1] / base.lead();
  return Formula::root_sum(base, Formula::polynomial(residue, t.name()) * Formula::call("log", {line})) -
         total * logarithm(substitution.bottom());
}

// Above it, a root sum is far shorter than radicals.
constexpr int max_radical_degree = 16;

std::optional<Formula> pole_form(const ExactPolynomial& numerator, const ExactPolynomial& base,
                                 const Substitution& substitution, const Style& style) {
  if (numerator.is_zero()) return 0;
  if (base.degree() <= 2 || (numerator % base.derivative()).is_zero())
    return small_pole_form(numerator, base, substitution, style);
  const Exact centre = centre_of(base);
  const int k = stride_of(base.shifted(centre, 1));
  if (base.degree() > std::min(2 * k, max_radical_degree) || base(centre).is_zero()) {
    if (!substitution.is_symbolic() && !is_rational(base)) return std::nullopt;
    return root_sum_form(numerator, base, substitution);
  }
  if (!centre.is_zero()) {
    const ExactPolynomial line = factors_of({-centre, 1})[0];
    return pole_form(numerator.shifted(centre, 1 / line[1]) * (1 / line[1]),
                     base.shifted(centre, 1 / line[1]), {substitution, {line, 1}, {{1}, 1}}, style);
  }
  // v^j dv is a differential in v^g, where g divides both j + 1 and k.
  std::map<int, ExactPolynomial> classes;
  for (int j = 0; j <= numerator.degree(); ++j) {
    const int g = std::gcd(j + 1, k);
    classes[g] = classes[g] + ExactPolynomial::monomial(numerator[j] / g, (j + 1) / g - 1);
  }
  Formula sum;
  for (const auto& [g, own] : classes) {
    if (own.is_zero()) continue;
    const auto next = g == 1
                          ? radical_pole_form(own, base, substitution, style)
                          : pole_form(own, every_nth(base, g), {substitution, {{0, 1}, g}, {{1}, 1}}, style);
    if (!next) return std::nullopt;
    sum = sum + *next;
  }
  return sum;
}

struct Pole {
  ExactPolynomial numerator, base;
};

// Partial fractions, in which bases above degree two are split where radicals allow.
std::vector<Pole> small_poles(const Product<Exact>& rest) {
  std::vector<Pole> poles;
  for (const auto& pole : split_poles(rest).poles) {
    const ExactPolynomial& base = rest.factors[pole.factor].base;
    const bool is_logarithmic = (pole.numerator % base.derivative()).is_zero();
    const auto factors =
        base.degree() <= 2 || has_symbols(base) || is_logarithmic ? std::nullopt : real_factors(base, false);
    if (!factors) {
      poles.push_back({pole.numerator, base});
      continue;
    }
    for (const ExactPolynomial& factor : *factors) {
      poles.push_back({pole.numerator * inverse_modulo(base / factor, factor) % factor, factor});
    }
  }
  return poles;
}

// Two logarithms with opposite residues are one atanh.
void pair_opposite_poles(std::vector<Pole>& poles) {
  for (std::size_t i = 0; i < poles.size(); ++i) {
    for (std::size_t j = i + 1; j < poles.size() && poles[i].base.degree() == 1; ++j) {
      const ExactPolynomial numerator =
          poles[i].numerator * poles[j].base + poles[j].numerator * poles[i].base;
      if (poles[j].base.degree() != 1 || numerator.degree() != 0) continue;
      poles[i] = {numerator, poles[i].base * poles[j].base};
      poles.erase(poles.begin() + static_cast<std::ptrdiff_t>(j));
    }
  }
}

// The integral of 1 / sqrt(quadratic), where the signs are known.
Formula inverse_root(const ExactPolynomial& quadratic, const Formula& root,
                     const Substitution& substitution) {
  const Exact& lead = quadratic.lead();
  const Exact square = discriminant(quadratic);
  const ExactPolynomial slope = quadratic.derivative();
  if (lead < 0)
    return Formula::call("asin", {substitution.power(-slope) / square_root(square)}) / square_root(-lead);
  if (square < 0)
    return Formula::call("asinh", {substitution.power(slope) / square_root(-square)}) / square_root(lead);
  const int sign = substitution.sign(slope);
  return sign *
         Formula::call("log", {substitution.power(slope * Exact(sign, 2)) + square_root(lead) * root}) /
         square_root(lead);
}

// The integral of numerator / (form sqrt Q). If form = multiple Q + scale L^2, then u = L / sqrt Q turns
// (L' Q - L Q' / 2) / (form sqrt Q) into 1 / (multiple + scale u^2), and two such L span the numerators.
std::optional<Formula> by_pencil(const ExactPolynomial& numerator, const ExactPolynomial& form,
                                 const Product<Exact>& branches, const Substitution& substitution,
                                 const Style& style) {
  const ExactPolynomial quadratic = product_of_bases(branches.factors);
  const std::vector<PencilSquare> squares = pencil_squares(form, quadratic);
  if (squares.empty()) return std::nullopt;
  std::vector<ExactPolynomial> spans;
  spans.reserve(squares.size());
  for (const PencilSquare& square : squares)
    spans.push_back(square.line.derivative() * quadratic -
                    square.line * quadratic.derivative() * Exact(1, 2));
  const auto cross = [](const ExactPolynomial& a, const ExactPolynomial& b) {
    return a[0] * b[1] - a[1] * b[0];
  };
  Formula sum;
  for (std::size_t i = 0; i < squares.size(); ++i) {
    const Exact share = squares.size() == 1 ? (numerator / spans[0])[0]
                                            : cross(numerator, spans[1 - i]) / cross(spans[i], spans[1 - i]);
    if (share.is_zero()) continue;
    const Substitution inner(substitution, {squares[i].line, 1}, {quadratic, Exact(1, 2)});
    sum = sum + share * inverse_quadratic({squares[i].multiple, 0, squares[i].scale}, inner, style);
  }
  return sum;
}

// The same pole by pole, in formal roots: 1 / ((v - r) sqrt Q) gives -atanh(tangent / sqrt(Q(r) Q)) / sqrt
// Q(r), where the tangent is Q(r) + Q'(r) (v - r) / 2.
Formula by_formal_roots(const ExactPolynomial& numerator, const ExactPolynomial& form,
                        const Product<Exact>& branches, const Substitution& substitution) {
  const ExactPolynomial quadratic = product_of_bases(branches.factors);
  const Formula width = square_root(discriminant(form));
  Formula sum;
  for (const int sign : {1, -1}) {
    const Exact root = (width.number() * sign - form[1]) / (2 * form[2]);
    const Formula height = raised(quadratic(root) * form[2] * form[2], Exact(1, 2)) / form[2];
    const ExactPolynomial tangent{quadratic[0] + quadratic[1] * root / 2,
                                  quadratic[1] / 2 + quadratic[2] * root};
    sum = sum - Formula(numerator(root) * sign) / width / height *
                    Formula::call("atanh", {substitution.power(tangent) /
                                            (height * substitution.product(branches, 1))});
  }
  return sum;
}

}  // namespace

Formula arctangent(const Formula& ratio, const Style& style) {
  Formula below = 1;
  for (const auto& [base, exponent] : ratio.powers().factors) {
    if (base.kind() != Formula::Kind::number && exponent < 0) below = below * raised(base, -exponent);
  }
  if (!style.wide_angles || below.kind() == Formula::Kind::number) return Formula::call("atan", {ratio});
  return Formula::call("atan2", {ratio * below, below});
}

std::optional<Formula> rational_form(const Product<Exact>& rest, const Substitution& substitution,
                                     const Style& style) {
  std::vector<Pole> poles = small_poles(rest);
  if (substitution.depth() > 0) pair_opposite_poles(poles);
  std::vector<Formula> terms;
  for (const auto& [numerator, base] : poles) {
    const std::optional<Formula> term = pole_form(numerator, base, substitution, style);
    if (!term) return std::nullopt;
    terms.push_back(*term);
  }
  return Formula::sum(terms);
}

std::optional<Formula> square_root_form(const Product<Exact>& rest, const Substitution& substitution,
                                        const Style& style) {
  Product<Exact> branches{{1}, rest.factors, 0};
  std::erase_if(branches.factors, [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); });
  const ExactPolynomial quadratic = product_of_bases(branches.factors);
  Formula sum;
  const auto add = [&](const std::optional<Formula>& term) {
    if (term) sum = sum + *term;
    return term.has_value();
  };
  if (const ExactPolynomial constant = split_poles(rest).polynomial; !constant.is_zero()) {
    add(substitution.is_symbolic()
            ? by_pencil(constant, {1}, branches, substitution, style)
            : constant[0] * inverse_root(quadratic, substitution.product(branches, 1), substitution));
  }
  std::vector<Pole> poles = small_poles(rest);
  while (!poles.empty()) {
    const auto [numerator, base] = poles.back();
    poles.pop_back();
    if (numerator.is_zero()) continue;
    if (base.degree() > 2) return std::nullopt;
    if (base.degree() == 2 && discriminant(base).has_symbols() &&
        !(base[1].is_zero() && quadratic[1].is_zero()) && !is_surely_negative(discriminant(base)) &&
        !(quadratic * base[2] - base * quadratic[2]).without(0).is_zero()) {
      add(by_formal_roots(numerator, base, branches, substitution));
      continue;
    }
    if (add(base.degree() == 1 ? by_pencil(numerator * base, base * base, branches, substitution, style)
                               : by_pencil(numerator, base, branches, substitution, style)))
      continue;
    // The pole's roots interlace with the branch points, so they are real.
    if (base.degree() == 1 || substitution.is_symbolic()) return std::nullopt;
    for (const Complex<Exact>& root : small_roots(base))
      poles.push_back({{numerator(root.re) / base.derivative()(root.re)}, {-root.re, 1}});
  }
  return sum;
}

}  // namespace antideriv::detail
