// What every kind of substitution shares. docs/substitutions.md derives each kind.
#pragma once

#include "substitute/trees.hpp"
#include "text/read/question.hpp"

namespace antideriv::detail {

/// A constant or an infinity, with its derivative in the parameter of a derivative.
struct Moving : Extended {
  Exact velocity = {};
};

/// A monotone map from an interval of x to one of t.
struct Change {
  Expression t_of_x, x_of_t;
  std::array<Moving, 2> x_ends, t_ends;  ///< The first rise, and the second are their images.
  std::vector<Expression> positive =
      {};                        ///< With parameters, it holds where these functions of x are positive.
  Exact copies = 1, period = 0;  ///< It stands for so many intervals, each a period above the last.

  [[nodiscard]] Extended x_at(const Extended& t) const;
};

/// An integral over part of the range, in the variable that a chain of changes leads to.
struct SubstitutedPiece {
  Expression tree;
  Moving from, to;
  std::vector<Change> changes = {};
  int orientation = 1;     ///< -1 if the variable falls as x rises. The tree has this factor.
  Integral integral = {};  ///< For whoever accepts it.
};

using Pieces = std::vector<SubstitutedPiece>;

/// The constants of one question.
struct SubstitutionContext {
  std::string_view text;
  std::string parameter = {};  ///< Of a derivative.
  bool avoids_cuts = false;    ///< No limit or pole may fall where two pieces meet.
  bool wants_formula = false;  ///< Maps that give only shorter formulas are offered too.
  /// Numbers with parameters are taken at one choice of those.
  std::function<int(const Exact&)> sign = [](const Exact& x) { return x.sign(); };
  std::function<Exact(const Exact&)> floor = [](const Exact& x) { return x.floor(); };

  /// Nothing if it is complex.
  [[nodiscard]] std::optional<Moving> try_constant(const Expression& tree) const;
  [[nodiscard]] Moving constant(const Expression& tree) const;
  /// A tree with this value and this derivative.
  [[nodiscard]] Expression tree(const Moving& x) const;
  /// The same for the value of another.
  [[nodiscard]] Expression folded(const Expression& own) const { return tree(constant(own)); }
  [[nodiscard]] bool is_below(const Extended& a, const Extended& b) const;

  [[nodiscard]] std::optional<RationalFunction> rational_function(const Expression& tree) const;
  /// The coefficients, if it is a polynomial whose degree the parameter does not raise.
  [[nodiscard]] std::optional<std::vector<Expression>> coefficients(const Expression& tree) const;

  /// The piece's share of the change's interval, if it has one. `in_t` lacks the factor dx / dt.
  [[nodiscard]] std::optional<SubstitutedPiece> changed(const SubstitutedPiece& piece, const Change& change,
                                                        const std::function<Expression()>& in_t) const;
};

/// The middle of an interval, or 1 from its only finite end.
Exact point_inside(const Extended& low, const Extended& high);

/// The identity on an interval.
Change restriction(const Moving& from, const Moving& to);

/// The distinct real roots in a closed range, rising. The polynomial has no parameters.
std::vector<Exact> real_roots_within(const ExactPolynomial& polynomial, const Extended& from,
                                     const Extended& to);

inline Moving infinity(int sign) {
  return {{0, sign}};
}

/// Each kind gives the ways in which it applies to a piece with from <= to, the best first.
using Alternatives = std::vector<Pieces>;
Alternatives for_trigonometric_bases(const SubstitutedPiece& piece, const SubstitutionContext& context);
Alternatives for_exponential_bases(const SubstitutedPiece& piece, const SubstitutionContext& context);
Alternatives for_wave_arguments(const SubstitutedPiece& piece, const SubstitutionContext& context);
Alternatives for_inner_radicals(const SubstitutedPiece& piece, const SubstitutionContext& context);
Alternatives for_inner_moduli(const SubstitutedPiece& piece, const SubstitutionContext& context);

/// The argument of exp, cos or one of their kin; for a constant's power, that of exp. Nothing for a constant.
std::optional<Expression> wave_argument(const Expression& node);

}  // namespace antideriv::detail
