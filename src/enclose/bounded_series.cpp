#include "enclose/bounded_series.hpp"

#include "enclose/ring_splitting.hpp"
#include "enclose/word_series.hpp"
#include "exact/coprime.hpp"
#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

// A step keeps M near the size of D, so a coefficient this far above D is a ball that is too wide.
constexpr double max_excess_bits = 1 << 20;
// The terms between two tries of binary splitting, and between two tests of convergence.
constexpr slong split_period = 64;
constexpr slong test_period = 4;

/// Sums g_k / (k + order + 1), where g is the series times the numerator.
class WeightedCoefficientSum {
 public:
  WeightedCoefficientSum(const LocalWeight& weight, const FixedPointSeries& series, slong bits)
      : weight_(weight),
        numerator_(weight.numerator.values[0]),
        bits_(series.scale() + 8),
        sums_(series.parts()),
        pending_(series.parts()) {
    for (const Polynomial<Ball>& factor : weight.factors)
      logarithms_ = std::max(logarithms_, factor.degree());
    others_.assign(series.parts(), std::vector<Ball>(static_cast<std::size_t>(logarithms_) + 1));
    fmpz_one(pending_divisor_);
    const Exact first = weight.order + 1;
    head_terms_ = first > 0 ? 0 : (1 - first).floor().to_int();
    if (first.is_rational()) {
      fmpz_set(denominator_, &first.ratio()->den);
      fmpz_set(first_divisor_, &first.ratio()->num);
    } else {
      first_ball_ = first.accurate_ball(bits + 8);
    }
  }

  /// Adds the terms from here on in long runs, for as long as that is faster than one by one.
  void add_long_runs(FixedPointSeries& series) {
    if (series.index() < head_terms_ || !weight_.order.is_rational() || logarithms_ > 0) return;
    divide_pending();
    const Summand summand{numerator_, first_divisor_, denominator_, weight_.symmetric};
    if (series.equation().in_ring) {
      others_[0][0] += sum_in_ring(*series.equation().in_ring, summand, series) * Ball(denominator_, bits_);
      return;
    }
    while (split_runs_.try_split_run(series, summand, sums_)) {
    }
    sum_in_words(series, summand, sums_[0]);
  }

  /// Adds the term k, whose newest coefficient is c_(k - lag).
  void add(const FixedPointSeries& series, std::size_t lag) {
    const slong k = series.index() + static_cast<slong>(lag);
    if (weight_.symmetric && k % 2 == 1) return;
    const bool is_whole = k >= head_terms_ && weight_.order.is_rational();
    std::vector<Ball> moments;
    if (is_whole) {
      fmpz_mul_ui(divisor_, denominator_, static_cast<ulong>(k));
      fmpz_add(divisor_, divisor_, first_divisor_);
      if (fmpz_bits(pending_divisor_) + fmpz_bits(divisor_) > FLINT_BITS - 2) divide_pending();
    } else {
      for (int p = 0; p <= logarithms_; ++p) moments.push_back(moment(k, p));
    }
    for (std::size_t part = 0; part < sums_.size(); ++part) {
      const bool is_plain = numerator_.size() == 1 && fmpz_is_one(numerator_[0]) != 0;
      if (!is_plain) inner_product(std::span(numerator_).subspan(lag), series.coefficients(part), term_);
      const Integer& term = is_plain ? series.coefficients(part)[0] : term_;
      if (is_whole) {
        fmpz_mul(pending_[part], pending_[part], divisor_);
        fmpz_addmul(pending_[part], term, pending_divisor_);
        if (logarithms_ > 0) add_with_logarithms(term, others_[part]);
      }
      for (std::size_t p = 0; p < moments.size(); ++p) others_[part][p] += Ball(term, bits_) * moments[p];
    }
    if (is_whole) fmpz_mul(pending_divisor_, pending_divisor_, divisor_);
  }

  [[nodiscard]] ComplexBall total(const FixedPointSeries& series, const Ball& peak) && {
    divide_pending();
    split_runs_.unwind(sums_);
    Ball norm;
    for (const Integer& c : numerator_) norm += abs(Ball(c, 64));
    const auto size = static_cast<slong>(numerator_.size());
    const Ball series_error = series.error();
    const Ball denominator(denominator_, bits_);
    const std::size_t per_component = sums_.size() / weight_.factors.size();
    ComplexBall sum;
    for (int p = 0; p <= logarithms_; ++p) {
      // By Cauchy's and Schwarz's estimates, a function bounded by 1 on the disc has a finite part below
      // this.
      Ball moments;
      for (slong k = 0; k <= head_terms_; ++k)
        moments += abs(moment(k, p).with_bits(64)) * (k == head_terms_ ? k + 1 : 1);
      // Each quotient is rounded, and a split run sums its last coefficients before they are.
      const Ball rounding =
          ldexp((denominator + (norm * moments) * size) * (series.index() + size + 1), 1 - series.scale());
      const Ball error =
          (norm * series_error + weight_.numerator.error * size * (peak + series_error)) * moments + rounding;
      for (std::size_t part = 0; part < sums_.size(); ++part) {
        Ball value = others_[part][static_cast<std::size_t>(p)];
        value = ldexp(p == 0 ? value + Ball(sums_[part], bits_) * denominator : value, -series.scale());
        value.widen(error);
        (part % per_component == 0 ? sum.re : sum.im) += value * weight_.factors[part / per_component][p];
      }
    }
    return sum * (weight_.numerator.unit * (weight_.symmetric ? 2 : 1));
  }

