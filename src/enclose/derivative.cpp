#include "enclose/derivative.hpp"

namespace antideriv::detail {
namespace {

constexpr slong first_place_bits = 128, max_place_bits = 1 << 16;

class MovingPoints {
  using Entry = ExactDivergenceSum::Entry;
  enum Group : std::size_t { integrand, differentiated, in_x_twice, in_both, in_parameter_twice };

 public:
  MovingPoints(const ExactSum& derivative, const Motion& motion, const Extended& from, const Extended& to)
      : all_{derivative.variable, {}, {}},
        limits_{{{from, motion.from_velocity}, {to, motion.to_velocity}}},
        is_empty_(from == to) {
    const auto& [first, second, third] = motion.curvatures;
    for (const ExactSum* group : {&motion.integrand, &derivative, &first, &second, &third}) {
      all_.terms.append(group->terms);
      ends_.push_back(all_.terms.size());
    }
    // An empty range has only the integrand's value at its limit, which a piece beside it gives.
    if (is_empty_) limits_ = {{{from, motion.from_velocity - motion.to_velocity}, {{from.value + 1}, 0}}};
  }

  std::vector<ExactComplex> terms(const BallRequest& request, const Preimages& preimages) && {
    const BallPath path(all_, limits_[0].x, limits_[1].x, preimages);
    const auto check_integral = [&](const ExactForm& form, const BallPath::Roots&, const Place& from,
                                    const Place& to) {
      const std::vector<ExactPart> parts = parts_of(form, point_between(from, to), integrand);
      return std::array{ExactDivergenceSum::at(parts, from, 1, request.principal_value),
                        ExactDivergenceSum::at(parts, to, -1, request.principal_value)};
    };
    if (!is_empty_) path.for_each_piece(request, check_integral);
    try {
      terms_.push_back(path.for_each_piece(
          request, [&](const ExactForm& form, const BallPath::Roots&, const Place& from, const Place& to) {
            const Exact inside = point_between(from, to);
            return std::array{add_end(form, inside, from, 1), add_end(form, inside, to, -1)};
          }));
    } catch (const Error& error) {
      if (error.status() != Status::divergent) throw;
      throw Error(Status::divergent,
                  std::string("the derivative does not exist: differentiated, ") + error.what());
    }
    return std::move(terms_);
  }

 private:
  struct MovingLimit {
    Extended x;
    Exact velocity;
  };
  struct RootMotion {
    Exact velocity;
    bool splits;  // Several roots lie there, and move apart.
  };

  [[nodiscard]] std::vector<ExactPart> parts_of(const ExactForm& form, const Exact& y, Group group) const {
    return with_real_logarithms(form.parts_at(y, group == integrand ? 0 : ends_[group - 1], ends_[group]));
  }

  // The integrand itself, without the factor |dx/dy|.
  [[nodiscard]] std::vector<ExactPart> function_of(const ExactForm& form, const Exact& y) const {
    const auto& variable = all_.variable;
    std::vector<ExactPart> parts = parts_of(form, y, integrand);
    for (ExactPart& part : parts) {
      part.multiply({variable.power * abs(variable.slope)});
      if (!form.is_whole_line()) part.factors[0].exponent += 1 - 1 / variable.power;
    }
    return parts;
  }

  // With roots of the velocities v_k at the place, the double poles are as sum 1 : -sum v_k : sum v_k^2.
  [[nodiscard]] std::optional<RootMotion> root_motion(const ExactForm& form, const Exact& inside,
                                                      const Place& place, int direction) const {
    if (!place.on) return std::nullopt;
    const Exact order = !form.is_whole_line() && place.on->base == 0 ? -1 / all_.variable.power : -1;
    std::array<Exact, 3> poles;
    bool is_steeper = false;
    for (const Group group : {in_x_twice, in_both, in_parameter_twice}) {
      for (const Entry& entry :
           ExactDivergenceSum::leading_powers(parts_of(form, inside, group), place, direction)) {
        if (entry.order == order && entry.logarithms == 0) {
          poles[group - in_x_twice] = entry.coefficient.re;
        } else if (entry.order <= order) {
          is_steeper = true;
        }
      }
    }
    if (poles[0].is_zero()) return std::nullopt;
    return RootMotion{-poles[1] / poles[0],
                      is_steeper || (poles[0] * poles[2] - poles[1] * poles[1]).sign() != 0};
  }

  // `side` is 1 where x rises from the place into the piece.
  [[nodiscard]] Exact limit_velocity(const ExactForm& form, const Place& place, int side) const {
    const auto& [x, velocity] = limits_[side > 0 ? 0 : 1];
    if (velocity.is_zero() || x.infinite != 0 || !place.exact) return 0;
    const auto& variable = all_.variable;
    const bool is_on_side =
        form.is_whole_line() || ((variable.offset + variable.slope * x.value) * form.side()).sign() >= 0;
    return is_on_side && form.y_at(x).value == *place.exact ? velocity : 0;
  }

  // Notes the end's term, and returns what diverges in (d/dparameter + velocity d/dx) f.
  ExactDivergenceSum add_end(const ExactForm& form, const Exact& inside, const Place& place, int direction) {
    std::vector<ExactPart> parts =
        is_empty_ ? std::vector<ExactPart>() : parts_of(form, inside, differentiated);
    if (place.infinite != 0) {
      // Where an oscillating tail converges, its derivative is Abel's limit.
      std::erase_if(parts, [&](const ExactPart& part) {
        return part.angle_growth() > 0 && part.trend(place.infinite) == 0;
      });
      return ExactDivergenceSum::at(parts, place, direction, false);
    }
    ExactDivergenceSum sum = ExactDivergenceSum::at(parts, place, direction, true);
    const int side = direction * form.side() * all_.variable.slope.sign();
    const auto root = root_motion(form, inside, place, direction);
    const Exact velocity = !root ? limit_velocity(form, place, side) : is_empty_ ? 0 : root->velocity;
    const bool splits = root && root->splits && !is_empty_;
    if (velocity.is_zero() && !splits) return sum;
    for (const auto& [order, logarithms, coefficient] :
         ExactDivergenceSum::leading_powers(function_of(form, inside), place, direction)) {
      if (splits) sum.add({0, 0, 1});
      const ExactComplex moved = coefficient * (velocity * side);
      if (order == 1 && logarithms == 0) terms_.push_back(-moved);
      sum.add({order - 1, logarithms, moved * (order - 1)});
      if (logarithms > 0) sum.add({order - 1, logarithms - 1, moved * Exact(logarithms)});
    }
    return sum;
  }

  ExactSum all_;
  std::vector<std::size_t> ends_;  // Of each group among the terms.
  std::array<MovingLimit, 2> limits_;
  bool is_empty_;
  std::vector<ExactComplex> terms_;
};

}  // namespace

std::vector<ExactComplex> boundary_terms(const ExactSum& differentiated, const Motion& motion,
                                         const Extended& from, const Extended& to, bool principal_value,
                                         const Preimages& preimages) {
  if (from == to && from.infinite != 0) return {};
  for (slong bits = first_place_bits; bits <= max_place_bits; bits *= 4) {
    try {
      return MovingPoints(differentiated, motion, from, to)
          .terms({.bits = bits, .principal_value = principal_value}, preimages);
    } catch (const NeedsPrecision&) {
      continue;
    }
  }
  throw Error(Status::limit, "the roots cannot be told apart");
}

}  // namespace antideriv::detail
