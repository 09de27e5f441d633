// With d = v - r and z_j = d / (r_j - r), the integral from r of d^(a-1) prod (1 - z_j)^-b_j is
// d^a / a FD(a; b; a + 1; z).
#include "exact/coprime.hpp"
#include "exact/places.hpp"
#include "exact/real_factors.hpp"
#include "formula/radical_roots.hpp"
#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {
namespace {

struct FormulaArgument {
  Exact b;
  Formula z;
};

Formula tuple(std::vector<Formula> items) {
  return Formula::call("tuple", std::move(items));
}

// RF and RD are FD with two b of 1/2, and RJ has a third b of 1.
std::optional<Formula> carlson_call(const Exact& a, const std::vector<FormulaArgument>& arguments) {
  const Exact half(1, 2);
  if (arguments.size() < 2 || !(arguments[0].b == half && arguments[1].b == half)) return std::nullopt;
  std::vector<Formula> x{1 - arguments[0].z, 1 - arguments[1].z, 1};
  if (arguments.size() == 2 && (a == half || a == half + 1))
    return Formula::call(a == half ? "elliprf" : "elliprd", x);
  if (arguments.size() != 3 || !(arguments[2].b == 1 && a == half)) return std::nullopt;
  const Formula first = Formula::call("elliprf", x);
  x.push_back(1 - arguments[2].z);
  return first + arguments[2].z * Formula::call("elliprj", x) / 3;
}

NamedForm lauricella_call(const Exact& a, const std::vector<FormulaArgument>& arguments, bool names_carlson) {
  if (const auto carlson = names_carlson ? carlson_call(a, arguments) : std::nullopt)
    return {*carlson, Method::elliptic};
  std::vector<Formula> b;
  std::vector<Formula> z;
  for (const FormulaArgument& argument : arguments) {
    b.emplace_back(argument.b);
    z.push_back(argument.z);
  }
  if (b.empty()) return {1, Method::algebraic};
  if (b.size() == 1)
    return {Formula::call("hyper", {tuple({b[0], a}), tuple({a + 1}), z[0]}), Method::hypergeometric};
  if (b.size() == 2) return {Formula::call("appellf1", {a, b[0], b[1], a + 1, z[0], z[1]}), Method::appell};
  return {Formula::call("lauricella_fd", {a, tuple(b), a + 1, tuple(z)}), Method::lauricella};
}

class Anchored {
 public:
  /// `own` is the base that vanishes at the anchor, if one does.
  Anchored(const Product<Exact>& terminal, const Substitution& substitution, const Exact& anchor,
           const Factor<Exact>* own, bool takes_whole_powers = false)
      : substitution_(substitution),
        anchor_(anchor),
        distance_(substitution.power({-anchor, 1})),
        order_(own == nullptr ? 1 : own->exponent + 1) {
    for (const Factor<Exact>& factor : terminal.factors) {
      if (factor.exponent.is_whole() && !takes_whole_powers) continue;
      const bool has_known_sign = !substitution.is_symbolic() || factor.exponent.is_whole();
      const ExactPolynomial rest = &factor == own ? factor.base / ExactPolynomial{-anchor, 1} : factor.base;
      // What is left of the integrand is base^e / prod (1 - z_j)^e, constant but for the anchor's own power.
      if (&factor == own || !has_known_sign)
        prefactor_ = prefactor_ * substitution.power(factor.base, factor.exponent);
      if (rest.degree() == 0) continue;
      const std::size_t first = arguments_.size();
      is_complete_ = is_complete_ && add_roots(rest, -factor.exponent);
      if (has_known_sign) {
        prefactor_ = prefactor_ * raised(rest(anchor), factor.exponent);
      } else if (rest.degree() == 1) {
        prefactor_ = prefactor_ * raised(substitution.power(rest) / rest(anchor), -factor.exponent);
      } else {
        // Two factors 1 - z_j may both be negative, so their powers stay apart.
        for (std::size_t j = first; j < arguments_.size(); ++j)
          prefactor_ = prefactor_ * raised(1 - arguments_[j].z, -factor.exponent);
      }
    }
  }

