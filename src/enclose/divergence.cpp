#include "enclose/divergence.hpp"

#include <antideriv/integrand/variable.hpp>
#include <antideriv/number/limits.hpp>
#include <stdexcept>

namespace antideriv::detail {
namespace {

ExactPolynomial truncated(const ExactPolynomial& series, int count) {
  return series % ExactPolynomial::monomial(1, count);
}

// The series with W(0) = 1 and D W' = M W.
template <class F>
Polynomial<F> solve_series(const Polynomial<F>& d, const Polynomial<F>& m, int count) {
  std::vector<F> c{F(1)};
  for (int k = 0; k + 1 < count; ++k) {
    F sum;
    for (int i = 0; i <= k; ++i) sum += (m[i] - d[i + 1] * F(k - i)) * c[static_cast<std::size_t>(k - i)];
    c.push_back(sum / (d[0] * F(k + 1)));
  }
  return Polynomial<F>(std::move(c));
}

// log(base / base(0)) times the count.
ExactPolynomial logarithm_series(const ExactPolynomial& base, const Exact& factor, int count) {
  const ExactPolynomial slope =
      solve_series(base, -base.derivative(), count) * base.derivative() * (factor / base[0]);
  std::vector<Exact> terms{0};
  for (int k = 1; k < count; ++k) terms.push_back(slope[k - 1] / k);
  return ExactPolynomial(std::move(terms));
}

// A logarithm as series + multiple log s.
struct LogarithmExpansion {
  ExactPolynomial series;
  Exact multiple;

