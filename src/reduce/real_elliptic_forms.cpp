// Elliptic terminals in real arguments, for the square root of a cubic or an even quartic.
// docs/closed-forms.md derives them.
#include "exact/coprime.hpp"
#include "exact/real_factors.hpp"
#include "formula/usual_signs.hpp"
#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {
namespace {

// The polynomials of which the formula has an odd power with this sign. It changes its sign at their roots.
std::vector<Formula> odd_factors(const Formula& formula, int sign) {
  std::vector<Formula> found;
  for (const auto& [base, exponent] : formula.powers().factors) {
    if (base.is_polynomial_in_x() && exponent.is_whole() && !(exponent / 2).is_whole() &&
        exponent.sign() != -sign)
      found.push_back(base);
  }
  return found;
}

std::optional<Exact> value_of(const Formula& formula) {
  const bool is_known = formula.kind() == Formula::Kind::number && !formula.number().has_symbols();
  return is_known ? std::optional(formula.number()) : std::nullopt;
}

// With u = lambda tan^2(phi / 2), du / sqrt(u (u^2 + p u + lambda^2)) is dphi / (sqrt(lambda) Delta), where
// Delta^2 = 1 - m sin^2 phi and m = 1/2 - p / (4 lambda).
class HalfAngle {
 public:
  HalfAngle(const ExactPolynomial& cubic, const ExactPolynomial& line, const Formula& root,
            const Substitution& substitution, const Style& style)
      : substitution_(substitution), origin_(root_of_line(line)), side_(usual_sign(line[1])) {
    const ExactPolynomial local = cubic.shifted(origin_, side_);
    lambda_ = usual_root(local[1] / local[3], 2);
    const Formula root_of_lambda = usual_root(local[1] / local[3], 4);
    m_ = Exact(1, 2) - Formula(local[2] / local[3] / 4) / lambda_;
    scale_ = 1 / (usual_root(local[3], 2) * root_of_lambda);
    const Formula tangent = substitution.power(line, Exact(1, 2)) / (usual_root(line[1], 2) * root_of_lambda);
    radical_ = root * scale_ / lambda_;
    // The angle is measured from where x passes through, and the functions follow the root's sign there.
    const bool is_mirrored = substitution.is_symbolic() && !odd_factors(tangent, -1).empty();
    angle_ = 2 * arctangent(is_mirrored ? 1 / tangent : tangent, style);
    sign_ = is_mirrored ? -1 : 1;
    for (const Formula& base : odd_factors(root / tangent, 0)) {
      if (substitution.is_symbolic()) sign_ = sign_ * Formula::call("sign", {base});
    }
    scale_ = scale_ * side_;
  }

  [[nodiscard]] Formula of_line(const ExactPolynomial& numerator) const {
    const Formula slope = Formula(numerator[1] * side_) * lambda_;
    return (numerator(origin_) + slope) * scale_ * legendre("elliptic_f") -
           2 * slope * scale_ * legendre("elliptic_e") + 2 * slope * scale_ * radical_ / y_plus(1);
  }

  // In y = u / lambda the pole is at rho, and Pi has n = (1 + rho)^2 / (4 rho).
  [[nodiscard]] Formula of_pole(const Exact& residue, const Exact& place) const {
    const Formula rho = Formula((place - origin_) * side_) / lambda_;
    const Formula factor = Formula(residue * side_) * scale_ / lambda_;
    const Formula k = 1 + rho, ratio = (1 - rho) / k;
    const Formula n = k * k / (4 * rho);
    const auto third = [&](const Formula& own) {
      return sign_ * Formula::call("elliptic_pi", {own, angle_, m_});
    };
    const Formula y = y_plus(0);
    if (const auto known = value_of(rho); known && *known < 0) {
      const Formula q = raised(m_ - n, Exact(1, 2));
      const Formula turn = Formula::call("atan", {2 * q * y / radical_});
      return -factor / k * legendre("elliptic_f") - factor * ratio / (2 * rho) * third(n) -
             factor / (2 * rho * q) * turn;
    }
    // Pi(n) would have a second pole at 1 / rho. Pi(m / n) has none: DLMF 19.7.8.
    const Formula q = raised(n - m_, Exact(1, 2));
    const Formula z = 2 * q * radical_ / (k * y_plus(1) * y_plus(rho) / (2 * rho) - 4 * m_ * y);
    const Formula half = factor / (2 * rho);
    return half * ratio * third(m_ / n) - half * legendre("elliptic_f") -
           half / q * Formula::call("atanh", {z});
  }

