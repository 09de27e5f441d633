// One term's value in long double at a distance from a cut, exact however small that distance is.
#pragma once

#include <antideriv/check/cuts.hpp>
#include <complex>
#include <numbers>

namespace antideriv::detail::checking {

class TermNearCut {
  using Real = long double;

 public:
  /// The points are cut + direction * distance; they stay on one side of u = 0.
  TermNearCut(const LongSum& sum, std::size_t index, const Long& cut, int direction) {
    const auto& variable = sum.variable;
    const auto& term = sum.terms[index];
    Long u = variable.offset + variable.slope * cut;
    if (abs(u) <= abs(variable.offset) * 1e-80) u = 0;
    const Long stretch = variable.slope * direction;
    side_ = (u == 0 ? stretch : u) < 0 ? -1 : 1;
    y_sign_ = side_ < 0 ? variable.sign_below_zero : 1;
    start_ = static_cast<Real>(abs(u));
    log_start_ = log_size(u);
    stretch_ = static_cast<Real>(stretch * side_);
    power_ = static_cast<Real>(variable.power);
    const Long y = raised(abs(u), variable.power) * y_sign_;
    for (const LongNode& node : term.nodes) {
      const std::vector<Long> local = about(coefficients_of(node), y);
      bases_.push_back({node, static_cast<Real>(node.exponent), {}, local.empty() ? 0 : log_size(local[0])});
      for (const Long& c : local) bases_.back().coefficients.push_back(static_cast<Real>(c));
    }
    const Wave<Long>& wave = term.wave;
    const Long angle = wave.frequency * cut + wave.phase;
    level_ = static_cast<Real>(wave.rate * cut + wave.offset);
    rate_ = static_cast<Real>(wave.rate * direction);
    frequency = static_cast<Real>(wave.frequency * direction);
    cosine_share = static_cast<Real>(wave.is_sine ? sin(angle) : cos(angle));
    sine_share = static_cast<Real>(wave.is_sine ? cos(angle) : -sin(angle));
    if (std::abs(cosine_share) < 1e-80L) cosine_share = 0;
  }

  /// The term without its cos or sin, in logarithms so that no factor overflows.
  [[nodiscard]] std::complex<Real> amplitude(Real distance) const {
    const Real step = stretch_ * distance;
    // log |y - y(cut)|
    const Real growth = start_ == 0 ? 0 : power_ * std::log1p(step / start_);
    const Real log_change =
        start_ == 0
            ? power_ * std::log(step)
            : power_ * std::log(start_) + (growth > 100 ? growth : std::log(std::abs(std::expm1(growth))));
    const int change_sign = step < 0 ? -y_sign_ : y_sign_;

    std::vector<Polar> products(bases_.size() + 1);
    std::complex<Real> logarithms = 1;
    for (std::size_t i = bases_.size(); i-- > 0;) {
      const LongNode& node = bases_[i].node;
      Polar base = node.kind == BaseKind::group ? products[i]
                   : node.kind == BaseKind::variable
                       ? Polar{start_ == 0 ? std::log(step) : log_start_ + std::log1p(step / start_),
                               Real(side_ < 0 ? 1 : 0)}
                       : polynomial(bases_[i], log_change, change_sign);
      base.turns -= 2 * std::ceil((base.turns - 1) / 2 - 1e-15L);
      const Real argument = node.branch == Branch::principal ? std::numbers::pi_v<Real> * base.turns : 0;
      for (int k = 0; k < node.logarithms; ++k) logarithms *= std::complex<Real>(base.log_size, argument);
      Polar& product = products[node.parent == no_parent ? bases_.size() : node.parent];
      if (bases_[i].exponent != 0) product.log_size += bases_[i].exponent * base.log_size;
      if (node.branch != Branch::even)
        product.turns +=
            base.turns * (node.branch == Branch::odd && base.turns == 1 ? 1 : bases_[i].exponent);
    }
    const Real size = std::exp(products.back().log_size + level_ + rate_ * distance);
    const Real angle = std::numbers::pi_v<Real> * std::remainder(products.back().turns, Real(2));
    return std::complex<Real>(size * std::cos(angle), size * std::sin(angle)) * logarithms;
  }

  /// Zero where it overflows, which is only at distances that weigh nothing in a convergent integral.
  [[nodiscard]] std::complex<Real> operator()(Real distance) const {
    const auto value = amplitude(distance) * (cosine_share * std::cos(frequency * distance) +
                                              sine_share * std::sin(frequency * distance));
    return std::isfinite(std::norm(value * 1e-2400L)) ? value : 0;
  }

  [[nodiscard]] bool decays() const { return rate_ < 0; }

  /// The oscillation is cosine_share cos(frequency distance) + sine_share sin(frequency distance).
  Real frequency, cosine_share, sine_share;

 private:
  struct Polar {
    Real log_size = 0;
    Real turns = 0;
  };
  struct Base {
    LongNode node;
    Real exponent;
    std::vector<Real> coefficients;
    Real log_first;  // Of the first one's size, also where that is close to 1.
  };

  static Real log_size(const Long& x) {
    return abs(abs(x) - 1) < 0.5 ? std::log1p(static_cast<Real>(abs(x) - 1))
                                 : std::log(static_cast<Real>(abs(x)));
  }

  static std::vector<Long> about(std::vector<Long> c, const Long& y) {
    std::vector<Long> local = shifted_to(c, y);
    for (Long& coefficient : c) coefficient = abs(coefficient);
    const std::vector<Long> sizes = shifted_to(c, abs(y));
    for (std::size_t i = 0; i < local.size(); ++i)
      local[i] = abs(local[i]) < sizes[i] * same_cut ? Long(0) : local[i];
    return local;
  }

  [[nodiscard]] Polar polynomial(const Base& base, Real log_change, int sign) const {
    const std::vector<Real>& c = base.coefficients;
    if (c.empty()) return {-std::numeric_limits<Real>::infinity(), 0};
    if (y_sign_ == 0 && c.size() > 1) return {std::numeric_limits<Real>::quiet_NaN(), 0};
    Real change = 0;
    for (std::size_t i = c.size(); i-- > 1;) change = (change + c[i]) * sign * std::exp(log_change);
    if (std::abs(change) < std::abs(c[0]) / 2)
      return {base.log_first + std::log1p(change / c[0]), Real(c[0] < 0 ? 1 : 0)};
    std::size_t low = 0;
    while (c[low] == 0 && low + 1 < c.size()) ++low;
    const bool is_far = log_change > 0;
    const Real ratio = sign * std::exp(is_far ? -log_change : log_change);
    Real sum = 0;
    for (std::size_t i = low; i < c.size(); ++i) sum = sum * ratio + c[is_far ? i : c.size() - 1 - (i - low)];
    const std::size_t degree = is_far ? c.size() - 1 : low;
    const bool is_negative = (sum < 0) != (sign < 0 && degree % 2 == 1);
    return {std::log(std::abs(sum)) + (degree == 0 ? 0 : static_cast<Real>(degree) * log_change),
            Real(is_negative ? 1 : 0)};
  }

  std::vector<Base> bases_;
  int side_, y_sign_;
  Real start_, stretch_, power_;  // |u| = start + stretch * distance
  Real log_start_, level_, rate_;
};

}  // namespace antideriv::detail::checking
