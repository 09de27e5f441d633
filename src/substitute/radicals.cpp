// A radical inside a base becomes the variable if its radicand is a quotient of lines or a binomial. The
// square root of a quadratic takes one of Euler's substitutions.
#include "exact/fraction.hpp"
#include "substitute/change.hpp"
#include "text/read/differentiate.hpp"
#include "text/read/expand.hpp"

namespace antideriv::detail {
namespace {

using namespace trees;

struct InnerRadical {
  const Expression* node;
  Exact exponent;
  RationalFunction radicand;

  [[nodiscard]] const Expression& base() const { return node->operands[0]; }
  [[nodiscard]] int degree() const { return std::max(radicand.top().degree(), radicand.bottom().degree()); }
};

std::optional<InnerRadical> radical_of(const Expression& node, const SubstitutionContext& context) {
  const bool is_power = node.kind == Expression::Kind::power || node.name == "surd";
  if (node.operands.empty() || (!is_power && node.name != "sqrt" && node.name != "cbrt") ||
      !has_variable(node.operands[0]) || (is_power && has_variable(node.operands[1])))
    return std::nullopt;
  Exact exponent =
      is_power ? context.constant(node.operands[1]).value : Exact(1, node.name == "sqrt" ? 2 : 3);
  if (node.name == "surd") exponent = 1 / exponent;
  const auto radicand = exponent.is_whole() ? std::nullopt : context.rational_function(node.operands[0]);
  if (!radicand || (radicand->is_polynomial() && radicand->growth() == 0)) return std::nullopt;
  return InnerRadical{&node, exponent, *radicand};
}

// Either square root serves Euler, so with parameters it is taken factor by factor.
Exact plain_root(const Exact& square) {
  if (!square.has_symbols()) return power(square, Exact(1, 2));
  const Factored parts = factored(square);
  Exact root = 1, rest = parts.unit.sign();
  for (const auto& [factor, count] : parts.factors) {
    root *= power(factor, count / 2);
    rest *= power(factor, count % 2);
  }
  return root * power(abs(parts.unit), Exact(1, 2)) * power(rest, Exact(1, 2));
}

class RadicalRemover {
 public:
  RadicalRemover(const SubstitutedPiece& piece, const SubstitutionContext& context, InnerRadical radical,
                 Exact index)
      : piece_(piece), context_(context), radical_(std::move(radical)), index_(std::move(index)) {}

  std::optional<Pieces> run() && {
    const std::optional<std::vector<Expression>> c = context_.coefficients(radical_.base());
    const ExactPolynomial &top = radical_.radicand.top(), bottom = radical_.radicand.bottom();
    if (c && c->size() == 3 && index_ == 2) {
      quadratic((*c)[2], (*c)[1], (*c)[0]);
    } else if (c && c->size() == 2) {
      quotient_of_lines((*c)[1], (*c)[0], number(0), number(1));
    } else if (const auto velocities =
                   radical_.degree() == 1 && bottom.degree() == 1 ? quotient_velocities() : std::nullopt) {
      const auto& [of_a, of_b, of_d] = *velocities;
      quotient_of_lines(context_.tree({{top[1]}, of_a}), context_.tree({{top[0]}, of_b}), number(1),
                        context_.tree({{bottom[0]}, of_d}));
    } else if (c && top.without(0).without(top.degree()).is_zero() &&
               std::none_of(c->begin() + 1, c->end() - 1,
                            [&](const Expression& own) { return moves(own); })) {
      binomial(c->back(), c->front(), top.degree());
    } else {
      return std::nullopt;
    }
    return std::move(pieces_);
  }

 private:
  [[nodiscard]] bool moves(const Expression& tree) const {
    return !context_.parameter.empty() &&
           has_node(tree, [&](const Expression& node) { return node.name == context_.parameter; });
  }
  [[nodiscard]] Moving value(const Expression& tree) const { return context_.constant(tree); }
  [[nodiscard]] int sign(const Expression& tree) const { return context_.sign(value(tree).value); }

  // Those of a, b and d in (a x + b) / (x + d), from its derivative times (x + d)^2.
  [[nodiscard]] std::optional<std::array<Exact, 3>> quotient_velocities() const {
    if (!moves(radical_.base())) return std::array<Exact, 3>();
    const ExactPolynomial &top = radical_.radicand.top(), bottom = radical_.radicand.bottom();
    const auto change = context_.rational_function(
        derivative_in_parameter(radical_.base(), context_.text, context_.parameter) *
        polynomial(bottom * bottom));
    if (!change || !change->is_polynomial() || change->growth() > 2) return std::nullopt;
    const ExactPolynomial& q = change->top();
    const Exact rest = q[1] - q[2] * bottom[0],
                of_d = (q[0] - rest * bottom[0]) / (top[1] * bottom[0] - top[0]);
    return std::array{q[2], rest + top[1] * of_d, of_d};
  }