  [[nodiscard]] bool takes_pole(const Exact& place) const {
    return !(Formula((place - origin_) * side_) + lambda_).is_zero();
  }

 private:
  [[nodiscard]] Formula legendre(const std::string& name) const {
    return sign_ * Formula::call(name, {angle_, m_});
  }

  [[nodiscard]] Formula y_plus(const Formula& shift) const {
    const Formula constant = shift * lambda_;
    const ExactPolynomial u{-origin_ * side_, side_};
    return (constant.kind() == Formula::Kind::number
                ? substitution_.power(u + ExactPolynomial{constant.number()})
                : constant + substitution_.power(u)) /
           lambda_;
  }

  const Substitution& substitution_;
  Exact origin_;
  int side_;
  Formula lambda_, m_, scale_, angle_, sign_;
  Formula radical_;  // sqrt(y (y^2 + p y / lambda + 1))
};

// For v (A - B v^2). With k^2 = B / A, k v is sin^2 phi, or else cos(2 phi) where x passes through k v = 1.
Formula lemniscatic_form(const ExactPolynomial& numerator, const ExactPolynomial& line,
                         const ExactPolynomial& pair, const Substitution& substitution) {
  const Formula root_of_k = usual_root(pair[2] / pair[0], 4);
  const Formula k = root_of_k * root_of_k;
  const Formula scale = 2 / (usual_root(pair[0], 2) * usual_root(line[1], 2) * root_of_k);
  const Formula first = numerator[0] * scale, second = numerator[1] * scale / k;
  const Formula sine = substitution.power(pair, Exact(1, 2)) / usual_root(pair[0], 2);
  if (odd_factors(sine, 1).empty()) {
    const Formula angle =
        Formula::call("asin", {root_of_k * substitution.power(line, Exact(1, 2)) / usual_root(line[1], 2)});
    return (first - second) * Formula::call("elliptic_f", {angle, -1}) +
           second * Formula::call("elliptic_e", {angle, -1});
  }
  const Formula tangent = sine / (k * substitution.power({0, 1}));
  const Formula angle = (tangent.key().size() < sine.key().size() ? Formula::call("atan", {tangent})
                                                                  : Formula::call("asin", {sine})) /
                        2;
  return -first * Formula::call("elliptic_f", {angle, 2}) - second * Formula::call("elliptic_e", {angle, 2});
}

}  // namespace

