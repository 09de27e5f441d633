// Poles of a line or a quadratic in v^k lie on one or two circles, at equal angles. With v scaled to the unit
// circle, a conjugate pair with the residue -R/k gives -(Re R log(z^2 - 2 z cos + 1) - 2 Im R atan((z - cos)
// / sin))/k.
#include <numeric>

#include "exact/real_factors.hpp"
#include "formula/usual_signs.hpp"
#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {
namespace {

Formula circular(bool is_sine, const Formula& angle) {
  if (angle.kind() != Formula::Kind::number) return Formula::call(is_sine ? "sin" : "cos", {angle});
  // Equal values get one spelling, with an angle in the first quadrant.
  const Exact turns = angle.number() / Exact::pi() - (is_sine ? Exact(1, 2) : 0);
  const Exact nearest = (turns + Exact(1, 2)).floor();
  return power(Exact(-1), nearest) * cos((turns - nearest) * Exact::pi());
}

// z = top / bottom, and the numerator is sum c_j z^j.
class UnitCircle {
 public:
  UnitCircle(const Substitution& substitution, const Style& style, const Formula& a, const Formula& b,
             int index, std::vector<Formula> coefficients, const Formula& scale)
      : style_(style),
        top_(b * substitution.top()),
        bottom_(a * substitution.bottom()),
        coefficients_(std::move(coefficients)) {
    for (std::size_t j = 0; j < coefficients_.size(); ++j)
      coefficients_[j] = coefficients_[j] * raised(a / b, static_cast<slong>(j));
    scale_ = -scale * a / b / index;
  }

  // With `is_even`, the mirror image at pi - angle has the opposite real part and is included.
  [[nodiscard]] Formula pair(const Formula& angle, const Formula& phase, bool is_even) const {
    const Formula cosine = circular(false, angle);
    const auto turn = [&](const Formula& c) {
      return arctangent((top_ - c * bottom_) / (circular(true, angle) * bottom_), style_);
    };
    const Formula squares = top_ * top_ + bottom_ * bottom_;
    const Formula mixed = 2 * cosine * top_ * bottom_;
    const Formula re = residue(false, angle, phase), im = residue(true, angle, phase);
    if (!is_even) return re * Formula::call("log", {squares - mixed}) - 2 * im * turn(cosine);
    if (cosine.is_zero()) return -2 * im * turn(0);
    return -2 * re * Formula::call("atanh", {mixed / squares}) - 2 * im * (turn(cosine) + turn(-cosine));
  }

  // `side` is the sign of 1 - z / root.
  [[nodiscard]] Formula single(int root, int side, bool is_even) const {
    const Formula re = residue(false, root > 0 ? 0 : Exact::pi(), 0);
    if (is_even) return -2 * re * Formula::call("atanh", {raised(top_ / bottom_, side)});
    return re * Formula::call("log", {side * (bottom_ - root * top_)});
  }

 private:
  [[nodiscard]] Formula residue(bool is_sine, const Formula& angle, const Formula& phase) const {
    std::vector<Formula> terms;
    for (std::size_t j = 0; j < coefficients_.size(); ++j) {
      if (!coefficients_[j].is_zero())
        terms.push_back(coefficients_[j] * circular(is_sine, angle * static_cast<int>(j + 1) + phase));
    }
    return scale_ * Formula::sum(terms);
  }

