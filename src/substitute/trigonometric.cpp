// t = tan w or sin w, where each argument is a whole multiple of w plus a constant, on each half turn of w.
#include <map>

#include "exact/fraction.hpp"
#include "substitute/change.hpp"
#include "text/read/expand.hpp"

namespace antideriv::detail {
namespace {

using namespace trees;

constexpr int max_angle_multiple = 256;
// A limit's angle and a constant's get one unit if each is at most this multiple of it.
constexpr int max_shared_multiple = 8;

bool is_circular(const Expression& node) {
  return node.kind == Expression::Kind::call &&
         (node.name == "cos" || node.name == "sin" || node.name == "tan") && has_variable(node);
}

// Writes the tangent of a limit, and the sines and cosines of its multiples, in one tangent. Only then is it
// known that the limit 1 is a root of cos(x) - cos(1).
class SharedAngles {
 public:
  SharedAngles(const Expression& tree, const std::vector<Exact>& limits) {
    std::vector<std::pair<Exact, Exact>> found;
    std::map<std::string, Atom::Kind> seen;
    const auto note = [&](const Atom& atom) {
      // An angle whose sine and cosine both occur needs their relation too.
      if (is_sine_or_cosine(atom) && seen.emplace(atom.argument.text(), atom.kind).first->second != atom.kind)
        found.emplace_back(max_shared_multiple + 1, unknown_part(atom.argument / 2));
      for (const Exact& limit : is_sine_or_cosine(atom) ? limits : std::vector<Exact>()) {
        const Exact own = unknown_part(limit),
                    ratio = own.is_zero() ? 0 : unknown_part(atom.argument / 2) / own;
        if (!ratio.is_rational() || ratio.is_zero()) continue;
        const Exact size = std::max(abs(ratio.numerator()), ratio.denominator());
        if (size <= max_shared_multiple) found.emplace_back(size, own / ratio.denominator());
      }
      return std::nullopt;
    };
    for_each_node(tree, false,
                  [&](const Expression& node, bool /*is_in_base*/) { with_atoms(node.number, note); });
    std::stable_sort(found.begin(), found.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    for (const auto& [size, unit] : found) {
      if (!unit.is_zero() && std::find(units_.begin(), units_.end(), unit) == units_.end())
        units_.push_back(unit);
    }
  }

  [[nodiscard]] ExactComplex direction(const Exact& angle) const {
    return direction_of(angle, [&](const Exact& rest) { return multiple_of_unit(rest); });
  }

  [[nodiscard]] Exact in_units(const Exact& x) const {
    return with_atoms(x, [&](const Atom& atom) -> std::optional<Exact> {
      if (!is_sine_or_cosine(atom) || !multiple_of_unit(unknown_part(atom.argument / 2))) return std::nullopt;
      const ExactComplex half = direction(atom.argument / 2);
      return (atom.kind == Atom::Kind::cos ? (half * half).re : (half * half).im) /
             (half.re * half.re + half.im * half.im);
    });
  }

 private:
  static bool is_sine_or_cosine(const Atom& atom) {
    return atom.kind == Atom::Kind::cos || atom.kind == Atom::Kind::sin;
  }

  static Exact unknown_part(const Exact& angle) {
    Exact unknown;
    direction_of(angle, [&](const Exact& rest) {
      unknown = rest;
      return ExactComplex(1);
    });
    return unknown;
  }

  [[nodiscard]] std::optional<ExactComplex> multiple_of_unit(const Exact& angle) const {
    for (const Exact& unit : units_) {
      const Exact count = angle / unit;
      if (!count.is_whole() || abs(count) > max_shared_multiple) continue;
      ExactComplex product = 1;
      for (int k = std::abs(count.to_int()); k > 0; --k) product *= direction_of(unit * count.sign());
      return product;
    }
    return std::nullopt;
  }

  std::vector<Exact> units_;
};

// w = slope x + offset
class AngleMap {
 public:
  AngleMap(const SubstitutedPiece& piece, const SubstitutionContext& context, const Expression& slope,
           const Expression& offset, bool is_tangent)
      : piece_(piece),
        context_(context),
        slope_(context.folded(slope)),
        offset_(context.folded(offset)),
        is_tangent_(is_tangent) {}

