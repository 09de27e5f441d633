#include "enclose/ring_splitting.hpp"

#include "exact/places.hpp"

namespace antideriv::detail {
namespace {

using RingElement = AtomRing::Element;

// Tuned for speed; the result does not depend on them.
constexpr double ring_run_factor = 0.6, free_run_factor = 0.55, ring_crossover = 12, free_crossover = 350;
constexpr slong ring_leaf_steps = 8;
constexpr slong ring_guard_bits = 64;

struct RingCosts {
  double order, step_bits;
  double free_degree = 0;  ///< What a step adds to the entries' degree in the free atom.

  RingCosts(const RingEquation& equation, slong bits)
      : order(static_cast<double>(std::max(equation.d.size() - 1, equation.m.size()))) {
    slong most = 0;
    for (const auto* polynomial : {&equation.d, &equation.m}) {
      for (const RingElement& c : *polynomial) {
        most = std::max(most, AtomRing::bits_of(c));
        const std::size_t degree = c.empty() ? 0 : (c.size() - 1) / equation.ring.degree();
        free_degree = std::max(free_degree, static_cast<double>(degree));
      }
    }
    step_bits = static_cast<double>(most) + std::log2(static_cast<double>(bits) + 2);
  }

  // With a free atom, evaluating an entry costs as the square of the steps, and applying it as one long
  // product.
  [[nodiscard]] slong run_steps(slong bits) const {
    const auto length = static_cast<double>(bits);
    return std::max<slong>(
        4,
        static_cast<slong>(free_degree == 0 ? ring_run_factor * length / order / step_bits
                                            : free_run_factor * std::sqrt(length / step_bits / free_degree)));
  }
};

/// What some steps make of each unit window. A column has the window after them over `divisor`, and then for
/// each lag the sum of their terms over divisor * sum_divisor.
struct RingRun {
  std::vector<std::vector<RingElement>> columns;
  RingElement divisor;
  Integer sum_divisor;
};

class RingSplitting {
 public:
  RingSplitting(const RingEquation& equation, const Summand& summand, std::size_t size)
      : equation_(equation), ring_(equation.ring), summand_(summand), size_(size) {}

  /// The steps from the index `first` on.
  [[nodiscard]] RingRun run(slong first, slong steps, slong leaf_steps) const {
    if (steps <= leaf_steps) return leaf(first, steps);
    const RingRun before = run(first, steps / 2, leaf_steps);
    const RingRun after = run(first + steps / 2, steps - steps / 2, leaf_steps);
    RingRun whole = empty_run();
    const RingElement factor = times(after.divisor, after.sum_divisor);
    for (std::size_t j = 0; j < size_; ++j) {
      InterruptScope::poll();
      for (std::size_t i = 0; i < whole.columns[j].size(); ++i) {
        RingElement& entry = whole.columns[j][i];
        for (std::size_t k = 0; k < size_; ++k)
          ring_.add_product(entry, after.columns[k][i], before.columns[j][k]);
        if (i < size_) continue;
        entry = times(entry, before.sum_divisor);
        ring_.add_product(entry, before.columns[j][i], factor);
      }
    }
    ring_.add_product(whole.divisor, before.divisor, after.divisor);
    fmpz_mul(whole.sum_divisor, before.sum_divisor, after.sum_divisor);
    return whole;
  }

 private:
  static RingElement times(RingElement a, const fmpz* factor) {
    for (Integer& coefficient : a) fmpz_mul(coefficient, coefficient, factor);
    return a;
  }

  // It keeps the entry's memory for the next product.
  void multiply(RingElement& entry, const RingElement& factor, RingElement& spare) const {
    for (Integer& coefficient : spare) fmpz_zero(coefficient);
    ring_.add_product(spare, factor, entry);
    entry.swap(spare);
  }

  [[nodiscard]] RingRun empty_run() const {
    return {{size_, std::vector<RingElement>(size_ + summand_.numerator.size())}, {}, {}};
  }

  [[nodiscard]] RingRun leaf(slong first, slong steps) const {
    RingRun run = empty_run();
    fmpz_one(run.divisor.emplace_back());
    fmpz_one(run.sum_divisor);
    for (std::size_t j = 0; j < size_; ++j) run.columns[j][j] = run.divisor;
    Integer whole, term_divisor;
    RingElement spare;
    for (slong k = first; k < first + steps; ++k) {
      std::vector<RingElement> multipliers = equation_.m;
      multipliers.resize(size_);
      for (std::size_t i = 0; i + 1 < equation_.d.size(); ++i) {
        fmpz_set_si(whole, static_cast<slong>(i) - k);
        AtomRing::add_multiple(multipliers[i], equation_.d[i + 1], whole);
      }
      fmpz_set_si(whole, k + 1);
      const RingElement divisor = times(equation_.d[0], whole);
      const bool has_term = !summand_.is_even_only || k % 2 == 0;
      fmpz_mul_si(term_divisor, summand_.stride, k);
      fmpz_add(term_divisor, term_divisor, summand_.first_divisor);
      for (std::vector<RingElement>& column : run.columns) {
        for (std::size_t i = size_; i < column.size(); ++i) {
          if (has_term) {
            column[i] = times(std::move(column[i]), term_divisor);
            AtomRing::add_multiple(column[i], column[i - size_], run.sum_divisor);
          }
          multiply(column[i], divisor, spare);
        }
        for (Integer& coefficient : spare) fmpz_zero(coefficient);
        for (std::size_t i = 0; i < size_; ++i) ring_.add_product(spare, multipliers[i], column[i]);
        for (std::size_t i = 0; i < size_; ++i) column[i].swap(spare);
        for (std::size_t i = 1; i < size_; ++i) multiply(column[i], divisor, spare);
      }
      if (has_term) fmpz_mul(run.sum_divisor, run.sum_divisor, term_divisor);
      multiply(run.divisor, divisor, spare);
    }
    return run;
  }

