#include "text/print/terminal_text.hpp"

#include <fmt/format.h>

#include "text/print/decimal.hpp"

namespace antideriv::detail {
namespace {

std::string as_factor(const Exact& number) {
  const std::string text = number.text();
  return number.is_whole() && number >= 0 ? text : "(" + text + ")";
}

std::string polynomial_in_t(const ExactPolynomial& polynomial, int stride = 1) {
  std::string text;
  for (int k = 0; k <= polynomial.degree(); ++k) {
    if (polynomial[k].is_zero()) continue;
    const bool is_negative = polynomial[k].is_rational() && polynomial[k] < 0;
    const Exact size = is_negative ? -polynomial[k] : polynomial[k];
    const std::string number = size.is_rational() ? size.text() : as_factor(size);
    const std::string power = k * stride == 1 ? "t" : fmt::format("t^{}", k * stride);
    text += is_negative ? "-" : text.empty() ? "" : "+";
    text += k == 0 ? number : size == 1 ? power : fmt::format("{}*{}", number, power);
  }
  return text;
}

std::string bracketed(const std::string& text) {
  return text == "t" ? text : "(" + text + ")";
}

}  // namespace

std::string terminal_name(const BallSteps::Terminal& terminal) {
  const BallWeight& weight = terminal.weight;
  const Census census = census_of(weight.factors, false);
  if (terminal.kind == Method::elliptic) {
    const int degree = weight.numerator.degree();
    // Over a quartic, t has a residue at infinity, and so has t^2 unless the roots sum to zero.
    Exact root_sum;
    for (const Factor<Exact>& factor : weight.factors) {
      if (!factor.exponent.is_whole()) root_sum += factor.base[factor.base.degree() - 1] / factor.base.lead();
    }
    const bool has_residue =
        census.finite_branch_points == 4 && (degree == 1 || (degree > 1 && !root_sum.is_zero()));
    return census.has_pole || has_residue ? "elliptic, third kind"
           : degree > 0                   ? "elliptic, second kind"
                                          : "elliptic, first kind";
  }
  constexpr std::array names{"algebraic",    "logarithms",    "",      "incomplete gamma", "2F1", "Appell F1",
                             "Humbert Phi1", "Lauricella FD", "series"};
  return names[static_cast<std::size_t>(terminal.kind)];
}

std::string weight_text(const BallWeight& weight, const Exact& inside) {
  std::vector<std::string> factors;
  if (!(weight.numerator == ExactPolynomial{1}))
    factors.push_back(bracketed(polynomial_in_t(weight.numerator)));
  for (const Factor<Exact>& factor : weight.factors) {
    if (factor.exponent.is_zero()) continue;
    factors.push_back(fmt::format("{}^{}",
                                  bracketed(polynomial_in_t(factor.base * factor.base(inside).sign())),
                                  as_factor(factor.exponent)));
  }
  for (const ExactLogarithm& logarithm : weight.logarithms) {
    BallWeight argument{{logarithm.constant()}, weight.factors, {}, {}};
    for (std::size_t j = 0; j < argument.factors.size(); ++j)
      argument.factors[j].exponent = logarithm.counts[j];
    factors.push_back(fmt::format("log({})^{}", weight_text(argument, inside), logarithm.power));
  }
  const Wave<Exact>& wave = weight.wave;
  if (!wave.rate.is_zero())
    factors.push_back(fmt::format("exp({})", polynomial_in_t({0, wave.rate}, weight.wave_degree)));
  const auto quotient = [](const RationalFunction& own) {
    const std::string top = polynomial_in_t(own.top());
    return own.is_polynomial() ? top : fmt::format("({})/({})", top, polynomial_in_t(own.bottom()));
  };
  if (!wave.exponent.is_zero()) factors.push_back(fmt::format("exp({})", quotient(wave.exponent)));
  if (!wave.angle.is_zero()) {
    factors.push_back(fmt::format("{}({})", wave.is_sine ? "sin" : "cos",
                                  quotient(wave.angle + RationalFunction({wave.phase}))));
  }
  if (!wave.frequency.is_zero())
    factors.push_back(fmt::format("{}({})", wave.is_sine ? "sin" : "cos",
                                  polynomial_in_t({wave.phase, wave.frequency}, weight.wave_degree)));
  return factors.empty() ? "1" : fmt::format("{}", fmt::join(factors, "*"));
}

std::string place_text(const Place& place, int digits) {
  if (place.infinite != 0) return "inf";
  return place.exact ? place.exact->text() : to_decimal(place.ball, digits).value;
}

}  // namespace antideriv::detail
