// A family's integrand for the peers: one square root and one division for half and whole powers, and one
// exponential for all others.
#pragma once

#include <algorithm>

#include "support/families.hpp"

namespace bench {

class PeerTerm {
 public:
  /// A root at one of `without` is divided out, as QAWS takes its power itself. The sign is that at `sample`.
  PeerTerm(const families::Term& term, double stride, const std::vector<double>& without, double sample)
      : rate_(term.rate), frequency_(term.frequency), stride_(stride), has_logarithms_(term.rate != 0) {
    for (auto [base, exponent] : term.factors) {
      for (const double root : without) {
        if (stride == 1 || base.size() == 2) divide_out(base, root, sample);
      }
      Power& power =
          powers_.emplace_back(Power{{}, base.size() - 1, exponent, static_cast<int>(2 * exponent)});
      std::copy(base.begin(), base.end(), power.base.begin());
      power.takes_logarithm = power.halves != 2 * exponent || std::abs(exponent) > 8;
      if (exponent != std::floor(exponent) && base_at(power, sample) < 0) {
        for (double& c : power.base) c = -c;
      }
      has_logarithms_ = has_logarithms_ || power.takes_logarithm;
      has_root_ = has_root_ || (!power.takes_logarithm && power.halves % 2 != 0);
    }
  }

  double operator()(double x) const {
    double top = 1, bottom = 1, radicand = 1, logarithm = rate_ * x;
    for (const Power& power : powers_) {
      const double base = base_at(power, x);
      if (power.takes_logarithm) {
        logarithm += power.exponent * std::log(base);
        continue;
      }
      if (power.halves % 2 != 0) radicand *= base;
      for (int k = power.halves; k > 1; k -= 2) top *= base;
      for (int k = power.halves; k < 0; k += 2) bottom *= base;
    }
    return top / bottom * (has_root_ ? std::sqrt(radicand) : 1) *
           (has_logarithms_ ? std::exp(logarithm) : 1) * (frequency_ == 0 ? 1 : std::cos(frequency_ * x));
  }

 private:
  struct Power {
    std::array<double, 9> base;
    std::size_t degree;
    double exponent;
    int halves;
    bool takes_logarithm = false;
  };

  // By |x - root|, as often as that leaves no remainder.
  static void divide_out(std::vector<double>& base, double root, double sample) {
    while (base.size() > 1) {
      std::vector<double> quotient(base.size() - 1);
      double rest = base.back();
      for (std::size_t k = quotient.size(); k-- > 0; rest = rest * root + base[k])
        quotient[k] = sample < root ? -rest : rest;
      if (rest != 0) return;
      base = quotient;
    }
  }

  [[nodiscard]] double base_at(const Power& power, double x) const {
    const double y = stride_ == 1 || power.degree < 2 ? x
                     : stride_ == 2                   ? x * x
                     : stride_ == 3                   ? x * x * x
                                                      : std::pow(x, stride_);
    double value = power.base[power.degree];
    for (std::size_t k = power.degree; k-- > 0;) value = value * y + power.base[k];
    return value;
  }

  std::vector<Power> powers_;
  double rate_, frequency_, stride_;
  bool has_logarithms_, has_root_ = false;
};

/// The sum of the exponents of the first term's bases that vanish at the point.
inline double power_at(const families::Integral& integral, double x) {
  double sum = 0;
  for (const auto& [base, exponent] : integral.terms[0].factors) {
    double value = 0, slope = 0;
    for (std::size_t k = base.size(); k-- > 0; value = value * x + base[k]) slope = slope * x + value;
    if (value == 0 && (integral.stride == 1 || base.size() == 2)) sum += slope == 0 ? 2 * exponent : exponent;
  }
  return sum;
}

/// The integrand on one stretch, with and without the powers at its ends.
struct PeerIntegrand {
  const PeerTerm *first, *second, *without_ends;

  double operator()(double x) const { return second == nullptr ? (*first)(x) : (*first)(x) + (*second)(x); }
  [[nodiscard]] double smooth(double x) const { return (*without_ends)(x); }
};

}  // namespace bench
