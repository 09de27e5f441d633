#include "substitute/substitute.hpp"

#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

// Limits on the cost: the length of a chain, and the pieces that are tried in all.
constexpr std::size_t max_changes = 6;
constexpr int max_tried_pieces = 400;

class Substituter {
 public:
  Substituter(const SubstitutionContext& context, const Accept& accept)
      : context_(context), accept_(accept) {}

  Alternatives resolved(SubstitutedPiece piece, bool wants_all) {
    if (++tried_ > max_tried_pieces)
      throw Error(Status::limit, "the substitutions cut the range into too many pieces");
    std::optional<Error> refusal;
    try {
      accept_(piece);
      return {{std::move(piece)}};
    } catch (const Error& error) {
      if (!is_refusal(error) || piece.changes.size() == max_changes) throw;
      refusal = error;
    }
    Alternatives found;
    for (const auto kind : {for_trigonometric_bases, for_exponential_bases, for_inner_moduli,
                            for_inner_radicals, for_wave_arguments}) {
      try {
        const Alternatives ways = kind(piece, context_);
        // A way that needs no further change is preferred.
        for (const bool goes_on : {false, true}) {
          if (!found.empty() || (!goes_on && ways.size() == 1)) continue;
          for (std::size_t i = 0; i < ways.size() && (found.empty() || (wants_all && !goes_on)); ++i)
            try_all(ways[goes_on ? ways.size() - 1 - i : i], goes_on, found, refusal);
        }
      } catch (const Error& error) {
        if (!is_refusal(error)) throw;
        if (refusal->status() != Status::limit) refusal = error;
      }
      if (!found.empty()) return found;
    }
    throw Error(*refusal);
  }

 private:
  // A refusal that quotes no part of the text would speak of the new variable, so the earlier one stays.
  void try_all(Pieces pieces, bool goes_on, Alternatives& found, std::optional<Error>& refusal) {
    try {
      Pieces all;
      for (SubstitutedPiece& next : pieces) {
        if (!goes_on) accept_(next);
        Pieces own = goes_on ? std::move(resolved(std::move(next), false)[0]) : Pieces{std::move(next)};
        std::move(own.begin(), own.end(), std::back_inserter(all));
      }
      found.push_back(std::move(all));
    } catch (const Error& error) {
      if (!is_refusal(error)) throw;
      if (error.status() == Status::limit ||
          (refusal->status() != Status::limit && std::string_view(error.what()).starts_with("column")))
        refusal = error;
    }
  }

  const SubstitutionContext& context_;
  const Accept& accept_;
  int tried_ = 0;
};

void refuse_poles_of_waves(const Segment& segment) {
  for (const ExactTerm& term : segment.sum.terms) {
    if (!term.wave.is_linear() &&
        !real_roots_within(WaveSlope(term.wave).bottom, segment.from, segment.to).empty())
      throw Error(Status::unsupported, "an argument of exp, cos or sin has a pole in the range");
  }
}

// Only at a simple pole is the principal value the same in every variable.
void refuse_higher_poles(const Segment& segment) {
  for (const int side : sides_of(segment.sum, segment.from, segment.to)) {
    const ExactForm form(segment.sum, side);
    const Extended first = form.y_at(segment.from), last = form.y_at(segment.to);
    for (std::size_t j = 0; j < form.bases().size(); ++j) {
      for (const Exact& y :
           real_roots_within(form.bases()[j], std::min(first, last), std::max(first, last))) {
        if (first == Extended{y} || last == Extended{y}) continue;
        for (const ExactPart& part :
             form.parts(std::vector<int>(form.bases().size(), 1), [](const Exact& x) { return x.sign(); })) {
          if (part.factors[j].exponent < -1)
            throw Error(Status::unsupported,
                        "after a substitution, a principal value is taken only at simple poles");
        }
      }
    }
  }
}

Preimages preimages_under(const std::vector<Change>& changes) {
  return [changes](const Extended& t, std::size_t count) {
    std::vector<Extended> points{t};
    for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
      for (const Extended& own : std::exchange(points, {})) {
        const Extended x = change->x_at(own);
        for (slong k = 0; k < change->copies && points.size() < count; ++k)
          points.push_back({x.value + change->period * k, x.infinite});
      }
    }
    return points;
  };
}

}  // namespace

Alternatives substituted(SubstitutedPiece whole, const SubstitutionContext& context, const Accept& accept) {
  return Substituter(context, accept).resolved(std::move(whole), context.wants_formula);
}

Integral integral_of(const Question& question, Engine engine, bool principal_value) {
  const auto in_segments = [&](const WrittenIntegrand& integrand, const Moving& from, const Moving& to) {
    Integral own =
        question.parameter.empty()
            ? integrand.over(from, to, engine)
            : integrand.derivative_over(question.parameter, from, to, {from.velocity, to.velocity}, engine);
    std::for_each(own.segments.begin(), own.segments.end(), refuse_poles_of_waves);
    return own;
  };
  Moving from{question.from, question.velocities[0]}, to{question.to, question.velocities[1]};
  std::optional<Error> refusal;
  try {
    return in_segments(question.integrand, from, to);
  } catch (const Error& error) {
    refusal = error;
  }
  Integral integral{{}, question.to < question.from};
  if (integral.is_reversed) std::swap(from, to);
  const auto accept = [&](SubstitutedPiece& piece) {
    if (piece.changes.empty()) throw Error(*refusal);
    piece.integral = in_segments(question.integrand.with_tree(piece.tree, {}), piece.from, piece.to);
  };
  const SubstitutionContext context{question.integrand.text(), question.parameter,
                                    principal_value || !question.parameter.empty()};
  for (SubstitutedPiece& piece :
       Pieces(std::move(substituted({question.integrand.names().tree, from, to}, context, accept)[0]))) {
    for (Segment& segment : piece.integral.segments) {
      if (principal_value && question.parameter.empty() && segment.from < segment.to)
        refuse_higher_poles(segment);
      segment.preimages = preimages_under(piece.changes);
      integral.segments.push_back(std::move(segment));
    }
  }
  return integral;
}

}  // namespace antideriv::detail
