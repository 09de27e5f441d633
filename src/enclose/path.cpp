#include "enclose/path.hpp"

#include <antideriv/evaluate/join.hpp>

namespace antideriv::detail {

double BallPath::rough_x(const ExactForm& form, const Place& place) const {
  const int infinite = place.infinite * form.side() * form.sum().variable.slope.sign();
  if (!preimages_) return infinite != 0 ? infinite * HUGE_VAL : form.x_at(place.ball).rough();
  const Extended x =
      preimages_({infinite != 0 ? 0 : Exact::of_midpoint(form.x_at(place.ball)), infinite}, 1)[0];
  const double value = x.value.ball(256).rough();
  // The midpoint is not quite the root.
  return x.infinite != 0 ? x.infinite * HUGE_VAL : std::abs(value) < 1e-30 ? 0 : value;
}

BallPath::BallPath(const ExactSum& sum, const Extended& from, const Extended& to, Preimages preimages)
    : preimages_(std::move(preimages)) {
  for (const int side : sides_of(sum, from, to)) {
    ExactForm form(sum, side);
    Extended low = form.y_at(from);
    Extended high = form.y_at(to);
    if (side * sum.variable.slope.sign() < 0) std::swap(low, high);
    sides_.push_back({std::move(form), low, high});
  }
}

ExactComplex BallPath::for_each_piece(const BallRequest& request, const PieceVisitor& visit) const {
  PieceJoiner<ExactDivergenceSum> joiner(request.principal_value, sides_.size() == 2);
  ExactComplex beside_finite_parts;
  for (const Side& side : sides_) {
    Roots roots;
    for (const ExactPolynomial& base : side.form.bases())
      roots.push_back(roots_of(base, request.fine_bits()));
    const auto places = places_between(side.form.bases(), roots, side.from, side.to, request.fine_bits());
    // A principal value keeps the distances in u equal, which about zero are those in y = u^power.
    const auto cancel = [&](const ExactDivergenceSum& below, const ExactDivergenceSum& above,
                            bool is_at_zero) {
      const Exact power = is_at_zero ? 1 : side.form.sum().variable.power;
      ExactDivergenceSum both = power == 1 ? below : below.in_distance_in_u(power);
      both.add(power == 1 ? above : above.in_distance_in_u(power));
      beside_finite_parts += both.finite_part_change();
      return both.is_balanced();
    };
    for (std::size_t i = 0; i + 1 < places.size(); ++i) {
      const Place& from = places[i];
      const Place& to = places[i + 1];
      const auto [low, high] = visit(side.form, roots, from, to);
      raise_if(joiner.lower_end(low, cancel, [&] { return rough_x(side.form, from); }));
      raise_if(joiner.upper_end(high, i + 2 == places.size(), [&] { return rough_x(side.form, to); }));
    }
  }

  return beside_finite_parts;
}

BallIntegral BallPath::integrate(const BallRequest& request) const {
  struct PlannedPiece {
    std::vector<ExactPart> parts;
    Roots roots;
    Place from, to;
  };
  std::vector<PlannedPiece> pieces;
  const auto plan = [&](const ExactForm& form, const Roots& roots, const Place& from, const Place& to) {
    pieces.push_back({with_real_logarithms(form.parts_at(point_between(from, to))), roots, from, to});
    const auto at = [&](const Place& end, int direction) {
      return request.takes_finite_part
                 ? ExactDivergenceSum()
                 : ExactDivergenceSum::at(pieces.back().parts, end, direction, request.principal_value);
    };
    return std::array{at(from, 1), at(to, -1)};
  };
  BallIntegral total{ball_of(for_each_piece(request, plan), request.fine_bits())};
  total.steps.algebraic = total.value;
  for (const PlannedPiece& piece : pieces) {
    for (const ExactPart& part : piece.parts)
      total.add(integrate_part(part, piece.roots, piece.from, piece.to, request));
  }
  return total;
}

}  // namespace antideriv::detail
