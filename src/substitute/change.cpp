#include "substitute/change.hpp"

#include "exact/coprime.hpp"
#include "exact/places.hpp"
#include "text/read/constants.hpp"
#include "text/read/differentiate.hpp"
#include "text/read/expand.hpp"

namespace antideriv::detail {

using namespace trees;

Extended Change::x_at(const Extended& t) const {
  // A point within rounding of an end may lie beyond it.
  const auto rough = [](const Extended& own) {
    return own.infinite != 0 ? Ball(own.infinite) : own.value.ball(512);
  };
  for (std::size_t end = 0; end < 2; ++end) {
    const Extended& own = t_ends[end];
    if (t.infinite == own.infinite && !(ldexp(abs(rough(own)), -400) < abs(rough(t) - rough(own))))
      return x_ends[end];
  }
  return {constant_value(with_variable(x_of_t, number(t.value)), {}).re};
}

std::optional<Moving> SubstitutionContext::try_constant(const Expression& given) const {
  // From the leaves up, so that a part which does not move has no derivative, even under a root of zero.
  Expression node = given;
  for (Expression& operand : node.operands) {
    if (const auto inner = parameter.empty() ? std::nullopt : try_constant(operand)) operand = tree(*inner);
  }
  const ExactComplex value = constant_value(node, text);
  const ExactComplex velocity =
      parameter.empty() ? ExactComplex() : constant_derivative(node, text, parameter);
  if (!value.im.is_zero() || !velocity.im.is_zero()) return std::nullopt;
  return Moving{{value.re}, velocity.re};
}

Moving SubstitutionContext::constant(const Expression& own) const {
  const std::optional<Moving> value = try_constant(own);
  if (!value) refuse(own, text, "has a complex coefficient; coefficients and exponents must be real");
  return *value;
}

Expression SubstitutionContext::tree(const Moving& x) const {
  if (x.velocity.is_zero()) return number(x.value);
  return number(x.value) + number(x.velocity) * Expression{Expression::Kind::number, 0, parameter, {}};
}

bool SubstitutionContext::is_below(const Extended& a, const Extended& b) const {
  return a.infinite != 0 || b.infinite != 0 ? a.infinite < b.infinite : sign(b.value - a.value) > 0;
}

std::optional<RationalFunction> SubstitutionContext::rational_function(const Expression& own) const {
  try {
    const auto quotient = as_quotient(own, text, {});
    return quotient ? quotient->in_whole_powers() : std::nullopt;
  } catch (const NeedsHalfLine&) {
    return std::nullopt;
  }
}

std::optional<std::vector<Expression>> SubstitutionContext::coefficients(const Expression& own) const {
  const auto value = rational_function(own);
  const auto velocity = !value || parameter.empty()
                            ? RationalFunction()
                            : rational_function(derivative_in_parameter(own, text, parameter));
  if (!value || !velocity || !value->is_polynomial() || !velocity->is_polynomial() ||
      velocity->growth() > value->growth())
    return std::nullopt;
  std::vector<Expression> all;
  for (int k = 0; k <= value->growth(); ++k) all.push_back(tree({{value->top()[k]}, velocity->top()[k]}));
  return all;
}

std::optional<SubstitutedPiece> SubstitutionContext::changed(const SubstitutedPiece& piece,
                                                             const Change& change,
                                                             const std::function<Expression()>& in_t) const {
  const auto& [low, high] = change.x_ends;
  const bool is_point = static_cast<const Extended&>(piece.from) == piece.to;
  if (!is_below(piece.from, high) || (is_point ? is_below(piece.to, low) : !is_below(low, piece.to)))
    return std::nullopt;
  const auto image = [&](const Moving& x, std::size_t end) -> Moving {
    const Moving& own = change.x_ends[end];
    const bool is_on_end = static_cast<const Extended&>(x) == own;
    if (is_on_end && !(x.velocity == own.velocity) && change.t_of_x.kind != Expression::Kind::symbol)
      throw Error(Status::unsupported,
                  "a limit moves away from a point at which the substitution is singular");
    if (is_on_end ? x.velocity == own.velocity : end == 0 ? is_below(x, own) : is_below(own, x))
      return change.t_ends[end];
    return constant(with_variable(change.t_of_x, tree(x)));
  };
  SubstitutedPiece next{{}, image(piece.from, 0), image(piece.to, 1), piece.changes};
  next.changes.push_back(change);
  const bool falls = is_below(change.t_ends[1], change.t_ends[0]);
  if (falls) std::swap(next.from, next.to);
  next.orientation = falls ? -piece.orientation : piece.orientation;
  // As a divisor's divisor, a sum becomes one product.
  const Expression slope = raised(raised(derivative_in_variable(change.x_of_t, text), -1), -1);
  next.tree = rewritten(piece.tree, [&](const Expression&) {
    return in_t() * (number(change.copies * (falls ? -1 : 1)) * slope);
  });
  return next;
}

Exact point_inside(const Extended& low, const Extended& high) {
  if (low.infinite != 0) return high.infinite != 0 ? 0 : high.value - 1;
  return high.infinite != 0 ? low.value + 1 : (low.value + high.value) / 2;
}

Change restriction(const Moving& from, const Moving& to) {
  return {variable(), variable(), {from, to}, {from, to}};
}

std::vector<Exact> real_roots_within(const ExactPolynomial& polynomial, const Extended& from,
                                     const Extended& to) {
  std::vector<Exact> found;
  if (polynomial.degree() < 1) return found;
  for (const ExactPolynomial& base : coprime_bases({polynomial})) {
    const std::vector<ComplexBall> roots = roots_of(base, 128);
    for (std::size_t i = 0; i < roots.size() && is_real(roots[i]); ++i) {
      const Extended root{exact_real_root(base, i)};
      if (!(root < from) && !(to < root)) found.push_back(root.value);
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

std::optional<Expression> wave_argument(const Expression& node) {
  if (node.operands.empty() || !has_variable(node.operands.back())) return std::nullopt;
  if (node.kind == Expression::Kind::power && !has_variable(node.operands[0]))
    return node.operands[1] * call("log", node.operands[0]);
  const std::string& name = node.name;
  const bool is_wave =
      name == "exp" || name == "cosh" || name == "sinh" || name == "cos" || name == "sin" || name == "tan";
  return node.kind == Expression::Kind::call && is_wave ? std::optional(node.operands[0]) : std::nullopt;
}

}  // namespace antideriv::detail