 private:
  // A division costs several products, so terms wait over a common divisor for as long as that is one word.
  void divide_pending() {
    for (std::size_t part = 0; part < sums_.size(); ++part) {
      fmpz_tdiv_q(term_, pending_[part], pending_divisor_);
      fmpz_add(sums_[part], sums_[part], term_);
      fmpz_zero(pending_[part]);
    }
    fmpz_one(pending_divisor_);
  }

  // Each power of log t brings a factor -p / (k + order + 1), which is a short quotient.
  void add_with_logarithms(const Integer& term, std::vector<Ball>& sums) const {
    const Ball top(denominator_, 64);
    const Ball bottom(divisor_, 64);
    Ball value = Ball(term, bits_) * top / bottom;
    for (std::size_t p = 1; p < sums.size(); ++p) {
      value = value * top * -static_cast<slong>(p) / bottom;
      sums[p] += value;
    }
  }

  // The finite part of t^(order + k) (log t)^logarithms.
  [[nodiscard]] Ball moment(slong k, int logarithms) const {
    const bool is_far = !weight_.order.is_rational() && k > head_terms_;
    const Exact power = is_far ? 1 : weight_.order + (k + 1);
    const Ball first = power.is_zero() ? weight_.log_step
                                       : Ball(1) / (is_far ? first_ball_ + k : power.accurate_ball(bits_));
    Ball value = first;
    for (int p = 1; p <= logarithms; ++p) value = value * first * -p / (power.is_zero() ? p + 1 : 1);
    return value;
  }

  const LocalWeight& weight_;
  const std::vector<Integer>& numerator_;
  slong bits_;
  slong head_terms_;  // Those that diverge.
  Integer denominator_, first_divisor_, divisor_, term_, pending_divisor_;
  Ball first_ball_;
  std::vector<Integer> sums_, pending_;
  SplitRuns split_runs_;
  int logarithms_ = 0;                     // The highest power of log t.
  std::vector<std::vector<Ball>> others_;  // For each part and each power of log t.
};

}  // namespace

ScaledIntegers scaled_integers(const std::vector<ExactPolynomial>& polynomials, slong bits) {
  Exact unit;
  for (const ExactPolynomial& polynomial : polynomials) unit = common_measure(unit, content(polynomial));
  if (polynomials[0][0] < 0) unit = -unit;
  ScaledIntegers result{{}, unit.ball(bits), 0};
  for (const ExactPolynomial& polynomial : polynomials) {
    result.values.emplace_back(polynomial.coefficients().size());
    for (int i = 0; i <= polynomial.degree(); ++i) {
      fmpz_set(result.values.back()[static_cast<std::size_t>(i)], &(polynomial[i] / unit).ratio()->num);
    }
  }
  return result;
}

ScaledIntegers scaled_integers(const std::vector<Polynomial<Ball>>& polynomials, slong bits) {
  Ball top;
  for (const Ball& c : polynomials[0].coefficients()) top = max(top, upper_bound(c));
  if (!top.is_finite() || !top.is_positive()) throw NeedsPrecision();
  // A power of two, whose exponent need not fit a word.
  const Ball unit = Ball::from(64, [&](arb_struct* result, slong /*precision*/) {
    arb_one(result);
    arb_mul_2exp_fmpz(result, result, ARF_EXPREF(&top.get()->mid));
    arb_mul_2exp_si(result, result, -bits);
  });
  ScaledIntegers result{{}, unit, 0};
  for (const Polynomial<Ball>& polynomial : polynomials) {
    result.values.emplace_back();
    for (const Ball& c : polynomial.coefficients()) {
      const Ball scaled = c / unit.with_bits(bits + 32);
      if (!(scaled.log2_size() < static_cast<double>(bits) + max_excess_bits)) throw NeedsPrecision();
      Integer& whole = result.values.back().emplace_back();
      arf_get_fmpz(whole, &scaled.get()->mid, ARF_RND_NEAR);
      result.error = max(result.error, abs(scaled - Ball(whole, bits)).with_bits(64));
    }
  }
  result.error = upper_bound(result.error);
  return result;
}

ComplexBall integrate_series(const LocalEquation& equation, const LocalWeight& weight, slong bits) {
  const std::size_t size = weight.numerator.values[0].size();
  const slong order_bits =
      weight.order.is_rational() ? static_cast<slong>(fmpq_height_bits(weight.order.ratio())) : 0;
  FixedPointSeries series(equation, size, bits + order_bits);
  WeightedCoefficientSum sum(weight, series, bits);
  for (;; series.step()) {
    if (series.index() % split_period == 0) sum.add_long_runs(series);
    sum.add(series, 0);
    if (series.index() % test_period == 0 && series.has_converged()) break;
  }
  for (std::size_t lag = 1; lag < size; ++lag) sum.add(series, lag);
  return std::move(sum).total(series, exp(equation.growth));
}

std::vector<Ball> series_coefficients(const LocalEquation& equation,
                                      const std::vector<Polynomial<Ball>>& factors, std::size_t count,
                                      slong bits) {
  FixedPointSeries series(equation, 1, bits);
  std::vector<Ball> coefficients;
  for (;; series.step()) {
    if (coefficients.size() < count) {
      Ball sum;
      for (std::size_t part = 0; part < factors.size(); ++part)
        sum += Ball(series.coefficients(part)[0], bits + 32) * factors[part][0];
      coefficients.push_back(ldexp(sum, -series.scale()));
    }
    if (series.has_converged()) break;
  }
  coefficients.resize(count);
  Ball error;
  for (const Polynomial<Ball>& factor : factors) error += series.error() * abs(factor[0]);
  for (Ball& coefficient : coefficients) coefficient.widen(error);
  return coefficients;
}

}  // namespace antideriv::detail