  const Style& style_;
  Formula top_, bottom_, scale_;
  std::vector<Formula> coefficients_;
};

// For the denominator a^k + sign (b v)^k, whose own sign at the sample is `side`.
Formula over_binomial(const std::vector<Formula>& coefficients, const Formula& a, const Formula& b, int sign,
                      int side, const Substitution& substitution, const Style& style) {
  const int k = static_cast<int>(coefficients.size());
  const bool is_even = k % 2 == 0;
  const UnitCircle circle(substitution, style, a, b, k, coefficients, raised(a, -k));
  std::vector<Formula> terms;
  for (int l = sign > 0 ? 1 : 0; l <= (is_even ? k / 2 : k); l += 2) {
    terms.push_back(l % k == 0 ? circle.single(l == 0 ? 1 : -1, side, is_even)
                               : circle.pair(Exact::pi() * l / k, 0, is_even));
  }
  return Formula::sum(terms);
}

// v^4 + p v^2 + r^2 = (v^2 + s v + r) (v^2 - s v + r), with s^2 = 2 r - p.
Formula over_two_quadratics(const ExactPolynomial& numerator, const ExactPolynomial& inner,
                            const Substitution& substitution, const Style& style) {
  const Formula a = usual_root(inner[0], 2), c = usual_root(inner[2], 2);
  const Formula s = raised(2 * a * c - Formula(inner[1]), Exact(1, 2));
  const Formula u = raised(2 * a * c + Formula(inner[1]), Exact(1, 2));
  const Formula top = substitution.top(), bottom = substitution.bottom();
  const auto turn = [&](int sign) {
    return arctangent((2 * c * top + sign * s * bottom) / (u * bottom), style);
  };
  const Formula first = Formula(numerator[0]) / a, second = Formula(numerator[2]) / c;
  return (first + second) * (turn(1) + turn(-1)) / (2 * u) +
         (first - second) *
             Formula::call("atanh", {s * top * bottom / (c * top * top + a * bottom * bottom)}) / (2 * s);
}

// For 1 - 2 cos(phi) z^k + z^2k, R is z^(j+1) exp(i (pi/2 - phi)) / (2 sin phi).
Formula over_conjugate_binomials(const ExactPolynomial& numerator, const ExactPolynomial& inner, int k,
                                 const Substitution& substitution, const Style& style) {
  const Formula width = usual_root(discriminant(inner), 2);
  const Formula size = 2 * usual_root(inner[0], 2) * usual_root(inner[2], 2);
  Formula phi = Formula::call("atan2", {width, -inner[1]});
  for (const int twelfths : {2, 3, 4, 6, 8, 9, 10}) {
    const Exact angle = Exact::pi() * twelfths / 12;
    if ((Formula(inner[1]) / size + cos(angle)).is_zero()) phi = angle;
  }
  const UnitCircle circle(substitution, style, usual_root(inner[0], 2 * k), usual_root(inner[2], 2 * k), k,
                          {numerator.coefficients().begin(), numerator.coefficients().end()},
                          size / (width * Formula(2 * inner[0])));
  std::vector<Formula> terms(static_cast<std::size_t>(k));
  for (int l = 0; l < k; ++l)
    terms[static_cast<std::size_t>(l)] =
        circle.pair((phi + Exact::pi() * 2 * l) / k, Exact::pi() / 2 - phi, false);
  return Formula::sum(terms);
}

}  // namespace

Formula radical_pole_form(const ExactPolynomial& numerator, const ExactPolynomial& base,
                          const Substitution& substitution, const Style& style) {
  if (usual_sign(base[0]) < 0) return radical_pole_form(-numerator, -base, substitution, style);
  const int k = stride_of(base);
  const ExactPolynomial inner = every_nth(base, k);
  std::vector<Formula> coefficients(static_cast<std::size_t>(k));
  if (inner.degree() == 1) {
    for (int j = 0; j < k; ++j) coefficients[static_cast<std::size_t>(j)] = numerator[j];
    return over_binomial(coefficients, usual_root(inner[0], k), usual_root(inner[1], k), usual_sign(inner[1]),
                         substitution.sign(base), substitution, style);
  }
  const Exact square = discriminant(inner);
  if (is_surely_negative(square) && usual_sign(inner[2]) > 0) {
    return k == 2 ? over_two_quadratics(numerator, inner, substitution, style)
                  : over_conjugate_binomials(numerator, inner, k, substitution, style);
  }
  // (m + n s) / (p0 + p1 s + p2 s^2) is the sum of (n -+ (2 p2 m - p1 n) / q) / (p1 +- q + 2 p2 s).
  const Formula q = usual_sign(square) > 0 ? usual_root(square, 2) : raised(square, Exact(1, 2));
  Formula sum;
  for (const int branch : {-1, 1}) {
    const int sign = usual_sign(inner[2]) > 0 && !inner[1].is_zero() ? usual_sign(inner[1]) : branch;
    const Formula constant = (inner[1] + branch * q) * sign;
    for (int j = 0; j < k; ++j) {
      coefficients[static_cast<std::size_t>(j)] =
          sign * (numerator[j + k] -
                  branch * Formula(2 * inner[2] * numerator[j] - inner[1] * numerator[j + k]) / q);
    }
    const bool is_number = constant.kind() == Formula::Kind::number;
    const int side = substitution.sign(in_power({is_number ? constant.number() : 1, 2 * inner[2] * sign}, k));
    sum = sum + over_binomial(coefficients, raised(constant, Exact(1, static_cast<ulong>(k))),
                              usual_root(2 * inner[2], k), sign * usual_sign(inner[2]), side, substitution,
                              style);
  }
  return sum;
}

}  // namespace antideriv::detail
