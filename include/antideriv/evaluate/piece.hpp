// All terms between two neighbouring real roots: picks the method and applies the phases.
#pragma once

#include <antideriv/evaluate/divergence_sum.hpp>
#include <antideriv/evaluate/terminals/reduced_integral.hpp>

namespace antideriv::detail {

// docs/methods.md gives the reasons.
constexpr int exact_input_ulps = 1024, rounded_input_ulps = 4;
constexpr int hardware_bits = 64, max_cheap_reduction = 40, max_reduction_error = 32, tail_start = 3;

template <class R>
struct FloatIntegral {
  RealEstimate<R> re, im;
  Method method = Method::algebraic;
  Fault fault;
  Fault if_real;             ///< Set where the integrand is complex.
  bool conditional = false;  ///< The integral of the absolute value is infinite.
  bool has_overflowed = false;

  void overflow() {
    has_overflowed = true;
    fault = {Status::limit, "a power of a limit lies outside the range of the number type"};
  }

  void add(const FloatIntegral& other) {
    re.add(other.re);
    im.add(other.im);
    method = std::max(method, other.method);
    if (!fault) fault = other.fault;
    if (!if_real) if_real = other.if_real;
    conditional = conditional || other.conditional;
  }

  /// The error in eps of the scale: the integral of the absolute value, or where that is infinite the value.
  [[nodiscard]] double error_in_eps() const {
    RealEstimate<R> scale{0, re.error, conditional ? R(abs(re.value.hi)) : re.size, re.exponent};
    scale.add({0, im.error, conditional ? R(abs(im.value.hi)) : im.size, im.exponent});
    return scale.error == 0 ? 0 : static_cast<double>(R(scale.error / (scale.size * epsilon<R>())));
  }
};

/// The integral of a differentiated integrand takes Hadamard's finite part at a root that moves, and Abel's
/// limit in an oscillating tail.
enum class FinitePart {
  never,
  at_moving_roots,
  residues_only,  ///< The sum of the coefficients of ds / s at the moving roots, in place of the integral.
  everywhere,     ///< The caller has shown that the derivative exists.
};

template <class R>
struct Request {
  Options options;
  Resolution<R> resolution;
  R limit_epsilon = resolution.input_epsilon;  ///< The epsilon of the type that the limits came from.
  bool precise = false;                        ///< Sum the series in twofold precision.
  FinitePart finite_part = FinitePart::never;
};

/// The sum over the terms of one piece, and what diverges at its ends.
template <class R>
struct PieceSum {
  FloatIntegral<R> integral;
  DivergenceSum<R> low, high;