  std::optional<NamedForm> integral(const ExactPolynomial& numerator, const ExactPolynomial* pole) const {
    if (!is_complete_) return std::nullopt;
    NamedForm sum{0, Method::algebraic};
    const auto add = [&](const Formula& coefficient, int k, const std::optional<Formula>& pole_position) {
      std::vector<FormulaArgument> arguments = arguments_;
      if (pole_position) arguments.push_back({1, distance_ * *pole_position});
      const NamedForm call = lauricella_call(order_ + k, arguments, substitution_.is_symbolic());
      sum.kind = std::max(sum.kind, call.kind);
      return coefficient * prefactor_ * raised(distance_, k + 1) * call.formula / (order_ + k);
    };
    if (pole == nullptr) {
      const ExactPolynomial local = numerator.shifted(anchor_, 1);
      for (int k = 0; k <= local.degree(); ++k)
        sum.formula = local[k].is_zero() ? sum.formula : sum.formula + add(local[k], k, std::nullopt);
    } else if (pole->degree() <= 2) {
      for (const Complex<Exact>& root : small_roots(*pole)) {
        const Complex<Exact> inverse = Complex<Exact>(1) / (root - anchor_);
        sum.formula = sum.formula + add(Formula::of(-numerator(root) / pole->derivative()(root) * inverse), 0,
                                        Formula::of(inverse));
      }
    } else {
      if (!substitution_.is_symbolic() && !is_rational(*pole)) return std::nullopt;
      const Formula inverse = 1 / (Formula::bound_root() - anchor_);
      const ExactPolynomial residue = numerator * inverse_modulo(pole->derivative(), *pole) % *pole;
      sum.formula = Formula::root_sum(
          *pole, add(-Formula::polynomial(residue, Formula::bound_root().name()) * inverse, 0, inverse));
    }
    return sum;
  }

 private:
  bool add_roots(const ExactPolynomial& base, const Exact& b) {
    if (base.degree() <= 2) {
      for (const Complex<Exact>& inverse : small_roots(base.shifted(anchor_, 1).reversed()))
        arguments_.push_back({b, distance_ * Formula::of(inverse)});
      return true;
    }
    if (const auto factors = substitution_.is_symbolic() ? std::nullopt : real_factors(base, false)) {
      return std::all_of(factors->begin(), factors->end(),
                         [&](const ExactPolynomial& factor) { return add_roots(factor, b); });
    }
    const std::vector<ExactPolynomial> parts = factors_of(base);
    if (substitution_.is_symbolic() && parts.size() > 1) {
      return std::all_of(parts.begin(), parts.end(),
                         [&](const ExactPolynomial& part) { return add_roots(part, b); });
    }
    const std::vector<Formula> radicals =
        substitution_.is_symbolic() && !is_rational(base) ? roots_in_radicals(base) : std::vector<Formula>();
    for (int k = 0; k < base.degree(); ++k) {
      const Formula root =
          radicals.empty() ? Formula::root_of(base, k) : radicals[static_cast<std::size_t>(k)];
      arguments_.push_back({b, distance_ / (root - anchor_)});
    }
    return is_rational(base) || substitution_.is_symbolic();
  }

  const Substitution& substitution_;
  Exact anchor_;
  Formula distance_;
  Exact order_;
  Formula prefactor_ = 1;
  std::vector<FormulaArgument> arguments_;
  bool is_complete_ = true;
};

// No real singular point but the anchor's own lies between it and the sample.
bool sees_sample(const Product<Exact>& terminal, const Substitution& substitution, const Factor<Exact>& own) {
  const Ball anchor = root_of_line(own.base).ball(substitution.sample().bits());
  return std::all_of(terminal.factors.begin(), terminal.factors.end(), [&](const Factor<Exact>& factor) {
    const auto roots = roots_of(factor.base, anchor.bits());
    return &factor == &own || std::none_of(roots.begin(), roots.end(), [&](const ComplexBall& root) {
      return is_real(root) && ((root.re - anchor) * (root.re - substitution.sample())).is_negative();
    });
  });
}

}  // namespace

Exact regular_point(const Product<Exact>& product, const Substitution& substitution) {
  Ball room = abs(substitution.sample()) * 2 + 1;
  for (const Factor<Exact>& factor : product.factors) {
    for (const ComplexBall& root : roots_of(factor.base, substitution.sample().bits()))
      room = is_real(root) ? min(room, abs(root.re - substitution.sample())) : room;
  }
  return simplest_near(substitution.sample(), room);
}