  [[nodiscard]] Expression square_root(const Expression& tree) const {
    const Moving square = value(tree);
    const Exact root = plain_root(square.value);
    return context_.tree({{root * context_.sign(root)}, square.velocity / (2 * root)});
  }

  // On the change's interval the radicand is side * root^index, with root >= 0.
  void add(const Change& change, int side, const Expression& root, const Rewrite& also = {}) {
    const Rewrite rewrite = [&](const Expression& node) -> std::optional<Expression> {
      if (is_variable(node)) return change.x_of_t;
      const auto own = radical_of(node, context_);
      const auto multiple = own ? multiple_of_radicand(*own) : std::nullopt;
      if (!multiple) return also ? also(node) : std::nullopt;
      Expression constant = node;
      constant.operands[0] = number(side) * *multiple;
      const Expression exponent =
          node.kind == Expression::Kind::power ? node.operands[1] : number(own->exponent);
      return constant * raised(root, number(index_) * exponent);
    };
    if (auto next = context_.changed(piece_, change, [&] { return rewritten(piece_.tree, rewrite); }))
      pieces_.push_back(std::move(*next));
  }

  [[nodiscard]] std::optional<Expression> multiple_of_radicand(const InnerRadical& other) const {
    const Exact ratio = other.radicand.top().lead() / radical_.radicand.top().lead();
    if (!(radical_.radicand * ratio == other.radicand) || context_.sign(ratio) < 0) return std::nullopt;
    if (context_.parameter.empty()) return number(ratio);
    const auto change = context_.rational_function(
        derivative_in_parameter(other.base() / radical_.base(), context_.text, context_.parameter));
    if (!change || !change->is_polynomial() || change->growth() > 0) return std::nullopt;
    return context_.tree({{ratio}, change->top()[0]});
  }

  void refuse_between(const Moving& low, const Moving& high) const {
    if (context_.is_below(piece_.from, high) && context_.is_below(low, piece_.to))
      refuse(*radical_.node, context_.text, "is not real on part of the range, and stands inside a base");
  }

  // Whether the stretch has to be changed: an odd root is real on either side.
  [[nodiscard]] bool admits(int side, const Moving& low, const Moving& high) const {
    const bool is_odd =
        radical_.node->name == "cbrt" || (radical_.node->name == "surd" && !(index_ / 2).is_whole());
    if (side < 0 && !is_odd) refuse_between(low, high);
    return side > 0 || is_odd;
  }

  // (a x + b) / (c x + d) = side t^index
  void quotient_of_lines(const Expression& a, const Expression& b, const Expression& c, const Expression& d) {
    const bool has_pole = !value(c).value.is_zero();
    const Moving far = has_pole ? value(raised(number(sign(a / c)) * a / c, 1 / index_)) : infinity(1);
    std::vector<std::pair<Moving, Moving>> cuts{{infinity(-1), far}};
    if (value(a).value.is_zero() && moves(a))
      throw Error(Status::unsupported, "a root of a radicand comes in from infinity");
    if (!value(a).value.is_zero()) cuts.emplace_back(value(number(-1) * b / a), Moving());
    if (has_pole) cuts.emplace_back(value(number(-1) * d / c), infinity(1));
    if (cuts.size() == 3 && context_.is_below(cuts[2].first, cuts[1].first)) std::swap(cuts[1], cuts[2]);
    cuts.emplace_back(infinity(1), far);
    int side = (value(a).value.is_zero() ? sign(b) : -sign(a)) * (has_pole ? -sign(c) : sign(d));
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i, side = -side) {
      if (!admits(side, cuts[i].first, cuts[i + 1].first)) continue;
      const Expression radicand = number(side) * radical_.base(),
                       power = number(side) * raised(variable(), index_);
      add({raised(radicand, 1 / index_),
           (d * power - b) / (a - c * power),
           {cuts[i].first, cuts[i + 1].first},
           {cuts[i].second, cuts[i + 1].second},
           {radicand}},
          side, variable());
    }
  }

