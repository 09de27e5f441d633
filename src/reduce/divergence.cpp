#include "reduce/divergence.hpp"

#include <antideriv/core/limits.hpp>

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

// The integrand goes like s^(order - 1) at most.
Exact order_at(const ExactPart& part, const Place& place) {
  if (place.infinite == 0) return place.on ? part.factors[place.on->base].exponent + 1 : 1;
  Exact growth = part.numerator_degree();
  for (const Factor<Exact>& factor : part.factors) growth += factor.exponent * factor.base.degree();
  return -growth - 1;
}

bool diverges(const ExactPart& part, const Place& place) {
  if (place.infinite == 0 || !part.wave.varies()) return order_at(part, place) <= 0;
  const int trend = part.wave.rate.sign() * (part.wave_degree % 2 == 1 ? place.infinite : 1);
  return trend > 0 || (trend == 0 && order_at(part, place) + part.wave_degree <= 0);
}

Complex<Exact> unit(const Exact& angle) {
  return {cos(angle), sin(angle)};
}

}  // namespace

ExactLedger::ExactLedger(const std::vector<ExactPart>& parts, const Place& place, int direction,
                         bool compares) {
  std::vector<const ExactPart*> divergent;
  for (const ExactPart& part : parts) {
    if (diverges(part, place)) divergent.push_back(&part);
  }
  for (const ExactPart* part : divergent) {
    const Exact order = order_at(*part, place);
    const bool is_alone = divergent.size() == 1;
    const bool may_vanish = part->wave.oscillates() ||
                            (place.infinite == 0 && place.exact && part->numerator(*place.exact).is_zero());
    if ((place.infinite != 0 && part->wave.varies()) || order <= -most_cancelling_order) {
      (is_alone ? is_certainly_divergent_ : is_undecided_) = true;
    } else if (is_alone && !compares && !may_vanish) {
      is_certainly_divergent_ = true;
    } else if (place.infinite != 0 || place.exact) {
      add_expansion(*part, place, direction, order);
    } else {
      is_undecided_ = is_undecided_ || !is_alone || part->wave.oscillates();
      add_at_irrational_root(*part, place, order);
    }
  }
}

void ExactLedger::add_expansion(const ExactPart& part, const Place& place, int direction,
                                const Exact& order) {
  const int count = (1 - order).floor().small_whole().value_or(0);
  const auto local = [&](const ExactPolynomial& polynomial) {
    return place.exact ? polynomial.shifted(*place.exact, direction)
                       : polynomial.shifted(0, place.infinite).reversed();
  };
  Exact constant = part.constant();
  Product<Exact> product;
  for (const Factor<Exact>& factor : part.factors) {
    if (factor.exponent.is_zero()) continue;
    ExactPolynomial base = local(factor.base);
    if (base[0].is_zero()) base = base / ExactPolynomial{0, 1};
    constant *= power(base[0], factor.exponent);
    product.factors.push_back({base, factor.exponent});
  }
  const ExactPolynomial powers =
      solve_series(product_of_bases(product.factors), logarithmic_derivative(product, 0), count);
  ExactPolynomial numerator = local(part.numerator);
  if (part.wave.varies() && place.exact) {
    const ExactPolynomial argument = whole_power(ExactPolynomial{*place.exact, direction}, part.wave_degree);
    const auto slope = argument.derivative().mapped([&](const Exact& c) {
      return Complex<Exact>{part.wave.rate * c, part.wave.frequency * c};
    });
    const auto wave = solve_series<Complex<Exact>>({1}, slope, count) *
                      unit(part.wave.frequency * argument[0] + part.wave.phase);
    constant *= exp(part.wave.rate * argument[0]);
    numerator = numerator * wave.mapped([](const auto& z) { return z.re; }) +
                local(part.sine_numerator) * wave.mapped([](const auto& z) { return z.im; });
  }
  const ExactPolynomial series = truncated(powers * truncated(numerator, count), count);
  const Complex<Exact> phase = unit(part.half_turns * Exact::pi()) * constant;
  for (int k = 0; k < count; ++k) add(order + k, phase * series[k]);
}

// Only a simple pole can cancel here, against the same part on the root's other side.
void ExactLedger::add_at_irrational_root(const ExactPart& part, const Place& place, const Exact& order) {
  if (!order.is_zero()) {
    is_certainly_divergent_ = !is_undecided_;
    return;
  }
  const ExactPolynomial residue = part.numerator % part.factors[place.on.value_or(Place::OnRoot{}).base].base;
  if (residue.is_zero()) return;
  const Complex<Exact> phase = unit(part.half_turns * Exact::pi()) * part.constant();
  add(order, phase * residue.lead());
}

void ExactLedger::add(const Exact& order, const Complex<Exact>& coefficient) {
  for (Entry& entry : entries_) {
    if (!(entry.order == order)) continue;
    entry.coefficient += coefficient;
    return;
  }
  entries_.push_back({order, coefficient});
}

void ExactLedger::add(const ExactLedger& other) {
  for (const Entry& entry : other.entries_) add(entry.order, entry.coefficient);
  is_certainly_divergent_ = is_certainly_divergent_ || other.is_certainly_divergent_;
  is_undecided_ = is_undecided_ || other.is_undecided_;
}

bool ExactLedger::is_balanced() const {
  return !is_certainly_divergent_ && !is_undecided_ &&
         std::all_of(entries_.begin(), entries_.end(), [](const Entry& entry) {
           return entry.coefficient.re.sign() == 0 && entry.coefficient.im.sign() == 0;
         });
}

bool ExactLedger::is_only_logarithmic() const {
  return std::all_of(entries_.begin(), entries_.end(),
                     [](const Entry& entry) { return entry.order.is_zero() || entry.coefficient == 0; });
}

}  // namespace antideriv::detail
