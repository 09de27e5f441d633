// The substitutions that bring a curve of genus one to one of the elliptic forms.
#include <antideriv/integrand/variable.hpp>

#include "exact/fraction.hpp"
#include "exact/real_factors.hpp"
#include "formula/usual_signs.hpp"
#include "reduce/change_of_variable.hpp"
#include "reduce/solver.hpp"
#include "reduce/torsion.hpp"

namespace antideriv::detail {
namespace {

// The k that frees a binomial of its parameters, as a polynomial in k v.
std::optional<Exact> unit_scale(const ExactPolynomial& radicand) {
  const int stride = stride_of(radicand);
  const auto low = static_cast<int>(lowest_degree(radicand.coefficients()));
  const Exact ratio = radicand.lead() / radicand[low];
  if (stride != radicand.degree() - low || !ratio.has_symbols()) return std::nullopt;
  const Factored parts = factored(ratio);
  const Exact share(1, static_cast<ulong>(stride));
  Exact scale = power(abs(parts.unit), share);
  for (const auto& [factor, count] : parts.factors) {
    if (factor.has_symbols()) scale *= power(factor, share * count);
  }
  return scale;
}

}  // namespace

std::optional<Solution> Solver::by_real_elliptic(const Product<Exact>& rest,
                                                 const Substitution& substitution) const {
  std::vector<Factor<Exact>> branches = rest.factors;
  const bool has_poles =
      std::erase_if(branches, [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); }) > 0;
  const ExactPolynomial radicand = product_of_bases(branches);
  const Finish again = [this](const Product<Exact>& moved, const Substitution& inner) {
    return reduce_then(
        with_coprime_bases(moved, inner), inner,
        [this](const auto& own, const Substitution& same) { return by_real_elliptic(own, same); });
  };
  const auto scale =
      radicand.degree() == 3 && (has_poles || branches.size() == 1) ? unit_scale(radicand) : std::nullopt;
  if (scale) return by_moebius(rest, substitution, {0, *scale}, {1}, 1, again);

  const auto is_cubic_pole = [](const Factor<Exact>& factor) {
    return factor.exponent.is_whole() && factor.base.degree() == 3 && is_rational(factor.base);
  };
  const auto small = std::any_of(rest.factors.begin(), rest.factors.end(), is_cubic_pole)
                         ? with_real_factors(rest, substitution, true, false)
                         : std::nullopt;
  if (const auto share = split_torsion_poles(small.value_or(rest), substitution, style_)) {
    std::optional<Solution> sum = Solution{share->formula, Method::elementary, {}};
    if (!variables_.empty())
      sum->notes.push_back({"poles of finite order, split off", {}, 0, share->formula, 0, {}});
    if (share->rest.numerator.is_zero()) return sum;
    const std::optional<Solution> others = best_terminal(share->rest, substitution);
    if (others) sum->add(*others);
    return others ? sum : std::nullopt;
  }
  if (const auto normal = legendre_normal_form(rest, substitution))
    return named(normal, Method::elliptic, rest, substitution);
  if (radicand.degree() == 3)
    return named(real_elliptic_form(rest, substitution, style_), Method::elliptic, rest, substitution);
  // Of two real roots beside a complex pair, one goes to infinity.
  const auto split =
      substitution.is_symbolic() ? std::nullopt : with_real_factors(rest, substitution, false, true);
  std::vector<ExactPolynomial> lines;
  for (const Factor<Exact>& factor : split ? split->factors : std::vector<Factor<Exact>>()) {
    if (!factor.exponent.is_whole() && factor.base.degree() == 1) lines.push_back(factor.base);
  }
  if (lines.size() != 2 || stride_of(radicand) > 1) return std::nullopt;
  return by_moebius(*split, substitution, lines[0], lines[1], 1,
                    [this](const Product<Exact>& moved, const Substitution& inner) {
                      return reduce_then(
                          moved, inner, [this](const Product<Exact>& own, const Substitution& same) {
                            return named(real_elliptic_form(own, same, style_), Method::elliptic, own, same);
                          });
                    });
}

