#include "enclose/fixed_point_series.hpp"

#include "exact/places.hpp"

namespace antideriv::detail {

constexpr slong min_divisor_bits = 16;   // Of d_0 above its error.
constexpr slong noise_guard_bits = 6;    // The rounding errors of a few dozen steps.
constexpr slong series_guard_bits = 16;  // For the factors of `error` that depend on the equation's order.

namespace {

bool is_word(const fmpz* x) {
  return !COEFF_IS_MPZ(*x);
}

// sum_i a_i b_i, where each b_i is a word. At a few hundred digits FLINT's care for each product's sign and
// size costs more than the product, so this sums the limbs in two's complement. False, with nothing done, for
// other b.
bool try_word_products(std::span<const Integer> a, std::span<const Integer> b, Integer& sum) {
  mp_size_t length = 0;
  for (std::size_t i = 0; i < b.size(); ++i) {
    if (!is_word(b[i])) return false;
    const fmpz entry = *static_cast<const fmpz*>(a[i]);
    if (COEFF_IS_MPZ(entry)) length = std::max<mp_size_t>(length, std::abs(COEFF_TO_PTR(entry)->_mp_size));
  }
  if (length == 0) return false;
  length += 2;
  mpz_ptr result = _fmpz_promote(sum);
  mp_limb_t* limbs = mpz_limbs_write(result, length);
  std::fill_n(limbs, length, 0);
  for (std::size_t i = 0; i < b.size(); ++i) {
    const fmpz entry = *static_cast<const fmpz*>(a[i]);
    const slong factor = *static_cast<const fmpz*>(b[i]);
    const bool is_long = COEFF_IS_MPZ(entry);
    const slong signed_size = is_long ? COEFF_TO_PTR(entry)->_mp_size : entry < 0 ? -1 : 1;
    const mp_size_t size = std::abs(signed_size);
    const auto word = static_cast<mp_limb_t>(std::abs(entry));
    const mp_limb_t* source = is_long ? COEFF_TO_PTR(entry)->_mp_d : &word;
    const auto multiple = static_cast<mp_limb_t>(std::abs(factor));
    if ((signed_size < 0) == (factor < 0)) {
      mpn_add_1(limbs + size, limbs + size, length - size, mpn_addmul_1(limbs, source, size, multiple));
    } else {
      mpn_sub_1(limbs + size, limbs + size, length - size, mpn_submul_1(limbs, source, size, multiple));
    }
  }
  const bool is_negative = static_cast<slong>(limbs[length - 1]) < 0;
  if (is_negative) mpn_neg(limbs, limbs, length);
  mpz_limbs_finish(result, is_negative ? -length : length);
  _fmpz_demote_val(sum);
  return true;
}

void add_signed(fmpz* sum, const fmpz* term, int sign) {
  if (is_word(sum) && is_word(term) && std::abs(*sum + sign * *term) <= COEFF_MAX) {
    *sum += sign * *term;
    return;
  }
  (sign > 0 ? fmpz_add : fmpz_sub)(sum, sum, term);
}

}  // namespace

StepEquation::StepEquation(const LocalEquation& equation) {
  const auto& given = equation.polynomials.values;
  // Each step divides by d_0, and the error bound by |d_0| less its error.
  if (given[0].empty() || !(ldexp(equation.polynomials.error, min_divisor_bits) < abs(Ball(given[0][0], 64))))
    throw NeedsPrecision();
  std::size_t order = std::max<std::size_t>(given[0].size() - 1, 1);
  for (std::size_t j = 1; j < given.size(); ++j) order = std::max(order, given[j].size());
  const auto padded = [&](std::vector<Integer> values) {
    values.resize(order);
    return values;
  };
  is_complex_ = !given[2].empty();
  parts_ = is_complex_ ? 2 : 1;
  for (const int power : equation.logarithm_powers) {
    const std::size_t stride = std::exchange(parts_, parts_ * static_cast<std::size_t>(power + 1));
    sources_.push_back({padded(given[3 + sources_.size()]), stride, parts_});
  }
  slopes_ = padded({given[0].begin() + 1, given[0].end()});
  multipliers_ = padded(given[1]);
  imaginary_ = padded(given[2]);
  for (std::size_t i = 0; i < order; ++i) fmpz_addmul_ui(multipliers_[i], slopes_[i], i);
  divisor_ = lead_ = given[0][0];
}

void StepEquation::apply(std::span<const Integer> window, std::size_t part, Integer& sum) const {
  const std::size_t length = parts_ == 1 ? window.size() : window.size() / parts_;
  const std::span<const Integer> own = window.subspan(part * length);
  if (!try_word_products(own, multipliers_, sum)) {
    fmpz_mul(sum, own[0], multipliers_[0]);
    for (std::size_t i = 1; i < order(); ++i) fmpz_addmul(sum, own[i], multipliers_[i]);
  }
  for (std::size_t i = 0; i < order() && is_complex_; ++i)
    (part % 2 == 0 ? fmpz_submul : fmpz_addmul)(sum, window[(part ^ 1U) * length + i], imaginary_[i]);
  for (const auto& [multipliers, stride, period] : sources_) {
    for (std::size_t i = 0; i < order() && part % period >= stride; ++i)
      fmpz_addmul(sum, window[(part - stride) * length + i], multipliers[i]);
  }
}

void StepEquation::advance() {
  for (std::size_t i = 0; i < order(); ++i) add_signed(multipliers_[i], slopes_[i], -1);
  add_signed(divisor_, lead_, 1);
  if (++index_ % 64 == 0) InterruptScope::poll();
}

void StepEquation::advance(ulong steps) {
  for (std::size_t i = 0; i < order(); ++i) fmpz_submul_ui(multipliers_[i], slopes_[i], steps);
  fmpz_addmul_ui(divisor_, lead_, steps);
  index_ += static_cast<slong>(steps);
}

void push_front(std::span<Integer> window, std::span<Integer> newest) {
  const std::size_t length = newest.size() == 1 ? window.size() : window.size() / newest.size();
  for (std::size_t part = 0; part < newest.size(); ++part) {
    for (Integer& c : window.subspan(part * length, length)) fmpz_swap(c, newest[part]);
  }
}

FixedPointSeries::FixedPointSeries(const LocalEquation& given, std::size_t history, slong bits)
    : next(given), window(parts() * std::max(next.order(), history)), equation_(given), newest_(parts()) {
  if (!given.growth.is_finite() || !given.least_d.is_positive()) throw NeedsPrecision();
  const double growth_bits = bits_per_nat * abs(given.growth).rough();
  const double d_bits = 1 - given.least_d.log2_size();
  noise_bits_ = static_cast<slong>(d_bits) + noise_guard_bits;
  scale_ = bits + static_cast<slong>(3 * growth_bits + 3 * d_bits + std::log2(static_cast<double>(bits))) +
           series_guard_bits;
  fmpz_one(window[0]);
  fmpz_mul_2exp(window[0], window[0], static_cast<ulong>(scale_));
}

slong FixedPointSeries::bits_left() const {
  ulong largest = 0;
  for (const Integer& c : window) largest = std::max(largest, fmpz_bits(c));
  return static_cast<slong>(largest);
}

void FixedPointSeries::step() {
  for (std::size_t part = 0; part < parts(); ++part) {
    next.apply(window, part, newest_[part]);
    fmpz_tdiv_q(newest_[part], newest_[part], next.divisor());
  }
  push_front(window, newest_);
  next.advance();
}

// With K = sum (|d_i| + |m_i|) / |d_0|, a change of one unit in a coefficient adds at largest order * K units
// to sum |r_k| / (k + 1). Each of the n coefficients is rounded, and leaving out the rest changes the
// equations as much as the last ones kept could. Errors in D and M act on every coefficient, each below
// exp(growth).
Ball FixedPointSeries::error() const {
  const ScaledIntegers& given = equation_.polynomials;
  const Ball lead = abs(Ball(given.values[0][0], 64)) - given.error;  // Positive: see StepEquation.
  Ball norm;
  for (const auto& polynomial : given.values) {
    for (const Integer& c : polynomial) norm += abs(Ball(c, 64));
  }
  const auto terms_per_step = static_cast<slong>(2 * next.order() + 2);
  const auto components = static_cast<slong>(next.components());
  const Ball count = index() + 1;
  const Ball peak = exp(equation_.growth);
  const Ball amplification = peak * peak * components / equation_.least_d;
  const Ball own =
      ldexp((count + ldexp(Ball(1), bits_left())) * terms_per_step * terms_per_step * norm / lead, -scale_) *
      amplification;
  const Ball share = given.error * 2 * terms_per_step * terms_per_step * count / lead * amplification;
  // error <= own + share * (peak + error)
  return share < Ball::of_double(0.5) ? (own + share * peak) * 2 : Ball(1) / Ball(0);
}

}  // namespace antideriv::detail