std::pair<const Factor<Exact>*, const Factor<Exact>*> neighbouring_branches(
    const Product<Exact>& product, const Substitution& substitution) {
  std::array<const Factor<Exact>*, 2> nearest{};
  for (const Factor<Exact>& factor : product.factors) {
    if (factor.exponent.is_whole() || factor.base.degree() != 1) continue;
    if (substitution.is_symbolic()) {
      if (nearest[0] == nullptr || factor.base[0].is_zero()) nearest[0] = &factor;
      continue;
    }
    const int slope = factor.base[1].sign();  // The base is positive at the sample.
    const Factor<Exact>*& best = nearest[slope > 0 ? 0 : 1];
    if (best == nullptr || (root_of_line(factor.base) - root_of_line(best->base)).sign() == slope)
      best = &factor;
  }
  return {nearest[0], nearest[1]};
}

std::optional<NamedForm> unreduced_form(const Product<Exact>& product, const Substitution& substitution,
                                        const Style& style) {
  auto [first, second] = neighbouring_branches(product, substitution);
  if ((second != nullptr && second->base[0].is_zero()) != style.other_anchor) std::swap(first, second);
  std::vector<const Factor<Exact>*> anchors{first, second};
  for (const Factor<Exact>& factor : product.factors) {
    if (factor.base.degree() == 1 && factor.exponent.is_whole() && factor.exponent > 0)
      anchors.push_back(&factor);
  }
  for (const Factor<Exact>* own : anchors) {
    // With numbers, F1 and FD stay where Euler's integral converges, as some systems need.
    const bool diverges = own != nullptr && product_of_bases(product.factors).degree() > 2 &&
                          !substitution.is_symbolic() && own->exponent <= -1;
    if (own != nullptr && !diverges &&
        (substitution.is_symbolic() || sees_sample(product, substitution, *own)))
      return Anchored(product, substitution, root_of_line(own->base), own, true)
          .integral(product.numerator, nullptr);
  }
  Exact start = substitution.is_symbolic() ? 0 : regular_point(product, substitution);
  while (product_of_bases(product.factors)(start).is_zero()) start += 1;
  return Anchored(product, substitution, start, nullptr, true).integral(product.numerator, nullptr);
}

std::optional<NamedForm> lauricella_form(const Product<Exact>& terminal, const Substitution& substitution,
                                         const Style& style, bool from_regular_point) {
  const auto pole = std::find_if(terminal.factors.begin(), terminal.factors.end(),
                                 [](const Factor<Exact>& factor) { return factor.exponent.is_whole(); });
  const auto from = [&](const Exact& anchor, const Factor<Exact>* own) {
    return Anchored(terminal, substitution, anchor, own)
        .integral(terminal.numerator, pole == terminal.factors.end() ? nullptr : &pole->base);
  };
  if (from_regular_point && !substitution.is_symbolic())
    return from(regular_point(terminal, substitution), nullptr);
  if (from_regular_point) {
    const auto quadratic =
        std::find_if(terminal.factors.begin(), terminal.factors.end(), [](const Factor<Exact>& factor) {
          return !factor.exponent.is_whole() && factor.base.degree() == 2 &&
                 discriminant(factor.base).has_symbols();
        });
    if (quadratic != terminal.factors.end()) return from(small_roots(quadratic->base)[0].re, &*quadratic);
    for (int point = 0;; ++point) {
      if (!product_of_bases(terminal.factors)(Exact(point)).is_zero()) return from(point, nullptr);
    }
  }
  auto [first, second] = neighbouring_branches(terminal, substitution);
  if ((second != nullptr && second->base[0].is_zero()) != style.other_anchor) std::swap(first, second);
  for (const Factor<Exact>* own : {first, second}) {
    if (own == nullptr || (!own->exponent.has_symbols() && own->exponent < -1)) continue;
    if (substitution.is_symbolic() || sees_sample(terminal, substitution, *own))
      return from(root_of_line(own->base), own);
  }
  return std::nullopt;
}

}  // namespace antideriv::detail