  void add(const Piece<R>& piece, const Twofold<R>& turns, Method method, const Request<R>& request) {
    const auto phase = turns.hi == 0 ? Complex<Twofold<R>>(1) : half_turns(turns, request.precise);
    const RealEstimate<R>& term = piece.integral;
    integral.add({term.times(phase.re), term.times(phase.im), method, piece.fault, {}, piece.conditional});
    low.add(piece.low, phase, piece.beyond_cancelling, request.resolution.input_epsilon);
    high.add(piece.high, phase, piece.beyond_cancelling, request.resolution.input_epsilon);
  }
};

/// Calls add(weight, turns) for each term that the binomial theorem makes of the logarithms from the i-th on,
/// which are log |B| + i pi argument(logarithm).
template <class R, class Argument, class Add>
void for_real_logarithms(Weight<R> weight, Twofold<R> turns, std::size_t i, const Argument& argument,
                         const Add& add) {
  if (i == weight.logarithms.size()) return add(weight, turns);
  const Twofold<R> own = argument(weight.logarithms[i]);
  const int whole = weight.logarithms[i].power;
  for (int& power = weight.logarithms[i].power;; --power) {
    for_real_logarithms(weight, turns, i + 1, argument, add);
    if (own.hi == 0 || power == 0) return;
    weight.constant.multiply(abs(own) * pi<R>() * power / (whole - power + 1), 1);
    turns += R(own.hi < 0 ? -0.5 : 0.5);
  }
}

/// Each term as it stands, by the series.
template <class R, Features Has>
PieceSum<R> integrate_directly(const NormalForm<R, Has>& form, const Twofold<R>& from, const Twofold<R>& to,
                               const Request<R>& request) {
  const R slack = request.resolution.is_exact ? R(exact_input_ulps * rounding<Twofold<R>>())
                                              : R(rounded_input_ulps * request.resolution.input_epsilon);
  PieceSum<R> sum;
  for (std::size_t t = 0; t < form.sum().terms.size(); ++t) {
    if (form.vanishes(t)) continue;
    Weight<R> weight = form.weight(t, request.precise);
    weight.is_abel_summed = request.finite_part != FinitePart::never;
    const auto add = [&](const Weight<R>& own, const Twofold<R>& turns) {
      Piece<R> piece;
      SeriesEngine<R, Has>::integrate(own, from, to, slack, request.precise, piece);
      sum.add(piece, turns, Method::series, request);
    };
    if (weight.logarithms.empty()) {
      add(weight, form.half_turns_above(t, from));
    } else if constexpr (Has.logarithms) {
      const auto argument = [&](const Logarithm<R>& logarithm) {
        return form.half_turns_above(t, from, logarithm.node);
      };
      for_real_logarithms(weight, form.half_turns_above(t, from), 0, argument, add);
    }
  }
  return sum;
}

/// Nothing if an end diverges, or if the recurrences or a terminal fail.
template <class R, Features Has>
std::optional<PieceSum<R>> integrate_by_reduction(const NormalForm<R, Has>& form, const Twofold<R>& from,
                                                  const Twofold<R>& to, const Request<R>& request) {
  using Wide = Twofold<R>;
  const auto parts = parts_between(form, from, &to, request.precise || form.sum().terms.size() > 1);
  if (!parts) return std::nullopt;
  // The terminals may diverge at infinity where their sum does not, so each tail goes to the series.
  R far = 1;
  for (const Root<R>& root : form.roots()) far = larger<R>(far, size_of(position_of(root)));
  for (const Wide& limit : {from, to}) far = isfinite(limit.hi) ? larger<R>(far, abs(limit.hi)) : far;
  const Wide start = isfinite(from.hi) ? from : Wide(R(-tail_start * far));
  const Wide end = isfinite(to.hi) ? to : Wide(R(tail_start * far));
  PieceSum<R> sum;
  for (const Part<R, Has>& part : *parts) {
    const auto [piece, method] = ReducedIntegral<R, Has>{part, start, end}.evaluate();
    if (piece.fault || !isfinite(piece.integral.error)) return std::nullopt;
    sum.add(piece, part.half_turns, method, request);
  }
  const Method method = sum.integral.method;
  for (const bool is_upper : {false, true}) {
    if (isfinite(is_upper ? to.hi : from.hi)) continue;
    const PieceSum<R> tail = integrate_directly(form, is_upper ? end : from, is_upper ? to : start,
                                                Request<R>{{Route::series}, request.resolution});
    sum.integral.add(tail.integral);
    (is_upper ? sum.high : sum.low) = is_upper ? tail.high : tail.low;
  }
  sum.integral.method = method;
  return sum;
}

/// Logarithms and Carlson's integrals converge faster than any series, which pays in high precision.
/// In a hardware type the series costs less than the reduction alone, and needs no heap.
template <class R, Features Has>
bool reduction_is_cheaper(const NormalForm<R, Has>& form) {
  for (std::size_t t = 0; t < form.sum().terms.size(); ++t) {
    const Weight<R> weight = form.weight(t, false);
    const Census census = census_of(weight.points, weight.wave.varies());
    const bool is_exact = census.finite_branch_points == 0 && !census.has_pole;
    if (weight.total_power() > max_cheap_reduction || !(is_exact || classify(census) <= Method::elliptic))
      return false;
  }
  return precision_bits<R>() > hardware_bits;
}

template <class R, Features Has>
struct PathRequest : Request<R> {
  /// Null in a call that can never ask for the closed form, which then need not be compiled.
  std::optional<PieceSum<R>> (*by_reduction)(const NormalForm<R, Has>&, const Twofold<R>&, const Twofold<R>&,
                                             const Request<R>&) = nullptr;
};

template <class R, Features Has>
PieceSum<R> integrate_piece(const NormalForm<R, Has>& form, const Twofold<R>& from, const Twofold<R>& to,
                            const PathRequest<R, Has>& request) {
  if (request.options.route == Route::closed_form) {
    if (const auto sum = request.by_reduction(form, from, to, request)) return *sum;
  }
  if constexpr (!has_fixed_precision<R> || std::numeric_limits<R>::digits > hardware_bits) {
    if (request.options.route == Route::automatic && !request.precise && isfinite(from.hi) &&
        isfinite(to.hi) && reduction_is_cheaper(form)) {
      const auto sum = integrate_by_reduction<R, Has>(form, from, to, request);
      if (sum && sum->integral.error_in_eps() <= max_reduction_error) return *sum;
    }
  }
  return integrate_directly<R, Has>(form, from, to, request);
}

}  // namespace antideriv::detail