  // local(base) is the base in s, or at infinity that times s^degree.
  template <class Local>
  LogarithmExpansion(const ExactPart& part, const ExactLogarithm& logarithm, const Place& place,
                     const Local& local, int count) {
    Exact argument = logarithm.constant();
    for (std::size_t j = 0; j < part.factors.size(); ++j) {
      const Exact& own = logarithm.counts[j];
      if (own.is_zero()) continue;
      ExactPolynomial base = local(part.factors[j].base);
      if (place.infinite != 0) multiple += -own * part.factors[j].base.degree();
      if (place.on && place.on->base == j) {
        base = base / ExactPolynomial{0, 1};
        multiple += own;
      }
      argument *= power(base[0], own);
      series = series + logarithm_series(base, own, count);
    }
    series = series + ExactPolynomial{log(argument)};
  }
};

ExactPolynomial at_infinity(const ExactPolynomial& polynomial, const Place& place) {
  return polynomial.shifted(0, place.infinite).reversed();
}

// The n with which the part's logarithms fall like s^n at infinity.
int logarithms_decay(const ExactPart& part, const Place& place) {
  const auto local = [&](const ExactPolynomial& base) { return at_infinity(base, place); };
  int decay = 0;
  for (const ExactLogarithm& logarithm : part.logarithms) {
    const LogarithmExpansion expansion(part, logarithm, place, local,
                                       product_of_bases(part.factors).degree() + 1);
    if (expansion.multiple.is_zero())
      decay += logarithm.power * static_cast<int>(lowest_degree(expansion.series.coefficients()));
  }
  return decay;
}

// Apart from its logarithms, the integrand goes like s^(order - 1) at most.
Exact order_at(const ExactPart& part, const Place& place) {
  if (place.infinite == 0) return place.on ? part.factors[place.on->base].exponent + 1 : 1;
  Exact growth = part.numerator_degree();
  for (const Factor<Exact>& factor : part.factors) growth += factor.exponent * factor.base.degree();
  return -growth - 1;
}

bool diverges(const ExactPart& part, const Place& place) {
  if (place.infinite == 0 || !part.wave.has_tail()) return order_at(part, place) <= 0;
  const int trend = part.trend(place.infinite);
  return trend > 0 ||
         (trend == 0 && order_at(part, place) + part.angle_growth() + logarithms_decay(part, place) <= 0);
}

Complex<Exact> unit(const Exact& angle) {
  return {cos(angle), sin(angle)};
}

// exp(i pi turns), with the whole quarter turns taken out so that opposite phases cancel exactly.
Complex<Exact> phase_of(const Exact& turns) {
  const Exact quarters = (2 * turns).floor();
  Complex<Exact> phase = unit((turns - quarters / 2) * Exact::pi());
  for (int i = (quarters - 4 * (quarters / 4).floor()).to_int(); i > 0; --i) phase = {-phase.im, phase.re};
  return phase;
}

// The first `count` terms of p(centre + direction s).
ExactPolynomial taylor_terms(ExactPolynomial p, const Exact& centre, int direction, int count) {
  std::vector<Exact> terms;
  for (int k = 1; k <= count && !p.is_zero(); ++k) {
    terms.push_back(p(centre));
    p = p.derivative() * Exact(direction, static_cast<ulong>(k));
  }
  return ExactPolynomial(std::move(terms));
}

// A finite place as an exact number.
Exact position_of(const ExactPart& part, const Place& place) {
  if (place.exact) return *place.exact;
  if (!place.on) throw std::logic_error("a place is neither exact nor a root");
  const ExactPolynomial& base = part.factors[place.on->base].base;
  // The base's sign changes from piece to piece, and the root's name must not.
  return exact_real_root(base * base.lead().sign(), place.on->root);
}

// False if the numerator is certainly not zero at the place.
bool may_vanish(const ExactPart& part, const Place& place) {
  if (part.wave.oscillates() || !part.logarithms.empty()) return true;
  if (place.infinite != 0) return false;
  // A rational base is irreducible, and has been divided out of a rational numerator.
  if (!place.exact && place.on && is_rational(part.numerator) &&
      is_rational(part.factors[place.on->base].base))
    return false;
  return part.numerator(position_of(part, place)).sign() == 0;
}

}  // namespace

ExactDivergenceSum ExactDivergenceSum::at(const std::vector<ExactPart>& parts, const Place& place,
                                          int direction, bool compares) {
  ExactDivergenceSum sum;
  std::vector<const ExactPart*> divergent;
  for (const ExactPart& part : parts) {
    if (diverges(part, place)) divergent.push_back(&part);
  }
  for (const ExactPart* part : divergent) {
    const Exact order = order_at(*part, place);
    const bool is_alone = divergent.size() == 1;
    const bool is_wave_tail = place.infinite != 0 && part->wave.has_tail();
    if (is_wave_tail || order <= -max_cancelling_order) {
      const bool has_no_rescue = is_alone && (is_wave_tail || part->logarithms.empty());
      (has_no_rescue ? sum.is_certainly_divergent_ : sum.is_undecided_) = true;
    } else if (is_alone && !compares && !may_vanish(*part, place)) {
      sum.is_certainly_divergent_ = true;
    } else {
      sum.add_expansion(*part, place, direction, order, (1 - order).floor().to_int());
    }
  }
  return sum;
}

auto ExactDivergenceSum::leading_powers(const std::vector<ExactPart>& parts, const Place& place,
                                        int direction) -> std::vector<Entry> {
  ExactDivergenceSum sum;
  for (const ExactPart& part : parts) {
    if (const Exact order = order_at(part, place); order <= 1)
      sum.add_expansion(part, place, direction, order, (2 - order).floor().to_int());
  }
  std::erase_if(sum.entries_, [](const Entry& entry) { return entry.coefficient == 0; });
  return sum.entries_;
}

void ExactDivergenceSum::add_expansion(const ExactPart& part, const Place& place, int direction,
                                       const Exact& order, int count) {
  const bool is_finite = place.infinite == 0;
  const Exact centre = is_finite ? position_of(part, place) : 0;
  centre_ = centre;
  direction_ = direction;
  // One term more, for the base that vanishes here.
  const auto local = [&](const ExactPolynomial& polynomial) {
    return is_finite ? taylor_terms(polynomial, centre, direction, count + 1)
                     : at_infinity(polynomial, place);
  };
  Exact constant = part.constant();
  Product<Exact> product;
  for (std::size_t j = 0; j < part.factors.size(); ++j) {
    const Factor<Exact>& factor = part.factors[j];
    if (factor.exponent.is_zero()) continue;
    ExactPolynomial base = local(factor.base);
    if (place.on && place.on->base == j) base = base / ExactPolynomial{0, 1};
    constant *= power(base[0], factor.exponent);
    product.factors.push_back({base, factor.exponent});
  }
  const ExactPolynomial powers =
      solve_series(product_of_bases(product.factors), logarithmic_derivative(product, 0), count);
  ExactPolynomial numerator = local(part.numerator);
  if (part.wave.varies() && (is_finite || !part.wave.has_tail())) {
    const auto series_of = [&](const RationalFunction& own, const Exact& slope) {
      const RationalFunction whole =
          own + RationalFunction(ExactPolynomial::monomial(slope, part.wave_degree));
      const RationalFunction near = is_finite ? whole : whole.of({place.infinite}, {0, 1});
      const ExactPolynomial bottom =
          taylor_terms(near.bottom(), centre, is_finite ? direction : 1, count + 1);
      return truncated(taylor_terms(near.top(), centre, is_finite ? direction : 1, count + 1) *
                           solve_series(bottom, -bottom.derivative(), count + 1) * (1 / bottom[0]),
                       count + 1);
    };
    const ExactPolynomial exponent = series_of(part.wave.exponent, part.wave.rate);
    const ExactPolynomial angle = series_of(part.wave.angle, part.wave.frequency);
    std::vector<Complex<Exact>> slope;
    for (int k = 1; k <= count; ++k) slope.push_back({exponent[k] * k, angle[k] * k});
    const auto wave =
        solve_series({1}, Polynomial<Complex<Exact>>(slope), count) * unit(angle[0] + part.wave.phase);
    // At infinity both numerators are scaled by the same power.
    const auto scaled = [&](const ExactPolynomial& own) {
      return is_finite || own.is_zero()
                 ? local(own)
                 : local(own) * ExactPolynomial::monomial(1, part.numerator_degree() - own.degree());
    };
    constant *= exp(exponent[0]);
    numerator = scaled(part.numerator) * wave.mapped([](const auto& z) { return z.re; }) +
                scaled(part.sine_numerator) * wave.mapped([](const auto& z) { return z.im; });
  }
  std::vector<ExactPolynomial> series{
      truncated(powers * truncated(numerator, count), count)};  // By the power of log s.
  for (const ExactLogarithm& logarithm : part.logarithms) {
    const LogarithmExpansion factor(part, logarithm, place, local, count);
    for (int k = 0; k < logarithm.power; ++k) {
      if (!factor.multiple.is_zero()) series.emplace_back();
      for (std::size_t p = series.size(); p-- > 0;) {
        series[p] = truncated(series[p] * factor.series, count);
        if (p > 0) series[p] = series[p] + series[p - 1] * factor.multiple;
      }
    }
  }
  const Complex<Exact> phase = phase_of(part.half_turns) * constant;
  for (std::size_t p = 0; p < series.size(); ++p) {
    for (int k = 0; k < count; ++k) add({order + k, static_cast<int>(p), phase * series[p][k]});
  }
}

void ExactDivergenceSum::add(const Entry& entry) {
  for (Entry& known : entries_) {
    if (!(known.order == entry.order && known.logarithms == entry.logarithms)) continue;
    known.coefficient += entry.coefficient;
    return;
  }
  entries_.push_back(entry);
}

void ExactDivergenceSum::add(const ExactDivergenceSum& other) {
  for (const Entry& entry : other.entries_) add(entry);
  is_certainly_divergent_ = is_certainly_divergent_ || other.is_certainly_divergent_;
  finite_part_change_ += other.finite_part_change_;
  is_undecided_ = is_undecided_ || other.is_undecided_;
}

bool ExactDivergenceSum::is_balanced() const {
  return !is_certainly_divergent_ && !is_undecided_ &&
         std::all_of(entries_.begin(), entries_.end(), [](const Entry& entry) {
           return entry.coefficient.re.sign() == 0 && entry.coefficient.im.sign() == 0;
         });
}

// With y = centre (1 + direction t)^g and r = g centre t, the distance in y is s = r h(r), where h(0) = 1. A
// term c s^(order - 1) ds is the differential of c r^order h^order / order, whose constant term is no
// divergence.
ExactDivergenceSum ExactDivergenceSum::in_distance_in_u(const Exact& g) const {
  ExactDivergenceSum changed = *this;
  changed.entries_.clear();
  for (const auto& [order, logarithms, coefficient] : entries_) {
    if (order.is_zero() || logarithms > 0) {
      changed.add({order, logarithms, coefficient});
      changed.is_undecided_ = changed.is_undecided_ || !(order.is_zero() || coefficient == 0);
      continue;
    }
    const int count = (1 - order).floor().to_int();
    std::vector<Exact> terms{1};
    for (int k = 1; k < count; ++k)
      terms.push_back(terms.back() * (g - k) * direction_ / (g * centre_ * (k + 1)));
    const ExactPolynomial h(std::move(terms));
    const ExactPolynomial series = solve_series(h, h.derivative() * order, count);
    for (int k = 0; k < count; ++k) {
      const Complex<Exact> term = coefficient * (series[k] / order);
      if ((order + k).is_zero()) {
        changed.finite_part_change_ -= term;
      } else {
        changed.add({order + k, 0, term * (order + k)});
      }
    }
  }
  return changed;
}

}  // namespace antideriv::detail
