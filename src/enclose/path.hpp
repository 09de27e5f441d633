// The certified integral at one working precision: cuts the range at the real roots and sums the parts.
#pragma once

#include "enclose/divergence.hpp"
#include "enclose/piece.hpp"

namespace antideriv::detail {

/// After a substitution: the values of the user's variable at a value of the new one, up to a count.
using Preimages = std::function<std::vector<Extended>(const Extended&, std::size_t)>;

/// The exact work that does not depend on the precision.
class BallPath {
 public:
  /// For from < to.
  BallPath(const ExactSum& sum, const Extended& from, const Extended& to, Preimages preimages = {});

  /// Throws NeedsPrecision, or an Error that names the point of a divergence.
  [[nodiscard]] BallIntegral integrate(const BallRequest& request) const;

  using Roots = std::vector<std::vector<ComplexBall>>;
  /// Takes the roots of the form's bases and a piece's two ends, and says what diverges at each.
  using PieceVisitor = std::function<std::array<ExactDivergenceSum, 2>(const ExactForm&, const Roots&,
                                                                       const Place&, const Place&)>;
  /// Throws unless the pieces join. Returns what principal values add to the sum of their finite parts.
  ExactComplex for_each_piece(const BallRequest& request, const PieceVisitor& visit) const;

 private:
  struct Side {
    ExactForm form;
    Extended from, to;  ///< In y.
  };

  [[nodiscard]] double rough_x(const ExactForm& form, const Place& place) const;

  std::vector<Side> sides_;
  Preimages preimages_;
};

}  // namespace antideriv::detail
