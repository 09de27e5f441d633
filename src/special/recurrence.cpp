#include "special/recurrence.hpp"

namespace antideriv::detail {

FixedPointSeries::FixedPointSeries(const LocalEquation& equation, std::size_t history, slong bits)
    : equation_(equation) {
  const auto& given = equation.polynomials.values;
  order_ = std::max({given[0].size() - 1, given[1].size(), given[2].size(), std::size_t{1}});
  const auto padded = [&](std::vector<Integer> values, std::size_t size) {
    values.resize(size);
    return values;
  };
  slopes_ = padded({given[0].begin() + 1, given[0].end()}, order_);
  multipliers_ = padded(given[1], order_);
  imaginary_ = padded(given[2], order_);
  for (std::size_t i = 0; i < order_; ++i) fmpz_addmul_ui(multipliers_[i], slopes_[i], i);
  divisor_ = given[0][0];

  const double growth_bits = 1.45 * abs(equation.growth).rough();
  const double d_bits = 1 - equation.least_d.log2_size();
  noise_bits_ = static_cast<slong>(d_bits) + 6;
  scale_ =
      bits + static_cast<slong>(3 * growth_bits + 3 * d_bits + std::log2(static_cast<double>(bits))) + 16;
  window_.assign(given[2].empty() ? 1 : 2, std::vector<Integer>(std::max(order_, history)));
  next_.resize(window_.size());
  fmpz_one(window_[0][0]);
  fmpz_mul_2exp(window_[0][0], window_[0][0], static_cast<ulong>(scale_));
}

slong FixedPointSeries::bits_left() const {
  ulong most = 0;
  for (const auto& part : window_) {
    for (const Integer& c : part) most = std::max(most, fmpz_bits(c));
  }
  return static_cast<slong>(most);
}

void FixedPointSeries::step() {
  for (std::size_t part = 0; part < parts(); ++part) {
    Integer& sum = next_[part];
    fmpz_mul(sum, window_[part][0], multipliers_[0]);
    for (std::size_t i = 1; i < order_; ++i) fmpz_addmul(sum, window_[part][i], multipliers_[i]);
    for (std::size_t i = 0; i < order_ && parts() == 2; ++i) {
      (part == 0 ? fmpz_submul : fmpz_addmul)(sum, window_[1 - part][i], imaginary_[i]);
    }
    fmpz_tdiv_q(sum, sum, divisor_);
  }
  for (std::size_t part = 0; part < parts(); ++part) {
    for (Integer& c : window_[part]) fmpz_swap(c, next_[part]);
  }
  for (std::size_t i = 0; i < order_; ++i) fmpz_sub(multipliers_[i], multipliers_[i], slopes_[i]);
  fmpz_add(divisor_, divisor_, equation_.polynomials.values[0][0]);
  ++index_;
}

// With K = sum (|d_i| + |m_i|) / |d_0|, a change of one unit in a coefficient adds at most order * K units to
// sum |r_k| / (k + 1). Each of the n coefficients is rounded, and leaving out the rest changes the equations
// as much as the last ones kept could. Errors in D and M act on every coefficient, each below exp(growth).
Ball FixedPointSeries::error() const {
  const ScaledIntegers& given = equation_.polynomials;
  const Ball lead = abs(Ball(given.values[0][0], 64)) - given.error;
  Ball norm;
  for (const auto& polynomial : given.values) {
    for (const Integer& c : polynomial) norm += abs(Ball(c, 64));
  }
  const auto reach = static_cast<slong>(2 * order_ + 2);
  const Ball count = index_ + 1;
  const Ball peak = exp(equation_.growth);
  const Ball amplification = peak * peak / equation_.least_d;
  const Ball own =
      ldexp((count + ldexp(Ball(1), bits_left())) * reach * reach * norm / lead, -scale_) * amplification;
  const Ball share = given.error * 2 * reach * reach * count / lead * amplification;
  // error <= own + share * (peak + error)
  return share < Ball::of_double(0.5) ? (own + share * peak) * 2 : Ball(1) / Ball(0);
}

}  // namespace antideriv::detail