// k v = sin(phi); DLMF 19.2.4 to 19.2.7.
std::optional<Formula> legendre_normal_form(const Product<Exact>& rest, const Substitution& substitution) {
  Product<Exact> branches{{1}, rest.factors, 0};
  std::erase_if(branches.factors, [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); });
  const ExactPolynomial quartic = product_of_bases(branches.factors),
                        bottom = product_of_bases(rest.factors) / quartic;
  const auto is_even = [](const ExactPolynomial& own) { return own == own.shifted(0, -1); };
  if (quartic.degree() != 4 || quartic[0].is_zero() || bottom[0].is_zero() || !is_even(quartic) ||
      !is_even(bottom) || !is_even(rest.numerator))
    return std::nullopt;
  std::vector<Exact> squares;
  for (const ExactPolynomial& line : factors_of(every_nth(quartic, 2))) squares.push_back(-line[1] / line[0]);
  const auto merit = [](const Exact& square) {
    return usual_sign(square) < 0 ? 0 : square.has_symbols() ? 1 : 2;
  };
  if (squares.size() != 2) return std::nullopt;
  if (merit(squares[1]) > merit(squares[0])) std::swap(squares[0], squares[1]);
  if (!substitution.is_symbolic() && squares[1] > squares[0]) std::swap(squares[0], squares[1]);
  if (merit(squares[0]) == 0 || substitution.sign({1, 0, -squares[0]}) < 0) return std::nullopt;
  Product<Exact> in_square{every_nth(rest.numerator, 2) * (1 / bottom[0]), {}, 0};
  for (const ExactPolynomial& line :
       bottom.degree() > 0 ? factors_of(every_nth(bottom, 2)) : std::vector<ExactPolynomial>()) {
    if (line.degree() > 1 || substitution.sign(in_power(line * (1 / line[0]), 2)) < 0) return std::nullopt;
    in_square.factors.push_back({line * (1 / line[0]), -1});
  }
  const Terminals<Exact> terminals = split_poles(in_square);
  if (terminals.polynomial.degree() > 1) return std::nullopt;
  const Formula k = usual_root(squares[0], 2);
  const Formula angle = Formula::call("asin", {k * substitution.power({0, 1})});
  const Exact m = squares[1] / squares[0], second = terminals.polynomial[1] / squares[1];
  Formula sum = (terminals.polynomial[0] + second) * Formula::call("elliptic_f", {angle, m}) -
                second * Formula::call("elliptic_e", {angle, m});
  for (const auto& pole : terminals.poles)
    sum = sum +
          pole.numerator[0] *
              Formula::call("elliptic_pi", {-in_square.factors[pole.factor].base[1] / squares[0], angle, m});
  return sum / k * substitution.power({1, 0, -squares[0]}, Exact(1, 2)) *
         substitution.power({1, 0, -squares[1]}, Exact(1, 2)) * substitution.product(branches);
}

std::optional<Formula> real_elliptic_form(const Product<Exact>& rest, const Substitution& substitution,
                                          const Style& style) {
  Product<Exact> branches{{1}, rest.factors, 0};
  std::erase_if(branches.factors, [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); });
  const ExactPolynomial cubic = product_of_bases(branches.factors);
  const Terminals<Exact> terminals = split_poles(rest);
  if (cubic.degree() != 3 || terminals.polynomial.degree() > 1) return std::nullopt;
  std::vector<ExactPolynomial> parts;
  for (const Factor<Exact>& factor : branches.factors) parts.push_back(factor.base);
  if (const ExactPolynomial monic = cubic * (1 / cubic.lead()); parts.size() == 1 && !has_symbols(monic)) {
    parts = real_factors(monic, true).value_or(parts);
    for (ExactPolynomial& part : parts)
      part = substitution.is_symbolic() ? part * usual_sign(cubic.lead()) : substitution.positive(part);
  }
  const auto line =
      std::find_if(parts.begin(), parts.end(), [](const auto& part) { return part.degree() == 1; });
  if (line == parts.end()) return std::nullopt;
  const ExactPolynomial pair = cubic / *line;
  if (usual_sign(pair[0]) < 0) return std::nullopt;
  if (parts.size() == 2 && (*line)[0].is_zero() && pair[1].is_zero() && usual_sign(pair[2]) < 0 &&
      usual_sign((*line)[1]) > 0 && terminals.poles.empty())
    return lemniscatic_form(terminals.polynomial, *line, pair, substitution);
  if (!(pair[1].is_zero() ? usual_sign(pair[2]) > 0 : is_surely_negative(discriminant(pair))))
    return std::nullopt;

  const HalfAngle half(cubic, *line, substitution.product(branches, 1), substitution, style);
  Formula sum = half.of_line(terminals.polynomial);
  for (const auto& pole : terminals.poles) {
    const ExactPolynomial& base = rest.factors[pole.factor].base;
    if (base.degree() > 2 || (base.degree() == 2 && (has_symbols(base) || discriminant(base) < 0)))
      return std::nullopt;
    for (const Complex<Exact>& root : small_roots(base)) {
      if (!half.takes_pole(root.re)) return std::nullopt;
      sum = sum + half.of_pole(pole.numerator(root.re) / base.derivative()(root.re), root.re);
    }
  }
  return sum;
}

}  // namespace antideriv::detail