  // a x^n + b = side t^index, on each side of 0.
  void binomial(const Expression& a, const Expression& b, int n) {
    for (const int half : {-1, 1}) {
      const Expression lead = number(n % 2 == 0 ? 1 : half) * a;
      std::vector<std::pair<Moving, Moving>> cuts{{Moving(), value(raised(number(sign(b)) * b, 1 / index_))}};
      if (sign(b) * sign(lead) < 0)
        cuts.emplace_back(value(number(half) * raised(number(-1) * b / lead, Exact(1) / n)), Moving());
      cuts.emplace_back(infinity(half), infinity(1));
      for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
        const int side = i + 2 == cuts.size() ? sign(lead) : sign(b);
        const auto& [low, first] = cuts[half > 0 ? i : i + 1];
        const auto& [high, last] = cuts[half > 0 ? i + 1 : i];
        if (!admits(side, low, high)) continue;
        const Expression radicand = number(side) * radical_.base();
        const Expression size = (number(side) * raised(variable(), index_) - b) / lead;
        const auto power_of_x = [&](const Expression& node) -> std::optional<Expression> {
          if (node.kind != Expression::Kind::power || !node.operands[0].operands.empty() ||
              !has_variable(node.operands[0]) || has_variable(node.operands[1]))
            return std::nullopt;
          return raised(number(half), node.operands[1]) * raised(size, node.operands[1] / number(n));
        };
        add({raised(radicand, 1 / index_),
             number(half) * raised(size, Exact(1) / n),
             {low, high},
             {first, last},
             {radicand, number(half) * variable()}},
            side, variable(), power_of_x);
      }
    }
  }

  // The radicand is a (x - centre)^2 + least.
  void quadratic(const Expression& a, const Expression& b, const Expression& c) {
    const Expression centre = context_.folded(number(Exact(-1, 2)) * b / a),
                     least = context_.folded(c - a * centre * centre);
    const Expression t = variable(), root = call("sqrt", radical_.base());
    const Expression slope = square_root(number(sign(a)) * a);
    const auto at = [&](const Expression& along) { return value(centre + along / slope); };
    const Expression along = slope * (variable() - centre);
    if (sign(least) == 0) {
      if (sign(a) < 0 || moves(least)) refuse_between(infinity(-1), infinity(1));
      add(restriction(infinity(-1), value(centre)), 1, number(-1) * along);
      return add(restriction(value(centre), infinity(1)), 1, along);
    }
    const Expression height = square_root(number(sign(least)) * least), depth = number(-1) * height;
    if (sign(a) < 0) {
      refuse_between(infinity(-1), sign(least) < 0 ? infinity(1) : at(depth));
      refuse_between(at(height), infinity(1));
      const Expression bottom = polynomial({1, 0, 1});
      return add({along / (height + root),
                  centre + number(2) * height * t / (slope * bottom),
                  {at(depth), at(height)},
                  {Moving{{-1}}, Moving{{1}}},
                  {radical_.base(), number(-1) * a, height}},
                 1, height * polynomial({1, 0, -1}) / bottom);
    }
    const auto add_branch = [&](const std::array<Moving, 2>& x_ends, const std::array<Moving, 2>& t_ends) {
      add({along + root,
           centre + (t - least / t) / (number(2) * slope),
           x_ends,
           t_ends,
           {radical_.base(), a}},
          1, (t + least / t) / number(2));
    };
    if (sign(least) > 0) return add_branch({infinity(-1), infinity(1)}, {Moving(), infinity(1)});
    refuse_between(at(depth), at(height));
    add_branch({infinity(-1), at(depth)}, {Moving(), value(depth)});
    add_branch({at(height), infinity(1)}, {value(height), infinity(1)});
  }

  const SubstitutedPiece& piece_;
  const SubstitutionContext& context_;
  InnerRadical radical_;
  Exact index_;
  Pieces pieces_;
};

}  // namespace

Alternatives for_inner_radicals(const SubstitutedPiece& piece, const SubstitutionContext& context) {
  std::vector<InnerRadical> radicals;
  for_each_node(piece.tree, true, [&](const Expression& node, bool is_in_base) {
    const auto own = is_in_base ? radical_of(node, context) : std::nullopt;
    if (own && own->exponent.is_rational()) radicals.push_back(*own);
  });
  if (radicals.empty()) return {};
  const InnerRadical& first = *std::min_element(
      radicals.begin(), radicals.end(), [](const auto& a, const auto& b) { return a.degree() < b.degree(); });
  Exact measure = 1;
  for (const InnerRadical& other : radicals) {
    if (other.radicand * (first.radicand.top().lead() / other.radicand.top().lead()) == first.radicand)
      measure = common_measure(measure, other.exponent);
  }
  std::optional<Pieces> pieces = RadicalRemover(piece, context, first, 1 / measure).run();
  return pieces ? Alternatives{std::move(*pieces)} : Alternatives();
}

}  // namespace antideriv::detail
