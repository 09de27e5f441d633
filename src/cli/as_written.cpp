#include "cli/as_written.hpp"

#include "substitute/substitute.hpp"

namespace antideriv::cli {
namespace {

using namespace detail;

constexpr std::size_t max_written_cuts = 2000;
constexpr int max_tanh_sinh_level = 9;
// The nodes come within 2^-280 of an end, where a double root still leaves 80 bits.
constexpr double max_tanh_sinh_abscissa = 4.8;

// The real parts of the roots of the bases, and of the turning points of the exponentials.
std::vector<Extended> points_of(const Segment& segment) {
  std::vector<Extended> points{segment.from, segment.to};
  const auto add = [&](const Ball& x) {
    const Extended point{Exact::of_midpoint(x)};
    if (segment.from < point && point < segment.to) points.push_back(point);
  };
  for (const int side : sides_of(segment.sum, segment.from, segment.to)) {
    const ExactForm form(segment.sum, side);
    for (const ExactPolynomial& base : form.bases()) {
      for (const ComplexBall& y : roots_of(base, AsWritten::working_bits)) {
        if (form.is_whole_line() || !y.re.is_negative())
          add(form.x_at(arb_contains_zero(y.re.get()) != 0 ? Ball() : y.re));
      }
    }
  }
  for (const ExactTerm& term : segment.sum.terms) {
    const RationalFunction slope = term.wave.exponent.derivative() + RationalFunction({term.wave.rate});
    for (const ComplexBall& x : roots_with_multiplicity(slope.top(), AsWritten::working_bits)) add(x.re);
  }
  return points;
}

}  // namespace

std::optional<Integral> in_own_variable(const Question& question) {
  try {
    Integral integral = integral_of(question, Engine::floating_point);
    if (!integral.segments.empty() && !integral.segments[0].preimages) return integral;
  } catch (const Error& error) {
    if (error.status() != Status::unsupported) throw;
  }
  return std::nullopt;
}

AsWritten::AsWritten(const Question& question)
    : slot_(program_.add(question.integrand.names().tree, variable_name)),
      evaluation_(program_, {}, {.bits = working_bits}),
      is_reversed_(question.to < question.from) {
  const auto rounded = [](const Extended& x) {
    return Extended{Exact::of_midpoint(x.value.ball(working_bits + 64)), x.infinite};
  };
  std::vector<Extended> points{rounded(question.from), rounded(question.to)};
  for (const Segment& segment : integral_of(question, Engine::arb).segments) {
    for (const Extended& t : segment.from < segment.to ? points_of(segment) : std::vector<Extended>()) {
      for (const Extended& x :
           segment.preimages ? segment.preimages(t, max_written_cuts + 1) : std::vector{t})
        points.push_back(rounded(x));
      if (points.size() > max_written_cuts)
        throw Error(Status::limit, "the range has too many periods to go through one by one");
    }
  }
  std::sort(points.begin(), points.end());
  for (const Extended& x : points) {
    const bool is_new = cuts_.empty() || x.infinite != cuts_.back().infinite ||
                        (x.value - cuts_.back().value).ball(64).log2_size() >
                            std::max(0.0, x.value.ball(64).log2_size()) - 290;
    if (is_new) cuts_.push_back(x);
  }
}

AsWritten::Sum AsWritten::quadrature(int bits) {
  Sum sum;
  for (std::size_t i = 1; i < cuts_.size(); ++i) {
    if (cuts_[i - 1].infinite != 0 && cuts_[i].infinite != 0) {
      add_stretch(cuts_[i - 1], {}, bits, sum);
      add_stretch({}, cuts_[i], bits, sum);
    } else {
      add_stretch(cuts_[i - 1], cuts_[i], bits, sum);
    }
  }
  if (is_reversed_) sum.value = -sum.value;
  return sum;
}

// With r = exp(pi sinh s), x is (low + r high) / (1 + r), or r beyond the finite end.
void AsWritten::add_stretch(const Extended& low, const Extended& high, int bits, Sum& sum) {
  const Ball start = low.value.ball(working_bits), end = high.value.ball(working_bits);
  const bool is_finite_range = low.infinite == 0 && high.infinite == 0;
  ComplexBall total, last;
  Ball scale, error, cut_off;
  for (int level = 0; level <= max_tanh_sinh_level; ++level) {
    const double step = std::ldexp(1, -level);
    for (const int side : {-1, 1}) {
      Ball outermost;
      for (int k = level == 0 && side > 0 ? 0 : 1; k * step <= max_tanh_sinh_abscissa;
           k += level == 0 ? 1 : 2) {
        const Ball s = Ball::of_double(side * k * step).with_bits(working_bits);
        const Ball r = exp(Ball::pi(working_bits) * s.apply(arb_sinh));
        const Ball x = is_finite_range     ? (start + r * end) / (1 + r)
                       : low.infinite == 0 ? start + r
                                           : end - r;
        const Ball weight = Ball::pi(working_bits) * s.apply(arb_cosh) * r *
                            (is_finite_range ? (end - start) / ((1 + r) * (1 + r)) : 1);
        const ComplexBall term = at(x) * weight;
        if (!is_finite(term) || (abs(term).accurate_bits() < 16 && !(abs(term) < ldexp(scale, -bits)))) break;
        total += term;
        outermost = upper_bound(abs(term));
        scale += outermost;
      }
      cut_off = side < 0 ? outermost : cut_off + outermost;
    }
    const ComplexBall value = total * Ball::of_double(step);
    error = upper_bound(abs(value - last)) + cut_off;
    last = value;
    const bool is_done =
        level == max_tanh_sinh_level || (level > 2 && !(ldexp(scale, -level - bits) < error - cut_off));
    if (!is_done) continue;
    sum = {sum.value + value, sum.error + error, sum.scale + ldexp(scale, -level)};
    return;
  }
}

}  // namespace antideriv::cli
