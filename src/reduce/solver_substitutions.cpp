// The substitutions that take a terminal to a lower class or to a standard position.
#include <numeric>

#include "exact/real_factors.hpp"
#include "reduce/change_of_variable.hpp"
#include "reduce/solver.hpp"

namespace antideriv::detail {

namespace {

// Each term times the sign of the line, unless it has that line to an odd power already.
Formula unfolded(const Formula& formula, const Formula& line) {
  const Formula::Powers powers = line.powers();
  const auto zero = std::find_if(powers.factors.begin(), powers.factors.end(),
                                 [](const auto& factor) { return factor.second == 1; });
  if (zero == powers.factors.end()) return formula;
  std::vector<Formula> terms = formula.terms();
  for (Formula& term : terms) {
    const auto factors = term.powers().factors;
    const auto is_odd = [&](const auto& factor) {
      return factor.first.key() == zero->first.key() && !(factor.second / 2).is_whole();
    };
    if (std::none_of(factors.begin(), factors.end(), is_odd))
      term = term * Formula::call("sign", {zero->first});
  }
  return Formula::sum(terms);
}

// Exponents with parameters that differ by a small whole number become equal.
Product<Exact> with_aligned_exponents(Product<Exact> product) {
  constexpr int max_gap = 16;
  for (Factor<Exact>& factor : product.factors) {
    for (const Factor<Exact>& other : product.factors) {
      const std::optional<int> gap = (factor.exponent - other.exponent).small_whole();
      if (!factor.exponent.has_symbols() || !gap || *gap <= 0 || *gap > max_gap) continue;
      product.numerator = product.numerator * whole_power(factor.base, *gap);
      factor.exponent = other.exponent;
    }
  }
  return product;
}

// Where the line is zero or infinite, as far as that is a root of a small polynomial in x.
void add_folds(const Formula& line, std::vector<Exact>& folds) {
  for (const auto& [base, exponent] : line.powers().factors) {
    if (base.kind() != Formula::Kind::polynomial || base.polynomial().degree() > 2) continue;
    for (const Complex<Exact>& root : small_roots(base.polynomial())) {
      if (root.im.is_zero()) folds.push_back(root.re);
    }
  }
}

}  // namespace

// The new variable is (top / bottom)^(1 / index).
std::optional<Solution> Solver::by_moebius(const Product<Exact>& product, const Substitution& substitution,
                                           const ExactPolynomial& top, const ExactPolynomial& bottom,
                                           int index, const Finish& finish) const {
  const Exact share(1, static_cast<ulong>(index));
  const Substitution inner(substitution, {top, share}, {bottom, share});
  Product<Exact> moved = after_moebius(product, top, bottom);
  if (index > 1) moved = after_root(moved, index);
  std::optional<Solution> solution = finish ? finish(moved, inner) : solve(moved, inner);
  if (solution) note_substitution(*solution, substitution, product, inner, moved);
  return solution;
}

// y = (v - centre)^k, where the branch points are symmetric about the centre. For k = 2 the poles need not
// be: each gets its mirror image.
std::optional<Solution> Solver::by_power(const Product<Exact>& rest, const Substitution& substitution,
                                         const Exact& centre, const Finish& finish) const {
  ExactPolynomial line = substitution.positive({-centre, 1});
  for (const Factor<Exact>& factor : rest.factors) {
    if (factor.base.degree() == 1 && !factor.exponent.is_whole() && factor.base(centre).is_zero())
      line = factor.base;
  }
  const Product<Exact> centred = after_moebius(with_aligned_exponents(rest), line, {1});
  int branch_stride = 0;
  int full_stride = 0;
  for (const Factor<Exact>& factor : grouped_by_exponent(centred).factors) {
    if (factor.base.degree() > 1 && factor.base[0].is_zero()) return std::nullopt;
    if (!factor.exponent.is_whole()) branch_stride = std::gcd(branch_stride, stride_of(factor.base));
    full_stride = std::gcd(full_stride, stride_of(factor.base));
  }
  std::vector<int> strides;
  if (full_stride > 1) strides.push_back(full_stride);
  if (!finish && full_stride != 2 && (branch_stride > 0 ? branch_stride : full_stride) % 2 == 0 &&
      full_stride > 0)
    strides.push_back(2);
  if (!finish && full_stride > 3 && full_stride % 3 == 0) strides.push_back(3);

  std::optional<Solution> best;
  for (const int stride : strides) {
    Product<Exact> symmetric = grouped_by_exponent(centred, stride);
    Solver inner_solver = *this;
    // Such a second substitution would turn one short 2F1 into a page of elliptic integrals.
    if (substitution.is_symbolic() && substitution.depth() > 0 && !centre.is_zero())
      inner_solver.seeks_genus_one_ = false;
    for (Factor<Exact>& factor : symmetric.factors) {
      if (stride_of(factor.base) % stride == 0) continue;
      const ExactPolynomial mirror = factor.base.shifted(0, -1);
      symmetric.numerator = symmetric.numerator * mirror;
      factor.base = factor.base * mirror;
      inner_solver.style_.has_mirror_poles = true;
    }
    const Substitution inner(substitution, {line, stride}, {{1}, 1});
    std::optional<Solution> sum = Solution();
    const std::vector<Product<Exact>> classes = after_power(symmetric, stride);
    for (std::size_t i = 0; i < classes.size() && sum; ++i) {
      std::optional<Solution> next =
          finish ? finish(classes[i], inner) : inner_solver.solve(classes[i], inner);
      if (next) {
        const auto is_fractional = [](const Factor<Exact>& factor) {
          return factor.base[0].is_zero() && !factor.exponent.is_whole();
        };
        if (style_.unfolds && substitution.depth() == 0 && stride % 2 == 0 &&
            std::any_of(classes[i].factors.begin(), classes[i].factors.end(), is_fractional)) {
          next->formula = unfolded(next->formula, substitution.power(line));
        }
        if (!substitution.is_symbolic()) add_folds(substitution.power(line), next->folds);
        const Product<Exact> share = after_root(classes[i], stride);
        note_substitution(*next, substitution, after_moebius(share, {-line[0] / line[1], 1 / line[1]}, {1}),
                          inner, classes[i]);
        sum->add(*next);
      } else {
        sum.reset();
      }
    }
    if (sum && (!best || sum->kind < best->kind)) best = sum;
    if (best && best->kind <= Method::elliptic) break;
  }
  return best;
}

std::optional<Solution> Solver::by_lauricella(const Product<Exact>& given,
                                              const Substitution& substitution) const {
  const auto is_split = [&](const Factor<Exact>& factor) {
    return factor.base.degree() == 2 && !substitution.is_symbolic() && discriminant(factor.base) > 0;
  };
  const auto split = std::any_of(given.factors.begin(), given.factors.end(), is_split)
                         ? with_real_factors(given, substitution, false, true)
                         : std::nullopt;
  const Product<Exact>& rest = split ? *split : given;
  const Terminals<Exact> terminals = split_poles(rest);
  Product<Exact> branches{terminals.polynomial, rest.factors, 0};
  std::erase_if(branches.factors, [](const Factor<Exact>& factor) { return factor.exponent == -1; });
  if (std::any_of(branches.factors.begin(), branches.factors.end(),
                  [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); })) {
    throw Error(Status::limit, "a whole power above 64 beside other factors has too long a closed form");
  }
  std::vector<Product<Exact>> singles;
  if (!branches.numerator.is_zero()) singles.push_back(branches);
  for (const auto& pole : terminals.poles) {
    singles.push_back({pole.numerator, branches.factors, 0});
    singles.back().factors.push_back(rest.factors[pole.factor]);
  }

  const auto direct = [this](const Product<Exact>& single, const Substitution& in, bool from_regular_point) {
    const auto form = lauricella_form(single, in, style_, from_regular_point);
    return form ? named(form->formula, form->kind, single, in) : std::nullopt;
  };
  Solution sum;
  for (const Product<Exact>& single : singles) {
    std::optional<Solution> next = style_.is_plain ? std::nullopt : direct(single, substitution, false);
    // Behind the pole, infinity is the neighbouring branch point.
    const auto [below, above] = neighbouring_branches(single, substitution);
    if (const Factor<Exact>* line = below != nullptr ? below : above;
        !next && !style_.is_plain && line != nullptr && substitution.depth() < max_substitution_depth) {
      next = by_moebius(single, substitution, {1}, line->base, 1,
                        [this](const Product<Exact>& moved, const Substitution& inner) {
                          return reduce_then(with_coprime_bases(moved, inner), inner,
                                             [this](const auto& again, const Substitution& same) {
                                               return by_lauricella(again, same);
                                             });
                        });
    }
    if (!next) next = direct(single, substitution, true);
    if (!next) return std::nullopt;
    sum.add(*next);
  }
  return sum;
}

}  // namespace antideriv::detail
