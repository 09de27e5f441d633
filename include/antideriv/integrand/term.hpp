// An integrand as it was written, over exact or floating numbers. The nesting is kept because each power
// is the principal value of its own base.
#pragma once

#include <antideriv/number/limits.hpp>
#include <antideriv/number/small_vector.hpp>
#include <antideriv/result.hpp>
#include <cstddef>
#include <optional>

namespace antideriv::detail {

enum class BaseKind {
  polynomial,  ///< In y = u^power.
  variable,    ///< u itself.
  group,       ///< The product of the nodes whose parent this is.
};

/// How a power treats the sign of its base.
enum class Branch {
  principal,
  odd,   ///< sign(B) |B|^e, as cbrt does.
  even,  ///< |B|^e
};

constexpr std::size_t no_parent = static_cast<std::size_t>(-1);

/// Where a node's numbers stand among those that the user wrote: first its coefficients, then its exponent.
struct Origin {
  int first = 0;
  int coefficients = 0;  ///< They are spread evenly over the base's own.
  int exponent = -1;     ///< Its place among the exponents, if it is one of those numbers.

  [[nodiscard]] bool has_exponent() const { return exponent >= 0; }
  [[nodiscard]] int exponent_number() const { return has_exponent() ? first + coefficients : -1; }
  /// The index in a base of this size of the coefficient that has this number, if one has.
  [[nodiscard]] std::optional<std::size_t> index_of(int number, std::size_t size) const {
    if (number < first || number >= first + coefficients) return std::nullopt;
    return number == first ? 0
                           : static_cast<std::size_t>(number - first) *
                                 ((size - 1) / static_cast<std::size_t>(coefficients - 1));
  }
};

/// base^exponent log(base)^logarithms. A parent stands before its children, and only a node without one has
/// logarithms.
template <class Coefficient, class Power>
struct Node {
  BaseKind kind = BaseKind::polynomial;
  SmallVector<Coefficient, 5> coefficients;
  Power exponent{};
  Branch branch = Branch::principal;
  std::size_t parent = no_parent;
  int logarithms = 0;
  Origin origin = {};
  bool moves = false;  ///< In a derivative, the base's roots move with the parameter.
};

/// exp(rate x + offset) * cos(frequency x + phase), or the same with sin.
template <class Number>
struct Wave {
  Number rate{};
  Number offset{};
  Number frequency{};
  Number phase{};
  bool is_sine = false;