  const RingEquation& equation_;
  const AtomRing& ring_;
  const Summand& summand_;
  std::size_t size_;
};

/// Evaluates the runs of one series, and keeps the monomials and the bits that their sums were seen to lose.
class RunEvaluation {
 public:
  explicit RunEvaluation(const AtomRing& ring) : ring_(ring) {}

  /// Each row of the run's matrix times the window, over its divisor. The new window is within 1/4 of a unit.
  std::vector<Ball> apply(const RingRun& run, std::span<const Integer> window, slong window_bits) {
    for (;; lost_bits_ = 2 * lost_bits_ + ring_guard_bits) {
      if (lost_bits_ > 64 * (window_bits + AtomRing::bits_of(run.divisor) + ring_guard_bits))
        throw NeedsPrecision();
      const slong bits = window_bits + lost_bits_ + ring_guard_bits;
      const Ball inverse = Ball(1) / value_of(run.divisor, bits);
      std::vector<Ball> rows(run.columns[0].size());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        for (std::size_t j = 0; j < window.size(); ++j)
          rows[i] += value_of(run.columns[j][i], bits) * Ball(window[j], bits);
        rows[i] *= inverse;
      }
      const auto is_narrow = [](const Ball& row) {
        return row.is_finite() && mag_cmp_2exp_si(&row.get()->rad, -2) < 0;
      };
      for (std::size_t i = window.size(); i < rows.size(); ++i)
        rows[i] = rows[i] / Ball(run.sum_divisor, bits);
      if (std::all_of(rows.begin(), rows.end(), is_narrow)) return rows;
    }
  }

 private:
  Ball value_of(const RingElement& element, slong bits) {
    if (element.size() > monomials_.size() || bits > monomial_bits_) {
      monomial_bits_ = std::max(monomial_bits_, bits + bits / 8);
      monomials_ = ring_.monomials(std::max(monomials_.size(), 2 * element.size()), monomial_bits_);
    }
    return Ball::from(bits, [&](arb_struct* sum, slong precision) {
      for (std::size_t i = 0; i < element.size(); ++i)
        arb_addmul_fmpz(sum, monomials_[i].get(), element[i], precision);
    });
  }

  const AtomRing& ring_;
  std::vector<Ball> monomials_;
  slong monomial_bits_ = 0, lost_bits_ = 0;
};

}  // namespace

bool pays_to_split(const RingEquation& equation, slong bits) {
  const RingCosts costs(equation, bits);
  const auto degree = static_cast<double>(equation.ring.degree());
  const double crossover = costs.free_degree == 0 ? ring_crossover : free_crossover * costs.free_degree;
  return static_cast<double>(bits) >
         crossover * std::sqrt(costs.step_bits) * costs.order * costs.order * degree * degree / 3;
}

Ball sum_in_ring(const RingEquation& equation, const Summand& summand, FixedPointSeries& series) {
  const RingCosts costs(equation, series.scale());
  const std::size_t size = series.window.size();
  if (series.parts() != 1 || costs.order > static_cast<double>(size)) return 0;
  const RingSplitting splitting(equation, summand, size);
  RunEvaluation evaluation(equation.ring);
  const slong sum_bits = series.scale() + ring_guard_bits;
  std::vector<Ball> sums(summand.numerator.size(), Ball(0).with_bits(sum_bits));
  while (!series.has_converged()) {
    const slong steps = costs.run_steps(series.bits_left());
    const RingRun run =
        splitting.run(series.index(), steps, costs.free_degree == 0 ? ring_leaf_steps : steps);
    const std::vector<Ball> rows = evaluation.apply(run, series.window, series.bits_left());
    for (std::size_t i = 0; i < size; ++i) arf_get_fmpz(series.window[i], &rows[i].get()->mid, ARF_RND_NEAR);
    for (std::size_t lag = 0; lag < sums.size(); ++lag) sums[lag] += rows[size + lag];
    series.next.advance(static_cast<ulong>(steps));
  }
  Ball sum;
  for (std::size_t lag = 0; lag < sums.size(); ++lag)
    sum += sums[lag] * Ball(summand.numerator[lag], sum_bits);
  return sum;
}

}  // namespace antideriv::detail