  [[nodiscard]] Pieces pieces() const {
    const auto half_turns = [&](const Moving& x) {
      return context_.constant(angle_at(x)).value / Exact::pi();
    };
    const Exact first = context_.floor(half_turns(piece_.from) + Exact(1, 2));
    const Exact last = std::max(first, -context_.floor(Exact(1, 2) - half_turns(piece_.to)));
    Pieces all;
    add(all, first, 1);
    // The whole half turns between the ends are of two kinds at most.
    for (const int parity : {1, 2}) {
      if (first + parity < last) add(all, first + parity, ((last - first - parity + 1) / 2).floor());
    }
    if (first < last) add(all, last, 1);
    return all;
  }

 private:
  [[nodiscard]] Expression angle_at(const Moving& x) const { return slope_ * context_.tree(x) + offset_; }

  void add(Pieces& all, const Exact& index, const Exact& copies) const {
    const Expression offset = context_.folded(offset_ - number(index * Exact::pi()));
    const auto x_at = [&](const Expression& w) { return (w - offset) / slope_; };
    const auto end = [&](int side) { return context_.constant(x_at(number(Exact::pi() * side / 2))); };
    const Expression w = slope_ * variable() + offset;
    Change change{call(is_tangent_ ? "tan" : "sin", w),
                  x_at(call(is_tangent_ ? "atan" : "asin", variable())),
                  {end(-1), end(1)},
                  {is_tangent_ ? infinity(-1) : Moving{{-1}}, is_tangent_ ? infinity(1) : Moving{{1}}},
                  {call("cos", w)},
                  copies,
                  2 * Exact::pi() / context_.constant(slope_).value};
    std::optional<SubstitutedPiece> next = context_.changed(piece_, change, [&] { return in_t(offset); });
    if (!next) return;
    if (is_tangent_) with_shared_angles(*next, w);
    all.push_back(std::move(*next));
  }

  // Folds the constants, and takes each inner limit's tangent again.
  void with_shared_angles(SubstitutedPiece& next, const Expression& w) const {
    const Expression tree = rewritten(next.tree, [&](const Expression& node) -> std::optional<Expression> {
      const auto value = has_variable(node) ? std::nullopt : context_.try_constant(node);
      return value ? std::optional(context_.tree(*value)) : std::nullopt;
    });
    std::vector<std::pair<Moving*, Moving>> limits;
    std::vector<Exact> angles;
    for (const auto& [t, x] : {std::pair{&next.from, piece_.from}, {&next.to, piece_.to}}) {
      if (t->infinite != 0) continue;
      limits.emplace_back(t, context_.constant(with_variable(w, context_.tree(x))));
      angles.push_back(limits.back().second.value);
    }
    const SharedAngles shared(tree, angles);
    for (const auto& [t, angle] : limits) {
      const ExactComplex direction = shared.direction(angle.value);
      t->value = direction.im / direction.re;
      t->velocity = angle.velocity * (1 + t->value * t->value);
    }
    next.tree = rewritten(tree, [&](const Expression& node) {
      const bool is_irrational = node.kind == Expression::Kind::number && !node.number.is_rational();
      return is_irrational ? std::optional(number(shared.in_units(node.number))) : std::nullopt;
    });
  }

  [[nodiscard]] Expression in_t(const Expression& offset) const {
    return rewritten(piece_.tree, [&](const Expression& node) -> std::optional<Expression> {
      if (is_variable(node))
        refuse(node, context_.text, "stands beside a trigonometric base, but outside sin, cos and tan");
      if (!is_circular(node)) return std::nullopt;
      const std::vector<Expression> line = context_.coefficients(node.operands[0]).value();
      const Moving count = context_.constant(line[1] / slope_);
      if (!count.velocity.is_zero())
        refuse(node, context_.text, "has a frequency that the parameter moves apart from the others");
      if (abs(count.value) > max_angle_multiple)
        refuse(node, context_.text, "has too high a multiple of the common angle", Status::limit);
      const Expression phase = context_.folded(line[0] - number(count.value) * offset);
      const auto [cosine, sine] = multiple_angle(count.value.to_int());
      const Expression c = context_.folded(call("cos", phase)), s = context_.folded(call("sin", phase));
      if (node.name == "cos") return c * cosine - s * sine;
      return node.name == "sin" ? s * cosine + c * sine : (s * cosine + c * sine) / (c * cosine - s * sine);
    });
  }