std::optional<Solution> Solver::by_legendre(const Product<Exact>& rest,
                                            const Substitution& substitution) const {
  const auto split = with_real_factors(rest, substitution, false, true);
  if (!split) return std::nullopt;
  const auto is_pair = [](const Factor<Exact>& factor) {
    return !factor.exponent.is_whole() && factor.base.degree() == 2;
  };
  const auto pair = std::find_if(split->factors.begin(), split->factors.end(), is_pair);
  const auto is_high = [](const Factor<Exact>& factor) { return factor.base.degree() > 2; };
  const auto small = std::any_of(split->factors.begin(), split->factors.end(), is_high)
                         ? with_real_factors(*split, substitution, true, false)
                         : split;
  if (!small) return std::nullopt;
  if (pair == split->factors.end()) {
    const Finish in_legendre_form = [this](const Product<Exact>& moved, const Substitution& inner) {
      return reduce_then(moved, inner, [this](const Product<Exact>& terminal, const Substitution& same) {
        return named(legendre_form(terminal, same, style_), Method::elliptic, terminal, same);
      });
    };
    std::optional<Solution> best;
    for (const auto& [top, bottom] : legendre_maps(*small, substitution, style_))
      keep_better(best, by_moebius(*small, substitution, top, bottom, 1, in_legendre_form));
    return best;
  }
  // The two squares in the pencil of the pair and the other two points make both even.
  ExactPolynomial others{1};
  for (const Factor<Exact>& factor : split->factors)
    others = factor.exponent.is_whole() || &factor == &*pair ? others : others * factor.base;
  const std::vector<PencilSquare> squares = pencil_squares(others, pair->base);
  if (squares.size() != 2) return std::nullopt;
  // The bottom line has its root outside the interval, if one of them has.
  const auto is_outside = [&](const ExactPolynomial& line) {
    return line.degree() == 0 || others(root_of_line(line)).sign() < 0;
  };
  const std::size_t below = is_outside(squares[0].line) ? 0 : 1;
  return by_moebius(*small, substitution, squares[1 - below].line, substitution.positive(squares[below].line),
                    1, [this](const Product<Exact>& moved, const Substitution& inner) {
                      return reduce_then(moved, inner, [this](const auto& even, const Substitution& same) {
                        return by_power(even, same, 0);
                      });
                    });
}

// Exponents with the denominators (4, 4, 2) or (3, 6, 2): a square or cube root makes four half-integer
// points.
std::optional<Solution> Solver::by_genus_one(const Product<Exact>& rest,
                                             const Substitution& substitution) const {
  std::vector<std::pair<Exact, ExactPolynomial>> points;
  Exact at_infinity;
  for (const Factor<Exact>& factor : rest.factors) {
    if (factor.exponent.is_whole()) continue;
    if (factor.base.degree() > 1 || !factor.exponent.is_rational()) return std::nullopt;
    points.emplace_back(factor.exponent.denominator(), factor.base);
    at_infinity += factor.exponent;
  }
  if (!at_infinity.is_whole()) points.emplace_back(at_infinity.denominator(), ExactPolynomial{1});
  std::stable_sort(points.begin(), points.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  if (points.size() != 3 || !(points[0].first == 2) ||
      !(1 / points[1].first + 1 / points[2].first == Exact(1, 2)))
    return std::nullopt;
  const int index = points[1].first == 4 ? 2 : 3;
  if (index == 2) {
    // The first line is a Q + b R. A negative share goes on top, and else the line that x passes through.
    const auto cross = [&](std::size_t i, std::size_t j) {
      return points[i].second[0] * points[j].second[1] - points[i].second[1] * points[j].second[0];
    };
    const int a = usual_sign(cross(0, 2) / cross(1, 2)), b = usual_sign(cross(0, 1) / cross(2, 1));
    if (style_.is_short && (b < 0 || (a > 0 && points[2].second[0].is_zero())))
      std::swap(points[1], points[2]);
  }
  if (!substitution.is_symbolic())
    return by_moebius(rest, substitution, points[1].second, points[2].second, index);
  if (!style_.is_short || !seeks_genus_one_) return std::nullopt;
  const Finish elliptic = [this](const Product<Exact>& own, const Substitution& same) {
    const std::optional<Solution> real = by_real_elliptic(own, same);
    const auto is_small = [](const Factor<Exact>& factor) { return factor.base.degree() <= 2; };
    return real || !std::all_of(own.factors.begin(), own.factors.end(), is_small) ? real
                                                                                  : by_lauricella(own, same);
  };
  return by_moebius(rest, substitution, points[1].second, points[2].second, index,
                    [&](const Product<Exact>& moved, const Substitution& inner) {
                      return reduce_then(with_coprime_bases(moved, inner), inner, elliptic);
                    });
}

}  // namespace antideriv::detail
