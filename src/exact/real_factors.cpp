#include "exact/real_factors.hpp"

#include <antideriv/integrand/variable.hpp>

#include "exact/coprime.hpp"
#include "exact/fraction.hpp"
#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

using Factors = std::vector<ExactPolynomial>;

std::optional<Factors> all_factors(const Factors& parts, bool with_algebraic) {
  Factors all;
  for (const ExactPolynomial& part : parts) {
    const auto factors = real_factors(part, with_algebraic);
    if (!factors) return std::nullopt;
    all.insert(all.end(), factors->begin(), factors->end());
  }
  return all;
}

// t^4 + p t^2 + q t + r = (t^2 + s t + u) (t^2 - s t + v), where s^2 is a positive root of the resolvent.
std::optional<Factors> split_depressed_quartic(const ExactPolynomial& monic, bool with_algebraic) {
  const Exact p = monic[2];
  const Exact q = monic[1];
  const Exact r = monic[0];
  if (q.is_zero()) {
    if (p * p > 4 * r)
      return Factors{{(p - square_root(p * p - 4 * r)) / 2, 0, 1},
                     {(p + square_root(p * p - 4 * r)) / 2, 0, 1}};
    const Exact s = square_root(2 * square_root(r) - p);
    return Factors{{square_root(r), s, 1}, {square_root(r), -s, 1}};
  }
  Factors resolvents = factors_of({-q * q, p * p - 4 * r, 2 * p, 1});
  std::sort(resolvents.begin(), resolvents.end(),
            [](const auto& a, const auto& b) { return a.degree() < b.degree(); });
  for (const ExactPolynomial& resolvent : resolvents) {
    const auto roots = roots_of(resolvent, 256);
    const auto count = static_cast<std::size_t>(std::count_if(roots.begin(), roots.end(), is_real));
    if (count == 0 || !roots[count - 1].re.is_positive() || (resolvent.degree() > 2 && !with_algebraic))
      continue;
    if (const auto square = real_root(resolvent, count - 1)) {
      const Exact s = square_root(*square);
      return Factors{{(p + *square - q / s) / 2, s, 1}, {(p + *square + q / s) / 2, -s, 1}};
    }
  }
  return std::nullopt;
}

}  // namespace

Exact square_root(const Exact& x) {
  if (!x.has_symbols()) return power(x, Exact(1, 2));
  // Either root serves, so square factors come out whatever their sign.
  const Factored parts = factored(x);
  Exact outside = 1;
  Exact inside = parts.unit.sign();
  for (const auto& [factor, count] : parts.factors) {
    outside *= power(factor, (Exact(count, 1) / 2).floor());
    if (count % 2 != 0) inside *= factor;
  }
  return outside * power(abs(parts.unit), Exact(1, 2)) *
         (inside == -1 ? formal_root(inside) : power(inside, Exact(1, 2)));
}

Exact centre_of(const ExactPolynomial& polynomial) {
  return -polynomial[polynomial.degree() - 1] / (polynomial.lead() * polynomial.degree());
}

Exact discriminant(const ExactPolynomial& quadratic) {
  return quadratic[1] * quadratic[1] - 4 * quadratic[0] * quadratic[2];
}

std::vector<Complex<Exact>> small_roots(const ExactPolynomial& polynomial) {
  const Exact centre = centre_of(polynomial);
  if (polynomial.degree() == 1) return {centre};
  const Exact square = discriminant(polynomial) / (4 * polynomial[2] * polynomial[2]);
  if (square.has_symbols() || square > 0) return {centre - square_root(square), centre + square_root(square)};
  return {{centre, square_root(-square)}, {centre, -square_root(-square)}};
}

std::optional<Exact> real_root(const ExactPolynomial& polynomial, std::size_t index) {
  const int degree = polynomial.degree();
  if (degree <= 2) return small_roots(polynomial)[index].re;
  if (stride_of(polynomial.shifted(centre_of(polynomial), 1)) == degree)
    return exact_real_root(polynomial, index);
  if (!is_rational(polynomial)) return std::nullopt;
  return exact_real_root(polynomial * (polynomial.lead().sign() / content(polynomial)), index);
}

std::optional<Factors> real_factors(const ExactPolynomial& polynomial, bool with_algebraic) {
  const int degree = polynomial.degree();
  if (degree == 1 || (degree == 2 && discriminant(polynomial) < 0)) return Factors{polynomial};
  if (degree == 2) {
    const auto roots = small_roots(polynomial);
    return Factors{{-roots[0].re, 1}, {-roots[1].re, 1}};
  }
  if (const Factors parts = factors_of(polynomial); parts.size() > 1)
    return all_factors(parts, with_algebraic);
  const Exact centre = centre_of(polynomial);
  const ExactPolynomial centred = polynomial.shifted(centre, 1) * (1 / polynomial.lead());
  std::optional<Factors> parts;
  if (degree == 3 && (with_algebraic || stride_of(centred) == 3)) {
    const auto root = real_root(polynomial, 0);
    return root ? all_factors({{-*root, 1}, polynomial / ExactPolynomial{-*root, 1}}, with_algebraic)
                : std::nullopt;
  }
  if (degree == 4) {
    parts = split_depressed_quartic(centred, with_algebraic);
  } else if (degree <= 8 && stride_of(centred) % 2 == 0) {
    parts = real_factors(every_nth(centred, 2), false);
    if (parts)
      std::transform(parts->begin(), parts->end(), parts->begin(),
                     [](const auto& part) { return in_power(part, 2); });
  }
  if (!parts) return std::nullopt;
  for (ExactPolynomial& part : *parts) part = part.shifted(-centre, 1);
  return all_factors(*parts, with_algebraic);
}

std::vector<PencilSquare> pencil_squares(const ExactPolynomial& form, const ExactPolynomial& other) {
  const ExactPolynomial condition{discriminant(form),
                                  4 * (form[0] * other[2] + form[2] * other[0]) - 2 * form[1] * other[1],
                                  discriminant(other)};
  std::vector<Complex<Exact>> multiples =
      condition[0].is_zero() ? small_roots(condition / ExactPolynomial{0, 1}) : small_roots(condition);
  std::vector<PencilSquare> squares;
  for (const Complex<Exact>& multiple : multiples) {
    if (!multiple.im.is_zero()) return {};
    const ExactPolynomial square = form - other * multiple.re;
    squares.push_back(
        {multiple.re, square.lead(),
         square.degree() == 2 ? ExactPolynomial{square[1] / (2 * square[2]), 1} : ExactPolynomial{1}});
  }
  return squares;
}

int stride_of(const ExactPolynomial& polynomial) {
  const int low = static_cast<int>(lowest_degree(polynomial.coefficients()));
  int stride = 0;
  for (int i = low + 1; i <= polynomial.degree(); ++i)
    stride = polynomial[i].is_zero() ? stride : std::gcd(stride, i - low);
  return stride;
}

ExactPolynomial every_nth(const ExactPolynomial& polynomial, int stride, int first) {
  std::vector<Exact> c;
  for (int i = first; i <= polynomial.degree(); i += stride) c.push_back(polynomial[i]);
  return ExactPolynomial(std::move(c));
}

ExactPolynomial in_power(const ExactPolynomial& polynomial, int stride) {
  return polynomial.mapped([](const Exact& c) { return ExactPolynomial{c}; })(
      ExactPolynomial::monomial(1, stride));
}

}  // namespace antideriv::detail