  // cos and sin of n w, from (cos w + i sin w)^n.
  [[nodiscard]] std::pair<Expression, Expression> multiple_angle(int n) const {
    const ExactPolynomial t{0, 1}, square = is_tangent_ ? ExactPolynomial{1} : ExactPolynomial{1, 0, -1};
    ExactPolynomial re{1}, im;
    for (int k = 0; k < std::abs(n); ++k) {
      // With the sine as t, one of the two has the factor cos w: the imaginary part after an even number of
      // steps.
      const ExactPolynomial next = k % 2 == 0 ? re - im * t : re * square - im * t;
      im = k % 2 == 0 ? re * t + im * square : re * t + im;
      re = next;
    }
    const Expression scale = raised(polynomial({1, 0, 1}), Exact(-std::abs(n), 2));
    const Expression cosine = raised(polynomial(square), Exact(1, 2));
    return {polynomial(re) * (is_tangent_  ? scale
                              : n % 2 != 0 ? cosine
                                           : number(1)),
            polynomial(im * (n < 0 ? -1 : 1)) * (is_tangent_  ? scale
                                                 : n % 2 == 0 ? cosine
                                                              : number(1))};
  }

  const SubstitutedPiece& piece_;
  const SubstitutionContext& context_;
  Expression slope_, offset_;
  bool is_tangent_;
};

}  // namespace

Alternatives for_trigonometric_bases(const SubstitutedPiece& piece, const SubstitutionContext& context) {
  bool is_needed = false;
  std::vector<const Expression*> calls;
  for_each_node(piece.tree, false, [&](const Expression& node, bool is_in_base) {
    if (is_circular(node)) calls.push_back(&node);
    is_needed = is_needed || (is_circular(node) && (is_in_base || node.name == "tan"));
  });
  std::vector<std::vector<Expression>> lines;
  for (const Expression* node : is_needed ? calls : std::vector<const Expression*>()) {
    const auto line = context.coefficients(node->operands[0]);
    if (!line || line->size() != 2) return {};
    lines.push_back(*line);
  }
  if (lines.empty()) return {};
  // The unit u is a share of the first argument.
  Exact share;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const Exact ratio = context.constant(lines[i][1] / lines[0][1]).value;
    if (!ratio.is_rational())
      refuse(*calls[i], context.text, "has a frequency that is no rational multiple of the first");
    share = common_measure(share, ratio);
  }
  share *= context.sign(context.constant(lines[0][1]).value);
  if (piece.from.infinite != 0 || piece.to.infinite != 0) {
    SubstitutedPiece finite = piece;
    finite.from = finite.to = {};
    static_cast<void>(for_trigonometric_bases(finite, context));  // Its other faults come first.
    throw Error(Status::divergent, "the integrand is periodic, and the range is infinite");
  }
  Alternatives all;
  const auto offer = [&](bool is_tangent, const Exact& times, const Exact& shift) {
    const Expression scale = number(share * times);
    all.push_back(
        AngleMap(piece, context, scale * lines[0][1], scale * lines[0][0] - number(shift), is_tangent)
            .pieces());
  };
  for (const Exact& times : {Exact(1), Exact(1, 2)}) {
    if (context.wants_formula) {
      offer(false, times, 0);
      offer(false, times, Exact::pi() / 2);
    }
    // An angle with a rational sine and cosine, at which nobody puts a pole or a limit.
    offer(true, times, context.avoids_cuts ? atan(Exact(28, 45)) : 0);
    if (context.wants_formula) offer(true, times, Exact::pi() / 2);
  }
  return all;
}

}  // namespace antideriv::detail