  [[nodiscard]] bool oscillates() const { return !(frequency == Number(0)); }
  [[nodiscard]] bool varies() const { return oscillates() || !(rate == Number(0)); }
};

/// The product as a sum of waves, each times its number of halves: 2 cos a cos b = cos(a + b) + cos(a - b),
/// and likewise with sines. A frequency may come out as zero.
template <class Number>
SmallVector<std::pair<Wave<Number>, int>, 2> wave_product(const Wave<Number>& first,
                                                          const Wave<Number>& second) {
  SmallVector<std::pair<Wave<Number>, int>, 2> sum;
  Wave<Number> product = first.oscillates() ? first : second;
  product.rate = first.rate + second.rate;
  product.offset = first.offset + second.offset;
  if (!first.oscillates() || !second.oscillates()) {
    sum.push_back({product, 2});
    return sum;
  }
  for (const int sign : {1, -1}) {
    product.frequency = first.frequency + second.frequency * Number(sign);
    product.phase = first.phase + second.phase * Number(sign);
    product.is_sine = first.is_sine != second.is_sine;
    sum.push_back({product, second.is_sine && first.is_sine == (sign == 1) ? -1 : 1});
  }
  return sum;
}

template <class Coefficient, class Power>
struct Term {
  SmallVector<Node<Coefficient, Power>, 8> nodes;
  Wave<Power> wave;
};

/// y = u^power with u = offset + slope x and power > 0.
template <class Coefficient, class Power>
struct Variable {
  Coefficient offset{};
  Coefficient slope = Coefficient(1);
  Power power = Power(1);
  int sign_below_zero = -1;  ///< The sign of y where u < 0; 0 if y is complex there.
};

template <class Coefficient, class Power>
struct Sum {
  Variable<Coefficient, Power> variable;
  SmallVector<Term<Coefficient, Power>, 2> terms;
  Fault defect;  ///< What went wrong while it was built.
};

/// The same sum over other numbers.
template <class Coefficient, class Power, class ToCoefficient, class ToPower>
auto converted(const Sum<Coefficient, Power>& sum, ToCoefficient coefficient, ToPower power) {
  Sum<decltype(coefficient(Coefficient())), decltype(power(Power()))> result;
  const auto& variable = sum.variable;
  result.variable = {coefficient(variable.offset), coefficient(variable.slope), power(variable.power),
                     variable.sign_below_zero};
  for (const auto& term : sum.terms) {
    const Wave<Power>& wave = term.wave;
    result.terms.push_back(
        {{}, {power(wave.rate), power(wave.offset), power(wave.frequency), power(wave.phase), wave.is_sine}});
    auto& nodes = result.terms.back().nodes;
    for (const auto& node : term.nodes) {
      nodes.push_back({node.kind, {}, power(node.exponent), node.branch, node.parent, node.logarithms});
      for (const Coefficient& c : node.coefficients) nodes.back().coefficients.push_back(coefficient(c));
    }
  }
  return result;
}

/// The exponent of |base| in the term: the node's own times those of its ancestors.
template <class Coefficient, class Power>
Power total_exponent(const Term<Coefficient, Power>& term, std::size_t node) {
  Power exponent = term.nodes[node].exponent;
  for (std::size_t up = term.nodes[node].parent; up != no_parent; up = term.nodes[up].parent) {
    exponent = exponent * term.nodes[up].exponent;
  }
  return exponent;
}

/// The exponent of a node's |base| in the base of `top`; 0 if it is no part of that.
template <class Coefficient, class Power>
Power exponent_within(const Term<Coefficient, Power>& term, std::size_t node, std::size_t top) {
  Power exponent(1);
  for (; node != top; node = term.nodes[node].parent) {
    if (node == no_parent) return Power(0);
    exponent = exponent * term.nodes[node].exponent;
  }
  return exponent;
}

template <class Coefficient, class Power>
std::size_t top_of(const Term<Coefficient, Power>& term, std::size_t node) {
  while (term.nodes[node].parent != no_parent) node = term.nodes[node].parent;
  return node;
}

/// Appends a node and all below it to another term.
template <class Coefficient, class Power>
void append_subtree(const Term<Coefficient, Power>& from, std::size_t node, Term<Coefficient, Power>& to,
                    std::size_t parent = no_parent) {
  const std::size_t self = to.nodes.size();
  to.nodes.push_back(from.nodes[node]);
  to.nodes.back().parent = parent;
  for (std::size_t n = node + 1; n < from.nodes.size(); ++n) {
    if (from.nodes[n].parent == node) append_subtree(from, n, to, self);
  }
}

constexpr Fault too_many_logarithms{Status::limit,
                                    "the product of (power + 1) over a term's logarithms is above 256"};

template <class Coefficient, class Power>
bool has_too_many_logarithms(const Term<Coefficient, Power>& term) {
  int products = 1;
  for (const auto& node : term.nodes) {
    if (node.logarithms >= max_logarithm_products ||
        (products *= node.logarithms + 1) > max_logarithm_products)
      return true;
  }
  return false;
}

template <class Coefficient, class Power>
bool has_logarithms(const Term<Coefficient, Power>& term) {
  for (const auto& node : term.nodes) {
    if (node.logarithms > 0) return true;
  }
  return false;
}

/// The argument in units of pi of the term's powers, or of the base of `top`, from the signs of the bases.
/// `principal` maps into (-1, 1].
template <class Coefficient, class Power, class IsNegative, class Principal>
Power half_turns_of(const Term<Coefficient, Power>& term, IsNegative is_negative, Principal principal,
                    std::size_t top = no_parent) {
  SmallVector<Power, 8> inner;
  for (std::size_t i = 0; i < term.nodes.size(); ++i) inner.push_back(Power(0));
  Power total(0);
  for (std::size_t i = term.nodes.size(); i-- > 0;) {
    const auto& node = term.nodes[i];
    const Power own = node.kind == BaseKind::group ? principal(inner[i]) : Power(is_negative(i) ? 1 : 0);
    if (i == top) return node.branch == Branch::principal ? own : Power(0);
    if (own == Power(0) || node.branch == Branch::even) continue;
    Power& sum = node.parent == no_parent ? total : inner[node.parent];
    sum = sum + (node.branch == Branch::odd && own == Power(1) ? own : own * node.exponent);
  }
  return total;
}

}  // namespace antideriv::detail
