// Trigonometric functions of exact numbers, and their inverses.
#include "exact/fraction.hpp"

namespace antideriv::detail {
namespace {

// cos(pi turns) where it has square roots of rationals alone.
std::optional<Exact> special_cosine(const Exact& turns) {
  if (!turns.is_rational()) return std::nullopt;
  const Exact folded = abs(turns - 2 * ((turns + 1) / 2).floor());
  if (folded > Exact(1, 2)) {
    const auto opposite = special_cosine(1 - folded);
    return opposite ? std::optional(-*opposite) : std::nullopt;
  }
  for (const auto& [twelfths, quarters] : {std::pair{0, 4}, {2, 3}, {3, 2}, {4, 1}, {6, 0}}) {
    if (folded == Exact(twelfths, 12)) return power(Exact(quarters, 4), Exact(1, 2));
  }
  return std::nullopt;
}

bool has_arc_tangent(const Exact& x) {
  Exact rest = x;
  return !take_linear_terms(rest, Atom::Kind::atan).empty();
}

// cos x + i sin x, if x is made of arc tangents and simple multiples of pi.
std::optional<ExactComplex> by_arc_tangents(const Exact& x) {
  if (!has_arc_tangent(x)) return std::nullopt;
  bool is_known = true;
  const ExactComplex half = direction_of(x / 2, [&](const Exact&) {
    is_known = false;
    return ExactComplex(1);
  });
  return is_known ? std::optional(half * half * (1 / (half.re * half.re + half.im * half.im))) : std::nullopt;
}

}  // namespace

Exact cos(const Exact& x) {
  if (const auto value = special_cosine(x / Exact::pi())) return *value;
  if (const auto known = by_arc_tangents(x)) return known->re;
  if (leads_negative(x)) return cos(-x);
  return atom_power({Atom::Kind::cos, "cos" + bracketed(x), x, {}});
}

Exact sin(const Exact& x) {
  if (const auto value = special_cosine(x / Exact::pi() - Exact(1, 2))) return *value;
  if (const auto known = by_arc_tangents(x)) return known->im;
  if (leads_negative(x)) return -sin(-x);
  return atom_power({Atom::Kind::sin, "sin" + bracketed(x), x, {}});
}

Exact atan(const Exact& x) {
  if (x.is_zero()) return 0;
  if (leads_negative(x)) return -atan(-x);
  for (const bool is_cotangent : {false, true}) {
    Exact rest = is_cotangent ? 1 / x : x;
    const auto terms =
        x.has_symbols() ? std::vector<std::pair<Exact, Atom>>() : take_linear_terms(rest, Atom::Kind::tan);
    if (terms.size() != 1 || !(terms[0].first == 1) || !rest.is_zero()) continue;
    const Exact angle = is_cotangent ? Exact::pi() / 2 - terms[0].second.argument : terms[0].second.argument;
    return angle - (angle / Exact::pi() + Exact(1, 2)).floor() * Exact::pi();
  }
  for (const int parts : {2, 3, 4, 6, 8, 9, 10}) {
    const ExactComplex known = direction_of(Exact::pi() * parts / 24);
    if (abs(known.im / known.re) == x || -abs(known.im / known.re) == x)
      return Exact::pi() * parts / 24 * x.sign();
  }
  return atom_power({Atom::Kind::atan, "atan" + bracketed(x), x, {}});
}

Exact asin(const Exact& x) {
  if (!x.has_symbols() && abs(x) > 1)
    throw Error(Status::domain, "the arc sine of " + x.text() + " is not real");
  return 2 * atan(x / (1 + power(1 - x * x, Exact(1, 2))));
}

ExactComplex direction_of(Exact x, const std::function<std::optional<ExactComplex>(const Exact&)>& unit) {
  constexpr int max_multiple = 1024;
  ExactComplex product = 1;
  for (const auto& [multiple, atom] : take_linear_terms(x, Atom::Kind::pi)) {
    const auto cosine = special_cosine(2 * multiple), sine = special_cosine(2 * multiple - Exact(1, 2));
    if (cosine && sine) {
      product = *cosine == -1 ? ExactComplex{0, 1} : ExactComplex{1 + *cosine, *sine};
    } else {
      x += (multiple - (multiple + Exact(1, 2)).floor()) * Exact::pi();
    }
  }
  for (const auto& [multiple, atom] : take_linear_terms(x, Atom::Kind::atan)) {
    if (!(2 * multiple).is_whole() || abs(multiple) > max_multiple) {
      x += multiple * atom_power(atom);
      continue;
    }
    const Exact z = atom.argument * multiple.sign();
    if (!multiple.is_whole()) product *= ExactComplex{1 + power(1 + z * z, Exact(1, 2)), z};
    for (int k = abs(multiple).floor().to_int(); k > 0; --k) product *= ExactComplex{1, z};
  }
  if (x.is_zero()) return product;
  if (const auto known = unit ? unit(x) : std::nullopt) return product * *known;
  const int sign = leads_negative(x) ? -1 : 1;
  return product *
         ExactComplex{1, sign * atom_power({Atom::Kind::tan, "tan" + bracketed(x * sign), x * sign, {}})};
}

}  // namespace antideriv::detail
